//! Draws the pool: from the commands that the GPU wrote for a view, or else from runs that the CPU finds.

use ash::vk::{self, CullModeFlags as Cull};

use super::recorder::Recorder;
use super::selection::Selection;
use crate::error::Result;
use crate::gpu::{CountedDraws, Tally};
use crate::mesh::instances::clusters::Class;
use crate::mesh::instances::runs::{Run, join_runs, push_run};
use crate::mesh::instances::tracked::from_key;
use crate::mesh::layout::options::Options;
use crate::mesh::layout::uniforms::PoolBlock;
use crate::mesh::pool::buffers::PoolBuffers;
use crate::mesh::pool::culler::CommandLists;
use crate::mesh::pool::objects::{ObjectPool, POOL_INDEX};
use crate::mesh::resources::library::Library;
use crate::mesh::spatial::extent::Extents;
use crate::view::Bounds;
use crate::visibility::Selected;

pub(crate) fn draw_pool(
    recorder: &mut Recorder<'_, '_, '_>,
    pool: &mut ObjectPool,
    lists: Option<&CommandLists>,
    library: &Library,
    selection: Selection<'_>,
) -> Result<()> {
    if pool.drawable().is_none() {
        return Ok(());
    }
    let culled =
        lists.and_then(|lists| culled_view(recorder, lists, selection).map(|(view, tally)| (lists, view, tally)));
    if culled.is_none() {
        find_runs(recorder, pool, selection);
    }
    let Some(buffers) = pool.drawable() else { return Ok(()) };
    let draws = PoolDraws { pool, buffers, library, selection };
    match culled {
        Some((lists, view, tally)) => draws.indirectly(recorder, lists, view, tally),
        None => draws.by_runs(recorder),
    }
}

/// The view whose commands hold this selection, if the GPU has culled for one in this frame.
fn culled_view(
    recorder: &Recorder<'_, '_, '_>,
    lists: &CommandLists,
    selection: Selection<'_>,
) -> Option<(usize, Tally)> {
    let views = &recorder.prepared.views;
    let view = match selection {
        Selection::Lists => 0,
        Selection::Objects(_) => return None,
        Selection::Casters { .. } => cascade(recorder)?,
        Selection::InView => {
            // Under occlusion culling the camera's commands leave out what is hidden.
            let first = usize::from(recorder.prepared.method.tests_occlusion());
            (first..views.count)
                .find(|view| views.frusta[*view].as_ref() == recorder.frustum() && views.kept[*view].is_none())?
        }
    };
    Some((view, lists.tally(view, recorder.pass.frame)?))
}

/// Where the view being drawn was last declared.
fn cascade(recorder: &Recorder<'_, '_, '_>) -> Option<usize> {
    let views = &recorder.prepared.views;
    (1..views.count).rfind(|view| views.frusta[*view].as_ref() == recorder.frustum())
}

/// Culls on the CPU, and leaves the runs in the order of drawing.
fn find_runs(recorder: &Recorder<'_, '_, '_>, pool: &mut ObjectPool, selection: Selection<'_>) {
    let ObjectPool { objects, surfaces, runs, .. } = pool;
    let run_of = |slot: u32, class: Class| {
        let object = &objects.records[slot as usize];
        Run::new(slot..slot + 1, recorder.prepared.detail.level(surfaces.row_of(object).levels(), object), class)
    };
    let kept = match selection {
        Selection::Casters { are_still: true } => cascade(recorder).and_then(|view| recorder.prepared.views.kept[view]),
        _ => None,
    };
    let is_cached = |bounds: &Bounds| kept.is_some_and(|kept| kept.contains(bounds));
    runs.clear();
    match selection {
        Selection::Lists => {}
        Selection::InView | Selection::Casters { .. } => {
            objects.tree.visit(recorder.frustum(), &mut |index, crossed| {
                let cluster = &objects.clusters[index];
                if !selection.takes(cluster.class) || is_cached(&objects.tree.leaf(index)) {
                    return;
                }
                let is_needed =
                    |bounds: Bounds| crossed.is_none_or(|frustum| frustum.may_see(&bounds)) && !is_cached(&bounds);
                for slot in cluster.slots() {
                    if (crossed.is_none() && kept.is_none())
                        || is_needed(surfaces.in_world(&objects.records[slot as usize]))
                    {
                        push_run(runs, Run { rank: slot, ..run_of(slot, cluster.class) });
                    }
                }
            })
        }
        Selection::Objects(selected) => {
            for (rank, &Selected { key, predicate }) in (0..).zip(selected) {
                let [batch, owner] = from_key(key);
                let found = (batch == POOL_INDEX).then(|| objects.find(owner)).flatten();
                runs.extend(found.map(|(slot, class)| Run { predicate, rank, ..run_of(slot, class) }));
            }
            join_runs(runs);
        }
    }
    runs.sort_unstable_by_key(|run| (surfaces.drawing_order(run.class), run.rank));
}

