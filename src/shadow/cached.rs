//! The shadow pass with a cache: copy what is kept, draw the new strips, save those, and draw all other casters on top.

use ash::vk::ImageUsageFlags as Usage;
use glam::IVec2;

use super::Shadows;
use super::cache::{CachePlan, StillCasters};
use super::cascades::Cascades;
use crate::error::Result;
use crate::gpu::{Frame, Image, Pass, Use};
use crate::terrain::Region;
use crate::view::{Frustum, Light, View};

/// Which casters a callback is to draw.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Casters {
    All,
    Still,
    Others,
}

impl Shadows {
    /// Decides whether the next [`cast`](Self::cast) uses the cache. Returns each cascade's view, and the volume in
    /// which it needs no still casters.
    pub(crate) fn plan(
        &mut self,
        view: &View,
        light: &Light,
        casters: Option<StillCasters>,
    ) -> impl Iterator<Item = (View, Option<Frustum>)> + use<> {
        let (sun, mut cascades) = (light.towards_sun(), self.fit(view, light));
        // Under a sun that moves, nothing could be kept.
        let is_sun_still = self.last_sun.replace(sun) == Some(sun);
        let casters = casters.filter(|_| self.settings.caches_still_casters && is_sun_still && cascades.count() > 0);
        self.planned =
            casters.map(|casters| CachePlan::new(cascades.with_steady_depths(), &casters, self.held.as_ref()));
        let planned = self.planned.inspect(|plan| cascades = plan.cascades);
        (0..cascades.count()).map(move |index| (cascades.view(index), planned.and_then(|plan| plan.kept_volume(index))))
    }

    /// As [`prepare`](Self::prepare), after `plan` with the same view and light. Unless the still casters `are_whole`,
    /// the cache forgets them again.
    pub(crate) fn cast(
        &mut self,
        frame: &mut Frame<'_>,
        view: &View,
        light: &Light,
        are_whole: bool,
        mut draw: impl FnMut(&mut Pass<'_, '_>, &View, Casters) -> Result<()>,
    ) -> Result<()> {
        let Some(plan) = self.planned.take() else {
            return self.prepare(frame, view, light, |pass, sun_view| draw(pass, sun_view, Casters::All));
        };
        self.check(frame, view)?;
        self.held = None;
        if self.cache.is_none() {
            let usage = Usage::TRANSFER_SRC | Usage::TRANSFER_DST | Usage::SAMPLED;
            self.cache = Some((Image::new(&self.device, "shadow cache", self.map.shape, usage)?, Use::Nothing));
        }
        frame.scope(c"shadows", |frame| {
            self.restore(frame, &plan);
            let drawn = self.draw_strips(frame, &plan, |pass, sun_view| draw(pass, sun_view, Casters::Still));
            self.save(frame, &plan);
            let drawn = drawn
                .and(self.draw_over(frame, &plan.cascades, |pass, sun_view| draw(pass, sun_view, Casters::Others)));
            frame.commands().image_barrier(&self.map, Use::DepthAttachment, Use::DrawSampled);
            self.last_use = Use::DrawSampled;
            drawn
        })?;
        self.held = are_whole.then_some(plan);
        self.publish(frame, view, &plan.cascades);
        Ok(())
    }

    /// Copies the kept texels into the map, and leaves that in `Use::DepthAttachment`.
    fn restore(&mut self, frame: &Frame<'_>, plan: &CachePlan) {
        let (Some((cache, cache_use)), commands) = (&mut self.cache, frame.commands()) else { return };
        commands.image_barrier(cache, std::mem::replace(cache_use, Use::CopySource), Use::CopySource);
        commands.image_barrier(&self.map, self.last_use, Use::CopyDestination);
        for index in 0..plan.cascades.count() {
            for (part, cached) in plan.in_cache(index, plan.kept[index]) {
                commands.copy_texels(cache, cached, &self.map, part.start, part.size(), index as u32);
            }
        }
        commands.image_barrier(&self.map, Use::CopyDestination, Use::DepthAttachment);
    }

    /// A caster that reaches into the kept texels only writes there what they hold already.
    fn draw_strips(
        &self,
        frame: &mut Frame<'_>,
        plan: &CachePlan,
        mut draw: impl FnMut(&mut Pass<'_, '_>, &View) -> Result<()>,
    ) -> Result<()> {
        (0..plan.cascades.count()).filter(|index| plan.redrawn(*index).next().is_some()).try_for_each(|index| {
            self.draw_over_layer(frame, index, |pass| {
                plan.redrawn(index).for_each(|strip| pass.clear_area(rectangle(strip)));
                draw(pass, &plan.cascades.view(index))
            })
        })
    }

    /// Copies the strips that were drawn into the cache. The map is in `Use::DepthAttachment` before and after.
    fn save(&mut self, frame: &Frame<'_>, plan: &CachePlan) {
        let (Some((cache, cache_use)), commands) = (&mut self.cache, frame.commands()) else { return };
        commands.image_barrier(cache, std::mem::replace(cache_use, Use::CopyDestination), Use::CopyDestination);
        commands.image_barrier(&self.map, Use::DepthAttachment, Use::CopySource);
        for index in 0..plan.cascades.count() {
            for (part, cached) in plan.redrawn(index).flat_map(|strip| plan.in_cache(index, strip)) {
                commands.copy_texels(&self.map, part.start, cache, cached, part.size(), index as u32);
            }
        }
        commands.image_barrier(&self.map, Use::CopySource, Use::DepthAttachment);
    }

    fn draw_over(
        &self,
        frame: &mut Frame<'_>,
        cascades: &Cascades,
        mut draw: impl FnMut(&mut Pass<'_, '_>, &View) -> Result<()>,
    ) -> Result<()> {
        (0..cascades.count())
            .try_for_each(|index| self.draw_over_layer(frame, index, |pass| draw(pass, &cascades.view(index))))
    }

    fn draw_over_layer(
        &self,
        frame: &mut Frame<'_>,
        index: usize,
        draw: impl FnOnce(&mut Pass<'_, '_>) -> Result<()>,
    ) -> Result<()> {
        // SAFETY: outside rendering, and the layer has the target's format and this size, in `Use::DepthAttachment`.
        unsafe { frame.render_over(&self.target(), self.layers[index].raw, self.map.shape.size, draw) }
    }
}

fn rectangle(region: Region) -> ash::vk::Rect2D {
    let (IVec2 { x, y }, size) = (region.start, region.size().as_uvec2());
    ash::vk::Rect2D { offset: ash::vk::Offset2D { x, y }, extent: ash::vk::Extent2D { width: size.x, height: size.y } }
}
