//! Checks of a single key's value.

use std::ops::RangeInclusive;

/// A key, and what is wrong with its value.
pub(in crate::scene) type Fault = (String, String);

pub(super) fn within(
    key: &str,
    values: impl IntoIterator<Item = f64>,
    range: RangeInclusive<f64>,
) -> Result<(), Fault> {
    match values.into_iter().find(|value| !range.contains(value)) {
        Some(value) => {
            Err((key.into(), format!("{value} is out of range; keep it from {} to {}", range.start(), range.end())))
        }
        None => Ok(()),
    }
}

pub(super) fn one_of(key: &str, value: Option<u32>, allowed: &[u32]) -> Result<(), Fault> {
    match value.filter(|value| !allowed.contains(value)) {
        Some(value) => Err((key.into(), format!("{value} is not allowed; use one of {allowed:?}"))),
        None => Ok(()),
    }
}

pub(super) const METRES: RangeInclusive<f64> = -1e12..=1e12;

/// Refuses a name that is not among `known`, in the words that serde has for every other choice of names.
pub(super) fn known_name<'a>(key: &str, name: Option<&str>, known: impl Iterator<Item = &'a str>) -> Result<(), Fault> {
    let known: Vec<_> = known.collect();
    match name.filter(|name| !known.contains(name)) {
        Some(name) => {
            let message = format!("unknown variant `{name}`, expected one of `{}`", known.join("`, `"));
            Err((key.into(), message.replace('\n', " ")))
        }
        None => Ok(()),
    }
}
