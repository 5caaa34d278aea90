//! Which levels are worth drawing, from a sparse sampling of the ground around the viewer.
//!
//! The chapter drops a level whose extent is under 2.5 times the viewer's height, which it reads back from the GPU.
//! Here the height is the distance to the nearest surveyed sample. That needs no readback, keeps detail on a cliff
//! beside the viewer, and changes no faster than the viewer moves, so a level can fade out instead of popping.

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::layout::Layout;
use crate::terrain::{Patch, Region, SourceError, Terrain, Urgency};

/// Distances to the ground, as fractions of a ring's width. Up to the first, the chapter's, the ring is drawn as it
/// is. By the second it has blended into the next ring. The survey sees everything up to the third.
const FULL: f64 = 0.4;
const GONE: f64 = 0.5;
const SEEN: f64 = 0.6;

/// For each ring, a patch of a coarser level that spans it.
pub(super) struct Survey {
    pub patches: Vec<Option<Patch>>,
    layout: Layout,
}

impl Survey {
    pub fn new(layout: Layout, levels: u32) -> Self {
        Self { patches: vec![None; levels as usize], layout }
    }

    pub fn forget(&mut self) {
        self.patches.fill(None);
    }

    /// The level of the patch for the ring of `level`. The ring is at most 16 of its samples wide, so a patch's 22
    /// cover both `SEEN` and the margin that bounds need.
    pub fn level_for(&self, level: u32) -> u32 {
        level + ((self.layout.n + 1) / 16).ilog2().max(1)
    }

    /// The patch for the ring of `level`, or `None` while its data is on its way.
    pub fn patch(
        &mut self,
        terrain: &Terrain,
        level: u32,
        viewer: DVec2,
        wait: bool,
    ) -> Result<Option<&Patch>, SourceError> {
        let surveyed = self.level_for(level);
        let cell = viewer.floor().as_ivec2() >> surveyed;
        let region = terrain.clamp(surveyed, Region::inclusive(cell, cell + 1).grown(Patch::MAX_SIDE as i32 / 2 - 1));
        let index = level as usize;
        if self.patches[index].as_ref().is_none_or(|patch| patch.region != region) {
            self.patches[index] = None;
            if wait || terrain.request(surveyed, region, Urgency::Now) {
                self.patches[index] = Some(Patch::read_knowing(terrain, surveyed, region, &self.patches)?);
            }
        }
        Ok(self.patches[index].as_ref())
    }

    /// The finest level to draw for `eye`, plus how far it has blended into the next. A level whose patch cannot be
    /// read is passed over: a coarser ring is made of the same samples, and its update waits or reports the error.
    pub fn finest_wanted(&mut self, terrain: &Terrain, eye: DVec3, wait: bool) -> f32 {
        let cells = terrain.to_cells(eye.xz());
        let viewer = terrain.nearest_on_map(cells);
        // Height is counted in the longer side of a cell, which errs towards more detail.
        let (height, cell) = (eye.y - terrain.settings().origin.y, terrain.cell_size(0).max_element());
        let coarsest = self.patches.len() as u32 - 1;
        let mut wanted = f64::from(coarsest);
        for level in 0..coarsest {
            if wanted <= level.into() {
                break;
            }
            let width = f64::from(self.layout.n - 1) * f64::from(1 << level);
            let nearest = self.patch(terrain, level, viewer, wait).ok().flatten().map_or(f64::INFINITY, |patch| {
                let squared = |(sample, ground): (_, f32)| {
                    let across = terrain.finest_sample(patch.level, sample).as_dvec2() - cells;
                    across.extend((f64::from(ground) - height) / cell).length_squared()
                };
                patch.iter().map(squared).fold(f64::INFINITY, f64::min).sqrt()
            });
            let between = |from: f64, to: f64| ((nearest / width - from) / (to - from)).clamp(0.0, 1.0);
            // This survey may hold a spire that coarser ones step over. So once its own ring is gone it lets go of the
            // others gradually, and has no say by the time that the spire leaves it.
            let vote = f64::from(level) + between(FULL, GONE) + between(GONE, SEEN) * f64::from(coarsest - level - 1);
            wanted = wanted.min(vote);
        }
        wanted as f32
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use glam::UVec2;

    use super::*;
    use crate::terrain::HeightGrid;
    use crate::testing::placed;

    #[test]
    fn a_level_is_whole_until_its_extent_is_two_and_a_half_times_the_height() {
        let terrain = placed(Arc::new(HeightGrid::from_fn(UVec2::splat(1025), |_| 100.0).unwrap()), 2.0);
        let mut survey = Survey::new(Layout { n: 255 }, 5);
        let mut at = |height: f64| survey.finest_wanted(&terrain, DVec3::new(1024.0, 100.0 + height, 1024.0), true);
        assert_eq!([at(2.0), at(508.0 / 2.5), at(508.0 / 2.0), at(1016.0 / 2.5), at(1e9)], [0.0, 0.0, 1.0, 1.0, 4.0]);
        assert!((at(508.0 * 0.45) - 0.5).abs() < 1e-3);
    }

    #[test]
    fn passing_cliffs_and_spires_never_jumps_by_a_visible_part_of_a_level() {
        let height = |at: glam::IVec2| if at.x < 40 || at == glam::IVec2::new(130, 62) { 1000.0 } else { 0.0 };
        let terrain = placed(Arc::new(HeightGrid::from_fn(UVec2::new(700, 128), height).unwrap()), 1.0);
        let mut survey = Survey::new(Layout { n: 31 }, 7);
        let wanted: Vec<_> = (0..14_000)
            .map(|step| survey.finest_wanted(&terrain, DVec3::new(f64::from(step) / 20.0, 1002.0, 62.0), true))
            .collect();
        assert_eq!((wanted[20 * 41], wanted[20 * 130]), (0.0, 0.0));
        assert!(wanted[13_999] > 5.0);
        let jump = wanted.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max);
        assert!(jump < 0.1, "{jump}");
    }
}
