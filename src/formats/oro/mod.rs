//! The `.oro` pyramid: elevation compressed in tiles, each level as residuals against the one above.
//!
//! [`bake`] writes one from any [`Raster`](super::Raster), and [`Pyramid`] opens it. `docs/pyramid.md` is the manual
//! and `docs/oro-format.md` the format.

mod bake;
mod codec;
mod header;
mod layout;
mod pyramid;
mod rows;

pub use bake::{BakeReport, BakeSettings, Progress, bake};
pub(crate) use codec::{NO_RANGE, Tile, union};
pub(crate) use layout::{Layout, TILE_CELLS, TILE_SIDE, TileKey};
pub use layout::{MAX_SAMPLES, MAX_SIDE};
pub use pyramid::Pyramid;
pub use rows::PyramidRaster;
