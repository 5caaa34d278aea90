//! Meshes as casters of shadows, of which those that stand still can be cached.

use super::Meshes;
use super::passes::selection::Selection;
use crate::error::Result;
use crate::gpu::Pass;
use crate::shadow::{Casters, StillCasters};
use crate::view::View;

impl Meshes {
    /// What has become of the still casters, if they are worth caching. Call it just before `prepare`.
    pub(crate) fn still_casters(&mut self) -> Option<StillCasters> {
        let is_diagnosed = self.draw_pass.diagnostics != Default::default();
        if is_diagnosed || !self.world.pool.casters.is_worth_caching() {
            return None;
        }
        // `prepare` commits again, and reports what fails.
        self.commit_all(true).ok().map(|()| self.world.pool.casters.take())
    }

    /// Whether the last `prepare` left all of them on the device.
    pub(crate) fn are_still_casters_whole(&self) -> bool {
        self.world.shared.is_complete() && self.world.pool.is_complete() && !self.world.pool.surfaces.is_waiting()
    }

    pub(crate) fn draw_casters(&mut self, pass: &mut Pass<'_, '_>, view: &View, casters: Casters) -> Result<()> {
        let selection = match casters {
            Casters::All => Selection::InView,
            Casters::Still => Selection::Casters { are_still: true },
            Casters::Others => Selection::Casters { are_still: false },
        };
        pass.scope(c"mesh draw", |pass| self.record(pass, view, selection))
    }
}
