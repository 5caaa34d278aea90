//! The check that every setting of the vegetation goes through.

use std::ops::RangeInclusive;

/// An error unless all of `values` lie in `range`, which NaN never does.
pub(super) fn within(
    name: &str,
    values: impl IntoIterator<Item = impl Into<f64>>,
    range: RangeInclusive<f64>,
) -> Result<(), String> {
    match values.into_iter().map(Into::into).find(|value| !range.contains(value)) {
        Some(value) => Err(format!("{name} is {value}; keep it from {} to {}", range.start(), range.end())),
        None => Ok(()),
    }
}
