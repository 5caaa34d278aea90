//! The built-in reliefs, made in code.

mod grain;
mod heights;
pub(super) mod ironwork;
pub(super) mod paving;
pub(super) mod plaque;
mod solids;
pub(super) mod wall;
