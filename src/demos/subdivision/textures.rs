//! Painting a displacement map and a colour map together.

use std::sync::Arc;

use glam::{FloatExt, IVec2, UVec2, Vec2, Vec3};

use crate::formats::Picture;
use crate::formats::model::TextureMap;
use crate::hash::hash;
use crate::noise::value_noise;
use crate::srgb::srgb_pixel;
use crate::subdiv::Displacement;

/// `paint` gives a height from 0 to 1 and a linear colour for each UV.
pub(super) fn maps(size: UVec2, scale: f32, paint: impl Fn(Vec2) -> (f32, Vec3)) -> (Displacement, TextureMap) {
    let texel = |at: u32| {
        let (height, color) = paint((UVec2::new(at % size.x, at / size.x).as_vec2() + 0.5) / size.as_vec2());
        ((65535.0 * height) as u16, srgb_pixel(color, 1.0))
    };
    let (heights, pixels): (Vec<_>, Vec<_>) = (0..size.element_product()).map(texel).unzip();
    (Displacement::whole(size, heights.into(), scale), TextureMap::new(Arc::new(Picture::whole(size, pixels))))
}

fn random(cell: IVec2, period: i32) -> [f32; 4] {
    hash(cell.rem_euclid(IVec2::splat(period)), 7).to_le_bytes().map(|byte| f32::from(byte) / 255.0)
}

/// Smooth noise from 0 to 1, which repeats `period` cells on.
pub(super) fn smooth_noise(at: Vec2, period: i32) -> f32 {
    value_noise(at, |cell| random(cell, period)[0])
}

/// Round bumps of random sizes, one to a cell, from 0 to 1. It repeats likewise.
pub(super) fn bumps(at: Vec2, period: i32) -> f32 {
    let first = (at - 0.5).floor().as_ivec2();
    let bump = |step: IVec2| {
        let [x, y, size, _] = random(first + step, period);
        let (centre, radius) = ((first + step).as_vec2() + 0.2 + 0.6 * Vec2::new(x, y), 0.38 + 0.32 * size);
        at.distance(centre).smoothstep(radius, 0.0) * radius / 0.7
    };
    [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(bump).into_iter().fold(0.0, f32::max)
}
