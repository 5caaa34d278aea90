//! Reads the files that a scene's tables name, and turns the tables into the settings of techniques.

pub(super) mod blocks;
pub(super) mod context;
pub(super) mod flora;
pub(super) mod ground;
pub(super) mod models;
mod relief_meshes;
pub(super) mod reliefs;
mod rescaled;
pub(super) mod surfaces;
mod voxel_field;
pub(super) mod voxels;
