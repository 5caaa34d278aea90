//! Buffers in device memory of which the CPU rewrites scattered parts.

use std::collections::VecDeque;
use std::sync::Arc;

use ash::vk;
use bytemuck::Pod;

use super::{Buffer, Commands, Device, Frame};
use crate::error::{Error, Result};

/// Writes are gathered, so that many small ones cost one staging and one copy command.
pub(crate) struct PatchedBuffer {
    pub buffer: Buffer,
    /// The bytes of the queued writes, end to end, of which the first `sent` have gone.
    bytes: Vec<u8>,
    sent: usize,
    /// The offset and size of each write, or of what is left of it.
    writes: VecDeque<(u64, u64)>,
    copies: Vec<vk::BufferCopy>,
}

impl PatchedBuffer {
    pub fn new(device: &Arc<Device>, name: &'static str, size: u64) -> Result<Self> {
        let buffer = Buffer::on_device(device, name, size)?;
        Ok(Self { buffer, bytes: Vec::new(), sent: 0, writes: VecDeque::new(), copies: Vec::new() })
    }

    /// Queues a write. Those that are queued together must not overlap.
    pub fn write<T: Pod>(&mut self, offset: u64, data: &[T]) {
        let size = size_of_val(data) as u64;
        assert!(offset + size <= self.buffer.size, "a write passes the end of its buffer");
        self.bytes.extend_from_slice(bytemuck::cast_slice(data));
        match self.writes.back_mut() {
            Some((start, length)) if *start + *length == offset => *length += size,
            _ if size > 0 => self.writes.push_back((offset, size)),
            _ => {}
        }
    }

    pub fn queued_bytes(&self) -> usize {
        self.bytes.len() - self.sent
    }

    /// Copies as much as this frame has room for into the buffer, which is in `Use::CopyDestination`.
    /// Returns whether that was all; the rest stays queued.
    pub fn send(&mut self, frame: &mut Frame<'_>) -> Result<bool> {
        while self.queued_bytes() > 0 {
            let piece = &self.bytes[self.sent..][..self.queued_bytes().min(frame.upload_piece_bytes())];
            let staged = match frame.stage(piece) {
                Err(Error::BudgetFull { .. }) => return Ok(false),
                staged => staged?,
            };
            self.sent += piece.len();
            self.copies.clear();
            let mut done = 0;
            while let Some((offset, left)) = self.writes.front_mut().filter(|_| done < staged.size) {
                let size = (*left).min(staged.size - done);
                self.copies.push(vk::BufferCopy { src_offset: staged.offset + done, dst_offset: *offset, size });
                (*offset, *left, done) = (*offset + size, *left - size, done + size);
                self.writes.pop_front_if(|(_, left)| *left == 0);
            }
            let Commands { device, raw } = frame.commands();
            // SAFETY: recording outside rendering; the sources are the staged bytes, and `write` checked the rest.
            unsafe { device.raw.cmd_copy_buffer(raw, staged.buffer, self.buffer.raw(), &self.copies) };
        }
        self.bytes.clear();
        self.sent = 0;
        Ok(true)
    }
}
