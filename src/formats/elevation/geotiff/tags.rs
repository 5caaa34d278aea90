//! The directories and tags of a TIFF, through the `tiff` crate.

use std::io::{BufRead, Cursor, Seek};

use tiff::decoder::ifd::Value;
use tiff::decoder::{Decoder, Limits};
use tiff::tags::{IfdPointer, Tag};
use tiff::{Directory, TiffError};

use crate::formats::FormatError;
use crate::formats::elevation::input::Input;
use crate::formats::elevation::samples::ByteOrder;

/// The most values in one tag, and so the most strips or tiles: the largest raster in tiles of 256 x 256.
const MAX_VALUES: u64 = 1 << 24;

trait Source: BufRead + Seek {}
impl<T: BufRead + Seek> Source for T {}

/// One directory of a file at a time.
pub(super) struct Tags {
    pub(super) input: Input,
    pub(super) order: ByteOrder,
    pub(super) big: bool,
    decoder: Decoder<Box<dyn Source>>,
    directory: Directory,
}

impl Tags {
    /// Starts at the first directory.
    pub(super) fn open(input: Input) -> Result<Self, FormatError> {
        let mut header = [0; 16];
        input.read_at(0, &mut header)?;
        let order = if header[0] == b'M' { ByteOrder::Big } else { ByteOrder::Little };
        let big = order.read(&header[2..4]) == 43;
        let (signature, first) = if big { (&header[..8], &header[8..]) } else { (&header[..4], &header[4..8]) };
        // `Decoder::new` judges the first image before limits can be set: it reserves up to 256 MiB on a tag's word,
        // and refuses files that libtiff reads. So it is shown a blank image, and then handed the real file.
        let blank: Box<dyn Source> = Box::new(Cursor::new(blank_image(signature, order)));
        let mut limits = Limits::default();
        limits.decoding_buffer_size = MAX_VALUES as usize * size_of::<Value>();
        let mut decoder = Decoder::new(blank).map_err(|error| damaged(&input, error))?.with_limits(limits);
        *decoder.inner() = Box::new(input.buffered());
        let directory =
            decoder.read_directory(IfdPointer(order.read(first))).map_err(|error| damaged(&input, error))?;
        Ok(Self { input, order, big, decoder, directory })
    }

    /// Moves to the next directory, and says whether there was one.
    pub(super) fn advance(&mut self) -> Result<bool, FormatError> {
        let Some(next) = self.directory.next() else { return Ok(false) };
        self.directory = self.decoder.read_directory(next).map_err(|error| damaged(&self.input, error))?;
        Ok(true)
    }

    /// The first value of `tag`.
    pub(super) fn integer(&mut self, tag: Tag) -> Result<Option<u64>, FormatError> {
        Ok(self.integers(tag)?.first().copied())
    }

    /// Empty if the tag is absent.
    pub(super) fn integers(&mut self, tag: Tag) -> Result<Vec<u64>, FormatError> {
        self.values(tag, |value| match value {
            Value::Byte(byte) => Some(byte.into()),
            value => value.clone().into_u64().ok().or_else(|| value.into_i64().ok()?.try_into().ok()),
        })
    }

    /// Empty if the tag is absent.
    pub(super) fn floats(&mut self, tag: Tag) -> Result<Vec<f64>, FormatError> {
        self.values(tag, |value| match value {
            Value::Float(single) => Some(single.into()),
            value => value.into_f64().ok(),
        })
    }

    /// The bytes of a text tag, which are often in a legacy code page. Empty if the tag is absent.
    pub(super) fn bytes(&mut self, tag: Tag) -> Result<Vec<u8>, FormatError> {
        let mut bytes = vec![0; self.count(tag)?];
        let read = self.decoder.read_directory_tags(&self.directory).find_tag_bytes(tag, &mut bytes, 0);
        read.map(|_| bytes).map_err(|error| damaged(&self.input, error))
    }

    pub(super) fn text(&mut self, tag: Tag) -> Result<String, FormatError> {
        Ok(String::from_utf8_lossy(&self.bytes(tag)?).trim_matches(['\0', ' ']).to_owned())
    }

    fn values<T>(&mut self, tag: Tag, convert: impl Fn(Value) -> Option<T>) -> Result<Vec<T>, FormatError> {
        self.count(tag)?;
        let found = self.decoder.read_directory_tags(&self.directory).find_tag(tag);
        let values = match found.map_err(|error| damaged(&self.input, error))? {
            Some(Value::List(values)) => values,
            single => single.into_iter().collect(),
        };
        let converted: Option<_> = values.into_iter().map(convert).collect();
        converted.ok_or_else(|| self.input.damaged("TIFF", format!("tag {} has the wrong type", tag.to_u16())))
    }

    /// How many values `tag` claims, if the file could hold them.
    fn count(&self, tag: Tag) -> Result<usize, FormatError> {
        match self.directory.get(tag).map_or(0, |entry| entry.count()) {
            count if count > self.input.len() => {
                Err(self.input.damaged("TIFF", format!("tag {} has more values than the file has bytes", tag.to_u16())))
            }
            count if count > MAX_VALUES => Err(FormatError::too_large(
                self.input.path(),
                "has more than 2^24 strips or tiles; rewrite it with `gdal_translate -of COG IN OUT.tif`",
            )),
            count => Ok(count as usize),
        }
    }
}

/// A TIFF of one pixel, which starts with `signature` and has nothing but the tags that the crate requires.
fn blank_image(signature: &[u8], order: ByteOrder) -> Vec<u8> {
    const SHORT: u64 = 3;
    let required =
        [Tag::ImageWidth, Tag::ImageLength, Tag::PhotometricInterpretation, Tag::StripOffsets, Tag::StripByteCounts];
    // Offsets and counts are as wide as the signature: 4 bytes, or 8 in BigTIFF.
    let wide = signature.len();
    let start = [(2 * wide as u64, wide), (required.len() as u64, if wide == 8 { 8 } else { 2 })];
    let entries = required.map(|tag| [(tag.to_u16().into(), 2), (SHORT, 2), (1, wide), (1, 2), (0, wide - 2)]);
    let mut file = signature.to_vec();
    for &(value, width) in start.iter().chain(entries.as_flattened()).chain(&[(0, wide)]) {
        match order {
            ByteOrder::Little => file.extend(&value.to_le_bytes()[..width]),
            ByteOrder::Big => file.extend(&value.to_be_bytes()[8 - width..]),
        }
    }
    file
}

fn damaged(input: &Input, error: TiffError) -> FormatError {
    match error {
        TiffError::IoError(error) => input.io(error),
        error => input.damaged("TIFF", error),
    }
}
