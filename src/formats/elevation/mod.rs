//! Elevation files, alone or as a mosaic, read as metres with north first. `docs/elevation.md` is the manual.
//!
//! Each format's module turns a file into a header and a decoder of rows in the file's own order. Units,
//! orientation and the joining of tiles are then the same for all of them.

mod ascii;
mod bands;
mod crs;
mod decoder;
mod geotiff;
mod input;
mod limits;
mod metadata;
mod mosaic;
mod npy;
mod openexr;
mod placement;
mod png;
mod raw;
mod reader;
mod samples;
mod search;
mod settings;
mod sidecar;
mod tile;
mod wkt;
mod words;

pub use self::npy::{write_npy, write_npy_slice};
pub use self::reader::Elevation;
pub use self::search::is_elevation_path;
pub use self::settings::{ImportSettings, PngEncoding};
