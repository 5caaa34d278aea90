//! What stands in the square. Each thing is at the origin and faces +Z.

use std::f32::consts::{PI, TAU};

use glam::{Affine3A, Vec3, vec3};

use crate::demos::mesh_builder::{MeshBuilder, rgb};
use crate::random::Random;

const WOOD: u32 = 0x8a6240;
const PALE_WOOD: u32 = 0xc49a62;
const IRON: u32 = 0x2c3634;
const CANVAS: u32 = 0xf2ead8;
pub(super) const STONE: u32 = 0xd9cdb4;

/// A thing in two parts, of which an instance's colour tints only the second.
#[derive(Default)]
pub(super) struct Prop {
    pub plain: MeshBuilder,
    pub tinted: MeshBuilder,
}

impl Prop {
    /// Stripes of cloth take turns between the two parts.
    fn stripe<const N: usize>(&mut self, number: u32, corners: [Vec3; N]) {
        match number % 2 {
            0 => self.tinted.two_sided_face(corners, Vec3::ONE),
            _ => self.plain.two_sided_face(corners, rgb(CANVAS)),
        }
    }
}

/// A counter of produce under a striped awning, 3 m wide.
pub(super) fn stall(produce: [u32; 4]) -> Prop {
    let mut stall = Prop::default();
    for (x, z) in [(-1.4, -1.0), (1.4, -1.0), (-1.4, 0.9), (1.4, 0.9)] {
        stall.plain.block([x, 0.0, z], [0.07, 2.3, 0.07], rgb(WOOD));
    }
    stall.plain.block([0.0, 0.0, 0.55], [2.7, 0.78, 0.8], rgb(WOOD));
    stall.tinted.block([0.0, 0.5, 0.55], [2.76, 0.32, 0.9], Vec3::splat(0.7));
    for (x, color) in [-0.99, -0.33, 0.33, 0.99].into_iter().zip(produce) {
        stall.plain.block([x, 0.82, 0.6], [0.58, 0.1, 0.7], rgb(PALE_WOOD));
        for [aside, up, ahead] in [[-0.13, 0.0, 0.18], [0.13, 0.0, 0.16], [-0.12, 0.03, -0.1], [0.13, 0.05, -0.12]] {
            let heap = [[0.17, 0.0], [0.13, 0.12], [0.0, 0.17]];
            stall.plain.lathe([x + aside, 0.9 + up, 0.6 + ahead], 5, &heap, rgb(color));
        }
    }
    for number in 0..9 {
        let [left, right] = [number, number + 1].map(|edge| -1.55 + 3.1 * edge as f32 / 9.0);
        for z in [1.25, -1.25] {
            let [a, b] = [left, right].map(|x| vec3(x, 2.2, z));
            stall.stripe(number, [a, b, vec3(right, 2.85, 0.0), vec3(left, 2.85, 0.0)]);
            stall.stripe(number, [b, a, a - 0.14 * Vec3::Y, a.midpoint(b) - 0.24 * Vec3::Y, b - 0.14 * Vec3::Y]);
        }
    }
    stall
}

/// A table with two stools, at ±X, under a parasol.
pub(super) fn cafe_table() -> Prop {
    let mut table = Prop::default();
    table.plain.lathe([0.0; 3], 4, &[[0.03, 0.0], [0.03, 2.7]], rgb(IRON));
    table.plain.lathe([0.0; 3], 8, &[[0.0, 0.68], [0.45, 0.7], [0.45, 0.74], [0.0, 0.74]], rgb(CANVAS));
    for x in [-0.85, 0.85] {
        table.plain.lathe([x, 0.0, 0.0], 6, &[[0.16, 0.0], [0.2, 0.44], [0.0, 0.44]], rgb(WOOD));
    }
    for number in 0..10 {
        let rim = |edge: u32| (TAU * edge as f32 / 10.0).sin_cos();
        let [a, b] = [rim(number), rim(number + 1)].map(|(x, z)| vec3(1.5 * x, 2.2, 1.5 * z));
        table.stripe(number, [a, b, 2.7 * Vec3::Y]);
    }
    table
}

