//! Generates detail for levels finer than the data. Each height is predicted by interpolating the coarser level, and
//! this file makes the residual: the offset that is added to that prediction.
//!
//! Gaussian noise alone (Fournier, Fussell and Carpenter, 1982) gives lumps. So most of each residual is a wave whose
//! crests run straight down the predicted slope. Each level turns the slope that the next one follows, and the result
//! is branching gullies and ribs, deep on steep ground and absent on flats.
//!
//! `glsl/clipmap/synthesis.glsl` is the same arithmetic. That feedback would amplify any difference between the two,
//! so both use only operations that every GPU rounds correctly: no division, square root or fused multiply-add.

use bytemuck::{Pod, Zeroable};
use glam::{IVec2, Vec2};

use crate::hash::{GAUSSIAN_LIMIT, gaussian, hash};

crate::shader_constants::shader_constants! { "clipmap/constants.glsl":
    const STEEPEST: f32;
    const FREQUENCY: f32;
}

/// The settings of one level. `Synthesis` in `glsl/clipmap/synthesis.glsl`.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Synthesis {
    /// One over the coarser level's spacing.
    pub slope_per_rise: Vec2,
    /// This level's spacing over its mean, so that gullies follow the true slope on oblong cells.
    pub stretch: Vec2,
    /// Metres of gully for each unit of slope.
    pub gully_depth: f32,
    /// The deviation of the Gaussian part, in metres.
    pub deviation: f32,
    pub seed: u32,
    /// A sample with none of these bits set in its column or row is a sample of the data, and keeps its height.
    pub data_mask: i32,
}

impl Synthesis {
    /// No residual is further from zero.
    pub fn limit(&self) -> f32 {
        self.gully_depth * STEEPEST + self.deviation * GAUSSIAN_LIMIT
    }

    /// `rise` is the predicted surface's, over one cell of the coarser level.
    pub fn residual(&self, sample: IVec2, rise: Vec2) -> f32 {
        if (sample.x | sample.y) & self.data_mask == 0 {
            return 0.0;
        }
        let slope = rise * self.slope_per_rise;
        let squared = slope.x * slope.x + slope.y * slope.y + 1e-8;
        let inverse = inverse_sqrt(squared);
        let across = slope.perp() * self.stretch * (inverse * FREQUENCY);

        // Each corner of a lattice, four samples wide, starts the wave at a phase of its own.
        let within = (sample & 3).as_vec2();
        let wave = |corner: IVec2| {
            let offset = within - (corner * 4).as_vec2();
            let start = (hash((sample >> 2) + corner, !self.seed) >> 24) as f32 * (1.0 / 256.0);
            let phase = offset.x * across.x + offset.y * across.y + start;
            (phase - floor(phase) - 0.5).abs() * 4.0 - 1.0
        };
        let fraction = within * 0.25;
        let ease = fraction * fraction * (3.0 - fraction * 2.0);
        let row = |y: i32| wave(IVec2::new(0, y)) * (1.0 - ease.x) + wave(IVec2::new(1, y)) * ease.x;
        let gully = row(0) * (1.0 - ease.y) + row(1) * ease.y;
        // Taking off the floor that `squared` was given keeps level ground exactly level.
        let steepness = (squared * inverse - 2e-4).clamp(0.0, STEEPEST);
        gully * steepness * self.gully_depth + gaussian(hash(sample, self.seed)) * self.deviation
    }
}

/// Good to 0.2%, from the exponent's bits and one step of Newton's method (Lomont, 2003).
fn inverse_sqrt(value: f32) -> f32 {
    let guess = f32::from_bits(0x5f37_5a86 - (value.to_bits() >> 1));
    guess * (1.5 - value * 0.5 * guess * guess)
}

/// For small values. Baseline x86-64 has no instruction for `f32::floor`, and calls the C library.
fn floor(value: f32) -> f32 {
    let truncated = value as i32 as f32;
    truncated - f32::from(truncated > value)
}
