//! Moves what is animated in a scene.

use super::catalog::InstanceIndex;
use super::load::models::GroupMotion;
use super::load::surfaces::CageAnimator;
use crate::mesh::InstanceId;
use crate::renderer::Renderer;

/// Moves the instances of a scene that go from place to place. Clips need no such help: they follow the view's time.
#[derive(Default)]
pub struct Animator {
    pub(super) motions: Vec<GroupMotion>,
    /// By group.
    pub(super) instances: Vec<Vec<InstanceId>>,
    pub(super) cages: CageAnimator,
}

impl Animator {
    /// Puts them where they are at `seconds`, in the renderer that was made with this. Call it before `prepare`.
    pub fn advance(&self, renderer: &mut Renderer, seconds: f64) -> crate::Result<()> {
        renderer.subdivision.iter_mut().try_for_each(|subdivision| self.cages.advance(subdivision, seconds))?;
        let Some(meshes) = &mut renderer.meshes else { return Ok(()) };
        for GroupMotion { first_group, motion } in &self.motions {
            motion.at(seconds, &mut |InstanceIndex { group, instance }, moved| {
                meshes.set_instance(self.instances[first_group + group][instance], moved)
            })?;
        }
        Ok(())
    }
}
