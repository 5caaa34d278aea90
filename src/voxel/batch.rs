//! The buffers that a batch of blocks is meshed with. `glsl/voxel/batch.glsl` is the shaders' side of them.
//!
//! A *job* is the meshing of one block, and a batch is the jobs that go through the passes together. Mesh memory is
//! counted in *records* of 12 bytes, each a vertex or a triangle's three indices. A job's output has four *parts*:
//! vertices, triangles, the seams' vertices and the seams' triangles.

use std::mem::offset_of;
use std::sync::Arc;

use ash::vk::BufferUsageFlags as Usage;
use bytemuck::{Pod, Zeroable};
use glam::{IVec3, UVec2, UVec3, UVec4};

use super::block::RECORD_BYTES;
use super::constants::{
    BATCH_HEADER_WORDS, BATCH_MAX_JOBS, FACE_TRIANGLES, FOUND, JOB_COUNTER_WORDS, JOB_WORDS, LISTED_CELLS,
};
use super::gpu_field::GpuField;
use super::{Method, cases};
use crate::error::Result;
use crate::gpu::{Binding, Buffer, ConstantBuffer, Device, MemoryUse, TexelView};

/// Twice the most that one block can need.
pub(super) const WORKSPACE_RECORDS: u32 = 1 << 20;
/// The most jobs whose frames have not completed yet.
pub(super) const MAX_IN_FLIGHT: u32 = 64;

pub(super) const SCRATCH_BYTES: u64 = 4 * (BATCH_HEADER_WORDS + BATCH_MAX_JOBS * JOB_WORDS) as u64;

/// `JobBlock` in the shaders.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct JobBlock {
    pub origin: IVec3,
    pub level: u32,
    /// The first record of each part.
    pub first: UVec4,
    /// How many records each may have.
    pub capacity: UVec4,
    /// Ranges of the edit lists: the edits that touch its samples, and those that its long occlusion rays may meet.
    pub near_edits: UVec2,
    pub far_edits: UVec2,
    /// For each axis, whether the seam is on the high face.
    pub seam_sides: UVec3,
    pub has_seams: u32,
}

/// What the passes count while they mesh one block.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct JobCounters {
    /// The records that each part needs, whether or not it had room.
    pub needed: [u32; 4],
    pub found: u32,
    pub listed_cells: u32,
    pub face_triangles: [u32; 3],
    /// From stream queries, for vertices and for triangles: how many were written, and how many needed.
    pub streamed: [[u32; 2]; 2],
    pub unused: [u32; 3],
}

impl JobCounters {
    pub const BYTES: u64 = size_of::<Self>() as u64;
}

// The shaders address the counters by word.
const _: () = {
    assert!(size_of::<JobCounters>() == 4 * JOB_COUNTER_WORDS);
    assert!(offset_of!(JobCounters, found) == 4 * FOUND);
    assert!(offset_of!(JobCounters, listed_cells) == 4 * LISTED_CELLS);
    assert!(offset_of!(JobCounters, face_triangles) == 4 * FACE_TRIANGLES);
};

pub(super) struct BatchBuffers {
    pub jobs: Buffer,
    pub cases: ConstantBuffer,
    /// What one pass leaves for the next.
    pub scratch: Buffer,
    /// Where the meshes are written. Between batches, it is in `Use::CopySource` and `Use::HostRead`.
    pub workspace: Buffer,
    /// A slot of [`JobCounters`] for each job in flight, which the CPU reads.
    pub counters: Buffer,
    views: [TexelView; 2],
}

impl BatchBuffers {
    /// `memory` is the workspace's.
    pub fn new(device: &Arc<Device>, method: Method, memory: MemoryUse) -> Result<Self> {
        let mut usage = Usage::STORAGE_BUFFER | Usage::TRANSFER_SRC;
        if method != Method::Compute {
            usage |= Usage::TRANSFORM_FEEDBACK_BUFFER_EXT;
        }
        let workspace_bytes = RECORD_BYTES * u64::from(WORKSPACE_RECORDS);
        let counter_bytes = JobCounters::BYTES * u64::from(MAX_IN_FLIGHT);
        let cases = ConstantBuffer::new(device, "case tables", bytemuck::cast_slice(&cases::WORDS).to_vec())?;
        let scratch = Buffer::on_device(device, "voxel scratch", SCRATCH_BYTES)?;
        Ok(Self {
            jobs: Buffer::on_device(device, "voxel jobs", size_of::<[JobBlock; BATCH_MAX_JOBS]>() as u64)?,
            views: [
                TexelView::words(device, "case tables", &cases.buffer)?,
                TexelView::words(device, "voxel scratch", &scratch)?,
            ],
            workspace: Buffer::new(device, "voxel workspace", workspace_bytes, usage, memory)?,
            counters: Buffer::new(device, "voxel counters", counter_bytes, Usage::TRANSFER_DST, MemoryUse::Readback)?,
            cases,
            scratch,
        })
    }

    /// The descriptors that every meshing pass has, and then `more`.
    pub fn bindings<'a>(&'a self, field: &'a GpuField, more: &[Binding<'a>]) -> Vec<Binding<'a>> {
        let [cases, scratch] = self.views.each_ref().map(Binding::Texels);
        [
            &field.bindings()[..],
            &[Binding::Uniform(&self.jobs, 0, self.jobs.size), cases, scratch, Binding::ComputeStorage(&self.scratch)],
            more,
        ]
        .concat()
    }
}

#[cfg(test)]
mod tests {
    use super::JobBlock;
    use crate::gpu::shader_tests::assert_layout;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(JobBlock: origin, level, first, capacity, near_edits, far_edits, seam_sides, has_seams);
    }
}
