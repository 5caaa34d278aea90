//! A scene file, an elevation file, a model or a built-in demo, turned into a [`Renderer`](crate::renderer::Renderer).
//!
//! [`Description::read`] only parses and checks; [`Scene::load`] reads the data. `docs/scenes.md` lists the keys.

mod animator;
mod camera;
pub(crate) mod catalog;
mod description;
mod error;
mod keys;
mod load;
mod loaded;
mod mesh_group;
mod pace;
mod techniques;
mod triangles;

pub use animator::Animator;
pub use description::Description;
pub use error::SceneError;
pub use loaded::Scene;
pub use mesh_group::MeshGroup;
pub use pace::Pace;
