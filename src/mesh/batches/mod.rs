//! Batches, and what each method of batching keeps on the device.

pub(super) mod atlas;
pub(super) mod baked;
pub(super) mod batch;
pub(super) mod cull_buffers;
pub(super) mod records;
pub(super) mod storage;
