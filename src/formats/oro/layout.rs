//! How a map is cut into levels and tiles.

use std::fmt;

use glam::UVec2;

/// Cells along a tile's side. A tile also holds the first column and row of its neighbours, so that it alone predicts
/// its four children.
pub(crate) const TILE_CELLS: u32 = 256;
/// The most samples along a tile's side.
pub(crate) const TILE_SIDE: usize = TILE_CELLS as usize + 1;

/// The most columns, and the most rows, of a pyramid.
pub const MAX_SIDE: u32 = 1 << 21;
/// The most samples of a pyramid.
pub const MAX_SAMPLES: u64 = 1 << 40;

/// Names a tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TileKey {
    pub level: u32,
    /// Column and row, in tiles.
    pub at: UVec2,
}

impl TileKey {
    pub fn new(level: u32, column: u32, row: u32) -> Self {
        Self { level, at: UVec2::new(column, row) }
    }

    /// The tiles from `first` to `last`, row by row.
    pub fn rectangle(level: u32, first: UVec2, last: UVec2) -> impl ExactSizeIterator<Item = Self> {
        let size = last - first + 1;
        (0..size.element_product()).map(move |i| Self { level, at: first + UVec2::new(i % size.x, i / size.x) })
    }

    /// The tile's north-west sample, in samples of its level.
    pub fn first_sample(self) -> UVec2 {
        self.at * TILE_CELLS
    }
}

impl fmt::Display for TileKey {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "tile {}, {} of level {}", self.at.x, self.at.y, self.level)
    }
}

#[derive(Clone, Copy, Debug)]
struct Level {
    last_sample: UVec2,
    tiles: UVec2,
    first_tile: usize,
}

/// The levels of a map, from the data up to the first that has at most 3 x 3 samples.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    levels: Vec<Level>,
    tile_count: usize,
}

impl Layout {
    /// `None` if the map is empty or past the limits.
    pub fn new(size: [u32; 2]) -> Option<Self> {
        let size = UVec2::from(size);
        if size.min_element() == 0 || size.max_element() > MAX_SIDE || size.as_u64vec2().element_product() > MAX_SAMPLES
        {
            return None;
        }
        let mut layout = Self { levels: Vec::new(), tile_count: 0 };
        let mut last_sample = size - 1;
        loop {
            let tiles = last_sample.map(|last| last.div_ceil(TILE_CELLS).max(1));
            layout.levels.push(Level { last_sample, tiles, first_tile: layout.tile_count });
            layout.tile_count += tiles.element_product() as usize;
            if last_sample.max_element() <= 2 {
                return Some(layout);
            }
            last_sample = (last_sample + 1) / 2;
        }
    }

    /// The coarsest stored level.
    pub fn top(&self) -> u32 {
        self.levels.len() as u32 - 1
    }

    pub fn tile_count(&self) -> usize {
        self.tile_count
    }

    pub fn last_sample(&self, level: u32) -> UVec2 {
        self.levels[level as usize].last_sample
    }

    /// Columns and rows of tiles.
    pub fn tiles(&self, level: u32) -> UVec2 {
        self.levels[level as usize].tiles
    }

    /// The tile's place in the index.
    pub fn number(&self, key: TileKey) -> usize {
        let level = &self.levels[key.level as usize];
        level.first_tile + (key.at.y * level.tiles.x + key.at.x) as usize
    }

    pub fn parent(&self, key: TileKey) -> Option<TileKey> {
        (key.level < self.top()).then(|| TileKey { level: key.level + 1, at: key.at / 2 })
    }

    /// The columns and rows that a tile stores. Both are odd, so that it ends on samples of its parent: a level with
    /// an even count repeats its edge.
    pub fn stored_size(&self, key: TileKey) -> UVec2 {
        (self.cells(key) + 1) | 1
    }

    /// The cells of the map that a tile spans.
    pub fn cells(&self, key: TileKey) -> UVec2 {
        (self.last_sample(key.level) - key.first_sample()).min(UVec2::splat(TILE_CELLS))
    }

    /// The columns and rows, from its north-west corner, that are read from this tile and not from a neighbour.
    pub fn owned_size(&self, key: TileKey) -> UVec2 {
        self.cells(key) + UVec2::from((key.at + 1).cmpeq(self.tiles(key.level)))
    }

    /// The tile that `sample` of `level` is read from.
    pub fn owner(&self, level: u32, sample: UVec2) -> TileKey {
        TileKey { level, at: (sample / TILE_CELLS).min(self.tiles(level) - 1) }
    }

    /// The tiles that own the samples from `first` to `last` of `level`, row by row.
    pub fn owners(&self, level: u32, first: UVec2, last: UVec2) -> impl ExactSizeIterator<Item = TileKey> + use<> {
        TileKey::rectangle(level, self.owner(level, first).at, self.owner(level, last).at)
    }
}
