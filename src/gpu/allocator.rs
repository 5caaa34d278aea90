//! The trait through which all device memory is allocated, and its adapter for gpu-allocator.

use std::collections::HashMap;
use std::ptr::NonNull;
use std::sync::{Arc, Mutex};

use ash::vk;
use gpu_allocator::vulkan::{self, Allocation, AllocationCreateDesc, AllocationScheme};
use gpu_allocator::{AllocationSizes, MemoryLocation};

use crate::error::{Error, Result};
use crate::sync::lock;

/// A source of device memory.
///
/// # Safety
/// Each [`Memory`] returned meets its request, belongs to the device that the library was given, overlaps no other
/// live allocation, and stays valid until it is passed to [`free`](Self::free).
pub unsafe trait Allocator: Send {
    /// Allocates memory for one buffer or image.
    fn allocate(&mut self, request: &MemoryRequest) -> Result<Memory, Box<dyn std::error::Error + Send + Sync>>;

    /// Takes back memory that the device has finished with.
    fn free(&mut self, memory: Memory);
}

/// What an [`Allocator`] is asked for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct MemoryRequest {
    /// What the memory is for.
    pub name: &'static str,
    /// Size, alignment and allowed memory types.
    pub requirements: vk::MemoryRequirements,
    /// Who reads and writes it.
    pub usage: MemoryUse,
    /// True for a buffer, false for an image with optimal tiling.
    pub linear: bool,
}

/// Who reads and writes an allocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MemoryUse {
    /// Only the device. It is never mapped.
    Device,
    /// Written by the CPU, read by the device. It must be mapped and host-coherent.
    Upload,
    /// Written by the device, read by the CPU. It must be mapped and host-coherent.
    Readback,
}

/// A range of device memory from an [`Allocator`].
#[derive(Debug)]
pub struct Memory {
    /// The block that holds it.
    pub block: vk::DeviceMemory,
    /// Where it starts in the block.
    pub offset: u64,
    /// The address of its first byte, for [`MemoryUse::Upload`] and [`MemoryUse::Readback`].
    pub mapped: Option<NonNull<u8>>,
    /// The allocator's own name for it; the library only hands it back.
    pub token: u64,
}

// SAFETY: the pointer is to a persistent mapping, which is valid on every thread.
unsafe impl Send for Memory {}
// SAFETY: a shared `Memory` only lets the address be copied.
unsafe impl Sync for Memory {}

/// The [`Allocator`] for gpu-allocator. It is the default.
pub struct GpuAllocator {
    inner: Arc<Mutex<vulkan::Allocator>>,
    live: HashMap<u64, Allocation>,
    next_token: u64,
}

impl GpuAllocator {
    /// Allocates from an allocator that the host also uses.
    pub fn new(shared: Arc<Mutex<vulkan::Allocator>>) -> Self {
        Self { inner: shared, live: HashMap::new(), next_token: 0 }
    }

    /// Allocates from an allocator of its own.
    pub(super) fn private(
        instance: &ash::Instance,
        physical_device: vk::PhysicalDevice,
        device: &ash::Device,
    ) -> Result<Self> {
        // The default blocks of 256 and 64 MiB would be many times what a terrain uses, and would fill a small upload
        // heap. These start small and double.
        let allocation_sizes = AllocationSizes::new(8 << 20, 4 << 20)
            .with_max_device_memblock_size(256 << 20)
            .with_max_host_memblock_size(64 << 20);
        let inner = vulkan::Allocator::new(&vulkan::AllocatorCreateDesc {
            instance: instance.clone(),
            device: device.clone(),
            physical_device,
            debug_settings: Default::default(),
            buffer_device_address: false,
            allocation_sizes,
        });
        let inner = inner.map_err(|error| Error::Unsupported(format!("cannot start gpu-allocator: {error}")))?;
        Ok(Self::new(Arc::new(Mutex::new(inner))))
    }
}

// SAFETY: gpu-allocator meets the requirements passed on, maps both host locations coherently, and keeps each
// allocation alive while it is in `live`.
unsafe impl Allocator for GpuAllocator {
    fn allocate(&mut self, request: &MemoryRequest) -> Result<Memory, Box<dyn std::error::Error + Send + Sync>> {
        let allocation = lock(&self.inner).allocate(&AllocationCreateDesc {
            name: request.name,
            requirements: request.requirements,
            location: match request.usage {
                MemoryUse::Device => MemoryLocation::GpuOnly,
                MemoryUse::Upload => MemoryLocation::CpuToGpu,
                MemoryUse::Readback => MemoryLocation::GpuToCpu,
            },
            linear: request.linear,
            allocation_scheme: AllocationScheme::GpuAllocatorManaged,
        })?;
        self.next_token += 1;
        let memory = Memory {
            // SAFETY: the block is only bound to, at this allocation's offset; it is never freed through this handle.
            block: unsafe { allocation.memory() },
            offset: allocation.offset(),
            mapped: allocation.mapped_ptr().map(NonNull::cast),
            token: self.next_token,
        };
        self.live.insert(memory.token, allocation);
        Ok(memory)
    }

    fn free(&mut self, memory: Memory) {
        if let Some(allocation) = self.live.remove(&memory.token)
            && let Err(error) = lock(&self.inner).free(allocation)
        {
            log::error!("gpu-allocator could not free memory: {error}");
        }
    }
}
