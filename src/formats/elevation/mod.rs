//! Elevation files, alone or as a mosaic, read as metres with north first. `docs/elevation.md` is the manual.
//!
//! Each format's module turns a file into a header and a decoder of rows in the file's own order. Units,
//! orientation and the joining of tiles are then the same for all of them.

mod ascii;
mod crs;
mod geotiff;
mod input;
mod metadata;
mod mosaic;
mod npy;
mod openexr;
mod placement;
mod png;
mod raw;
mod samples;
mod search;
mod settings;
mod sidecar;
mod tile;
mod wkt;
mod words;

use std::fmt;
use std::path::{Path, PathBuf};

use self::mosaic::Mosaic;
pub use self::npy::{write_npy, write_npy_slice};
pub use self::search::is_elevation_path;
pub use self::settings::{ImportSettings, PngEncoding};
use super::{FormatError, Raster, RasterInfo, RasterSummary};

/// The most columns or rows of a file or mosaic: the equator at ten metres.
const MAX_SIDE: u64 = 1 << 22;
/// The most samples of a file or mosaic: more than the globe at one arc-second.
const MAX_SAMPLES: u64 = 1 << 40;
/// The most samples that [`Elevation::read_all`] returns.
const MAX_SAMPLES_IN_MEMORY: u64 = 1 << 30;
/// About how many samples are read at a time when going through a whole raster.
const BAND_SAMPLES: usize = 1 << 22;
/// Values that tools write for "no data", and at times forget to declare.
const COMMON_NODATA: [f32; 6] = [-9999.0, -10000.0, -32767.0, -32768.0, -99999.0, -999999.0];

/// One elevation file, or a mosaic of them. It holds no file open between reads.
///
/// Decoding runs on the current rayon pool; call from inside `ThreadPool::install` to supply the threads.
pub struct Elevation {
    /// The path to blame for what is wrong with the whole.
    name: PathBuf,
    info: RasterInfo,
    mosaic: Mosaic,
}

impl Elevation {
    /// Reads the headers of `paths`, which are files or folders of them. Several files form one mosaic.
    pub fn open(paths: &[impl AsRef<Path>], options: &ImportSettings) -> Result<Self, FormatError> {
        let Some(name) = paths.first().map(|path| path.as_ref().to_owned()) else {
            return Err(FormatError::invalid("terrain.source", "the list is empty; name at least one elevation file"));
        };
        options.check(&name)?;
        let files = search::find_files(paths.iter().map(AsRef::as_ref))?;
        let (mosaic, info) = Mosaic::open(&name, &files, options)?;
        Ok(Self { name, info, mosaic })
    }

    /// Reads every sample, a band at a time. Having no valid one is an error.
    ///
    /// If the lowest height looks like an undeclared nodata value, [`info`](Raster::info) gains a warning.
    pub fn summary(&mut self) -> Result<RasterSummary, FormatError> {
        let mut summary = NOTHING_SEEN;
        for_each_band(self, |band| {
            tally(&mut summary, band);
            Ok(())
        })?;
        self.judge(summary)
    }

    /// Reads every sample into memory, with NaN for voids, and checks them as [`summary`](Self::summary) does.
    /// The limit is 2^30 samples.
    pub fn read_all(&mut self) -> Result<Vec<f32>, FormatError> {
        let [columns, rows] = self.info.size;
        let name = self.name.clone();
        let too_large = |limit: &str| {
            let advice = "run `orogen bake` on it and use the .oro file";
            FormatError::too_large(&name, format!("{columns} x {rows} samples are more than {limit}; {advice}"))
        };
        let total = u64::from(columns) * u64::from(rows);
        if total > MAX_SAMPLES_IN_MEMORY {
            return Err(too_large("the 2^30 that are read into memory"));
        }
        let mut heights: Vec<f32> = Vec::new();
        let mut summary = NOTHING_SEEN;
        for_each_band(self, |band| {
            // Memory follows what has been decoded, not what the header claims.
            if heights.capacity() - heights.len() < band.len() {
                let more = heights.len().max(band.len()).min(total as usize - heights.len());
                heights.try_reserve_exact(more).map_err(|_| too_large("the free memory holds"))?;
            }
            heights.extend_from_slice(band);
            tally(&mut summary, band);
            Ok(())
        })?;
        self.judge(summary).map(|_| heights)
    }

    fn judge(&mut self, summary: RasterSummary) -> Result<RasterSummary, FormatError> {
        if summary.min > summary.max {
            return Err(FormatError::invalid(
                &self.name,
                "has no valid sample, only nodata; use a file that covers some ground",
            ));
        }
        let (scale, offset) = self.mosaic.options().scale_and_offset();
        let suspect = |&value: &f32| (f64::from(value) * scale + offset) as f32 == summary.min;
        if let Some(value) = COMMON_NODATA.into_iter().find(suspect) {
            let warning = format!("The lowest value is {value}; if that means no data, set terrain.nodata={value}.");
            if !self.info.warnings.contains(&warning) {
                self.info.warnings.push(warning);
            }
        }
        Ok(summary)
    }
}

impl Raster for Elevation {
    fn info(&self) -> &RasterInfo {
        &self.info
    }

    fn path(&self) -> Option<&Path> {
        Some(&self.name)
    }

    fn read_rows(&mut self, first_row: u32, heights: &mut [f32]) -> Result<(), FormatError> {
        let [columns, rows] = self.info.size.map(|count| count as usize);
        if !heights.len().is_multiple_of(columns) || first_row as usize + heights.len() / columns > rows {
            let cause =
                format!("{} samples from row {first_row} are not whole rows of its {columns} x {rows}", heights.len());
            return Err(FormatError::invalid(&self.name, cause));
        }
        if heights.is_empty() { Ok(()) } else { self.mosaic.read_rows(first_row as usize, heights) }
    }
}

impl fmt::Debug for Elevation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Elevation").field("name", &self.name).field("info", &self.info).finish_non_exhaustive()
    }
}

const NOTHING_SEEN: RasterSummary = RasterSummary { min: f32::INFINITY, max: f32::NEG_INFINITY, missing: 0 };

fn tally(summary: &mut RasterSummary, heights: &[f32]) {
    let RasterSummary { mut min, mut max, mut missing } = *summary;
    for &height in heights {
        // NaN fails both comparisons.
        min = if height < min { height } else { min };
        max = if height > max { height } else { max };
        missing += u64::from(height.is_nan());
    }
    *summary = RasterSummary { min, max, missing };
}

/// Shows `visit` all of `raster` from north to south, some whole rows at a time.
fn for_each_band(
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

/// Checks the columns and rows that `path` claims, before anything is allocated for them.
fn checked_size(path: &Path, [columns, rows]: [u64; 2]) -> Result<[usize; 2], FormatError> {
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
