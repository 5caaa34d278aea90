//! The triangles that a scene's techniques generate, for export.

use super::{Scene, SceneError};
use crate::formats::model::WorldMesh;
use crate::standalone::Headless;
use crate::view::View;

impl Scene {
    /// Generates its voxels at their finest, and its subdivision surfaces as `view` shows them, on `host`'s device.
    pub fn triangles(&self, host: &mut Headless, view: &View) -> Result<Vec<WorldMesh>, SceneError> {
        let rock = self.voxels.as_ref().map(|voxels| voxels.triangles(host, view.eye())).transpose()?;
        Ok(rock.into_iter().chain(self.surfaces.triangles(host, view)?).collect())
    }
}
