//! Between the C structures and the library's own.

use std::ffi::{CStr, c_char};
use std::ptr::NonNull;

use ash::vk;
use glam::{DQuat, DVec3, Mat4, UVec2};

use super::status::{Outcome, invalid};
use super::types::*;
use crate::gpu::{Allocator, Memory, MemoryRequest, MemoryUse, Target};
use crate::view::{Camera, Depth, View};

/// The argument of that `name`, which must not be null.
pub(super) fn non_null<T>(argument: Option<T>, name: &str) -> Outcome<T> {
    argument.ok_or_else(|| invalid(format!("{name} is null")))
}

/// # Safety
/// `text` is null, or ends in a zero and outlives the result.
pub(super) unsafe fn text<'a>(text: *const c_char, name: &str) -> Outcome<&'a str> {
    // SAFETY: it is not null, and the caller vouches for the rest.
    let text = non_null((!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }), name)?;
    text.to_str().map_err(|_| invalid(format!("{name} is not UTF-8")))
}

/// # Safety
/// Each argument is null or live.
pub(super) unsafe fn instance(loader: PFN_vkGetInstanceProcAddr, raw: vk::Instance) -> Outcome<ash::Instance> {
    let get_instance_proc_addr = non_null(loader, "get_instance_proc_addr")?;
    // SAFETY: neither is null, so both are live.
    Ok(unsafe { ash::Instance::load(&ash::StaticFn { get_instance_proc_addr }, handle(raw, "instance")?) })
}

pub(super) fn handle<T: vk::Handle + Copy>(handle: T, name: &str) -> Outcome<T> {
    non_null(Some(handle).filter(|handle| !handle.is_null()), name)
}

impl OrogenTarget {
    pub(super) fn to_target(&self) -> Outcome<Target> {
        let samples = self.samples.as_raw().max(1);
        if !samples.is_power_of_two() || samples > 64 || self.depth_format == vk::Format::UNDEFINED {
            return Err(invalid("the target needs a depth format, and one sample count"));
        }
        Ok(Target {
            stencil_format: self.stencil_format,
            samples: vk::SampleCountFlags::from_raw(samples),
            depth: if self.forward_depth { Depth::Forward } else { Depth::Reversed },
            ..Target::new(self.color_format, self.depth_format)
        })
    }
}

impl OrogenView {
    pub(super) fn new(camera: &Camera, size: UVec2, depth: Depth, seconds: f64) -> Self {
        let projection = camera.view(size, depth).projection().to_cols_array();
        let (eye, orientation) = (camera.eye.into(), camera.orientation.into());
        Self { eye, orientation, projection, width: size.x, height: size.y, seconds }
    }

    pub(super) fn to_view(&self) -> Outcome<View> {
        let (eye, orientation) = (DVec3::from(self.eye), DQuat::from_array(self.orientation));
        let (projection, size) = (Mat4::from_cols_array(&self.projection), UVec2::new(self.width, self.height));
        let is_placed = eye.is_finite() && orientation.length().is_normal() && self.seconds.is_finite();
        if !is_placed || !projection.as_dmat4().determinant().is_normal() || size.min_element() == 0 {
            return Err(invalid("a view needs finite numbers, an orientation, a projection and a size"));
        }
        Ok(View::new(eye, orientation, projection, size).at_time(self.seconds))
    }
}

/// An [`OrogenAllocator`] that has both its callbacks.
pub(super) struct Callbacks(OrogenAllocator);

impl Callbacks {
    /// # Safety
    /// The callbacks keep the contract of [`Allocator`], on whichever thread uses the renderer.
    pub unsafe fn boxed(callbacks: OrogenAllocator) -> Outcome<Option<Box<dyn Allocator>>> {
        match (callbacks.allocate, callbacks.release) {
            (Some(_), Some(_)) => Ok(Some(Box::new(Self(callbacks)))),
            (None, None) => Ok(None),
            _ => Err(invalid("the allocator needs both callbacks, or neither")),
        }
    }
}

// SAFETY: `boxed` was promised this.
unsafe impl Send for Callbacks {}

// SAFETY: `boxed` was promised this.
unsafe impl Allocator for Callbacks {
    fn allocate(&mut self, request: &MemoryRequest) -> Result<Memory, Box<dyn std::error::Error + Send + Sync>> {
        let request = OrogenMemoryRequest {
            requirements: request.requirements,
            host_writes: request.usage == MemoryUse::Upload,
            host_reads: request.usage == MemoryUse::Readback,
            linear: request.linear,
        };
        let mut memory = OrogenMemory { block: Default::default(), offset: 0, mapped: std::ptr::null_mut(), token: 0 };
        let allocate = self.0.allocate.ok_or("there is no callback")?;
        // SAFETY: both pointers are live during the call.
        unsafe { allocate(self.0.user, &request, &mut memory) }.result()?;
        let OrogenMemory { block, offset, mapped, token } = memory;
        Ok(Memory { block, offset, mapped: NonNull::new(mapped.cast()), token })
    }

    fn free(&mut self, Memory { block, offset, mapped, token }: Memory) {
        let mapped = mapped.map_or(std::ptr::null_mut(), |mapped| mapped.as_ptr().cast());
        if let Some(release) = self.0.release {
            // SAFETY: the memory came from this allocator, and the device has finished with it.
            unsafe { release(self.0.user, &OrogenMemory { block, offset, mapped, token }) };
        }
    }
}
