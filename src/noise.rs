//! Smooth noise in the plane. The heights and plants that a seed gives depend on every bit of it.

use glam::{DVec2, FloatExt, IVec2, Vec2};

use crate::hash::hash;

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

/// Value noise: what `lattice` gives at each whole point, eased between them. It tiles if `lattice` repeats.
#[inline]
pub(crate) fn value_noise(point: Vec2, lattice: impl Fn(IVec2) -> f32) -> f32 {
    interpolate(point, |share| share.smoothstep(0.0, 1.0), lattice)
}

/// [`value_noise`] with straight lines between the points, which looks rougher.
#[inline]
pub(crate) fn linear_value_noise(point: Vec2, lattice: impl Fn(IVec2) -> f32) -> f32 {
    interpolate(point, |share| share, lattice)
}

#[inline]
fn interpolate(point: Vec2, ease: impl Fn(f32) -> f32, lattice: impl Fn(IVec2) -> f32) -> f32 {
    // `floor` is a library call on the baseline x86-64, and built-in art takes millions of samples.
    let truncated = point.as_ivec2();
    let cell = truncated - IVec2::from(point.cmplt(truncated.as_vec2()));
    let share = (point - cell.as_vec2()).map(ease);
    let row = |y: i32| lattice(cell + IVec2::new(0, y)).lerp_monotonic(lattice(cell + IVec2::new(1, y)), share.x);
    row(0).lerp_monotonic(row(1), share.y)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn value_noise_meets_its_lattice_and_eases_between_on_both_sides_of_zero() {
        let plane = |at: IVec2| (at.x + 64 * at.y) as f32;
        for whole in [IVec2::new(3, 2), IVec2::ZERO, IVec2::new(-1, -5)] {
            assert_eq!(value_noise(whole.as_vec2(), plane), plane(whole));
            let point = whole.as_vec2() + Vec2::new(0.25, 0.75);
            // 3t² - 2t³ is 5/32 at a quarter, and 27/32 at three quarters.
            assert_eq!(value_noise(point, plane), plane(whole) + 5.0 / 32.0 + 54.0);
            assert_eq!(linear_value_noise(point, plane), plane(whole) + 0.25 + 48.0);
        }
    }
}
