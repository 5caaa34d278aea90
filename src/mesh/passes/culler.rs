//! The passes that cull large instanced batches, pick their levels of detail and fill their indirect draws.
//!
//! 1. Clusters are tested, and those in view listed.
//! 2. Their instances are tested, and marked at their level.
//! 3. A prefix sum gives each cluster its place in the list of each level.
//! 4. The marked instances are written there.
//!
//! Appending with an atomic would save two passes, but the order of instances, and with it the pixel where two
//! coincide, would then differ from frame to frame.
//!
//! With a depth pyramid they run twice a frame, as in Haar and Aaltonen, "GPU-Driven Rendering Pipelines" (2015).

use std::sync::Arc;

use glam::{UVec3, Vec4};

use crate::error::Result;
use crate::gpu::{Buffer, ComputeProgram, Device, Frame, Use, shader};
use crate::mesh::batches::cull_buffers::{CullBuffers, bindings, bucket_count, command_offset};
use crate::mesh::instances::clusters::InstanceSet;
use crate::mesh::instances::detail::Detail;
use crate::mesh::layout::constants::{BUCKETS, CLUSTER_SIZE};
use crate::mesh::layout::record::split;
use crate::mesh::layout::uniforms::CullBlock;
use crate::mesh::model::shape::Shape;
use crate::mesh::resources::phase::Phase;
use crate::mesh::world::World;
use crate::view::Frustum;

pub(crate) struct Culler {
    /// These two are plain, and late.
    clusters: [ComputeProgram; 2],
    instances: [ComputeProgram; 2],
    offsets: ComputeProgram,
    list: ComputeProgram,
}

impl World {
    /// Visits the batches that are culled on the GPU and can be drawn.
    fn each_culled(&mut self, mut step: impl FnMut(&mut CullBuffers, &InstanceSet, &Shape)) {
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
        let (layout, late_layout) = (bindings(device, [stand_in; 4])?, bindings(device, [stand_in; 5])?);
        let both = |plain, late| -> Result<_> {
            Ok([ComputeProgram::new(device, plain, &layout)?, ComputeProgram::new(device, late, &late_layout)?])
        };
        Ok(Self {
            clusters: both(shader!("mesh/cull_clusters.comp"), shader!("mesh/cull_clusters_late.comp"))?,
            instances: both(shader!("mesh/cull_instances.comp"), shader!("mesh/cull_instances_late.comp"))?,
            offsets: ComputeProgram::new(device, shader!("mesh/cull_offsets.comp"), &layout)?,
            list: ComputeProgram::new(device, shader!("mesh/cull_list.comp"), &layout)?,
        })
    }

    /// Runs each pass for all the batches before the next, so they share its barrier.
    pub fn record(
        &mut self,
        frame: &mut Frame<'_>,
        world: &mut World,
        frustum: Option<&Frustum>,
        detail: &Detail,
        phase: Phase<'_>,
    ) -> Result<()> {
        let mut has_work = false;
        world.each_culled(|_, _, _| has_work = true);
        if !has_work {
            return Ok(());
        }
        for program in self.clusters.iter_mut().chain(&mut self.instances).chain([&mut self.offsets, &mut self.list]) {
            program.refresh();
        }
        const READERS: &[Use] = &[Use::DrawInput, Use::Indirect, Use::CopySource, Use::ComputeStorage];
        const COMPUTE: &[Use] = &[Use::ComputeStorage];
        let planes = frustum.map_or([Vec4::W; 6], |frustum| frustum.planes_from(detail.eye));
        frame.scope(c"mesh culling", |frame| {
            frame.commands().buffers_barrier(READERS, &[Use::Update, Use::ComputeStorage]);
            world.each_culled(|culling, set, shape| {
                let block = block(planes, detail, set, shape, culling.enter(phase, set.clusters.len()));
                frame.commands().update_buffer(&culling.control, 0, &[block]);
                let commands = std::mem::take(&mut culling.commands);
                frame.commands().update_buffer(&culling.control, command_offset(shape, 0, 0), &commands);
            });

            frame.commands().buffers_barrier(&[Use::Update], READERS);
            world.each_culled(|culling, set, _| {
                culling.bind_test(frame, &self.clusters, phase);
                frame.dispatch_groups(set.clusters.len().div_ceil(CLUSTER_SIZE) as u32);
            });

            frame.commands().buffers_barrier(COMPUTE, &[Use::Indirect, Use::ComputeStorage]);
            world.each_culled(|culling, _, _| {
                culling.bind_test(frame, &self.instances, phase);
                frame.dispatch_indirect(&culling.control, 0);
            });

            frame.commands().buffers_barrier(&[Use::Indirect, Use::ComputeStorage], COMPUTE);
            world.each_culled(|culling, _, shape| {
                frame.bind_compute(&self.offsets, &culling.bindings);
                frame.dispatch_groups(bucket_count(shape) as u32);
            });

            frame.commands().buffers_barrier(COMPUTE, &[Use::Indirect, Use::ComputeStorage]);
            world.each_culled(|culling, _, _| {
                frame.bind_compute(&self.list, &culling.bindings);
                frame.dispatch_indirect(&culling.control, 0);
            });

            frame.commands().buffers_barrier(COMPUTE, READERS);
            let mut counted = Ok(());
            world.each_culled(|culling, _, shape| {
                culling.count(frame, shape, phase).unwrap_or_else(|error| counted = Err(error));
            });
            frame.commands().buffers_barrier(&[Use::CopyDestination], &[Use::HostRead]);
            counted
        })
    }
}

fn block(planes: [Vec4; 6], detail: &Detail, set: &InstanceSet, shape: &Shape, phase: u32) -> CullBlock {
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
        phase,
        half_size: shape.extent.half_size,
        is_perspective: detail.is_perspective.into(),
        level_limits: std::array::from_fn(|level| {
            shape.errors.get(level).map_or(0.0, |error| detail.limit(shape.levels(), *error))
        }),
        totals: [0; BUCKETS],
        hidden: [0; _],
    }
}
