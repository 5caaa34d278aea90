//! The paving of the square, and the hills round the town.

use std::f32::consts::TAU;

use glam::{Affine2, IVec2, UVec2, Vec2, Vec3, Vec3Swizzles};

use super::shadows::{REACH, ShadowMap};
use crate::demos::ground_noise::ground_noise;
use crate::demos::mesh_builder::{MeshBuilder, rgb};
use crate::formats::Picture;
use crate::formats::model::{Model, TextureMap, Wrap};
use crate::hash::hash;

/// Where the town ends, in metres from its centre.
pub(super) const TOWN_RADIUS: f32 = 128.0;
const PALE: u32 = 0xb8a88c;
const WARM: u32 = 0xad8a6a;
const DARK: u32 = 0x7d7368;
/// The outer radius and the colour of each band of paving.
const BANDS: [(f32, u32); 9] = [
    (9.4, PALE),
    (10.0, DARK),
    (17.0, WARM),
    (17.6, DARK),
    (51.0, PALE),
    (51.6, DARK),
    (57.0, WARM),
    (68.0, PALE),
    (TOWN_RADIUS, 0x5e5a58),
];
const SIDES: u32 = 96;

/// A point on the ground. Bearings run from +Z towards +X, as a turn about +Y does.
pub(super) fn polar(radius: f32, bearing: f32) -> Vec3 {
    Vec3::new(radius * bearing.sin(), 0.0, radius * bearing.cos())
}

pub(super) fn paving_color(place: Vec3) -> Vec3 {
    rgb(BANDS.into_iter().find(|(radius, _)| place.length() < *radius).map_or(PALE, |(_, color)| color))
}

pub(super) fn paving(shadows: &ShadowMap) -> Model {
    let (mut paving, mut inner) = (MeshBuilder::default(), 0.0);
    for (outer, color) in BANDS {
        paving.lathe([0.0; 3], SIDES as usize, &[[outer, 0.0], [inner, 0.0]], rgb(color));
        inner = outer;
    }
    paving.mesh.uvs = paving.mesh.positions.iter().map(|position| position.xz()).collect();
    paving.mesh.tangents = vec![Vec3::X.extend(1.0); paving.mesh.positions.len()];
    let mut model = paving.into_model();
    let over_square = Affine2::from_scale_angle_translation(Vec2::splat(0.5 / REACH), 0.0, Vec2::splat(0.5));
    let material = &mut model.materials[0];
    material.base_color_map =
        Some(TextureMap { transform: over_square, wrap: [Wrap::Clamp; 2], ..TextureMap::new(shadows.picture()) });
    material.normal_map =
        Some(TextureMap { transform: Affine2::from_scale(Vec2::splat(1.0 / 7.0)), ..TextureMap::new(flagstones()) });
    model
}

/// The normals of courses of bevelled stones, each tilted a little.
fn flagstones() -> Picture {
    const SIDE: i32 = 512;
    const STONE: IVec2 = IVec2::new(64, 32);
    let pixel = |index: i32| {
        let y = index / SIDE;
        let at = IVec2::new((index + y / STONE.y * 24) % SIDE, y);
        let [tilt_x, tilt_y, ..] = hash(at / STONE, 7).to_le_bytes().map(|byte| f32::from(byte) / 255.0 - 0.5);
        let bevel = |within: i32, size: i32| f32::from(within >= size - 2) - f32::from(within < 2);
        let slope = Vec2::new(bevel(at.x % STONE.x, STONE.x), -bevel(at.y % STONE.y, STONE.y));
        let normal = (0.4 * slope + 0.2 * Vec2::new(tilt_x, tilt_y)).extend(1.0).normalize();
        (normal.extend(1.0) * 127.5 + 127.5).round().as_u8vec4().to_array()
    };
    Picture::whole(UVec2::splat(SIDE as u32), (0..SIDE * SIDE).map(pixel).collect())
}

/// Level round the town, and rising to mountains.
pub(super) fn hill_height(place: Vec3) -> f32 {
    let beyond = (place.length() - TOWN_RADIUS - 30.0).max(0.0);
    let swell = 0.55
        + ground_noise(place, 900.0, 1)
        + 0.45 * ground_noise(place, 330.0, 2)
        + 0.12 * ground_noise(place, 120.0, 3);
    0.24 * beyond * beyond / (beyond + 250.0) * swell.max(0.05)
}

pub(super) fn hills() -> Model {
    const RINGS: u32 = 48;
    let corner = |ring: u32, side: u32| {
        let place = polar(TOWN_RADIUS * 1.07_f32.powi(ring as i32), TAU * ((side % SIDES) as f32 + 0.5) / SIDES as f32);
        place.with_y(hill_height(place))
    };
    let mut hills = MeshBuilder::default();
    for (ring, side) in (0..RINGS).flat_map(|ring| (0..SIDES).map(move |side| (ring, side))) {
        let [a, b, c, d] = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(out, on)| corner(ring + out, side + on));
        let dryness = (0.45 + 2.0 * ground_noise(a, 140.0, 4)).clamp(0.0, 1.0);
        let color = rgb(0x6a8a3e).lerp(rgb(0xb3a557), dryness).lerp(rgb(0x46633a), (a.y / 220.0).min(1.0));
        hills.face(&[a, b, c], color);
        hills.face(&[a, c, d], color);
    }
    hills.into_model()
}
