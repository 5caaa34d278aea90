//! The borrowed device, shared by everything made from it: names, memory and retirement.

use std::any::Any;
use std::collections::VecDeque;
use std::ffi::CString;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use ash::vk;

use super::profile;
use super::shader::Replacements;
use super::shading::HostShaders;
use super::{Allocator, Features, GpuAllocator, HostDevice, Memory, MemoryRequest};
use crate::error::{Error, Result};
use crate::sync::lock;

/// Every object holds this in an `Arc`, so they may drop in any order; the last one destroys what is still queued.
pub(crate) struct Device {
    pub raw: ash::Device,
    pub instance: ash::Instance,
    pub physical: vk::PhysicalDevice,
    pub limits: vk::PhysicalDeviceLimits,
    pub features: Features,
    pub(super) vendor: u32,
    pub(super) debug: Option<ash::ext::debug_utils::Device>,
    pub(super) shaders: Replacements,
    pub(super) host_shaders: HostShaders,
    /// The host's, or null.
    pub pipeline_cache: vk::PipelineCache,
    /// How many frames have begun, which is also the serial of the latest.
    serial: AtomicU64,
    retired: Mutex<VecDeque<(u64, Garbage)>>,
    memory_bytes: AtomicU64,
    objects_created: AtomicU64,
    allocator: Mutex<Box<dyn Allocator>>,
    /// Keeps a standalone device alive. It is the last field so that the allocator goes first.
    _owner: Option<Arc<dyn Any + Send + Sync>>,
}

/// An object that waits for the frames that may use it.
pub(super) struct Garbage {
    pub handle: u64,
    pub destroy: unsafe fn(&ash::Device, u64),
    pub memory: Option<(Memory, u64)>,
}

impl Device {
    /// # Safety
    /// As [`Gpu::new`](super::Gpu::new).
    pub(super) unsafe fn new(host: HostDevice<'_>, owner: Option<Arc<dyn Any + Send + Sync>>) -> Result<Arc<Self>> {
        let HostDevice { instance, physical_device, device, features, .. } = host;
        let allocator = match host.allocator {
            Some(allocator) => allocator,
            None => Box::new(GpuAllocator::private(instance, physical_device, device)?),
        };
        // SAFETY: the caller vouches for both handles.
        let properties = unsafe { instance.get_physical_device_properties(physical_device) };
        Ok(Arc::new(Self {
            raw: device.clone(),
            instance: instance.clone(),
            physical: physical_device,
            limits: properties.limits,
            vendor: properties.vendor_id,
            features,
            debug: features
                .contains(Features::DEBUG_UTILS)
                .then(|| ash::ext::debug_utils::Device::new(instance, device)),
            shaders: Replacements::default(),
            host_shaders: HostShaders::default(),
            pipeline_cache: host.pipeline_cache,
            serial: AtomicU64::new(0),
            retired: Mutex::default(),
            memory_bytes: AtomicU64::new(0),
            objects_created: AtomicU64::new(0),
            allocator: Mutex::new(allocator),
            _owner: owner,
        }))
    }

    /// Counts a new object and gives it its debug name.
    pub fn register(&self, handle: impl vk::Handle, name: &str) {
        self.objects_created.fetch_add(1, Relaxed);
        if let Some(debug) = &self.debug
            && let Ok(name) = CString::new(format!("orogen {name}"))
        {
            let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(handle).object_name(&name);
            // SAFETY: the object was just made from this device, and no other thread has it yet.
            // A name that cannot be set is no reason to fail.
            let _ = unsafe { debug.set_debug_utils_object_name(&info) };
        }
    }

    pub(super) fn allocate(&self, request: &MemoryRequest) -> Result<Memory> {
        let (name, bytes) = (request.name, request.requirements.size);
        let memory =
            lock(&self.allocator).allocate(request).map_err(|cause| Error::OutOfMemory { name, bytes, cause })?;
        self.memory_bytes.fetch_add(bytes, Relaxed);
        profile::gpu_memory_allocated(&memory, bytes);
        Ok(memory)
    }

    /// Queues `garbage` behind the latest frame, which is the last that can have used it.
    pub(super) fn retire(&self, garbage: Garbage) {
        lock(&self.retired).push_back((self.serial.load(Relaxed), garbage));
    }

    /// Starts a frame and returns its serial. Serials count from 1, whatever numbers the host uses.
    pub(super) fn next_serial(&self) -> u64 {
        self.serial.fetch_add(1, Relaxed) + 1
    }

    /// # Safety
    /// The device has finished every frame up to the serial `completed`.
    pub unsafe fn destroy_retired(&self, completed: u64) {
        let mut retired = lock(&self.retired);
        while let Some((_, garbage)) = retired.pop_front_if(|(serial, _)| *serial <= completed) {
            // SAFETY: its `Owned` is gone, and so is the last frame that could use it.
            unsafe { (garbage.destroy)(&self.raw, garbage.handle) };
            if let Some((memory, bytes)) = garbage.memory {
                profile::gpu_memory_freed(&memory);
                self.memory_bytes.fetch_sub(bytes, Relaxed);
                lock(&self.allocator).free(memory);
            }
        }
    }

    pub(super) fn memory_bytes(&self) -> u64 {
        self.memory_bytes.load(Relaxed)
    }

    pub(super) fn objects_created(&self) -> u64 {
        self.objects_created.load(Relaxed)
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        // SAFETY: `Gpu::new` has the host finish every frame before the last object drops.
        unsafe { self.destroy_retired(u64::MAX) };
    }
}
