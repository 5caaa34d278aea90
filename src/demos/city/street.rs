//! The streets, which run along Z, and what stands in them.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::{Affine3A, Vec2, Vec3, vec2, vec3};

use super::map::CELL;
use crate::demos::mesh_builder::{LoftRing, MeshBuilder, rgb};
use crate::formats::model::Model;
use crate::random::Random;

/// The height of a pavement.
pub(super) const KERB: f32 = 0.14;
const HALF: f32 = 0.5 * CELL;
/// Half the width of the roadway.
const ROAD: f32 = 4.5;
const ASPHALT: u32 = 0x5c5d61;
const PAVING: u32 = 0xb5ab9c;
const MARKING: u32 = 0xdedbd0;
const IRON: u32 = 0x25302e;

/// A level rectangle between two corners in X and Z.
pub(super) fn slab(ground: &mut MeshBuilder, [low, high]: [Vec2; 2], y: f32, color: Vec3) {
    let corners = [(low.x, high.y), (high.x, high.y), (high.x, low.y), (low.x, low.y)];
    ground.face(&corners.map(|(x, z)| vec3(x, y, z)), color);
}

/// A pavement along the +Z edge of the cell, from one X to another.
fn pave(ground: &mut MeshBuilder, [from, to]: [f32; 2]) {
    ground.panel([0.5 * (from + to), -0.3, HALF], [to - from, 0.3 + KERB], rgb(PAVING));
    slab(ground, [vec2(from, ROAD + 0.3), vec2(to, HALF)], KERB, rgb(PAVING));
    slab(ground, [vec2(from, ROAD), vec2(to, ROAD + 0.3)], KERB, 1.3 * rgb(PAVING));
    let kerb = [(to, 0.0), (from, 0.0), (from, KERB), (to, KERB)];
    ground.face(&kerb.map(|(x, y)| vec3(x, y, ROAD)), rgb(PAVING));
}

/// Less of the sky reaches the foot of a wall.
fn finish(mut ground: MeshBuilder, from_middle: impl Fn(Vec3) -> f32) -> Model {
    ground.multiply_colors(0, |at| Vec3::splat(if from_middle(at) > HALF - 0.1 { 0.6 } else { 1.0 }));
    ground.into_model()
}

pub(super) fn road() -> Model {
    let mut road = MeshBuilder::default();
    for z in [-4.0, 4.0] {
        slab(&mut road, [vec2(-0.07, z - 1.5), vec2(0.07, z + 1.5)], 0.01, rgb(MARKING));
    }
    for turn in [FRAC_PI_2, -FRAC_PI_2] {
        road.transform = Affine3A::from_rotation_y(turn);
        pave(&mut road, [-HALF, HALF]);
        slab(&mut road, [vec2(-HALF, 0.0), vec2(HALF, 2.3)], 0.0, rgb(ASPHALT));
        slab(&mut road, [vec2(-HALF, 2.3), vec2(HALF, 2.42)], 0.0, 0.7 * rgb(MARKING));
        slab(&mut road, [vec2(-HALF, 2.42), vec2(HALF, ROAD)], 0.0, rgb(0x6f6a66));
    }
    finish(road, |at| at.x.abs())
}

pub(super) fn crossing() -> Model {
    let mut crossing = MeshBuilder::default();
    for quarter in 0..4 {
        crossing.transform = Affine3A::from_rotation_y(FRAC_PI_2 * quarter as f32);
        crossing.block(
            [0.5 * (ROAD + HALF), -0.3, 0.5 * (ROAD + HALF)],
            [HALF - ROAD, 0.3 + KERB, HALF - ROAD],
            rgb(PAVING),
        );
        for x in (-3..=3).map(|stripe| 1.2 * stripe as f32) {
            slab(&mut crossing, [vec2(x - 0.3, ROAD + 0.5), vec2(x + 0.3, HALF - 0.5)], 0.01, rgb(MARKING));
        }
    }
    crossing.transform = Affine3A::IDENTITY;
    slab(&mut crossing, [Vec2::splat(-HALF), Vec2::splat(HALF)], 0.0, rgb(ASPHALT));
    crossing.into_model()
}

/// It closes the +Z side of a crossing.
pub(super) fn pavement() -> Model {
    let mut pavement = MeshBuilder::default();
    pave(&mut pavement, [-ROAD, ROAD]);
    finish(pavement, |at| at.z)
}

fn rings(centre: Vec3, profile: &[[f32; 2]], radii: Vec2) -> Vec<LoftRing> {
    let ring = |&[radius, y]: &[f32; 2]| LoftRing { centre: centre + Vec3::Y * y, radii: radii * radius, joints: None };
    profile.iter().map(ring).collect()
}

pub(super) fn tree(random: &mut Random) -> Model {
    let mut tree = MeshBuilder::default();
    for lump in 0..7 {
        let (sin, cos) = (2.4 * lump as f32).sin_cos();
        let (reach, y, size) =
            if lump == 0 { (0.0, 6.3, 1.7) } else { (1.3, random.range(4.3, 6.0), random.range(1.1, 1.45)) };
        let tilt = Affine3A::from_rotation_x(random.range(-0.7, 0.7));
        tree.transform = Affine3A::from_translation(vec3(reach * sin, y, reach * cos)) * tilt;
        let ball = [[0.0, -0.9], [0.9, -0.42], [0.92, 0.45], [0.0, 0.95]].map(|point| point.map(|part| part * size));
        tree.lathe([0.0; 3], 6, &ball, rgb(0x7fa845) * random.range(0.8, 1.15));
    }
    tree.multiply_colors(0, |at| Vec3::splat((0.19 * at.y - 0.25).clamp(0.35, 1.1)));
    tree.transform = Affine3A::IDENTITY;
    tree.loft(5, &rings(Vec3::ZERO, &[[0.24, -0.2], [0.14, 4.8]], Vec2::ONE), rgb(0x6a5a48));
    tree.into_model()
}

