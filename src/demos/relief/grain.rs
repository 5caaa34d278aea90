//! Value noise that repeats, so that what it roughens still tiles.

use glam::{IVec2, Vec3};

use crate::hash::hash;

const SIDE: usize = 32;

pub(super) struct Grain {
    values: Vec<f32>,
    /// Lattice points a metre at `repeats` 1.
    scale: f32,
}

impl Grain {
    /// It repeats every `period` metres along each axis.
    pub fn new(period: f32) -> Self {
        let value = |index: usize| hash(IVec2::new(index as i32, 0), 7) as i32 as f32 / i32::MAX as f32;
        Self { values: (0..SIDE.pow(3)).map(value).collect(), scale: SIDE as f32 / period }
    }

    /// From -1 to 1, with 32 times `repeats` features in a period.
    pub fn at(&self, point: Vec3, repeats: u32) -> f32 {
        // The shift keeps the coordinates positive, and each size's lattice apart from the others'.
        let split = |metres: f32| {
            let at = metres * self.scale * repeats as f32 + 1024.0 + 7.37 * repeats as f32;
            let within = at - (at as usize) as f32;
            ([at as usize % SIDE, (at as usize + 1) % SIDE], within * within * (3.0 - 2.0 * within))
        };
        let ((xs, x), (ys, y), (zs, z)) = (split(point.x), split(point.y), split(point.z));
        let mix = |a: f32, b: f32, share: f32| a + (b - a) * share;
        let row = |start: usize| mix(self.values[start * SIDE + xs[0]], self.values[start * SIDE + xs[1]], x);
        let layer = |z: usize| mix(row(z * SIDE + ys[0]), row(z * SIDE + ys[1]), y);
        mix(layer(zs[0]), layer(zs[1]), z)
    }
}
