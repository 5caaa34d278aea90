//! Each block's levels of detail, and the choice among them by error on the screen.
//!
//! Where two levels meet, their edges do not match. A *skirt*, a strip that hangs down from a block's edge, hides the
//! gap.

use glam::{DVec3, IVec2};

use super::constants::BLOCK_CELLS;
use super::grid::Grid;
use super::map::{Holes, surface};
use super::{BlockMap, LEVELS};
use crate::terrain::Region;
use crate::view::View;

/// A block's neighbours, in the order of its skirts: north, east, south and west.
pub(super) const SIDES: [IVec2; 4] = [IVec2::NEG_Y, IVec2::X, IVec2::Y, IVec2::NEG_X];

pub(super) struct Levels {
    /// How far each level, or any finer one, strays from the samples. Infinite where a block lacks the level.
    errors: Grid<[f32; LEVELS]>,
    /// At each sample, the envelope of all levels. Each is flat over the finest triangles, so it holds between too.
    pub lowest: Grid<f32>,
    pub highest: Grid<f32>,
}

impl Levels {
    pub fn new(heights: &Grid<f32>, holes: &Grid<Holes>) -> Self {
        let (mut lowest, mut highest) = (heights.clone(), heights.clone());
        let errors = Grid::from_fn(holes.size, |block| {
            let first = block * BLOCK_CELLS;
            let span = (heights.size - 1 - first).min(IVec2::splat(BLOCK_CELLS));
            // A coarser level would move the rim of a hole, or miss the edge of the map.
            let coarsest = if holes[block] == Holes::None { (span.x | span.y).trailing_zeros() as usize } else { 0 };
            let mut errors = [f32::INFINITY; LEVELS];
            errors[0] = 0.0;
            for level in 1..=coarsest.min(LEVELS - 1) {
                errors[level] = errors[level - 1];
                for sample in Region::inclusive(first, first + span).samples() {
                    let height = surface(heights, level as u32, sample.as_dvec2()) as f32;
                    errors[level] = errors[level].max((height - heights[sample]).abs());
                    (lowest[sample], highest[sample]) = (lowest[sample].min(height), highest[sample].max(height));
                }
            }
            errors
        });
        Self { errors, lowest, highest }
    }
}

/// How many metres of error a view tolerates. A block's level follows from this alone, so every view of a frame, and
/// every kind of culling, draws the same surface.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct LodTolerance {
    pub eye: DVec3,
    /// For each metre from the eye, in perspective.
    pub per_metre: f64,
    /// At any distance, in an orthographic view.
    pub everywhere: f64,
}

impl LodTolerance {
    /// The depth of a skirt, in tolerances. Two neighbours may each be off by one, in opposite directions, and the
    /// third allows for rounding.
    pub const SKIRT: f64 = 3.0;

    pub fn new(view: &View, pixels: f32) -> Self {
        let metres = f64::from(pixels / view.pixels_per_metre().max(1e-12));
        let (per_metre, everywhere) = if view.is_perspective() { (metres, 0.0) } else { (0.0, metres) };
        Self { eye: view.eye(), per_metre, everywhere }
    }

    pub fn at(&self, distance: f64) -> f64 {
        self.everywhere + self.per_metre * distance
    }

    /// The coarsest level of `block` whose error is tolerated.
    #[inline]
    pub fn level(&self, map: &BlockMap, block: IVec2) -> u32 {
        let Some(levels) = &map.levels else { return 0 };
        let tolerated = self.at(map.bounds(0, block).distance(self.eye));
        levels.errors[block][1..].iter().filter(|error| f64::from(**error) < tolerated).count() as u32
    }

    /// A bit for each of [`SIDES`] on which `block`, at `level`, meets another level.
    #[inline]
    pub fn skirts(&self, map: &BlockMap, block: IVec2, level: u32) -> u32 {
        if map.levels.is_none() {
            return 0;
        }
        let differs = |side: IVec2| self.level(map, map.block_holes.region().nearest(block + side)) != level;
        (0..).zip(SIDES).map(|(bit, side)| u32::from(differs(side)) << bit).sum()
    }
}
