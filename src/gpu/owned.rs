//! Vulkan handles that retire themselves.

use std::sync::Arc;

use ash::prelude::VkResult;
use ash::vk;

use super::device::Garbage;
use super::{Device, Memory, MemoryRequest};
use crate::error::{Doing, Result};

/// A kind of handle, and how to destroy one.
pub(crate) trait Destroy: vk::Handle + Copy {
    /// For the error "Vulkan could not ...".
    const CREATE: &'static str;

    /// # Safety
    /// `handle` is of this kind, came from `device`, and nothing uses it any more.
    unsafe fn destroy(device: &ash::Device, handle: u64);
}

macro_rules! destroyable {
    ($($kind:ident => $destroy:ident,)*) => {$(
        impl Destroy for vk::$kind {
            const CREATE: &'static str = concat!("create a Vk", stringify!($kind));

            unsafe fn destroy(device: &ash::Device, handle: u64) {
                // SAFETY: the caller's promise is the one that Vulkan asks for.
                unsafe { device.$destroy(vk::Handle::from_raw(handle), None) }
            }
        }
    )*};
}

destroyable! {
    Buffer => destroy_buffer,
    BufferView => destroy_buffer_view,
    CommandPool => destroy_command_pool,
    DescriptorPool => destroy_descriptor_pool,
    DescriptorSetLayout => destroy_descriptor_set_layout,
    Fence => destroy_fence,
    Image => destroy_image,
    ImageView => destroy_image_view,
    Pipeline => destroy_pipeline,
    PipelineLayout => destroy_pipeline_layout,
    QueryPool => destroy_query_pool,
    Sampler => destroy_sampler,
    Semaphore => destroy_semaphore,
    ShaderModule => destroy_shader_module,
}

/// A named Vulkan object. Dropping it destroys it, and frees its memory, once the frames in flight have finished.
pub(crate) struct Owned<T: Destroy> {
    pub raw: T,
    device: Arc<Device>,
    memory: Option<(Memory, u64)>,
}

impl<T: Destroy> Owned<T> {
    /// Takes over the result of a `create_*` call on `device`.
    pub fn new(device: &Arc<Device>, name: &str, created: VkResult<T>) -> Result<Self> {
        let raw = created.doing(T::CREATE)?;
        device.register(raw, name);
        Ok(Self { raw, device: device.clone(), memory: None })
    }

    /// Allocates the memory that will be freed with this object.
    pub(super) fn allocate(&mut self, request: &MemoryRequest) -> Result<&Memory> {
        let memory = self.device.allocate(request)?;
        Ok(&self.memory.insert((memory, request.requirements.size)).0)
    }

    pub(super) fn memory(&self) -> Option<&Memory> {
        self.memory.as_ref().map(|(memory, _)| memory)
    }

    pub fn memory_bytes(&self) -> u64 {
        self.memory.as_ref().map_or(0, |(_, bytes)| *bytes)
    }
}

impl<T: Destroy> Drop for Owned<T> {
    fn drop(&mut self) {
        self.device.retire(Garbage { handle: self.raw.as_raw(), destroy: T::destroy, memory: self.memory.take() });
    }
}
