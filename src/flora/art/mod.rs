//! Art: the shapes of the built-in species, users' pictures and models, and the mipmaps and impostors
//! that are made from either.

pub(super) mod bark;
pub(super) mod broadleaf;
mod canvas;
pub(super) mod clutter;
pub(super) mod conifer;
pub(super) mod grass;
mod import;
mod impostor;
mod leaves;
mod mipmaps;
mod shape;

pub(super) use import::{from_atlas, from_model};
pub(super) use impostor::Impostor;
pub(super) use mipmaps::{Mipmaps, mipmaps};
pub(super) use shape::{Quad, Shape, Vertex};
