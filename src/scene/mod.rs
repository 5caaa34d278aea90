//! A scene file, an elevation file, a model or a built-in demo, turned into a [`Renderer`](crate::renderer::Renderer).
//!
//! [`Description::read`] only parses and checks; [`Scene::load`] reads the data. `docs/scenes.md` lists the keys.

mod blocks;
mod culling_keys;
mod demos;
mod description;
mod error;
mod flora;
mod flora_keys;
mod framing;
mod ground;
mod keys;
mod light_keys;
mod loaded;
mod mesh_keys;
mod models;
mod overrides;
mod portrait;
mod relief_keys;
mod relief_meshes;
mod reliefs;
mod rescaled;
mod route;
mod spelling;
mod staging;
mod surface_keys;
mod surfaces;
mod techniques;
mod triangles;
mod voxel_field;
mod voxel_keys;
mod voxels;

pub use description::Description;
pub use error::SceneError;
pub use loaded::Scene;
pub use models::{Animator, MeshGroup};
pub use techniques::Pace;
