//! A tile in the cache.

use glam::UVec2;

use crate::formats::oro::{NO_RANGE, TILE_CELLS, TILE_SIDE, Tile, union};

/// Cells along the side of a block with bounds of its own.
const BLOCK_CELLS: usize = 16;
const BLOCKS: usize = TILE_CELLS as usize / BLOCK_CELLS;

pub(super) struct CachedTile {
    pub tile: Tile,
    /// The bounds of each block, row by row. Only level 0 has them: a coarser level's samples bound nothing.
    blocks: Vec<[f32; 2]>,
}

impl CachedTile {
    /// Heights, void bits and blocks.
    pub const MAX_BYTES: usize =
        4 * TILE_SIDE.pow(2) + 8 * TILE_SIDE.pow(2).div_ceil(64) + size_of::<[[f32; 2]; BLOCKS * BLOCKS]>();

    pub fn new(tile: Tile, level: u32) -> Self {
        Self { blocks: if level == 0 { block_bounds(&tile) } else { Vec::new() }, tile }
    }

    pub fn bytes(&self) -> usize {
        self.tile.bytes() + size_of_val(self.blocks.as_slice())
    }

    /// Bounds for the samples from `first` to `last` of a tile of level 0.
    pub fn bounds(&self, first: UVec2, last: UVec2) -> [f32; 2] {
        let block = |sample: u32| (sample as usize / BLOCK_CELLS).min(BLOCKS - 1);
        // A block includes the next one's first samples, so a region that ends on those need not look at it.
        let span = |first: u32, last: u32| block(first)..=block(last.saturating_sub(1).max(first));
        let rows = self.blocks.as_chunks::<BLOCKS>().0[span(first.y, last.y)].iter();
        rows.flat_map(|row| &row[span(first.x, last.x)]).copied().fold(NO_RANGE, union)
    }
}

fn block_bounds(tile: &Tile) -> Vec<[f32; 2]> {
    let span =
        |block: usize, count: usize| (block * BLOCK_CELLS).min(count)..((block + 1) * BLOCK_CELLS + 1).min(count);
    let mut blocks = Vec::with_capacity(BLOCKS * BLOCKS);
    for block_row in 0..BLOCKS {
        // Down the columns first, which vectorises.
        let [mut lows, mut highs] = NO_RANGE.map(|start| [start; TILE_SIDE]);
        for row in span(block_row, tile.rows()) {
            for ((low, high), &height) in lows.iter_mut().zip(&mut highs).zip(tile.row(row)) {
                [*low, *high] = union([*low, *high], [height; 2]);
            }
        }
        let bounds = |block| span(block, tile.width).map(|x| [lows[x], highs[x]]).fold(NO_RANGE, union);
        blocks.extend((0..BLOCKS).map(bounds));
    }
    blocks
}
