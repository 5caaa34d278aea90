//! The distance map: a shape, and a 3D grid that says how far a ray may step from each cell without passing through it.

use glam::{UVec2, UVec3, Vec3};
use rayon::prelude::*;

use super::constants::STEPS_PER_CELL;
use super::occupancy::{spread, under_heights};
use super::transform::{MAX_SIDE, check_grid, squared_distances};
use crate::error::{Error, Result};

/// The most layers that an image of any desktop GPU has.
const MAX_VOXEL_SIDE: u32 = 2048;
/// Baking takes seven bytes a cell.
const MAX_CELLS: u64 = 1 << 27;
/// Layers thinner than this share of the depth would be lost in the shader's rounding.
const MIN_RANGE: u32 = 1024;

/// How a [`DistanceMap`] is baked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DistanceMapSettings {
    /// Whether the shape repeats along U and along V. Where it does not, the samples at its edge are extended.
    pub tile: [bool; 2],
    /// The size of the grid of distances over heights. It changes speed and memory, never the shape. By default it has
    /// a cell for each texel up to 512 a side, and 16 layers, or 32 above 256 a side. Voxels have a cell each.
    pub cells: Option<UVec3>,
}

#[derive(Clone)]
pub(super) enum Shape {
    Heights {
        heights: Vec<u16>,
        /// The heights of the bottom and of the top of the grid of distances.
        range: [u32; 2],
    },
    Voxels(Vec<u8>),
}

/// Heights or voxels, with a grid of the distances to them.
///
/// It fills the unit cube of U, V and depth. Texel or voxel `i` of `n` along an axis is centred at `(i + 0.5) / n`, and
/// values are interpolated linearly between centres.
#[derive(Clone)]
pub struct DistanceMap {
    pub(super) shape: Shape,
    /// Of the shape; heights have one layer.
    pub(super) size: UVec3,
    pub(super) tile: [bool; 2],
    cells: UVec3,
    /// Zero where the surface may pass through the cell, and otherwise one more than the steps to the nearest such.
    pub(super) distances: Vec<u8>,
}

impl DistanceMap {
    /// Bakes rows of heights, on the current `rayon` pool. 65,535 is at the mesh's surface and 0 at the full depth.
    pub fn from_heights(size: UVec2, heights: Vec<u16>, settings: &DistanceMapSettings) -> Result<Self> {
        check_grid("height map", size.extend(1), MAX_SIDE, heights.len())?;
        let layers = if size.max_element() > 256 { 32 } else { 16 };
        let cells = settings.cells.unwrap_or(size.min(UVec2::splat(512)).extend(layers));
        check_cells(cells)?;
        let (low, high) = heights.iter().fold((u16::MAX, 0), |(low, high), at| (low.min(*at), high.max(*at)));
        let range = [u32::from(low), u32::from(high).max(u32::from(low) + MIN_RANGE)];
        let distances = bake(cells, &under_heights(size, &heights, cells, range, settings.tile), settings.tile)?;
        Ok(Self {
            shape: Shape::Heights { heights, range },
            size: size.extend(1),
            tile: settings.tile,
            cells,
            distances,
        })
    }

    /// Bakes voxels, on the current `rayon` pool. They are in order of U, then V, then depth, and solid above 127.5.
    ///
    /// Plain 0 and 255 give bevelled cubes; a ramp two or three voxels wide gives a smooth surface.
    pub fn from_voxels(size: UVec3, densities: Vec<u8>, settings: &DistanceMapSettings) -> Result<Self> {
        check_grid("voxel grid", size, MAX_VOXEL_SIDE, densities.len())?;
        check_cells(size)?;
        let solid: Vec<_> = densities.iter().map(|density| *density > 127).collect();
        let distances = bake(size, &spread(size, &solid, 0..=1, settings.tile), settings.tile)?;
        Ok(Self { shape: Shape::Voxels(densities), size, tile: settings.tile, cells: size, distances })
    }

    /// The size of the grid of distances.
    pub fn cells(&self) -> UVec3 {
        self.cells
    }

    /// How many cells a ray may go from any point of `cell`: the gap to the nearest cell that may hold some of the
    /// shape, rounded down to a quarter, and at most 63.5. It is `None` for such a cell, and outside the grid.
    #[doc(hidden)]
    pub fn clearance(&self, cell: UVec3) -> Option<f32> {
        let index = cell.cmplt(self.cells).all().then(|| (cell.z * self.cells.y + cell.y) * self.cells.x + cell.x)?;
        Some(f32::from(self.distances[index as usize].checked_sub(1)?) / STEPS_PER_CELL as f32)
    }

    /// The depths, from 0 to 1, between which the shape lies.
    pub(super) fn depth_range(&self) -> [f32; 2] {
        match self.shape {
            Shape::Heights { range: [low, high], .. } => {
                [high, low].map(|height| 1.0 - height as f32 / f32::from(u16::MAX))
            }
            Shape::Voxels(_) => [0.0, 1.0],
        }
    }

    /// The scale and offset that take the unit cube to the grid of distances, which starts at the first sample's centre.
    pub(super) fn to_cells(&self) -> [Vec3; 2] {
        let (cells, [top, bottom]) = (self.cells.as_vec3(), self.depth_range());
        let (offset, layers) = (-0.5 * cells / self.size.as_vec3(), cells.z / (bottom - top));
        match self.shape {
            Shape::Heights { .. } => [cells.with_z(layers), offset.with_z(-top * layers)],
            Shape::Voxels(_) => [cells, offset],
        }
    }
}

impl std::fmt::Debug for DistanceMap {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "DistanceMap({} samples, {} cells)", self.size, self.cells)
    }
}

fn check_cells(cells: UVec3) -> Result<()> {
    let is_in_range = cells.min_element() > 0 && cells.max_element() <= MAX_VOXEL_SIDE;
    if is_in_range && cells.as_u64vec3().element_product() <= MAX_CELLS {
        return Ok(());
    }
    let limits = format!("keep each side from 1 to {MAX_VOXEL_SIDE}, and the whole within {MAX_CELLS}");
    Err(Error::InvalidSetting(format!("the distance map would have {cells} cells; {limits}")))
}

/// The gap between two cells is the distance from the centre of one to the nearest centre among the other and its 26
/// neighbours. Storing gaps, rounded down, means that no ray can overshoot from any point of a cell.
fn bake(cells: UVec3, occupied: &[bool], tile: [bool; 2]) -> Result<Vec<u8>> {
    let squares = squared_distances(cells, &spread(cells, occupied, -1..=1, tile), tile)?;
    let furthest = 255_u32.pow(2).div_ceil(STEPS_PER_CELL.pow(2));
    let stored: Vec<_> = (0..=furthest).map(|square| (square * STEPS_PER_CELL.pow(2)).isqrt().min(254) as u8).collect();
    let store = |(square, occupied): (&u32, &bool)| u8::from(!occupied) + stored[furthest.min(*square) as usize];
    Ok(squares.par_iter().zip(occupied).map(store).collect())
}
