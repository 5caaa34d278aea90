//! Which texels of each cascade still hold the right depths of the casters that stand still. It needs no device.
//!
//! A cascade moves by whole texels, so most of what it covered in one frame it covers in the next. The cache is
//! toroidal: a place in the world keeps its texel there while it stays in the cascade, and only new strips are written.

use glam::{DVec2, I64Vec2, IVec2};

use super::cascades::{Cascades, Placement};
use crate::gpu::MAX_CASCADES;
use crate::terrain::Region;
use crate::view::{Bounds, Frustum};

/// The state of the casters that stand still, and how it differs from the state before.
#[derive(Clone, Copy)]
pub(crate) struct StillCasters {
    /// No two states of any casters have the same.
    pub version: u64,
    pub previous_version: u64,
    /// Round all that came or went between the two.
    pub changed: Bounds,
}

/// What a frame does with the cache, and afterwards what the cache holds.
#[derive(Clone, Copy)]
pub(super) struct CachePlan {
    pub cascades: Cascades,
    version: u64,
    /// The texels of each cascade that are copied from the cache. The others are drawn, and copied to it.
    pub kept: [Region; MAX_CASCADES],
}

impl CachePlan {
    pub fn new(cascades: Cascades, casters: &StillCasters, held: Option<&Self>) -> Self {
        let mut plan = Self { cascades, version: casters.version, kept: Default::default() };
        let Some(held) = held else { return plan };
        let changed = match held.version {
            version if version == casters.version => Bounds::EMPTY,
            version if version == casters.previous_version => casters.changed,
            _ => return plan,
        };
        for index in 0..cascades.count() {
            let kept = overlap(&held.cascades.placement(index), &cascades.placement(index), plan.whole());
            plan.kept[index] = largest_part_outside(kept, cascades.texels_under(index, &changed));
        }
        plan
    }

    fn whole(&self) -> Region {
        Region::new(IVec2::ZERO, IVec2::splat(self.cascades.size() as i32))
    }

    /// The texels of a cascade that are not kept.
    pub fn redrawn(&self, index: usize) -> impl Iterator<Item = Region> + use<> {
        let (Region { start, end }, whole) = (self.kept[index], self.whole());
        let rows = Region::new(start.with_x(0), end.with_x(whole.end.x));
        let [above, below, ..] = sides(whole, rows);
        let [.., left, right] = sides(rows, self.kept[index]);
        let parts = if self.kept[index].is_empty() {
            [whole, Region::default(), Region::default(), Region::default()]
        } else {
            [above, below, left, right]
        };
        parts.into_iter().filter(|part| !part.is_empty())
    }

    /// A still caster that lies wholly inside this need not be drawn into the cascade.
    pub fn kept_volume(&self, index: usize) -> Option<Frustum> {
        let (kept, size) = (self.kept[index], f64::from(self.cascades.size()));
        // At the map's own edge it runs on, since nothing is drawn past that. Elsewhere it stops a texel short.
        let edge = |texel: i32, inwards: f64| match f64::from(texel) {
            texel if texel == 0.0 || texel == size => None,
            texel => Some(2.0 * (texel + inwards) / size - 1.0),
        };
        let edges = [edge(kept.start.x, 1.0), edge(kept.end.x, -1.0), edge(kept.start.y, 1.0), edge(kept.end.y, -1.0)];
        (!kept.is_empty()).then(|| self.cascades.view(index).frustum.between(edges))
    }

    /// `region` of a cascade, cut where the cache wraps round: each part, and where it starts in the cache.
    pub fn in_cache(&self, index: usize, region: Region) -> impl Iterator<Item = (Region, IVec2)> + use<> {
        let size = self.whole().end;
        let shift = self.cascades.placement(index).first_texel.rem_euclid(size.as_i64vec2()).as_ivec2();
        let laps = Region::new(IVec2::ZERO, IVec2::splat(2)).samples().map(move |lap| lap * size - shift);
        let parts = laps.map(move |start| (Region::new(start, start + size).intersection(region), start));
        parts.filter(|(part, _)| !part.is_empty()).map(|(part, start)| (part, part.start - start))
    }
}

/// The texels of the `new` placement that the `old` one covered with the same depths.
fn overlap(old: &Placement, new: &Placement, whole: Region) -> Region {
    if (Placement { first_texel: new.first_texel, ..*old }) != *new {
        return Region::default();
    }
    let reach = whole.end.as_i64vec2();
    let start = I64Vec2::saturating_sub(old.first_texel, new.first_texel).clamp(-reach, reach).as_ivec2();
    Region::new(start, start + whole.end).intersection(whole)
}

