//! A host with a depth-only target, frames in flight, and an allocator that counts and can be made to fail.

use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use orogen::ash::vk::{self, AccessFlags2 as Access, MemoryPropertyFlags as Property, PipelineStageFlags2 as Stage};
use orogen::ash::{self, prelude::VkResult};
use orogen::glam::UVec2;
use orogen::gpu::{Allocator, FrameNumbers, FrameStats, Gpu, HostDevice, Memory, MemoryRequest, MemoryUse, Target};
use orogen::mesh::Meshes;
use orogen::standalone::Headless;
use orogen::view::{Light, View};

pub const FRAMES_IN_FLIGHT: u64 = 3;

#[derive(Default)]
pub struct Ledger {
    pub live: AtomicI64,
    /// Counts down with each request; the one that takes it from 1 to 0 fails.
    pub fails_in: AtomicI64,
}

#[derive(Clone)]
struct Blocks {
    device: ash::Device,
    types: vk::PhysicalDeviceMemoryProperties,
    ledger: Arc<Ledger>,
}

impl Blocks {
    fn block(&self, needs: vk::MemoryRequirements, is_mapped: bool) -> VkResult<Memory> {
        let wanted = if is_mapped { Property::HOST_VISIBLE | Property::HOST_COHERENT } else { Property::DEVICE_LOCAL };
        let suits = |kind: &u32| {
            needs.memory_type_bits >> kind & 1 == 1
                && self.types.memory_types[*kind as usize].property_flags.contains(wanted)
        };
        let kind = (0..self.types.memory_type_count).find(suits).ok_or(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY)?;
        let info = vk::MemoryAllocateInfo::default().allocation_size(needs.size).memory_type_index(kind);
        // SAFETY: the type exists, and is mapped only if the host can see it.
        unsafe {
            let block = self.device.allocate_memory(&info, None)?;
            let mapped =
                is_mapped.then(|| self.device.map_memory(block, 0, needs.size, Default::default())).transpose()?;
            Ok(Memory { block, offset: 0, mapped: mapped.and_then(|start| NonNull::new(start.cast())), token: 0 })
        }
    }
}

// SAFETY: each allocation is a block of its own, of a type that meets the request.
unsafe impl Allocator for Blocks {
    fn allocate(&mut self, request: &MemoryRequest) -> Result<Memory, Box<dyn std::error::Error + Send + Sync>> {
        if self.ledger.fails_in.fetch_sub(1, Relaxed) == 1 {
            return Err("refused".into());
        }
        self.ledger.live.fetch_add(1, Relaxed);
        Ok(self.block(request.requirements, request.usage != MemoryUse::Device)?)
    }

    fn free(&mut self, memory: Memory) {
        self.ledger.live.fetch_sub(1, Relaxed);
        // SAFETY: the library has finished with it.
        unsafe { self.device.free_memory(memory.block, None) };
    }
}

/// It shares the device and queue of a [`Headless`], which it keeps idle by borrowing it.
pub struct DepthHost<'a> {
    pub gpu: Gpu,
    pub target: Target,
    pub ledger: Arc<Ledger>,
    device: &'a ash::Device,
    size: UVec2,
    pool: vk::CommandPool,
    slots: Vec<(vk::CommandBuffer, vk::Fence)>,
    depth: (vk::Image, vk::ImageView, Memory),
    readback: (vk::Buffer, Memory),
    frame: u64,
}

fn whole() -> vk::ImageSubresourceRange {
    vk::ImageSubresourceRange::default().aspect_mask(vk::ImageAspectFlags::DEPTH).level_count(1).layer_count(1)
}

impl<'a> DepthHost<'a> {
    pub fn new(headless: &'a Headless, size: UVec2) -> orogen::Result<Self> {
        let ((instance, physical, device), ledger) = (headless.gpu().raw(), Arc::new(Ledger::default()));
        let target = Target::new(vk::Format::UNDEFINED, vk::Format::D32_SFLOAT);
        // SAFETY: plain creation on a live device, whose first family has graphics and compute. `Drop` waits for it.
        unsafe {
            let types = instance.get_physical_device_memory_properties(physical);
            let blocks = Blocks { device: device.clone(), types, ledger: ledger.clone() };
            let mut host = HostDevice::new(instance, physical, device, 0, headless.gpu().features());
            host.allocator = Some(Box::new(blocks.clone()));
            let gpu = Gpu::new(host, &Default::default())?;
            let make = || -> VkResult<_> {
                let flags = vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER;
                let pool = device.create_command_pool(&vk::CommandPoolCreateInfo::default().flags(flags), None)?;
                let info = vk::CommandBufferAllocateInfo::default()
                    .command_pool(pool)
                    .command_buffer_count(FRAMES_IN_FLIGHT as u32);
                let fence =
                    || device.create_fence(&vk::FenceCreateInfo::default().flags(vk::FenceCreateFlags::SIGNALED), None);
                let slots =
                    device.allocate_command_buffers(&info)?.into_iter().map(|commands| Ok((commands, fence()?)));

                let usage = vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT | vk::ImageUsageFlags::TRANSFER_SRC;
                let info =
                    vk::ImageCreateInfo::default().image_type(vk::ImageType::TYPE_2D).format(target.depth_format);
                let info =
                    info.extent(vk::Extent3D { width: size.x, height: size.y, depth: 1 }).samples(target.samples);
                let image = device.create_image(&info.mip_levels(1).array_layers(1).usage(usage), None)?;
                let pixels = blocks.block(device.get_image_memory_requirements(image), false)?;
                device.bind_image_memory(image, pixels.block, 0)?;
                let info = vk::ImageViewCreateInfo::default().image(image).view_type(vk::ImageViewType::TYPE_2D);
                let view =
                    device.create_image_view(&info.format(target.depth_format).subresource_range(whole()), None)?;

                let info = vk::BufferCreateInfo::default().size(4 * u64::from(size.element_product()));
                let buffer = device.create_buffer(&info.usage(vk::BufferUsageFlags::TRANSFER_DST), None)?;
                let bytes = blocks.block(device.get_buffer_memory_requirements(buffer), true)?;
                device.bind_buffer_memory(buffer, bytes.block, 0)?;
                Ok((pool, slots.collect::<VkResult<_>>()?, (image, view, pixels), (buffer, bytes)))
            };
            let (pool, slots, depth, readback) = make().expect("the device has room for a small target");
            Ok(Self { gpu, target, ledger, device, size, pool, slots, depth, readback, frame: 0 })
        }
    }

