//! From one decompressed row of a strip or tile to heights: predictors, byte order and packed bits.

use tiff::tags::Tag;

use super::codec::Codec;
use super::tags::Tags;
use crate::formats::FormatError;
use crate::formats::elevation::samples::{ByteOrder, SampleType, ToMetres};

const CONVERT: &str = "convert it with `gdal_translate -b 1 -ot Float32 -co COMPRESS=ZSTD IN OUT.tif`";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Number {
    Unsigned,
    Signed,
    Float,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Predictor {
    None,
    /// Each value is the difference from the one to its left, as an integer even if it is a float.
    Horizontal,
    /// Adobe's TIFF Technical Note 3: bytes are grouped by significance, highest first, and then differenced.
    FloatingPoint,
}

#[derive(Clone, Copy)]
pub(super) struct RowFormat {
    pub(super) bits: u32,
    number: Number,
    /// `None` for integers of an odd width, which are packed from the high bit.
    whole: Option<SampleType>,
    order: ByteOrder,
    predictor: Predictor,
    /// How many bands are interleaved in a row, and which of them is read.
    bands: usize,
    band: usize,
}

impl RowFormat {
    pub(super) fn read(tags: &mut Tags, codec: Codec, bands: usize, band: usize) -> Result<Self, FormatError> {
        let widths = tags.integers(Tag::BitsPerSample)?;
        let bits = widths.first().copied().unwrap_or(1);
        let kind = tags.integer(Tag::SampleFormat)?.unwrap_or(1);
        let predictor = tags.integer(Tag::Predictor)?.filter(|_| codec.takes_predictor()).unwrap_or(1);
        let low_bit_first = tags.integer(Tag::FillOrder)? == Some(2);
        let refuse = |what: String| Err(tags.input.unsupported(format!("{what} not read; {CONVERT}")));
        let number = match kind {
            1 | 4 => Number::Unsigned,
            2 => Number::Signed,
            3 => Number::Float,
            5 | 6 => return refuse("complex samples are".into()),
            other => return refuse(format!("sample format {other} is")),
        };
        let whole = match (number, bits) {
            (Number::Unsigned, 8) => Some(SampleType::U8),
            (Number::Unsigned, 16) => Some(SampleType::U16),
            (Number::Unsigned, 32) => Some(SampleType::U32),
            (Number::Unsigned, 64) => Some(SampleType::U64),
            (Number::Signed, 8) => Some(SampleType::I8),
            (Number::Signed, 16) => Some(SampleType::I16),
            (Number::Signed, 32) => Some(SampleType::I32),
            (Number::Signed, 64) => Some(SampleType::I64),
            (Number::Float, 16) => Some(SampleType::F16),
            (Number::Float, 24) => Some(SampleType::F24),
            (Number::Float, 32) => Some(SampleType::F32),
            (Number::Float, 64) => Some(SampleType::F64),
            (Number::Unsigned | Number::Signed, 1..32) => None,
            _ => return refuse(format!("{bits}-bit samples of this type are")),
        };
        let predictor = match predictor {
            0 | 1 => Predictor::None,
            2 if whole.is_some() && bits != 24 => Predictor::Horizontal,
            3 if number == Number::Float => Predictor::FloatingPoint,
            other => return refuse(format!("predictor {other} on these {bits}-bit samples is")),
        };
        if widths.iter().any(|&width| width != bits) {
            return refuse("bands of different widths are".into());
        }
        if low_bit_first {
            return refuse("bytes filled from the low bit are".into());
        }
        Ok(Self { bits: bits as u32, number, whole, order: tags.order, predictor, bands, band })
    }

    pub(super) fn is_single_precision(&self) -> bool {
        self.number == Number::Float && self.bits <= 32
    }

    pub(super) fn describe(&self) -> String {
        let (bits, order) = (self.bits, if self.order == ByteOrder::Big { "big-endian" } else { "little-endian" });
        let values = match self.number {
            Number::Unsigned => format!("unsigned {bits}-bit integers"),
            Number::Signed => format!("{bits}-bit integers"),
            Number::Float => format!("{bits}-bit floats"),
        };
        match self.predictor {
            Predictor::None => format!("{order} {values}"),
            Predictor::Horizontal => format!("{order} {values}, predictor 2"),
            Predictor::FloatingPoint => format!("{order} {values}, predictor 3"),
        }
    }

    pub(super) fn row_bytes(&self, columns: usize) -> u64 {
        (columns as u64 * self.bands as u64 * u64::from(self.bits)).div_ceil(8)
    }

    /// Fills `heights` from the start of `row`, which is overwritten, as is `scratch`.
    pub(super) fn decode(&self, row: &mut [u8], scratch: &mut Vec<u8>, units: &ToMetres, heights: &mut [f32]) {
        let Some(sample) = self.whole else { return self.unpack(row, units, heights) };
        let width = sample.bytes();
        let (bytes, order) = match self.predictor {
            Predictor::None => (&*row, self.order),
            Predictor::Horizontal => {
                match width {
                    1 => accumulate_bytes(row, self.bands, self.band),
                    2 => accumulate::<2>(row, self.order, self.bands, self.band),
                    4 => accumulate::<4>(row, self.order, self.bands, self.band),
                    _ => accumulate::<8>(row, self.order, self.bands, self.band),
                }
                (&*row, ByteOrder::Little)
            }
            Predictor::FloatingPoint => {
                accumulate_bytes(row, self.bands, self.band);
                scratch.resize(row.len(), 0);
                for (significance, group) in row.chunks_exact(row.len() / width).enumerate() {
                    scratch.chunks_exact_mut(width).zip(group).for_each(|(value, &byte)| value[significance] = byte);
                }
                (scratch.as_slice(), ByteOrder::Big)
            }
        };
        sample.decode(&bytes[self.band * width..], order, self.bands, units, heights);
    }

    fn unpack(&self, row: &[u8], units: &ToMetres, heights: &mut [f32]) {
        let bits = self.bits as usize;
        for (column, height) in heights.iter_mut().enumerate() {
            let first_bit = (column * self.bands + self.band) * bits;
            let bytes = &row[first_bit / 8..(first_bit + bits).div_ceil(8)];
            // GDAL packs 24 bits like any odd width, and libtiff then swaps the bytes of a big-endian file.
            let swapped = bits == 24 && self.order == ByteOrder::Big;
            let window = if swapped { ByteOrder::Little } else { ByteOrder::Big }.read(bytes);
            let at_top = window << (64 - 8 * bytes.len() + first_bit % 8);
            let value = match self.number {
                Number::Signed => at_top as i64 >> (64 - bits),
                _ => (at_top >> (64 - bits)) as i64,
            };
            *height = units.apply(value as f64);
        }
    }
}

/// Turns the differences of one `band` of bytes into their running sum.
fn accumulate_bytes(row: &mut [u8], bands: usize, band: usize) {
    let mut sum = 0_u8;
    for pixel in row.chunks_exact_mut(bands) {
        sum = sum.wrapping_add(pixel[band]);
        pixel[band] = sum;
    }
}

/// Turns the differences of one `band` of `N`-byte integers into their running sum, little-endian.
fn accumulate<const N: usize>(row: &mut [u8], order: ByteOrder, bands: usize, band: usize) {
    let mut sum = 0_u64;
    for pixel in row.as_chunks_mut::<N>().0.chunks_exact_mut(bands) {
        sum = sum.wrapping_add(order.read(&pixel[band]));
        pixel[band] = std::array::from_fn(|byte| (sum >> (8 * byte)) as u8);
    }
}
