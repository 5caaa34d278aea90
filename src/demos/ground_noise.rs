//! Noise over level ground, for the hills and woods round the towns.

use glam::{DVec2, Vec3, Vec3Swizzles};

use crate::noise::gradient_noise;

/// From -1 to 1 in x and z, with features about `wavelength` metres across.
pub(super) fn ground_noise(place: Vec3, wavelength: f32, seed: u32) -> f32 {
    gradient_noise(DVec2::from(place.xz() / wavelength), seed) as f32
}
