//! The blocks that are meshed together, and the scratch memory that they share. See `glsl/voxel/batch.glsl`.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{IVec3, UVec2, UVec3, UVec4};

use super::block::{CELLS, MARGIN};
use super::cases;
use super::resident::ResidentField;
use crate::error::Result;
use crate::gpu::{Binding, Buffer, ConstantBuffer, Device, TexelView};

pub(super) const MAX_JOBS: usize = 8;
pub(super) const SAMPLES: u32 = CELLS as u32 + 1;
pub(super) const ROWS: u32 = SAMPLES * SAMPLES;

/// The words of the header: the arguments of the dispatches for margins, vertices and indices, and later the tallies.
pub(super) const HEADER_WORDS: usize = 256;
pub(super) const GROUPS_OFFSETS: [usize; 3] = [0, 16, 32];
pub(super) const TALLIES_OFFSET: u64 = 128;
/// Densities; signs, counts, starts and edges for each row; and the list of cells.
const JOB_WORDS: u32 = (SAMPLES + 2 * MARGIN as u32).pow(3) + 12 * ROWS + 2 * CELLS.pow(3) as u32;

pub(super) const SCRATCH_BYTES: u64 = 4 * (HEADER_WORDS + MAX_JOBS * JOB_WORDS as usize) as u64;

/// `JobBlock` in the shaders. The four parts of the output are vertices, triangles, and the same for the seams.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct JobBlock {
    pub origin: IVec3,
    pub level: u32,
    /// The first record of each part.
    pub first: UVec4,
    /// How many records each may have.
    pub room: UVec4,
    /// The lists of edits for samples, and for long rays.
    pub near_edits: UVec2,
    pub far_edits: UVec2,
    /// For each axis, whether the seam is on the high face.
    pub seam_sides: UVec3,
    pub has_seams: u32,
}

/// What meshing a block found.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Tally {
    /// The records that each part needs, whether or not it had room.
    pub needed: [u32; 4],
    pub found: u32,
    pub listed_cells: u32,
    pub face_triangles: [u32; 3],
    /// From stream queries, for vertices and for triangles: how many were written, and how many needed.
    pub streamed: [[u32; 2]; 2],
    pub unused: [u32; 3],
}

impl Tally {
    pub const FOUND_NAN: u32 = 4;
}

pub(super) struct Scratch {
    pub jobs: Buffer,
    pub cases: ConstantBuffer,
    pub words: Buffer,
    views: [TexelView; 2],
}

impl Scratch {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let cases = ConstantBuffer::new(device, "case tables", bytemuck::cast_slice(&cases::WORDS).to_vec())?;
        let words = Buffer::on_device(device, "voxel scratch", SCRATCH_BYTES)?;
        Ok(Self {
            jobs: Buffer::on_device(device, "voxel jobs", size_of::<[JobBlock; MAX_JOBS]>() as u64)?,
            views: [
                TexelView::words(device, "case tables", &cases.buffer)?,
                TexelView::words(device, "voxel scratch", &words)?,
            ],
            cases,
            words,
        })
    }

    /// The descriptors that every meshing pass has, and then `more`.
    pub fn bindings<'a>(&'a self, field: &'a ResidentField, more: &[Binding<'a>]) -> Vec<Binding<'a>> {
        let [cases, words] = self.views.each_ref().map(Binding::Texels);
        [
            &field.bindings()[..],
            &[Binding::Uniform(&self.jobs, 0, self.jobs.size), cases, words, Binding::ComputeStorage(&self.words)],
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
        assert_layout!(JobBlock: origin, level, first, room, near_edits, far_edits, seam_sides, has_seams);
    }
}
