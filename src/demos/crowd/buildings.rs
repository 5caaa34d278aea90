//! The houses round the square, and its tower. A front faces +Z from the origin, and the rest lies behind it.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::{Affine3A, Vec3, vec3};

use super::props::{Prop, STONE};
use crate::demos::mesh_builder::{MeshBuilder, rgb};
use crate::random::Random;

pub(super) const HOUSE_WIDTH: f32 = 8.0;
const DEPTH: f32 = 10.0;
const STOREY: f32 = 3.1;
const GLASS: u32 = 0x27313d;
const TILES: [u32; 3] = [0xb85c38, 0xa34e32, 0xc47045];

/// Its plaster takes the instance's colour.
pub(super) fn house(storeys: u32, random: &mut Random) -> Prop {
    let Prop { mut plain, mut tinted } = Prop::default();
    let eaves = 0.9 + STOREY * storeys as f32;
    tinted.block([0.0, 0.0, -0.5 * DEPTH], [HOUSE_WIDTH, eaves, DEPTH], Vec3::ONE);
    let shutters = rgb(random.pick(&[0x3d6b4f, 0x4a6f8a, 0x6b4630]));
    let middle = Affine3A::from_translation(-0.5 * DEPTH * Vec3::Z);

    for side in [Affine3A::IDENTITY, middle * middle * Affine3A::from_rotation_y(PI)] {
        plain.transform = side;
        plain.block([0.0, 3.55, 0.0], [HOUSE_WIDTH, 0.18, 0.2], rgb(STONE));
        for x in [-2.5, 0.0, 2.5] {
            plain.arch([x, 0.0, 0.04], [2.1, 3.2], rgb(STONE));
            plain.arch([x, 0.0, 0.08], [1.6, 2.95], rgb(random.pick(&[GLASS, 0x4d3524, 0x33261c])));
            (1..storeys).for_each(|storey| window(&mut plain, [x, 1.3 + STOREY * storey as f32], shutters, random));
        }
    }

    // The ridge runs along the street, or points at it.
    let is_gabled = random.chance(0.35);
    let [length, span] = if is_gabled { [DEPTH, HOUSE_WIDTH] } else { [HOUSE_WIDTH, DEPTH] }.map(|side| 0.5 * side);
    let (ridge, tiles) = (eaves + 0.5 * span, rgb(random.pick(&TILES)));
    for turn in [0.0, PI] {
        plain.transform = middle * Affine3A::from_rotation_y(turn + if is_gabled { FRAC_PI_2 } else { 0.0 });
        tinted.transform = plain.transform;
        tinted.face(&[vec3(length, eaves, span), vec3(length, eaves, -span), vec3(length, ridge, 0.0)], Vec3::ONE);
        let on_slope = |x: f32, down: f32| vec3(x * (length + 0.4), ridge + 0.15 - 0.5 * down, down);
        for course in 0..6 {
            let [top, foot] = [course, course + 1].map(|edge| (span + 0.6) * edge as f32 / 6.0);
            let corners = [on_slope(-1.0, foot), on_slope(1.0, foot), on_slope(1.0, top), on_slope(-1.0, top)];
            plain.two_sided_face(corners, tiles * random.range(0.8, 1.05));
        }
        plain.block([0.0, eaves - 0.3, span], [2.0 * length, 0.25, 0.5], rgb(STONE));
    }
    let chimney = [random.range(-3.0, 3.0), eaves + 1.0, 1.5];
    tinted.block(chimney, [0.7, 2.3, 0.7], Vec3::ONE);
    plain.block([chimney[0], eaves + 3.3, chimney[2]], [0.95, 0.15, 0.95], tiles);
    // Less of the sky reaches the foot of a wall.
    tinted.multiply_colors(0, |at| Vec3::splat((0.72 + 0.03 * at.y).min(1.0)));
    Prop { plain, tinted }
}

fn window(wall: &mut MeshBuilder, [x, y]: [f32; 2], shutters: Vec3, random: &mut Random) {
    wall.panel([x, y - 0.12, 0.04], [1.15, 1.9], rgb(STONE));
    if random.chance(0.2) {
        return wall.panel([x, y, 0.08], [0.9, 1.65], shutters);
    }
    wall.panel([x, y, 0.08], [0.9, 1.65], rgb(GLASS));
    wall.panel([x, y, 0.1], [0.06, 1.65], rgb(STONE));
    for side in [-0.72, 0.72] {
        wall.panel([x + side, y, 0.1], [0.48, 1.65], shutters);
    }
    if random.chance(0.3) {
        wall.block([x, y - 0.2, 0.2], [1.1, 0.2, 0.3], rgb(0x4f7a35));
        wall.block([x, y, 0.2], [1.0, 0.14, 0.24], rgb(random.pick(&[0xd8384a, 0xe87aa8])));
    }
}

/// A bell tower with a clock, as wide as a house.
pub(super) fn tower() -> Prop {
    let mut plain = MeshBuilder::default();
    let (brick, stone, half) = (rgb(0xc98a5e), rgb(STONE), 0.45 * HOUSE_WIDTH);
    let middle = Affine3A::from_translation(-half * Vec3::Z);
    plain.transform = middle;
    plain.block([0.0; 3], [2.0 * half, 29.0, 2.0 * half], brick);
    plain.block([0.0; 3], [HOUSE_WIDTH, 6.0, 2.0 * half + 0.1], stone);
    for y in [14.0, 22.0, 28.6] {
        plain.block([0.0, y, 0.0], [HOUSE_WIDTH, 0.5, HOUSE_WIDTH], stone);
    }
    plain.lathe([0.0, 29.1, 0.0], 4, &[[5.4, 0.0], [3.2, 1.6], [0.0, 9.0]], rgb(0x5f9c88));
    plain.lathe([0.0, 37.6, 0.0], 6, &[[0.0, 0.0], [0.4, 0.45], [0.0, 1.4]], rgb(0xd9a838));
    for quarter in 0..4 {
        let side = middle * Affine3A::from_rotation_y(FRAC_PI_2 * quarter as f32) * middle.inverse();
        plain.transform = side;
        plain.block([half - 0.3, 0.0, -0.3], [0.9, 28.6, 0.9], stone);
        plain.arch([0.0, 0.0, 0.1], [3.4, 5.0], rgb(0x4d3524));
        plain.arch([0.0, 8.5, 0.05], [1.1, 3.2], rgb(GLASS));
        for x in [-1.8, 0.0, 1.8] {
            plain.arch([x, 23.3, 0.05], [1.25, 4.2], rgb(GLASS));
        }
        let dial = side * Affine3A::from_translation(18.2 * Vec3::Y);
        plain.transform = dial * Affine3A::from_rotation_x(FRAC_PI_2);
        plain.lathe([0.0; 3], 20, &[[2.4, 0.0], [2.4, 0.15], [0.0, 0.15]], rgb(0x2c4468));
        plain.lathe([0.0; 3], 20, &[[1.95, 0.2], [0.0, 0.2]], rgb(0xf4eedd));
        for (turn, length) in [(1.0, 1.15), (-1.05, 1.75)] {
            plain.transform = dial * Affine3A::from_rotation_z(turn);
            plain.panel([0.0, -0.2, 0.26], [0.2, length], rgb(GLASS));
        }
    }
    Prop { plain, ..Prop::default() }
}
