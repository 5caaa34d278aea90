//! Elevation files and the in-memory height grid. `tools/make-fixtures` writes `fixtures/` with GDAL.

#![cfg(feature = "elevation")]
// Clippy exempts test functions, but not their helpers.
#![allow(clippy::unwrap_used)]

mod ascii;
mod damage;
mod files;
mod geotiff;
mod grid;
mod images;
mod memory;
mod mosaic;
mod raw;
mod real_data;
mod support;
mod writers;
