//! A small tiling noise that gives the ground texture at the size of a pixel, however near or far it is.

use glam::{IVec2, UVec2, Vec2};

use crate::formats::Picture;
use crate::hash::{gaussian, hash};
use crate::noise::linear_value_noise;
use crate::terrain::Region;

crate::shader_constants::shader_constants! { "terrain/constants.glsl":
    const GRAIN_SIDE: i32;
}

/// Red and green are a bump's slope, blue is its height, and alpha is an unrelated noise. Each is centred on a half.
pub(crate) fn grain() -> Picture {
    let tile = Region::new(IVec2::ZERO, IVec2::splat(GRAIN_SIDE));
    // A few octaves of white noise, each blurred by being stretched.
    let noise = |at: IVec2, seed: u32| -> f32 {
        let octave = |level: u32| {
            let lattice = |point: IVec2| gaussian(hash(point & ((GRAIN_SIDE >> level) - 1), seed + level));
            linear_value_noise(at.as_vec2() / (1 << level) as f32, lattice)
        };
        (0..).zip([0.3, 0.5, 0.55, 0.55, 0.5, 0.45]).map(|(level, weight)| weight * octave(level)).sum()
    };
    let bumps: Vec<f32> = tile.samples().map(|at| noise(at, 0)).collect();
    let bump = |at: IVec2| bumps[tile.index_of(at & (GRAIN_SIDE - 1))];
    let byte = |value: f32| (127.5 + 50.0 * value).round() as u8;
    let texel = |at: IVec2| {
        let slope = Vec2::new(bump(at + IVec2::X) - bump(at - IVec2::X), bump(at + IVec2::Y) - bump(at - IVec2::Y));
        [1.5 * slope.x, 1.5 * slope.y, bump(at), noise(at, 16)].map(byte)
    };
    Picture::whole(UVec2::splat(GRAIN_SIDE as u32), tile.samples().map(texel).collect())
}
