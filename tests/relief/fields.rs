//! Shapes to trace, and what the documentation says is solid in them.

#![allow(clippy::unwrap_used, reason = "the benchmark shares this file, and bad sizes end it as they end a test")]

use orogen::glam::{DVec3, UVec3};
use orogen::relief::{DistanceMap, DistanceMapSettings};

#[derive(Clone)]
pub struct Field {
    /// Heights have one layer.
    pub size: [u32; 3],
    pub values: Vec<u16>,
    pub settings: DistanceMapSettings,
}

impl Field {
    pub fn heights([width, height]: [u32; 2], mut at: impl FnMut(u32, u32) -> f64) -> Self {
        let values = (0..width * height).map(|index| (at(index % width, index / width) * 65535.0).round() as u16);
        Self { size: [width, height, 1], values: values.collect(), settings: Default::default() }
    }

    pub fn voxels(size: [u32; 3], mut at: impl FnMut([u32; 3]) -> u8) -> Self {
        let cell = |index: u32| [index % size[0], index / size[0] % size[1], index / size[0] / size[1]];
        let values = (0..size.iter().product()).map(|index| 257 * u16::from(at(cell(index)))).collect();
        Self { size, values, settings: Default::default() }
    }

    pub fn tiled(mut self) -> Self {
        self.settings.tile = [true; 2];
        self
    }

    pub fn bake(&self) -> DistanceMap {
        let size = UVec3::from(self.size);
        match size.z {
            1 => DistanceMap::from_heights(size.truncate(), self.values.clone(), &self.settings),
            _ => DistanceMap::from_voxels(size, self.values.iter().map(|value| *value as u8).collect(), &self.settings),
        }
        .unwrap()
    }

    pub fn is_solid(&self, place: DVec3) -> bool {
        let split = |axis: usize, at: f64| {
            let (count, at) = (i64::from(self.size[axis]), at * f64::from(self.size[axis]) - 0.5);
            let tile = axis < 2 && self.settings.tile[axis];
            let index = |at: i64| (if tile { at.rem_euclid(count) } else { at.clamp(0, count - 1) }) as usize;
            (index(at.floor() as i64), index(at.floor() as i64 + 1), at - at.floor())
        };
        let (x, y) = (split(0, place.x), split(1, place.y));
        let mix = |a: f64, b: f64, share: f64| a + (b - a) * share;
        let row = |row: usize| {
            let start = row * self.size[0] as usize;
            mix(self.values[start + x.0].into(), self.values[start + x.1].into(), x.2) / 65535.0
        };
        let layer = |z: usize| mix(row(z * self.size[1] as usize + y.0), row(z * self.size[1] as usize + y.1), y.2);
        if self.size[2] == 1 {
            return 1.0 - place.z <= layer(0);
        }
        let z = split(2, place.z);
        mix(layer(z.0), layer(z.1), z.2) >= 0.5
    }
}

/// Hills that differ along the two axes, so that a swapped or mirrored one shows.
pub fn hills(size: [u32; 2]) -> Field {
    Field::heights(size, |x, y| {
        let [u, v] =
            [f64::from(x) / f64::from(size[0]), f64::from(y) / f64::from(size[1])].map(|at| at * std::f64::consts::TAU);
        0.5 + 0.25 * (2.0 * u + v).sin() + 0.15 * (3.0 * v + 1.0).cos() * (5.0 * u).sin()
    })
}

/// Walls and needles one texel thick, on a floor at `floor`.
pub fn thin_features(side: u32, floor: f64) -> Field {
    Field::heights(
        [side; 2],
        |x, y| if x % 32 == 9 || y % 64 == 21 || (x % 16, y % 16) == (1, 5) { 1.0 } else { floor },
    )
}

/// White, with a black pit that is off the middle and not square.
pub fn pit() -> Field {
    Field::heights([32, 32], |x, y| if (5..21).contains(&x) && (9..30).contains(&y) { 0.0 } else { 1.0 })
}
