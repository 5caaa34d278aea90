//! A seeded sequence of random numbers, the same on every run.

use glam::IVec2;

use crate::hash::{hash, unit_float};

pub(crate) struct Random {
    seed: u32,
    /// How many numbers it has given.
    count: i32,
}

impl Random {
    pub fn new(seed: u32) -> Self {
        Self { seed, count: 0 }
    }

    /// Evenly from `low` up to `high`.
    pub fn range<T: Uniform>(&mut self, low: T, high: T) -> T {
        self.count += 1;
        T::between(low, high, hash(IVec2::new(self.count, 0), self.seed))
    }

    pub fn chance(&mut self, probability: f32) -> bool {
        self.range(0.0, 1.0) < probability
    }

    #[cfg(feature = "scene")]
    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.range(0.0, choices.len() as f32) as usize % choices.len()]
    }
}

/// A number that random bits can choose from a range.
pub(crate) trait Uniform {
    fn between(low: Self, high: Self, bits: u32) -> Self;
}

impl Uniform for f32 {
    fn between(low: f32, high: f32, bits: u32) -> f32 {
        low + (high - low) * unit_float(bits)
    }
}

impl Uniform for f64 {
    fn between(low: f64, high: f64, bits: u32) -> f64 {
        low + (high - low) * f64::from(bits) / 2_f64.powi(32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_is_filled_evenly_and_alike_in_both_precisions() {
        let (mut single, mut double, mut counts) = (Random::new(1), Random::new(1), [0_i32; 10]);
        for _ in 0..10_000 {
            let value = double.range(-4.0_f64, 6.0);
            assert!((f64::from(single.range(-4.0_f32, 6.0)) - value).abs() < 1e-5);
            counts[usize::try_from(value.floor() as i32 + 4).unwrap()] += 1;
        }
        // Four standard deviations.
        assert!(counts.iter().all(|count| (count - 1000).abs() < 120), "{counts:?}");
    }
}
