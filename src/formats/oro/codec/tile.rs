//! A decoded tile, and what its coder must know beforehand.

use std::ops::Range;

use glam::UVec2;

use super::cpu::accelerated;
use super::lattice::{from_rank, rank};
use crate::formats::oro::layout::{Layout, TILE_CELLS, TileKey};

/// The decoded samples of a tile.
#[derive(Debug)]
pub(crate) struct Tile {
    pub width: usize,
    /// Row by row; finite in voids too.
    pub heights: Vec<f32>,
    /// A bit for each sample, or empty if none is void.
    voids: Vec<u64>,
}

impl Tile {
    pub(super) fn new(width: usize, heights: Vec<f32>, voids: Vec<u64>) -> Self {
        Self { width, heights, voids }
    }

    /// The parent of the coarsest level: the map's corners, row by row.
    pub fn from_corners(corners: [f32; 4]) -> Self {
        Self::new(2, corners.to_vec(), Vec::new())
    }

    pub fn rows(&self) -> usize {
        self.heights.len() / self.width
    }

    pub fn row(&self, row: usize) -> &[f32] {
        &self.heights[row * self.width..][..self.width]
    }

    fn has_voids(&self) -> bool {
        !self.voids.is_empty()
    }

    /// Whether the source had no height for `heights[index]`.
    #[inline]
    fn is_void(&self, index: usize) -> bool {
        self.voids.get(index / 64).is_some_and(|word| word >> (index % 64) & 1 == 1)
    }

    /// Calls `found` with the place, counted from the start of `run`, of each void in it.
    pub fn find_voids(&self, run: Range<usize>, mut found: impl FnMut(usize)) {
        let words = self.voids.iter().enumerate().take(run.end.div_ceil(64)).skip(run.start / 64);
        for (word, _) in words.filter(|(_, bits)| **bits != 0) {
            let indices = run.start.max(64 * word)..run.end.min(64 * word + 64);
            indices.filter(|&index| self.is_void(index)).for_each(|index| found(index - run.start));
        }
    }

    /// The bytes that its samples occupy.
    pub fn bytes(&self) -> usize {
        size_of_val(self.heights.as_slice()) + size_of_val(self.voids.as_slice())
    }

    /// Replaces `places` by the samples of `row` that may carry a correction: neither inherited nor void.
    pub(super) fn correctable(&self, row: usize, places: &mut Vec<usize>) {
        let (start, end) = (row * self.width, (row + 1) * self.width);
        places.clear();
        if row.is_multiple_of(2) {
            places.extend((start + 1..end).step_by(2))
        } else {
            places.extend(start..end)
        }
        if self.has_voids() {
            places.retain(|&index| !self.is_void(index));
        }
    }

    /// Where the map ends on an odd column or row, that one is the edge, which was coded one further on.
    pub(super) fn repeat_edges(&mut self, cells: UVec2) {
        let (column, row) = (cells.x as usize, cells.y as usize);
        if column % 2 == 1 {
            self.heights.chunks_exact_mut(self.width).for_each(|samples| samples[column] = samples[column + 1]);
        }
        if row % 2 == 1 {
            self.heights.copy_within((row + 1) * self.width.., row * self.width);
        }
    }
}

/// What the encoder and the decoder of a tile both start from.
#[derive(Clone, Copy)]
pub(crate) struct TileFrame<'a> {
    pub(super) parent: &'a Tile,
    /// The parent's sample under this tile's first.
    pub(super) corner: UVec2,
    pub(super) size: UVec2,
    pub(super) cells: UVec2,
    /// The lowest and highest height of the whole map, which no decoded height passes.
    pub(super) range: [f32; 2],
}

impl<'a> TileFrame<'a> {
    pub fn new(layout: &Layout, key: TileKey, parent: &'a Tile, range: [f32; 2]) -> Self {
        let corner = key.at % 2 * (TILE_CELLS / 2);
        Self { parent, corner, size: layout.stored_size(key), cells: layout.cells(key), range }
    }

    pub(super) fn samples(&self) -> usize {
        self.size.element_product() as usize
    }

    /// The columns and rows that come from the parent.
    pub(super) fn inherited_size(&self) -> [usize; 2] {
        (self.size / 2 + 1).to_array().map(|count| count as usize)
    }

    /// The heights that row `2 * row` of the tile takes from the parent.
    pub(super) fn inherited_row(&self, row: usize) -> &'a [f32] {
        &self.parent.row(self.corner.y as usize + row)[self.corner.x as usize..][..self.inherited_size()[0]]
    }
}

/// The lowest and the highest of `heights`, without NaNs; [`NO_RANGE`] if there are no others.
pub(crate) fn height_range(heights: &[f32]) -> [f32; 2] {
    // Compared as integers, because loops that keep the least of some floats do not vectorise.
    let [empty_low, empty_high] = NO_RANGE.map(rank);
    accelerated(
        #[inline(always)]
        || {
            let (mut low, mut high) = (empty_low, empty_high);
            for &height in heights {
                low = low.min(if height.is_nan() { empty_low } else { rank(height) });
                high = high.max(if height.is_nan() { empty_high } else { rank(height) });
            }
            [from_rank(low), from_rank(high)]
        },
    )
}

/// The range of no heights.
pub(crate) const NO_RANGE: [f32; 2] = [f32::INFINITY, f32::NEG_INFINITY];

/// The range that holds two others. `f32::min` would leave the sign of a zero to the platform.
#[inline]
pub(crate) fn union(a: [f32; 2], b: [f32; 2]) -> [f32; 2] {
    [if b[0] < a[0] { b[0] } else { a[0] }, if b[1] > a[1] { b[1] } else { a[1] }]
}
