//! A height that can be edited while other threads read it.

use std::sync::atomic::{AtomicU32, Ordering};

/// An `f32` that one thread may set while others get it. Relaxed accesses are plain loads and stores; the order
/// between an edit and its readers comes from however the host tells them of it.
#[derive(Default)]
pub(super) struct SharedHeight(AtomicU32);

impl SharedHeight {
    pub fn new(height: f32) -> Self {
        Self(AtomicU32::new(height.to_bits()))
    }

    #[inline]
    pub fn get(&self) -> f32 {
        f32::from_bits(self.0.load(Ordering::Relaxed))
    }

    #[inline]
    pub fn set(&self, height: f32) {
        self.0.store(height.to_bits(), Ordering::Relaxed);
    }
}
