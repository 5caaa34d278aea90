//! Painting a displacement map and a colour map together.

use std::sync::Arc;

use glam::{IVec2, UVec2, Vec2, Vec3};

use crate::formats::Picture;
use crate::formats::model::TextureMap;
use crate::hash::hash;
use crate::subdiv::Displacement;

/// `paint` gives a height from 0 to 1 and a linear colour for each UV.
pub(super) fn maps(size: UVec2, scale: f32, paint: impl Fn(Vec2) -> (f32, Vec3)) -> (Displacement, TextureMap) {
    let texel = |at: u32| {
        let (height, color) = paint((UVec2::new(at % size.x, at / size.x).as_vec2() + 0.5) / size.as_vec2());
        let [red, green, blue] = color.to_array().map(|linear| (255.0 * linear.powf(1.0 / 2.2)) as u8);
        ((65535.0 * height) as u16, [red, green, blue, 255])
    };
    let (heights, pixels): (Vec<_>, Vec<_>) = (0..size.element_product()).map(texel).unzip();
    (Displacement::whole(size, heights.into(), scale), TextureMap::new(Arc::new(Picture::whole(size, pixels))))
}

/// From 0 at `from` to 1 at `to`, smoothly.
pub(super) fn ramp(from: f32, to: f32, value: f32) -> f32 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

fn random(cell: IVec2, period: i32) -> [f32; 4] {
    hash(cell.rem_euclid(IVec2::splat(period)), 7).to_le_bytes().map(|byte| f32::from(byte) / 255.0)
}

/// Smooth noise from 0 to 1, which repeats `period` cells on.
pub(super) fn mottle(at: Vec2, period: i32) -> f32 {
    let (cell, share) = (at.floor().as_ivec2(), at.fract_gl().map(|part| ramp(0.0, 1.0, part)));
    let [a, b, c, d] = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(|step| random(cell + step, period)[0]);
    (a + (b - a) * share.x) * (1.0 - share.y) + (c + (d - c) * share.x) * share.y
}

/// Round bumps of random sizes, one to a cell, from 0 to 1. It repeats likewise.
pub(super) fn bumps(at: Vec2, period: i32) -> f32 {
    let first = (at - 0.5).floor().as_ivec2();
    let bump = |step: IVec2| {
        let [x, y, size, _] = random(first + step, period);
        let (centre, radius) = ((first + step).as_vec2() + 0.2 + 0.6 * Vec2::new(x, y), 0.38 + 0.32 * size);
        ramp(radius, 0.0, at.distance(centre)) * radius / 0.7
    };
    [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(bump).into_iter().fold(0.0, f32::max)
}
