//! Parts of device buffers on their way to the host, read once their frame has completed and so never waited for.

use std::ops::Range;
use std::sync::Arc;

use ash::vk;

use super::{Buffer, Commands, Device, Frame, Gpu, MemoryUse, Use};
use crate::error::{Error, Result};

pub(crate) struct Download {
    device: Arc<Device>,
    buffer: Buffer,
    /// The frame that last wrote it.
    serial: Option<u64>,
}

impl Download {
    pub fn new(device: &Arc<Device>, name: &'static str, bytes: u64) -> Result<Self> {
        let buffer = Buffer::new(device, name, bytes, vk::BufferUsageFlags::TRANSFER_DST, MemoryUse::Readback)?;
        Ok(Self { device: device.clone(), buffer, serial: None })
    }

    /// Copies `parts`, which are in [`Use::CopySource`], end to end.
    pub fn record(&mut self, frame: &mut Frame<'_>, parts: &[(&Buffer, Range<u64>)]) {
        let commands @ Commands { device, raw } = frame.commands();
        let mut copy = vk::BufferCopy::default();
        commands.buffer_barrier(&self.buffer, Use::CopyDestination, Use::CopyDestination);
        for (source, range) in parts.iter().filter(|(_, range)| !range.is_empty()) {
            copy = copy.dst_offset(copy.dst_offset + copy.size).src_offset(range.start).size(range.end - range.start);
            assert!(range.end <= source.size && copy.dst_offset + copy.size <= self.buffer.size, "a download is cut");
            // SAFETY: recording outside rendering, and both ranges were checked.
            unsafe { device.raw.cmd_copy_buffer(raw, source.raw(), self.buffer.raw(), &[copy]) };
        }
        commands.buffer_barrier(&self.buffer, Use::CopyDestination, Use::HostRead);
        self.serial = Some(frame.serial);
    }

    /// What was last recorded, if its frame has completed.
    pub fn arrived(&mut self, gpu: &Gpu) -> Result<Option<&[u8]>> {
        if !Arc::ptr_eq(&gpu.device, &self.device) {
            return Err(Error::Misuse("a download was given another Gpu"));
        }
        let (size, has_arrived) = (self.buffer.size, self.serial.is_some_and(|at| at <= gpu.completed_serial()));
        // SAFETY: the last frame to write it has completed, and another cannot be recorded while it is borrowed.
        has_arrived.then(|| unsafe { self.buffer.mapped(0..size) }.map(|bytes| &*bytes)).transpose()
    }

    /// The same, while a later frame is being recorded.
    pub fn arrived_by(&mut self, frame: &Frame<'_>) -> Result<Option<&[u8]>> {
        self.arrived(frame.gpu)
    }
}
