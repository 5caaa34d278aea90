//! A terrain cut into blocks, with what culling needs to know about each.

use glam::{DVec2, IVec2, UVec2, Vec3, Vec3Swizzles};

use super::cone::Cone;
use super::constants::{BLOCK_CELLS, BLOCK_SHIFT, COORDINATE_BITS};
use super::grid::Grid;
use super::levels::Levels;
use super::ovs::Digest;
use super::{LEVELS, read};
use crate::terrain::{Region, SourceError, TRIANGLES, Terrain, corners_around};
use crate::view::Bounds;

/// How a [`BlockMap`] is cut from a terrain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockMapSettings {
    /// The samples to take, counted in the terrain's finest level. By default all; endless terrain needs one.
    pub region: Option<Region>,
    /// Whether blocks may also be drawn with 9, 5 or 3 vertices a side. Visible sets then hold for any mix of levels,
    /// and so hide less.
    pub levels: bool,
}

/// Why a terrain could not be cut into blocks.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BlockMapError {
    /// The terrain is endless, and no region was given.
    #[error("block terrain cannot be endless; give it a region")]
    Endless,
    /// The map, or the part of it in the region, has this many columns and rows.
    #[error(
        "block terrain takes from 2 to {} samples a side and {} in all, and this has {} x {}; use the clipmap",
        BlockMap::MAX_SIDE, BlockMap::MAX_SAMPLES, .0.x, .0.y
    )]
    Size(UVec2),
    /// The source could not give its heights.
    #[error("{0}")]
    Source(SourceError),
}

/// How many of a block's samples are holes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Holes {
    None,
    Some,
    All,
}

/// A terrain's finest level in memory, cut into blocks of 17 x 17 samples. It needs no device, and does not follow
/// later changes to the source.
pub struct BlockMap {
    terrain: Terrain,
    /// The terrain's sample that is (0, 0) in every grid here.
    pub(super) start: IVec2,
    pub(super) heights: Grid<f32>,
    pub(super) holes: Option<Grid<bool>>,
    pub(super) block_holes: Grid<Holes>,
    /// The quadtree: the lowest and highest height of each node, from the blocks up to the root.
    pub(super) tree: Vec<Grid<[f32; 2]>>,
    /// Each block's cone of normals, for each level of detail that the map has.
    pub(super) cones: Vec<Grid<Cone>>,
    pub(super) levels: Option<Levels>,
    /// The lowest that the ground is drawn in squares of 2, 4, 8... cells.
    pub(super) min_heights: Vec<Grid<f32>>,
    /// A hash of all that visible sets depend on.
    pub(super) fingerprint: u64,
}

impl BlockMap {
    /// The most samples along a side: 16,385.
    pub const MAX_SIDE: u32 = (1 << (BLOCK_SHIFT + COORDINATE_BITS)) + 1;
    /// The most samples in all, which is 5792 a side for a square map. Their heights fill the largest storage buffer
    /// that every device supports.
    pub const MAX_SAMPLES: u32 = 1 << 25;

    /// Reads `terrain`, synthesised levels included. It blocks if the source does.
    pub fn new(terrain: &Terrain, settings: &BlockMapSettings) -> Result<Self, BlockMapError> {
        let region = match settings.region {
            Some(region) => region.intersection(terrain.extent(0)),
            None if terrain.is_endless() => return Err(BlockMapError::Endless),
            None => terrain.extent(0),
        };
        let size = region.size().as_uvec2();
        if size.min_element() < 2 || size.max_element() > Self::MAX_SIDE || region.len() > Self::MAX_SAMPLES as usize {
            return Err(BlockMapError::Size(size));
        }
        let heights = read::heights(terrain, 0, region).map_err(BlockMapError::Source)?;
        let holes = read::holes(terrain, region).map_err(BlockMapError::Source)?;

        let [lows, highs] = [f32::min, f32::max].map(|extreme| heights.squares(BLOCK_CELLS, extreme));
        let blocks = lows.size;
        let block_holes = Grid::from_fn(blocks, |block| {
            let (first, last) = (block * BLOCK_CELLS, (block + 1) * BLOCK_CELLS);
            match holes.as_ref().filter(|holes| holes.fold(first, last, |a, b| a | b)) {
                Some(holes) if holes.fold(first, last, |a, b| a & b) => Holes::All,
                Some(_) => Holes::Some,
                None => Holes::None,
            }
        });
        let levels = settings.levels.then(|| Levels::new(&heights, &block_holes));
        let lowest = levels.as_ref().map_or(&heights, |levels| &levels.lowest);
        let cell_size = terrain.cell_size(0);
        Ok(Self {
            terrain: terrain.clone(),
            start: region.start,
            tree: Grid::from_fn(blocks, |block| [lows[block], highs[block]])
                .pyramid(|a, b| [a[0].min(b[0]), a[1].max(b[1])]),
            cones: (0..if settings.levels { LEVELS as u32 } else { 1 })
                .map(|level| cones(&heights, blocks, level, cell_size))
                .collect(),
            min_heights: lowest.squares(2, f32::min).pyramid(f32::min),
            fingerprint: fingerprint(&heights, levels.as_ref()),
            heights,
            holes,
            block_holes,
            levels,
        })
    }

