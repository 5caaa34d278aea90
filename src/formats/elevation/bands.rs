//! Goes through a whole raster in bands of rows, so that memory does not grow with its size.

use crate::formats::{FormatError, Raster};

/// About how many samples are read at a time when going through a whole raster.
const BAND_SAMPLES: usize = 1 << 22;

/// Calls `visit` with all of `raster` from north to south, some whole rows at a time.
pub(super) fn for_each_band(
    raster: &mut dyn Raster,
    mut visit: impl FnMut(&[f32]) -> Result<(), FormatError>,
) -> Result<(), FormatError> {
    let [columns, rows] = raster.info().size.map(|count| count as usize);
    let band_rows = (BAND_SAMPLES / columns.max(1)).max(1);
    let mut band = vec![0.0; band_rows.min(rows) * columns];
    for first_row in (0..rows).step_by(band_rows) {
        let band = &mut band[..band_rows.min(rows - first_row) * columns];
        raster.read_rows(first_row as u32, band)?;
        visit(band)?;
    }
    Ok(())
}
