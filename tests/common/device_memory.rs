//! A host's allocator that keeps count and can refuse.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use orogen::gpu::{Allocator, GpuAllocator, Memory, MemoryRequest, MemoryUse};

#[derive(Default)]
pub struct AllocationCounts {
    pub live: AtomicI64,
    /// Counts down; the allocation that takes it to zero fails.
    pub fails_in: AtomicI64,
}

/// Behaves like a discrete GPU: device memory cannot be mapped.
pub struct CountingAllocator {
    pub inner: GpuAllocator,
    pub counts: Arc<AllocationCounts>,
}

// SAFETY: it passes on gpu-allocator's memory, and only withholds mappings that the library must not use.
unsafe impl Allocator for CountingAllocator {
    fn allocate(&mut self, request: &MemoryRequest) -> Result<Memory, Box<dyn std::error::Error + Send + Sync>> {
        if self.counts.fails_in.fetch_sub(1, Relaxed) == 1 {
            return Err("refused by the test".into());
        }
        let memory = self.inner.allocate(request)?;
        self.counts.live.fetch_add(1, Relaxed);
        Ok(Memory { mapped: memory.mapped.filter(|_| request.usage != MemoryUse::Device), ..memory })
    }

    fn free(&mut self, memory: Memory) {
        self.counts.live.fetch_sub(1, Relaxed);
        self.inner.free(memory);
    }
}
