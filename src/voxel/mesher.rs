//! Turns blocks into meshes in a workspace, and says how large each came out once its frame has completed.
//!
//! Nobody knows a mesh's size before it is made, so each block gets a generous guess. One that overflows it has only
//! been counted, and is meshed again with exactly the room that it needs.

use std::collections::VecDeque;
use std::mem::offset_of;
use std::sync::Arc;

use ash::vk;
use bytemuck::Zeroable;
use glam::{IVec3, UVec4};

use super::batch::{JobBlock, MAX_JOBS, Scratch, TALLIES_OFFSET, Tally};
use super::block::{BlockId, RECORD_BYTES};
use super::compute::ComputePasses;
use super::edit::EditBlock;
use super::feedback::FeedbackPasses;
use super::ranges::Ranges;
use super::resident::ResidentField;
use super::{Method, VoxelField};
use crate::error::Result;
use crate::gpu::{Buffer, Device, Features, Frame, FrameSerial, MemoryUse, Use};

/// Twice the most that one block can need.
const WORKSPACE_RECORDS: u32 = 1 << 20;
const MAX_IN_FLIGHT: u32 = 64;
/// Room for the surface to cross a block some four times.
const USUAL_ROOM: UVec4 = UVec4::new(6144, 12_288, 1024, 1024);
/// Long rays see only this many of the edits in their range, the largest, so that their cost has a limit.
const MAX_FAR_EDITS: usize = 512;

/// A block whose mesh stands in the workspace.
#[derive(Clone, Copy)]
pub(super) struct Meshed {
    pub block: BlockId,
    /// The first record of its vertices, its triangles, and the same for its seams.
    pub first: UVec4,
    /// With no triangles, the vertices are a plain list of them.
    pub counts: UVec4,
    pub face_triangles: [u32; 3],
}

struct Started {
    receipt: FrameSerial,
    block: BlockId,
    first: UVec4,
    room: UVec4,
    tally: u32,
}

pub(super) struct Mesher {
    device: Arc<Device>,
    method: Method,
    /// Blocks of this level have nothing coarser to meet.
    top_level: u32,
    pub resident: ResidentField,
    scratch: Scratch,
    /// Between calls, in `Use::CopySource` and `Use::HostRead`.
    workspace: Buffer,
    space: Ranges,
    tallies: Buffer,
    compute: ComputePasses,
    feedback: Option<FeedbackPasses>,
    is_feedback_new: bool,
    /// Each with the room that it is known to need.
    waiting: VecDeque<(BlockId, Option<UVec4>)>,
    started: VecDeque<Started>,
    next_tally: u32,
    /// The most that recent blocks have needed.
    recent_need: UVec4,
    pub overflows: u64,
    pub nan_blocks: u64,
}

impl Mesher {
    /// With `MemoryUse::Readback`, the CPU can read the meshes.
    pub fn new(
        device: &Arc<Device>,
        field: &VoxelField,
        method: Method,
        (levels, max_edits): (u32, usize),
        memory: MemoryUse,
    ) -> Result<Self> {
        use vk::BufferUsageFlags as Usage;
        let mut usage = Usage::STORAGE_BUFFER | Usage::TRANSFER_SRC;
        if method != Method::Compute {
            device
                .features
                .require(Features::TRANSFORM_FEEDBACK | Features::GEOMETRY_SHADER, FeedbackPasses::NEEDED_BY)?;
            usage |= Usage::TRANSFORM_FEEDBACK_BUFFER_EXT;
        }
        let (resident, scratch) = (ResidentField::new(device, field, method, max_edits)?, Scratch::new(device)?);
        let workspace =
            Buffer::new(device, "voxel workspace", RECORD_BYTES * u64::from(WORKSPACE_RECORDS), usage, memory)?;
        let tally_bytes = size_of::<[Tally; MAX_IN_FLIGHT as usize]>() as u64;
        let (compute, feedback) = passes(device, (field, &resident), (&scratch, &workspace), method)?;
        Ok(Self {
            device: device.clone(),
            method,
            top_level: levels - 1,
            tallies: Buffer::new(device, "voxel tallies", tally_bytes, Usage::TRANSFER_DST, MemoryUse::Readback)?,
            space: Ranges::new(WORKSPACE_RECORDS, MAX_IN_FLIGHT as usize),
            resident,
            scratch,
            workspace,
            compute,
            feedback,
            is_feedback_new: true,
            waiting: VecDeque::with_capacity(4096),
            started: VecDeque::with_capacity(MAX_IN_FLIGHT as usize),
            next_tally: 0,
            recent_need: UVec4::ZERO,
            overflows: 0,
            nan_blocks: 0,
        })
    }

