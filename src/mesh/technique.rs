//! The mesh system's three steps, create, prepare and draw, and the edits between them.

use std::sync::Arc;

use glam::DAffine3;

use super::batch::Batch;
use super::blend::BlendList;
use super::cull::Phase;
use super::culler::Culler;
use super::detail::Detail;
use super::draw::{DrawList, Selection};
use super::instance::{InstanceRecord, place};
use super::library::Library;
use super::poses::Clock;
use super::recorder::{Bound, Moment, Programs, Recorder};
use super::shared::Shared;
use super::{
    BatchId, BatchStats, Batching, Instance, InstanceId, MeshDiagnostics, MeshSettings, MeshStats, ModelId, ModelLoad,
    ModelStatus,
};
use crate::error::{Error, Result};
use crate::formats::Picture;
use crate::formats::model::Model;
use crate::gpu::{Features, Frame, Gpu, Pass, Requirements, Target, Use};
use crate::handle::Pool;
use crate::view::{Light, View};
use crate::visibility::{Culling, Hierarchy};

/// Draws instances of models.
///
/// Edit at any time but between a `prepare` and its draws. A call that returns an error has changed nothing, and
/// whatever is removed stays on the device until the frames in flight have finished.
pub struct Meshes {
    settings: MeshSettings,
    target: Target,
    shared: Shared,
    pub(super) library: Library,
    pub(super) batches: Pool<Batch>,
    /// Empty unless occlusion culling walks it.
    pub(super) hierarchy: Hierarchy,
    culler: Culler,
    programs: Programs,
    solid: DrawList,
    blended: BlendList,
    /// Whether a batch has come, gone or changed its method since `solid` was made.
    is_list_stale: bool,
    /// `None` before the first `prepare`.
    moment: Option<Moment>,
    /// Whether the batches have changed since the last `prepare`, and so differ from what the device has.
    is_edited: bool,
    pub(super) diagnostics: MeshDiagnostics,
    stats: MeshStats,
}

impl Meshes {
    /// What it asks of the device.
    pub const REQUIREMENTS: Requirements = Requirements {
        optional: Requirements::BASE.optional.union(Features::FILL_MODE_NON_SOLID).union(Features::SAMPLER_ANISOTROPY),
        ..Requirements::BASE
    };

    /// An empty system. Commits build the pipelines for `target`; other targets get theirs when first drawn to.
    pub fn new(gpu: &Gpu, target: &Target, settings: &MeshSettings) -> Result<Self> {
        gpu.require("the mesh system", &Self::REQUIREMENTS)?;
        settings.check()?;
        let mut shared = Shared::new(&gpu.device)?;
        Ok(Self {
            settings: *settings,
            target: *target,
            library: Library::new(settings.lod_levels),
            batches: Pool::new("BatchId"),
            hierarchy: Hierarchy::default(),
            culler: Culler::new(&gpu.device, &shared.zeros.buffer)?,
            programs: Programs::new(gpu, &mut shared)?,
            solid: DrawList::default(),
            blended: BlendList::default(),
            is_list_stale: false,
            moment: None,
            is_edited: false,
            diagnostics: MeshDiagnostics::default(),
            stats: MeshStats::default(),
            shared,
        })
    }

    /// Checks and packs `model`, and holds it under `name`. If that name already has a model, it is shared instead.
    pub fn add_model(&mut self, name: &str, model: &Model) -> Result<ModelId> {
        self.library.add(&mut self.shared, name, model)
    }

    /// Holds the model of that `name`, which can be given batches at once. If nobody has loaded it or is doing so,
    /// the caller gets that duty, to carry out on any thread.
    pub fn request_model(&mut self, name: &str) -> Result<(ModelId, Option<ModelLoad>)> {
        self.library.request(name)
    }

    /// The model of that `name`, without a hold on it.
    pub fn find_model(&self, name: &str) -> Option<ModelId> {
        self.library.find(name)
    }

