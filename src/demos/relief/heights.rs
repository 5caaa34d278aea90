//! Turns a function of height and colour into a relief.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3};
use rayon::prelude::*;

use crate::error::Result;
use crate::formats::Picture;
use crate::relief::{DistanceMap, DistanceMapSettings, ReliefSurface};
use crate::scene::catalog::BakedRelief;
use crate::srgb::srgb_pixel;

/// Bakes the height, from 0 to 1, and the colour that `at` gives for each point of `tile`, in metres.
pub(super) fn bake_heights(
    size: UVec2,
    tile: Vec2,
    depth: f32,
    repeats: bool,
    at: impl Fn(Vec2) -> (f32, Vec3) + Sync,
) -> Result<BakedRelief> {
    let texel = |index: u32| {
        let (height, color) = at((UVec2::new(index % size.x, index / size.x).as_vec2() + 0.5) / size.as_vec2() * tile);
        ((height * f32::from(u16::MAX)) as u16, srgb_pixel(color, 1.0))
    };
    let (heights, pixels) = (0..size.element_product()).into_par_iter().map(texel).unzip();
    let map = DistanceMap::from_heights(size, heights, &DistanceMapSettings { tile: [repeats; 2], cells: None })?;
    let color_maps = vec![Arc::new(Picture::whole(size, pixels))];
    Ok(BakedRelief { surface: ReliefSurface { color_maps, ..ReliefSurface::new(map, Vec::new(), depth) }, tile })
}
