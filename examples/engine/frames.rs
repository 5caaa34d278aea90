//! The engine's allocator, targets and frames in flight.

use std::cell::{Cell, RefCell};
use std::sync::{Arc, Mutex};

use ash::prelude::VkResult;
use ash::vk::{self, AccessFlags2 as Access, ImageAspectFlags as Aspect, PipelineStageFlags2 as Stage};
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc};

use super::{Result, Vulkan};

pub const COLOR_FORMAT: vk::Format = vk::Format::R8G8B8A8_SRGB;
pub const DEPTH_FORMAT: vk::Format = vk::Format::D32_SFLOAT;

const MOST_TARGETS: usize = 4;

pub struct Engine {
    pub device: ash::Device,
    pub queue_family: u32,
    pub allocator: Arc<Mutex<Allocator>>,
    /// The number of the frame that is being recorded, or will be next.
    pub frame: u64,
    /// Whether rendering leaves out the colour target.
    pub depth_only: bool,
    /// Whether rendering starts from the depth that is there.
    pub keeps_depth: bool,
    size: vk::Extent2D,
    pool: vk::CommandPool,
    /// Each has a command buffer for every part that a frame has been submitted in.
    slots: Vec<(RefCell<Vec<vk::CommandBuffer>>, vk::Fence)>,
    part: Cell<usize>,
    /// Colour, depth, and any more colour. All stay in the general layout.
    targets: Vec<(vk::Image, vk::ImageView, vk::ImageSubresourceRange)>,
    buffers: Vec<vk::Buffer>,
    allocations: Vec<Allocation>,
}