    /// How far a model has come.
    pub fn model_status(&self, model: ModelId) -> Result<ModelStatus<'_>> {
        self.library.status(model)
    }

    /// Gives up one hold. A model goes when it has neither holds nor batches.
    pub fn release_model(&mut self, model: ModelId) -> Result<()> {
        self.library.release(model)
    }

    /// An empty batch of `model`.
    pub fn add_batch(&mut self, model: ModelId, batching: Batching) -> Result<BatchId> {
        self.library.attach_batch(model)?;
        Ok(BatchId(self.batches.insert(Batch::new(model, batching))))
    }

    /// Removes a batch with all its instances.
    pub fn remove_batch(&mut self, batch: BatchId) -> Result<()> {
        let Batch { model, tracked, .. } = self.batches.remove(batch.0)?;
        (self.is_edited, self.is_list_stale) = (true, true);
        tracked.map_or(Ok(()), |tracked| tracked.leave(&mut self.hierarchy))?;
        self.library.detach_batch(model)
    }

    /// Adds an instance to `batch`.
    pub fn add_instance(&mut self, batch: BatchId, instance: &Instance) -> Result<InstanceId> {
        let found = self.batches.get_mut(batch.0)?;
        let key = found.set.add(InstanceRecord::new(instance)?)?;
        found.touch(key);
        self.is_edited = true;
        Ok(InstanceId { batch, key })
    }

    /// Changes an instance. If that changes nothing, nothing is uploaded.
    pub fn set_instance(&mut self, id: InstanceId, instance: &Instance) -> Result<()> {
        let record = InstanceRecord::new(instance)?;
        self.edit(id, |batch| batch.set.change(id.key, |old| *old = record))
    }

    /// Changes only its transform, which costs less.
    pub fn set_transform(&mut self, id: InstanceId, transform: DAffine3) -> Result<()> {
        let placed = place(&transform)?;
        self.edit(id, |batch| batch.set.change(id.key, |record| (record.traits.cell, record.rows) = placed))
    }

    /// Removes an instance.
    pub fn remove_instance(&mut self, id: InstanceId) -> Result<()> {
        self.edit(id, |batch| batch.remove(id.key))
    }

    /// Gives an instance a light map, or takes it away. The map lies on the mesh's UVs from 0 to 1, and multiplies the
    /// light that its opaque and masked surfaces reflect. The next commit packs the batch's maps into one atlas.
    ///
    /// Only methods that bake vertices have light maps: static, dynamic and segments, which `Auto` then picks.
    pub fn set_light_map(&mut self, id: InstanceId, map: Option<Arc<Picture>>) -> Result<()> {
        self.edit(id, |batch| batch.set_light_map(id.key, map))
    }

    #[inline]
    fn edit(&mut self, id: InstanceId, edit: impl FnOnce(&mut Batch) -> Result<()>) -> Result<()> {
        let batch = self.batches.get_mut(id.batch.0).map_err(|_| Error::StaleHandle("InstanceId"))?;
        edit(batch)?;
        batch.touch(id.key);
        self.is_edited = true;
        Ok(())
    }

    /// Takes in loaded models, sorts and bounds the instances, and creates buffers and pipelines.
    ///
    /// `prepare` does this too; call it to pay for a large change outside a frame. If memory runs out for a batch,
    /// that batch draws nothing, the others are unharmed, and the next commit tries again.
    pub fn commit(&mut self) -> Result<()> {
        self.library.receive(&mut self.shared);
        let mut committed = Ok(());
        for batch in self.batches.values_mut() {
            let Some(model) = self.library.resident(batch.model) else { continue };
            match batch.commit(&self.shared, model, &self.settings) {
                Ok(is_new) => self.is_list_stale |= is_new,
                Err(error) => committed = committed.and(Err(error)),
            }
        }
        if self.is_list_stale {
            self.solid.rebuild(&self.batches, &self.library, &mut self.programs, &self.target)?;
            self.is_list_stale = false;
        }
        committed
    }

    /// Commits, uploads what has changed, and culls large instanced batches for `view`.
    /// Levels of detail and animation follow `view` in all the draws of this frame.
    pub fn prepare(&mut self, frame: &mut Frame<'_>, view: &View, light: &Light) -> Result<()> {
        self.prepare_for(frame, view, light, Culling::Frustum)
    }

    pub(super) fn prepare_for(
        &mut self,
        frame: &mut Frame<'_>,
        view: &View,
        light: &Light,
        method: Culling,
    ) -> Result<()> {
        frame.check_device(&self.shared.device)?;
        if !view.eye().is_finite() || !view.time().is_finite() {
            return Err(Error::Misuse("the view's eye or time is not finite"));
        }
        frame.cpu_scope("mesh prepare", |frame| {
            let (detail, clock) = (Detail::new(view, self.settings.lod_pixels), Clock::new(view.time()));
            let culled_for = (!self.diagnostics.no_culling).then_some(view.frustum);
            let are_lists_whole = !method.tests_occlusion();
            self.moment = Some(Moment { light: *light, detail, clock, culled_for, are_lists_whole });
            (self.is_edited, self.stats) = (false, MeshStats::default());
            self.programs.is_air_clear = light.haze_distance == f32::INFINITY;

            let committed = self.commit();
            let uploaded = self.upload(frame, clock);
            let culled = match method {
                Culling::Hiz => self.cull(frame, Phase::Early),
                _ if are_lists_whole => self.cull(frame, Phase::Whole),
                _ => Ok(()),
            };
            self.count(matches!(uploaded, Ok(true)));
            committed.and(uploaded).and(culled)
        })
    }

    /// Fills the lists of the batches that the GPU culls, for the prepared view.
    pub(super) fn cull(&mut self, frame: &mut Frame<'_>, phase: Phase<'_>) -> Result<()> {
        let Some(Moment { culled_for, detail, .. }) = &self.moment else { return Ok(()) };
        if let Phase::Late(pyramid) = phase {
            let mut plans = self.batches.values_mut().filter_map(|batch| batch.plan.as_mut());
            plans.try_for_each(|plan| plan.storage.attach(&self.shared.device, pyramid))?;
        }
        self.culler.record(frame, &mut self.batches, &self.library, culled_for.as_ref(), detail, phase)
    }

    /// Returns whether all the models are there.
    fn upload(&mut self, frame: &mut Frame<'_>, clock: Clock) -> Result<bool> {
        self.shared.upload(frame)?;
        let has_models = self.library.upload(frame)? && self.shared.is_complete();
        for batch in self.batches.values_mut() {
            if let Some(model) = self.library.resident(batch.model) {
                batch.begin_upload(frame, &model.shape, clock)?;
            }
        }
        if self.batches.iter().all(|(_, batch)| !batch.has_unsent()) {
            return Ok(has_models);
        }
        frame.scope(c"mesh upload", |frame| {
            let earlier = [Use::DrawInput, Use::ComputeStorage, Use::CopyDestination];
            frame.commands().buffers_barrier(&earlier, &[Use::CopyDestination]);
            let sent = self.batches.values_mut().filter(|batch| batch.has_unsent()).try_for_each(|batch| {
                let model = self.library.resident(batch.model);
                model.map_or(Ok(()), |model| batch.send(frame, &model.shape, &mut self.stats.uploaded_instances))
            });
            frame.commands().buffers_barrier(&[Use::CopyDestination], &[Use::DrawInput, Use::ComputeStorage]);
            sent.map(|()| has_models)
        })
    }

    fn count(&mut self, has_models: bool) {
        let stats = &mut self.stats;
        (stats.models, stats.batches, stats.complete) =
            (self.library.len() as u32, self.batches.len() as u32, has_models);
        for (_, batch) in self.batches.iter() {
            stats.instances += batch.set.len() as u64;
            stats.fallbacks += u32::from(batch.plan.as_ref().is_some_and(|plan| plan.is_fallback));
            stats.complete &= batch.is_complete() || self.library.resident(batch.model).is_none();
        }
    }

    /// Draws what is opaque and then what is blended. To put a sky or anything else between, call the two yourself.
    pub fn draw(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
        self.draw_opaque(pass, view)?;
        self.draw_blended(pass, view)
    }

    /// Draws opaque and masked surfaces, culled to `view`. Before the first `prepare`, it draws nothing.
    pub fn draw_opaque(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
        pass.scope(c"mesh draw", |pass| self.record(pass, view, Some(Selection::InView)))
    }

    /// Draws blended surfaces from back to front. They write no depth, so a depth-only pass gets none of them.
    pub fn draw_blended(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
        if !pass.target.has_color() || !self.solid.leaves_blended {
            return Ok(());
        }
        pass.scope(c"mesh blend", |pass| self.record(pass, view, None))
    }

    /// Draws the opaque surfaces of a selection, or with none the blended ones in view.
    pub(super) fn record(&mut self, pass: &mut Pass<'_, '_>, view: &View, opaque: Option<Selection<'_>>) -> Result<()> {
        let Some(moment) = self.moment.as_ref().filter(|_| self.shared.is_complete()) else { return Ok(()) };
        if self.is_edited {
            return Err(Error::Misuse("meshes were edited between `prepare` and `draw`"));
        }
        let Self { programs, shared, stats, diagnostics, batches, library, .. } = self;
        let (diagnostics, bound) = (*diagnostics, Bound::default());
        let recorder = &mut Recorder { pass, programs, shared, view, moment, diagnostics, stats, bound };
        match opaque {
            Some(selection) => self.solid.draw(recorder, batches, library, selection),
            None => self.blended.draw(recorder, batches, library),
        }
    }

    /// What the last `prepare` found and did, and what has been drawn since.
    pub fn stats(&self) -> MeshStats {
        self.stats
    }

    /// The method and memory of one batch.
    pub fn batch_stats(&self, batch: BatchId) -> Result<BatchStats> {
        self.batches.get(batch.0).map(Batch::stats)
    }

    /// The ways to see how it is drawn, which may change at any time.
    pub fn diagnostics_mut(&mut self) -> &mut MeshDiagnostics {
        &mut self.diagnostics
    }
}
