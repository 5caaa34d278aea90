//! A grid of heights that is read in bands of rows, so that it need not fit in memory.

use std::path::Path;

use super::FormatError;

/// Heights in metres, north first, with NaN where there is no data.
pub trait Raster: Send {
    /// Size, spacing and position.
    fn info(&self) -> &RasterInfo;

    /// The file that errors in its samples are laid to, if it has one.
    fn path(&self) -> Option<&Path> {
        None
    }

    /// Fills `heights` with whole rows, starting at `first_row`.
    ///
    /// Any order works, but reading from north to south is the fast one: some formats start again to go back.
    fn read_rows(&mut self, first_row: u32, heights: &mut [f32]) -> Result<(), FormatError>;
}

/// What is known of a [`Raster`] without reading its samples.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RasterInfo {
    /// Columns and rows.
    pub size: [u32; 2],
    /// Metres between columns and between rows.
    pub spacing: [f64; 2],
    /// Where the raster lies on the Earth, if its file says.
    pub georeference: Option<Georeference>,
    /// The format and its encoding, for people.
    pub format: String,
    /// What was assumed or converted on the way to metres, a sentence each.
    pub notes: Vec<String>,
    /// What the user should know because it may spoil the result, a sentence each.
    pub warnings: Vec<String>,
}

impl RasterInfo {
    /// A raster of `size` columns and rows, `spacing` metres apart, with no georeference.
    pub fn new(size: [u32; 2], spacing: [f64; 2]) -> Self {
        Self { size, spacing, georeference: None, format: String::new(), notes: Vec::new(), warnings: Vec::new() }
    }
}

/// A raster's position in its own coordinate system. Orogen keeps it and does not reproject.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Georeference {
    /// The coordinate system's code or name, such as `EPSG:4326`; empty if the file has none.
    pub crs: String,
    /// The unit of `first_sample` and `step`: `degree`, `metre`, `foot` and so on.
    pub unit: String,
    /// Easting and northing of the north-west sample itself, not of its cell's corner.
    pub first_sample: [f64; 2],
    /// The step to the next column (east) and the next row (south); both positive.
    pub step: [f64; 2],
}

/// What reading every sample of a [`Raster`] finds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RasterSummary {
    /// The lowest height.
    pub min: f32,
    /// The highest height.
    pub max: f32,
    /// How many samples have no data.
    pub missing: u64,
}
