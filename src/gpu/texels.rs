//! Buffers read as texels, which suits scattered reads better than a storage buffer does.

use std::ops::Range;
use std::sync::Arc;

use ash::vk;

use super::{Buffer, Device, Owned};
use crate::error::Result;

/// A buffer as unsigned integers, as far as `maxTexelBufferElements` reaches: at least 65,536 of them.
pub(crate) struct TexelView(pub(super) Owned<vk::BufferView>);

impl Device {
    /// Whether views can span 2^26 texels. Where they cannot, shaders read storage buffers.
    pub(crate) fn has_long_texel_views(&self) -> bool {
        self.limits.max_texel_buffer_elements >= 1 << 26
    }
}

impl TexelView {
    /// One word to a texel.
    pub fn words(device: &Arc<Device>, name: &str, buffer: &Buffer) -> Result<Self> {
        Self::new(device, name, buffer, 0..buffer.size, vk::Format::R32_UINT, 4)
    }

    /// Two words to a texel.
    pub fn pairs(device: &Arc<Device>, name: &str, buffer: &Buffer) -> Result<Self> {
        Self::new(device, name, buffer, 0..buffer.size, vk::Format::R32G32_UINT, 8)
    }

    /// Four words to a texel.
    pub fn quads(device: &Arc<Device>, name: &str, buffer: &Buffer) -> Result<Self> {
        Self::quads_in(device, name, buffer, 0..buffer.size)
    }

    /// The same, in a `part` of `buffer` that starts on a multiple of 256 bytes.
    pub fn quads_in(device: &Arc<Device>, name: &str, buffer: &Buffer, part: Range<u64>) -> Result<Self> {
        Self::new(device, name, buffer, part, vk::Format::R32G32B32A32_UINT, 16)
    }

    fn new(
        device: &Arc<Device>,
        name: &str,
        buffer: &Buffer,
        part: Range<u64>,
        format: vk::Format,
        texel_bytes: u64,
    ) -> Result<Self> {
        let (offset, size) = (part.start, part.end - part.start);
        let bytes = texel_bytes * (size / texel_bytes).min(device.limits.max_texel_buffer_elements.into());
        let info = vk::BufferViewCreateInfo::default().buffer(buffer.raw()).format(format).offset(offset).range(bytes);
        // SAFETY: buffers in device memory may be read as texels, every device has these formats, and the size fits.
        Owned::new(device, name, unsafe { device.raw.create_buffer_view(&info, None) }).map(Self)
    }
}
