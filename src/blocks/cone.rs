//! Cones of normals, which cull a block that faces away as a whole.

use glam::{BVec3, DVec3, Vec3};

use crate::view::Bounds;

/// Radians added to each cone, because the rasteriser's snapping can turn over a triangle that is seen edge on.
const MARGIN: f32 = 0.01;

#[derive(Clone, Copy, Debug)]
pub(super) struct Cone {
    axis: Vec3,
    /// Of the angle from the axis to the furthest normal; past 1 for a cone that never faces away.
    sine: f32,
}

impl Cone {
    /// Around the mean of these unit normals of faces.
    pub fn around(normals: &[Vec3]) -> Self {
        let axis = normals.iter().sum::<Vec3>().normalize_or(Vec3::Y);
        let angle = normals.iter().map(|normal| normal.dot(axis)).fold(1.0, f32::min).max(0.0).acos() + MARGIN;
        Self { axis, sine: if angle < std::f32::consts::FRAC_PI_2 { angle.sin() } else { 2.0 } }
    }

    /// Whether `eye` is behind every face that has such a normal and lies in `bounds`.
    pub fn faces_away(&self, bounds: &Bounds, eye: DVec3) -> bool {
        let (min, max) = ((bounds.min - eye).as_vec3(), (bounds.max - eye).as_vec3());
        // The sight lines for which it holds form a convex cone, so the box's corners answer for all that it subtends.
        (0..8).all(|corner| {
            let ray = Vec3::select(BVec3::new(corner & 1 != 0, corner & 2 != 0, corner & 4 != 0), min, max);
            self.axis.dot(ray) > self.sine * ray.length()
        })
    }
}