pub(super) fn goods() -> Prop {
    let mut plain = MeshBuilder::default();
    let staves = [[0.24, 0.0], [0.31, 0.28], [0.31, 0.52], [0.24, 0.8], [0.0, 0.78]];
    plain.lathe([0.0, 0.0, 0.5], 8, &staves, rgb(WOOD));
    for y in [0.26, 0.49] {
        plain.lathe([0.0, y, 0.5], 8, &[[0.32, 0.0], [0.32, 0.05]], rgb(IRON));
    }
    for (y, side, turn) in [(0.0, 0.62, 0.1), (0.62, 0.46, 0.6)] {
        plain.transform = Affine3A::from_translation(vec3(0.0, y, -0.3)) * Affine3A::from_rotation_y(turn);
        plain.block([0.0; 3], [side - 0.04, side, side - 0.04], rgb(PALE_WOOD));
        for slat in [0.0, 0.8] {
            plain.block([0.0, slat * side, 0.0], [side, 0.18 * side, side], rgb(WOOD));
        }
    }
    Prop { plain, ..Prop::default() }
}

pub(super) fn bench() -> Prop {
    let mut plain = MeshBuilder::default();
    plain.block([0.0, 0.39, 0.05], [2.0, 0.06, 0.5], rgb(WOOD));
    plain.block([0.0, 0.58, -0.22], [2.0, 0.3, 0.05], rgb(WOOD));
    for x in [-0.85, 0.85] {
        plain.block([x, 0.0, 0.03], [0.06, 0.39, 0.46], rgb(IRON));
        plain.block([x, 0.0, -0.26], [0.06, 0.86, 0.05], rgb(IRON));
    }
    Prop { plain, ..Prop::default() }
}

/// Its top is this high, and flags hang from there.
pub(super) const LAMP_HEIGHT: f32 = 4.3;

pub(super) fn lamp() -> Prop {
    let mut plain = MeshBuilder::default();
    let post = [[0.2, 0.0], [0.17, 0.5], [0.07, 0.75], [0.05, LAMP_HEIGHT], [0.16, LAMP_HEIGHT + 0.1]];
    plain.lathe([0.0; 3], 6, &post, rgb(IRON));
    plain.lathe([0.0, LAMP_HEIGHT, 0.0], 6, &[[0.15, 0.1], [0.25, 0.55]], rgb(0xffedb8));
    plain.lathe([0.0, LAMP_HEIGHT, 0.0], 6, &[[0.0, 0.55], [0.32, 0.55], [0.06, 0.75], [0.0, 0.95]], rgb(IRON));
    Prop { plain, ..Prop::default() }
}

/// A string of flags between two lamps that stand `span` apart along X.
pub(super) fn bunting(span: f32) -> Prop {
    let mut plain = MeshBuilder::default();
    let count = (span / 0.45) as usize;
    let along = |share: f32| vec3(span * (share - 0.5), LAMP_HEIGHT - 0.1 - 0.3 * span * share * (1.0 - share), 0.0);
    for (flag, color) in (0..count).zip([0xd8452f, 0xf2c230, 0x2f7fc1, CANVAS, 0x3f9b58].into_iter().cycle()) {
        let [a, b] = [flag, flag + 1].map(|end| along(end as f32 / count as f32));
        let flutter = 0.12 * (flag as f32 * 1.7).sin();
        plain.two_sided_face([a, b, a.midpoint(b) + vec3(0.0, -0.42, flutter)], rgb(color));
    }
    Prop { plain, ..Prop::default() }
}

