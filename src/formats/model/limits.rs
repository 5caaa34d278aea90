//! The most data that is read for one model.

/// All that a GLB can hold.
pub(super) const MAX_BYTES: u64 = 4 << 30;
/// All of one model's images together: 8 GiB once decoded.
pub(super) const MAX_PIXELS: u64 = 1 << 31;
