//! A second camera, which watches what occlusion culling does for the first.

use super::Renderer;
use crate::error::Result;
use crate::gpu::Pass;
use crate::view::View;

impl Renderer {
    /// Draws `view`, which was prepared, and then replaces the picture with what it drew as seen by `observer`, among the
    /// boxes of [`Occlusion::draw_classification`](crate::visibility::Occlusion::draw_classification).
    pub fn draw_observed(&mut self, pass: &mut Pass<'_, '_>, view: &View, observer: &View) -> Result<()> {
        let observer = &observer.culled_like(view);
        let (Some(_), Some(_)) = (&self.meshes, &self.occlusion) else { return self.draw(pass, observer) };
        self.draw(pass, view)?;
        pass.clear();
        if let (Some(meshes), Some(occlusion)) = (&mut self.meshes, &self.occlusion) {
            meshes.draw_visible(pass, observer, occlusion)?;
        }
        self.occluders().draw(pass, observer)?;
        if let Some(sky) = &mut self.sky {
            sky.draw(pass, observer)?;
        }
        let (Some(meshes), Some(occlusion)) = (&mut self.meshes, &mut self.occlusion) else { return Ok(()) };
        meshes.draw_blended(pass, observer)?;
        occlusion.draw_classification(pass, observer, meshes.hierarchy())
    }
}