    /// Builds the pipelines again, from shaders that have changed.
    pub fn rebuild(&mut self, field: &VoxelField) -> Result<()> {
        (self.compute, self.feedback) =
            passes(&self.device, (field, &self.resident), (&self.scratch, &self.workspace), self.method)?;
        self.is_feedback_new = true;
        Ok(())
    }

    /// Returns whether all that meshing needs has arrived.
    pub fn upload(&mut self, frame: &mut Frame<'_>, field: &VoxelField) -> Result<bool> {
        if !self.scratch.cases.is_complete() {
            self.scratch.cases.upload(frame)?;
            frame.commands().buffers_barrier(&[Use::CopyDestination], self.resident.readers);
        }
        Ok(self.resident.upload(frame, field)? && self.scratch.cases.is_complete())
    }

    pub fn request(&mut self, blocks: impl Iterator<Item = BlockId>) {
        self.waiting.extend(blocks.map(|block| (block, None)));
    }

    pub fn cancel_waiting(&mut self) {
        self.waiting.clear();
    }

    pub fn pending(&self) -> usize {
        self.waiting.len() + self.started.len()
    }

    /// Starts up to `budget` waiting blocks as they are after `edits`, and returns how many.
    pub fn start(&mut self, frame: &mut Frame<'_>, field: &VoxelField, edits: &[EditBlock], budget: u32) -> u32 {
        let mut total = 0;
        loop {
            let (mut jobs, mut count) = ([JobBlock::zeroed(); MAX_JOBS], 0);
            while count < MAX_JOBS.min((budget - total) as usize)
                && let Some(job) = self.next_job(frame.serial(), field, edits)
            {
                (jobs[count], count) = (job, count + 1);
            }
            if count == 0 {
                return total;
            }
            self.record(frame, &jobs[..count]);
            total += count as u32;
        }
    }

    fn next_job(&mut self, receipt: FrameSerial, field: &VoxelField, edits: &[EditBlock]) -> Option<JobBlock> {
        let &(block, known) = self.waiting.front().filter(|_| self.started.len() < MAX_IN_FLIGHT as usize)?;
        if !self.resident.has_room(edits, block.sampled(), MAX_FAR_EDITS) {
            return None;
        }
        let is_indexed = matches!(self.method, Method::Compute | Method::FeedbackIndexed);
        let usual = if is_indexed { USUAL_ROOM } else { USUAL_ROOM.with_x(3 * USUAL_ROOM.y).with_y(0) };
        let room = known.unwrap_or(usual.max(self.recent_need + self.recent_need / 4));
        let start = self.space.take(room.element_sum())?;
        let first = start + UVec4::new(0, room.x, room.x + room.y, room.x + room.y + room.z);
        self.waiting.pop_front();
        self.started.push_back(Started { receipt, block, first, room, tally: self.next_tally });
        self.next_tally = (self.next_tally + 1) % MAX_IN_FLIGHT;

        let most_far = if field.recipe.has_occlusion() { MAX_FAR_EDITS } else { 0 };
        let [near_edits, far_edits] = [(block.sampled(), usize::MAX), (field.lit_span(block), most_far)]
            .map(|(span, most)| self.resident.list(edits, span, most))
            .map(|list| [list.start, list.end].into());
        let (seam_sides, has_seams) = ((IVec3::from(block.at) & 1).as_uvec3(), (block.level < self.top_level).into());
        Some(JobBlock {
            origin: block.span().low,
            level: block.level,
            first,
            room,
            near_edits,
            far_edits,
            seam_sides,
            has_seams,
        })
    }