impl Engine {
    /// # Safety
    /// The device has dynamic rendering, synchronization2 and a queue of [`Vulkan::queue_family`] that nothing else
    /// uses at the same time, and it outlives the engine.
    pub unsafe fn new(
        (instance, physical_device, device): (&ash::Instance, vk::PhysicalDevice, &ash::Device),
        [width, height]: [u32; 2],
        frames_in_flight: u32,
    ) -> Result<Self> {
        let queue_family = Vulkan::queue_family(instance, physical_device)?;
        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.clone(),
            device: device.clone(),
            physical_device,
            debug_settings: Default::default(),
            buffer_device_address: false,
            allocation_sizes: Default::default(),
        })?;
        let reusable = vk::CommandPoolCreateInfo::default().flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER);
        let signalled = vk::FenceCreateInfo::default().flags(vk::FenceCreateFlags::SIGNALED);
        // SAFETY: plain creation on the caller's device.
        let (pool, slots) = unsafe {
            let pool = device.create_command_pool(&reusable.queue_family_index(queue_family), None)?;
            let info =
                vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(frames_in_flight);
            let slot = |commands| Ok((RefCell::new(vec![commands]), device.create_fence(&signalled, None)?));
            (pool, device.allocate_command_buffers(&info)?.into_iter().map(slot).collect::<Result<_>>()?)
        };
        let mut engine = Self {
            device: device.clone(),
            queue_family,
            allocator: Arc::new(Mutex::new(allocator)),
            frame: 0,
            depth_only: false,
            keeps_depth: false,
            size: vk::Extent2D { width, height },
            pool,
            slots,
            part: Cell::new(0),
            targets: Vec::new(),
            buffers: Vec::new(),
            allocations: Vec::new(),
        };
        engine.add_target(COLOR_FORMAT, Aspect::COLOR, vk::ImageUsageFlags::COLOR_ATTACHMENT)?;
        engine.add_target(
            DEPTH_FORMAT,
            Aspect::DEPTH,
            vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT | vk::ImageUsageFlags::SAMPLED,
        )?;
        Ok(engine)
    }

    fn allocate(
        &mut self,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        linear: bool,
    ) -> Result<&mut Allocation> {
        let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
        let request = AllocationCreateDesc { name: "engine", requirements, location, linear, allocation_scheme };
        let allocation = self.allocator.lock().map_err(|_| "the allocator is poisoned")?.allocate(&request)?;
        Ok(self.allocations.push_mut(allocation))
    }

    fn add_target(&mut self, format: vk::Format, aspect: Aspect, usage: vk::ImageUsageFlags) -> Result {
        let info =
            vk::ImageCreateInfo::default().image_type(vk::ImageType::TYPE_2D).format(format).extent(self.size.into());
        let info = info
            .mip_levels(1)
            .array_layers(1)
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(usage | vk::ImageUsageFlags::TRANSFER_SRC);
        let whole = vk::ImageSubresourceRange::default().aspect_mask(aspect).level_count(1).layer_count(1);
        let device = self.device.clone();
        // SAFETY: the image is new, and its memory meets its requirements.
        unsafe {
            let image = device.create_image(&info, None)?;
            let memory = self.allocate(device.get_image_memory_requirements(image), MemoryLocation::GpuOnly, false)?;
            device.bind_image_memory(image, memory.memory(), memory.offset())?;
            let view =
                vk::ImageViewCreateInfo::default().image(image).view_type(vk::ImageViewType::TYPE_2D).format(format);
            self.targets.push((image, device.create_image_view(&view.subresource_range(whole), None)?, whole));
        }
        Ok(())
    }

    /// Adds a colour attachment of four bytes a pixel, and returns its number.
    pub fn add_color_target(&mut self, format: vk::Format) -> Result<usize> {
        self.add_target(format, Aspect::COLOR, vk::ImageUsageFlags::COLOR_ATTACHMENT)?;
        Ok(self.targets.len() - 1)
    }

    /// A buffer that lives as long as the engine, and its bytes if they are mapped.
    fn add_buffer(
        &mut self,
        size: usize,
        usage: vk::BufferUsageFlags,
        location: MemoryLocation,
    ) -> Result<(vk::Buffer, &mut [u8])> {
        let device = self.device.clone();
        // SAFETY: the buffer is new, and its memory meets its requirements.
        unsafe {
            let buffer = *self
                .buffers
                .push_mut(device.create_buffer(&vk::BufferCreateInfo::default().size(size as u64).usage(usage), None)?);
            let memory = self.allocate(device.get_buffer_memory_requirements(buffer), location, true)?;
            device.bind_buffer_memory(buffer, memory.memory(), memory.offset())?;
            Ok((buffer, memory.mapped_slice_mut().unwrap_or_default()))
        }
    }

    pub fn area(&self) -> vk::Rect2D {
        self.size.into()
    }

    fn slot(&self) -> (vk::CommandBuffer, vk::Fence) {
        let (parts, fence) = &self.slots[self.frame as usize % self.slots.len()];
        (parts.borrow()[self.part.get()], *fence)
    }

    /// Waits for the frame that last used this slot. Returns the command buffer and that frame's number.
    pub fn begin_frame(&mut self) -> Result<(vk::CommandBuffer, Option<u64>)> {
        let (commands, fence) = self.slot();
        // SAFETY: once its fence has signalled, the command buffer is free.
        unsafe {
            self.device.wait_for_fences(&[fence], true, u64::MAX)?;
            self.device.begin_command_buffer(commands, &vk::CommandBufferBeginInfo::default())?;
        }
        Ok((commands, self.frame.checked_sub(self.slots.len() as u64)))
    }

    /// Colour, then depth.
    pub fn attachments(&self, load: vk::AttachmentLoadOp) -> [vk::RenderingAttachmentInfo<'static>; 2] {
        let stored = vk::RenderingAttachmentInfo::default().image_layout(vk::ImageLayout::GENERAL).load_op(load);
        [0, 1].map(|index| stored.image_view(self.targets[index].1))
    }

    pub fn scope<'a>(&self, attachments: &'a [vk::RenderingAttachmentInfo<'a>; 2]) -> vk::RenderingInfo<'a> {
        let scope = vk::RenderingInfo::default().render_area(self.area()).layer_count(1);
        scope.color_attachments(&attachments[..usize::from(!self.depth_only)]).depth_attachment(&attachments[1])
    }

    pub fn depth(&self) -> (vk::Image, vk::ImageView) {
        (self.targets[1].0, self.targets[1].1)
    }

    /// Submits what the frame has recorded into `commands`, and goes on in another command buffer.
    pub fn submit_part(&self, commands: &mut vk::CommandBuffer, fence: vk::Fence) -> VkResult<()> {
        let (mut parts, next) =
            (self.slots[self.frame as usize % self.slots.len()].0.borrow_mut(), self.part.get() + 1);
        let one = vk::CommandBufferAllocateInfo::default().command_pool(self.pool).command_buffer_count(1);
        // SAFETY: the slot's last frame has finished, and this one is being recorded, outside rendering.
        unsafe {
            if next == parts.len() {
                parts.extend(self.device.allocate_command_buffers(&one)?);
            }
            self.device.begin_command_buffer(parts[next], &vk::CommandBufferBeginInfo::default())?;
        }
        self.part.set(next);
        self.send(std::mem::replace(commands, parts[next]), fence)
    }

    fn send(&self, commands: vk::CommandBuffer, fence: vk::Fence) -> VkResult<()> {
        // SAFETY: the command buffer is recording, and the fence is neither signalled nor in use.
        unsafe {
            let queue = self.device.get_device_queue(self.queue_family, 0);
            self.device.end_command_buffer(commands)?;
            self.device.queue_submit(queue, &[vk::SubmitInfo::default().command_buffers(&[commands])], fence)
        }
    }

    /// Clears the targets, and runs `draw` inside their rendering scope.
    pub fn render<T>(&self, draw: impl FnOnce() -> T) -> T {
        let (commands, _) = self.slot();
        let attachments = Stage::COLOR_ATTACHMENT_OUTPUT | Stage::EARLY_FRAGMENT_TESTS | Stage::LATE_FRAGMENT_TESTS;
        let after_last_frame = vk::ImageMemoryBarrier2::default().new_layout(vk::ImageLayout::GENERAL);
        let after_last_frame =
            after_last_frame.src_stage_mask(attachments | Stage::COPY).src_access_mask(Access::MEMORY_WRITE);
        let after_last_frame =
            after_last_frame.dst_stage_mask(attachments).dst_access_mask(Access::MEMORY_READ | Access::MEMORY_WRITE);
        let [cleared, depth] = self.attachments(vk::AttachmentLoadOp::CLEAR);
        let attachments = [cleared, if self.keeps_depth { depth.load_op(vk::AttachmentLoadOp::LOAD) } else { depth }];
        let (mut barriers, mut colors) = ([after_last_frame; MOST_TARGETS], [cleared; MOST_TARGETS]);
        for (index, &(image, view, whole)) in self.targets.iter().enumerate() {
            barriers[index] = after_last_frame.image(image).subresource_range(whole);
            match index {
                1 if self.keeps_depth => barriers[1].old_layout = vk::ImageLayout::GENERAL,
                0 | 1 => {}
                _ => colors[index - 1].image_view = view,
            }
        }
        let (barriers, colors) =
            (&barriers[..self.targets.len()], &colors[..if self.depth_only { 0 } else { self.targets.len() - 1 }]);
        // SAFETY: the frame is being recorded, outside rendering.
        unsafe {
            self.device.cmd_pipeline_barrier2(commands, &vk::DependencyInfo::default().image_memory_barriers(barriers));
            self.device.cmd_begin_rendering(commands, &self.scope(&attachments).color_attachments(colors));
            let result = draw();
            self.device.cmd_end_rendering(self.slot().0);
            result
        }
    }

    pub fn submit(&mut self) -> Result {
        let (commands, fence) = self.slot();
        self.frame += 1;
        self.part.set(0);
        // SAFETY: the fence has been waited for.
        unsafe { self.device.reset_fences(&[fence]) }?;
        Ok(self.send(commands, fence)?)
    }

    pub fn finish(&self) -> Result {
        // SAFETY: only this thread uses the queue.
        Ok(unsafe { self.device.device_wait_idle() }?)
    }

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
        barrier(before, Stage::COPY);
        record(&self.device, commands);
        barrier(Stage::COPY, after);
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
        let rgb: Vec<u8> = self.read_target(target)?.iter().flat_map(|pixel| &pixel[..3]).copied().collect();
        Ok(std::fs::write(
            path,
            [format!("P6 {} {} 255\n", self.size.width, self.size.height).as_bytes(), &rgb].concat(),
        )?)
    }

    pub fn read_target(&mut self, index: usize) -> Result<Vec<[u8; 4]>> {
        let ((image, _, range), count) = (self.targets[index], (self.size.width * self.size.height) as usize);
        let (buffer, _) = self.add_buffer(4 * count, vk::BufferUsageFlags::TRANSFER_DST, MemoryLocation::GpuToCpu)?;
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

impl Drop for Engine {
    fn drop(&mut self) {
        let _ = self.finish();
        // SAFETY: the device is idle, and these objects are the engine's alone.
        unsafe {
            self.slots.iter().for_each(|(_, fence)| self.device.destroy_fence(*fence, None));
            self.device.destroy_command_pool(self.pool, None);
            self.buffers.iter().for_each(|buffer| self.device.destroy_buffer(*buffer, None));
            for (image, view, _) in &self.targets {
                self.device.destroy_image_view(*view, None);
                self.device.destroy_image(*image, None);
            }
        }
        if let Ok(mut allocator) = self.allocator.lock() {
            self.allocations.drain(..).for_each(|allocation| drop(allocator.free(allocation)));
        }
    }
}
