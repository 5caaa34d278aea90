//! A pyramid of lowest and highest heights, which bounds any region in constant time.

use glam::{IVec2, UVec2};

use super::shared_height::SharedHeight;
use crate::terrain::Region;
use crate::terrain::range::{NO_RANGE, widen};

/// The finest cells are 4 x 4 samples, which adds a sixth to the grid's memory.
const FINEST_SHIFT: u32 = 2;
/// A query reads the finest level at which its region covers no more cells than this. A square region then spans
/// 6 to 12 cells, and its bounds reach past it by less than one.
const MAX_CELLS_READ: usize = 144;

pub(super) struct BoundsPyramid {
    grid_columns: usize,
    grid: Region,
    /// Finest first; the last has one cell.
    levels: Vec<Level>,
}

struct Level {
    /// A cell is `2^shift` samples wide.
    shift: u32,
    columns: usize,
    cells: Vec<[SharedHeight; 2]>,
}

impl BoundsPyramid {
    pub(super) fn new(size: UVec2, heights: &[SharedHeight]) -> Self {
        let grid = Region::new(IVec2::ZERO, size.as_ivec2());
        let mut levels = Vec::new();
        for shift in FINEST_SHIFT.. {
            let cover = cells_under(grid, shift);
            let cells = (0..cover.len()).map(|_| Default::default()).collect();
            levels.push(Level { shift, columns: cover.size().x as usize, cells });
            if cover.len() == 1 {
                break;
            }
        }
        let pyramid = Self { grid_columns: size.x as usize, grid, levels };
        pyramid.refresh(grid, heights);
        pyramid
    }

    /// Recomputes every cell over `changed`, so that bounds shrink as well as grow.
    pub(super) fn refresh(&self, changed: Region, heights: &[SharedHeight]) {
        let mut finer: Option<&Level> = None;
        for level in &self.levels {
            for cell in cells_under(changed, level.shift).samples() {
                let samples = Region::new(cell << level.shift, (cell + 1) << level.shift).intersection(self.grid);
                let [low, high] = match finer {
                    Some(finer) => finer.range(samples),
                    None => self.exact_range(samples, heights),
                };
                let stored = &level.cells[cell.y as usize * level.columns + cell.x as usize];
                stored[0].set(low);
                stored[1].set(high);
            }
            finer = Some(level);
        }
    }

    /// Bounds of `region`, which is on the map and not empty.
    pub(super) fn of(&self, region: Region, heights: &[SharedHeight]) -> [f32; 2] {
        let coarse_enough = |level: &&Level| cells_under(region, level.shift).len() <= MAX_CELLS_READ;
        match self.levels.iter().find(coarse_enough) {
            Some(level) if region.len() > MAX_CELLS_READ => level.range(region),
            _ => self.exact_range(region, heights),
        }
    }

    fn exact_range(&self, region: Region, heights: &[SharedHeight]) -> [f32; 2] {
        range_over(heights, self.grid_columns, region, |height| [height.get(); 2])
    }
}

impl Level {
    fn range(&self, samples: Region) -> [f32; 2] {
        range_over(&self.cells, self.columns, cells_under(samples, self.shift), |[low, high]| [low.get(), high.get()])
    }
}

fn cells_under(samples: Region, shift: u32) -> Region {
    Region::inclusive(samples.start >> shift, (samples.end - 1) >> shift)
}

fn range_over<T>(items: &[T], columns: usize, region: Region, range_of: impl Fn(&T) -> [f32; 2]) -> [f32; 2] {
    (region.start.y as usize..region.end.y as usize).fold(NO_RANGE, |range, y| {
        let row = &items[y * columns..][region.start.x as usize..region.end.x as usize];
        widen(range, row.iter().map(&range_of).fold(NO_RANGE, widen))
    })
}
