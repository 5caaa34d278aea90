//! All the techniques together, drawn in the right order.

mod diagnostics;
mod frame;
mod observer;
mod occluders;

pub use diagnostics::Diagnostics;

use crate::blocks::Blocks;
use crate::clipmap::Clipmap;
use crate::error::Result;
use crate::flora::Flora;
use crate::gpu::{Gpu, Requirements, Target};
use crate::mesh::Meshes;
use crate::relief::Reliefs;
use crate::shadow::Shadows;
use crate::sky::{Sky, SkySettings};
use crate::subdiv::Subdivision;
use crate::terrain::SourceError;
use crate::visibility::Occlusion;
use crate::voxel::Voxels;

/// Every technique, in the right order. Set the ones that you want; each can also be used without this.
#[derive(Default)]
#[non_exhaustive]
pub struct Renderer {
    /// The ground.
    pub clipmap: Option<Clipmap>,
    /// The ground, as resident blocks.
    pub blocks: Option<Blocks>,
    /// Caves and overhangs.
    pub voxels: Option<Voxels>,
    /// Models and their instances.
    pub meshes: Option<Meshes>,
    /// Leaves out the meshes that are hidden in the prepared view. Without it, only the frustum culls them.
    pub occlusion: Option<Occlusion>,
    /// Distance-mapped surfaces.
    pub reliefs: Option<Reliefs>,
    /// Subdivision surfaces.
    pub subdivision: Option<Subdivision>,
    /// Grass, clutter and trees.
    pub flora: Option<Flora>,
    /// What shows behind everything.
    pub sky: Option<Sky>,
    /// The sun's shadows, which all the others cast and receive.
    pub shadows: Option<Shadows>,
}

impl Renderer {
    /// What all the techniques together ask of the device.
    pub const REQUIREMENTS: Requirements = Clipmap::REQUIREMENTS
        .and(Blocks::REQUIREMENTS)
        .and(Voxels::REQUIREMENTS)
        .and(Meshes::REQUIREMENTS)
        .and(Occlusion::REQUIREMENTS)
        .and(Reliefs::REQUIREMENTS)
        .and(Subdivision::REQUIREMENTS)
        .and(Flora::REQUIREMENTS)
        .and(Sky::REQUIREMENTS)
        .and(Shadows::REQUIREMENTS);

    /// A sky and nothing else.
    pub fn new(gpu: &Gpu, target: &Target) -> Result<Self> {
        Ok(Self { sky: Some(Sky::new(gpu, target, &SkySettings::default())?), ..Self::default() })
    }

    /// The latest error from the terrain's source, if a technique has met one since the last call.
    pub fn take_source_error(&mut self) -> Option<SourceError> {
        let of_plants = self.flora.as_mut().and_then(Flora::take_source_error);
        self.clipmap.as_mut().and_then(Clipmap::take_source_error).or(of_plants)
    }

    /// False while the last `prepare` left something for later frames to load or compute.
    pub fn is_complete(&self) -> bool {
        self.sky.as_ref().is_none_or(|sky| sky.stats().complete)
            && self.subdivision.as_ref().is_none_or(|subdivision| subdivision.stats().complete)
            && self.clipmap.as_ref().is_none_or(|clipmap| clipmap.stats().complete)
            && self.blocks.as_ref().is_none_or(|blocks| blocks.stats().complete)
            && self.voxels.as_ref().is_none_or(|voxels| voxels.stats().complete)
            && self.flora.as_ref().is_none_or(|flora| flora.stats().complete)
            && self.meshes.as_ref().is_none_or(|meshes| meshes.stats().complete)
            && self.reliefs.as_ref().is_none_or(|reliefs| reliefs.stats().complete)
    }
}
