//! Tokens, which stand for ranges of magnitudes, and how often each occurs in a context.

use super::bits::{BitReader, BitWriter};

/// The frequencies of a context add up to two to this power. More would leave the decoder's tables out of cache.
pub(super) const STATE_BITS: u32 = 9;
pub(super) const STATES: usize = 1 << STATE_BITS;
/// Magnitudes below 8 have a token each and every octave above has four, up to 2^31.
pub(super) const TOKENS: usize = 121;

/// A number's token, and the plain bits that pick it out of the token's range: the sign, then the magnitude's low bits.
#[inline(always)]
pub(super) fn split(value: i32) -> (u32, u32) {
    let magnitude = value.unsigned_abs();
    // Clearing the bit under each set bit stops the float from rounding up to the next octave.
    let quarter = magnitude >> 2 | 1;
    let dropped = small_log2(quarter & !(quarter >> 1));
    let plain = (magnitude & ((1 << dropped) - 1)) << 1 | u32::from(value < 0);
    (4 * dropped + (magnitude >> dropped), plain)
}

/// Undoes [`split`]. Bits of `plain` beyond the token's own are ignored.
#[inline(always)]
pub(super) fn join(token: u32, plain: u32) -> i32 {
    let dropped = dropped_bits(token);
    let magnitude = ((token - 4 * dropped) << dropped | plain >> 1 & ((1 << dropped) - 1)) as i32;
    if plain & 1 == 1 { magnitude.wrapping_neg() } else { magnitude }
}

#[inline(always)]
pub(super) fn plain_bits(token: u32) -> u32 {
    dropped_bits(token) + token.min(1)
}

#[inline(always)]
fn dropped_bits(token: u32) -> u32 {
    (token / 4).max(1) - 1
}

/// `ilog2` of a number that a float holds without rounding up to a power of two. Unlike `ilog2`, it vectorises.
#[inline(always)]
pub(super) fn small_log2(value: u32) -> u32 {
    ((value as i32 as f32).to_bits() >> 23) - 127
}

/// The square roots of a context's token counts, which is about as precise as a count is worth storing.
pub(super) struct Histogram {
    roots: [u8; TOKENS],
    /// One past the last token that occurs.
    length: usize,
}

impl Histogram {
    /// `None` if nothing was counted.
    pub fn from_counts(counts: &[u16]) -> Option<Self> {
        let total = counts.iter().map(|&count| u32::from(count)).sum::<u32>();
        if total == 0 {
            return None;
        }
        let length = counts.iter().rposition(|&count| count > 0)? + 1;
        // Counts finer than the table can hold would only cost bits.
        let scale = (2.0 * STATES as f64 / f64::from(total)).min(0.5);
        let mut roots = [0; TOKENS];
        for (root, &count) in roots.iter_mut().zip(counts).filter(|(_, count)| **count > 0) {
            *root = ((f64::from(count) * scale).sqrt().round() as u8).max(1);
        }
        if u32::from(counts[length - 1]) == total {
            roots[length - 1] = 1;
        }
        Some(Self { roots, length })
    }

    pub fn write(&self, out: &mut BitWriter) {
        out.write_number(self.length as u32 - 1);
        let mut previous = 0;
        for &root in self.roots[..self.length].iter().rev() {
            out.write_signed(previous - i32::from(root));
            previous = i32::from(root);
        }
    }

    pub fn read(bits: &mut BitReader) -> Option<Self> {
        let length = bits.read_number()? as usize + 1;
        let mut roots = [0; TOKENS];
        let mut previous = 0;
        for root in roots.get_mut(..length)?.iter_mut().rev() {
            *root = u8::try_from(i32::from(previous).checked_sub(bits.read_signed()?)?).ok()?;
            previous = *root;
        }
        (roots[length - 1] > 0).then_some(Self { roots, length })
    }

    /// How many of the table's states each token gets; at least one if it occurs.
    pub fn frequencies(&self) -> [u16; TOKENS] {
        let weights = self.roots[..self.length].iter().map(|&root| u32::from(root).pow(2));
        let total: u32 = weights.clone().sum();
        let mut frequencies = [0; TOKENS];
        for (frequency, weight) in frequencies.iter_mut().zip(weights).filter(|(_, weight)| *weight > 0) {
            *frequency = ((weight * STATES as u32 + total / 2) / total).max(1) as u16;
        }
        let mut sum: usize = frequencies.iter().map(|&frequency| usize::from(frequency)).sum();
        while sum != STATES {
            // The commonest token loses least by being one off.
            let commonest = (0..self.length).max_by_key(|&token| frequencies[token]).unwrap_or(0);
            let change = if sum < STATES { 1 } else { -1 };
            frequencies[commonest] = frequencies[commonest].wrapping_add_signed(change);
            sum = sum.wrapping_add_signed(change.into());
        }
        frequencies
    }
}

/// The token of each state. The tokens are lined up in order, and each state picks one by an odd stride: that uses
/// every place once, and scatters each token's states evenly.
#[inline(always)]
pub(super) fn spread(frequencies: &[u16; TOKENS]) -> [u8; STATES] {
    const STRIDE: usize = 317;
    let (mut in_order, mut start) = ([0; STATES], 0);
    for (token, &frequency) in frequencies.iter().enumerate().filter(|(_, frequency)| **frequency > 0) {
        in_order[start..][..frequency.into()].fill(token as u8);
        start += usize::from(frequency);
    }
    std::array::from_fn(|state| in_order[state * STRIDE % STATES])
}
