//! Chooses the finest level that is worth drawing, from the viewer's distance to the ground.
//!
//! The chapter drops a level whose extent is under 2.5 times the viewer's height, which it reads back from the GPU.
//! Here each ring keeps a small patch of coarse height samples on the CPU, and the distance to the nearest of them
//! takes the place of the height. That needs no readback, and keeps the detail of a cliff beside the viewer. The
//! distance also changes no faster than the viewer moves, so a level can fade out instead of popping.

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::layout::Layout;
use crate::terrain::{Patch, Region, SourceError, Terrain, Urgency};

/// Distances to the ground, as fractions of a ring's width. A ring starts to blend into the next at `FADE_START`, which
/// is the chapter's threshold, and is gone at `FADE_END`. Its patch covers all the ground within `SAMPLED_RANGE`.
const FADE_START: f64 = 0.4;
const FADE_END: f64 = 0.5;
const SAMPLED_RANGE: f64 = 0.6;

/// Holds, for each ring, a patch of samples from a coarser level that spans the ring.
pub(super) struct LodSelector {
    pub patches: Vec<Option<Patch>>,
    layout: Layout,
}

impl LodSelector {
    pub fn new(layout: Layout, levels: u32) -> Self {
        Self { patches: vec![None; levels as usize], layout }
    }

    pub fn invalidate(&mut self) {
        self.patches.fill(None);
    }

    /// The level of the patch for the ring of `level`. The ring is at most 16 of its samples wide, so a patch's 22
    /// cover both `SAMPLED_RANGE` and the margin that bounds need.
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
        let patch_level = self.level_for(level);
        let cell = viewer.floor().as_ivec2() >> patch_level;
        let region =
            terrain.clamp(patch_level, Region::inclusive(cell, cell + 1).grown(Patch::MAX_SIDE as i32 / 2 - 1));
        let index = level as usize;
        if self.patches[index].as_ref().is_none_or(|patch| patch.region != region) {
            self.patches[index] = None;
            if wait || terrain.request(patch_level, region, Urgency::Now) {
                self.patches[index] = Some(Patch::read_knowing(terrain, patch_level, region, &self.patches)?);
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
            // This patch may hold a narrow peak that falls between the samples of coarser patches. So once its own ring
            // has faded out, its hold on the coarser rings weakens gradually, and ends before the peak leaves the
            // patch.
            let proposed = f64::from(level)
                + between(FADE_START, FADE_END)
                + between(FADE_END, SAMPLED_RANGE) * f64::from(coarsest - level - 1);
            wanted = wanted.min(proposed);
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
        let mut lod = LodSelector::new(Layout { n: 255 }, 5);
        let mut at = |height: f64| lod.finest_wanted(&terrain, DVec3::new(1024.0, 100.0 + height, 1024.0), true);
        assert_eq!([at(2.0), at(508.0 / 2.5), at(508.0 / 2.0), at(1016.0 / 2.5), at(1e9)], [0.0, 0.0, 1.0, 1.0, 4.0]);
        assert!((at(508.0 * 0.45) - 0.5).abs() < 1e-3);
    }

    #[test]
    fn passing_cliffs_and_spires_never_jumps_by_a_visible_part_of_a_level() {
        let height = |at: glam::IVec2| if at.x < 40 || at == glam::IVec2::new(130, 62) { 1000.0 } else { 0.0 };
        let terrain = placed(Arc::new(HeightGrid::from_fn(UVec2::new(700, 128), height).unwrap()), 1.0);
        let mut lod = LodSelector::new(Layout { n: 31 }, 7);
        let wanted: Vec<_> = (0..14_000)
            .map(|step| lod.finest_wanted(&terrain, DVec3::new(f64::from(step) / 20.0, 1002.0, 62.0), true))
            .collect();
        assert_eq!((wanted[20 * 41], wanted[20 * 130]), (0.0, 0.0));
        assert!(wanted[13_999] > 5.0);
        let jump = wanted.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max);
        assert!(jump < 0.1, "{jump}");
    }
}
