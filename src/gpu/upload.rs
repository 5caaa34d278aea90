//! Bytes on their way to the device: constants that a frame reads in place, and staging for copies.

use std::collections::VecDeque;
use std::sync::Arc;

use ash::vk;

use super::ring::Ring;
use super::sunlight::Sunlight;
use super::{Binding, Bindings, Buffer, Device, GpuSettings, Image, MemoryUse};
use crate::error::{Error, Result};

/// The largest uniform block of a draw.
pub(super) const MAX_CONSTANTS: u64 = 2048;

/// Twice a row of the widest image, so that any upload can be cut into pieces that fit.
const MIN_STAGING_BYTES: u32 = 128 << 10;

/// The device's alignment, but at least that of the largest texel or vertex attribute.
fn alignment(of_device: u64, settings: &GpuSettings) -> u64 {
    if settings.strictest_alignment { Ring::LARGEST_ALIGNMENT } else { of_device.clamp(16, Ring::LARGEST_ALIGNMENT) }
}

/// Uniform blocks and short instance lists, valid for one frame.
pub(super) struct Constants {
    ring: Ring,
    alignment: u64,
    pub buffer: Buffer,
    /// Set 0 of every graphics program: the view's block, the technique's, and the shadows' block and map.
    pub bindings: Bindings,
    pub sunlight: Sunlight,
}

impl Constants {
    pub fn new(device: &Arc<Device>, settings: &GpuSettings) -> Result<Self> {
        let ring = Ring::new(settings.constant_bytes.into());
        let flags = vk::BufferUsageFlags::UNIFORM_BUFFER | vk::BufferUsageFlags::VERTEX_BUFFER;
        // A descriptor's whole range must lie in the buffer, even when the block at the ring's end is shorter.
        let buffer = Buffer::new(device, "constants", ring.capacity() + MAX_CONSTANTS, flags, MemoryUse::Upload)?;
        let sunlight = Sunlight::new(device)?;
        let bindings = set_zero(device, &buffer, &sunlight, &sunlight.placeholder)?;
        let alignment = alignment(device.limits.min_uniform_buffer_offset_alignment, settings);
        Ok(Self { ring, alignment, buffer, bindings, sunlight })
    }

    /// Copies `bytes` in and returns their offset in the buffer.
    pub fn write(&mut self, serial: u64, bytes: &[u8]) -> Result<u32> {
        let size = bytes.len() as u64;
        let offset = self.ring.reserve(serial, size, self.alignment);
        let offset = offset.ok_or(Error::BudgetFull { budget: "constant_bytes" })?;
        // SAFETY: the ring hands out only bytes that no frame in flight holds.
        unsafe { self.buffer.mapped(offset..offset + size) }?.copy_from_slice(bytes);
        Ok(offset as u32)
    }

    pub fn release(&mut self, completed: u64) {
        self.ring.release(completed);
    }
}

pub(super) fn set_zero(
    device: &Arc<Device>,
    buffer: &Buffer,
    sunlight: &Sunlight,
    shadows: &Image,
) -> Result<Bindings> {
    let block = Binding::Constants(buffer, MAX_CONSTANTS);
    Bindings::new(device, "constants", &[block, block, block, Binding::Sampled(shadows, &sunlight.sampler)])
}

/// Bytes that wait in a staging buffer for a copy in this frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Staged {
    pub(super) buffer: vk::Buffer,
    pub(super) offset: u64,
    pub(super) size: u64,
    /// Texels from one row to the next in a copy to an image; zero for packed rows.
    pub(super) row_length: u32,
}

impl Staged {
    /// A rectangle within rows of `row_length` texels, which starts `skipped` bytes in.
    pub fn rows_from(self, skipped: u32, row_length: u32) -> Self {
        Self { offset: self.offset + u64::from(skipped), size: self.size - u64::from(skipped), row_length, ..self }
    }
}

/// A ring for the steady trickle, and short-lived buffers for bursts such as a first frame or a teleport.
pub(super) struct Staging {
    ring: Ring,
    alignment: u64,
    buffer: Buffer,
    /// The serial and size of each burst buffer that is still in flight.
    bursts: VecDeque<(u64, u64)>,
    burst_budget: u64,
}

impl Staging {
    pub fn new(device: &Arc<Device>, settings: &GpuSettings) -> Result<Self> {
        let ring = Ring::new(settings.staging_bytes.max(MIN_STAGING_BYTES).into());
        let buffer = Self::buffer(device, "staging ring", ring.capacity())?;
        let alignment = alignment(device.limits.optimal_buffer_copy_offset_alignment, settings);
        Ok(Self { ring, alignment, buffer, bursts: VecDeque::new(), burst_budget: settings.burst_bytes })
    }

    fn buffer(device: &Arc<Device>, name: &'static str, size: u64) -> Result<Buffer> {
        Buffer::new(device, name, size, vk::BufferUsageFlags::TRANSFER_SRC, MemoryUse::Upload)
    }

    pub fn ring_bytes(&self) -> u64 {
        self.ring.capacity()
    }

    /// Copies `bytes` in. The flag says that they did not fit the ring.
    pub fn write(&mut self, device: &Arc<Device>, serial: u64, bytes: &[u8]) -> Result<(Staged, bool)> {
        let size = bytes.len() as u64;
        if let Some(offset) = self.ring.reserve(serial, size, self.alignment) {
            // SAFETY: the ring hands out only bytes that no frame in flight holds.
            unsafe { self.buffer.mapped(offset..offset + size) }?.copy_from_slice(bytes);
            return Ok((Staged { buffer: self.buffer.raw(), offset, size, row_length: 0 }, false));
        }
        if self.bursts.iter().map(|(_, size)| size).sum::<u64>() + size > self.burst_budget {
            return Err(Error::BudgetFull { budget: "burst_bytes" });
        }
        // Dropping it retires it behind this frame, which is exactly as long as the copy needs it.
        let mut burst = Self::buffer(device, "staging burst", size)?;
        // SAFETY: the buffer is new.
        unsafe { burst.mapped(0..size) }?.copy_from_slice(bytes);
        self.bursts.push_back((serial, size));
        Ok((Staged { buffer: burst.raw(), offset: 0, size, row_length: 0 }, true))
    }

    pub fn release(&mut self, completed: u64) {
        self.ring.release(completed);
        self.bursts.retain(|(serial, _)| *serial > completed);
    }
}
