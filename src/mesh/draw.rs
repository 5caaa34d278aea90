//! The pass that draws what is opaque or masked: each method's draws, sorted by pipeline and then by material.

use ash::vk::CullModeFlags as Cull;

use super::baked::Baked;
use super::batch::Batch;
use super::blocks::DrawPush;
use super::cull::{CullBuffers, bucket, command_offset};
use super::geometry::Geometry;
use super::handle::{Key, Pool};
use super::instance::InstanceRecord;
use super::library::Library;
use super::options::Options;
use super::recorder::{Programs, Recorder, Source};
use super::records::{Records, WINDOW_STEP};
use super::resident::Resident;
use super::runs::find_runs;
use super::shape::Piece;
use super::storage::Storage;
use super::surface::Surface;
use crate::error::Result;
use crate::gpu::{Tally, Target};

/// One piece of one batch. The fields are in the order in which they sort.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Item {
    options: Options,
    model: Key,
    look: usize,
    batch: Key,
    piece: usize,
}

#[derive(Default)]
pub(super) struct DrawList {
    items: Vec<Item>,
    /// Whether any batch has pieces for the blended pass.
    pub leaves_blended: bool,
}

impl DrawList {
    /// Also builds every pipeline that the batches need for `target`.
    pub fn rebuild(
        &mut self,
        batches: &Pool<Batch>,
        library: &Library,
        programs: &mut Programs,
        target: &Target,
    ) -> Result<()> {
        self.items.clear();
        let mut blended = Vec::new();
        for (key, batch) in batches.iter() {
            let Some((plan, model)) = batch.plan.as_ref().zip(library.resident(batch.model)) else { continue };
            self.items.extend(model.shape.solid_pieces().iter().enumerate().map(|(index, piece)| Item {
                options: plan.storage.options(piece.options, plan.storage.culling().is_some()),
                model: batch.model.0,
                look: model.shape.surfaces[piece.surface].look,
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
            .try_for_each(|options| programs.build(target, options))
    }

    pub fn draw(
        &self,
        recorder: &mut Recorder<'_, '_, '_>,
        batches: &mut Pool<Batch>,
        library: &Library,
    ) -> Result<()> {
        for batch in batches.values_mut() {
            batch.runs.clear();
            let Some((plan, model)) = batch.drawable_plan().zip(library.ready(batch.model)) else { continue };
            if culled_list(recorder, &plan.storage).is_none() {
                let culling = (recorder.frustum(), plan.grain());
                find_runs(&batch.set, &model.shape, culling, &recorder.moment.detail, &mut batch.runs);
            }
        }
        for item in &self.items {
            let batch = batches.get(item.batch)?;
            let Some((plan, model)) = batch.drawable_plan().zip(library.ready(batch.model)) else { continue };
            let (piece, list) = (&model.shape.solid_pieces()[item.piece], culled_list(recorder, &plan.storage));
            if list.is_none() && batch.runs.is_empty() {
                continue;
            }
            let options = plan.storage.options(piece.options, list.is_some());
            let culled = if model.shape.looks[item.look].double_sided { Cull::NONE } else { Cull::BACK };
            let draws = Draws { model, piece, batch, options, culled };
            match &plan.storage {
                Storage::Nothing => draws.one_by_one(recorder),
                Storage::Baked(baked) => draws.baked(recorder, baked, item.piece),
                Storage::Records(records) => match (&records.copies, list) {
                    (Some(copies), _) => draws.in_windows(recorder, records, copies),
                    (None, Some(list)) => draws.indirectly(recorder, records, list),
                    (None, None) => draws.streamed(recorder, records),
                },
            }?;
        }
        Ok(())
    }
}

/// What the GPU culled, if it did so in this frame and for this view. Other views are culled on the CPU.
fn culled_list<'a>(recorder: &Recorder<'_, '_, '_>, storage: &'a Storage) -> Option<(&'a CullBuffers, Tally)> {
    let culling = storage.culling().filter(|_| recorder.moment.culled_for.as_ref() == recorder.frustum())?;
    Some((culling, culling.counts.filter(|counts| counts.belongs_to(recorder.pass.frame))?))
}

/// The draws of one piece of one batch.
struct Draws<'a> {
    model: &'a Resident,
    piece: &'a Piece,
    batch: &'a Batch,
    options: Options,
    culled: Cull,
}

impl Draws<'_> {
    fn bind(&self, recorder: &mut Recorder<'_, '_, '_>, source: Source<'_>) -> Result<DrawPush> {
        recorder.bind(self.model, self.piece, self.options, source)
    }

    fn face(&self, recorder: &mut Recorder<'_, '_, '_>, is_mirrored: bool) {
        recorder.set_faces(self.culled, is_mirrored != self.piece.is_mirrored);
    }

    fn surface(&self) -> &Surface {
        &self.model.shape.surfaces[self.piece.surface]
    }

    /// A draw for each instance, which it carries in its push constants.
    fn one_by_one(&self, recorder: &mut Recorder<'_, '_, '_>) -> Result<()> {
        let push = self.bind(recorder, Source::from(&self.model.geometry))?;
        recorder.bind_batch(None, 0);
        let frustum = recorder.frustum().filter(|_| self.model.shape.solid_pieces().len() > 1);
        for run in &self.batch.runs {
            self.face(recorder, run.class.is_mirrored);
            for instance in &self.batch.set.records[run.slots.start as usize..run.slots.end as usize] {
                if frustum.is_none_or(|frustum| frustum.may_see(&self.piece.extent.in_world(instance))) {
                    recorder.push(&DrawPush { instance: *instance, ..push });
                    recorder.pass.draw_indexed(self.model.indices(self.piece.surface, run.level), 0, 0..1);
                }
            }
        }
        Ok(())
    }

    /// A draw for each run of vertices that are already in place.
    fn baked(&self, recorder: &mut Recorder<'_, '_, '_>, baked: &Baked, piece: usize) -> Result<()> {
        let streams = Some((&baked.vertices.buffer, &baked.offsets[piece]));
        let push = self.bind(recorder, Source { baked: streams, ..Source::from(&baked.copies) })?;
        recorder.bind_batch(baked.atlas.as_ref().map(|atlas| &atlas.bindings), 0);
        let layout = &baked.copies.layouts[self.piece.surface];
        for runs in self.batch.runs.chunk_by(|a, b| a.class == b.class) {
            self.face(recorder, runs[0].class.is_mirrored);
            recorder.push(&DrawPush { instance: InstanceRecord::of_cell(runs[0].class.cell()), ..push });
            for run in runs {
                recorder.pass.draw_indexed(layout.indices(self.surface(), run.level, run.slots.clone()), 0, 0..1);
            }
        }
        Ok(())
    }

    /// A draw for as many instances as there are copies of the geometry, with a window onto their records.
    fn in_windows(&self, recorder: &mut Recorder<'_, '_, '_>, records: &Records, copies: &Geometry) -> Result<()> {
        let push = self.bind(recorder, Source::from(copies))?;
        let layout = &copies.layouts[self.piece.surface];
        for run in &self.batch.runs {
            self.face(recorder, run.class.is_mirrored);
            for start in run.slots.clone().step_by(layout.copies as usize) {
                let (first, count) = (start % WINDOW_STEP, layout.copies.min(run.slots.end - start));
                recorder.bind_batch(records.bindings.as_ref(), start - first);
                recorder.push(&DrawPush { first, ..push });
                recorder.pass.draw_indexed(layout.indices(self.surface(), run.level, 0..count), 0, 0..1);
            }
        }
        Ok(())
    }

    /// A draw for each run of the instance stream.
    fn streamed(&self, recorder: &mut Recorder<'_, '_, '_>, records: &Records) -> Result<()> {
        let instances = Some(&records.records.buffer);
        let push = self.bind(recorder, Source { instances, ..Source::from(&self.model.geometry) })?;
        recorder.bind_batch(None, 0);
        recorder.push(&push);
        for run in &self.batch.runs {
            self.face(recorder, run.class.is_mirrored);
            recorder.pass.draw_indexed(self.model.indices(self.piece.surface, run.level), 0, run.slots.clone());
        }
        Ok(())
    }

    /// A draw for each bucket of the list that the GPU culled.
    fn indirectly(
        &self,
        recorder: &mut Recorder<'_, '_, '_>,
        records: &Records,
        (culling, counts): (&CullBuffers, Tally),
    ) -> Result<()> {
        let push = self.bind(recorder, Source::from(&self.model.geometry))?;
        recorder.bind_batch(records.bindings.as_ref(), 0);
        let shape = &self.model.shape;
        for is_mirrored in [false, true].into_iter().filter(|kind| self.batch.set.handedness()[usize::from(*kind)]) {
            self.face(recorder, is_mirrored);
            for level in 0..shape.errors.len() {
                let (bucket, triangles) = (bucket(level, is_mirrored), self.surface().level(level).indices.len() / 3);
                recorder.push(&DrawPush { first: bucket as u32, ..push });
                let command = command_offset(shape, self.piece.surface, bucket);
                recorder.pass.draw_indirect(&culling.control, command, (counts, bucket), triangles as u32);
            }
        }
        Ok(())
    }
}
