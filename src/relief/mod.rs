//! Distance mapping (Donnelly, GPU Gems 2, chapter 8): fine shape on coarse meshes, traced in each pixel.
//!
//! Bake a [`DistanceMap`] from heights or voxels, put it on meshes as a [`ReliefSurface`], and add that to [`Reliefs`].
//! `docs/relief.md` is the manual.
//!
//! ```no_run
//! # use orogen::glam::{UVec2, Vec2};
//! # use orogen::relief::{DistanceMap, ReliefSurface, Reliefs};
//! # fn example(gpu: &orogen::gpu::Gpu, target: &orogen::gpu::Target, heights: Vec<u16>) -> orogen::Result<()> {
//! let map = DistanceMap::from_heights(UVec2::splat(256), heights, &Default::default())?;
//! let mut reliefs = Reliefs::new(gpu, target, &Default::default())?;
//! reliefs.add("paving", &ReliefSurface::quad(map, Vec2::splat(4.0), 0.25))?;
//! # Ok(()) }
//! ```

mod borders;
mod constants;
mod draw;
mod frames;
mod gpu_surface;
mod map;
mod occupancy;
mod settings;
mod shell;
mod surface;
mod technique;
mod texture;
mod transform;
mod uniforms;

pub use map::{DistanceMap, DistanceMapSettings};
pub use settings::{ReliefDiagnostics, ReliefSettings, ReliefStats};
pub use surface::ReliefSurface;
pub use technique::{ReliefId, Reliefs};
pub use transform::squared_distances;

#[cfg(feature = "scene")]
pub(crate) use {gpu_surface::world_bounds, surface::parallelogram};
