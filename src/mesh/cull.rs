//! The passes that cull large instanced batches, pick their levels of detail and fill their indirect draws.
//!
//! 1. Clusters are tested, and those in view listed.
//! 2. Their instances are tested, and marked at their level.
//! 3. A prefix sum gives each cluster its place in the list of each level.
//! 4. The marked instances are written there.
//!
//! Appending with an atomic would save two passes, but the order of instances, and with it the pixel where two
//! coincide, would then differ from frame to frame.

use std::mem::offset_of;
use std::sync::Arc;

use glam::{UVec3, Vec4};

use super::batch::Batch;
use super::blocks::{BUCKETS, ClusterRecord, ClusterState, CullBlock, DrawCommand};
use super::clusters::{CLUSTER_SIZE, InstanceSet};
use super::detail::Detail;
use super::handle::Pool;
use super::instance::split;
use super::library::Library;
use super::records::RECORD_BYTES;
use super::resident::Resident;
use super::shape::Shape;
use crate::error::Result;
use crate::gpu::{Binding, Bindings, Buffer, ComputeProgram, Device, Frame, PatchedBuffer, Tally, Use, shader};
use crate::view::Frustum;

const COMMAND_BYTES: u64 = size_of::<DrawCommand>() as u64;
const CLUSTER_BYTES: u64 = size_of::<ClusterState>() as u64;

/// What the passes read and write for one batch.
pub(super) struct CullBuffers {
    /// A `CullBlock`, and then a draw for each surface and bucket.
    pub control: Buffer,
    pub clusters: PatchedBuffer,
    /// Where each bucket starts, and then the slots in view.
    pub visible: Buffer,
    bindings: Bindings,
    /// Until they have been written.
    commands: Vec<DrawCommand>,
    /// The instances in each bucket, from the latest time that the passes ran.
    pub counts: Option<Tally>,
}

/// A level's two buckets: plain and mirrored.
pub(super) fn bucket(level: usize, is_mirrored: bool) -> usize {
    2 * level + usize::from(is_mirrored)
}

fn bucket_count(shape: &Shape) -> usize {
    2 * shape.errors.len()
}

/// Where the draw of a surface and bucket lies in the control buffer.
pub(super) fn command_offset(shape: &Shape, surface: usize, bucket: usize) -> u64 {
    size_of::<CullBlock>() as u64 + (surface * bucket_count(shape) + bucket) as u64 * COMMAND_BYTES
}

impl CullBuffers {
    pub fn is_possible(device: &Device, shape: &Shape, records: &Buffer, clusters: u32) -> bool {
        let sizes = [records.size, u64::from(clusters) * CLUSTER_BYTES, command_offset(shape, shape.surfaces.len(), 0)];
        sizes.iter().all(|size| *size <= device.limits.max_storage_buffer_range.into())
            && clusters <= device.limits.max_compute_work_group_count[0]
    }

    pub fn new(device: &Arc<Device>, model: &Resident, records: &Buffer, clusters: u32) -> Result<Self> {
        let shape = &model.shape;
        let control = Buffer::on_device(device, "culling control", command_offset(shape, shape.surfaces.len(), 0))?;
        let clusters = PatchedBuffer::new(device, "clusters", u64::from(clusters) * CLUSTER_BYTES)?;
        let visible =
            Buffer::on_device(device, "visible instances", 4 * (BUCKETS as u64 + records.size / RECORD_BYTES))?;
        let bindings = bindings(device, [&control, &clusters.buffer, records, &visible])?;
        let command = |surface, bucket: usize| {
            let indices = model.indices(surface, bucket / 2);
            DrawCommand {
                index_count: indices.len() as u32,
                first_index: indices.start,
                ..bytemuck::Zeroable::zeroed()
            }
        };
        let commands = (0..shape.surfaces.len())
            .flat_map(|surface| (0..bucket_count(shape)).map(move |bucket| command(surface, bucket)));
        Ok(Self { control, clusters, visible, bindings, commands: commands.collect(), counts: None })
    }

    /// Queues the bounds of a cluster.
    pub fn write_cluster(&mut self, set: &InstanceSet, index: usize) {
        let (cluster, bounds) = (&set.clusters[index], set.tree.leaf(index));
        let (cell, centre) = split(bounds.centre());
        let record = ClusterRecord {
            cell: cell.as_ivec3(),
            first: cluster.slots().start,
            centre,
            count: cluster.slots().len() as u32,
            half_size: (0.5 * (bounds.max - bounds.min)).as_vec3() + f32::EPSILON * centre.abs(),
            is_mirrored: cluster.class.is_mirrored.into(),
        };
        self.clusters.write(index as u64 * CLUSTER_BYTES, &[record]);
    }

    pub fn memory_bytes(&self) -> u64 {
        [&self.control, &self.clusters.buffer, &self.visible].iter().map(|buffer| buffer.handle.memory_bytes()).sum()
    }
}

fn bindings(device: &Arc<Device>, buffers: [&Buffer; 4]) -> Result<Bindings> {
    Bindings::new(device, "mesh culling", &buffers.map(Binding::ComputeStorage))
}

