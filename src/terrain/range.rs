//! Ranges of heights, each a lowest and a highest.

/// The range that holds nothing, to start a fold of [`widen`].
pub(super) const NO_RANGE: [f32; 2] = [f32::INFINITY, f32::NEG_INFINITY];

/// The range that holds both. Comparisons, because `f32::min` pays for a NaN that cannot be here.
#[inline]
pub(super) fn widen([low, high]: [f32; 2], [other_low, other_high]: [f32; 2]) -> [f32; 2] {
    [if other_low < low { other_low } else { low }, if other_high > high { other_high } else { high }]
}

/// The lowest and highest of `heights`.
pub(super) fn range(heights: impl IntoIterator<Item = f32>) -> [f32; 2] {
    heights.into_iter().fold(NO_RANGE, |[low, high], height| [low.min(height), high.max(height)])
}
