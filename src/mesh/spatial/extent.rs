//! Boxes in a model's own space.

use glam::{Affine3A, BVec3, DVec3, Vec3, Vec3A};

use crate::mesh::layout::record::{InstanceRecord, cell_centre};
use crate::view::Bounds;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Extent {
    pub centre: Vec3,
    pub half_size: Vec3,
}

impl Extent {
    /// Wider than what any order of `f32` arithmetic makes of a point inside, relative to its magnitude.
    const ROUNDING: f32 = 2e-6;

    /// `None` if there are no points.
    pub fn around(points: impl IntoIterator<Item = Vec3>) -> Option<Self> {
        let [low, high] = crate::formats::model::enclose(points)?;
        let margin = Self::ROUNDING * low.abs().max(high.abs()).max_element();
        Some(Self { centre: 0.5 * low + 0.5 * high, half_size: 0.5 * high - 0.5 * low + margin })
    }

    pub fn ends(self) -> [Vec3; 2] {
        [self.centre - self.half_size, self.centre + self.half_size]
    }

    pub fn corners(self) -> [Vec3; 8] {
        let [low, high] = self.ends();
        std::array::from_fn(|at| Vec3::select(BVec3::new(at & 1 != 0, at & 2 != 0, at & 4 != 0), high, low))
    }

    pub fn radius(self) -> f32 {
        self.half_size.length()
    }

    pub fn transformed(self, transform: &Affine3A) -> Self {
        let [centre, half_size] = self.under(transform).map(Vec3::from);
        Self { centre, half_size }
    }

    /// The centre and the half size.
    #[inline]
    fn under(self, transform: &Affine3A) -> [Vec3A; 2] {
        let centre = transform.transform_point3a(self.centre.into());
        [centre, transform.matrix3.abs() * Vec3A::from(self.half_size) + Self::ROUNDING * centre.abs().max_element()]
    }
}

/// The box of each instance, in its model's space.
pub(crate) trait Extents {
    fn of(&self, instance: &InstanceRecord) -> Extent;

    /// The point by which it is sorted among its neighbours.
    fn anchor(&self, instance: &InstanceRecord) -> DVec3 {
        instance.position()
    }

    /// Within a cluster, those with the same number are put side by side, so that they can share a draw.
    fn mesh(&self, _instance: &InstanceRecord) -> u32 {
        0
    }

    fn in_world(&self, instance: &InstanceRecord) -> Bounds {
        self.in_one_cell(std::slice::from_ref(instance))
    }

    /// The box round instances that share a cell, of which there is at least one.
    #[inline]
    fn in_one_cell(&self, instances: &[InstanceRecord]) -> Bounds {
        let ends = instances.iter().fold([Vec3A::INFINITY, Vec3A::NEG_INFINITY], |[low, high], instance| {
            let [centre, half_size] = self.of(instance).under(&instance.in_cell());
            [low.min(centre - half_size), high.max(centre + half_size)]
        });
        let [min, max] = ends.map(|end| cell_centre(instances[0].traits.cell) + end.as_dvec3());
        Bounds { min, max }
    }
}

/// The instances of one model all have the same.
impl Extents for Extent {
    #[inline]
    fn of(&self, _: &InstanceRecord) -> Extent {
        *self
    }
}
