//! Lends a validated device to the library as an engine would, with an allocator that keeps count and can refuse.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use orogen::Error;
use orogen::gpu::{Allocator, Features, Gpu, GpuAllocator, GpuSettings, HostDevice, Memory, MemoryRequest, MemoryUse};
use orogen::standalone::Headless;

use crate::engine::Engine;

#[derive(Default)]
pub struct Ledger {
    pub live: AtomicI64,
    pub upload_bytes: AtomicI64,
    /// Counts down; the allocation that takes it to zero fails.
    pub until_failure: AtomicI64,
}

/// Behaves like a discrete GPU: device memory cannot be mapped.
struct Discrete(GpuAllocator, Arc<Ledger>);

// SAFETY: it passes on gpu-allocator's memory, and only withholds mappings that the library must not use.
unsafe impl Allocator for Discrete {
    fn allocate(&mut self, request: &MemoryRequest) -> Result<Memory, Box<dyn std::error::Error + Send + Sync>> {
        if self.1.until_failure.fetch_sub(1, Relaxed) == 1 {
            return Err("refused by the test".into());
        }
        let memory = self.0.allocate(request)?;
        self.1.live.fetch_add(1, Relaxed);
        let is_upload = request.usage == MemoryUse::Upload;
        self.1.upload_bytes.fetch_add(if is_upload { request.requirements.size as i64 } else { 0 }, Relaxed);
        Ok(Memory { mapped: memory.mapped.filter(|_| request.usage != MemoryUse::Device), ..memory })
    }

    fn free(&mut self, memory: Memory) {
        self.1.live.fetch_sub(1, Relaxed);
        self.0.free(memory);
    }
}

pub fn lend(
    host: &Headless,
    engine: &Engine,
    features: Features,
    settings: &GpuSettings,
    ledger: &Arc<Ledger>,
) -> Result<Gpu, Error> {
    let (instance, physical_device, device) = host.gpu().raw();
    let mut lent = HostDevice::new(instance, physical_device, device, engine.queue_family, features);
    lent.allocator = Some(Box::new(Discrete(GpuAllocator::new(engine.allocator.clone()), ledger.clone())));
    // SAFETY: the features are among those enabled, and each test finishes its frames before the last object drops.
    unsafe { Gpu::new(lent, settings) }
}
