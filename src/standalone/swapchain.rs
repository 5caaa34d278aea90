//! A swapchain with a view and a present semaphore for each image.

use std::sync::Arc;

use ash::vk;
use glam::UVec2;

use super::queue::Queue;
use super::surface::{Surface, image_count};
use crate::error::{Doing, Result};
use crate::gpu::{Device, Image, ImageShape, Owned};

/// A hidden window may never give an image back, and the caller has events to handle.
const ACQUIRE_TIMEOUT_NS: u64 = 1_000_000_000;

pub(super) fn semaphore(device: &Arc<Device>, name: &str) -> Result<Owned<vk::Semaphore>> {
    // SAFETY: plain creation on a live device.
    Owned::new(device, name, unsafe { device.raw.create_semaphore(&vk::SemaphoreCreateInfo::default(), None) })
}

pub(super) struct SwapchainImage {
    pub raw: vk::Image,
    pub view: Owned<vk::ImageView>,
    /// Only acquiring an image again proves that its present has let go of the semaphore, so each has its own.
    pub rendered: Owned<vk::Semaphore>,
}

pub(super) struct Swapchain {
    raw: vk::SwapchainKHR,
    functions: ash::khr::swapchain::Device,
    pub images: Vec<SwapchainImage>,
    pub shape: ImageShape,
    /// The driver or the window has asked for a new one.
    pub stale: bool,
    queue: vk::Queue,
    device: Arc<Device>,
    _surface: Arc<Surface>,
}

impl Swapchain {
    /// The surface has no other swapchain.
    pub fn new(
        queue: &Queue,
        surface: &Arc<Surface>,
        capabilities: &vk::SurfaceCapabilitiesKHR,
        format: vk::SurfaceFormatKHR,
        size: UVec2,
    ) -> Result<Self> {
        let device = &queue.gpu.device;
        let functions = ash::khr::swapchain::Device::new(&device.instance, &device.raw);
        // The lowest bit is "opaque" where that is offered. Every pixel has an alpha of 1, so the others do as well.
        let alpha = 1 << capabilities.supported_composite_alpha.as_raw().trailing_zeros().min(3);
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(surface.raw)
            .min_image_count(image_count(capabilities))
            .image_format(format.format)
            .image_color_space(format.color_space)
            .image_extent(vk::Extent2D { width: size.x, height: size.y })
            .image_array_layers(1)
            .image_usage(vk::ImageUsageFlags::COLOR_ATTACHMENT)
            .pre_transform(capabilities.current_transform)
            .composite_alpha(vk::CompositeAlphaFlagsKHR::from_raw(alpha))
            .present_mode(vk::PresentModeKHR::FIFO)
            .clipped(true);
        // SAFETY: every value comes from the surface's own capabilities, or is one that all surfaces have.
        let raw = unsafe { functions.create_swapchain(&info, None) }.doing("create a swapchain")?;
        device.register(raw, "swapchain");
        let mut swapchain = Self {
            raw,
            functions,
            images: Vec::new(),
            shape: ImageShape::flat(format.format, size),
            stale: false,
            queue: queue.raw,
            device: device.clone(),
            _surface: surface.clone(),
        };
        // SAFETY: the swapchain is live, and its images have the shape that it was created with.
        unsafe {
            for raw in swapchain.functions.get_swapchain_images(raw).doing("list the swapchain's images")? {
                let view = Image::view_of(device, "swapchain", raw, &swapchain.shape)?;
                swapchain.images.push(SwapchainImage { raw, view, rendered: semaphore(device, "rendered")? });
            }
        }
        Ok(swapchain)
    }

    /// The next image, which is ready when `acquired` signals; `None` if this frame should be skipped.
    pub fn acquire(&mut self, acquired: vk::Semaphore) -> Result<Option<u32>> {
        // SAFETY: the caller has waited for the last frame that used the semaphore.
        match unsafe { self.functions.acquire_next_image(self.raw, ACQUIRE_TIMEOUT_NS, acquired, vk::Fence::null()) } {
            Err(vk::Result::TIMEOUT | vk::Result::NOT_READY) => Ok(None),
            Ok((index, suboptimal)) => self.note(Ok(suboptimal)).map(|()| Some(index)),
            Err(error) => self.note(Err(error)).map(|()| None),
        }
    }

    pub fn present(&mut self, index: u32) -> Result<()> {
        let (rendered, swapchains, indices) = ([self.images[index as usize].rendered.raw], [self.raw], [index]);
        let info =
            vk::PresentInfoKHR::default().wait_semaphores(&rendered).swapchains(&swapchains).image_indices(&indices);
        // SAFETY: the image was acquired, and a submitted frame leaves it presentable and signals the semaphore.
        let presented = unsafe { self.functions.queue_present(self.queue, &info) };
        self.note(presented)
    }

    fn note(&mut self, suboptimal: ash::prelude::VkResult<bool>) -> Result<()> {
        self.stale |= match suboptimal {
            Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => true,
            other => other.doing("present to the window")?,
        };
        Ok(())
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        // SAFETY: presents have no fence, so an idle queue is the only sign that they and the frames before them are
        // done. The queue is used only through the `Windowed` that is dropping this.
        unsafe {
            let _ = self.device.raw.queue_wait_idle(self.queue);
            self.images.clear();
            self.device.destroy_retired(u64::MAX);
            self.functions.destroy_swapchain(self.raw, None);
        }
    }
}