struct PoolDraws<'a> {
    pool: &'a ObjectPool,
    buffers: &'a PoolBuffers,
    library: &'a Library,
    selection: Selection<'a>,
}

impl PoolDraws<'_> {
    /// Binds all that the objects of `class` are drawn with. Returns false if their textures have not arrived.
    fn bind(&self, recorder: &mut Recorder<'_, '_, '_>, class: Class) -> Result<bool> {
        let table = &self.pool.surfaces;
        let Some(group) = table.group(class.group_index()) else { return Ok(false) };
        let options = recorder.options_in_pass(group.key.options);
        let maps = match group.key.maps {
            _ if options.contains(Options::INDEXED) => table.textures.bindings.as_ref(),
            Some((model, material)) => self.library.ready(model).map(|model| &model.materials[material]),
            None => Some(&recorder.shared.plain_material),
        };
        let Some(maps) = maps else { return Ok(false) };
        recorder.bind_slab(group, maps, &self.buffers.objects.buffer)?;
        recorder.bind_batch(Some(&self.buffers.bindings), 0);
        recorder.set_faces(if group.key.double_sided { Cull::NONE } else { Cull::BACK }, class.is_mirrored);
        Ok(true)
    }

    fn indirectly(
        &self,
        recorder: &mut Recorder<'_, '_, '_>,
        lists: &CommandLists,
        view: usize,
        tally: Tally,
    ) -> Result<()> {
        // One count covers both kinds of caster.
        let is_counted_later = matches!(self.selection, Selection::Casters { are_still: true });
        recorder.pass.frame.weigh(tally, (!is_counted_later).into());
        let mut has_drawn = false;
        for (index, multi_draw) in self.buffers.multi_draws.iter().enumerate() {
            if self.selection.takes(multi_draw.class) && self.bind(recorder, multi_draw.class)? {
                recorder.pass.draw_counted(CountedDraws {
                    commands: &lists.commands,
                    offset: lists.command_offset(view, multi_draw.commands.start),
                    counts: &lists.control,
                    count_offset: lists.count_offset(view, index),
                    most: multi_draw.commands.len() as u32,
                });
                has_drawn = true;
            }
        }
        if has_drawn {
            recorder.pass.end_counted_draws(&lists.control, std::mem::offset_of!(PoolBlock, most_draws) as u64);
        }
        Ok(())
    }

    fn by_runs(&self, recorder: &mut Recorder<'_, '_, '_>) -> Result<()> {
        for runs in self.pool.runs.chunk_by(|one, next| one.class == next.class) {
            if self.bind(recorder, runs[0].class)? {
                runs.iter().for_each(|run| self.draw_run(recorder, run));
            }
        }
        Ok(())
    }

    /// A draw for each stretch of it that has one surface.
    fn draw_run(&self, recorder: &mut Recorder<'_, '_, '_>, run: &Run) {
        recorder.pass.set_predicate(run.predicate);
        let objects = &self.pool.objects.records[run.slots.start as usize..run.slots.end as usize];
        let mut first_instance = run.slots.start;
        for alike in objects.chunk_by(|one, next| one.surface() == next.surface()) {
            let surface = self.pool.surfaces.row_of(&alike[0]);
            let indices = surface.indices(run.level);
            let draw = vk::DrawIndexedIndirectCommand {
                index_count: indices.len() as u32,
                instance_count: alike.len() as u32,
                first_index: indices.start,
                vertex_offset: surface.vertex_offset,
                first_instance,
            };
            // SAFETY: the surface's slab and the objects are bound, and both ranges come from their tables.
            unsafe { recorder.pass.draw_object(draw) };
            first_instance += draw.instance_count;
        }
    }
}
