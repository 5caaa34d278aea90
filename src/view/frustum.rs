//! Boxes against a view's frustum.

use glam::{DMat4, DVec3, DVec4, Vec4};

/// An axis-aligned box in the world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub min: DVec3,
    pub max: DVec3,
}

impl Bounds {
    /// What a union starts from.
    pub const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };
    /// Stands for a box that is too large to measure.
    pub const EVERYWHERE: Self = Self { min: DVec3::splat(-1e38), max: DVec3::splat(1e38) };

    pub fn is_empty(&self) -> bool {
        self.min.x > self.max.x
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// Zero from inside, and infinite if it is empty.
    pub fn distance(&self, point: DVec3) -> f64 {
        (self.min - point).max(point - self.max).max(DVec3::ZERO).length()
    }

    pub fn centre(&self) -> DVec3 {
        0.5 * (self.min + self.max)
    }
}

/// Six inward planes, relative to the eye (Gribb and Hartmann, 2001).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Frustum {
    eye: DVec3,
    planes: [DVec4; 6],
}

impl Frustum {
    /// The GPU rounds positions to `f32`, so a box within this fraction of its distance of a plane counts as inside.
    const ROUNDING: f64 = 1e-5;

    pub fn new(eye: DVec3, clip_from_relative: &DMat4) -> Self {
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| clip_from_relative.row(row));
        // A far plane at infinity has no normal and a positive offset, so it passes everything without a special case.
        Self { eye, planes: [w + x, w - x, w + y, w - y, z, w - z] }
    }

    /// What lies between these left, right, top and bottom `edges` of its picture, from -1 to 1, at any depth.
    /// With no edge, it has no end on that side.
    pub fn between(&self, edges: [Option<f64>; 4]) -> Self {
        let mut planes = [DVec4::W; 6];
        for (side, edge) in edges.into_iter().enumerate() {
            let (own, opposite, outwards) =
                (self.planes[side], self.planes[side ^ 1], if side % 2 == 0 { -1.0 } else { 1.0 });
            // The sum of two opposite planes is twice w, which the own plane has once.
            planes[side] = edge.map_or(DVec4::W, |edge| own - 0.5 * (own + opposite) * (1.0 - outwards * edge));
        }
        Self { eye: self.eye, planes }
    }

    /// The point that its planes are relative to.
    pub fn eye(&self) -> DVec3 {
        self.eye
    }

    /// False only if no part of `bounds` can show.
    pub fn may_see(&self, bounds: &Bounds) -> bool {
        let centre = 0.5 * (bounds.min + bounds.max) - self.eye;
        let half = 0.5 * (bounds.max - bounds.min);
        let half = half + Self::ROUNDING * (centre.abs() + half).max_element();
        !self.planes.iter().any(|plane| plane.dot(centre.extend(1.0)) + plane.truncate().abs().dot(half) < 0.0)
    }

    /// True only if all of `bounds` lies inside, so that nothing within needs a test of its own.
    pub fn contains(&self, bounds: &Bounds) -> bool {
        let (centre, half) = (bounds.centre() - self.eye, 0.5 * (bounds.max - bounds.min));
        self.planes.iter().all(|plane| plane.dot(centre.extend(1.0)) >= plane.truncate().abs().dot(half))
    }

    /// The planes for positions relative to `origin`, as shaders test them.
    pub fn planes_from(&self, origin: DVec3) -> [Vec4; 6] {
        self.planes.map(|plane| plane.with_w(plane.dot((origin - self.eye).extend(1.0))).as_vec4())
    }
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use super::*;
    use crate::random::Random;
    use crate::view::{Camera, Depth};

    #[test]
    fn a_box_with_a_point_on_screen_is_kept_and_most_others_are_not() {
        let mut random = Random::new(1);
        let mut point = |reach: f64| DVec3::from_array([(); 3].map(|()| random.range(-reach, reach)));
        let mut kept = 0;
        for depth in [Depth::Reversed, Depth::Forward].into_iter().cycle().take(2000) {
            let eye = point(1e7);
            let view = Camera::look_at(eye, eye + point(1.0)).view(UVec2::new(4, 3), depth);
            let (inside, before, after) = (point(100.0), point(5.0).abs(), point(5.0).abs());
            let seen = view.frustum.may_see(&Bounds { min: eye + inside - before, max: eye + inside + after });
            let clip = view.clip_from_relative() * inside.as_vec3().extend(1.0);
            assert!(seen || clip.x.abs() > clip.w || clip.y.abs() > clip.w || clip.z < 0.0 || clip.z > clip.w);
            kept += usize::from(seen);
        }
        assert!((150..400).contains(&kept), "{kept}");
    }
}
