//! The compute passes, top to bottom. Each step runs for every surface before the next, so that they share its barrier.

use std::mem::offset_of;
use std::sync::Arc;

use super::constants::GROUP;
use super::pools::{self, BUFFERS, VIEWS};
use super::surface::Surface;
use super::uniforms::{RefineBlock, RefineLevel, RefineState};
use crate::error::Result;
use crate::gpu::{Buffer, ComputeProgram, Device, Frame, Groups, Shader, Specialization, TexelView, Use, shader};
use crate::handle::Pool;

const COMPUTE: [Use; 3] = [Use::ComputeStorage, Use::ComputeInput, Use::Indirect];
/// Everything else that reads what these passes write.
const READERS: [Use; 3] = [Use::DrawInput, Use::Indirect, Use::CopySource];

/// In the order of [`SHADERS`].
#[derive(Clone, Copy)]
enum Step {
    Points,
    Begin,
    Flatness,
    DisplacedFlatness,
    Split,
    Count,
    Vertices,
    DetailedVertices,
    Weld,
    Merge,
    Faces,
    Leaves,
}

const SHADERS: [Shader; 12] = [
    shader!("subdiv/points.comp"),
    shader!("subdiv/begin.comp"),
    shader!("subdiv/flatness.comp"),
    shader!("subdiv/flatness_displaced.comp"),
    shader!("subdiv/split.comp"),
    shader!("subdiv/count.comp"),
    shader!("subdiv/vertices.comp"),
    shader!("subdiv/vertices_detailed.comp"),
    shader!("subdiv/weld.comp"),
    shader!("subdiv/merge.comp"),
    shader!("subdiv/faces.comp"),
    shader!("subdiv/leaves.comp"),
];

/// What a step runs once for.
#[derive(Clone, Copy)]
enum Domain {
    Surface,
    Tier(usize),
    Roots,
    Level(u32),
    /// What the arguments at this offset in the state count.
    Counted(usize),
}

pub(super) struct RefinePasses {
    programs: Vec<ComputeProgram>,
}

