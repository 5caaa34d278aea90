//! Meshes blocks into a *workspace* buffer, and reports each mesh's size once its frame has completed.
//!
//! A mesh's size is not known before it is made, so each block gets a generous guess. A block that overflows its space
//! is only counted, and is then meshed again with exactly the room that it needs.

use std::collections::VecDeque;
use std::mem::offset_of;
use std::sync::Arc;

use bytemuck::Zeroable;
use glam::{IVec3, UVec4};

use super::batch::{BatchBuffers, JobBlock, JobCounters, MAX_IN_FLIGHT, WORKSPACE_RECORDS};
use super::block::BlockId;
use super::compute::ComputePasses;
use super::constants::{BATCH_COUNTERS, BATCH_MAX_JOBS, FOUND_NAN};
use super::edit::EditBlock;
use super::feedback::FeedbackPasses;
use super::gpu_field::GpuField;
use super::{Method, VoxelField};
use crate::error::Result;
use crate::gpu::{Buffer, Device, Features, Frame, FrameSerial, MemoryUse, Use};
use crate::ranges::RangeAllocator;

/// The records that a job gets for each part at first: enough for the surface to cross a block some four times.
const DEFAULT_CAPACITY: UVec4 = UVec4::new(6144, 12_288, 1024, 1024);
/// Long occlusion rays see only this many of the edits in their range, the largest, so that their cost has a limit.
const MAX_FAR_EDITS: usize = 512;

/// A block whose mesh stands in the workspace.
#[derive(Clone, Copy)]
pub(super) struct FinishedMesh {
    pub block: BlockId,
    /// The first record of its vertices, its triangles, and the same for its seams.
    pub first: UVec4,
    /// The records of each part. If there are no triangles, the mesh is not indexed: every three vertices are one.
    pub counts: UVec4,
    /// How many of the seams' triangles belong to the face on each axis.
    pub face_triangles: [u32; 3],
}

struct RunningJob {
    serial: FrameSerial,
    block: BlockId,
    first: UVec4,
    capacity: UVec4,
    /// Where its counters will arrive.
    slot: u32,
}

pub(super) struct MesherSettings {
    pub method: Method,
    /// The number of block sizes. Blocks of all but the largest get seams.
    pub levels: u32,
    pub max_edits: usize,
    /// Where the workspace lives. With `MemoryUse::Readback`, the CPU can read the meshes.
    pub memory: MemoryUse,
}

pub(super) struct Mesher {
    device: Arc<Device>,
    /// Blocks of this level have nothing coarser to meet.
    top_level: u32,
    pub gpu_field: GpuField,
    buffers: BatchBuffers,
    /// Of the workspace.
    space: RangeAllocator,
    passes: Passes,
    /// Each with the room that it is known to need.
    waiting: VecDeque<(BlockId, Option<UVec4>)>,
    running: VecDeque<RunningJob>,
    next_slot: u32,
    /// The most that recent blocks have needed.
    recent_need: UVec4,
    pub overflows: u64,
    pub nan_blocks: u64,
}

impl Mesher {
    pub fn new(device: &Arc<Device>, field: &VoxelField, settings: &MesherSettings) -> Result<Self> {
        let MesherSettings { method, levels, max_edits, memory } = *settings;
        if method != Method::Compute {
            let features = Features::TRANSFORM_FEEDBACK | Features::GEOMETRY_SHADER;
            device.features.require(features, FeedbackPasses::NEEDED_BY)?;
        }
        let gpu_field = GpuField::new(device, field, method, max_edits)?;
        let buffers = BatchBuffers::new(device, method, memory)?;
        Ok(Self {
            device: device.clone(),
            top_level: levels - 1,
            passes: Passes::new(device, field, &gpu_field, &buffers)?,
            space: RangeAllocator::new(WORKSPACE_RECORDS, MAX_IN_FLIGHT as usize),
            gpu_field,
            buffers,
            waiting: VecDeque::with_capacity(4096),
            running: VecDeque::with_capacity(MAX_IN_FLIGHT as usize),
            next_slot: 0,
            recent_need: UVec4::ZERO,
            overflows: 0,
            nan_blocks: 0,
        })
    }

