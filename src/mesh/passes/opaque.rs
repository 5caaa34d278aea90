//! The pass that draws what is opaque or masked: each method's draws, sorted by pipeline and then by material.

use ash::vk::CullModeFlags as Cull;

use super::methods::Draws;
use super::recorder::{Programs, Recorder};
use super::selection::Selection;
use crate::error::Result;
use crate::gpu::{Tally, Target};
use crate::handle::{Key, Pool};
use crate::mesh::batches::batch::Batch;
use crate::mesh::batches::cull_buffers::CullBuffers;
use crate::mesh::batches::storage::Storage;
use crate::mesh::instances::runs::{Run, find_runs, join_runs};
use crate::mesh::instances::tracked::from_key;
use crate::mesh::layout::options::Options;
use crate::mesh::resources::library::Library;
use crate::visibility::Selected;

/// One piece of one batch. The fields are in the order in which they sort.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Item {
    options: Options,
    model: Key,
    material: usize,
    batch: Key,
    piece: usize,
}

#[derive(Default)]
pub(crate) struct DrawList {
    items: Vec<Item>,
    /// Whether any batch has pieces for the blended pass.
    pub leaves_blended: bool,
}

impl DrawList {
    /// Also builds every pipeline that the batches and the `pooled` groups need for `target`.
    pub fn rebuild(
        &mut self,
        batches: &Pool<Batch>,
        library: &Library,
        programs: &mut Programs,
        target: &Target,
        pooled: impl Iterator<Item = Options>,
    ) -> Result<()> {
        self.items.clear();
        let mut blended = Vec::new();
        for (key, batch) in batches.iter() {
            let Some((plan, model)) = batch.plan.as_ref().zip(library.resident(batch.model)) else { continue };
            let pieces = if batch.is_pooled() { &[] } else { model.shape.solid_pieces() };
            self.items.extend(pieces.iter().enumerate().map(|(index, piece)| Item {
                options: plan.storage.options(piece.options, plan.storage.culling().is_some()),
                model: batch.model.0,
                material: model.shape.surfaces[piece.surface].material,
                batch: key,
                piece: index,
            }));
            blended.extend(model.shape.blended_pieces().iter().map(|piece| piece.options));
        }
        self.items.sort_unstable();
        self.leaves_blended = !blended.is_empty();
        self.items
            .iter()
            .map(|item| item.options)
            .chain(blended)
            .chain(pooled)
            .try_for_each(|options| programs.build(target, options))
    }

    pub fn draw(
        &self,
        recorder: &mut Recorder<'_, '_, '_>,
        batches: &mut Pool<Batch>,
        library: &Library,
        selection: Selection<'_>,
    ) -> Result<()> {
        if self.items.is_empty() || matches!(selection, Selection::Objects([])) {
            return Ok(());
        }
        select(recorder, batches, library, selection);
        for item in &self.items {
            let batch = batches.get(item.batch)?;
            let Some((plan, model)) = batch.drawable_plan().zip(library.ready(batch.model)) else { continue };
            let list = culled_list(recorder, &plan.storage, selection);
            if list.is_none() && batch.runs.is_empty() {
                continue;
            }
            let piece = &model.shape.solid_pieces()[item.piece];
            let options = plan.storage.options(piece.options, list.is_some());
            let culled = if model.shape.materials[item.material].double_sided { Cull::NONE } else { Cull::BACK };
            let draws = Draws { model, piece, batch, options, culled };
            match &plan.storage {
                Storage::Nothing => draws.one_by_one(recorder),
                Storage::Baked(baked) => draws.baked(recorder, baked, item.piece),
                Storage::Records(records) => match (&records.copies, list) {
                    (Some(copies), _) => draws.in_windows(recorder, records, copies),
                    (None, Some((culling, counts))) => draws.indirectly(recorder, records, culling, counts),
                    (None, None) => draws.streamed(recorder, records),
                },
            }?;
        }
        Ok(())
    }
}

/// Gives each batch the runs that it is drawn by, if it is not drawn from a list.
fn select(recorder: &Recorder<'_, '_, '_>, batches: &mut Pool<Batch>, library: &Library, selection: Selection<'_>) {
    let detail = &recorder.prepared.detail;
    for batch in batches.values_mut().filter(|batch| !batch.is_pooled()) {
        batch.runs.clear();
        if let Selection::InView = selection
            && let Some((plan, model)) = batch.drawable_plan().zip(library.ready(batch.model))
            && culled_list(recorder, &plan.storage, selection).is_none()
        {
            find_runs(&batch.set, &model.shape, recorder.frustum(), plan.granularity(), detail, &mut batch.runs);
        }
    }
    let Selection::Objects(objects) = selection else { return };
    for (rank, &Selected { key, predicate }) in (0..).zip(objects) {
        let [batch, owner] = from_key(key);
        let Some(batch) = batches.at_mut(batch) else { continue };
        let Some(((slot, class), model)) = batch.set.find(owner).zip(library.resident(batch.model)) else { continue };
        let level = detail.level(model.shape.levels(), &batch.set.records[slot as usize]);
        batch.runs.push(Run { predicate, rank, ..Run::new(slot..slot + 1, level, class) });
    }
    batches.values_mut().for_each(|batch| join_runs(&mut batch.runs));
}

/// What the GPU culled, if it did so in this frame and for this selection. Other views are culled on the CPU.
fn culled_list<'a>(
    recorder: &Recorder<'_, '_, '_>,
    storage: &'a Storage,
    selection: Selection<'_>,
) -> Option<(&'a CullBuffers, Tally)> {
    let culling = storage.culling().filter(|_| match selection {
        Selection::InView => {
            !recorder.prepared.method.tests_occlusion()
                && recorder.prepared.views.frusta[0].as_ref() == recorder.frustum()
        }
        Selection::Lists => true,
        Selection::Objects(_) | Selection::Casters { .. } => false,
    })?;
    Some((culling, culling.counts.filter(|counts| counts.belongs_to(recorder.pass.frame))?))
}