    /// The terrain that it was cut from.
    pub fn terrain(&self) -> &Terrain {
        &self.terrain
    }

    /// Columns and rows of samples.
    pub fn size(&self) -> UVec2 {
        self.heights.size.as_uvec2()
    }

    /// Columns and rows of blocks.
    pub(super) fn blocks(&self) -> IVec2 {
        self.block_holes.size
    }

    pub(super) fn last(&self) -> IVec2 {
        self.heights.size - 1
    }

    /// The lowest and highest height.
    pub(super) fn range(&self) -> [f32; 2] {
        self.tree[self.tree.len() - 1].values[0]
    }

    /// The lowest that each sample is drawn, at any level.
    pub(super) fn lowest(&self) -> &Grid<f32> {
        self.levels.as_ref().map_or(&self.heights, |levels| &levels.lowest)
    }

    pub(super) fn highest(&self) -> &Grid<f32> {
        self.levels.as_ref().map_or(&self.heights, |levels| &levels.highest)
    }

    /// The box of a node that stands `tree_level` steps above the blocks.
    #[inline]
    pub(super) fn bounds(&self, tree_level: usize, node: IVec2) -> Bounds {
        let [low, high] = self.tree[tree_level][node];
        let corner = |at: IVec2, height| {
            self.terrain.to_world(self.start + (at << (BLOCK_SHIFT + tree_level as u32)).min(self.last()), height)
        };
        Bounds { min: corner(node, low), max: corner(node + 1, high) }
    }

    /// The world's east and south, in cells from the first sample.
    pub(super) fn to_cells(&self, east_south: DVec2) -> DVec2 {
        self.terrain.to_cells(east_south) - self.start.as_dvec2()
    }

    pub(super) fn contains(&self, cells: DVec2) -> bool {
        cells.cmpge(DVec2::ZERO).all() && cells.cmple(self.last().as_dvec2()).all()
    }

    pub(super) fn block_at(&self, cells: DVec2) -> IVec2 {
        self.block_holes.region().nearest(cells.as_ivec2() >> BLOCK_SHIFT)
    }

    /// The world height of the ground at `east_south`, if each block is drawn at the level that `level_of` gives.
    pub(super) fn height_at(&self, east_south: DVec2, level_of: impl Fn(IVec2) -> u32) -> Option<f64> {
        // A caller who works out where the edge is should not miss it by rounding.
        let asked = self.to_cells(east_south);
        let cells = asked.max(DVec2::ZERO).min(self.last().as_dvec2());
        let is_hole = |holes: &Grid<bool>| {
            corners_around(cells).into_iter().any(|(sample, weight)| weight > 0.0 && holes.nearest(sample))
        };
        (cells.abs_diff_eq(asked, 1e-6) && !self.holes.as_ref().is_some_and(is_hole))
            .then(|| self.terrain.settings().origin.y + surface(&self.heights, level_of(self.block_at(cells)), cells))
    }
}

/// The height at `cells` of the triangles of `level`.
#[inline]
pub(super) fn surface(heights: &Grid<f32>, level: u32, cells: DVec2) -> f64 {
    let corners = corners_around(cells / f64::from(1 << level));
    corners.into_iter().map(|(sample, weight)| weight * f64::from(heights.nearest(sample << level))).sum()
}

fn cones(heights: &Grid<f32>, blocks: IVec2, level: u32, cell_size: DVec2) -> Grid<Cone> {
    let (spacing, mut normals) = (cell_size.as_vec2() * (1 << level) as f32, Vec::new());
    Grid::from_fn(blocks, |block| {
        let end = ((block + 1) * BLOCK_CELLS).min(heights.size - 1);
        normals.clear();
        for cell in Region::new((block * BLOCK_CELLS) >> level, end >> level).samples() {
            let corner = |at: IVec2| (at.as_vec2() * spacing).extend(heights[(cell + at) << level]).xzy();
            normals.extend(TRIANGLES.map(|triangle| {
                let [a, b, c] = triangle.map(corner);
                // Divided by the cell's area first, so that no size of cell overflows.
                ((b - a).cross(c - a) / spacing.element_product()).normalize_or(Vec3::Y)
            }));
        }
        Cone::around(&normals)
    })
}

/// Spacing and origin are left out: stretching and moving the ground changes nothing about what hides what.
fn fingerprint(heights: &Grid<f32>, levels: Option<&Levels>) -> u64 {
    let mut digest = Digest::new();
    heights.size.to_array().into_iter().for_each(|count| digest.add(count as u32));
    let envelope = levels.into_iter().flat_map(|levels| [&levels.lowest, &levels.highest]);
    for grid in std::iter::once(heights).chain(envelope) {
        grid.values.iter().for_each(|height| digest.add(height.to_bits()));
    }
    digest.0
}

impl std::fmt::Debug for BlockMap {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "BlockMap({} x {})", self.size().x, self.size().y)
    }
}
