//! Instance transforms from a NumPy `.npy` file: N × 4 × 4, each matrix mapping column vectors.

use std::path::Path;

use glam::{DAffine3, DMat4, DVec4};

use super::FormatError;
use super::binary::read_whole;

/// 33 million matrices of float64.
const MAX_BYTES: u64 = 4 << 30;
/// A last row this near to 0, 0, 0, 1 is taken for it, since inverting a matrix leaves such rounding.
const TOLERANCE: f64 = 1e-5;
/// Beyond this, `f64` no longer places a thing within a millimetre.
const MAX_MAGNITUDE: f64 = 1e12;

/// Reads the number that the bytes start with.
type Decoder = fn(&[u8]) -> Option<f64>;

/// Reads an N × 4 × 4 or 4 × 4 array of float32 or float64, in either byte order, in C or Fortran order.
///
/// The translation of matrix `i` is `[i, 0:3, 3]`. One that is transposed, projective or not finite is an error.
pub fn read_transforms(path: impl AsRef<Path>) -> Result<Vec<DAffine3>, FormatError> {
    let path = path.as_ref();
    parse(&read_whole(path, MAX_BYTES)?).map_err(|cause| FormatError::invalid(path, cause))
}

fn parse(bytes: &[u8]) -> Result<Vec<DAffine3>, String> {
    let not_npy = "is not a .npy array of version 1 to 3; write it with numpy.save";
    let (header, data) = split(bytes).ok_or(not_npy)?;
    let header: String = String::from_utf8_lossy(header).replace('"', "'").split_whitespace().collect();
    let field = |name: &str| header.split_once(&format!("'{name}':")).map(|(_, rest)| rest).ok_or(not_npy);

    let descr = field("descr")?.split(['\'', '(']).nth(1).filter(|descr| !descr.is_empty()).unwrap_or("records");
    let (size, number): (usize, Decoder) = match descr {
        "<f4" => (4, |bytes| Some(f32::from_le_bytes(*bytes.first_chunk()?).into())),
        ">f4" => (4, |bytes| Some(f32::from_be_bytes(*bytes.first_chunk()?).into())),
        "<f8" => (8, |bytes| Some(f64::from_le_bytes(*bytes.first_chunk()?))),
        ">f8" => (8, |bytes| Some(f64::from_be_bytes(*bytes.first_chunk()?))),
        other => return Err(format!("holds {other:.20?}, not float32 or float64; convert it with .astype('float64')")),
    };
    let is_fortran = field("fortran_order")?.starts_with("True");
    let (shape, _) = field("shape")?.strip_prefix('(').and_then(|rest| rest.split_once(')')).ok_or(not_npy)?;
    // Python 2 ended its long integers with an L.
    let sides = shape.split_terminator(',').map(|side| side.trim_end_matches('L').parse::<usize>());
    let count = match sides.collect::<Result<Vec<_>, _>>().map_err(|_| not_npy)?[..] {
        [4, 4] => 1,
        [count, 4, 4] => count,
        _ => return Err(format!("has the shape ({shape:.60}); give N x 4 x 4, a matrix for each instance")),
    };
    if count.checked_mul(16 * size) != Some(data.len()) {
        let expected = count as u128 * 16 * size as u128;
        return Err(format!("has {} bytes of data where {count} matrices take {expected}; save it again", data.len()));
    }

    let matrix = |index: usize| {
        DMat4::from_cols_array(&std::array::from_fn(|cell| {
            let (column, row) = (cell / 4, cell % 4);
            let at = if is_fortran { index + count * cell } else { 16 * index + 4 * row + column };
            number(&data[at * size..]).unwrap_or(f64::NAN)
        }))
    };
    (0..count).map(|index| affine(matrix(index)).map_err(|cause| format!("matrix {index} {cause}"))).collect()
}

/// The header's text, and the data.
fn split(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    match bytes.strip_prefix(b"\x93NUMPY")? {
        [1, _, a, b, rest @ ..] => rest.split_at_checked(u16::from_le_bytes([*a, *b]).into()),
        [2 | 3, _, a, b, c, d, rest @ ..] => rest.split_at_checked(u32::from_le_bytes([*a, *b, *c, *d]) as usize),
        _ => None,
    }
}

fn affine(matrix: DMat4) -> Result<DAffine3, String> {
    let last_row = matrix.row(3);
    if !matrix.to_cols_array().iter().all(|cell| cell.abs() <= MAX_MAGNITUDE) {
        Err(format!("has a number that is not finite or is over {MAX_MAGNITUDE:e}; remove or repair it"))
    } else if last_row.abs_diff_eq(DVec4::W, TOLERANCE) {
        Ok(DAffine3::from_mat4(matrix))
    } else if matrix.w_axis.abs_diff_eq(DVec4::W, TOLERANCE) {
        Err("looks transposed, with its translation in the last row; save array.transpose(0, 2, 1)".into())
    } else {
        Err(format!("is projective, with the last row {last_row}; make that row [0, 0, 0, 1]"))
    }
}