impl RefinePasses {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        // Programs need only the layout of a set.
        let stand_in = Buffer::on_device(device, "subdivision", 4)?;
        let view = TexelView::words(device, "subdivision", &stand_in)?;
        let bindings = pools::bindings(device, [&stand_in; BUFFERS], [&view; VIEWS])?;
        let reading =
            Specialization { constants: vec![device.has_long_texel_views().into()], ..Specialization::default() };
        let programs =
            SHADERS.into_iter().map(|shader| ComputeProgram::specialized(device, shader, &bindings, &reading));
        Ok(Self { programs: programs.collect::<Result<_>>()? })
    }

    /// Whether any shader has been reloaded.
    pub fn refresh(&mut self) -> bool {
        self.programs.iter_mut().map(ComputeProgram::refresh).filter(|is_new| *is_new).count() > 0
    }

    /// Does each surface's job, and leaves its output ready to draw or copy.
    pub fn record(&self, frame: &mut Frame<'_>, surfaces: &Pool<Surface>) {
        let commands = frame.commands();
        commands.buffers_barrier(&READERS, &[Use::Update, Use::ComputeStorage]);
        commands.buffers_barrier(&[Use::ComputeStorage, Use::Update], &[Use::Update]);
        for surface in surfaces.values().filter(|surface| surface.job.refines) {
            commands.update_buffer(&surface.pools.state, 0, std::slice::from_ref(&*surface.initial_state));
        }
        commands.buffers_barrier(&[Use::Update, Use::CopyDestination, Use::ComputeStorage], &COMPUTE);
        frame.scope(c"subdivision points", |frame| self.points(frame, surfaces));
        frame.scope(c"subdivision refine", |frame| self.refine(frame, surfaces));
        frame.scope(c"subdivision vertices", |frame| self.vertices(frame, surfaces));
        frame.scope(c"subdivision indices", |frame| self.indices(frame, surfaces));
        frame.commands().buffers_barrier(&[Use::ComputeStorage, Use::Update], &READERS);
    }

    fn points(&self, frame: &mut Frame<'_>, surfaces: &Pool<Surface>) {
        for tier in 0..surfaces.values().map(|surface| surface.tiers.len()).max().unwrap_or(0) {
            let step =
                |surface: &Surface| (surface.job.has_moved && tier < surface.tiers.len()).then_some(Step::Points);
            self.run(frame, surfaces, Domain::Tier(tier), step);
        }
    }

    fn refine(&self, frame: &mut Frame<'_>, surfaces: &Pool<Surface>) {
        self.run(frame, surfaces, Domain::Roots, |surface| surface.job.refines.then_some(Step::Begin));
        for level in 1..=surfaces.values().map(|surface| surface.plan.levels).max().unwrap_or(0) {
            let is_in_view = |surface: &Surface| surface.job.refines && surface.job.block.per_unit > 0.0;
            // Merging needs the roots' errors, even where they may not split.
            self.run(frame, surfaces, Domain::Level(level), |surface| {
                let step = if surface.is_displaced { Step::DisplacedFlatness } else { Step::Flatness };
                (is_in_view(surface) && level < surface.plan.levels.max(2)).then_some(step)
            });
            self.run(frame, surfaces, Domain::Level(level), |surface| {
                let may_split = is_in_view(surface) || (surface.job.refines && !surface.plan.is_adaptive());
                (may_split && level < surface.plan.levels).then_some(Step::Split)
            });
        }
        self.run(frame, surfaces, Domain::Surface, |surface| surface.job.refines.then_some(Step::Count));
    }

    fn vertices(&self, frame: &mut Frame<'_>, surfaces: &Pool<Surface>) {
        self.run(frame, surfaces, Domain::Counted(offset_of!(RefineState, vertex_groups)), |surface| {
            surface.job.is_needed().then_some(if surface.is_detailed { Step::DetailedVertices } else { Step::Vertices })
        });
        let seams = Domain::Counted(offset_of!(RefineState, weld_groups));
        self.run(frame, surfaces, seams, |surface| surface.job.is_needed().then_some(Step::Weld));
    }

    fn indices(&self, frame: &mut Frame<'_>, surfaces: &Pool<Surface>) {
        for step in [Step::Merge, Step::Faces] {
            self.run(frame, surfaces, Domain::Roots, |Surface { job, plan, .. }| {
                (job.refines && (plan.is_adaptive() || plan.levels == 0)).then_some(step)
            });
        }
        let nodes = Domain::Counted(offset_of!(RefineState, node_groups));
        self.run(frame, surfaces, nodes, |surface| surface.job.refines.then_some(Step::Leaves));
        self.run(frame, surfaces, Domain::Surface, |surface| surface.job.refines.then_some(Step::Count));
    }

    /// Runs the step that `choose` gives for each surface, and then makes later steps wait for them.
    fn run(
        &self,
        frame: &mut Frame<'_>,
        surfaces: &Pool<Surface>,
        domain: Domain,
        choose: impl Fn(&Surface) -> Option<Step>,
    ) {
        let mut has_run = false;
        for (surface, step) in surfaces.values().filter_map(|surface| Some((surface, choose(surface)?))) {
            let (state, block) = (&surface.pools.state, surface.job.block);
            let (block, groups) = match domain {
                Domain::Surface => (block, Groups::Count(1)),
                Domain::Tier(tier) => {
                    let (first, count) = (surface.tiers[tier].start, surface.tiers[tier].len() as u32);
                    (RefineBlock { first, count, ..block }, Groups::Count(count.div_ceil(GROUP)))
                }
                Domain::Roots => (block, Groups::Count(surface.initial_state.roots.div_ceil(GROUP))),
                Domain::Level(level) => {
                    let offset = offset_of!(RefineState, levels) + level as usize * size_of::<RefineLevel>();
                    (RefineBlock { level, ..block }, Groups::At(state, offset))
                }
                Domain::Counted(offset) => (block, Groups::At(state, offset)),
            };
            frame.run_groups(&self.programs[step as usize], &surface.pools.bindings, &block, groups);
            has_run = true;
        }
        if has_run {
            frame.commands().buffers_barrier(&COMPUTE, &COMPUTE);
        }
    }
}
