//! Bytes to plain data and back. Nothing here knows Vulkan.

#[cfg(feature = "scene")]
mod camera_path;
#[cfg(feature = "elevation")]
pub mod elevation;
mod error;
pub mod model;
#[cfg(feature = "oro")]
pub mod oro;
#[cfg(any(feature = "elevation", feature = "oro"))]
mod output;
mod picture;
#[cfg(feature = "scene")]
mod picture_file;
mod raster;
#[cfg(feature = "elevation")]
pub(crate) mod text;

#[cfg(feature = "scene")]
pub use camera_path::read_camera_path;
pub use error::{FormatError, FormatErrorKind};
#[cfg(any(feature = "elevation", feature = "oro"))]
pub use output::AtomicFile;
pub use picture::Picture;
pub use raster::{Georeference, Raster, RasterInfo, RasterSummary};
