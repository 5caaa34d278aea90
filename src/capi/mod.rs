//! The C interface. `include/orogen.h` is generated from these files, comments included.
//!
//! Pointers from C arrive as `Option`s of references, which have the same layout.

mod convert;
mod renderer;
mod status;
mod types;

use std::ffi::c_char;
use std::mem::MaybeUninit;

use ash::vk::{Instance as VkInstance, PhysicalDevice as VkPhysicalDevice};
use convert::{Callbacks, handle, non_null, text};
use glam::UVec2;
use renderer::OrogenRenderer;
use status::{OrogenStatus, Outcome, guard, invalid};
use types::*;

use crate::gpu::{Features, Gpu, GpuSettings, HostDevice};
use crate::renderer::Renderer;
use crate::scene::{Description, Pace, Scene};

fn with_renderer(
    renderer: Option<&mut OrogenRenderer>,
    call: impl FnOnce(&mut OrogenRenderer) -> Outcome,
) -> OrogenStatus {
    guard(|| non_null(renderer, "renderer")?.enter(call))
}

fn write_output<T>(place: Option<&mut MaybeUninit<T>>, name: &str, value: T) -> Outcome {
    non_null(place, name).map(|place| _ = place.write(value))
}

/// Gives the `OROGEN_FEATURE_` bits that the library can use and `physical_device` offers, before you create a device.
///
/// # Safety
/// The instance is for Vulkan 1.3 or later, and the physical device is its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn orogen_choose_features(
    get_instance_proc_addr: PFN_vkGetInstanceProcAddr,
    instance: VkInstance,
    physical_device: VkPhysicalDevice,
    features: Option<&mut MaybeUninit<u64>>,
) -> OrogenStatus {
    guard(|| {
        // SAFETY: the caller vouches for the handles.
        let supported = unsafe {
            let instance = convert::instance(get_instance_proc_addr, instance)?;
            Features::supported(&instance, handle(physical_device, "physical_device")?)?
        };
        // A host that was built before these bits had names would pass them back without having enabled them.
        let later = Features::DRAW_INDIRECT_COUNT | Features::TEXTURE_INDEXING | Features::TEXTURE_COMPRESSION_BC;
        write_output(features, "features", Renderer::REQUIREMENTS.choose(supported - later)?.bits())
    })
}

/// Creates a renderer with no scene. On failure, `*renderer` is null.
///
/// # Safety
/// `device` tells the truth, and all that it names outlives the renderer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn orogen_create(
    device: Option<&OrogenDeviceInfo>,
    target: Option<&OrogenTarget>,
    renderer: Option<&mut MaybeUninit<*mut OrogenRenderer>>,
) -> OrogenStatus {
    guard(|| {
        let renderer = non_null(renderer, "renderer")?.write(std::ptr::null_mut());
        let (info, target) = (non_null(device, "device")?, non_null(target, "target")?.to_target()?);
        if info.header_version != OROGEN_HEADER_VERSION {
            let found = info.header_version;
            return Err(invalid(format!("header_version is {found}, and this library takes {OROGEN_HEADER_VERSION}")));
        }
        let default = GpuSettings::default();
        let or = |bytes: u32, default: u32| if bytes > 0 { bytes } else { default };
        let settings = GpuSettings {
            constant_bytes: or(info.constant_bytes, default.constant_bytes),
            staging_bytes: or(info.staging_bytes, default.staging_bytes),
            ..default
        };
        let physical_device = handle(info.physical_device, "physical_device")?;
        // SAFETY: the caller's contract, with that of `orogen_destroy`, is that of `Gpu::new`.
        let gpu = unsafe {
            let instance = convert::instance(info.get_instance_proc_addr, info.instance)?;
            let device = ash::Device::load(instance.fp_v1_0(), handle(info.device, "device")?);
            let features = Features::from_bits_truncate(info.features);
            let host = HostDevice::new(&instance, physical_device, &device, info.queue_family, features);
            let allocator = Callbacks::boxed(info.allocator)?;
            Gpu::new(HostDevice { allocator, pipeline_cache: info.pipeline_cache, ..host }, &settings)?
        };
        *renderer = Box::into_raw(Box::new(OrogenRenderer::new(gpu, target)));
        Ok(())
    })
}

