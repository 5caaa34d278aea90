//! What the user can say that a file does not.

use std::path::Path;

use crate::formats::FormatError;

/// Settings for [`Elevation::open`](super::Elevation::open). Each is the scene key `terrain.<name>`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ImportSettings {
    /// The columns and rows of a raw file. Square sizes are found without it.
    pub size: Option<[u32; 2]>,
    /// Metres between columns and between rows, in place of the file's.
    pub spacing: Option<[f64; 2]>,
    /// Multiplies every height, once the file's own scale and unit have made it metres.
    pub height_scale: Option<f64>,
    /// Metres added to every height, after `height_scale`.
    pub height_offset: Option<f64>,
    /// A stored value that marks a void, besides any that the file declares.
    pub nodata: Option<f64>,
    /// How a PNG's colours stand for heights. Without it, the one that gives plausible heights is taken.
    pub encoding: Option<PngEncoding>,
}

/// How the pixels of a PNG stand for heights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PngEncoding {
    /// The first channel is the height.
    Gray,
    /// Mapbox's: `(R * 65536 + G * 256 + B) / 10 - 10000` metres.
    TerrainRgb,
    /// Mapzen's: `R * 256 + G + B / 256 - 32768` metres.
    Terrarium,
}

impl ImportSettings {
    pub(super) fn scale_and_offset(&self) -> (f64, f64) {
        (self.height_scale.unwrap_or(1.0), self.height_offset.unwrap_or(0.0))
    }

    pub(super) fn check(&self, path: &Path) -> Result<(), FormatError> {
        let (scale, offset) = self.scale_and_offset();
        let fault = if self.size.is_some_and(|size| size.contains(&0)) {
            "terrain.size must be at least one column and one row"
        } else if self.spacing.is_some_and(|spacing| !spacing.iter().all(|&step| step > 0.0 && step.is_finite())) {
            "terrain.spacing must be two positive numbers of metres"
        } else if !(scale as f32).is_finite() {
            "terrain.height_scale must be a finite number"
        } else if !(offset as f32).is_finite() {
            "terrain.height_offset must be a finite number of metres"
        } else {
            return Ok(());
        };
        Err(FormatError::invalid(path, fault))
    }
}
