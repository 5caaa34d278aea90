//! What a frame cost.

use std::time::Duration;

/// The counts of one recorded frame. They hold on any GPU.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FrameStats {
    /// Time spent inside the library's calls, without waits and the host's submits.
    pub cpu_time: Duration,
    /// Draw commands.
    pub draws: u32,
    /// Those of them whose instance count, or whether they happen, the device worked out.
    pub indirect_draws: u32,
    /// Triangles sent to the rasteriser, after the library's culling.
    pub triangles: u64,
    /// Those of them that came from indirect draws. Only the device knows this frame's, so the count is that of the
    /// latest completed frame until [`Gpu::settle`](super::Gpu::settle) corrects it.
    pub indirect_triangles: u64,
    /// Compute dispatches.
    pub dispatches: u32,
    /// Occlusion queries begun.
    pub queries: u32,
    /// Times that the CPU waited for a query's result.
    pub query_waits: u32,
    /// Times that the host was asked to submit part of the frame.
    pub submits: u32,
    /// Times that the host's rendering scope was ended and begun again.
    pub interruptions: u32,
    /// Bytes staged for copies into device memory.
    pub uploaded_bytes: u64,
    /// Bytes of uniform blocks and lists of visible pieces, which live for this frame only.
    pub constant_bytes: u64,
    /// Uploads that did not fit the staging ring and got a buffer of their own.
    pub upload_bursts: u32,
    /// Passes past the most that a frame can time, which are missing from its [`GpuTimes`].
    pub untimed_passes: u32,
    /// Vulkan objects created while the frame was recorded.
    pub objects_created: u32,
    /// Device memory that the library holds, render targets aside.
    pub gpu_memory_bytes: u64,
}

/// The device's time for each pass of the latest frame that has completed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct GpuTimes {
    /// The host's number for that frame.
    pub frame: u64,
    /// In order of first use; a pass that ran several times stands once, with the sum.
    pub passes: Vec<PassTime>,
}

/// The device's time for one pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PassTime {
    /// The pass's name, which is also its debug label and its Tracy zone.
    pub name: &'static str,
    /// From its first command's start to its last command's end.
    pub time: Duration,
}
