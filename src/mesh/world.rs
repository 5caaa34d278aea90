//! All that there is to draw, and its way to the device.

use super::ModelId;
use super::batches::batch::Batch;
use super::model::material::FactorChange;
use super::model::poses::Clock;
use super::pool::culler::PoolCuller;
use super::pool::objects::ObjectPool;
use super::resources::library::Library;
use super::resources::shared::Shared;
use super::settings::MeshStats;
use crate::error::Result;
use crate::formats::model::Material;
use crate::gpu::{Frame, Use};
use crate::handle::Pool;

pub(super) struct World {
    pub shared: Shared,
    pub library: Library,
    pub batches: Pool<Batch>,
    pub pool: ObjectPool,
    pub pool_culler: PoolCuller,
}

impl World {
    /// Gives one of a model's materials the factors of `material`, wherever they are kept.
    pub fn set_factors(&mut self, id: ModelId, index: usize, material: &Material) -> Result<()> {
        let model = self.library.resident_mut(id)?;
        let Some((packed, change)) = model.set_factors(index, material)? else { return Ok(()) };
        self.pool.surfaces.update_factors(id, model, packed);
        if change == FactorChange::Cutout {
            let batches = self.batches.iter().filter(|(_, batch)| batch.model == id);
            for members in batches.filter_map(|(_, batch)| batch.members.as_ref()) {
                self.pool.touch_casters(members, &model.shape, packed);
            }
        }
        Ok(())
    }

    /// Returns whether all the models are there, as they now are.
    pub fn upload(&mut self, frame: &mut Frame<'_>, clock: Clock, stats: &mut MeshStats) -> Result<bool> {
        self.shared.upload(frame)?;
        let has_models = self.library.upload(frame)? && self.shared.is_complete();
        self.pool.surfaces.publish(|model| self.library.ready(model));
        self.pool.surfaces.textures.refresh(&self.shared)?;
        for batch in self.batches.values_mut() {
            if let Some(model) = self.library.resident(batch.model) {
                batch.begin_upload(frame, &model.shape, clock)?;
            }
        }
        let has_factors = self.library.with_unsent_factors().next().is_none();
        if has_factors && !self.pool.has_unsent() && self.batches.iter().all(|(_, batch)| !batch.has_unsent()) {
            return Ok(has_models);
        }
        frame.scope(c"mesh upload", |frame| {
            let earlier = [Use::DrawInput, Use::ComputeStorage, Use::CopyDestination];
            frame.commands().buffers_barrier(&earlier, &[Use::CopyDestination]);
            let factors = self.library.with_unsent_factors().try_for_each(|model| model.send_factors(frame));
            let sent = self.batches.values_mut().filter(|batch| batch.has_unsent()).try_for_each(|batch| {
                let model = self.library.resident(batch.model);
                model.map_or(Ok(()), |model| batch.send(frame, &model.shape, &mut stats.uploaded_instances))
            });
            let sent = factors.and(sent).and(self.pool.send(frame, &mut stats.uploaded_instances));
            frame.commands().buffers_barrier(&[Use::CopyDestination], &[Use::DrawInput, Use::ComputeStorage]);
            sent.map(|()| has_models && self.library.with_unsent_factors().next().is_none())
        })
    }
}