/// The parts of `region` above, below, to the left of and to the right of `hole`. They overlap at the corners.
fn sides(region: Region, hole: Region) -> [Region; 4] {
    let Region { start, end } = region;
    [
        Region::new(start, end.with_y(hole.start.y)),
        Region::new(start.with_y(hole.end.y), end),
        Region::new(start, end.with_x(hole.start.x)),
        Region::new(start.with_x(hole.end.x), end),
    ]
    .map(|side| side.intersection(region))
}

fn largest_part_outside(region: Region, hole: Region) -> Region {
    if region.intersection(hole).is_empty() {
        return region;
    }
    sides(region, hole).into_iter().max_by_key(|side| side.len()).unwrap_or_default()
}

impl Cascades {
    /// The texels of a cascade that something in `bounds` may cover.
    fn texels_under(&self, index: usize, bounds: &Bounds) -> Region {
        if bounds.is_empty() {
            return Region::default();
        }
        let (view, size) = (self.view(index), f64::from(self.size()));
        let clip = view.clip_from_relative().as_dmat4();
        let centre = clip.transform_point3(bounds.centre() - view.eye()).truncate();
        let reach = clip.abs().transform_vector3(0.5 * (bounds.max - bounds.min)).truncate();
        // `max` and `min` turn the NaN of an endless box into the whole map.
        let low = (0.5 * size * (centre - reach + 1.0)).to_array().map(|texel| texel.max(0.0));
        let high = (0.5 * size * (centre + reach + 1.0)).to_array().map(|texel| texel.min(size));
        let [low, high] = [low, high].map(|end| DVec2::from(end).clamp(DVec2::splat(-9.0), DVec2::splat(size + 9.0)));
        Region::new(low.floor().as_ivec2() - 1, high.ceil().as_ivec2() + 1)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use glam::{DVec3, UVec2};

    use super::*;
    use crate::random::Random;
    use crate::shadow::ShadowSettings;
    use crate::view::{Camera, Depth};

    /// A stand-in for the cache's image holds, in each texel, the place in the world that it was drawn for.
    #[test]
    fn through_any_walk_each_texel_is_drawn_once_or_comes_from_its_own_place_in_the_world() {
        let (settings, mut random) = (ShadowSettings { size: 24, ..ShadowSettings::default() }, Random::new(1));
        let casters = StillCasters { version: 1, previous_version: 0, changed: Bounds::EMPTY };
        let (mut image, mut held, mut eye, mut kept_texels) = (HashMap::new(), None, DVec3::new(5e5, 2.0, -5e6), 0);
        for step in 0..300 {
            let stride = if step % 50 == 0 { 900.0 } else { 6.0 };
            eye += stride * DVec3::new(random.range(-1.0, 1.0), 0.0, random.range(-1.0, 1.0));
            let view = Camera::look_at(eye, eye + DVec3::X).view(UVec2::new(16, 9), Depth::Reversed);
            let cascades = Cascades::fit(&view, DVec3::new(0.48, 0.6, -0.64), &settings).with_steady_depths();
            let plan = CachePlan::new(cascades, &casters, held.as_ref());
            // On the plane of depth 0.1, which steady depths keep in one place.
            let world = |texel: IVec2| {
                let clip = ((texel.as_dvec2() + 0.5) / 12.0 - 1.0).extend(0.1);
                cascades.view(0).eye() + cascades.view(0).relative_from_clip().project_point3(clip)
            };
            let texels = |region| {
                plan.in_cache(0, region)
                    .flat_map(|(part, start)| part.samples().map(move |at| (at, at - part.start + start)))
            };
            for (texel, cached) in texels(plan.kept[0]) {
                assert!(world(texel).distance(image[&cached]) < 0.01, "step {step}");
            }
            image.extend(plan.redrawn(0).flat_map(texels).map(|(texel, cached)| (cached, world(texel))));
            assert_eq!(plan.kept[0].len() + plan.redrawn(0).map(Region::len).sum::<usize>(), 24 * 24);
            assert_eq!(image.len(), 24 * 24);
            (kept_texels, held) = (kept_texels + plan.kept[0].len(), Some(plan));
        }
        assert!(kept_texels > 300 * 24 * 24 * 3 / 4, "{kept_texels}");
    }
}
