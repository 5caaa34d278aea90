//! How each batching method turns runs of instances into draws.

use ash::vk::CullModeFlags as Cull;

use super::recorder::{Recorder, Source};
use crate::error::Result;
use crate::gpu::{Tally, VertexStream};
use crate::mesh::batches::baked::Baked;
use crate::mesh::batches::batch::Batch;
use crate::mesh::batches::cull_buffers::{CullBuffers, bucket, command_offset};
use crate::mesh::batches::records::{Records, WINDOW_STEP};
use crate::mesh::instances::runs::Run;
use crate::mesh::layout::options::Options;
use crate::mesh::layout::record::{InstanceRecord, RECORD_BYTES};
use crate::mesh::layout::uniforms::DrawPush;
use crate::mesh::layout::vertex::Stream;
use crate::mesh::model::shape::Piece;
use crate::mesh::model::surface::Surface;
use crate::mesh::resources::geometry::Geometry;
use crate::mesh::resources::resident::Resident;
use crate::mesh::spatial::extent::Extents;

/// The draws of one piece of one batch.
pub(crate) struct Draws<'a> {
    pub model: &'a Resident,
    pub piece: &'a Piece,
    pub batch: &'a Batch,
    pub options: Options,
    pub culled: Cull,
}

impl Draws<'_> {
    fn bind(&self, recorder: &mut Recorder<'_, '_, '_>, source: Source<'_>) -> Result<DrawPush> {
        recorder.bind(self.model, self.piece, self.options, source)
    }

    fn face(&self, recorder: &mut Recorder<'_, '_, '_>, is_mirrored: bool) {
        recorder.set_faces(self.culled, is_mirrored != self.piece.is_mirrored);
    }

    fn begin(&self, recorder: &mut Recorder<'_, '_, '_>, run: &Run) {
        self.face(recorder, run.class.is_mirrored);
        recorder.pass.set_predicate(run.predicate);
    }

    fn surface(&self) -> &Surface {
        &self.model.shape.surfaces[self.piece.surface]
    }

    /// A draw for each instance, which it carries in its push constants.
    pub fn one_by_one(&self, recorder: &mut Recorder<'_, '_, '_>) -> Result<()> {
        let push = self.bind(recorder, Source::from(self.model))?;
        recorder.bind_batch(None, 0);
        let frustum = recorder.frustum().filter(|_| self.model.shape.solid_pieces().len() > 1);
        for run in &self.batch.runs {
            self.begin(recorder, run);
            for instance in &self.batch.set.records[run.slots.start as usize..run.slots.end as usize] {
                if frustum.is_none_or(|frustum| frustum.may_see(&self.piece.extent.in_world(instance))) {
                    recorder.push(&DrawPush { instance: *instance, ..push });
                    recorder.draw(self.model.indices(self.piece.surface, run.level), 0..1);
                }
            }
        }
        Ok(())
    }

    /// A draw for each run of vertices that are already in place.
    pub fn baked(&self, recorder: &mut Recorder<'_, '_, '_>, baked: &Baked, piece: usize) -> Result<()> {
        let streams = Some((&baked.vertices.buffer, &baked.offsets[piece]));
        let push = self.bind(recorder, Source { baked: streams, ..Source::from(&baked.copies) })?;
        recorder.bind_batch(baked.atlas.as_ref().map(|atlas| &atlas.bindings), 0);
        let layout = &baked.copies.layouts[self.piece.surface];
        for runs in self.batch.runs.chunk_by(|a, b| a.class == b.class) {
            recorder.push(&DrawPush { instance: InstanceRecord::of_cell(runs[0].class.cell()), ..push });
            for run in runs {
                self.begin(recorder, run);
                recorder.draw(layout.indices(self.surface(), run.level, run.slots.clone()), 0..1);
            }
        }
        Ok(())
    }

    /// A draw for as many instances as there are copies of the geometry, with a window onto their records.
    pub fn in_windows(&self, recorder: &mut Recorder<'_, '_, '_>, records: &Records, copies: &Geometry) -> Result<()> {
        let push = self.bind(recorder, Source::from(copies))?;
        let layout = &copies.layouts[self.piece.surface];
        for run in &self.batch.runs {
            self.begin(recorder, run);
            for start in run.slots.clone().step_by(layout.copies as usize) {
                let (first, count) = (start % WINDOW_STEP, layout.copies.min(run.slots.end - start));
                recorder.bind_batch(records.bindings.as_ref(), start - first);
                recorder.push(&DrawPush { first, ..push });
                recorder.draw(layout.indices(self.surface(), run.level, 0..count), 0..1);
            }
        }
        Ok(())
    }

    /// A draw for each run of the instance stream.
    pub fn streamed(&self, recorder: &mut Recorder<'_, '_, '_>, records: &Records) -> Result<()> {
        let instances = Some(&records.records.buffer);
        let push = self.bind(recorder, Source { instances, ..Source::from(self.model) })?;
        recorder.bind_batch(None, 0);
        recorder.push(&push);
        for run in &self.batch.runs {
            self.begin(recorder, run);
            let mut slots = run.slots.clone();
            if recorder.pass.needs_first_instance_zero() {
                let (buffer, offset) = (&records.records.buffer, u64::from(slots.start) * RECORD_BYTES);
                let stream = VertexStream { buffer, offset, stride: RECORD_BYTES };
                recorder.pass.bind_streams_from(Stream::INSTANCES as u32, [stream]);
                slots = 0..slots.end - slots.start;
            }
            recorder.draw(self.model.indices(self.piece.surface, run.level), slots);
        }
        Ok(())
    }

    /// A draw for each bucket of the list that the GPU culled.
    pub fn indirectly(
        &self,
        recorder: &mut Recorder<'_, '_, '_>,
        records: &Records,
        culling: &CullBuffers,
        counts: Tally,
    ) -> Result<()> {
        let push = self.bind(recorder, Source::from(self.model))?;
        recorder.bind_batch(records.bindings.as_ref(), 0);
        let shape = &self.model.shape;
        for is_mirrored in [false, true].into_iter().filter(|kind| self.batch.set.handedness()[usize::from(*kind)]) {
            self.face(recorder, is_mirrored);
            for level in 0..shape.errors.len() {
                let (bucket, triangles) = (bucket(level, is_mirrored), self.surface().level(level).indices.len() / 3);
                recorder.push(&DrawPush { first: bucket as u32, ..push });
                let command = command_offset(shape, self.piece.surface, bucket);
                recorder.pass.draw_indirect(&culling.control, command, counts.at(bucket), triangles as u32);
            }
        }
        Ok(())
    }
}
