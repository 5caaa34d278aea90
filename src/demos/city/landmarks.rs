//! What rises above the roofs, and the land round the city.

use std::f32::consts::{FRAC_PI_2, TAU};

use glam::{Affine3A, Vec2, Vec3, vec3};

use super::map::{CELL, REACH};
use super::street::{KERB, slab};
use crate::demos::ground_noise::ground_noise;
use crate::demos::mesh_builder::{MeshBuilder, rgb};
use crate::formats::model::{MeshData, Model};

const STONE: u32 = 0xe9dfc8;
const COPPER: u32 = 0x62a894;
const OPENING: u32 = 0x2b323c;

/// An office tower on four cells, which steps in twice. Its glass takes the instance's colour.
pub(super) fn tower() -> Model {
    const FLOOR: f32 = 5.0;
    let (mut tower, mut foot) = (MeshBuilder::default(), -0.3);
    tower.block([0.0, foot, 0.0], [2.0 * CELL, 0.5, 2.0 * CELL], rgb(0xb5ab9c));
    for (width, floors) in [(26.0, 22), (21.0, 8), (15.0, 4)] {
        let height = FLOOR * floors as f32;
        for quarter in 0..4 {
            tower.transform = Affine3A::from_rotation_y(FRAC_PI_2 * quarter as f32);
            for y in (0..floors).map(|floor| foot + FLOOR * floor as f32) {
                let sky = rgb(0x47647f).lerp(rgb(0x8fb4d6), y / 170.0);
                tower.panel([0.0, y, 0.5 * width], [width, 0.72 * FLOOR], sky);
                tower.panel([0.0, y + 0.72 * FLOOR, 0.5 * width], [width, 0.28 * FLOOR], rgb(0xc5cbd0));
            }
            for pier in 0..4 {
                let x = width * (pier as f32 / 4.0 - 0.5);
                tower.block([x, foot, 0.5 * width], [0.9, height + 1.0, 0.9], rgb(0xeeeeea));
            }
        }
        foot += height;
        slab(&mut tower, [Vec2::splat(-0.5 * width), Vec2::splat(0.5 * width)], foot, rgb(0x8d9094));
    }
    tower.lathe([0.0, foot, 0.0], 4, &[[6.0, 0.0], [6.0, 4.0], [0.6, 6.0], [0.0, 24.0]], rgb(0xd5d8da));
    let mut model = tower.into_model();
    model.materials[0].roughness = 0.45;
    model
}

/// A domed church in a paved square, which fills a block.
pub(super) fn basilica() -> Model {
    let (mut church, stone) = (MeshBuilder::default(), rgb(STONE));
    church.block([0.0, -0.3, 0.0], [4.0 * CELL, 0.3 + KERB, 4.0 * CELL], rgb(0xbfb4a2));
    church.block([0.0; 3], [40.0, 22.0, 40.0], stone);
    for quarter in 0..4 {
        church.transform = Affine3A::from_rotation_y(FRAC_PI_2 * quarter as f32);
        church.block([0.0, 0.0, 24.0], [26.0, 1.2, 8.0], stone);
        church.block([0.0, 16.0, 23.5], [24.0, 2.5, 7.0], stone);
        let (left, right, peak) = (vec3(-12.0, 18.5, 27.0), vec3(12.0, 18.5, 27.0), vec3(0.0, 24.0, 27.0));
        let back = -12.0 * Vec3::Z;
        church.face(&[left, right, peak], stone);
        church.face(&[left, peak, peak + back, left + back], rgb(COPPER));
        church.face(&[peak, right, right + back, peak + back], rgb(COPPER));
        church.panel([0.0, 1.2, 20.05], [22.0, 14.8], 0.35 * stone);
        for column in 0..6 {
            church.lathe([4.2 * column as f32 - 10.5, 1.2, 25.8], 10, &[[0.95, 0.0], [0.78, 14.8]], stone);
        }
        church.lathe([16.0, 22.0, 16.0], 8, &[[3.6, 0.0], [3.6, 8.0], [4.1, 8.2]], stone);
        church.lathe([16.0, 30.2, 16.0], 8, &[[4.1, 0.0], [3.2, 2.8], [0.5, 4.8], [0.0, 8.0]], rgb(COPPER));
    }
    for column in 0..24 {
        church.transform = Affine3A::from_rotation_y(TAU * column as f32 / 24.0);
        church.lathe([1.85, 28.0, 14.0], 6, &[[0.7, 0.0], [0.6, 13.0]], stone);
        church.panel([0.0, 30.5, 12.5], [1.6, 8.0], rgb(OPENING));
    }
    church.transform = Affine3A::IDENTITY;
    let drum = [
        [15.2, 22.0],
        [15.2, 28.0],
        [12.5, 28.0],
        [12.5, 41.0],
        [15.2, 41.0],
        [15.2, 43.0],
        [13.4, 43.0],
        [13.4, 46.0],
    ];
    church.lathe([0.0; 3], 24, &drum, stone);
    let dome: Vec<_> =
        (0..=8).map(|step| (0.175 * step as f32).sin_cos()).map(|(sin, cos)| [13.4 * cos, 17.0 * sin]).collect();
    church.lathe([0.0, 46.0, 0.0], 24, &dome, rgb(COPPER));
    church.lathe([0.0, 62.5, 0.0], 8, &[[2.6, 0.0], [2.2, 5.5], [2.8, 5.7]], stone);
    church.lathe([0.0, 68.2, 0.0], 8, &[[2.8, 0.0], [0.5, 3.0], [0.0, 9.0]], rgb(0xe0b040));
    church.into_model()
}

/// Level under the city, where it is the grass of parks and yards, and rising to hills.
pub(super) fn land() -> Model {
    const SIDES: u32 = 64;
    const RINGS: u32 = 14;
    let (mut positions, mut indices) = (vec![-0.2 * Vec3::Y], Vec::new());
    let noise = |at: Vec3, wavelength: f32| ground_noise(at, wavelength, 3);
    for (ring, side) in (0..RINGS).flat_map(|ring| (0..SIDES).map(move |side| (ring, side))) {
        let (radius, (sin, cos)) =
            (1.5 * REACH * 1.13_f32.powi(ring as i32), (TAU * side as f32 / SIDES as f32).sin_cos());
        let at = vec3(radius * sin, 0.0, radius * cos);
        let swell = (0.6 + 1.1 * noise(at, 1900.0) + 0.5 * noise(at, 700.0)).max(0.05);
        positions.push(at.with_y(0.1 * (radius - 1.5 * REACH) * swell - 0.2));
        let [a, b] = [side, (side + 1) % SIDES].map(|side| 1 + ring * SIDES + side);
        match ring {
            0 => indices.extend([0, a, b]),
            _ => indices.extend([a - SIDES, a, b, a - SIDES, b, b - SIDES]),
        }
    }
    let mut land = MeshBuilder::default();
    land.mesh = MeshData::new(positions, indices);
    land.mesh.generate_smooth_normals();
    let color = |at: &Vec3| rgb(0x678c45).lerp(rgb(0x9a9c55), (0.2 + 2.0 * noise(*at, 500.0)).clamp(0.0, 1.0));
    land.mesh.colors = land.mesh.positions.iter().map(|at| color(at).extend(1.0)).collect();
    land.into_model()
}
