//! Instance transforms from a NumPy `.npy` file: N × 4 × 4, each matrix mapping column vectors.

use std::path::Path;

use glam::{DAffine3, DMat4, DVec4};

use super::FormatError;
use super::binary::read_whole;
use super::npy::Array;

/// 33 million matrices of float64.
const MAX_BYTES: u64 = 4 << 30;
/// A last row this near to 0, 0, 0, 1 is taken for it, since inverting a matrix leaves such rounding.
const TOLERANCE: f64 = 1e-5;
/// Beyond this, `f64` no longer places a thing within a millimetre.
const MAX_MAGNITUDE: f64 = 1e12;

/// Reads an N × 4 × 4 or 4 × 4 array of float32 or float64, in either byte order, in C or Fortran order.
///
/// The translation of matrix `i` is `[i, 0:3, 3]`. One that is transposed, projective or not finite is an error.
pub fn read_transforms(path: impl AsRef<Path>) -> Result<Vec<DAffine3>, FormatError> {
    let path = path.as_ref();
    parse(&read_whole(path, MAX_BYTES)?).map_err(|cause| FormatError::invalid(path, cause))
}

fn parse(bytes: &[u8]) -> Result<Vec<DAffine3>, String> {
    let array = Array::parse(bytes)?;
    let (size, data) = (array.item_bytes, array.data);
    let count = match array.shape[..] {
        [4, 4] => 1,
        [count, 4, 4] => count,
        _ => return Err(format!("has the shape {}; give N x 4 x 4, a matrix for each instance", array.shape_text)),
    };
    if count.checked_mul(16 * size) != Some(data.len()) {
        let expected = count as u128 * 16 * size as u128;
        return Err(format!("has {} bytes of data where {count} matrices take {expected}; save it again", data.len()));
    }

    let matrix = |index: usize| {
        DMat4::from_cols_array(&std::array::from_fn(|cell| {
            let (column, row) = (cell / 4, cell % 4);
            let at = if array.is_fortran { index + count * cell } else { 16 * index + 4 * row + column };
            array.item(at)
        }))
    };
    (0..count).map(|index| affine(matrix(index)).map_err(|cause| format!("matrix {index} {cause}"))).collect()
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