    /// Prepares for the first of `views` and draws them all, without waiting for more than a free slot.
    pub fn render(&mut self, meshes: &mut Meshes, views: &[View]) -> orogen::Result<FrameStats> {
        let ((commands, fence), (image, attachment, _)) =
            (self.slots[(self.frame % FRAMES_IN_FLIGHT) as usize], &self.depth);
        let numbers = FrameNumbers { recording: self.frame, completed: self.frame.checked_sub(FRAMES_IN_FLIGHT) };
        let (device, layout) = (self.device, vk::ImageLayout::GENERAL);
        let area = vk::Rect2D::from(vk::Extent2D { width: self.size.x, height: self.size.y });
        let tests = Stage::EARLY_FRAGMENT_TESTS | Stage::LATE_FRAGMENT_TESTS;
        let barrier = |from: Stage, to: Stage, old_layout| {
            let barrier = vk::ImageMemoryBarrier2::default().image(*image).subresource_range(whole());
            let barrier = barrier.old_layout(old_layout).new_layout(layout).src_stage_mask(from).dst_stage_mask(to);
            let images = [barrier
                .src_access_mask(Access::MEMORY_WRITE)
                .dst_access_mask(Access::MEMORY_READ | Access::MEMORY_WRITE)];
            let copies =
                vk::MemoryBarrier2::default().src_stage_mask(Stage::COPY).src_access_mask(Access::TRANSFER_WRITE);
            let copies = [copies
                .dst_stage_mask(Stage::COPY | Stage::HOST)
                .dst_access_mask(Access::TRANSFER_WRITE | Access::HOST_READ)];
            let dependency = vk::DependencyInfo::default().image_memory_barriers(&images).memory_barriers(&copies);
            // SAFETY: recording, outside rendering.
            unsafe { device.cmd_pipeline_barrier2(commands, &dependency) };
        };
        let cleared = vk::RenderingAttachmentInfo::default()
            .image_view(*attachment)
            .image_layout(layout)
            .load_op(vk::AttachmentLoadOp::CLEAR);
        let layer = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::DEPTH).layer_count(1);
        let copy = vk::BufferImageCopy::default().image_subresource(layer).image_extent(area.extent.into());
        self.frame += 1;
        // SAFETY: the slot's fence has signalled, the pass lies inside the scope, and the frame is always submitted.
        unsafe {
            let begin = || device.begin_command_buffer(commands, &Default::default());
            device.wait_for_fences(&[fence], true, u64::MAX).and_then(|()| begin()).expect("the device is not lost");
            let mut frame = self.gpu.begin_frame(commands, numbers)?;
            let prepared = meshes.prepare(&mut frame, &views[0], &Light::default());
            barrier(tests | Stage::COPY, tests, vk::ImageLayout::UNDEFINED);
            device.cmd_begin_rendering(
                commands,
                &vk::RenderingInfo::default().render_area(area).layer_count(1).depth_attachment(&cleared),
            );
            let drawn = views.iter().try_for_each(|view| meshes.draw(&mut frame.pass(&self.target, area), view));
            device.cmd_end_rendering(commands);
            barrier(tests, Stage::COPY, layout);
            device.cmd_copy_image_to_buffer(commands, *image, layout, self.readback.0, &[copy]);
            barrier(Stage::COPY, Stage::COPY, layout);
            let submit = || {
                device.queue_submit(
                    device.get_device_queue(0, 0),
                    &[vk::SubmitInfo::default().command_buffers(&[commands])],
                    fence,
                )
            };
            device
                .end_command_buffer(commands)
                .and_then(|()| device.reset_fences(&[fence]))
                .and_then(|()| submit())
                .expect("the device is not lost");
            prepared.and(drawn).map(|()| frame.finish())
        }
    }

    /// Waits for the last frame, and gives its metres along `view`.
    pub fn distances(&self, view: &View) -> Vec<f32> {
        let start = self.readback.1.mapped.expect("readback memory is mapped").cast::<f32>();
        // SAFETY: the device is idle, and the mapping holds a float for each pixel.
        let depths = unsafe {
            self.device.device_wait_idle().expect("the device is not lost");
            std::slice::from_raw_parts(start.as_ptr(), self.size.element_product() as usize)
        };
        depths.iter().map(|depth| view.distance(*depth)).collect()
    }
}

impl Drop for DepthHost<'_> {
    fn drop(&mut self) {
        // SAFETY: the device is idle, and these objects are this host's alone.
        unsafe {
            let _ = self.device.device_wait_idle();
            self.slots.iter().for_each(|(_, fence)| self.device.destroy_fence(*fence, None));
            self.device.destroy_command_pool(self.pool, None);
            self.device.destroy_image_view(self.depth.1, None);
            self.device.destroy_image(self.depth.0, None);
            self.device.destroy_buffer(self.readback.0, None);
            [&self.depth.2, &self.readback.1].iter().for_each(|memory| self.device.free_memory(memory.block, None));
        }
    }
}