/// Its paint is the instance's colour.
pub(super) fn car() -> Model {
    let (paint, glass, tyre) = (Vec3::ONE, rgb(0x2a3640), rgb(0x1b1b1d));
    // From the front bumper over the roof: Z, Y, half the width, and the colour up to the next.
    let outline = [
        (2.05, 0.25, 0.8, paint),
        (2.05, 0.68, 0.8, paint),
        (0.95, 0.9, 0.85, glass),
        (0.35, 1.4, 0.66, paint),
        (-1.1, 1.4, 0.66, glass),
        (-1.75, 0.92, 0.85, paint),
        (-2.05, 0.85, 0.8, paint),
        (-2.05, 0.25, 0.8, paint),
    ];
    let (mut car, corner) =
        (MeshBuilder::default(), |at: usize, side: f32| vec3(side * outline[at].2, outline[at].1, outline[at].0));
    for (at, &(.., color)) in outline[..outline.len() - 1].iter().enumerate() {
        car.face(&[corner(at, -1.0), corner(at, 1.0), corner(at + 1, 1.0), corner(at + 1, -1.0)], color);
    }
    for side in [-1.0, 1.0] {
        for (corners, color) in [(&[0, 1, 2, 5, 6, 7][..], paint), (&[2, 3, 4, 5], glass)] {
            let mut flank: Vec<_> = corners.iter().map(|at| corner(*at, side)).collect();
            flank.iter_mut().filter(|at| at.y < 1.0).for_each(|at| at.x = side * 0.83);
            if side > 0.0 {
                flank.reverse();
            }
            car.face(&flank, color);
        }
        for (end, turn, lamp) in [(1.25, 0.0, 0xfff6dc), (-1.25, PI, 0x8f1410)] {
            car.transform = Affine3A::from_rotation_y(turn);
            car.panel([0.56 * side, 0.5, 2.06], [0.36, 0.15], rgb(lamp));
            car.transform =
                Affine3A::from_translation(vec3(0.64 * side, 0.31, end)) * Affine3A::from_rotation_z(-side * FRAC_PI_2);
            car.lathe([0.0; 3], 7, &[[0.33, 0.0], [0.33, 0.23], [0.0, 0.23]], tyre);
        }
        car.transform = Affine3A::IDENTITY;
    }
    // Its shadow.
    slab(&mut car, [vec2(-0.9, -2.1), vec2(0.9, 2.1)], 0.02, rgb(0x202022));
    let mut model = car.into_model();
    model.materials[0].roughness = 0.35;
    model
}

/// Two who walk side by side.
pub(super) fn people() -> Model {
    let mut people = MeshBuilder::default();
    for (x, height, coat, skin) in [(-0.3, 1.0, 0x35506e, 0xc99672), (0.3, 0.93, 0xb5483a, 0xe6b898)] {
        let place = Affine3A::from_translation(vec3(x, 0.0, 0.3 * x)) * Affine3A::from_scale(Vec3::splat(height));
        for side in [-1.0, 1.0] {
            let leg = [(0.22 * side * x.signum(), 0.0, 0.06), (0.0, 0.9, 0.1)];
            let leg = leg.map(|(z, y, radius)| LoftRing {
                centre: vec3(0.09 * side, y, z),
                radii: Vec2::splat(radius),
                joints: None,
            });
            people.transform = place;
            people.loft(4, &leg, rgb(0x2d3038));
        }
        people.loft(6, &rings(Vec3::ZERO, &[[1.0, 0.75], [1.1, 1.42], [0.0, 1.56]], vec2(0.23, 0.15)), rgb(coat));
        let head = rings(1.53 * Vec3::Y, &[[0.0, -0.02], [1.0, 0.08], [1.0, 0.18], [0.0, 0.27]], Vec2::splat(0.105));
        people.loft(5, &head[..3], rgb(skin));
        people.loft(5, &head[2..], rgb(0x3a2a20));
    }
    people.into_model()
}

pub(super) fn lamp() -> Model {
    let mut lamp = MeshBuilder::default();
    lamp.loft(5, &rings(Vec3::ZERO, &[[0.17, 0.0], [0.07, 1.0], [0.05, 4.6]], Vec2::ONE), rgb(IRON));
    lamp.lathe([0.0, 4.6, 0.0], 4, &[[0.0, -0.05], [0.16, 0.0], [0.32, 0.55]], rgb(0xfff0c4));
    lamp.lathe([0.0, 5.15, 0.0], 4, &[[0.0, 0.0], [0.42, 0.0], [0.0, 0.4]], rgb(IRON));
    lamp.into_model()
}

/// A table and two stools under a parasol of the instance's colour.
pub(super) fn cafe() -> Model {
    let mut cafe = MeshBuilder::default();
    cafe.lathe([0.0; 3], 8, &[[0.0, 2.45], [1.15, 2.1], [0.0, 2.6]], rgb(0xfaf4e6));
    cafe.lathe([0.0; 3], 3, &[[0.04, 0.0], [0.04, 2.5]], rgb(IRON));
    cafe.lathe([0.0; 3], 6, &[[0.0, 0.66], [0.45, 0.72], [0.0, 0.73]], rgb(0xe8e4da));
    for z in [-0.8, 0.8] {
        cafe.lathe([0.0, 0.0, z], 4, &[[0.2, 0.0], [0.26, 0.45], [0.0, 0.45]], rgb(0x7a5a3c));
    }
    cafe.into_model()
}
