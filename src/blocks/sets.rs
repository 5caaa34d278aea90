//! Potentially visible sets: for each part of the map and each band of eye heights, the blocks that may show.

use std::ops::ControlFlow;

use glam::{DVec3, IVec2, Vec3Swizzles, Vec4};
use rayon::prelude::*;

use super::BlockMap;
use super::constants::BLOCK_CELLS;
use super::grid::Grid;
use super::horizon::Horizons;
use crate::error::{Error, Result};
use crate::terrain::Region;

pub(super) const BANDS: usize = 4;
/// The default side is the finest that gives at most this many squares, which bake in seconds.
const DEFAULT_SQUARES: usize = 24_000;
pub(super) const MAX_SQUARE_CELLS: u32 = 256;
/// Neighbouring squares share their sets until all fit in this.
pub(super) const MAX_SET_BYTES: usize = 32 << 20;
/// About how many squares are baked between two reports of progress.
const SQUARES_IN_A_BATCH: usize = 512;

/// How [`VisibleSets`] are baked.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct VisibleSetSettings {
    /// The side, in cells, of the squares that visibility is found for: a power of two from 2 to 256. Halving it hides
    /// more, and takes 4 to 10 times as long. By default, the smallest that gives at most 24,000 squares.
    pub square_cells: Option<u32>,
    /// Each square has a set for each of four bands of eye height. These are the tops of the bands, lowest first, in
    /// metres over the highest ground in the square. Above the last, sets are not used. By default they are 1/256,
    /// 1/64, 1/16 and 1/4 of the map's range of heights, and at least 2.5, 7.5, 22.5 and 67.5.
    pub eye_heights: Option<[f32; BANDS]>,
}

impl VisibleSetSettings {
    /// The side of a square, and the tops of the bands.
    fn resolve(&self, map: &BlockMap) -> Result<(i32, [f32; BANDS])> {
        let is_quick = |side: &u32| Layout::new(map.heights.size, *side as i32).squares().len() <= DEFAULT_SQUARES;
        let side = self.square_cells.or((1..8).map(|shift| 1 << shift).find(is_quick)).unwrap_or(MAX_SQUARE_CELLS);
        let [low, high] = map.range();
        let default = |band: usize| ((high - low) * 4_f32.powi(band as i32 - 4)).max(2.5 * 3_f32.powi(band as i32));
        let heights = self.eye_heights.unwrap_or_else(|| std::array::from_fn(default));
        if !is_valid_side(side) {
            return Err(Error::InvalidSetting(format!("square_cells is {side}; use a power of two from 2 to 256")));
        }
        if !are_valid_heights(heights) {
            return Err(Error::InvalidSetting(format!(
                "eye_heights is {heights:?}; give metres from 0 to 1e12, lowest first"
            )));
        }
        Ok((side as i32, heights))
    }
}

pub(super) fn is_valid_side(side: u32) -> bool {
    side.is_power_of_two() && (2..=MAX_SQUARE_CELLS).contains(&side)
}

pub(super) fn are_valid_heights(heights: [f32; BANDS]) -> bool {
    heights.is_sorted() && heights.iter().all(|metres| (0.0..=1e12).contains(metres))
}

/// Where each set stands. It follows from the map's size and the side of a square alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Layout {
    pub samples: IVec2,
    pub square_side: i32,
    /// Squares along a side of each group that shares its sets.
    group_side: i32,
}

impl Layout {
    pub fn new(samples: IVec2, square_side: i32) -> Self {
        let mut layout = Self { samples, square_side, group_side: 1 };
        while 4 * layout.words() > MAX_SET_BYTES {
            layout.group_side *= 2;
        }
        layout
    }

    fn tiles(&self, side: i32) -> Region {
        Region::new(IVec2::ZERO, (self.samples + side - 2) / side)
    }

    pub fn squares(&self) -> Region {
        self.tiles(self.square_side)
    }

    fn groups(&self) -> Region {
        self.tiles(self.square_side * self.group_side)
    }

    fn words_in_a_set(&self) -> usize {
        self.tiles(BLOCK_CELLS).len().div_ceil(32)
    }

    pub fn words(&self) -> usize {
        self.groups().len().saturating_mul(BANDS * self.words_in_a_set()).min(usize::MAX / 4)
    }
}

