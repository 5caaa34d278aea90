//! Blocks of 32³ cells, and the vertices that they are meshed into.

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, IVec3, U16Vec3, Vec2, Vec3};

use super::cases::cube_corner;
use super::constants::{BATCH_RECORD_WORDS, CELLS, FULL_MARGIN};
use crate::view::Bounds;

/// An axis-aligned box: the samples from `low` to `high` inclusive, counted in the finest cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct SampleBox {
    pub low: IVec3,
    pub high: IVec3,
}

impl SampleBox {
    /// No sum or difference of two coordinates in it overflows, with room to spare for margins.
    pub const WORLD: Self = Self { low: IVec3::splat(-1 << 29), high: IVec3::splat(1 << 29) };

    /// The smallest box that holds `bounds`, clamped to the world.
    pub fn around(bounds: Bounds) -> Self {
        let inside = |corner: DVec3| corner.as_ivec3().clamp(Self::WORLD.low, Self::WORLD.high);
        Self { low: inside(bounds.min.floor()), high: inside(bounds.max.ceil()) }
    }

    pub fn grown(self, cells: i32) -> Self {
        Self { low: self.low - cells, high: self.high + cells }
    }

    pub fn intersection(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    pub fn intersects(self, other: Self) -> bool {
        let shared = self.intersection(other);
        shared.low.cmple(shared.high).all()
    }

    pub fn has_cells(self) -> bool {
        self.low.cmplt(self.high).all()
    }

    pub fn bounds(self) -> Bounds {
        Bounds { min: self.low.as_dvec3(), max: self.high.as_dvec3() }
    }

    /// How many blocks of `level` hold its cells.
    pub fn block_count(self, level: u32) -> f64 {
        let (low, high) = self.block_corners(level);
        if self.has_cells() { (high - low + 1).as_dvec3().element_product() } else { 0.0 }
    }

    /// The blocks of `level` that hold its cells, in order.
    pub fn blocks(self, level: u32) -> impl Iterator<Item = BlockId> + Send + Sync + use<> {
        let (low, high) = if self.has_cells() { self.block_corners(level) } else { (IVec3::ONE, IVec3::ZERO) };
        let row = move |x, y| (low.z..=high.z).map(move |z| BlockId { level, at: [x, y, z] });
        (low.x..=high.x).flat_map(move |x| (low.y..=high.y).flat_map(move |y| row(x, y)))
    }

    fn block_corners(self, level: u32) -> (IVec3, IVec3) {
        let shift = CELLS.ilog2() + level;
        (self.low >> shift, (self.high - 1) >> shift)
    }
}

/// A block whose cells are `2^level` of the finest, and its place among those of its level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct BlockId {
    pub level: u32,
    pub at: [i32; 3],
}

impl BlockId {
    pub fn side(self) -> i32 {
        CELLS << self.level
    }

    pub fn samples(self) -> SampleBox {
        let low = IVec3::from(self.at) * self.side();
        SampleBox { low, high: low + self.side() }
    }

    /// Its samples and their margin.
    pub fn samples_with_margin(self) -> SampleBox {
        self.samples().grown(FULL_MARGIN << self.level)
    }

    pub fn parent(self) -> Self {
        Self { level: self.level + 1, at: self.at.map(|at| at >> 1) }
    }

    pub fn children(self) -> [Self; 8] {
        let first = 2 * IVec3::from(self.at);
        std::array::from_fn(|child| Self { level: self.level - 1, at: (first + cube_corner(child).as_ivec3()).into() })
    }

    pub fn beside(mut self, axis: usize, step: i32) -> Self {
        self.at[axis] += step;
        self
    }

    /// Of its two faces on `axis`, one is also a face of its parent. This is the block across that one, which is the
    /// only side on which a coarser block can lie.
    pub fn outward(self, axis: usize) -> Self {
        self.beside(axis, 2 * (self.at[axis] & 1) - 1)
    }

    pub fn neighbours(self) -> impl Iterator<Item = Self> {
        (0..3).flat_map(move |axis| [self.beside(axis, -1), self.beside(axis, 1)])
    }
}

/// What `make_vertex` in `glsl/voxel/vertex.glsl` writes.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Vertex {
    /// Its position from the block's corner, in `EDGE_STEPS` to a cell.
    pub steps: U16Vec3,
    /// The share of the ambient light that reaches it.
    pub openness: u16,
    /// On an octahedron with its poles on Y.
    pub normal: [i16; 2],
}

/// The size of a vertex and of a triangle's indices alike, and so the unit of all mesh memory.
pub(super) const RECORD_BYTES: u64 = 4 * BATCH_RECORD_WORDS;
const _: () = assert!(size_of::<Vertex>() as u64 == RECORD_BYTES);

impl Vertex {
    pub fn unit_normal(self) -> Vec3 {
        let flat = Vec2::from(self.normal.map(f32::from)) / f32::from(i16::MAX);
        let up = 1.0 - flat.abs().element_sum();
        let flat = flat - flat.signum() * (-up).max(0.0);
        Vec3::new(flat.x, up, flat.y).normalize()
    }
}
