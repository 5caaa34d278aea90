//! Arrays of floats in NumPy's `.npy` format.
//!
//! It is read by hand because only float arrays are needed, which takes a few dozen lines, whereas `npyz` and
//! `ndarray-npy` both bring in a parser of Python literals, and with it `pest` and `num-bigint`, to read the header.

use std::path::Path;

use glam::UVec3;

use super::FormatError;
use super::binary::read_whole;

/// Reads the number that the bytes start with.
type Decoder = fn(&[u8]) -> Option<f64>;

/// An array of float32 or float64, in either byte order.
pub(super) struct Array<'a> {
    pub shape: Vec<usize>,
    /// The shape as the file writes it, for messages.
    pub shape_text: String,
    /// Whether the first index runs fastest.
    pub is_fortran: bool,
    pub item_bytes: usize,
    pub data: &'a [u8],
    decoder: Decoder,
}

impl<'a> Array<'a> {
    /// The length of the data is left for the caller to check, who knows what to call its items.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, String> {
        let not_npy = "is not a .npy array of version 1 to 3; write it with numpy.save";
        let (header, data) = split(bytes).ok_or(not_npy)?;
        let header: String = String::from_utf8_lossy(header).replace('"', "'").split_whitespace().collect();
        let field = |name: &str| header.split_once(&format!("'{name}':")).map(|(_, rest)| rest).ok_or(not_npy);

        let descr = field("descr")?.split(['\'', '(']).nth(1).filter(|descr| !descr.is_empty()).unwrap_or("records");
        let (item_bytes, decoder): (usize, Decoder) = match descr {
            "<f4" => (4, |bytes| Some(f32::from_le_bytes(*bytes.first_chunk()?).into())),
            ">f4" => (4, |bytes| Some(f32::from_be_bytes(*bytes.first_chunk()?).into())),
            "<f8" => (8, |bytes| Some(f64::from_le_bytes(*bytes.first_chunk()?))),
            ">f8" => (8, |bytes| Some(f64::from_be_bytes(*bytes.first_chunk()?))),
            other => {
                return Err(format!("holds {other:.20?}, not float32 or float64; convert it with .astype('float64')"));
            }
        };
        let is_fortran = field("fortran_order")?.starts_with("True");
        let (text, _) = field("shape")?.strip_prefix('(').and_then(|rest| rest.split_once(')')).ok_or(not_npy)?;
        // Python 2 ended its long integers with an L.
        let sides = text.split_terminator(',').map(|side| side.trim_end_matches('L').parse::<usize>());
        let shape = sides.collect::<Result<_, _>>().map_err(|_| not_npy)?;
        Ok(Self { shape, shape_text: format!("({text:.60})"), is_fortran, item_bytes, data, decoder })
    }

    /// The number at `index` in the file's own order.
    pub fn item(&self, index: usize) -> f64 {
        self.data.get(index * self.item_bytes..).and_then(self.decoder).unwrap_or(f64::NAN)
    }
}

/// The header's text, and the data.
fn split(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    match bytes.strip_prefix(b"\x93NUMPY")? {
        [1, _, a, b, rest @ ..] => rest.split_at_checked(u16::from_le_bytes([*a, *b]).into()),
        [2 | 3, _, a, b, c, d, rest @ ..] => rest.split_at_checked(u32::from_le_bytes([*a, *b, *c, *d]) as usize),
        _ => None,
    }
}

/// Reads an array of three dimensions from a file of about 1 GiB at most: its shape, and its values with the last
/// index running fastest.
pub(crate) fn read_grid(path: &Path) -> Result<(UVec3, Vec<f32>), FormatError> {
    let bytes = read_whole(path, (1 << 30) + (1 << 16))?;
    grid(&bytes).map_err(|cause| FormatError::invalid(path, cause))
}

fn grid(bytes: &[u8]) -> Result<(UVec3, Vec<f32>), String> {
    let array = Array::parse(bytes)?;
    let (shape, length) = (&array.shape_text, array.data.len());
    let [x, y, z] = array.shape[..] else {
        return Err(format!("has the shape {shape}; give three dimensions, indexed [x, y, z]"));
    };
    let expected = [x, y, z].iter().fold(array.item_bytes as u128, |bytes, side| bytes.saturating_mul(*side as u128));
    if expected != length as u128 {
        return Err(format!("has {length} bytes of data where the shape {shape} takes {expected}; save it again"));
    }
    let stored_at = |index: usize| match array.is_fortran {
        true => index / (y * z) + x * (index / z % y + y * (index % z)),
        false => index,
    };
    let values = (0..length / array.item_bytes).map(|index| array.item(stored_at(index)) as f32).collect();
    Ok(([x, y, z].map(|side| u32::try_from(side).unwrap_or(u32::MAX)).into(), values))
}
