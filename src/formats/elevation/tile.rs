//! One file of any format, turned north up.

use std::path::{Path, PathBuf};

use super::input::Input;
use super::placement::Placement;
use super::samples::SampleType;
use super::search::Format;
use super::{ImportSettings, PngEncoding, ascii, geotiff, openexr, png, raw};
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

pub(super) struct Tile {
    pub(super) path: PathBuf,
    pub(super) size: [usize; 2],
    /// Whether the file stores its columns from the east, and its rows from the south.
    reversed: [bool; 2],
    /// Present only while the tile is being read, so that a mosaic's memory follows its width and not its area.
    decoder: Option<Box<dyn RowDecoder>>,
}

impl Tile {
    /// The header's placement is that of the tile once it is north up.
    pub(super) fn open(path: &Path, options: &ImportSettings) -> Result<(Self, Header), FormatError> {
        let (mut header, _) = open_file(path, options)?;
        let size = header.size;
        let reversed = header.placement.as_mut().map_or([false; 2], |placement| placement.turn_north_up(size));
        if reversed[0] {
            header.notes.push("The file stores east first; its columns are reversed.".into());
        }
        if reversed[1] {
            header.notes.push("The file is south-up; its rows are reversed.".into());
        }
        Ok((Self { path: path.to_owned(), size, reversed, decoder: None }, header))
    }

    pub(super) fn read_rows(
        &mut self,
        first_row: usize,
        heights: &mut [f32],
        options: &ImportSettings,
    ) -> Result<(), FormatError> {
        let [columns, rows] = self.size;
        let mut decoder = match self.decoder.take() {
            Some(decoder) => decoder,
            None => match open_file(&self.path, options)? {
                (header, decoder) if header.size == self.size => decoder,
                _ => return Err(FormatError::invalid(&self.path, "changed while it was being read; try again")),
            },
        };
        let end_row = first_row + heights.len() / columns;
        let [from_east, from_south] = self.reversed;
        decoder.read_rows(if from_south { rows - end_row } else { first_row }, heights)?;
        // Reversing the band reverses both its rows and its columns.
        if from_south {
            heights.reverse();
        }
        if from_east != from_south {
            heights.chunks_exact_mut(columns).for_each(<[f32]>::reverse);
        }
        self.decoder = (end_row < rows).then_some(decoder);
        Ok(())
    }

    pub(super) fn release(&mut self) {
        self.decoder = None;
    }
}

fn open_file(path: &Path, options: &ImportSettings) -> Result<Opened, FormatError> {
    let input = Input::new(path)?;
    match Format::of(&input)? {
        Format::Hgt => raw::open_hgt(input, options),
        Format::R16 => raw::open(input, SampleType::U16, options),
        Format::R32 => raw::open(input, SampleType::F32, options),
        Format::Tiff => geotiff::open(input, options),
        Format::Ascii => ascii::open(input, options),
        Format::Png => png::open(input, options),
        Format::Exr => openexr::open(input, options),
    }
}
