//! Hashed noise. The integer parts match `glsl/common/hash.glsl` bit for bit.

use glam::{DVec2, IVec2};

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

/// Gradient noise (Perlin, 2002) between -1 and 1, with features about one unit across.
pub(crate) fn gradient_noise(point: DVec2, seed: u32) -> f64 {
    let (cell, within) = (point.floor().as_ivec2(), point - point.floor());
    let corner = |x: i32, y: i32| {
        let bits = hash(cell.wrapping_add(IVec2::new(x, y)), seed);
        let gradient = DVec2::new(f64::from(bits as i16), f64::from((bits >> 16) as i16)) / 32768.0;
        gradient.dot(within - DVec2::new(x.into(), y.into()))
    };
    let ease = within * within * within * (within * (within * 6.0 - 15.0) + 10.0);
    let row = |y: i32| corner(0, y) * (1.0 - ease.x) + corner(1, y) * ease.x;
    row(0) * (1.0 - ease.y) + row(1) * ease.y
}
