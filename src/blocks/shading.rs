//! The texture that blocks are shaded from. Each texel holds a normal and an *exposure*, which is the ground's
//! curvature summed over several scales: positive on crests and negative in gullies. It is what
//! `glsl/clipmap/shading.comp` makes for a ring, made once for the whole map on the CPU.

use glam::{IVec2, Vec2, Vec3};

use super::constants::{CURVATURE_GAIN, INHERITED_EXPOSURE, SIGNED_ZERO};
use super::grid::Grid;
use super::{BlockMap, read};
use crate::formats::Picture;
use crate::terrain::Region;

/// Maps up to this wide are shaded at twice their resolution, as rings are. Past it, that would take too much memory.
const MAX_REFINED_SIDE: i32 = 2049;

pub(super) fn texels_per_cell(map: &BlockMap) -> i32 {
    if map.heights.size.max_element() <= MAX_REFINED_SIDE { 2 } else { 1 }
}

pub(super) fn picture(map: &BlockMap) -> Picture {
    let samples = Region::new(map.start, map.start + map.heights.size);
    let refined =
        (texels_per_cell(map) == 2).then(|| read::refine(map.terrain(), &map.heights, map.start, -1, samples.finer(1)));
    let heights = refined.as_ref().unwrap_or(&map.heights);
    let spacing = map.terrain().cell_size(1 - texels_per_cell(map)).as_vec2();

    let mut coarser = Grid { size: IVec2::ONE, values: vec![0.0] };
    // Curvature over more than a sixty-fourth of the map is the overall shape of the land, and not a crest or a gully.
    for level in (1..=(heights.size.max_element() / 64).max(1).ilog2()).rev() {
        let size = heights.region().coarser(level).size();
        coarser = Grid::from_fn(size, |at| slope_and_exposure(heights, spacing, level, at, &coarser).1);
    }
    let texels = Grid::from_fn(heights.size, |at| {
        let (slope, exposure) = slope_and_exposure(heights, spacing, 0, at, &coarser);
        // As `pack_ground` in `glsl/terrain/ground.glsl`.
        let signed = (-slope / (1.0 + slope.abs().element_sum())).extend(exposure);
        (signed * SIGNED_ZERO + Vec3::splat(SIGNED_ZERO + 0.5)).as_u8vec3().extend(u8::MAX).to_array()
    });
    Picture::whole(texels.size.as_uvec2(), texels.values)
}

/// The slope and the exposure at a sample of `level`.
#[inline]
fn slope_and_exposure(heights: &Grid<f32>, spacing: Vec2, level: u32, at: IVec2, coarser: &Grid<f32>) -> (Vec2, f32) {
    let step = (1 << level) as f32;
    let [before, centre, after] = [-1, 0, 1].map(|side| heights.region().nearest((at + side) << level));
    let around = |to: IVec2| Vec2::new(heights[centre.with_x(to.x)], heights[centre.with_y(to.y)]);
    let span = (after - before).as_vec2();
    let slope = (around(after) - around(before)) / (span.max(Vec2::ONE) * spacing);
    // At the map's edge a slope would look like a crest.
    let bend = (2.0 * heights[centre] - around(before) - around(after)) / (spacing * step);
    let bend = Vec2::select(span.cmpge(Vec2::splat(2.0 * step)), bend, Vec2::ZERO);
    let own = CURVATURE_GAIN * bend.element_sum() / (1.0 + slope.length_squared()).sqrt();
    let inherited = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(|corner| coarser.nearest((at + corner) >> 1));
    (slope, (own + INHERITED_EXPOSURE * 0.25 * inherited.iter().sum::<f32>()).clamp(-1.0, 1.0))
}
