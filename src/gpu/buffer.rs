//! Buffers with their memory.

use std::ops::Range;
use std::ptr::NonNull;
use std::sync::Arc;

use ash::vk;

use super::{Device, MemoryRequest, MemoryUse, Owned};
use crate::error::{Doing, Error, Result};

pub(crate) struct Buffer {
    pub handle: Owned<vk::Buffer>,
    pub size: u64,
}

impl Buffer {
    pub fn new(
        device: &Arc<Device>,
        name: &'static str,
        size: u64,
        flags: vk::BufferUsageFlags,
        usage: MemoryUse,
    ) -> Result<Self> {
        let info = vk::BufferCreateInfo::default().size(size.max(1)).usage(flags);
        // SAFETY: the buffer is new, and the allocator's contract is that the memory meets its requirements.
        let handle = unsafe {
            let mut handle = Owned::new(device, name, device.raw.create_buffer(&info, None))?;
            let raw = handle.raw;
            let requirements = device.raw.get_buffer_memory_requirements(raw);
            let memory = handle.allocate(&MemoryRequest { name, requirements, usage, linear: true })?;
            device.raw.bind_buffer_memory(raw, memory.block, memory.offset).doing("bind a buffer's memory")?;
            handle
        };
        let buffer = Self { handle, size };
        if usage != MemoryUse::Device {
            buffer.address(0..size)?;
        }
        Ok(buffer)
    }

    /// A buffer in device memory that copies can fill and any pass can read.
    pub fn on_device(device: &Arc<Device>, name: &'static str, size: u64) -> Result<Self> {
        use vk::BufferUsageFlags as Usage;
        let draws = Usage::VERTEX_BUFFER | Usage::INDEX_BUFFER | Usage::INDIRECT_BUFFER;
        let shaders = Usage::UNIFORM_BUFFER | Usage::UNIFORM_TEXEL_BUFFER | Usage::STORAGE_BUFFER;
        Self::new(device, name, size, draws | shaders | Usage::TRANSFER_SRC | Usage::TRANSFER_DST, MemoryUse::Device)
    }

    pub fn raw(&self) -> vk::Buffer {
        self.handle.raw
    }

    /// # Safety
    /// The device is not using `range`, and will not while the slice lives.
    pub unsafe fn mapped(&mut self, range: Range<u64>) -> Result<&mut [u8]> {
        let length = (range.end - range.start) as usize;
        // SAFETY: `address` checked that the range is mapped; `&mut self` and the caller exclude other users.
        Ok(unsafe { std::slice::from_raw_parts_mut(self.address(range)?.as_ptr(), length) })
    }

    fn address(&self, range: Range<u64>) -> Result<NonNull<u8>> {
        let start = self.handle.memory().and_then(|memory| memory.mapped).filter(|_| range.end <= self.size);
        let start = start.ok_or(Error::Misuse("the allocator must map upload and readback memory"))?;
        // SAFETY: the offset lies inside the buffer, which is mapped whole.
        Ok(unsafe { start.add(range.start as usize) })
    }
}
