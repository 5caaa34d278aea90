//! What meshes do outside rendering: commit the edits, upload them, and cull on the GPU.

use std::ops::Range;

use super::instances::detail::Detail;
use super::layout::constants::MAX_VIEWS;
use super::model::poses::Clock;
use super::passes::draw::DrawPass;
use super::passes::recorder::PreparedFrame;
use super::pool::culler::Views;
use super::resources::phase::Phase;
use super::world::World;
use super::{MeshStats, Meshes};
use crate::error::{Error, Result};
use crate::gpu::Frame;
use crate::view::{Frustum, Light, View};
use crate::visibility::Culling;

impl Meshes {
    /// Takes in loaded models, sorts and bounds the instances, and creates buffers and pipelines.
    ///
    /// `prepare` does this too; call it to pay for a large change outside a frame. If memory runs out for a batch or
    /// for the pool, that draws nothing, the rest is unharmed, and the next commit tries again.
    pub fn commit(&mut self) -> Result<()> {
        // With no edit, this frame's draws may still follow, and the pool must stay as it was prepared.
        self.commit_all(self.draw_pass.is_edited)
    }

    pub(super) fn commit_all(&mut self, updates_pool: bool) -> Result<()> {
        let World { shared, library, batches, pool, .. } = &mut self.world;
        library.receive(shared);
        let mut committed = Ok(());
        for batch in batches.values_mut() {
            let Some(model) = library.resident(batch.model) else { continue };
            match batch.commit(shared, pool, model, &self.settings) {
                Ok(is_new) => self.is_list_stale |= is_new,
                Err(error) => committed = committed.and(Err(error)),
            }
            if updates_pool {
                committed = committed.and(batch.update_pool(shared, pool, model));
            }
        }
        if updates_pool {
            committed = committed.and(pool.commit(shared));
        }
        if self.is_list_stale {
            let DrawPass { solid, programs, .. } = &mut self.draw_pass;
            solid.rebuild(
                batches,
                library,
                programs,
                &self.target,
                pool.surfaces.groups().map(|group| group.key.options),
            )?;
            // A batch that waits to join the pool may bring a pipeline of its own.
            self.is_list_stale = !updates_pool;
        }
        committed
    }

    /// Names a further view that the next frame draws, such as a mirror or a shadow cascade, so that `prepare` culls
    /// the pool for it too. Call it before each `prepare`. A view that is not declared, or that comes after the
    /// first seven, gives the same picture, but the CPU culls it and records more draws.
    pub fn declare_view(&mut self, view: &View) {
        self.declare_cascade(view, None);
    }

    /// The same for a view that needs no still casters from inside `kept`.
    pub(crate) fn declare_cascade(&mut self, view: &View, kept: Option<Frustum>) {
        if self.views.count < MAX_VIEWS {
            self.views.kept[self.views.count] = kept;
            self.views.frusta[self.views.count] = Some(view.frustum);
            self.views.count += 1;
        }
    }

    /// Commits, uploads what has changed, and culls the pool and large instanced batches for `view`.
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
        let mut views = std::mem::replace(&mut self.views, Views::CAMERA_ONLY);
        frame.check_device(&self.world.shared.device)?;
        if !view.eye().is_finite() || !view.time().is_finite() {
            return Err(Error::Misuse("the view's eye or time is not finite"));
        }
        frame.cpu_scope("mesh prepare", |frame| {
            let (detail, clock) = (Detail::new(view, self.settings.lod_pixels), Clock::new(view.time()));
            match self.draw_pass.diagnostics.no_culling {
                true => views = Views::CAMERA_ONLY,
                false => views.frusta[0] = Some(view.frustum),
            }
            self.draw_pass.prepared = Some(PreparedFrame { light: *light, detail, clock, views, method });
            (self.draw_pass.is_edited, self.draw_pass.stats) = (false, MeshStats::default());
            self.draw_pass.programs.is_air_clear = light.haze_distance == f32::INFINITY;

            let committed = self.commit_all(true);
            let uploaded = self.world.upload(frame, clock, &mut self.draw_pass.stats);
            let culled = self.cull_views(frame, method, views.count);
            self.count(matches!(uploaded, Ok(true)));
            committed.and(uploaded).and(culled)
        })
    }

    /// Culls on the GPU for the `count` prepared views.
    fn cull_views(&mut self, frame: &mut Frame<'_>, method: Culling, count: usize) -> Result<()> {
        let World { shared, pool, pool_culler, .. } = &mut self.world;
        let is_large = pool.objects.len() >= self.settings.gpu_culling_from as usize;
        let reserved = pool_culler.reserve(&shared.device, pool, if is_large { count } else { 0 });
        let culled = match method {
            Culling::Hiz => self.cull(frame, Phase::Early, 0..count),
            // The camera's objects come from the walk through the hierarchy.
            _ if method.tests_occlusion() => self.cull(frame, Phase::Whole, 1..count),
            _ => self.cull(frame, Phase::Whole, 0..count),
        };
        reserved.and(culled)
    }

    /// Fills the lists of the `chosen` prepared views. The camera's is the first.
    pub(super) fn cull(&mut self, frame: &mut Frame<'_>, phase: Phase<'_>, chosen: Range<usize>) -> Result<()> {
        let Some(PreparedFrame { views, detail, .. }) = &self.draw_pass.prepared else { return Ok(()) };
        let World { shared, batches, pool, pool_culler, .. } = &mut self.world;
        let pooled = pool_culler.record(frame, pool, views, chosen.clone(), detail, phase);
        if !chosen.contains(&0) {
            return pooled;
        }
        if let Phase::Late(pyramid) = phase {
            let mut plans = batches.values_mut().filter_map(|batch| batch.plan.as_mut());
            plans.try_for_each(|plan| plan.storage.attach(&shared.device, pyramid))?;
        }
        pooled.and(self.culler.record(frame, &mut self.world, views.frusta[0].as_ref(), detail, phase))
    }

    fn count(&mut self, has_models: bool) {
        let stats = &mut self.draw_pass.stats;
        (stats.models, stats.batches, stats.complete) = (
            self.world.library.len() as u32,
            self.world.batches.len() as u32,
            has_models && self.world.pool.is_complete(),
        );
        for (_, batch) in self.world.batches.iter() {
            stats.instances += batch.set.len() as u64;
            stats.fallbacks += u32::from(batch.plan.as_ref().is_some_and(|plan| plan.is_fallback));
            stats.complete &= batch.is_complete() || self.world.library.resident(batch.model).is_none();
        }
    }
}
