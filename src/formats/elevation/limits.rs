//! The largest raster that is read.

use std::path::Path;

use crate::formats::FormatError;

/// The most columns or rows of a file or mosaic: the equator at ten metres.
const MAX_SIDE: u64 = 1 << 22;
/// The most samples of a file or mosaic: more than the globe at one arc-second.
const MAX_SAMPLES: u64 = 1 << 40;

/// Checks the columns and rows that `path` claims, before anything is allocated for them.
pub(super) fn checked_size(path: &Path, [columns, rows]: [u64; 2]) -> Result<[usize; 2], FormatError> {
    if columns == 0 || rows == 0 {
        return Err(FormatError::invalid(
            path,
            format!("its size is {columns} x {rows}, which holds no sample; export it again"),
        ));
    }
    if columns > MAX_SIDE || rows > MAX_SIDE || columns * rows > MAX_SAMPLES {
        let limit = format!("the limit of {MAX_SIDE} a side and 2^40 in all");
        let cause = format!("{columns} x {rows} samples are past {limit}; if that size is right, cut out a part");
        return Err(FormatError::too_large(path, cause));
    }
    Ok([columns as usize, rows as usize])
}
