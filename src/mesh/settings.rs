//! What a host tells the mesh system, and what it is told back.

use super::layout::constants::MAX_LEVELS;
use crate::error::{Error, Result};

/// How a batch draws its instances. Every method gives the same picture; `docs/meshes.md` has their costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Batching {
    /// [`Segments`](Self::Segments) if there are light maps, and [`Pooled`](Self::Pooled) for fewer than 65,536
    /// instances where that is possible. Otherwise [`Individual`](Self::Individual) for up to four, and
    /// [`Instanced`](Self::Instanced) for more.
    #[default]
    Auto,
    /// Every instance is transformed into one buffer, which is drawn whole or not at all.
    Static,
    /// The CPU transforms and skins each instance that has changed into a buffer with room to grow.
    Dynamic,
    /// Copies of the geometry find their instances in a uniform buffer, up to 252 in a draw.
    Constants,
    /// One copy of the geometry, and a stream of instances. Large batches are culled on the GPU.
    Instanced,
    /// As [`Static`](Self::Static), but each instance is culled, and neighbours in view share a draw.
    Segments,
    /// One draw for each instance in view, and no memory on the device.
    Individual,
    /// All such batches are culled and drawn together, in a few commands however many models they have, and each node
    /// of a model is culled on its own. It needs `multiDrawIndirect`, `drawIndirectFirstInstance`, `drawIndirectCount`
    /// and a model that is not animated. Without those, or when the pool is full, the batch is instanced.
    Pooled,
}

impl Batching {
    /// Whether the CPU writes out every instance's vertices.
    pub(super) fn is_baked(self) -> bool {
        matches!(self, Self::Static | Self::Dynamic | Self::Segments)
    }
}

/// How [`Meshes`](super::Meshes) is built.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeshSettings {
    /// The most levels of detail that a model gets, itself included, from 1 to 8. Each has about half the triangles
    /// of the one before. The default, 1, generates none.
    pub lod_levels: u32,
    /// How many pixels a level's error may cover on screen. The default is 1.
    pub lod_pixels: f32,
    /// Instanced batches with at least this many instances are culled on the GPU, and so is the pool once it has this
    /// many objects. The default is 256.
    pub gpu_culling_from: u32,
    /// The most device memory for a batch whose method copies geometry. One that would need more is instanced
    /// instead, and counted in [`MeshStats::fallbacks`]. The default is 1 GiB.
    pub max_batch_bytes: u64,
}

impl Default for MeshSettings {
    fn default() -> Self {
        Self { lod_levels: 1, lod_pixels: 1.0, gpu_culling_from: 256, max_batch_bytes: 1 << 30 }
    }
}

impl MeshSettings {
    pub(super) fn check(&self) -> Result<()> {
        let Self { lod_levels, lod_pixels, .. } = *self;
        if !(1..=MAX_LEVELS as u32).contains(&lod_levels) {
            return Err(Error::InvalidSetting(format!("lod_levels is {lod_levels}; use 1 to {MAX_LEVELS}")));
        }
        if !(lod_pixels > 0.0 && lod_pixels.is_finite()) {
            return Err(Error::InvalidSetting(format!("lod_pixels is {lod_pixels}; use a number above zero")));
        }
        Ok(())
    }
}

/// Ways to see how meshes are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MeshDiagnostics {
    /// Draws edges only. It needs [`Features::FILL_MODE_NON_SOLID`](crate::gpu::Features::FILL_MODE_NON_SOLID).
    pub wireframe: bool,
    /// Draws every instance, in view or not. The picture is the same.
    pub no_culling: bool,
}

/// What the last `prepare` found and did, and what has been drawn since.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MeshStats {
    /// Models, loaded or not.
    pub models: u32,
    /// Batches.
    pub batches: u32,
    /// Instances in all batches.
    pub instances: u64,
    /// Batches that are instanced because the method asked for would pass [`MeshSettings::max_batch_bytes`], or
    /// because they cannot be pooled.
    pub fallbacks: u32,
    /// Instances sent to the device, as records or as vertices.
    pub uploaded_instances: u64,
    /// The size of the vertex streams that draws have bound, counted each time; the instance stream aside.
    pub vertex_bytes_bound: u64,
    /// Times that draws changed pipeline.
    pub pipeline_binds: u32,
    /// Times that draws changed material, and so textures.
    pub material_binds: u32,
    /// False while a model is loading or an upload waits for room in a later frame.
    pub complete: bool,
}

/// One batch, as of its last commit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BatchStats {
    /// The method in use; `None` while it has nothing to draw.
    pub method: Option<Batching>,
    /// Its instances.
    pub instances: u32,
    /// The device memory that it holds, its model's aside.
    pub gpu_memory_bytes: u64,
}
