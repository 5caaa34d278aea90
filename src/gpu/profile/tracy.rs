//! The profiler's interface on Tracy. Zones are recorded only while a viewer is connected.

use std::ffi::{CStr, c_void};
use std::hash::{DefaultHasher, Hash, Hasher};

use ash::vk;
use tracy_client::{Client, GpuContext, GpuContextType, GpuSpan, Span, frame_name, plot_name};

use super::Site;
use crate::gpu::{Device, Features, FrameStats, Memory};

/// Tracy tells pools apart by the address of their name, so it is a static.
static MEMORY_POOL: &CStr = c"orogen GPU memory";

fn connected() -> Option<Client> {
    Client::running().filter(|_| Client::is_connected())
}

/// A zone on this thread, until it drops.
pub struct CpuZone {
    _span: Option<Span>,
}

impl CpuZone {
    pub fn begin(name: &'static str, site: Site) -> Self {
        Self { _span: connected().map(|client| client.span_alloc(Some(name), name, site.file(), site.line(), 0)) }
    }
}

/// A zone on the device, whose times come when its frame has completed.
pub struct GpuZone(Option<GpuSpan>);

impl GpuZone {
    pub fn end(&mut self) {
        if let Some(span) = &mut self.0 {
            span.end_zone();
        }
    }
}

/// The device's row in the viewer.
pub struct GpuTimeline {
    context: Option<GpuContext>,
    /// Set until a context has been asked for. A process gets only 255, so a refusal is final.
    unopened: bool,
    nanoseconds_per_tick: f32,
}

impl GpuTimeline {
    pub fn new(device: &Device) -> Self {
        let mut timeline = Self { context: None, unopened: true, nanoseconds_per_tick: device.limits.timestamp_period };
        if let Some(now) = device_clock(device) {
            timeline.open(now);
        }
        timeline
    }

    fn open(&mut self, now: u64) {
        let (name, kind) = (Some("orogen GPU"), GpuContextType::Vulkan);
        self.context = Client::start().new_gpu_context(name, kind, now as i64, self.nanoseconds_per_tick).ok();
        self.unopened = false;
    }

    pub fn begin(&self, name: &'static str, site: Site) -> GpuZone {
        let context = self.context.as_ref().filter(|_| Client::is_connected());
        GpuZone(context.and_then(|context| context.span_alloc(name, name, site.file(), site.line()).ok()))
    }

    pub fn finish(&mut self, zone: GpuZone, start: u64, end: u64) {
        // The library may not submit to learn the device's time, so without a calibrated clock the first result stands
        // in for "now". Durations are exact; the row is late by the frames in flight.
        if self.unopened {
            self.open(end);
        }
        if let Some(span) = zone.0 {
            span.upload_timestamp_start(start as i64);
            span.upload_timestamp_end(end as i64);
        }
    }
}

fn device_clock(device: &Device) -> Option<u64> {
    if !device.features.contains(Features::CALIBRATED_TIMESTAMPS) {
        return None;
    }
    let clocks = ash::ext::calibrated_timestamps::Device::new(&device.instance, &device.raw);
    let wanted = [vk::CalibratedTimestampInfoEXT::default().time_domain(vk::TimeDomainEXT::DEVICE)];
    // SAFETY: the extension is enabled, and a queue's timestamps are in its device domain.
    unsafe { clocks.get_calibrated_timestamps(&wanted) }.ok()?.0.first().copied()
}

/// Plots a frame's statistics and marks its end, under a name, since the main frame mark is the host's.
pub fn frame_finished(stats: &FrameStats) {
    let Some(client) = connected() else { return };
    client.plot(plot_name!("orogen CPU ms"), stats.cpu_time.as_secs_f64() * 1e3);
    client.plot(plot_name!("orogen draws"), stats.draws.into());
    client.plot(plot_name!("orogen triangles"), stats.triangles as f64);
    client.plot(plot_name!("orogen dispatches"), stats.dispatches.into());
    client.plot(plot_name!("orogen uploaded bytes"), stats.uploaded_bytes as f64);
    client.plot(plot_name!("orogen GPU memory bytes"), stats.gpu_memory_bytes as f64);
    client.secondary_frame_mark(frame_name!("orogen frame"));
}

/// The main frame mark, for the standalone path, where the library is the host.
pub fn main_frame_finished() {
    Client::start().frame_mark();
}

pub fn gpu_memory_allocated(memory: &Memory, bytes: u64) {
    let _running = Client::start();
    // SAFETY: the client is running, the name is static, and Tracy never reads through the address.
    unsafe {
        tracy_client_sys::___tracy_emit_memory_alloc_named(address(memory), bytes as usize, MEMORY_POOL.as_ptr())
    };
}

pub fn gpu_memory_freed(memory: &Memory) {
    let _running = Client::start();
    // SAFETY: as above.
    unsafe { tracy_client_sys::___tracy_emit_memory_free_named(address(memory), MEMORY_POOL.as_ptr()) };
}

/// Device memory has no address, and Tracy wants one that no other live allocation has.
fn address(memory: &Memory) -> *const c_void {
    let mut hasher = DefaultHasher::new();
    memory.block.hash(&mut hasher);
    std::ptr::without_provenance(((hasher.finish() >> 17) + memory.offset) as usize)
}
