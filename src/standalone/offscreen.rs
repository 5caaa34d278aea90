//! A picture in device memory that can be read back.

use ash::vk::{self, ImageUsageFlags as Usage};
use bytemuck::Pod;
use glam::UVec2;

use super::Canvas;
use super::attachments::Attachments;
use super::queue::Queue;
use super::settings::Output;
use crate::error::{Error, Result};
use crate::formats::Picture;
use crate::gpu::{Buffer, FrameStats, Image, ImageShape, MemoryUse, Use};

pub(super) struct Offscreen {
    pub attachments: Attachments,
    color: Image,
}

impl Offscreen {
    pub fn new(queue: &Queue, output: Output, size: UVec2) -> Result<Self> {
        let attachments = Attachments::new(&queue.gpu, output, size)?;
        let shape = ImageShape::flat(output.format, size);
        let color = Image::new(&queue.gpu.device, "picture", shape, Usage::COLOR_ATTACHMENT | Usage::TRANSFER_SRC)?;
        Ok(Self { attachments, color })
    }

    pub fn render(
        &mut self,
        queue: &mut Queue,
        record: impl FnOnce(&mut Canvas<'_, '_>) -> Result<()>,
    ) -> Result<FrameStats> {
        let mut stats = queue.submit(None, |frame, submit| {
            let last_use = if self.attachments.used { Use::ColorAttachment } else { Use::Nothing };
            frame.commands().image_barrier(&self.color, last_use, Use::ColorAttachment);
            Canvas::record(
                frame,
                &mut self.attachments,
                self.color.view.raw,
                &mut |commands, fence| submit(commands, fence),
                record,
            )
        })?;
        stats.gpu_memory_bytes -= self.attachments.memory_bytes() + self.color.handle.memory_bytes();
        Ok(stats)
    }

    pub fn read_color(&self, queue: &mut Queue) -> Result<Picture> {
        self.check_rendered()?;
        let mut pixels: Vec<[u8; 4]> = read_image(queue, &self.color, 0, Use::ColorAttachment)?;
        if matches!(self.color.shape.format, vk::Format::B8G8R8A8_SRGB | vk::Format::B8G8R8A8_UNORM) {
            pixels.iter_mut().for_each(|pixel| pixel.swap(0, 2));
        }
        Ok(Picture::whole(self.color.shape.size, pixels))
    }

    pub fn read_depth(&self, queue: &mut Queue) -> Result<Vec<f32>> {
        self.check_rendered()?;
        if self.attachments.target.samples != vk::SampleCountFlags::TYPE_1 {
            return Err(Error::Misuse(
                "depth can be read only with one sample a pixel, since no other lies at the centre",
            ));
        }
        read_image(queue, &self.attachments.depth, 0, Use::DepthAttachment)
    }

    fn check_rendered(&self) -> Result<()> {
        if self.attachments.used { Ok(()) } else { Err(Error::Misuse("render a frame before reading it")) }
    }
}

/// Reads a layer of 4-byte texels from `image`, which is in `resting` before and after.
pub(super) fn read_image<T: Pod>(queue: &mut Queue, image: &Image, layer: u32, resting: Use) -> Result<Vec<T>> {
    let bytes = image.shape.size.as_u64vec2().element_product() * 4;
    let flags = vk::BufferUsageFlags::TRANSFER_DST;
    let mut buffer = Buffer::new(&queue.gpu.device, "readback", bytes, flags, MemoryUse::Readback)?;
    queue.submit(None, |frame, _| {
        let commands = frame.commands();
        commands.image_barrier(image, resting, Use::CopySource);
        commands.copy_from_image(image, layer, &buffer);
        commands.image_barrier(image, Use::CopySource, resting);
        commands.buffer_barrier(&buffer, Use::CopyDestination, Use::HostRead);
        Ok(())
    })?;
    queue.wait_for_all()?;
    // SAFETY: the one frame that used the buffer has finished.
    let mapped = unsafe { buffer.mapped(0..bytes) }?;
    Ok(mapped.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect())
}