/// Potentially visible sets. For each small square of a [`BlockMap`], and each band of eye heights over it, a set lists
/// the blocks that may be visible from there. Sets are conservative: a block that is left out cannot be seen.
///
/// They know which heights they were baked for, and can be stored with [`to_bytes`](Self::to_bytes).
#[derive(Clone, PartialEq)]
pub struct VisibleSets {
    pub(super) fingerprint: u64,
    pub(super) layout: Layout,
    pub(super) eye_heights: [f32; BANDS],
    /// The highest ground in each square.
    pub(super) tops: Grid<f32>,
    /// For each group and then each band, a bit for each block, row by row.
    pub(super) words: Vec<u32>,
}

impl VisibleSets {
    /// Bakes on rayon's threads. `progress` is called on this one, with the work done and its total. If it returns
    /// `Break`, baking stops and the result is `None`.
    pub fn bake(
        map: &BlockMap,
        settings: &VisibleSetSettings,
        mut progress: impl FnMut(u64, u64) -> ControlFlow<()>,
    ) -> Result<Option<Self>> {
        let (side, eye_heights) = settings.resolve(map)?;
        let (layout, tops) = (Layout::new(map.heights.size, side), map.highest().squares(side, f32::max));
        let (horizons, groups) = (Horizons::new(map, side / 2), layout.groups());
        let bake_group = |visible: &mut Vec<u8>, group: IVec2, sets: &mut [u32]| {
            visible.fill(0);
            let squares = Region::new(group * layout.group_side, (group + 1) * layout.group_side);
            for square in squares.intersection(layout.squares()).samples() {
                let centre = (square * side + side / 2).min(map.last());
                horizons.mark_visible(centre, Vec4::from(eye_heights) + tops[square], visible);
            }
            for (band, set) in sets.chunks_exact_mut(layout.words_in_a_set()).enumerate() {
                for (word, blocks) in set.iter_mut().zip(visible.chunks(32)) {
                    *word = blocks.iter().rfold(0, |word, bands| word << 1 | u32::from(bands >> band & 1));
                }
            }
        };

        let (mut words, group_words) = (vec![0; layout.words()], BANDS * layout.words_in_a_set());
        let batch = (SQUARES_IN_A_BATCH / layout.group_side.pow(2) as usize).max(rayon::current_num_threads());
        for (first, sets) in (0..).step_by(batch).zip(words.chunks_mut(batch * group_words)) {
            if progress(first as u64, groups.len() as u64).is_break() {
                return Ok(None);
            }
            sets.par_chunks_mut(group_words).enumerate().for_each_init(
                || vec![0; map.block_holes.values.len()],
                |visible, (offset, sets)| {
                    let index = (first + offset) as i32;
                    bake_group(visible, IVec2::new(index % groups.end.x, index / groups.end.x), sets);
                },
            );
        }
        let sets = Self { fingerprint: map.fingerprint, layout, eye_heights, tops, words };
        Ok(progress(groups.len() as u64, groups.len() as u64).is_continue().then_some(sets))
    }

    /// Whether they were baked for the heights and levels of `map`. Its origin and spacing do not matter.
    pub fn is_for(&self, map: &BlockMap) -> bool {
        self.fingerprint == map.fingerprint && self.layout.samples == map.heights.size
    }

    /// The settings that they were baked with, defaults filled in.
    pub fn settings(&self) -> VisibleSetSettings {
        VisibleSetSettings { square_cells: Some(self.layout.square_side as u32), eye_heights: Some(self.eye_heights) }
    }

    /// The set for `eye`, which is over `map`, unless it is higher than every band.
    pub(super) fn at(&self, map: &BlockMap, eye: DVec3) -> Option<VisibleSet<'_>> {
        let Self { layout, .. } = self;
        let square = layout.squares().nearest(map.to_cells(eye.xz()).as_ivec2() / layout.square_side);
        let height = eye.y - map.terrain().settings().origin.y;
        let band = self.eye_heights.iter().position(|metres| height <= f64::from(metres + self.tops[square]))?;
        let set = layout.groups().index_of(square / layout.group_side) * BANDS + band;
        Some(VisibleSet(&self.words[set * layout.words_in_a_set()..][..layout.words_in_a_set()]))
    }
}

#[derive(Clone, Copy)]
pub(super) struct VisibleSet<'a>(&'a [u32]);

impl VisibleSet<'_> {
    /// Blocks are numbered row by row.
    pub fn contains(self, block: usize) -> bool {
        self.0[block / 32] >> (block % 32) & 1 != 0
    }
}

impl std::fmt::Debug for VisibleSets {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "VisibleSets({:016x}, {:?})", self.fingerprint, self.settings())
    }
}
