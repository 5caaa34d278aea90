//! Heights on the CPU: where they come from, and queries against them. Nothing here knows Vulkan.
//!
//! A [`HeightSource`] gives a pyramid of heights, in which each level has twice the spacing of the one before. A
//! [`Terrain`] places a source in the world. It may add synthesised levels: generated detail that is finer than the
//! data. A source's level 0 is its data, but inside the crate a terrain's level 0 is the finest that is drawn,
//! synthesised or not.

mod fractal;
mod grain;
mod grid;
mod palette;
mod patch;
mod placed;
mod query;
mod range;
mod region;
mod source;
#[cfg(feature = "oro")]
pub mod stream;
pub(crate) mod subdivision;
pub(crate) mod synthesis;
#[cfg(test)]
mod tests;

pub(crate) use grain::grain;
pub use grid::{GridError, HeightGrid};
pub use palette::Palette;
pub(crate) use palette::PaletteBlock;
pub(crate) use patch::Patch;
pub use placed::{Terrain, TerrainSettings};
pub use query::RayHit;
pub(crate) use query::{TRIANGLES, corners_around, intersect};
pub use region::Region;
pub use source::{HeightSource, SourceError, Urgency, Voids, last_sample};
