//! Meshes under occlusion culling.
//!
//! Their instances are the objects of a hierarchy, whatever the batching method. With a depth pyramid, the batches that
//! the GPU culls stay out of it: they draw what they saw in the last frame, test the rest, and draw what has appeared.

use super::cull::Phase;
use super::draw::Selection;
use super::tracked::Tracked;
use super::{MeshDiagnostics, Meshes};
use crate::error::Result;
use crate::gpu::{Frame, Pass};
use crate::view::{Light, View};
use crate::visibility::{Culling, Objects, Occlusion, Pyramid, Selected};

struct Instances<'a> {
    meshes: &'a mut Meshes,
    view: &'a View,
}

impl Objects for Instances<'_> {
    fn draw(&mut self, pass: &mut Pass<'_, '_>, objects: &[Selected]) -> Result<()> {
        self.meshes.record(pass, self.view, Some(Selection::Objects(objects)))
    }

    fn test(&mut self, frame: &mut Frame<'_>, pyramid: &Pyramid) -> Result<()> {
        self.meshes.cull(frame, Phase::Late(pyramid))
    }

    fn hidden_triangles(&self, frame: &Frame<'_>) -> u64 {
        if self.meshes.size(|is_tracked| !is_tracked)[1] > 0 { frame.hidden_triangles() } else { 0 }
    }
}

impl Meshes {
    /// Prepares both the meshes and `occlusion`.
    pub(crate) fn prepare_occluded(
        &mut self,
        frame: &mut Frame<'_>,
        (view, light): (&View, &Light),
        occlusion: &mut Occlusion,
    ) -> Result<()> {
        let method = match self.diagnostics {
            MeshDiagnostics { no_culling: true, .. } => Culling::None,
            // Edges hide next to nothing.
            MeshDiagnostics { wireframe: true, .. } => Culling::Frustum,
            _ => occlusion.choose(view, self.size(|_| true)[1]),
        };
        let prepared = self.prepare_for(frame, view, light, method);
        let mut tracked = Ok(());
        if method.tests_occlusion() {
            tracked = frame.cpu_scope("mesh hierarchy", |_| self.track(method));
        }
        prepared.and(tracked.and_then(|()| occlusion.prepare_for(frame, view, &mut self.hierarchy, method)))
    }

    /// The instances and the opaque triangles of the batches that `counts`, by whether they are tracked.
    fn size(&self, counts: impl Fn(bool) -> bool) -> [u64; 2] {
        let batches = self.batches.iter().filter(|(_, batch)| counts(batch.tracked.is_some()));
        batches.fold([0; 2], |[instances, triangles], (_, batch)| {
            let each = self.library.resident(batch.model).map_or(0, |model| model.shape.solid_triangles(0));
            [instances + batch.set.len() as u64, triangles + batch.set.len() as u64 * each]
        })
    }

    /// Makes the hierarchy hold exactly the instances that `method` walks it for.
    fn track(&mut self, method: Culling) -> Result<()> {
        for (key, batch) in self.batches.iter_mut() {
            let is_listed = batch.plan.as_ref().is_some_and(|plan| plan.storage.culling().is_some());
            let shape = self.library.resident(batch.model).map(|model| &model.shape);
            let is_walked = !is_listed || method != Culling::Hiz;
            match shape.filter(|shape| is_walked && !shape.solid_pieces().is_empty()) {
                Some(shape) => {
                    let tracked = batch.tracked.get_or_insert_with(|| Tracked::new(&batch.set));
                    tracked.update(&mut self.hierarchy, key.index, &batch.set, shape.extent)?;
                }
                None => batch.tracked.take().map_or(Ok(()), |tracked| tracked.leave(&mut self.hierarchy))?,
            }
        }
        Ok(())
    }

    /// Draws the opaque surfaces that may show, and has `others` draw what else is opaque when that does most good.
    pub(crate) fn draw_occluded(
        &mut self,
        pass: &mut Pass<'_, '_>,
        view: &View,
        occlusion: Option<&mut Occlusion>,
        others: impl FnOnce(&mut Pass<'_, '_>) -> Result<()>,
    ) -> Result<()> {
        let Some((method, occlusion)) = occlusion.and_then(|it| Some((it.begin_draw(pass, view)?, it))) else {
            // Meshes stand on the ground and hide it, so drawing them first saves shading it.
            return self.draw_opaque(pass, view).and_then(|()| others(pass));
        };
        let draw_lists = |meshes: &mut Self, pass: &mut Pass<'_, '_>| match method {
            Culling::Hiz => meshes.record(pass, view, Some(Selection::Lists)),
            _ => Ok(()),
        };
        pass.scope(c"mesh draw", |pass| draw_lists(self, pass))?;
        others(pass)?;

        let [instances, triangles] = self.size(|is_tracked| is_tracked);
        let each = (triangles / instances.max(1)).min(u32::MAX.into()) as u32;
        let hierarchy = std::mem::take(&mut self.hierarchy);
        let drawn = pass.scope(c"culled draw", |pass| {
            occlusion.draw_with(pass, view, &hierarchy, &mut Instances { meshes: self, view }, (method, each))?;
            draw_lists(self, pass)
        });
        self.hierarchy = hierarchy;
        drawn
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
            pass.interrupt(|frame| self.cull(frame, Phase::Early))?;
            self.record(pass, observer, Some(Selection::Lists))?;
        }
        self.record(pass, observer, Some(Selection::Objects(occlusion.shown())))
    }

    pub(crate) fn draw_nodes(&self, pass: &mut Pass<'_, '_>, observer: &View, occlusion: &mut Occlusion) -> Result<()> {
        occlusion.draw_classification(pass, observer, &self.hierarchy)
    }
}
