//! A candidate position for a plant. Each square of a layer's grid has one.

use glam::{DVec2, IVec2};

use crate::hash::hash;

/// A place where a plant may stand.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    /// The world's x and z.
    pub place: DVec2,
    pub rank: u8,
    /// Seeds all that is random about it.
    pub bits: u32,
}

impl Spot {
    /// One of its random numbers, from 0 to 1. Each `index` gives an independent one.
    pub fn random(&self, index: i32) -> f32 {
        (hash(IVec2::new(index, 0), self.bits) >> 8) as f32 / (1 << 24) as f32
    }
}
