//! A window's surface, and the swapchain that its capabilities call for.

use std::ffi::CStr;
use std::sync::Arc;

use ash::vk;
use glam::UVec2;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle};

use super::Validation;
use super::instance::Instance;
use crate::error::{Doing, Error, Result};

pub(super) struct Surface {
    pub raw: vk::SurfaceKHR,
    functions: ash::khr::surface::Instance,
    pub instance: Arc<Instance>,
    _window: Arc<dyn Send + Sync>,
}

impl Surface {
    /// Also makes the instance, whose extensions depend on the window system.
    pub fn new<W>(window: Arc<W>, validation: Option<&Validation>) -> Result<Self>
    where
        W: HasDisplayHandle + HasWindowHandle + Send + Sync + 'static,
    {
        let unavailable = |error| Error::Unsupported(format!("the window has no handle for Vulkan: {error}"));
        let display = window.display_handle().map_err(unavailable)?.as_raw();
        let handle = window.window_handle().map_err(unavailable)?.as_raw();
        let extensions = ash_window::enumerate_required_extensions(display).doing("use this window system")?;
        // SAFETY: ash-window returns pointers to static C strings.
        let extensions: Vec<_> = extensions.iter().map(|name| unsafe { CStr::from_ptr(*name) }).collect();
        let instance = Arc::new(Instance::new(&extensions, validation)?);
        // SAFETY: the instance has the extensions, and the window is held for as long as the surface.
        let raw = unsafe { ash_window::create_surface(&instance.entry, &instance.raw, display, handle, None) };
        let functions = ash::khr::surface::Instance::new(&instance.entry, &instance.raw);
        Ok(Self { raw: raw.doing("create a surface")?, functions, instance, _window: window })
    }

    pub fn presents(&self, device: vk::PhysicalDevice, family: u32) -> bool {
        // SAFETY: the device and its family came from the surface's instance.
        unsafe { self.functions.get_physical_device_surface_support(device, family, self.raw) }.unwrap_or(false)
    }

    pub fn format(&self, device: vk::PhysicalDevice) -> Result<vk::SurfaceFormatKHR> {
        use vk::Format as F;
        // SAFETY: the device presents to this surface.
        let offered = unsafe { self.functions.get_physical_device_surface_formats(device, self.raw) };
        let offered = offered.doing("list the window's formats")?;
        [F::B8G8R8A8_SRGB, F::R8G8B8A8_SRGB, F::B8G8R8A8_UNORM, F::R8G8B8A8_UNORM]
            .map(|format| vk::SurfaceFormatKHR { format, color_space: vk::ColorSpaceKHR::SRGB_NONLINEAR })
            .into_iter()
            .find(|format| offered.contains(format))
            .ok_or_else(|| Error::Unsupported("the window has no 8-bit colour format; use a 24-bit display".into()))
    }

    pub fn capabilities(&self, device: vk::PhysicalDevice) -> Result<vk::SurfaceCapabilitiesKHR> {
        // SAFETY: the device presents to this surface.
        unsafe { self.functions.get_physical_device_surface_capabilities(device, self.raw) }.doing("measure the window")
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        // SAFETY: swapchains hold the surface in an `Arc`, so they are gone.
        unsafe { self.functions.destroy_surface(self.raw, None) };
    }
}

/// The size of swapchain to make, or `None` while the window has no area.
pub(super) fn swapchain_size(surface: &vk::SurfaceCapabilitiesKHR, window: UVec2) -> Option<UVec2> {
    let size = |extent: vk::Extent2D| UVec2::new(extent.width, extent.height);
    // This value means that the surface takes its size from the swapchain.
    let size = if surface.current_extent.width == u32::MAX {
        window.max(size(surface.min_image_extent)).min(size(surface.max_image_extent))
    } else {
        size(surface.current_extent)
    };
    (size.min(window).min_element() > 0).then_some(size)
}

/// One more image than the least, so that acquiring does not wait for the driver.
pub(super) fn image_count(surface: &vk::SurfaceCapabilitiesKHR) -> u32 {
    let most = if surface.max_image_count == 0 { u32::MAX } else { surface.max_image_count };
    (surface.min_image_count + 1).min(most)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn surface(width: u32, height: u32) -> vk::SurfaceCapabilitiesKHR {
        vk::SurfaceCapabilitiesKHR {
            current_extent: vk::Extent2D { width, height },
            min_image_extent: vk::Extent2D { width: 1, height: 1 },
            max_image_extent: vk::Extent2D { width: 4096, height: 4096 },
            min_image_count: 3,
            ..Default::default()
        }
    }

    #[test]
    fn a_window_without_area_gets_no_swapchain() {
        for (width, height) in [(0, 0), (120, 0), (0, 90)] {
            assert_eq!(swapchain_size(&surface(width, height), UVec2::new(640, 480)), None);
            assert_eq!(swapchain_size(&surface(u32::MAX, u32::MAX), UVec2::new(width, height)), None);
        }
    }

    #[test]
    fn an_open_extent_follows_the_window_and_a_fixed_one_does_not() {
        let open = surface(u32::MAX, u32::MAX);
        assert_eq!(swapchain_size(&open, UVec2::new(640, 9000)), Some(UVec2::new(640, 4096)));
        assert_eq!(swapchain_size(&surface(300, 200), UVec2::new(640, 480)), Some(UVec2::new(300, 200)));
    }

    #[test]
    fn a_maximum_of_zero_images_is_no_limit() {
        assert_eq!(image_count(&surface(1, 1)), 4);
        assert_eq!(image_count(&vk::SurfaceCapabilitiesKHR { max_image_count: 3, ..surface(1, 1) }), 3);
    }
}
