//! Heights as whole numbers, and the corrections that make any height exact.
//!
//! Each step is one IEEE 754 operation, so every machine gets the same bits.

use super::bits::{BitReader, BitWriter};
use super::{FIRST_CORRECTION_CONTEXT, FIRST_RUN_CONTEXT};

/// Whole numbers are kept within this, which leaves the predictor room for fractions and sums in 32 bits.
const LIMIT: f64 = (1 << 24) as f64;

/// The heights `offset + n * step`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Lattice {
    pub offset: f64,
    pub step: f64,
}

impl Lattice {
    /// The multiples of two to the power `exponent`.
    pub fn binary(exponent: i32) -> Self {
        Self { offset: 0.0, step: f64::from_bits(((exponent + 1023) as u64) << 52) }
    }

    pub fn is_binary(self) -> bool {
        self == Self::binary(exponent_of(self.step))
    }

    /// The nearest point to `height`; for NaN, any point.
    #[inline(always)]
    pub fn index(self, height: f32) -> i32 {
        round(clamp((f64::from(height) - self.offset) * (1.0 / self.step), [-LIMIT, LIMIT]))
    }

    #[inline(always)]
    pub fn height(self, index: i32) -> f32 {
        (f64::from(index) * self.step + self.offset) as f32
    }

    /// How many floats lie between two points near `height` says how large its correction is likely to be.
    #[inline(always)]
    pub fn correction_context(self, height: f32) -> u8 {
        let spare_bits = exponent_of(self.step) - spacing_exponent(height);
        let last = FIRST_RUN_CONTEXT - FIRST_CORRECTION_CONTEXT - 1;
        FIRST_CORRECTION_CONTEXT + spare_bits.clamp(0, last.into()) as u8
    }

    pub fn write(self, out: &mut BitWriter) {
        out.write(self.is_binary().into(), 1);
        if self.is_binary() {
            out.write_signed(exponent_of(self.step));
        } else {
            out.write(self.offset.to_bits(), 64);
            out.write(self.step.to_bits(), 64);
        }
    }

    pub fn read(bits: &mut BitReader) -> Option<Self> {
        if bits.read(1) == 1 {
            return bits.read_signed().filter(|exponent| (-1022..=1023).contains(exponent)).map(Self::binary);
        }
        let (offset, step) = (bits.read_f64(), bits.read_f64());
        (offset.is_finite() && step.is_normal() && step > 0.0).then_some(Self { offset, step })
    }
}

/// Rounds to the nearest whole number, ties to even. Unlike a cast, the addition vectorises on every processor.
#[inline(always)]
pub(super) fn round(value: f64) -> i32 {
    const NO_FRACTION_BITS: f64 = (3u64 << 51) as f64;
    (value + NO_FRACTION_BITS).to_bits() as i32
}

/// Keeps the sign of a zero, and NaN.
#[inline(always)]
pub(super) fn clamp<T: PartialOrd + Copy>(value: T, [low, high]: [T; 2]) -> T {
    let value = if value < low { low } else { value };
    if value > high { high } else { value }
}

/// The base-two logarithm of a positive number, rounded down.
#[inline(always)]
pub(super) fn exponent_of(value: f64) -> i32 {
    (value.to_bits() >> 52) as i32 - 1023
}

/// The base-two logarithm of the distance between floats at `height`.
#[inline(always)]
pub(super) fn spacing_exponent(height: f32) -> i32 {
    ((height.to_bits() >> 23 & 0xff) as i32).max(1) - 150
}

/// How many floats `exact` lies above `near`.
#[inline(always)]
pub(super) fn correction(near: f32, exact: f32) -> i32 {
    rank(exact).wrapping_sub(rank(near))
}

#[inline(always)]
pub(super) fn corrected(near: f32, correction: i32) -> f32 {
    from_rank(rank(near).wrapping_add(correction))
}

/// Numbers the floats in order, with 0 for zero and -1 for minus zero.
#[inline(always)]
pub(super) fn rank(value: f32) -> i32 {
    flip_if_negative(value.to_bits() as i32)
}

#[inline(always)]
pub(super) fn from_rank(rank: i32) -> f32 {
    f32::from_bits(flip_if_negative(rank) as u32)
}

#[inline(always)]
fn flip_if_negative(bits: i32) -> i32 {
    bits ^ (bits >> 31 & i32::MAX)
}
