//! Meshes under occlusion culling.
//!
//! Their instances are the objects of a hierarchy, whatever the batching method. With a depth pyramid, the batches that
//! the GPU culls stay out of it: they draw what they saw in the last frame, test the rest, and draw what has appeared.

use super::batches::batch::Batch;
use super::instances::tracked::Tracked;
use super::passes::selection::Selection;
use super::pool::objects::POOL_INDEX;
use super::resources::phase::Phase;
use super::{MeshDiagnostics, Meshes};
use crate::error::{Error, Result};
use crate::gpu::{Frame, Pass};
use crate::view::{Light, View};
use crate::visibility::{Culling, Hierarchy, Occlusion};

/// What some batches would draw of their opaque surfaces, with nothing culled.
#[derive(Default)]
struct Load {
    objects: u64,
    triangles: u64,
}

impl Meshes {
    /// Like [`prepare`](Self::prepare), for a frame that is drawn with [`draw_occluded`](Self::draw_occluded). It
    /// prepares `occlusion` too, which should serve these meshes alone.
    pub fn prepare_occluded(
        &mut self,
        frame: &mut Frame<'_>,
        view: &View,
        light: &Light,
        occlusion: &mut Occlusion,
    ) -> Result<()> {
        let method = match self.draw_pass.diagnostics {
            MeshDiagnostics { no_culling: true, .. } => Culling::None,
            // Edges hide next to nothing.
            MeshDiagnostics { wireframe: true, .. } => Culling::Frustum,
            _ => occlusion.choose(view, self.load(|_| true).triangles),
        };
        let prepared = self.prepare_for(frame, view, light, method);
        let mut tracked = Ok(());
        if method.tests_occlusion() {
            tracked = frame.cpu_scope("mesh hierarchy", |_| self.track(method));
        }
        prepared.and(tracked.and_then(|()| occlusion.prepare_for(frame, view, &mut self.hierarchy, method)))
    }

    /// Of the batches that `counts`, by whether they are in the hierarchy.
    fn load(&self, counts: impl Fn(bool) -> bool) -> Load {
        let is_pool_walked = self.world.pool.tracked.is_some();
        let is_walked = |batch: &Batch| if batch.is_pooled() { is_pool_walked } else { batch.tracked.is_some() };
        let mut load = Load::default();
        for (_, batch) in self.world.batches.iter().filter(|(_, batch)| counts(is_walked(batch))) {
            let each = self.world.library.resident(batch.model).map_or(0, |model| model.shape.solid_triangles(0));
            load.objects += batch.members.as_ref().map_or(batch.set.len(), |members| members.count) as u64;
            load.triangles += batch.set.len() as u64 * each;
        }
        load
    }

    /// Makes the hierarchy hold exactly the instances that `method` walks it for.
    fn track(&mut self, method: Culling) -> Result<()> {
        for (key, batch) in self.world.batches.iter_mut() {
            let is_listed = batch.plan.as_ref().is_some_and(|plan| plan.storage.culling().is_some());
            let shape = self.world.library.resident(batch.model).map(|model| &model.shape);
            let is_walked = !batch.is_pooled() && (!is_listed || method != Culling::Hiz);
            match shape.filter(|shape| is_walked && !shape.solid_pieces().is_empty()) {
                Some(shape) => {
                    let tracked = batch.tracked.get_or_insert_with(|| Tracked::new(&batch.set));
                    tracked.update(&mut self.hierarchy, key.index, &batch.set, &shape.extent)?;
                }
                None => batch.tracked.take().map_or(Ok(()), |tracked| tracked.leave(&mut self.hierarchy))?,
            }
        }
        let pool = &mut self.world.pool;
        if self.world.pool_culler.lists.is_some() && method == Culling::Hiz {
            return pool.tracked.take().map_or(Ok(()), |tracked| tracked.leave(&mut self.hierarchy));
        }
        let tracked = pool.tracked.get_or_insert_with(|| Tracked::new(&pool.objects));
        tracked.update(&mut self.hierarchy, POOL_INDEX, &pool.objects, &pool.surfaces)
    }