    fn record(&mut self, frame: &mut Frame<'_>, jobs: &[JobBlock]) {
        self.resident.send_lists(frame.commands());
        self.resident.update(frame.commands(), &self.scratch.jobs, 0, jobs);
        self.compute.record(frame, &self.scratch, jobs.len() as u32);

        let tally_bytes = size_of::<Tally>() as u64;
        let offsets =
            self.started.range(self.started.len() - jobs.len()..).map(|job| tally_bytes * u64::from(job.tally));
        if let Some(feedback) = &self.feedback {
            frame.scope(c"voxel feedback", |frame| {
                let commands = frame.commands();
                if std::mem::take(&mut self.is_feedback_new) {
                    feedback.initialize(commands);
                }
                commands.buffers_barrier(&[Use::ComputeStorage, Use::CopySource], &[Use::FeedbackInput, Use::Feedback]);
                for (job, offset) in (0..).zip(jobs).zip(offsets.clone()) {
                    feedback.record(commands, job, &self.workspace, (&self.tallies, offset));
                }
                commands.buffers_barrier(
                    &[Use::Feedback, Use::FeedbackInput],
                    &[Use::CopySource, Use::HostRead, Use::ComputeStorage],
                );
            });
        }
        let commands = frame.commands();
        commands.buffers_barrier(&[Use::ComputeStorage], &[Use::CopySource, Use::HostRead]);
        for (start, offset) in (TALLIES_OFFSET..).step_by(tally_bytes as usize).zip(offsets) {
            commands.copy_range(
                &self.scratch.words,
                start..start + offset_of!(Tally, streamed) as u64,
                &self.tallies,
                offset,
            );
        }
        commands.buffers_barrier(&[Use::CopyDestination], &[Use::HostRead, Use::CopyDestination]);
    }

    /// The next mesh that the device has finished, and the workspace. Its records last until the next `start`.
    pub fn take_finished(&mut self, frame: &Frame<'_>) -> Result<Option<(Meshed, &mut Buffer)>> {
        while let Some(job) = self.started.pop_front_if(|job| frame.is_done_with(job.receipt)) {
            self.space.give_back(job.first.x..job.first.x + job.room.element_sum());
            // SAFETY: only the job's frame wrote this tally, and it has completed.
            let tally = unsafe { self.tallies.items(job.tally..job.tally + 1) }?.next().unwrap_or(Tally::zeroed());
            let (mut counts, [[_, vertices], [_, triangles]]) = (UVec4::from(tally.needed), tally.streamed);
            match self.method {
                Method::Compute => {}
                Method::FeedbackIndexed => (counts.x, counts.y) = (vertices, triangles),
                _ => counts.x = vertices,
            }
            self.recent_need = counts.max(self.recent_need - self.recent_need / 16);
            if counts.cmpgt(job.room).any() {
                self.overflows += 1;
                self.waiting.push_front((job.block, Some(counts.max(job.room))));
                continue;
            }
            if tally.found & Tally::FOUND_NAN != 0 {
                self.nan_blocks += 1;
                if self.nan_blocks == 1 {
                    log::warn!(
                        "the voxels' density is NaN near cell {}, and counts as air there",
                        job.block.span().low
                    );
                }
            }
            let meshed = Meshed { block: job.block, first: job.first, counts, face_triangles: tally.face_triangles };
            return Ok(Some((meshed, &mut self.workspace)));
        }
        Ok(None)
    }
}

fn passes(
    device: &Arc<Device>,
    field: (&VoxelField, &ResidentField),
    (scratch, workspace): (&Scratch, &Buffer),
    method: Method,
) -> Result<(ComputePasses, Option<FeedbackPasses>)> {
    let feedback = (method != Method::Compute).then(|| FeedbackPasses::new(device, field, scratch, method));
    Ok((ComputePasses::new(device, field, (scratch, workspace), method)?, feedback.transpose()?))
}
