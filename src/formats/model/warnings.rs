//! Collects what a reader skipped or replaced.

/// Past this many, warnings would only bury each other.
const MAX_WARNINGS: usize = 32;

/// Adds a warning, unless it has been given already.
pub(super) fn warn(warnings: &mut Vec<String>, warning: impl Into<String>) {
    let warning = warning.into();
    if warnings.len() < MAX_WARNINGS && !warnings.contains(&warning) {
        warnings.push(warning);
    }
}