/// Loads a scene in place of the last, which stays if this fails. Frames may be in flight, but none may be open.
/// It works on a pool of threads, which the first load starts.
///
/// # Safety
/// Each string ends in a zero, and there are `override_count` overrides.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn orogen_load_scene(
    renderer: Option<&mut OrogenRenderer>,
    scene: Option<&OrogenSceneInfo>,
) -> OrogenStatus {
    with_renderer(renderer, |renderer| {
        let info = non_null(scene, "scene")?;
        non_null((info.override_count == 0 || !info.overrides.is_null()).then_some(()), "overrides")?;
        // SAFETY: the caller vouches for the array and the strings.
        let (input, overrides) = unsafe {
            let overrides = (0..info.override_count as usize).map(|at| text(*info.overrides.add(at), "an override"));
            (text(info.input, "input")?, overrides.collect::<Outcome<Vec<_>>>()?)
        };
        let pace = if info.interactive { Pace::Interactive } else { Pace::Offline };
        renderer.load(&Description::read(&[input], &overrides)?, pace)
    })
}

/// One of the things that your user should know about the scene's files, or null past the last. It lasts as long as
/// the scene.
#[unsafe(no_mangle)]
pub extern "C" fn orogen_scene_warning(renderer: Option<&OrogenRenderer>, index: u32) -> *const c_char {
    let warning = renderer.and_then(|renderer| renderer.loaded().ok()?.warnings.get(index as usize));
    warning.map_or(std::ptr::null(), |warning| warning.as_ptr())
}

/// Gives the scene's own camera at `frame` of its path, which has 60 a second.
#[unsafe(no_mangle)]
pub extern "C" fn orogen_scene_view(
    renderer: Option<&mut OrogenRenderer>,
    frame: u64,
    width: u32,
    height: u32,
    view: Option<&mut MaybeUninit<OrogenView>>,
) -> OrogenStatus {
    with_renderer(renderer, |renderer| {
        let (camera, seconds) = (renderer.loaded()?.scene.camera(frame), frame as f64 / Scene::FRAMES_PER_SECOND);
        write_output(view, "view", OrogenView::new(&camera, UVec2::new(width, height), renderer.target.depth, seconds))
    })
}

/// Opens a frame, and records its uploads, compute and shadows. Detail and animation follow `view`.
///
/// # Safety
/// `frame` tells the truth. Whatever this returns, call `orogen_finish` and submit the commands, in order, to one queue.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn orogen_prepare(
    renderer: Option<&mut OrogenRenderer>,
    frame: Option<&OrogenFrameInfo>,
    view: Option<&OrogenView>,
) -> OrogenStatus {
    // SAFETY: the same contract.
    with_renderer(renderer, |renderer| unsafe {
        renderer.prepare(non_null(frame, "frame")?, &non_null(view, "view")?.to_view()?)
    })
}

/// Draws one view of the open frame. It changes the bound pipeline, sets, buffers and dynamic state.
///
/// # Safety
/// The frame's commands are inside `vkCmdBeginRendering` with the target's attachments, and `pass` tells the truth.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn orogen_draw(
    renderer: Option<&mut OrogenRenderer>,
    pass: Option<&OrogenPassInfo>,
    view: Option<&OrogenView>,
) -> OrogenStatus {
    // SAFETY: the same contract.
    with_renderer(renderer, |renderer| unsafe {
        renderer.draw(non_null(pass, "pass")?, &non_null(view, "view")?.to_view()?)
    })
}

/// Closes the open frame, if there is one. Then end and submit its commands.
#[unsafe(no_mangle)]
pub extern "C" fn orogen_finish(renderer: Option<&mut OrogenRenderer>) -> OrogenStatus {
    with_renderer(renderer, |renderer| {
        renderer.finish();
        Ok(())
    })
}

/// Gives the counts of the last frame to be closed.
#[unsafe(no_mangle)]
pub extern "C" fn orogen_stats(
    renderer: Option<&mut OrogenRenderer>,
    stats: Option<&mut MaybeUninit<OrogenStats>>,
) -> OrogenStatus {
    with_renderer(renderer, |renderer| write_output(stats, "stats", renderer.stats))
}

/// Gives the device's time for one pass of the latest completed frame. Returns false past the last.
#[unsafe(no_mangle)]
pub extern "C" fn orogen_pass_time(
    renderer: Option<&OrogenRenderer>,
    index: u32,
    time: Option<&mut MaybeUninit<OrogenPassTime>>,
) -> bool {
    let pass = renderer.and_then(|renderer| renderer.pass_times.get(index as usize));
    let Some((pass, time)) = pass.zip(time) else { return false };
    let OrogenPassTime { name: [name @ .., _], .. } =
        time.write(OrogenPassTime { name: [0; _], milliseconds: 1e3 * pass.time.as_secs_f64() });
    name.iter_mut().zip(pass.name.bytes()).for_each(|(letter, byte)| *letter = byte as c_char);
    true
}

/// Destroys the renderer and frees all its memory. Null is allowed.
///
/// # Safety
/// The device has finished every frame, or is lost. The renderer is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn orogen_destroy(renderer: Option<Box<OrogenRenderer>>) {
    guard(|| {
        drop(renderer);
        Ok(())
    });
}
