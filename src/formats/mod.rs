//! Bytes to plain data and back. Nothing here knows Vulkan.

#[cfg(feature = "elevation")]
pub mod elevation;
mod error;
#[cfg(feature = "oro")]
pub mod oro;
#[cfg(any(feature = "elevation", feature = "oro"))]
mod output;
mod raster;
#[cfg(feature = "elevation")]
pub(crate) mod text;

pub use error::{FormatError, FormatErrorKind};
#[cfg(any(feature = "elevation", feature = "oro"))]
pub use output::AtomicFile;
pub use raster::{Georeference, Raster, RasterInfo, RasterSummary};
