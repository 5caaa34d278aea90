//! The frame, top to bottom.

use super::Renderer;
use super::occluders::Occluders;
use crate::error::Result;
use crate::gpu::{Frame, Pass};
use crate::mesh::Meshes;
use crate::shadow::Casters;
use crate::view::{Light, View};
use crate::visibility::Culling;

impl Renderer {
    /// Uploads and computes for this frame. Detail and animation follow `view`.
    pub fn prepare(&mut self, frame: &mut Frame<'_>, view: &View, light: &Light) -> Result<()> {
        self.prepare_techniques(frame, view, light)?;
        self.cast_shadows(frame, view, light)
    }

    /// For a host that shows only complete frames, as behind a loading screen. Returns
    /// [`is_complete`](Self::is_complete); until that is true it casts no shadows, and the frame need not be drawn.
    pub fn prepare_complete(&mut self, frame: &mut Frame<'_>, view: &View, light: &Light) -> Result<bool> {
        self.prepare_techniques(frame, view, light)?;
        if self.is_complete() { self.cast_shadows(frame, view, light).map(|()| true) } else { Ok(false) }
    }

    fn prepare_techniques(&mut self, frame: &mut Frame<'_>, view: &View, light: &Light) -> Result<()> {
        if let Some(clipmap) = &mut self.clipmap {
            clipmap.prepare(frame, view, light)?;
        }
        if let Some(blocks) = &mut self.blocks {
            blocks.prepare(frame, view, light)?;
        }
        if let Some(voxels) = &mut self.voxels {
            voxels.prepare(frame, view, light)?;
        }
        if let Some(shadows) = &mut self.shadows {
            let still_casters = self.meshes.as_mut().and_then(Meshes::still_casters);
            for (cascade, kept) in shadows.plan(view, light, still_casters) {
                self.meshes.iter_mut().for_each(|meshes| meshes.declare_cascade(&cascade, kept));
            }
        }
        match (&mut self.meshes, &mut self.occlusion) {
            (Some(meshes), Some(occlusion)) => meshes.prepare_occluded(frame, view, light, occlusion)?,
            (Some(meshes), None) => meshes.prepare(frame, view, light)?,
            (None, _) => {}
        }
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
        let Self { shadows, meshes, subdivision, voxels, flora, clipmap, blocks, reliefs, .. } = self;
        let mut occluders = Occluders { subdivision, voxels, flora, clipmap, blocks, reliefs };
        let Some(shadows) = shadows else { return Ok(()) };
        let are_whole = meshes.as_ref().is_some_and(Meshes::are_still_casters_whole);
        shadows.cast(frame, view, light, are_whole, |pass, sun_view, casters| {
            if let Some(meshes) = meshes {
                meshes.draw_casters(pass, sun_view, casters)?;
            }
            // Their detail follows the camera, so none of them is cached.
            if casters == Casters::Still { Ok(()) } else { occluders.draw(pass, sun_view) }
        })
    }

    /// Draws one view.
    pub fn draw(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
        // The meshes that showed last time, or without occlusion culling all in view. They stand on the ground and
        // hide it, so drawing them first saves shading it.
        let culling = match &mut self.meshes {
            Some(meshes) => meshes.draw_early(pass, view, self.occlusion.as_mut())?,
            None => Culling::None,
        };

        self.occluders().draw(pass, view)?;

        // The other meshes, unless what has been drawn so far hides them.
        match (&mut self.meshes, &mut self.occlusion, culling) {
            (Some(meshes), Some(occlusion), Culling::Hiz) => pass.scope(c"culled draw", |pass| {
                pass.read_depth(|frame, depth| {
                    occlusion.build_pyramid(frame, depth)?;
                    meshes.cull_late(frame, occlusion)
                })?;
                meshes.draw_late(pass, view, occlusion)
            })?,
            (Some(meshes), Some(occlusion), _) if culling.tests_occlusion() => {
                meshes.draw_queried(pass, view, occlusion)?;
            }
            _ => {}
        }

        // These write no depth, so they come last.
        if let Some(sky) = &mut self.sky {
            sky.draw(pass, view)?;
        }
        if let Some(meshes) = &mut self.meshes {
            meshes.draw_blended(pass, view)?;
        }
        Ok(())
    }
}
