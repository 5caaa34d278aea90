//! Lends a validated device to the library as an engine would.

use orogen::Error;
use orogen::gpu::{Features, Gpu, GpuAllocator, GpuSettings, HostDevice};
use orogen::standalone::Headless;

use crate::engine::Engine;

pub fn lend(host: &Headless, engine: &Engine, features: Features, settings: &GpuSettings) -> Result<Gpu, Error> {
    let (instance, physical_device, device) = host.gpu().raw();
    let mut lent = HostDevice::new(instance, physical_device, device, engine.queue_family, features);
    lent.allocator = Some(Box::new(GpuAllocator::new(engine.allocator.clone())));
    // SAFETY: the features are among those enabled, and each test finishes its frames before the last object drops.
    unsafe { Gpu::new(lent, settings) }
}
