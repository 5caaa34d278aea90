//! Writes a pyramid from a raster that need not fit in memory.

mod cascade;
mod levels;
mod settings;
mod tiles;

use std::ops::ControlFlow;
use std::path::Path;

use self::levels::{Levels, Passes};
pub use self::settings::{BakeReport, BakeSettings, Progress};
use self::tiles::TileWriter;
use super::codec::Tile;
use super::header::{Header, MAX_HEADER_BYTES, is_usable_error, is_usable_spacing};
use super::layout::{Layout, MAX_SAMPLES, MAX_SIDE};
use crate::formats::{AtomicFile, FormatError, Raster, RasterInfo};

/// Compresses `source` into the pyramid `output`. Heights that are NaN or infinite become voids.
///
/// It reads the source twice from north to south, works on the current rayon pool, and writes the same bytes whatever
/// that pool's size. It needs about 7 KB of memory for each column, and a byte of scratch space beside `output` for
/// every ten samples. `progress` is called on this thread, and cancels by returning `Break`. After any error, an older
/// file at `output` is as it was.
pub fn bake(
    source: &mut dyn Raster,
    output: &Path,
    options: &BakeSettings,
    mut progress: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<BakeReport, FormatError> {
    bake_dynamically(source, output, options.max_error, &mut progress)
}

/// Not generic, so that it is compiled once, and optimised with this crate.
fn bake_dynamically(
    source: &mut dyn Raster,
    output: &Path,
    max_error: f64,
    progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
) -> Result<BakeReport, FormatError> {
    let (info, source_path) = (source.info().clone(), source.path().map(Path::to_owned));
    let layout = check(&info, output, max_error)?;
    let samples = u64::from(info.size[0]) * u64::from(info.size[1]);
    let file = AtomicFile::create(output)?;

    let (mut levels, summary) = Levels::survey(Passes::new(source, progress, output), &layout)?;
    if summary.missing == samples {
        return Err(match source_path {
            Some(path) => {
                FormatError::invalid(path, "has no valid sample, only nodata; use a file that covers some ground")
            }
            None => FormatError::invalid(output, "its source has no height at all; check the source's nodata value"),
        });
    }
    let corners = corners(&mut levels, &layout)?.map(|height| height.clamp(summary.min, summary.max));
    let header = Header { info, summary, max_error, corners, file_bytes: 0, index_checksum: 0 };
    if header.to_bytes().len() > MAX_HEADER_BYTES {
        return Err(FormatError::too_large(output, "its source's notes and warnings pass 16 MiB; shorten them"));
    }

    let failed = |error| FormatError::io(output, error);
    let mut writer = TileWriter::new(output, file.file(), &layout, header).map_err(failed)?;
    writer.write(&mut levels, layout.top(), 0, &[Tile::from_corners(corners)])?;
    let deviation = writer.deviation;
    if deviation.largest > max_error || levels.passes.summary != summary {
        return Err(FormatError::invalid(output, "its source changed while it was being read; bake it again"));
    }
    let bytes = writer.finish().map_err(failed)?;
    levels.passes.report()?;
    file.commit()?;
    let rms_error = (deviation.sum_of_squares / (samples - summary.missing) as f64).sqrt();
    Ok(BakeReport { bytes, samples, max_error: deviation.largest, rms_error })
}

fn check(info: &RasterInfo, output: &Path, max_error: f64) -> Result<Layout, FormatError> {
    let ([columns, rows], [east, south]) = (info.size, info.spacing);
    let refuse = |cause: String| Err(FormatError::invalid(output, cause));
    if !is_usable_error(max_error) {
        return refuse(format!("the maximum error cannot be {max_error}; give metres, or 0 for lossless"));
    }
    if !is_usable_spacing(info.spacing) {
        return refuse(format!("its source's spacing is {east} x {south}; give a positive number of metres"));
    }
    if columns == 0 || rows == 0 {
        return refuse(format!("its source has {columns} x {rows} samples; give at least one"));
    }
    Layout::new(info.size).ok_or_else(|| {
        let limits = format!("{MAX_SIDE} a side and {MAX_SAMPLES} in all");
        FormatError::too_large(output, format!("{columns} x {rows} samples pass the limit of {limits}; split the map"))
    })
}

/// The map's corners, row by row. One with no data anywhere near takes the mean of the coarsest level.
fn corners(levels: &mut Levels, layout: &Layout) -> Result<[f32; 4], FormatError> {
    let [east, south] = layout.last_sample(layout.top()).to_array();
    let rows = levels.rows(layout.top(), 0..=south)?;
    let known = rows.iter().flat_map(|row| &row.filled).filter(|height| !height.is_nan());
    let mean = (known.clone().map(|&height| f64::from(height)).sum::<f64>() / known.count() as f64) as f32;
    Ok([[0, 0], [east, 0], [0, south], [east, south]].map(|[column, row]| {
        let height = rows[row as usize].filled[column as usize];
        if height.is_nan() { mean } else { height }
    }))
}
