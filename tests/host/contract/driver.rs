//! A device's table of functions, in which a call can be made to fail.

use std::cell::Cell;
use std::ffi::{CStr, c_void};

use ash::vk;

thread_local! {
    /// Counts down with each creation; the one that takes it to zero fails.
    pub static FAILS_IN: Cell<i64> = const { Cell::new(0) };
    /// While it is set, so does every call that may report a lost device.
    pub static IS_LOST: Cell<bool> = const { Cell::new(false) };
    /// The pipelines that were created without a cache.
    pub static UNCACHED: Cell<u32> = const { Cell::new(0) };
    static REAL: Cell<Option<ash::DeviceFnV1_0>> = const { Cell::new(None) };
}

fn real() -> ash::DeviceFnV1_0 {
    let functions = REAL.take().unwrap();
    REAL.set(Some(functions.clone()));
    functions
}

fn creation() -> Option<vk::Result> {
    (FAILS_IN.replace(FAILS_IN.get() - 1) == 1).then_some(vk::Result::ERROR_OUT_OF_HOST_MEMORY)
}

fn pipeline(cache: vk::PipelineCache) -> Option<vk::Result> {
    UNCACHED.set(UNCACHED.get() + u32::from(cache == vk::PipelineCache::null()));
    creation()
}

fn loss() -> Option<vk::Result> {
    IS_LOST.get().then_some(vk::Result::ERROR_DEVICE_LOST)
}

/// Each stands in for the function of that name, unless its fault gives a result.
macro_rules! stand_ins {
    ($($symbol:literal $name:ident($($argument:ident: $kind:ty),*) $fault:expr;)+) => {
        fn stand_in(symbol: &CStr) -> Option<*const c_void> {
            $(
                unsafe extern "system" fn $name(device: vk::Device, $($argument: $kind),*) -> vk::Result {
                    // SAFETY: these are the caller's own arguments.
                    $fault.unwrap_or_else(|| unsafe { (real().$name)(device, $($argument),*) })
                }
                if symbol == $symbol {
                    return Some($name as *const c_void);
                }
            )+
            None
        }
    };
}

type Callbacks = *const vk::AllocationCallbacks<'static>;

stand_ins! {
    c"vkCreateImageView" create_image_view(info: *const vk::ImageViewCreateInfo<'_>, with: Callbacks, made: *mut vk::ImageView) creation();
    c"vkCreateQueryPool" create_query_pool(info: *const vk::QueryPoolCreateInfo<'_>, with: Callbacks, made: *mut vk::QueryPool) creation();
    c"vkCreateFence" create_fence(info: *const vk::FenceCreateInfo<'_>, with: Callbacks, made: *mut vk::Fence) creation();
    c"vkCreateDescriptorPool" create_descriptor_pool(info: *const vk::DescriptorPoolCreateInfo<'_>, with: Callbacks, made: *mut vk::DescriptorPool) creation();
    c"vkCreateGraphicsPipelines" create_graphics_pipelines(cache: vk::PipelineCache, count: u32, infos: *const vk::GraphicsPipelineCreateInfo<'_>, with: Callbacks, made: *mut vk::Pipeline) pipeline(cache);
    c"vkCreateComputePipelines" create_compute_pipelines(cache: vk::PipelineCache, count: u32, infos: *const vk::ComputePipelineCreateInfo<'_>, with: Callbacks, made: *mut vk::Pipeline) pipeline(cache);
    c"vkWaitForFences" wait_for_fences(count: u32, fences: *const vk::Fence, all: vk::Bool32, timeout: u64) loss();
    c"vkGetFenceStatus" get_fence_status(fence: vk::Fence) loss();
    c"vkGetQueryPoolResults" get_query_pool_results(pool: vk::QueryPool, first: u32, count: u32, size: usize, data: *mut c_void, stride: u64, flags: vk::QueryResultFlags) loss();
}

/// The same device, for use on this thread.
pub fn fallible(instance: &ash::Instance, device: &ash::Device) -> ash::Device {
    REAL.set(Some(device.fp_v1_0().clone()));
    // SAFETY: each function is the device's own, or has its signature.
    unsafe {
        let own = |symbol: &CStr| instance.get_device_proc_addr(device.handle(), symbol.as_ptr());
        let load = |symbol: &CStr| stand_in(symbol).or(own(symbol).map(|own| own as _)).unwrap_or(std::ptr::null());
        ash::Device::load_with(load, device.handle())
    }
}
