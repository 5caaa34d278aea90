//! Makes a model ready to draw. None of it needs a device, so any thread can do it.

pub(super) mod levels;
pub(super) mod material;
pub(super) mod merge;
pub(super) mod poses;
pub(super) mod shape;
pub(super) mod simplify;
pub(super) mod surface;
pub(super) mod transform;
