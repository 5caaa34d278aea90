//! Opens elevation files as one raster, and reads or summarises its samples.

use std::fmt;
use std::path::{Path, PathBuf};

use super::bands::for_each_band;
use super::mosaic::Mosaic;
use super::{ImportSettings, search};
use crate::formats::{FormatError, Raster, RasterInfo, RasterSummary};

/// The most samples that [`Elevation::read_all`] returns.
const MAX_SAMPLES_IN_MEMORY: u64 = 1 << 30;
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
        let mut summary = EMPTY_SUMMARY;
        for_each_band(self, |band| {
            tally(&mut summary, band);
            Ok(())
        })?;
        self.check_summary(summary)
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
        let mut summary = EMPTY_SUMMARY;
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
        self.check_summary(summary).map(|_| heights)
    }

    fn check_summary(&mut self, summary: RasterSummary) -> Result<RasterSummary, FormatError> {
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

const EMPTY_SUMMARY: RasterSummary = RasterSummary { min: f32::INFINITY, max: f32::NEG_INFINITY, missing: 0 };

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
