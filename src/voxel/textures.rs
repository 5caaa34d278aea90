//! The built-in pictures of rock, sand and strata. All of them repeat.

use std::sync::{Arc, LazyLock};

use glam::{IVec2, UVec2, Vec2, Vec3};

use crate::formats::{Picture, Texels};
use crate::hash::hash;
use crate::noise::value_noise;
use crate::srgb::srgb_pixel;

const SIDE: i32 = 256;

/// What the bytes of each picture mean: the wall's colour and bump, the ground's, and the striations.
pub(super) const TEXELS: [Texels; 5] = [Texels::Opaque, Texels::Linear, Texels::Opaque, Texels::Linear, Texels::Opaque];

/// Those pictures with their mipmaps.
pub(super) static BUILT_IN: LazyLock<Vec<Vec<Arc<Picture>>>> = LazyLock::new(|| {
    let pictures = wall().into_iter().chain(ground()).chain([striations()]);
    pictures.zip(TEXELS).map(|(picture, texels)| Picture::mipmaps(picture.into(), texels)).collect()
});

/// From -1 to 1, with `cells` across the unit square, after which it repeats.
fn noise(at: Vec2, cells: [i32; 2], seed: u32) -> f32 {
    let cells = IVec2::from(cells);
    value_noise(at * cells.as_vec2(), |point| f32::from(hash(point.rem_euclid(cells), seed) as i16) / 32768.0)
}

fn places(size: IVec2) -> impl Iterator<Item = Vec2> {
    (0..size.y).flat_map(move |y| (0..size.x).map(move |x| Vec2::new(x as f32, y as f32) / size.as_vec2()))
}

/// A colour picture and its normal map. `surface` gives a brightness, and a height in texels.
fn material(surface: impl Fn(Vec2) -> (f32, f32)) -> [Picture; 2] {
    let samples: Vec<_> = places(IVec2::splat(SIDE)).map(surface).collect();
    let height = |x: i32, y: i32| samples[((y & (SIDE - 1)) * SIDE + (x & (SIDE - 1))) as usize].1;
    let normal = |index: i32| {
        let (x, y) = (index % SIDE, index / SIDE);
        let normal =
            Vec3::new(height(x - 1, y) - height(x + 1, y), height(x, y + 1) - height(x, y - 1), 2.0).normalize();
        (normal * 127.0 + 128.0).extend(255.0).to_array().map(|channel| channel as u8)
    };
    let colors = samples.iter().map(|(brightness, _)| srgb_pixel(Vec3::splat(*brightness), 1.0)).collect();
    [colors, (0..SIDE * SIDE).map(normal).collect()].map(|pixels| Picture::whole(UVec2::splat(SIDE as u32), pixels))
}

/// Sandstone: strata that have weathered unevenly, broken by joints and streaked by water.
fn wall() -> [Picture; 2] {
    material(|at| {
        let (broad, lumps, grain) = (noise(at, [4, 4], 1), noise(at, [22, 30], 2), noise(at, [96, 128], 3));
        let warped = at + Vec2::new(0.004 * lumps, 0.012 * broad + 0.002 * lumps);
        let strata = noise(warped, [3, 19], 4);
        let parting = (1.0 - 7.0 * strata.abs()).max(0.0) * (0.6 + 0.6 * broad).clamp(0.0, 1.0);
        let laminae = noise(warped, [5, 90], 5);
        let streaks = noise(at, [26, 2], 6).max(0.0) * (0.5 - 0.5 * broad);
        let brightness = 0.74 + 0.05 * (laminae + lumps + grain + strata) - 0.2 * parting - 0.2 * streaks;
        (brightness, 1.5 * (4.0 * strata).clamp(-1.0, 1.0) + 0.4 * laminae + 1.3 * lumps + 0.3 * grain - 0.8 * parting)
    })
}

/// Sand, with ripples in some places and grit in others.
fn ground() -> [Picture; 2] {
    material(|at| {
        let (broad, lumps, grain) = (noise(at, [4, 4], 7), noise(at, [13, 13], 8), noise(at, [128, 128], 9));
        let phase = std::f32::consts::TAU * (19.0 * at.x + 8.0 * at.y + 1.3 * broad + 0.45 * lumps);
        let ripples = phase.sin() * (0.4 + 0.7 * broad).clamp(0.0, 1.0);
        let grit = (4.0 * (noise(at, [85, 85], 10) - 0.72 - 0.2 * broad)).clamp(0.0, 1.0);
        (
            0.74 + 0.025 * (lumps + ripples) + 0.045 * grain - 0.22 * grit,
            0.45 * ripples + 0.5 * lumps + 0.12 * grain + grit,
        )
    })
}

/// Tints round a grey of 0.4: strata of rust, ochre and cream, which thicken and thin from one climate to the next.
fn striations() -> Picture {
    let size = IVec2::new(32, 512);
    let tint = |at: Vec2| {
        let stratum = 0.55 * noise(at, [2, 9], 11) + 0.35 * noise(at, [3, 31], 12) + 0.25 * noise(at, [4, 113], 13);
        let extreme = if stratum > 0.0 { Vec3::new(0.54, 0.82, 1.05) } else { Vec3::new(0.25, 0.16, 0.15) };
        srgb_pixel(Vec3::splat(0.4).lerp(extreme, (1.5 * stratum.abs()).min(1.0)), 1.0)
    };
    Picture::whole(size.as_uvec2(), places(size).map(tint).collect())
}
