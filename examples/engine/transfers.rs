//! Copies to and from the engine's device memory.

use ash::vk::{self, AccessFlags2 as Access, PipelineStageFlags2 as Stage};
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::Allocation;

use super::{Engine, Result};

impl Engine {
    /// Runs a copy as a frame of its own, after what `before` wrote and ahead of what `after` reads, and waits for it.
    fn copy(&mut self, before: Stage, after: Stage, record: impl FnOnce(&ash::Device, vk::CommandBuffer)) -> Result {
        let (commands, _) = self.begin_frame()?;
        let barrier = |from: Stage, to: Stage| {
            let written = vk::MemoryBarrier2::default().src_stage_mask(from).src_access_mask(Access::MEMORY_WRITE);
            let barriers = [written.dst_stage_mask(to).dst_access_mask(Access::MEMORY_READ)];
            // SAFETY: recording, outside rendering.
            unsafe {
                self.device.cmd_pipeline_barrier2(commands, &vk::DependencyInfo::default().memory_barriers(&barriers))
            };
        };
        barrier(before, Stage::ALL_TRANSFER);
        record(&self.device, commands);
        barrier(Stage::ALL_TRANSFER, after);
        self.submit()?;
        self.finish()
    }

    /// Puts vertices, indices or uniforms in device memory.
    pub fn upload(&mut self, bytes: &[u8]) -> Result<vk::Buffer> {
        use vk::BufferUsageFlags as Usage;
        let (staging, mapped) = self.add_buffer(bytes.len(), Usage::TRANSFER_SRC, MemoryLocation::CpuToGpu)?;
        mapped[..bytes.len()].copy_from_slice(bytes);
        let usage = Usage::TRANSFER_DST | Usage::VERTEX_BUFFER | Usage::INDEX_BUFFER | Usage::UNIFORM_BUFFER;
        let (buffer, _) = self.add_buffer(bytes.len(), usage, MemoryLocation::GpuOnly)?;
        let whole = [vk::BufferCopy::default().size(bytes.len() as u64)];
        // SAFETY: both buffers have that size.
        self.copy(Stage::HOST, Stage::VERTEX_INPUT | Stage::FRAGMENT_SHADER, |device, commands| unsafe {
            device.cmd_copy_buffer(commands, staging, buffer, &whole)
        })?;
        Ok(buffer)
    }

    /// The last frame's pixels, top row first.
    pub fn read_pixels(&mut self) -> Result<Vec<[u8; 4]>> {
        self.read_target(0)
    }

    pub fn read_depth(&mut self) -> Result<Vec<f32>> {
        Ok(self.read_target(1)?.into_iter().map(f32::from_ne_bytes).collect())
    }

    /// Writes a colour target of the last frame as a picture.
    pub fn write_ppm(&mut self, target: usize, path: &str) -> Result {
        let rgb: Vec<u8> = self.read_target::<4>(target)?.iter().flat_map(|pixel| &pixel[..3]).copied().collect();
        Ok(std::fs::write(
            path,
            [format!("P6 {} {} 255\n", self.size.width, self.size.height).as_bytes(), &rgb].concat(),
        )?)
    }

    /// The last frame's colour, with `N` bytes a pixel, resolved if it has several samples. After that the engine
    /// cannot draw again.
    pub fn read_resolved<const N: usize>(&mut self) -> Result<Vec<[u8; N]>> {
        if std::mem::replace(&mut self.samples, vk::SampleCountFlags::TYPE_1) == vk::SampleCountFlags::TYPE_1 {
            return self.read_target(0);
        }
        let index = self.add_color_target(self.color_format)?;
        let ((samples, ..), (resolved, _, range), layout) =
            (self.targets[0], self.targets[index], vk::ImageLayout::GENERAL);
        let layer = vk::ImageSubresourceLayers::default().aspect_mask(range.aspect_mask).layer_count(1);
        let whole =
            [vk::ImageResolve::default().src_subresource(layer).dst_subresource(layer).extent(self.size.into())];
        let first_use = vk::ImageMemoryBarrier2::default().image(resolved).subresource_range(range).new_layout(layout);
        let first_use = [first_use.dst_stage_mask(Stage::RESOLVE).dst_access_mask(Access::TRANSFER_WRITE)];
        // SAFETY: a frame has been rendered, and the two images differ only in their samples.
        self.copy(Stage::ALL_GRAPHICS, Stage::COPY, |device, commands| unsafe {
            device.cmd_pipeline_barrier2(commands, &vk::DependencyInfo::default().image_memory_barriers(&first_use));
            device.cmd_resolve_image(commands, samples, layout, resolved, layout, &whole);
        })?;
        self.read_target(index)
    }

    pub fn read_target<const N: usize>(&mut self, index: usize) -> Result<Vec<[u8; N]>> {
        let ((image, _, range), count) = (self.targets[index], (self.size.width * self.size.height) as usize);
        let (buffer, _) = self.add_buffer(N * count, vk::BufferUsageFlags::TRANSFER_DST, MemoryLocation::GpuToCpu)?;
        let layer = vk::ImageSubresourceLayers::default().aspect_mask(range.aspect_mask).layer_count(1);
        let whole = [vk::BufferImageCopy::default().image_subresource(layer).image_extent(self.size.into())];
        self.copy(Stage::ALL_GRAPHICS, Stage::HOST, |device, commands| {
            // SAFETY: a frame has been rendered, and the buffer holds the whole image.
            unsafe { device.cmd_copy_image_to_buffer(commands, image, vk::ImageLayout::GENERAL, buffer, &whole) };
        })?;
        let bytes = self.allocations.last().and_then(Allocation::mapped_slice).ok_or("the picture is not mapped")?;
        Ok(bytes.as_chunks().0[..count].to_vec())
    }
}
