//! What a bake is told, and what it reports.

/// How to [`bake`](super::bake).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct BakeSettings {
    /// The most, in metres, that any decoded height may differ from the source's. Zero, the default, keeps every bit.
    pub max_error: f64,
}

impl BakeSettings {
    /// Options that keep every height within `max_error` metres.
    pub fn with_max_error(max_error: f64) -> Self {
        Self { max_error }
    }
}

/// How far a [`bake`](super::bake) has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The rows that have been read.
    pub rows_done: u64,
    /// Twice the source's rows, since it is read twice.
    pub rows_total: u64,
}

/// What a [`bake`](super::bake) wrote.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BakeReport {
    /// The length of the file.
    pub bytes: u64,
    /// Columns times rows, voids included.
    pub samples: u64,
    /// The largest difference between a decoded height and the source's, in metres.
    pub max_error: f64,
    /// The root mean square of those differences, over the samples that are not void.
    pub rms_error: f64,
}
