//! What the device holds of models, which batches share.

mod factors;
pub(super) mod geometry;
pub(super) mod library;
pub(super) mod phase;
pub(super) mod resident;
pub(super) mod shared;
pub(super) mod slabs;
