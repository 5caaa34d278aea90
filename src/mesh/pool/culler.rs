//! The passes that cull the pool for all the views of a frame at once, and fill their multi-draws.
//!
//! 1. Each view's clusters are tested, and those in view listed.
//! 2. Their objects are tested and given levels. Neighbours of one surface and level join in a run.
//! 3. A prefix sum gives each cluster its place among the commands of its multi-draw.
//! 4. A command is written for each run.
//!
//! A command names its objects by their slots, so they are read as a plain instance stream, and they keep their order
//! from frame to frame. With a depth pyramid the passes run again for the camera, as a batch's do.

use std::mem::offset_of;
use std::ops::Range;
use std::sync::Arc;

use bytemuck::Zeroable;
use glam::{UVec2, UVec3, Vec4};

use super::buffers::PoolBuffers;
use super::objects::ObjectPool;
use crate::error::Result;
use crate::gpu::{Binding, Bindings, Buffer, ComputeProgram, Counted, Device, Frame, Tally, Use, shader};
use crate::mesh::instances::detail::Detail;
use crate::mesh::layout::constants::{CLUSTER_SIZE, MASK_WORDS, MAX_VIEWS, PHASE_EARLY, PHASE_WHOLE};
use crate::mesh::layout::record::split;
use crate::mesh::layout::uniforms::{ClusterHistory, ClusterRuns, DrawCommand, PoolBlock};
use crate::mesh::resources::phase::Phase;
use crate::view::Frustum;

const COMMAND_BYTES: u64 = size_of::<DrawCommand>() as u64;

/// The late passes bind the depth pyramid as well.
const BUFFERS: usize = 8;

/// The views of a frame. The first is the camera's, and `None` holds everything.
#[derive(Clone, Copy)]
pub(crate) struct Views {
    pub frusta: [Option<Frustum>; MAX_VIEWS],
    /// For a shadow cascade, the volume in which it needs no still objects.
    pub kept: [Option<Frustum>; MAX_VIEWS],
    pub count: usize,
}

impl Views {
    pub const CAMERA_ONLY: Self = Self { frusta: [None; _], kept: [None; _], count: 1 };
}

struct Programs {
    /// These two are plain, and late.
    clusters: [ComputeProgram; 2],
    objects: [ComputeProgram; 2],
    offsets: ComputeProgram,
    commands: ComputeProgram,
}

/// What the passes write.
pub(crate) struct CommandLists {
    /// Of the pool's buffers.
    identity: u64,
    view_capacity: usize,
    commands_per_view: u32,
    multi_draw_count: usize,
    /// A `PoolBlock`, and then the count of each view's multi-draws.
    pub control: Buffer,
    runs: Buffer,
    history: Buffer,
    pub commands: Buffer,
    bindings: Bindings,
    /// The same with a pyramid, and its identity.
    late_bindings: Option<(u64, Bindings)>,
    /// For each view, where its triangles were counted when it was last culled.
    tallies: [Option<Tally>; MAX_VIEWS],
}

/// Nothing is made until the GPU first culls.
#[derive(Default)]
pub(crate) struct PoolCuller {
    programs: Option<Programs>,
    pub lists: Option<CommandLists>,
}

fn bindings(device: &Arc<Device>, buffers: &[&Buffer]) -> Result<Bindings> {
    let bindings: Vec<_> = buffers.iter().map(|buffer| Binding::ComputeStorage(buffer)).collect();
    Bindings::new(device, "pool culling", &bindings)
}

impl Programs {
    fn new(device: &Arc<Device>, stand_in: &Buffer) -> Result<Self> {
        let (layout, late) = (bindings(device, &[stand_in; BUFFERS])?, bindings(device, &[stand_in; BUFFERS + 1])?);
        let program = |shader, layout| ComputeProgram::new(device, shader, layout);
        Ok(Self {
            clusters: [
                program(shader!("mesh/pool_clusters.comp"), &layout)?,
                program(shader!("mesh/pool_clusters_late.comp"), &late)?,
            ],
            objects: [
                program(shader!("mesh/pool_objects.comp"), &layout)?,
                program(shader!("mesh/pool_objects_late.comp"), &late)?,
            ],
            offsets: program(shader!("mesh/pool_offsets.comp"), &layout)?,
            commands: program(shader!("mesh/pool_commands.comp"), &layout)?,
        })
    }
}

