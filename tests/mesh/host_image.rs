//! An image of one texel that the library did not make, for lending as a map.

use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme};
use orogen::ash::vk::{self, AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stage};
use orogen::standalone::Headless;

use crate::engine::Engine;

const WHOLE: vk::ImageSubresourceRange = vk::ImageSubresourceRange {
    aspect_mask: vk::ImageAspectFlags::COLOR,
    base_mip_level: 0,
    level_count: 1,
    base_array_layer: 0,
    layer_count: 1,
};

/// It shares the device and queue of a [`Headless`], and must drop before that does.
pub struct HostImage {
    engine: Engine,
    image: vk::Image,
    memory: Allocation,
    pub view: vk::ImageView,
}

impl HostImage {
    pub fn new(host: &Headless) -> Self {
        let (format, usage) =
            (vk::Format::R8G8B8A8_UNORM, vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST);
        let info = vk::ImageCreateInfo::default().image_type(vk::ImageType::TYPE_2D).format(format).usage(usage);
        let info = info.extent(vk::Extent3D { width: 1, height: 1, depth: 1 }).mip_levels(1).array_layers(1);
        // SAFETY: a `Headless` is idle between its frames. The image is new, and its memory meets its requirements.
        unsafe {
            let engine = Engine::new(host.gpu().raw(), [1, 1], 1).unwrap();
            let image = engine.device.create_image(&info.samples(vk::SampleCountFlags::TYPE_1), None).unwrap();
            let request = AllocationCreateDesc {
                name: "lent image",
                requirements: engine.device.get_image_memory_requirements(image),
                location: MemoryLocation::GpuOnly,
                linear: false,
                allocation_scheme: AllocationScheme::GpuAllocatorManaged,
            };
            let memory = engine.allocator.lock().unwrap().allocate(&request).unwrap();
            engine.device.bind_image_memory(image, memory.memory(), memory.offset()).unwrap();
            let view = vk::ImageViewCreateInfo::default().image(image).view_type(vk::ImageViewType::TYPE_2D_ARRAY);
            let view = engine.device.create_image_view(&view.format(format).subresource_range(WHOLE), None).unwrap();
            Self { engine, image, memory, view }
        }
    }

    /// Leaves it ready to be sampled.
    pub fn paint(&mut self, texel: [u8; 4]) {
        let (commands, _) = self.engine.begin_frame().unwrap();
        let (device, color) =
            (&self.engine.device, vk::ClearColorValue { float32: texel.map(|n| f32::from(n) / 255.0) });
        let barrier = vk::ImageMemoryBarrier2::default().image(self.image).subresource_range(WHOLE);
        let barrier = barrier.src_stage_mask(Stage::ALL_COMMANDS).src_access_mask(Access::MEMORY_WRITE);
        let barrier =
            barrier.dst_stage_mask(Stage::ALL_COMMANDS).dst_access_mask(Access::MEMORY_READ | Access::MEMORY_WRITE);
        let before = [barrier.new_layout(Layout::TRANSFER_DST_OPTIMAL)];
        let after = [barrier.old_layout(Layout::TRANSFER_DST_OPTIMAL).new_layout(Layout::SHADER_READ_ONLY_OPTIMAL)];
        // SAFETY: recording, outside rendering.
        unsafe {
            device.cmd_pipeline_barrier2(commands, &vk::DependencyInfo::default().image_memory_barriers(&before));
            device.cmd_clear_color_image(commands, self.image, Layout::TRANSFER_DST_OPTIMAL, &color, &[WHOLE]);
            device.cmd_pipeline_barrier2(commands, &vk::DependencyInfo::default().image_memory_barriers(&after));
        }
        self.engine.submit().and_then(|()| self.engine.finish()).unwrap();
    }
}

impl Drop for HostImage {
    fn drop(&mut self) {
        self.engine.finish().unwrap();
        // SAFETY: the device is idle.
        unsafe {
            self.engine.device.destroy_image_view(self.view, None);
            self.engine.device.destroy_image(self.image, None);
        }
        self.engine.allocator.lock().unwrap().free(std::mem::take(&mut self.memory)).unwrap();
    }
}
