//! Terrain with caves and overhangs: a density field, meshed by marching cubes on the GPU.
//!
//! After Ryan Geiss, "Generating Complex Procedural Terrains Using the GPU", GPU Gems 3, chapter 1.
//!
//! The *density* is a function of position that is above zero in rock and below zero in air. Space is cut into *blocks*
//! of 32³ cells, and each block is meshed by itself. Distant blocks have larger cells: each *level* doubles their size.
//! Where two levels meet, the finer block draws a *seam*, a set of triangles that closes the crack between them.
//!
//! A [`VoxelField`] describes the density, and needs no device. [`Voxels`] draws a field, edits it and answers queries
//! about it. An [`Extractor`] brings its finest mesh back to the CPU. `docs/voxels.md` is the manual.

mod batch;
mod block;
mod cache;
mod cases;
mod compute;
mod constants;
#[cfg(feature = "shaderc")]
mod custom;
mod draw;
mod draw_list;
mod edit;
mod extract;
mod feedback;
mod field;
mod gpu_field;
mod march;
mod mesher;
mod noise;
mod octree;
mod params;
mod presets;
mod procedural;
mod query;
mod query_pass;
mod settings;
mod streaming;
mod technique;
mod terrain;
mod textures;
mod volume;

#[cfg(feature = "shaderc")]
pub use custom::DensityShader;
pub use edit::{Brush, Edit};
pub use extract::{Extraction, Extractor};
pub use field::{Density, FieldSettings, VoxelField};
pub use procedural::{ControlMap, FlatSpot, Ground, Limit, Octave, Procedural, Shelf, Terraces, Tunnels};
pub use query::{Answer, Query, QueryTicket};
pub use settings::{Method, Rock, RockTextures, VoxelDiagnostics, VoxelSettings, VoxelStats};
pub use technique::Voxels;
pub use volume::Volume;