pub(super) struct Culler {
    clusters: ComputeProgram,
    instances: ComputeProgram,
    offsets: ComputeProgram,
    list: ComputeProgram,
}

/// The batches that are culled on the GPU and can be drawn.
struct Work<'a> {
    batches: &'a mut Pool<Batch>,
    library: &'a Library,
}

impl Work<'_> {
    fn each(&mut self, mut step: impl FnMut(&mut CullBuffers, &InstanceSet, &Shape)) {
        for batch in self.batches.values_mut().filter(|batch| batch.drawable_plan().is_some()) {
            let culling = batch.plan.as_mut().and_then(|plan| plan.storage.culling_mut());
            if let Some((culling, model)) = culling.zip(self.library.resident(batch.model)) {
                step(culling, &batch.set, &model.shape);
            }
        }
    }
}

impl Culler {
    /// `stand_in` is any storage buffer.
    pub fn new(device: &Arc<Device>, stand_in: &Buffer) -> Result<Self> {
        let layout = bindings(device, [stand_in; 4])?;
        Ok(Self {
            clusters: ComputeProgram::new(device, shader!("mesh/cull_clusters.comp"), &layout)?,
            instances: ComputeProgram::new(device, shader!("mesh/cull_instances.comp"), &layout)?,
            offsets: ComputeProgram::new(device, shader!("mesh/cull_offsets.comp"), &layout)?,
            list: ComputeProgram::new(device, shader!("mesh/cull_list.comp"), &layout)?,
        })
    }

    /// Runs each pass for all the batches before the next, so they share its barrier.
    pub fn record(
        &mut self,
        frame: &mut Frame<'_>,
        batches: &mut Pool<Batch>,
        library: &Library,
        frustum: Option<&Frustum>,
        detail: &Detail,
    ) -> Result<()> {
        let (mut work, mut has_work) = (Work { batches, library }, false);
        work.each(|_, _, _| has_work = true);
        if !has_work {
            return Ok(());
        }
        for program in [&mut self.clusters, &mut self.instances, &mut self.offsets, &mut self.list] {
            program.refresh();
        }
        const READERS: &[Use] = &[Use::DrawInput, Use::Indirect, Use::CopySource, Use::ComputeStorage];
        const COMPUTE: &[Use] = &[Use::ComputeStorage];
        let planes = frustum.map_or([Vec4::W; 6], |frustum| frustum.planes_from(detail.eye));
        frame.scope(c"mesh culling", |frame| {
            frame.commands().buffers_barrier(READERS, &[Use::Update, Use::ComputeStorage]);
            work.each(|culling, set, shape| {
                frame.commands().update_buffer(&culling.control, 0, &[block(planes, detail, set, shape)]);
                let commands = std::mem::take(&mut culling.commands);
                frame.commands().update_buffer(&culling.control, command_offset(shape, 0, 0), &commands);
            });

            frame.commands().buffers_barrier(&[Use::Update], READERS);
            work.each(|culling, set, _| {
                frame.bind_compute(&self.clusters, &culling.bindings);
                frame.dispatch_groups(set.clusters.len().div_ceil(CLUSTER_SIZE) as u32);
            });

            frame.commands().buffers_barrier(COMPUTE, &[Use::Indirect, Use::ComputeStorage]);
            work.each(|culling, _, _| {
                frame.bind_compute(&self.instances, &culling.bindings);
                frame.dispatch_indirect(&culling.control);
            });

            frame.commands().buffers_barrier(&[Use::Indirect, Use::ComputeStorage], COMPUTE);
            work.each(|culling, _, shape| {
                frame.bind_compute(&self.offsets, &culling.bindings);
                frame.dispatch_groups(bucket_count(shape) as u32);
            });

            frame.commands().buffers_barrier(COMPUTE, &[Use::Indirect, Use::ComputeStorage]);
            work.each(|culling, _, _| {
                frame.bind_compute(&self.list, &culling.bindings);
                frame.dispatch_indirect(&culling.control);
            });

            frame.commands().buffers_barrier(COMPUTE, READERS);
            let mut counted = Ok(());
            work.each(|culling, _, shape| {
                let counts = frame.tally(&culling.control, offset_of!(CullBlock, totals) as u64, bucket_count(shape));
                culling.counts = counts.map_err(|error| counted = Err(error)).ok();
            });
            frame.commands().buffers_barrier(&[Use::CopyDestination], &[Use::HostRead]);
            counted
        })
    }
}

fn block(planes: [Vec4; 6], detail: &Detail, set: &InstanceSet, shape: &Shape) -> CullBlock {
    let (eye_cell, eye_offset) = split(detail.eye);
    CullBlock {
        groups: UVec3::new(0, 1, 1),
        cluster_count: set.clusters.len() as u32,
        planes,
        eye_cell: eye_cell.as_ivec3(),
        level_count: shape.errors.len() as u32,
        eye_offset,
        surface_count: shape.surfaces.len() as u32,
        centre: shape.extent.centre,
        pixels_per_error: detail.pixels_per_error,
        half_size: shape.extent.half_size,
        is_perspective: detail.is_perspective.into(),
        errors: std::array::from_fn(|level| shape.errors.get(level).copied().unwrap_or(0.0)),
        totals: [0; BUCKETS],
    }
}
