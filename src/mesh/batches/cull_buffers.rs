//! What a batch that is culled on the GPU keeps there.

use std::mem::offset_of;
use std::sync::Arc;

use crate::error::Result;
use crate::gpu::{Binding, Bindings, Buffer, ComputeProgram, Counted, Device, Frame, PatchedBuffer, Tally, TexelView};
use crate::mesh::instances::clusters::InstanceSet;
use crate::mesh::layout::constants::{BUCKETS, PHASE_EARLY, PHASE_FIRST_EARLY, PHASE_WHOLE};
use crate::mesh::layout::record::RECORD_BYTES;
use crate::mesh::layout::uniforms::{ClusterState, CullBlock, DrawCommand};
use crate::mesh::model::shape::Shape;
use crate::mesh::resources::phase::Phase;
use crate::mesh::resources::resident::Resident;
use crate::mesh::resources::shared::list_texels;
use crate::visibility::Pyramid;

const COMMAND_BYTES: u64 = size_of::<DrawCommand>() as u64;
const CLUSTER_BYTES: u64 = size_of::<ClusterState>() as u64;

/// What the passes read and write for one batch.
pub(crate) struct CullBuffers {
    /// A `CullBlock`, and then a draw for each surface and bucket.
    pub control: Buffer,
    pub clusters: PatchedBuffer,
    /// Where each bucket starts, and then the slots in view.
    pub visible: Buffer,
    /// The records and `visible`, for the vertex shader.
    pub texels: [TexelView; 2],
    pub bindings: Bindings,
    /// The same with a pyramid, and its identity.
    late_bindings: Option<(u64, Bindings)>,
    /// The clusters of which the device remembers what was visible.
    remembered: usize,
    /// Until they have been written.
    pub commands: Vec<DrawCommand>,
    /// The instances in each bucket, from the latest time that the passes ran.
    pub counts: Option<Tally>,
}

/// A level's two buckets: plain and mirrored.
pub(crate) fn bucket(level: usize, is_mirrored: bool) -> usize {
    2 * level + usize::from(is_mirrored)
}

pub(crate) fn bucket_count(shape: &Shape) -> usize {
    2 * shape.errors.len()
}

/// Where the draw of a surface and bucket lies in the control buffer.
pub(crate) fn command_offset(shape: &Shape, surface: usize, bucket: usize) -> u64 {
    size_of::<CullBlock>() as u64 + (surface * bucket_count(shape) + bucket) as u64 * COMMAND_BYTES
}

impl CullBuffers {
    pub fn is_possible(device: &Device, shape: &Shape, records: &Buffer, clusters: u32) -> bool {
        let sizes = [records.size, u64::from(clusters) * CLUSTER_BYTES, command_offset(shape, shape.surfaces.len(), 0)];
        sizes.iter().all(|size| *size <= device.limits.max_storage_buffer_range.into())
            && (!device.has_long_texel_views() || records.size / 16 <= device.limits.max_texel_buffer_elements.into())
            && clusters <= device.limits.max_compute_work_group_count[0]
    }

    pub fn new(device: &Arc<Device>, model: &Resident, records: &Buffer, clusters: u32) -> Result<Self> {
        let shape = &model.shape;
        let control = Buffer::on_device(device, "culling control", command_offset(shape, shape.surfaces.len(), 0))?;
        let clusters = PatchedBuffer::new(device, "clusters", u64::from(clusters) * CLUSTER_BYTES)?;
        let visible =
            Buffer::on_device(device, "visible instances", 4 * (BUCKETS as u64 + records.size / RECORD_BYTES))?;
        let bindings = bindings(device, [&control, &clusters.buffer, records, &visible])?;
        let texels = list_texels(device, records, &visible)?;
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
        let commands = commands.collect();
        Ok(Self {
            control,
            clusters,
            visible,
            texels,
            bindings,
            late_bindings: None,
            remembered: 0,
            commands,
            counts: None,
        })
    }

    /// Queues the bounds of a cluster.
    pub fn write_cluster(&mut self, set: &InstanceSet, index: usize) {
        self.clusters.write(index as u64 * CLUSTER_BYTES, &[set.cluster_record(index)]);
    }

    /// Makes ready for the late phase. `records` are those that it was made with.
    pub fn attach(&mut self, device: &Arc<Device>, records: &Buffer, pyramid: &Pyramid) -> Result<()> {
        if self.late_bindings.as_ref().is_none_or(|(identity, _)| *identity != pyramid.identity) {
            let buffers = [&self.control, &self.clusters.buffer, records, &self.visible, &pyramid.cells];
            self.late_bindings = Some((pyramid.identity, bindings(device, buffers)?));
        }
        Ok(())
    }

    /// `phase` in `glsl/mesh/cull.glsl`.
    pub fn enter(&mut self, phase: Phase<'_>, clusters: usize) -> u32 {
        let known = std::mem::replace(&mut self.remembered, if let Phase::Whole = phase { 0 } else { clusters });
        match phase {
            Phase::Early if known == clusters => PHASE_EARLY,
            Phase::Early => PHASE_FIRST_EARLY,
            _ => PHASE_WHOLE,
        }
    }

    /// Binds one of the two `programs` that test: the plain one or the late one.
    pub fn bind_test(&self, frame: &mut Frame<'_>, programs: &[ComputeProgram; 2], phase: Phase<'_>) {
        phase.bind(frame, programs, &self.bindings, self.late_bindings.as_ref().map(|(_, bindings)| bindings));
    }

    /// Sends back how many instances are drawn, and in the late phase how many are hidden.
    pub fn count(&mut self, frame: &mut Frame<'_>, shape: &Shape, phase: Phase<'_>) -> Result<()> {
        self.counts = None;
        self.counts = Some(frame.tally(&self.control, offset_of!(CullBlock, totals) as u64, bucket_count(shape))?);
        if let Phase::Late(_) = phase {
            let (offset, levels) = (offset_of!(CullBlock, hidden) as u64, shape.errors.len());
            let hidden = frame.tally_of(Counted::Hidden, &self.control, offset, levels)?;
            (0..levels).for_each(|level| frame.weigh(hidden.at(level), shape.solid_triangles(level)));
        }
        Ok(())
    }

    pub fn memory_bytes(&self) -> u64 {
        [&self.control, &self.clusters.buffer, &self.visible].iter().map(|buffer| buffer.handle.memory_bytes()).sum()
    }
}

pub(crate) fn bindings<const N: usize>(device: &Arc<Device>, buffers: [&Buffer; N]) -> Result<Bindings> {
    Bindings::new(device, "mesh culling", &buffers.map(Binding::ComputeStorage))
}
