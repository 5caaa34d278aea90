//! What the module of each file format provides: the file's header, and a decoder of its rows.

use super::placement::Placement;
use super::{ImportSettings, PngEncoding};
use crate::formats::FormatError;

/// What every format's `open` returns.
pub(super) type Opened = (Header, Box<dyn RowDecoder>);

/// What a file says of itself.
pub(super) struct Header {
    pub(super) size: [usize; 2],
    pub(super) format: String,
    pub(super) placement: Option<Placement>,
    /// A better guess than one metre, for a file with no placement.
    pub(super) likely_spacing: Option<[f64; 2]>,
    /// The encoding that a colour PNG was found to have.
    pub(super) encoding: Option<PngEncoding>,
    pub(super) notes: Vec<String>,
    pub(super) warnings: Vec<String>,
}

impl Header {
    pub(super) fn new(size: [usize; 2], format: impl Into<String>) -> Self {
        let (format, notes, warnings) = (format.into(), Vec::new(), Vec::new());
        Self { size, format, placement: None, likely_spacing: None, encoding: None, notes, warnings }
    }

    /// For formats that have no way to state a unit.
    pub(super) fn note_unitless_heights(&mut self, options: &ImportSettings) {
        if options.height_scale.is_none() {
            self.notes.push(
                "Heights have no stated unit and are taken as metres; terrain.height_scale converts them.".into(),
            );
        }
    }
}

/// The samples of one file.
pub(super) trait RowDecoder: Send {
    /// Fills `heights` with one or more whole rows in metres, in the file's own order. The rows exist.
    /// After an error the decoder is not used again.
    fn read_rows(&mut self, first_row: usize, heights: &mut [f32]) -> Result<(), FormatError>;
}
