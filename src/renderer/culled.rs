//! The meshes among the other opaque techniques, under occlusion culling, and the same from a second camera.

use super::Renderer;
use crate::error::Result;
use crate::gpu::{Frame, Pass};
use crate::view::{Light, View};

impl Renderer {
    /// Draws `view`, which was prepared, and then replaces the picture with what it drew as seen by `observer`, among the
    /// boxes of [`Occlusion::draw_classification`](crate::visibility::Occlusion::draw_classification).
    pub fn draw_observed(&mut self, pass: &mut Pass<'_, '_>, view: &View, observer: &View) -> Result<()> {
        let observer = &observer.culled_like(view);
        let (Some(_), Some(_)) = (&self.meshes, &self.occlusion) else { return self.draw(pass, observer) };
        self.draw_opaque(pass, view)?;
        pass.clear();
        if let Some((meshes, occlusion)) = self.meshes.as_mut().zip(self.occlusion.as_ref()) {
            meshes.draw_visible(pass, observer, occlusion)?;
        }
        self.draw_occluders(pass, observer)?;
        self.draw_translucent(pass, observer)?;
        match self.meshes.as_ref().zip(self.occlusion.as_mut()) {
            Some((meshes, occlusion)) => meshes.draw_nodes(pass, observer, occlusion),
            None => Ok(()),
        }
    }

    /// Prepares the meshes, with their occlusion culling if there is any.
    pub(super) fn prepare_meshes(&mut self, frame: &mut Frame<'_>, view: &View, light: &Light) -> Result<()> {
        match (&mut self.meshes, &mut self.occlusion) {
            (Some(meshes), Some(occlusion)) => meshes.prepare_occluded(frame, (view, light), occlusion),
            (Some(meshes), None) => meshes.prepare(frame, view, light),
            (None, _) => Ok(()),
        }
    }

    /// Draws the meshes and the occluders, in the order that the method of culling needs.
    pub(super) fn draw_opaque(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
        let Some(mut meshes) = self.meshes.take() else { return self.draw_occluders(pass, view) };
        let mut occlusion = self.occlusion.take();
        let drawn = meshes.draw_occluded(pass, view, occlusion.as_mut(), |pass| self.draw_occluders(pass, view));
        (self.meshes, self.occlusion) = (Some(meshes), occlusion);
        drawn
    }
}