impl CommandLists {
    /// The most views whose commands one buffer can address, and whose clusters one dispatch can visit.
    fn most_views(device: &Device, pool: &PoolBuffers) -> usize {
        let bytes =
            (pool.slot_capacity as u64 * COMMAND_BYTES).max((pool.cluster_capacity * size_of::<ClusterRuns>()) as u64);
        let addressed = (u64::from(device.limits.max_storage_buffer_range) / bytes) as usize;
        addressed.min(device.limits.max_compute_work_group_count[0] as usize / pool.cluster_capacity)
    }

    fn new(device: &Arc<Device>, pool: &PoolBuffers, views: usize) -> Result<Self> {
        let pairs = views * pool.cluster_capacity;
        let buffer = |name, bytes: usize| Buffer::on_device(device, name, bytes as u64);
        let control = buffer("pool control", size_of::<PoolBlock>() + 4 * pairs)?;
        let runs = buffer("pool runs", pairs * size_of::<ClusterRuns>())?;
        let history = buffer("pool history", pool.cluster_capacity * size_of::<ClusterHistory>())?;
        let commands = buffer("pool commands", views * pool.slot_capacity * size_of::<DrawCommand>())?;
        let bindings = bindings(device, &bound_buffers(pool, [&control, &runs, &history, &commands]))?;
        Ok(Self {
            identity: pool.identity,
            view_capacity: views,
            commands_per_view: pool.slot_capacity as u32,
            multi_draw_count: 0,
            control,
            runs,
            history,
            commands,
            bindings,
            late_bindings: None,
            tallies: [None; _],
        })
    }

    /// Where the triangles of `view` are counted, if it was culled in this frame.
    pub fn tally(&self, view: usize, frame: &Frame<'_>) -> Option<Tally> {
        self.tallies[view].filter(|tally| tally.belongs_to(frame))
    }

    pub fn command_offset(&self, view: usize, command: u32) -> u64 {
        (view as u64 * u64::from(self.commands_per_view) + u64::from(command)) * COMMAND_BYTES
    }

    pub fn count_offset(&self, view: usize, multi_draw: usize) -> u64 {
        (size_of::<PoolBlock>() + 4 * (view * self.multi_draw_count + multi_draw)) as u64
    }

    /// Binds one of the two `programs` that test: the plain one or the late one.
    fn bind_test(&self, frame: &mut Frame<'_>, programs: &[ComputeProgram; 2], phase: Phase<'_>) {
        phase.bind(frame, programs, &self.bindings, self.late_bindings.as_ref().map(|(_, bindings)| bindings));
    }
}

/// In the order of `glsl/mesh/pool.glsl`.
fn bound_buffers<'a>(pool: &'a PoolBuffers, own: [&'a Buffer; 4]) -> [&'a Buffer; BUFFERS] {
    let [control, runs, history, commands] = own;
    let [clusters, objects, surfaces, order] =
        [&pool.clusters, &pool.objects, &pool.surfaces, &pool.order].map(|it| &it.buffer);
    [control, clusters, objects, surfaces, order, runs, history, commands]
}

impl PoolCuller {
    /// Makes room to cull for as many of `views` as the device allows. With none, it frees its lists.
    pub fn reserve(&mut self, device: &Arc<Device>, pool: &mut ObjectPool, views: usize) -> Result<()> {
        let views = pool.buffers.as_ref().map_or(0, |buffers| views.min(CommandLists::most_views(device, buffers)));
        let Some(buffers) = pool.buffers.as_mut().filter(|_| views > 0) else {
            self.lists = None;
            return Ok(());
        };
        self.lists.take_if(|lists| lists.identity != buffers.identity || lists.view_capacity < views);
        if self.programs.is_none() {
            self.programs = Some(Programs::new(device, &buffers.order.buffer)?);
        }
        match &mut self.lists {
            Some(lists) => lists.tallies = [None; _],
            None => (self.lists, buffers.has_history) = (Some(CommandLists::new(device, buffers, views)?), false),
        }
        Ok(())
    }