    /// Like [`draw_opaque`](Self::draw_opaque), but leaves out what is hidden. Whatever is already in the depth
    /// attachment hides meshes too, so draw terrain before this, and the sky and
    /// [`draw_blended`](Self::draw_blended) after it. [`Occlusion`] says which views and passes it can cull.
    ///
    /// ```no_run
    /// # use orogen::{clipmap::Clipmap, mesh::Meshes, standalone::Headless, view::{Light, View}, visibility::Occlusion};
    /// # fn example(host: &mut Headless, terrain: &mut Clipmap, meshes: &mut Meshes, occlusion: &mut Occlusion,
    /// #     view: View, light: Light) -> orogen::Result<()> {
    /// host.render(|canvas| {
    ///     terrain.prepare(canvas.frame(), &view, &light)?;
    ///     meshes.prepare_occluded(canvas.frame(), &view, &light, occlusion)?;
    ///     canvas.draw(|pass| {
    ///         terrain.draw(pass, &view)?;
    ///         meshes.draw_occluded(pass, &view, occlusion)?;
    ///         meshes.draw_blended(pass, &view)
    ///     })
    /// })?;
    /// # Ok(()) }
    /// ```
    pub fn draw_occluded(&mut self, pass: &mut Pass<'_, '_>, view: &View, occlusion: &mut Occlusion) -> Result<()> {
        match self.draw_early(pass, view, Some(occlusion))? {
            Culling::Frustum => Ok(()),
            Culling::Hiz => pass.scope(c"culled draw", |pass| {
                pass.read_depth(|frame, depth| {
                    occlusion.build_pyramid(frame, depth)?;
                    self.cull_late(frame, occlusion)
                })?;
                self.draw_late(pass, view, occlusion)
            }),
            _ => self.draw_queried(pass, view, occlusion),
        }
    }

    /// Draws the opaque surfaces that need no test, and returns the method for the rest. `Frustum` leaves none.
    pub(crate) fn draw_early(
        &mut self,
        pass: &mut Pass<'_, '_>,
        view: &View,
        mut occlusion: Option<&mut Occlusion>,
    ) -> Result<Culling> {
        let method = occlusion.as_mut().map_or(Culling::Frustum, |occlusion| occlusion.begin_draw(pass, view));
        if method.tests_occlusion() && self.draw_pass.prepared.is_none_or(|prepared| prepared.method != method) {
            return Err(Error::Misuse("meshes are drawn with an Occlusion that `prepare_occluded` was not given"));
        }
        pass.scope(c"mesh draw", |pass| match (method, occlusion) {
            (Culling::Frustum, _) => self.record(pass, view, Selection::InView),
            (Culling::Hiz, Some(occlusion)) => {
                self.record(pass, view, Selection::Lists)?;
                let early = occlusion.select_early(pass, view, &self.hierarchy)?;
                self.record(pass, view, Selection::Objects(early))
            }
            _ => Ok(()),
        })?;
        Ok(method)
    }

    /// Tests what the early draw left out against the pyramid, outside rendering.
    pub(crate) fn cull_late(&mut self, frame: &mut Frame<'_>, occlusion: &mut Occlusion) -> Result<()> {
        let pyramid = occlusion.cull_late(frame)?;
        self.cull(frame, Phase::Late(pyramid), 0..1)
    }

    /// Draws what passed those tests.
    pub(crate) fn draw_late(&mut self, pass: &mut Pass<'_, '_>, view: &View, occlusion: &mut Occlusion) -> Result<()> {
        let late = occlusion.begin_late(pass)?;
        self.record(pass, view, Selection::Objects(late)).and(occlusion.end_late(pass))?;
        self.report_savings(pass.frame, view, occlusion);
        self.record(pass, view, Selection::Lists)
    }

    /// Draws the opaque surfaces by one of the methods that use occlusion queries.
    pub(crate) fn draw_queried(
        &mut self,
        pass: &mut Pass<'_, '_>,
        view: &View,
        occlusion: &mut Occlusion,
    ) -> Result<()> {
        pass.scope(c"culled draw", |pass| {
            occlusion.draw_queried(pass, view, &self.hierarchy, &mut |pass, objects| {
                self.draw_pass.record(pass, view, &mut self.world, Some(Selection::Objects(objects)))
            })
        })?;
        self.report_savings(pass.frame, view, occlusion);
        Ok(())
    }

    fn report_savings(&self, frame: &Frame<'_>, view: &View, occlusion: &mut Occlusion) {
        let (walked, listed) = (self.load(|is_tracked| is_tracked), self.load(|is_tracked| !is_tracked));
        let hidden = if listed.triangles > 0 { frame.hidden_triangles() } else { 0 };
        occlusion.end_draw(frame, view, walked.triangles / walked.objects.max(1), hidden);
    }

    /// Draws from `observer` the opaque surfaces that `occlusion` has found visible.
    pub(crate) fn draw_visible(
        &mut self,
        pass: &mut Pass<'_, '_>,
        observer: &View,
        occlusion: &Occlusion,
    ) -> Result<()> {
        let method = occlusion.stats().culling;
        if !method.tests_occlusion() {
            return self.draw_opaque(pass, observer);
        }
        if method == Culling::Hiz {
            pass.interrupt(|frame| self.cull(frame, Phase::Early, 0..1))?;
            self.record(pass, observer, Selection::Lists)?;
        }
        self.record(pass, observer, Selection::Objects(occlusion.shown()))
    }

    pub(crate) fn hierarchy(&self) -> &Hierarchy {
        &self.hierarchy
    }
}
