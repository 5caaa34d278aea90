//! The pass that draws what is blended: piece by piece and from back to front, whatever its batch's method.

use ash::vk::CullModeFlags as Cull;

use super::recorder::{Recorder, Source};
use crate::error::Result;
use crate::handle::{Key, Pool};
use crate::mesh::batches::batch::Batch;
use crate::mesh::instances::runs::{Granularity, find_runs};
use crate::mesh::layout::uniforms::DrawPush;
use crate::mesh::resources::library::Library;
use crate::mesh::spatial::extent::Extents;

struct Item {
    distance: f64,
    batch: Key,
    /// Unlike the slot, it does not depend on the method, and so settles ties alike for all.
    owner: u32,
    piece: usize,
    slot: u32,
    level: usize,
}

/// Only room to sort in.
#[derive(Default)]
pub(crate) struct BlendList(Vec<Item>);

impl BlendList {
    pub fn draw(
        &mut self,
        recorder: &mut Recorder<'_, '_, '_>,
        batches: &mut Pool<Batch>,
        library: &Library,
    ) -> Result<()> {
        self.gather(recorder, batches, library);
        let rank = |item: &Item| (item.batch, item.owner, item.piece);
        self.0.sort_unstable_by(|a, b| b.distance.total_cmp(&a.distance).then(rank(a).cmp(&rank(b))));

        for items in self.0.chunk_by(|a, b| (a.batch, a.piece) == (b.batch, b.piece)) {
            let batch = batches.get(items[0].batch)?;
            let Some(model) = library.ready(batch.model) else { continue };
            let piece = &model.shape.blended_pieces()[items[0].piece];
            let surface = &model.shape.surfaces[piece.surface];
            let push = recorder.bind(model, piece, piece.options, Source::from(model))?;
            recorder.bind_batch(None, 0);
            // Within a closed shape, the faces that look away lie behind those that do not.
            let sides = if model.shape.materials[surface.material].double_sided {
                &[Cull::FRONT, Cull::BACK][..]
            } else {
                &[Cull::BACK]
            };
            for item in items {
                let instance = batch.set.records[item.slot as usize];
                recorder.push(&DrawPush { instance, ..push });
                for culled in sides {
                    recorder.set_faces(*culled, instance.is_mirrored() != piece.is_mirrored);
                    recorder.pass.draw_indexed(model.indices(piece.surface, item.level), 0, 0..1);
                }
            }
        }
        Ok(())
    }

    fn gather(&mut self, recorder: &Recorder<'_, '_, '_>, batches: &mut Pool<Batch>, library: &Library) {
        let (view, frustum) = (recorder.view, recorder.frustum());
        self.0.clear();
        for (key, batch) in batches.iter_mut().filter(|(_, batch)| batch.drawable_plan().is_some()) {
            let model = library.ready(batch.model).filter(|model| !model.shape.blended_pieces().is_empty());
            let Some(shape) = model.map(|model| &model.shape) else { continue };
            find_runs(&batch.set, shape, frustum, Granularity::Instance, &recorder.prepared.detail, &mut batch.runs);
            for (slot, level) in batch.runs.iter().flat_map(|run| run.slots.clone().map(|slot| (slot, run.level))) {
                let (record, owner) = (&batch.set.records[slot as usize], batch.set.owners[slot as usize]);
                for (index, piece) in shape.blended_pieces().iter().enumerate() {
                    let bounds = piece.extent.in_world(record);
                    if frustum.is_none_or(|frustum| frustum.may_see(&bounds)) {
                        let to_eye = view.eye() - bounds.centre();
                        let distance =
                            if view.is_perspective() { to_eye.length() } else { to_eye.dot(view.backward.as_dvec3()) };
                        self.0.push(Item { distance, batch: key, owner, piece: index, slot, level });
                    }
                }
            }
        }
    }
}
