//! Caves and overhangs: a density field, meshed by marching cubes on the GPU.
//!
//! After Ryan Geiss, "Generating Complex Procedural Terrains Using the GPU", GPU Gems 3, chapter 1.
//!
//! A [`VoxelField`] says where the rock is, and needs no device. [`Voxels`] draws one, digs in it and answers queries
//! about it. An [`Extractor`] brings its finest mesh back to the CPU. `docs/voxels.md` is the manual.

mod batch;
mod block;
mod cases;
mod compute;
#[cfg(feature = "shaderc")]
mod custom;
mod draw;
mod edit;
mod extract;
mod feedback;
mod field;
mod march;
mod mesher;
mod noise;
mod presets;
mod probes;
mod procedural;
mod query;
mod ranges;
mod recipe;
mod resident;
mod settings;
mod shown;
mod store;
mod technique;
mod terrain;
mod textures;
mod tree;
mod volume;
mod world;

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
