//! One file of any format, turned north up.

use std::path::{Path, PathBuf};

use super::decoder::{Header, Opened, RowDecoder};
use super::input::Input;
use super::samples::SampleType;
use super::search::Format;
use super::{ImportSettings, ascii, geotiff, openexr, png, raw};
use crate::formats::FormatError;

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
