//! The engine's instance and device.

use ash::vk;

use super::Result;

pub struct Vulkan {
    pub instance: ash::Instance,
    pub physical_device: vk::PhysicalDevice,
    pub device: Option<ash::Device>,
    _entry: ash::Entry,
}

impl Vulkan {
    /// An instance and its first physical device; the caller then creates the device.
    pub fn new() -> Result<Self> {
        let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
        // SAFETY: loads the system's Vulkan loader, and creates an instance with no extensions.
        unsafe {
            let entry = ash::Entry::load()?;
            let instance =
                entry.create_instance(&vk::InstanceCreateInfo::default().application_info(&application), None)?;
            let physical_device = *instance.enumerate_physical_devices()?.first().ok_or("there is no Vulkan device")?;
            Ok(Self { instance, physical_device, device: None, _entry: entry })
        }
    }

    /// The first queue family that has graphics and compute.
    pub fn queue_family(instance: &ash::Instance, physical_device: vk::PhysicalDevice) -> Result<u32> {
        // SAFETY: a query on live handles.
        let families = unsafe { instance.get_physical_device_queue_family_properties(physical_device) };
        let general = |family: &vk::QueueFamilyProperties| {
            family.queue_flags.contains(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE)
        };
        Ok(families.iter().position(general).ok_or("no queue has graphics and compute")? as u32)
    }
}

impl Drop for Vulkan {
    fn drop(&mut self) {
        // SAFETY: it is declared before all that is made from it, and so drops after.
        unsafe {
            self.device.iter().for_each(|device| device.destroy_device(None));
            self.instance.destroy_instance(None);
        }
    }
}
