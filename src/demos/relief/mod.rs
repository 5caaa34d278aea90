//! The built-in reliefs, made in code.

mod heights;
pub(super) mod ironwork;
mod noise;
pub(super) mod paving;
pub(super) mod plaque;
mod solids;
pub(super) mod wall;