    /// Culls for the `chosen` of `views`. `phase` is that of the camera, and a late one chooses no other view.
    pub fn record(
        &mut self,
        frame: &mut Frame<'_>,
        pool: &mut ObjectPool,
        views: &Views,
        chosen: Range<usize>,
        detail: &Detail,
        phase: Phase<'_>,
    ) -> Result<()> {
        let (clusters, is_drawable) = (pool.objects.clusters.len(), pool.drawable().is_some());
        let (Some(programs), Some(lists), Some(pool)) = (&mut self.programs, &mut self.lists, &mut pool.buffers) else {
            return Ok(());
        };
        let chosen = chosen.start..chosen.end.min(lists.view_capacity);
        if chosen.is_empty() || !is_drawable {
            return Ok(());
        }
        if let Phase::Late(pyramid) = phase
            && lists.late_bindings.as_ref().is_none_or(|(identity, _)| *identity != pyramid.identity)
        {
            let plain = bound_buffers(pool, [&lists.control, &lists.runs, &lists.history, &lists.commands]);
            let late = bindings(frame.device(), &[&plain[..], &[&pyramid.cells]].concat())?;
            lists.late_bindings = Some((pyramid.identity, late));
        }
        let Programs { clusters: cluster_tests, objects: object_tests, offsets, commands } = programs;
        for program in cluster_tests.iter_mut().chain(&mut *object_tests).chain([&mut *offsets, &mut *commands]) {
            program.refresh();
        }
        lists.multi_draw_count = pool.multi_draws.len();
        let block = PoolBlock {
            cluster_count: clusters as u32,
            multi_draw_count: lists.multi_draw_count as u32,
            first_view: chosen.start as u32,
            commands_per_view: lists.commands_per_view,
            most_draws: frame.device().limits.max_draw_indirect_count,
            ..block(views, detail, phase)
        };
        let for_each_view = |groups: usize| UVec2::new(groups as u32, chosen.len() as u32);

        const READERS: &[Use] = &[Use::Indirect, Use::CopySource, Use::ComputeStorage];
        const COMPUTE: &[Use] = &[Use::ComputeStorage];
        frame.scope(c"pool culling", |frame| {
            frame.commands().buffers_barrier(READERS, &[Use::Update, Use::ComputeStorage]);
            frame.commands().update_buffer(&lists.control, 0, &[block]);
            if !std::mem::replace(&mut pool.has_history, true) {
                frame.commands().zero_buffer(&lists.history);
            }

            frame.commands().buffers_barrier(&[Use::Update], READERS);
            lists.bind_test(frame, cluster_tests, phase);
            frame.dispatch_grid(for_each_view(clusters.div_ceil(CLUSTER_SIZE)));

            frame.commands().buffers_barrier(COMPUTE, &[Use::Indirect, Use::ComputeStorage]);
            lists.bind_test(frame, object_tests, phase);
            frame.dispatch_indirect(&lists.control, 0);

            frame.commands().buffers_barrier(&[Use::Indirect, Use::ComputeStorage], COMPUTE);
            frame.bind_compute(offsets, &lists.bindings);
            frame.dispatch_grid(for_each_view(lists.multi_draw_count));

            frame.commands().buffers_barrier(COMPUTE, COMPUTE);
            frame.bind_compute(commands, &lists.bindings);
            frame.dispatch_grid(for_each_view((clusters * MASK_WORDS).div_ceil(CLUSTER_SIZE)));

            frame.commands().buffers_barrier(COMPUTE, READERS);
            let counted = count(frame, lists, chosen.clone(), phase);
            frame.commands().buffers_barrier(&[Use::CopyDestination], &[Use::HostRead]);
            counted
        })
    }
}

/// Sends back how many triangles are drawn, and in the late phase how many are hidden.
fn count(frame: &mut Frame<'_>, lists: &mut CommandLists, views: Range<usize>, phase: Phase<'_>) -> Result<()> {
    lists.tallies[views.clone()].fill(None);
    let drawn = frame.tally(&lists.control, offset_of!(PoolBlock, triangles) as u64, views.end)?;
    views.for_each(|view| lists.tallies[view] = Some(drawn.at(view)));
    if let Phase::Late(_) = phase {
        let hidden =
            frame.tally_of(Counted::Hidden, &lists.control, offset_of!(PoolBlock, hidden_triangles) as u64, 1)?;
        frame.weigh(hidden, 1);
    }
    Ok(())
}

fn block(views: &Views, detail: &Detail, phase: Phase<'_>) -> PoolBlock {
    let (eye_cell, eye_offset) = split(detail.eye);
    PoolBlock {
        groups: UVec3::new(0, 1, 1),
        eye_cell: eye_cell.as_ivec3(),
        eye_offset,
        pixels_per_error: detail.pixels_per_error,
        is_perspective: detail.is_perspective.into(),
        phase: if let Phase::Early = phase { PHASE_EARLY } else { PHASE_WHOLE },
        planes: views.frusta.map(|frustum| frustum.map_or([Vec4::W; 6], |frustum| frustum.planes_from(detail.eye))),
        kept_planes: views.kept.map(|kept| {
            let [left, right, top, bottom, ..] = kept.map_or([Vec4::NEG_W; 6], |kept| kept.planes_from(detail.eye));
            [left, right, top, bottom]
        }),
        ..PoolBlock::zeroed()
    }
}
