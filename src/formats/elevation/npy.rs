//! Writes grids as NumPy `.npy` files, version 1.0: little-endian float32, rows by columns.

use std::io::Write;
use std::path::Path;

use super::bands::for_each_band;
use crate::formats::{AtomicFile, FormatError, Raster};

/// The magic string and the version.
const PREAMBLE: &[u8] = b"\x93NUMPY\x01\x00";
/// The data starts on a multiple of this many bytes.
const ALIGNMENT: usize = 64;
const VALUES_PER_WRITE: usize = 1 << 16;

/// Writes all of `raster`, north first, a band at a time. The file appears whole or not at all.
pub fn write_npy(raster: &mut dyn Raster, path: impl AsRef<Path>) -> Result<(), FormatError> {
    let path = path.as_ref();
    let output = start(path, raster.info().size)?;
    for_each_band(raster, |band| append(&output, path, band))?;
    output.commit()
}

/// Writes `values`, which are `size` columns and rows, row by row. The file appears whole or not at all.
#[doc(hidden)]
pub fn write_npy_slice(path: impl AsRef<Path>, size: [u32; 2], values: &[f32]) -> Result<(), FormatError> {
    let (path, [columns, rows]) = (path.as_ref(), size);
    if values.len() as u64 != u64::from(columns) * u64::from(rows) {
        return Err(FormatError::invalid(path, format!("{} values do not fill {columns} x {rows}", values.len())));
    }
    let output = start(path, size)?;
    append(&output, path, values)?;
    output.commit()
}

fn start(path: &Path, [columns, rows]: [u32; 2]) -> Result<AtomicFile, FormatError> {
    let fields = format!("{{'descr': '<f4', 'fortran_order': False, 'shape': ({rows}, {columns}), }}");
    let before = PREAMBLE.len() + size_of::<u16>();
    let width = (before + fields.len() + 1).next_multiple_of(ALIGNMENT) - before - 1;
    let fields = format!("{fields:width$}\n");
    let header = [PREAMBLE, &(fields.len() as u16).to_le_bytes(), fields.as_bytes()].concat();
    let output = AtomicFile::create(path)?;
    output.file().write_all(&header).map_err(|error| FormatError::io(path, error))?;
    Ok(output)
}

fn append(output: &AtomicFile, path: &Path, values: &[f32]) -> Result<(), FormatError> {
    values.chunks(VALUES_PER_WRITE).try_for_each(|values| {
        let bytes: Vec<_> = values.iter().map(|value| value.to_le_bytes()).collect();
        output.file().write_all(bytes.as_flattened()).map_err(|error| FormatError::io(path, error))
    })
}
