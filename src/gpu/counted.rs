//! Work whose size the device decides: its results are read, copied and drawn once its frame has completed.

use std::ops::Range;

use ash::vk;
use bytemuck::Pod;

use super::{Buffer, Commands, Frame, Pass};
use crate::error::Result;

/// Names a frame, so that a later one can ask whether the device has finished it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FrameSerial(u64);

impl Frame<'_> {
    pub(crate) fn serial(&self) -> FrameSerial {
        FrameSerial(self.serial)
    }

    /// Whether the device has finished that frame.
    pub(crate) fn is_done_with(&self, serial: FrameSerial) -> bool {
        serial.0 <= self.gpu.completed_serial()
    }
}

impl Commands<'_> {
    /// Copies `bytes` of `source`, which is in `Use::CopySource`, to `offset` in `target`, in `Use::CopyDestination`.
    pub fn copy_range(&self, source: &Buffer, bytes: Range<u64>, target: &Buffer, offset: u64) {
        let copy = vk::BufferCopy { src_offset: bytes.start, dst_offset: offset, size: bytes.end - bytes.start };
        assert!(bytes.end <= source.size && offset + copy.size <= target.size, "a copy passes the end of its buffer");
        if copy.size > 0 {
            // SAFETY: recording outside rendering, and both ranges were checked.
            unsafe { self.device.raw.cmd_copy_buffer(self.raw, source.raw(), target.raw(), &[copy]) };
        }
    }
}

impl Buffer {
    /// The `items` of a readback buffer that holds an array of `T`.
    ///
    /// # Safety
    /// As [`mapped`](Self::mapped).
    pub unsafe fn items<T: Pod>(&mut self, items: Range<u32>) -> Result<impl ExactSizeIterator<Item = T>> {
        let bytes = |item: u32| u64::from(item) * size_of::<T>() as u64;
        // SAFETY: the same contract.
        let mapped = unsafe { self.mapped(bytes(items.start)..bytes(items.end)) }?;
        Ok(mapped.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned))
    }
}

impl Pass<'_, '_> {
    /// Draws one instance of a list of triangles that has no indices.
    pub(crate) fn draw_unindexed(&mut self, vertices: Range<u32>, instance: u32) {
        let Commands { device, raw } = self.frame.commands();
        // SAFETY: a pipeline and geometry are bound, and callers take the range from what they bound.
        unsafe { device.raw.cmd_draw(raw, vertices.len() as u32, 1, vertices.start, instance) };
        self.count(vertices.len() as u64 / 3);
    }
}
