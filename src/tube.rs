//! Tubes: rings along a path, and the quads between them. Each user makes its own kind of vertex from these.

use std::ops::Range;

use glam::Vec3;

/// A tube's cross-section.
#[derive(Clone, Copy)]
pub(crate) struct Ring {
    pub centre: Vec3,
    /// The directions at no turn and at a quarter turn. With unequal lengths the ring is an ellipse.
    pub axes: [Vec3; 2],
    pub radius: f32,
}

impl Ring {
    /// From the centre, at `angle` radians round. It is the tube's normal if the ring came from [`sweep`].
    pub fn direction(&self, angle: f32) -> Vec3 {
        self.axes[0] * angle.cos() + self.axes[1] * angle.sin()
    }

    pub fn point(&self, angle: f32) -> Vec3 {
        self.centre + self.direction(angle) * self.radius
    }
}

/// A circle for each centre and radius of `path`, square to the path and anticlockwise as seen from further along.
///
/// The first ring's first axis is as near to `across` as it can be. Each later one turns no more than the path makes
/// it, so that the tube does not twist.
pub(crate) fn sweep(path: &[(Vec3, f32)], mut across: Vec3) -> impl Iterator<Item = Ring> {
    path.iter().enumerate().map(move |(index, &(centre, radius))| {
        let [before, after] = [index.saturating_sub(1), (index + 1).min(path.len() - 1)].map(|at| path[at].0);
        let along = (after - before).normalize_or(Vec3::Y);
        across = across.reject_from_normalized(along).normalize_or(along.any_orthonormal_vector());
        Ring { centre, axes: [across, along.cross(across)], radius }
    })
}

/// A corner of one of [`quads`].
#[derive(Clone, Copy)]
pub(crate) struct Corner {
    pub ring: usize,
    /// From 0 to the number of sides, where the ring closes. The last is the first again, but for its UV.
    pub side: usize,
}

/// The quads that join each of `rings` to the next, anticlockwise from outside.
pub(crate) fn quads(rings: Range<usize>, sides: usize) -> impl Iterator<Item = [Corner; 4]> {
    let quad =
        |ring, side| [(0, 0), (0, 1), (1, 1), (1, 0)].map(|(on, round)| Corner { ring: ring + on, side: side + round });
    rings.flat_map(move |ring| (0..sides).map(move |side| quad(ring, side)))
}

#[cfg(test)]
mod tests {
    use std::f32::consts::{PI, TAU};

    use super::*;

    #[test]
    fn a_bent_tube_faces_outwards_has_the_area_of_a_half_torus_and_does_not_twist() {
        const STEPS: usize = 64;
        let bend = |step: usize| (PI * step as f32 / STEPS as f32).sin_cos();
        let path: Vec<_> = (0..=STEPS).map(bend).map(|(sin, cos)| (3.0 * Vec3::new(cos, sin, 0.0), 0.5)).collect();
        let rings: Vec<_> = sweep(&path, Vec3::Z).collect();
        assert!(rings.iter().all(|ring| ring.axes[0].distance(Vec3::Z) < 1e-5));
        let mut area = 0.0;
        for quad in quads(0..STEPS, STEPS) {
            let [a, b, c, d] = quad.map(|corner| rings[corner.ring].point(TAU * corner.side as f32 / STEPS as f32));
            let normal = 0.5 * (c - a).cross(d - b);
            assert!(normal.dot(a - rings[quad[0].ring].centre) > 0.0);
            area += normal.length();
        }
        assert!((area / (PI * 3.0 * TAU * 0.5) - 1.0).abs() < 0.005, "{area}");
    }
}
