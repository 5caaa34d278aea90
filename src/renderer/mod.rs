//! The whole frame, top to bottom.

mod culled;
mod diagnostics;

pub use diagnostics::Diagnostics;

use crate::blocks::Blocks;
use crate::clipmap::Clipmap;
use crate::error::Result;
use crate::flora::Flora;
use crate::gpu::{Frame, Gpu, Pass, Requirements, Target};
use crate::mesh::Meshes;
use crate::relief::Reliefs;
use crate::shadow::Shadows;
use crate::sky::{Sky, SkySettings};
use crate::subdiv::Subdivision;
use crate::terrain::SourceError;
use crate::view::{Light, View};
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

    /// Uploads and computes for this frame. Detail and animation follow `view`.
    pub fn prepare(&mut self, frame: &mut Frame<'_>, view: &View, light: &Light) -> Result<()> {
        self.prepare_casters(frame, view, light)?;
        self.cast_shadows(frame, view, light)
    }

    /// For a host that shows only complete frames, as behind a loading screen. Returns
    /// [`is_complete`](Self::is_complete); until that is true it casts no shadows, and the frame need not be drawn.
    pub fn prepare_complete(&mut self, frame: &mut Frame<'_>, view: &View, light: &Light) -> Result<bool> {
        self.prepare_casters(frame, view, light)?;
        if self.is_complete() { self.cast_shadows(frame, view, light).map(|()| true) } else { Ok(false) }
    }

    fn prepare_casters(&mut self, frame: &mut Frame<'_>, view: &View, light: &Light) -> Result<()> {
        if let Some(clipmap) = &mut self.clipmap {
            clipmap.prepare(frame, view, light)?;
        }
        if let Some(blocks) = &mut self.blocks {
            blocks.prepare(frame, view, light)?;
        }
        if let Some(voxels) = &mut self.voxels {
            voxels.prepare(frame, view, light)?;
        }
        self.prepare_meshes(frame, view, light)?;
        if let Some(reliefs) = &mut self.reliefs {
            reliefs.prepare(frame, view, light)?;
        }
        if let Some(subdivision) = &mut self.subdivision {
            subdivision.prepare(frame, view, light)?;
        }
        match (&mut self.flora, &self.clipmap) {
            (Some(flora), Some(clipmap)) => flora.prepare_on(frame, view, light, clipmap)?,
            (Some(flora), None) => flora.prepare(frame, view, light)?,
            (None, _) => {}
        }
        if let Some(sky) = &mut self.sky {
            sky.prepare(frame, view, light)?;
        }
        Ok(())
    }

    fn cast_shadows(&mut self, frame: &mut Frame<'_>, view: &View, light: &Light) -> Result<()> {
        let Some(mut shadows) = self.shadows.take() else { return Ok(()) };
        let cast = shadows.prepare(frame, view, light, |pass, sun_view| self.draw(pass, sun_view));
        self.shadows = Some(shadows);
        cast
    }

    /// Draws one view.
    pub fn draw(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
        self.draw_opaque(pass, view)?;
        self.draw_translucent(pass, view)
    }

    /// Every opaque technique but the meshes, which these may hide.
    fn draw_occluders(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
        if let Some(subdivision) = &mut self.subdivision {
            subdivision.draw(pass, view)?;
        }
        if let Some(voxels) = &mut self.voxels {
            voxels.draw(pass, view)?;
        }
        if let Some(flora) = &mut self.flora {
            flora.draw(pass, view)?;
        }
        if let Some(clipmap) = &mut self.clipmap {
            clipmap.draw(pass, view)?;
        }
        if let Some(blocks) = &mut self.blocks {
            blocks.draw(pass, view)?;
        }
        if let Some(reliefs) = &mut self.reliefs {
            reliefs.draw(pass, view)?;
        }
        Ok(())
    }

    /// What writes no depth.
    fn draw_translucent(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
        if let Some(sky) = &mut self.sky {
            sky.draw(pass, view)?;
        }
        if let Some(meshes) = &mut self.meshes {
            meshes.draw_blended(pass, view)?;
        }
        Ok(())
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
