//! The opaque techniques other than meshes. They cull themselves, and may hide meshes.

use super::Renderer;
use crate::blocks::Blocks;
use crate::clipmap::Clipmap;
use crate::error::Result;
use crate::flora::Flora;
use crate::gpu::Pass;
use crate::relief::Reliefs;
use crate::subdiv::Subdivision;
use crate::view::View;
use crate::voxel::Voxels;

/// It borrows them apart from the rest of the renderer, so that the shadows can draw them.
pub(super) struct Occluders<'a> {
    pub subdivision: &'a mut Option<Subdivision>,
    pub voxels: &'a mut Option<Voxels>,
    pub flora: &'a mut Option<Flora>,
    pub clipmap: &'a mut Option<Clipmap>,
    pub blocks: &'a mut Option<Blocks>,
    pub reliefs: &'a mut Option<Reliefs>,
}

impl Renderer {
    pub(super) fn occluders(&mut self) -> Occluders<'_> {
        let Self { subdivision, voxels, flora, clipmap, blocks, reliefs, .. } = self;
        Occluders { subdivision, voxels, flora, clipmap, blocks, reliefs }
    }
}

impl Occluders<'_> {
    pub fn draw(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
        if let Some(subdivision) = self.subdivision {
            subdivision.draw(pass, view)?;
        }
        if let Some(voxels) = self.voxels {
            voxels.draw(pass, view)?;
        }
        if let Some(flora) = self.flora {
            flora.draw(pass, view)?;
        }
        if let Some(clipmap) = self.clipmap {
            clipmap.draw(pass, view)?;
        }
        if let Some(blocks) = self.blocks {
            blocks.draw(pass, view)?;
        }
        if let Some(reliefs) = self.reliefs {
            reliefs.draw(pass, view)?;
        }
        Ok(())
    }
}
