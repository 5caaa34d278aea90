//! Readers and writers of files: elevation, `.oro` pyramids, models and pictures. Nothing here knows Vulkan.

#[cfg(feature = "model")]
mod binary;
mod blocks;
#[cfg(feature = "scene")]
mod camera_path;
#[cfg(feature = "elevation")]
pub mod elevation;
mod error;
#[cfg(feature = "model")]
mod greys;
pub mod model;
#[cfg(feature = "model")]
#[cfg_attr(not(feature = "scene"), allow(dead_code, reason = "only scenes read grids"))]
pub(crate) mod npy;
#[cfg(feature = "oro")]
pub mod oro;
#[cfg(any(feature = "elevation", feature = "model", feature = "oro"))]
mod output;
mod picture;
#[cfg(feature = "model")]
mod picture_file;
mod raster;
#[cfg(any(feature = "elevation", feature = "model"))]
pub(crate) mod text;
#[cfg(feature = "model")]
mod texture_file;
#[cfg(feature = "model")]
mod transforms;

pub use blocks::BlockFormat;
#[cfg(feature = "scene")]
pub use camera_path::read_camera_path;
pub use error::{FormatError, FormatErrorKind};
#[cfg(feature = "model")]
pub(crate) use greys::read_greys;
#[cfg(any(feature = "elevation", feature = "model", feature = "oro"))]
pub use output::AtomicFile;
pub use picture::Picture;
pub(crate) use picture::{MipLevel, Texels};
pub use raster::{Georeference, Raster, RasterInfo, RasterSummary};
#[cfg(feature = "model")]
pub use transforms::read_transforms;
