//! The compute pass that answers batches of queries, and the readback of its answers.

use std::ops::Range;
use std::sync::Arc;

use ash::vk;
use bytemuck::Zeroable;
use glam::{UVec4, Vec4};

use super::gpu_field::GpuField;
use super::query::QueryBlock;
use super::{Answer, Query, QueryTicket, VoxelField};
use crate::error::{Error, Result};
use crate::gpu::{Binding, Bindings, Buffer, ComputeProgram, Device, Frame, FrameSerial, MemoryUse, Use, shader};
use crate::ranges::RangeAllocator;

pub(super) const MAX_QUERIES: u32 = 16_384;
const RESULT_BYTES: u64 = size_of::<Vec4>() as u64;

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Queued,
    Sent(FrameSerial),
    Answered,
}

struct Batch {
    ticket: QueryTicket,
    count: usize,
    /// One even for an empty batch.
    slots: Range<u32>,
    progress: Progress,
}

pub(super) struct QueryPass {
    bindings: Bindings,
    program: ComputeProgram,
    queries: Buffer,
    results: Buffer,
    readback: Buffer,
    /// The query in each slot of `readback`.
    slot_queries: Vec<QueryBlock>,
    slots: RangeAllocator,
    batches: Vec<Batch>,
    tickets: u64,
}

impl QueryPass {
    pub fn new(device: &Arc<Device>, field: &VoxelField, gpu_field: &GpuField) -> Result<Self> {
        let (most, result_bytes) = (MAX_QUERIES as usize, RESULT_BYTES * u64::from(MAX_QUERIES));
        let queries = Buffer::on_device(device, "voxel queries", (most * size_of::<QueryBlock>()) as u64)?;
        let results = Buffer::on_device(device, "voxel answers", result_bytes)?;
        let bindings = [&gpu_field.bindings()[..], &[&queries, &results].map(Binding::ComputeStorage)].concat();
        let bindings = Bindings::for_stages(device, "voxel queries", Some(vk::ShaderStageFlags::COMPUTE), &bindings)?;
        let copied_to = vk::BufferUsageFlags::TRANSFER_DST;
        Ok(Self {
            program: program(device, field, gpu_field, &bindings)?,
            readback: Buffer::new(device, "voxel answers", result_bytes, copied_to, MemoryUse::Readback)?,
            bindings,
            queries,
            results,
            slot_queries: vec![QueryBlock::zeroed(); most],
            slots: RangeAllocator::new(MAX_QUERIES, 256),
            batches: Vec::with_capacity(256),
            tickets: 0,
        })
    }

    /// Builds the pipeline again, from shaders that have changed.
    pub fn rebuild(&mut self, device: &Arc<Device>, field: &VoxelField, gpu_field: &GpuField) -> Result<()> {
        program(device, field, gpu_field, &self.bindings).map(|program| self.program = program)
    }

    pub fn ask(&mut self, field: &VoxelField, queries: &[Query]) -> Result<QueryTicket> {
        let length = u32::try_from(queries.len().max(1)).unwrap_or(u32::MAX);
        let full = Error::Misuse("at most 16,384 voxel queries may be waiting; take the answers to earlier ones");
        let slots = self.slots.allocate(length).map(|start| start..start + length).ok_or(full)?;
        let mut filled = self.slot_queries[slots.start as usize..].iter_mut().zip(queries);
        if let Err(error) =
            filled.try_for_each(|(slot, query)| QueryBlock::new(query, field).map(|block| *slot = block))
        {
            self.slots.free(slots);
            return Err(error);
        }
        self.tickets += 1;
        let ticket = QueryTicket(self.tickets);
        self.batches.push(Batch { ticket, count: queries.len(), slots, progress: Progress::Queued });
        Ok(ticket)
    }

    /// Sends new batches and notes finished ones. Returns whether all are answered.
    pub fn update(&mut self, frame: &mut Frame<'_>, field: &VoxelField, gpu_field: &mut GpuField) -> bool {
        for index in 0..self.batches.len() {
            let Batch { count, progress, slots: Range { start, .. }, .. } = self.batches[index];
            self.batches[index].progress = match progress {
                Progress::Queued => {
                    let mut left = start as usize..start as usize + count;
                    while !left.is_empty() {
                        left.start +=
                            frame.scope(c"voxel queries", |frame| self.send(frame, field, gpu_field, left.clone()));
                    }
                    Progress::Sent(frame.serial())
                }
                Progress::Sent(serial) if frame.is_done_with(serial) => Progress::Answered,
                other => other,
            };
        }
        self.batches.iter().all(|batch| batch.progress == Progress::Answered)
    }

    /// Sends as many of `slots` as the lists of edits have room for, and returns how many.
    fn send(
        &mut self,
        frame: &mut Frame<'_>,
        field: &VoxelField,
        gpu_field: &mut GpuField,
        slots: Range<usize>,
    ) -> usize {
        let mut count = 0;
        for query in &mut self.slot_queries[slots.clone()] {
            if !gpu_field.has_room(&field.edits, query.samples(), 0) {
                break;
            }
            let list = gpu_field.list(&field.edits, query.samples(), usize::MAX);
            (query.edit_list, count) = (UVec4::new(list.start, list.end, 0, 0), count + 1);
        }
        gpu_field.send_lists(frame.commands());
        gpu_field.update(frame.commands(), &self.queries, 0, &self.slot_queries[slots.start..][..count]);
        frame.commands().buffer_barrier(&self.results, Use::CopySource, Use::ComputeStorage);
        frame.bind_compute(&self.program, &self.bindings);
        frame.dispatch_groups(count as u32);
        let commands = frame.commands();
        commands.buffer_barrier(&self.results, Use::ComputeStorage, Use::CopySource);
        commands.copy_range(
            &self.results,
            0..RESULT_BYTES * count as u64,
            &self.readback,
            RESULT_BYTES * slots.start as u64,
        );
        commands.buffers_barrier(&[Use::CopyDestination], &[Use::HostRead, Use::CopyDestination]);
        count
    }

    pub fn take(&mut self, field: &VoxelField, ticket: QueryTicket, answers: &mut Vec<Answer>) -> Result<bool> {
        let index =
            self.batches.iter().position(|batch| batch.ticket == ticket).ok_or(Error::StaleHandle("query ticket"))?;
        if self.batches[index].progress != Progress::Answered {
            return Ok(false);
        }
        let Batch { count, slots, .. } = self.batches.remove(index);
        self.slots.free(slots.clone());
        let queries = &self.slot_queries[slots.start as usize..][..count];
        // SAFETY: only the batch's frame wrote these slots, and it has completed.
        let results = unsafe { self.readback.items(slots) }?;
        answers.clear();
        answers.extend(queries.iter().zip(results).map(|(query, result)| query.answer(field, result)));
        Ok(true)
    }
}

fn program(
    device: &Arc<Device>,
    field: &VoxelField,
    gpu_field: &GpuField,
    bindings: &Bindings,
) -> Result<ComputeProgram> {
    ComputeProgram::specialized(device, shader!("voxel/query.comp"), bindings, &gpu_field.specialization(field))
}