    /// Builds the pipelines again, from shaders that have changed.
    pub fn rebuild(&mut self, field: &VoxelField) -> Result<()> {
        self.passes = Passes::new(&self.device, field, &self.gpu_field, &self.buffers)?;
        Ok(())
    }

    /// Returns whether all that meshing needs has arrived.
    pub fn upload(&mut self, frame: &mut Frame<'_>, field: &VoxelField) -> Result<bool> {
        if !self.buffers.cases.is_complete() {
            self.buffers.cases.upload(frame)?;
            frame.commands().buffers_barrier(&[Use::CopyDestination], self.gpu_field.readers);
        }
        Ok(self.gpu_field.upload(frame, field)? && self.buffers.cases.is_complete())
    }

    pub fn request(&mut self, blocks: impl Iterator<Item = BlockId>) {
        self.waiting.extend(blocks.map(|block| (block, None)));
    }

    pub fn cancel_waiting(&mut self) {
        self.waiting.clear();
    }

    pub fn pending(&self) -> usize {
        self.waiting.len() + self.running.len()
    }

    /// Starts up to `budget` waiting blocks as they are after `edits`, and returns how many.
    pub fn start(&mut self, frame: &mut Frame<'_>, field: &VoxelField, edits: &[EditBlock], budget: u32) -> u32 {
        let mut total = 0;
        loop {
            let (mut jobs, mut count) = ([JobBlock::zeroed(); BATCH_MAX_JOBS], 0);
            while count < BATCH_MAX_JOBS.min((budget - total) as usize)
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

    fn next_job(&mut self, serial: FrameSerial, field: &VoxelField, edits: &[EditBlock]) -> Option<JobBlock> {
        let &(block, known) = self.waiting.front().filter(|_| self.running.len() < MAX_IN_FLIGHT as usize)?;
        if !self.gpu_field.has_room(edits, block.samples_with_margin(), MAX_FAR_EDITS) {
            return None;
        }
        let is_indexed = matches!(self.gpu_field.method, Method::Compute | Method::FeedbackIndexed);
        let default =
            if is_indexed { DEFAULT_CAPACITY } else { DEFAULT_CAPACITY.with_x(3 * DEFAULT_CAPACITY.y).with_y(0) };
        let capacity = known.unwrap_or(default.max(self.recent_need + self.recent_need / 4));
        let start = self.space.allocate(capacity.element_sum())?;
        let first = start + UVec4::new(0, capacity.x, capacity.x + capacity.y, capacity.x + capacity.y + capacity.z);
        self.waiting.pop_front();
        self.running.push_back(RunningJob { serial, block, first, capacity, slot: self.next_slot });
        self.next_slot = (self.next_slot + 1) % MAX_IN_FLIGHT;

        let max_far = if field.params.has_occlusion() { MAX_FAR_EDITS } else { 0 };
        let [near_edits, far_edits] =
            [(block.samples_with_margin(), usize::MAX), (field.occlusion_box(block), max_far)]
                .map(|(span, most)| self.gpu_field.list(edits, span, most))
                .map(|list| [list.start, list.end].into());
        let (seam_sides, has_seams) = ((IVec3::from(block.at) & 1).as_uvec3(), (block.level < self.top_level).into());
        Some(JobBlock {
            origin: block.samples().low,
            level: block.level,
            first,
            capacity,
            near_edits,
            far_edits,
            seam_sides,
            has_seams,
        })
    }

    fn record(&mut self, frame: &mut Frame<'_>, jobs: &[JobBlock]) {
        self.gpu_field.send_lists(frame.commands());
        self.gpu_field.update(frame.commands(), &self.buffers.jobs, 0, jobs);
        self.passes.compute.record(frame, &self.buffers, jobs.len() as u32);

        let slots = self.running.range(self.running.len() - jobs.len()..).map(|job| job.slot);
        if let Some(feedback) = &self.passes.feedback {
            frame.scope(c"voxel feedback", |frame| {
                let commands = frame.commands();
                if std::mem::take(&mut self.passes.is_feedback_new) {
                    feedback.initialize(commands);
                }
                commands.buffers_barrier(&[Use::ComputeStorage, Use::CopySource], &[Use::FeedbackInput, Use::Feedback]);
                for ((number, job), slot) in (0..).zip(jobs).zip(slots.clone()) {
                    feedback.record(commands, &self.buffers, number, job, slot);
                }
                commands.buffers_barrier(
                    &[Use::Feedback, Use::FeedbackInput],
                    &[Use::CopySource, Use::HostRead, Use::ComputeStorage],
                );
            });
        }
        let commands = frame.commands();
        commands.buffers_barrier(&[Use::ComputeStorage], &[Use::CopySource, Use::HostRead]);
        for (start, slot) in (4 * BATCH_COUNTERS..).step_by(size_of::<JobCounters>()).zip(slots) {
            let counted = start..start + offset_of!(JobCounters, streamed) as u64;
            let offset = JobCounters::BYTES * u64::from(slot);
            commands.copy_range(&self.buffers.scratch, counted, &self.buffers.counters, offset);
        }
        commands.buffers_barrier(&[Use::CopyDestination], &[Use::HostRead, Use::CopyDestination]);
    }

    /// The next mesh that the device has finished, and the workspace. Its records last until the next `start`.
    pub fn take_finished(&mut self, frame: &Frame<'_>) -> Result<Option<(FinishedMesh, &mut Buffer)>> {
        while let Some(job) = self.running.pop_front_if(|job| frame.is_done_with(job.serial)) {
            self.space.free(job.first.x..job.first.x + job.capacity.element_sum());
            // SAFETY: only the job's frame wrote this slot, and it has completed.
            let counters =
                unsafe { self.buffers.counters.items(job.slot..job.slot + 1) }?.next().unwrap_or(JobCounters::zeroed());
            let (mut counts, [[_, vertices], [_, triangles]]) = (UVec4::from(counters.needed), counters.streamed);
            match self.gpu_field.method {
                Method::Compute => {}
                Method::FeedbackIndexed => (counts.x, counts.y) = (vertices, triangles),
                _ => counts.x = vertices,
            }
            self.recent_need = counts.max(self.recent_need - self.recent_need / 16);
            if counts.cmpgt(job.capacity).any() {
                self.overflows += 1;
                self.waiting.push_front((job.block, Some(counts.max(job.capacity))));
                continue;
            }
            if counters.found & FOUND_NAN != 0 {
                self.nan_blocks += 1;
                if self.nan_blocks == 1 {
                    log::warn!(
                        "the voxels' density is NaN near cell {}, and counts as air there",
                        job.block.samples().low
                    );
                }
            }
            let finished =
                FinishedMesh { block: job.block, first: job.first, counts, face_triangles: counters.face_triangles };
            return Ok(Some((finished, &mut self.buffers.workspace)));
        }
        Ok(None)
    }
}

/// The pipelines, which are built again when a shader changes.
struct Passes {
    compute: ComputePasses,
    feedback: Option<FeedbackPasses>,
    /// Whether `feedback` has yet to be initialised.
    is_feedback_new: bool,
}

impl Passes {
    fn new(device: &Arc<Device>, field: &VoxelField, gpu_field: &GpuField, buffers: &BatchBuffers) -> Result<Self> {
        let uses_feedback = gpu_field.method != Method::Compute;
        Ok(Self {
            feedback: uses_feedback.then(|| FeedbackPasses::new(device, field, gpu_field, buffers)).transpose()?,
            compute: ComputePasses::new(device, field, gpu_field, buffers)?,
            is_feedback_new: true,
        })
    }
}
