//! Random bits for a lattice point. [`hash`] and [`gaussian`] match `glsl/common/hash.glsl` bit for bit.

use glam::IVec2;

/// 32 well-mixed bits for a lattice point. The mixer's constants are Wellons' `lowbias32`.
#[inline]
pub(crate) fn hash(point: IVec2, seed: u32) -> u32 {
    let mut bits =
        (point.x as u32).wrapping_mul(0x9e37_79b1) ^ (point.y as u32).wrapping_mul(0x85eb_ca77).rotate_left(13) ^ seed;
    bits = (bits ^ (bits >> 16)).wrapping_mul(0x7feb_352d);
    bits = (bits ^ (bits >> 15)).wrapping_mul(0x846c_a68b);
    bits ^ (bits >> 16)
}

/// No value of [`gaussian`] is further from zero.
pub(crate) const GAUSSIAN_LIMIT: f32 = 510.0 / 128.0;

/// Nearly normal, with a deviation of about 1, as the sum of four bytes. Unlike a true normal it has a limit, which
/// height bounds need.
pub(crate) fn gaussian(bits: u32) -> f32 {
    (bits.to_le_bytes().into_iter().map(i32::from).sum::<i32>() - 510) as f32 * (1.0 / 128.0)
}

/// Evenly from 0 up to but not including 1, from the high bits.
pub(crate) fn unit_float(bits: u32) -> f32 {
    (bits >> 8) as f32 / (1 << 24) as f32
}
