//! A layer's grid: where plants may stand, how they are grouped into cells, and how many of them show at a distance.
//!
//! The map is cut into squares. Each holds one spot, a jittered position where a plant may stand. A cell, the unit of
//! planting and culling, is a whole number of squares. So every spot is in exactly one cell, and where plants stand
//! does not depend on the size of a cell.
//!
//! Each spot also has a random rank. When a layer thins out with distance, the highest ranks go first, so a distant
//! cell needs only its low ranks. A plant of rank `r` has dissolved at `thinning * RANKS / (r + 1)` metres, and the
//! share of spots with a rank below `r` is `(r / RANKS)²`.

use std::f64::consts::PI;

use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};

use crate::flora::Layer;
use crate::flora::constants::RANKS;
use crate::terrain::Region;

/// More cells across the range cull more closely, and cost more to cull.
const CELLS_IN_RANGE: [f64; 2] = [10.0, 20.0];
/// Fewer plants than this in the mean cell do not repay its cost.
const PLANTS_IN_A_CELL: f64 = 160.0;
/// The most squares along a cell, which bounds the work of the smallest step of planting.
const MAX_SQUARES: f64 = 128.0;
const MAX_CELLS_IN_RANGE: f64 = 128.0;
/// Cells are planted this many cells before they can show.
const AHEAD: f64 = 0.75;

/// A cell to plant, and how much of it: the plants whose rank is below `ranks`.
#[derive(Clone, Copy)]
pub(in crate::flora) struct CellRequest {
    pub cell: IVec2,
    pub ranks: u32,
}

#[derive(Clone, Copy)]
pub(in crate::flora) struct Grid {
    pub origin: DVec3,
    /// Metres along a square.
    pub spacing: f64,
    /// Squares along a cell.
    pub squares: i32,
    pub range: f64,
    pub thinning: f64,
    /// Plants in a page of the pool; a power of two.
    pub page_plants: u32,
}

impl Grid {
    pub fn new(layer: &Layer, origin: DVec3) -> Result<Self, String> {
        let range = layer.range;
        let spacing = if layer.density > 0.0 { layer.density.sqrt().recip() } else { range / CELLS_IN_RANGE[0] };
        let thinning = layer.thinning.unwrap_or(f64::INFINITY);
        let dense = thinning.min(range);
        let plants = layer.density * PI * dense * dense * (1.0 + 2.0 * (range / dense).ln());
        let cells = (plants / PI / PLANTS_IN_A_CELL).sqrt().clamp(CELLS_IN_RANGE[0], CELLS_IN_RANGE[1]);
        let squares = (range / cells / spacing).round().clamp(1.0, MAX_SQUARES);
        let cells = range / (squares * spacing);
        if cells > MAX_CELLS_IN_RANGE {
            let most = MAX_CELLS_IN_RANGE * MAX_SQUARES * spacing;
            return Err(format!("the range is {range}; at this density keep it under {most:.0}"));
        }
        // A page is drawn whole, so it is a small part of the mean cell.
        let page_plants = ((plants / (PI * cells * cells) / 10.0) as u32).next_power_of_two().clamp(4, 128);
        Ok(Self { origin, spacing, squares: squares as i32, range, thinning, page_plants })
    }

    pub fn cell_size(&self) -> f64 {
        self.spacing * f64::from(self.squares)
    }

    /// The square that holds the world's `place`. Those past what an `i32` can count fall on the last.
    pub fn square_at(&self, place: DVec2) -> IVec2 {
        ((place - self.origin.xz()) / self.spacing).floor().clamp(DVec2::splat(-2e9), DVec2::splat(2e9)).as_ivec2()
    }

    pub fn cell_at(&self, place: DVec2) -> IVec2 {
        self.square_at(place).div_euclid(IVec2::splat(self.squares))
    }

    pub fn squares_of(&self, cell: IVec2) -> Region {
        Region::new(cell * self.squares, (cell + 1) * self.squares)
    }

    /// The north-west and south-east corners of `squares`, in the world.
    pub fn ends(&self, squares: Region) -> [DVec2; 2] {
        [squares.start, squares.end].map(|corner| self.origin.xz() + corner.as_dvec2() * self.spacing)
    }

    pub fn corner(&self, cell: IVec2) -> DVec2 {
        self.ends(self.squares_of(cell))[0]
    }

    /// Plants of this rank and above cannot show at `distance`.
    #[inline]
    pub fn ranks_at(&self, distance: f64) -> u32 {
        if distance > self.range { 0 } else { ((f64::from(RANKS) * self.thinning / distance) as u32).clamp(1, RANKS) }
    }

    /// The ranks to hold in a cell that is `offset` from the eye's.
    pub fn ranks_held(&self, offset: IVec2) -> u32 {
        let gap = (offset.abs() - 1).max(IVec2::ZERO).as_dvec2().length();
        let ranks = self.ranks_at((gap - AHEAD).max(0.0) * self.cell_size());
        // In steps, so that a cell is not planted again at each cell that the eye moves.
        let step = (ranks.next_power_of_two() / 8).max(1);
        ranks.next_multiple_of(step)
    }

    /// The offsets of the cells that are held: nearest ring first, and round each ring so that neighbours follow.
    pub fn offsets(&self) -> Vec<IVec2> {
        let reach = IVec2::splat((self.range / self.cell_size() + AHEAD) as i32 + 1);
        let mut offsets: Vec<_> =
            Region::inclusive(-reach, reach).samples().filter(|at| self.ranks_held(*at) > 0).collect();
        offsets.sort_by_cached_key(|at| ((1.3 * at.as_vec2().length()) as u32, (1e4 * at.as_vec2().to_angle()) as i32));
        offsets
    }

    /// The pages that a cell `offset` from the eye's needs where the rules allow every spot.
    pub fn pages_held(&self, offset: IVec2) -> f64 {
        let share = (f64::from(self.ranks_held(offset)) / f64::from(RANKS)).powi(2);
        let pages = f64::from(self.squares * self.squares) * share / f64::from(self.page_plants);
        // Only a whole cell has an exact count.
        if share < 1.0 { 1.05 * pages + 1.0 } else { pages.ceil() }
    }
}
