//! The profiler's interface with nothing behind it; `tracy.rs` documents each name.

use super::Site;
use crate::gpu::{Device, FrameStats, Memory};

pub struct CpuZone;

impl CpuZone {
    pub fn begin(_name: &'static str, _site: Site) -> Self {
        Self
    }
}

pub struct GpuZone;

impl GpuZone {
    pub fn end(&mut self) {}
}

pub struct GpuTimeline;

impl GpuTimeline {
    pub fn new(_device: &Device) -> Self {
        Self
    }

    pub fn begin(&self, _name: &'static str, _site: Site) -> GpuZone {
        GpuZone
    }

    pub fn finish(&mut self, _zone: GpuZone, _start: u64, _end: u64) {}
}

pub fn frame_finished(_stats: &FrameStats) {}

pub fn main_frame_finished() {}

pub fn gpu_memory_allocated(_memory: &Memory, _bytes: u64) {}

pub fn gpu_memory_freed(_memory: &Memory) {}
