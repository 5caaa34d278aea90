//! Models as plain data: triangles, materials and one skeleton.
//!
//! The `model` feature adds the readers for glTF and OBJ. `docs/models.md` says what they accept.

mod animation;
pub(crate) mod cage;
#[cfg(feature = "model")]
mod cage_file;
mod error;
#[cfg(feature = "model")]
mod gltf;
#[cfg(feature = "model")]
mod limits;
mod material;
mod mesh;
#[cfg(feature = "model")]
mod obj;
mod parts;
#[cfg(feature = "model")]
mod read;
#[cfg(feature = "model")]
mod read_cage;
#[cfg(feature = "model")]
mod references;
mod skeleton;
#[cfg(feature = "model")]
mod tangents;
#[cfg(feature = "model")]
mod warnings;
#[cfg(feature = "model")]
mod write;

pub use animation::{Channel, Clip, Interpolation, Property};
pub use cage::Cage;
#[cfg(feature = "model")]
pub use cage_file::CageFile;
pub use error::InvalidModel;
pub use material::{AlphaMode, Material, TextureMap, Wrap};
pub use mesh::{MeshData, WorldMesh};
pub(crate) use parts::enclose;
pub use parts::{CoarserLevel, Model, Part};
#[cfg(feature = "model")]
pub use read::is_model_path;
pub use skeleton::{Bone, Joint, PoseScratch, Skeleton};
#[cfg(feature = "model")]
pub use write::write_obj;
