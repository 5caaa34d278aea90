//! What the integration tests share.

#![allow(dead_code, reason = "each test binary uses a part of it")]

use orogen::glam::UVec2;
use orogen::standalone::{Headless, StandaloneSettings, Validation};

pub mod allocations;
pub mod process;

/// Runs `test` under the validation layer, and fails on any message, up to and including a leak at the end.
pub fn on_device_with<T>(size: UVec2, mut settings: StandaloneSettings, test: impl FnOnce(&mut Headless) -> T) -> T {
    let validation = Validation::default();
    settings.validation = Some(validation.clone());
    let result = test(&mut Headless::new(size, &settings).unwrap());
    assert_eq!(validation.take_messages(), Vec::<String>::new());
    result
}

pub fn on_device<T>(width: u32, height: u32, test: impl FnOnce(&mut Headless) -> T) -> T {
    on_device_with(UVec2::new(width, height), StandaloneSettings::default(), test)
}

/// A seeded sequence: Knuth's 64-bit linear congruential generator.
pub struct Random(pub u64);

impl Random {
    pub fn range(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        low + (high - low) * (self.0 >> 11) as f64 / 2_f64.powi(53)
    }
}
