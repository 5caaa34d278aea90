//! Art: the built-in species, users' pictures and models, and the mipmaps and impostors that are made from either.

mod bark;
mod broadleaf;
mod built_in;
mod canvas;
mod clutter;
mod conifer;
mod grass;
mod import;
mod impostor;
mod leaves;
mod mipmaps;
mod shape;

pub use built_in::BuiltIn;
pub(super) use import::{from_atlas, from_model};
pub(super) use impostor::Impostor;
pub(super) use mipmaps::{Mipmaps, mipmaps};
pub(super) use shape::{Quad, Shape, Vertex};
