//! Seeded choices, the same on every run.

use glam::IVec2;

use crate::terrain::noise::hash;

pub(crate) struct Dice {
    seed: u32,
    throws: i32,
}

impl Dice {
    pub fn new(seed: u32) -> Self {
        Self { seed, throws: 0 }
    }

    pub fn range(&mut self, low: f32, high: f32) -> f32 {
        self.throws += 1;
        low + (high - low) * (hash(IVec2::new(self.throws, 0), self.seed) >> 8) as f32 / (1 << 24) as f32
    }

    pub fn chance(&mut self, odds: f32) -> bool {
        self.range(0.0, 1.0) < odds
    }

    #[cfg(feature = "scene")]
    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.range(0.0, choices.len() as f32) as usize % choices.len()]
    }
}