/// A crown of `lumps`, whose leaves take the instance's colour.
pub(super) fn tree(lumps: u32, random: &mut Random) -> Prop {
    let mut tree = Prop::default();
    tree.plain.lathe([0.0; 3], 5, &[[0.3, -0.5], [0.18, 0.6], [0.14, 4.0]], rgb(0x5d4634));
    for lump in 0..lumps {
        let (reach, size) = if lump == 0 { (0.0, 1.8) } else { (1.35, random.range(0.9, 1.3)) };
        let (sin, cos) = (2.4 * lump as f32).sin_cos();
        let centre = vec3(reach * sin, if lump == 0 { 4.7 } else { random.range(3.4, 5.2) }, reach * cos);
        tree.tinted.transform = Affine3A::from_translation(centre) * Affine3A::from_rotation_z(random.range(-0.6, 0.6));
        let ball = [[0.0, -0.85], [0.75, -0.55], [1.0, 0.05], [0.7, 0.65], [0.0, 0.9]];
        tree.tinted.lathe([0.0; 3], 6, &ball.map(|point| point.map(|part| part * size)), Vec3::ONE);
    }
    tree.tinted.multiply_colors(0, |at| Vec3::splat((0.2 * at.y - 0.15).clamp(0.3, 1.0)));
    tree
}

pub(super) fn cypress() -> Prop {
    let mut tinted = MeshBuilder::default();
    tinted.lathe([0.0; 3], 5, &[[0.5, -0.5], [1.3, 2.2], [1.0, 6.0], [0.0, 11.0]], Vec3::ONE);
    tinted.multiply_colors(0, |at| Vec3::splat(0.3 + 0.04 * at.y));
    Prop { tinted, ..Prop::default() }
}

/// The outer edge of the fountain's rim, which is as high as a seat.
pub(super) const FOUNTAIN_RADIUS: f32 = 6.0;

pub(super) fn fountain() -> Prop {
    let mut plain = MeshBuilder::default();
    let (stone, water, spray, edge) = (rgb(STONE), rgb(0x4aa5b8), rgb(0xd5eef5), FOUNTAIN_RADIUS);
    let rim = [[edge - 0.1, 0.0], [edge - 0.1, 0.3], [edge, 0.33], [edge, 0.45], [edge - 0.7, 0.45], [edge - 0.7, 0.2]];
    plain.lathe([0.0; 3], 24, &rim, stone);
    plain.lathe([0.0; 3], 24, &[[edge - 0.6, 0.3], [0.0, 0.3]], water);
    plain.lathe([0.0; 3], 8, &[[1.5, 0.3], [1.4, 0.9], [0.8, 1.2], [0.4, 3.0], [0.25, 6.0], [0.0, 6.0]], stone);
    plain.lathe([0.0, 6.0, 0.0], 8, &[[0.0, 0.0], [0.4, 0.25], [0.42, 0.55], [0.0, 1.3]], rgb(0xd9a838));
    for (radius, y, fall, jets) in [(2.8, 2.5, 2.2, 12), (1.45, 4.6, 2.15, 8)] {
        let bowl = [[0.15, -0.3], [0.7, -0.2], [1.0, -0.04], [1.0, 0.0], [0.9, 0.0], [0.88, -0.03]];
        plain.lathe([0.0, y, 0.0], 12, &bowl.map(|point| point.map(|part| part * radius)), stone);
        plain.lathe([0.0, y - 0.04, 0.0], 12, &[[0.9 * radius, 0.0], [0.0, 0.0]], water);
        for jet in 0..jets {
            plain.transform = Affine3A::from_rotation_y(2.0 * PI * jet as f32 / jets as f32);
            let arc = |step: u32| step as f32 / 5.0;
            let point = |t: f32| vec3(0.0, y - fall * t * t, radius * (0.96 + 0.45 * t));
            for (from, to) in (0..5).map(|step| (point(arc(step)), point(arc(step + 1)))) {
                for width in [0.06 * Vec3::X, vec3(0.0, 0.04, 0.05)] {
                    plain.two_sided_face([from - width, from + width, to + width, to - width], spray);
                }
            }
            plain.lathe(point(1.0).into(), 7, &[[0.4, 0.02], [0.12, 0.08], [0.0, 0.25]], spray);
        }
        plain.transform = Affine3A::IDENTITY;
    }
    Prop { plain, ..Prop::default() }
}
