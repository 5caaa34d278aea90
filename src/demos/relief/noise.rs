//! Value noise in three dimensions that repeats, so that what it roughens still tiles.

use glam::{FloatExt, IVec2, Vec3};

use crate::hash::hash;
use crate::noise::value_noise;

const SIDE: usize = 32;

pub(super) struct TilingNoise {
    /// A cube of `SIDE` along each edge. Looking them up is faster than hashing.
    values: Vec<f32>,
    /// Lattice points a metre at `repeats` 1.
    scale: f32,
}

impl TilingNoise {
    /// It repeats every `period` metres along each axis.
    pub fn new(period: f32) -> Self {
        let value = |index: usize| hash(IVec2::new(index as i32, 0), 7) as i32 as f32 / i32::MAX as f32;
        Self { values: (0..SIDE.pow(3)).map(value).collect(), scale: SIDE as f32 / period }
    }

    /// From -1 to 1, with 32 times `repeats` features in a period.
    pub fn at(&self, point: Vec3, repeats: u32) -> f32 {
        // The shift keeps the coordinates positive, and each size's lattice apart from the others'.
        let at = point * self.scale * repeats as f32 + 1024.0 + 7.37 * repeats as f32;
        let (z, wrap) = (at.z as usize, |index: i32| index as usize % SIDE);
        let layer = |z: usize| {
            value_noise(at.truncate(), |point| self.values[(z % SIDE * SIDE + wrap(point.y)) * SIDE + wrap(point.x)])
        };
        layer(z).lerp_monotonic(layer(z + 1), (at.z - z as f32).smoothstep(0.0, 1.0))
    }
}
