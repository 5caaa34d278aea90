//! Density that was sampled on a grid.

use glam::{BVec3, IVec3, UVec3, Vec3, Vec4};

use super::cases::cube_corner;
use super::constants::DENSITY_LIMIT;
use super::noise::trilinear;
use crate::error::{Error, Result};

/// Samples of density on a grid. Above zero is rock, and everything outside the grid is air.
#[derive(Clone, PartialEq)]
pub struct Volume {
    size: UVec3,
    values: Vec<f32>,
}

impl Volume {
    /// The most samples in all: 512³, or 512 MiB.
    pub const MAX_SAMPLES: u64 = 1 << 27;
    /// The most along one axis.
    pub const MAX_SIDE: u32 = 1 << 16;

    /// Sample `(x, y, z)` is `values[(x * size.y + y) * size.z + z]`, as in a NumPy array indexed `[x, y, z]`.
    /// NaN is an error; infinities become large numbers.
    pub fn new(size: UVec3, mut values: Vec<f32>) -> Result<Self> {
        let fault = |cause: String| Err(Error::InvalidSetting(format!("the volume {cause}")));
        let (UVec3 { x, y, z }, count) = (size, size.min(UVec3::splat(1 << 20)).as_u64vec3().element_product());
        if size.min_element() < 2 || size.max_element() > Self::MAX_SIDE || count > Self::MAX_SAMPLES {
            let (side, all) = (Self::MAX_SIDE, Self::MAX_SAMPLES);
            return fault(format!("is {x} x {y} x {z}; give it 2 to {side} samples a side, and at most {all} in all"));
        }
        if values.len() as u64 != count {
            return fault(format!("has {} values where {x} x {y} x {z} takes {count}", values.len()));
        }
        if let Some(index) = values.iter().position(|value| value.is_nan()).map(|index| index as u32) {
            let at = [index / (y * z), index / z % y, index % z];
            return fault(format!("has NaN at {at:?}; replace it with a negative number for air"));
        }
        values.iter_mut().for_each(|value| *value = value.clamp(-DENSITY_LIMIT, DENSITY_LIMIT));
        Ok(Self { size, values })
    }

    /// Calls `density` for each sample.
    pub fn from_fn(size: UVec3, density: impl FnMut(UVec3) -> f32) -> Result<Self> {
        let count = size.as_dvec3().element_product();
        let count = if count <= Self::MAX_SAMPLES as f64 { count as u32 } else { 0 };
        let place = |index: u32| UVec3::new(index / (size.y * size.z), index / size.z % size.y, index % size.z);
        Self::new(size, (0..count).map(place).map(density).collect())
    }

    /// The samples along each axis.
    pub fn size(&self) -> UVec3 {
        self.size
    }

    pub(super) fn values(&self) -> &[f32] {
        &self.values
    }

    fn sample(&self, at: IVec3) -> f32 {
        let at = at.clamp(IVec3::ZERO, self.size.as_ivec3() - 1).as_uvec3();
        self.values[((at.x * self.size.y + at.y) * self.size.z + at.z) as usize]
    }

    pub(super) fn filtered(&self, cell: IVec3, offset: Vec3) -> f32 {
        if offset == Vec3::ZERO {
            return self.sample(cell);
        }
        let (cell, t) = (cell + offset.floor().as_ivec3(), offset - offset.floor());
        let square =
            |first: usize| Vec4::from([0, 1, 2, 3].map(|at| self.sample(cell + cube_corner(first + at).as_ivec3())));
        trilinear(square(0), square(4), t)
    }

    /// Whether rock touches the low and the high face on each axis, and so needs a cap there.
    pub(super) fn solid_faces(&self) -> [BVec3; 2] {
        let size = self.size.as_ivec3();
        let is_touched = |axis: usize, layer: i32| {
            let [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
            let place = |a: i32, b: i32| IVec3::AXES[axis] * layer + IVec3::AXES[u] * a + IVec3::AXES[v] * b;
            (0..size[u]).any(|a| (0..size[v]).any(|b| self.sample(place(a, b)) > 0.0))
        };
        [IVec3::ZERO, size - 1].map(|layers| BVec3::from([0, 1, 2].map(|axis| is_touched(axis, layers[axis]))))
    }

    /// About how steep the density is at the surface, so that occlusion and edits do not depend on its units.
    pub(super) fn change_per_cell(&self) -> f32 {
        const WANTED: usize = 1 << 14;
        let steps = [1, self.size.z, self.size.y * self.size.z].map(|step| step as usize);
        let value = |index: usize| self.values.get(index).copied();
        let slope_at = |index: usize| {
            let [here, z, y, x] =
                [value(index)?, value(index + steps[0])?, value(index + steps[1])?, value(index + steps[2])?];
            [x, y, z].iter().any(|next| (*next > 0.0) != (here > 0.0)).then(|| (Vec3::new(x, y, z) - here).length())
        };
        // A sparse look nearly always meets the surface, and is far quicker than a full one.
        let slopes = |stride: usize| (0..self.values.len()).step_by(stride).filter_map(slope_at).take(WANTED).collect();
        let mut found: Vec<f32> = slopes((self.values.len() / WANTED) | 1);
        if found.len() < 8 {
            found = slopes(1);
        }
        found.sort_unstable_by(f32::total_cmp);
        found.get(found.len() / 2).map_or(1.0, |median| median.clamp(1e-12, 1e12))
    }
}

impl std::fmt::Debug for Volume {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Volume({} x {} x {})", self.size.x, self.size.y, self.size.z)
    }
}
