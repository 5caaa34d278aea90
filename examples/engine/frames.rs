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

type Handles<'a> = (&'a ash::Instance, vk::PhysicalDevice, &'a ash::Device);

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
    /// What depth is cleared to.
    pub far: f32,
    pub(super) size: vk::Extent2D,
    pub(super) color_format: vk::Format,
    pub(super) samples: vk::SampleCountFlags,
    pool: vk::CommandPool,
    /// Each has a command buffer for every part that a frame has been submitted in.
    slots: Vec<(RefCell<Vec<vk::CommandBuffer>>, vk::Fence)>,
    part: Cell<usize>,
    /// Colour, depth, and any more colour. All stay in the general layout.
    pub(super) targets: Vec<(vk::Image, vk::ImageView, vk::ImageSubresourceRange)>,
    buffers: Vec<vk::Buffer>,
    pub(super) allocations: Vec<Allocation>,
}

impl Engine {
    /// # Safety
    /// The device has dynamic rendering, synchronization2 and a queue of [`Vulkan::queue_family`] that nothing else
    /// uses at the same time, and it outlives the engine.
    pub unsafe fn new(handles: Handles<'_>, size: [u32; 2], frames_in_flight: u32) -> Result<Self> {
        // SAFETY: the same contract.
        unsafe { Self::with_format(handles, size, frames_in_flight, (COLOR_FORMAT, vk::SampleCountFlags::TYPE_1)) }
    }

    /// # Safety
    /// As [`new`](Self::new).
    pub unsafe fn with_format(
        (instance, physical_device, device): Handles<'_>,
        [width, height]: [u32; 2],
        frames_in_flight: u32,
        (color_format, samples): (vk::Format, vk::SampleCountFlags),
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
            far: 0.0,
            size: vk::Extent2D { width, height },
            color_format,
            samples,
            pool,
            slots,
            part: Cell::new(0),
            targets: Vec::new(),
            buffers: Vec::new(),
            allocations: Vec::new(),
        };
        engine.add_target(color_format, Aspect::COLOR, vk::ImageUsageFlags::COLOR_ATTACHMENT)?;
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
            .samples(self.samples)
            .usage(usage | vk::ImageUsageFlags::TRANSFER_SRC | vk::ImageUsageFlags::TRANSFER_DST);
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

    /// Adds a colour attachment, and returns its number.
    pub fn add_color_target(&mut self, format: vk::Format) -> Result<usize> {
        self.add_target(format, Aspect::COLOR, vk::ImageUsageFlags::COLOR_ATTACHMENT)?;
        Ok(self.targets.len() - 1)
    }

    /// A buffer that lives as long as the engine, and its bytes if they are mapped.
    pub(super) fn add_buffer(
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
        let far = vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth: self.far, stencil: 0 } };
        [stored.image_view(self.targets[0].1), stored.image_view(self.targets[1].1).clear_value(far)]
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
