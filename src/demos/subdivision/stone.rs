//! Cut stone for the figures to stand on. Its edges are semi-sharp creases.

use std::f32::consts::TAU;

use glam::{UVec2, Vec2, Vec3, Vec3Swizzles};

use super::cage_builder::{CageBuilder, Chart};
use super::octopus::FLOOR;
use super::textures::{maps, smooth_noise};
use crate::formats::model::{Cage, Material};
use crate::scene::catalog::Shape;

pub(super) const PLINTH_HEIGHT: f32 = 1.5;

/// How far each moulding stands out, its height, and its sharpness. The footing goes deep enough for a slope.
const PLINTH: [[f32; 3]; 16] = [
    [0.62, -1.0, Cage::SHARP],
    [0.62, 0.16, 5.0],
    [0.36, 0.16, Cage::SHARP],
    [0.36, 0.34, 4.0],
    [0.14, 0.34, Cage::SHARP],
    [0.14, 0.48, 3.0],
    [0.03, 0.50, 0.0],
    [0.0, 0.62, Cage::SHARP],
    [0.0, 1.16, Cage::SHARP],
    [0.02, 1.25, 0.0],
    [0.13, 1.29, 3.0],
    [0.13, 1.39, 3.0],
    [0.02, 1.41, Cage::SHARP],
    [0.02, PLINTH_HEIGHT - 0.01, 3.0],
    [-0.05, PLINTH_HEIGHT, 3.0],
    [-0.2, PLINTH_HEIGHT, 3.0],
];

/// The radius, height and sharpness of each ring, from the ground's far edge inwards.
const DAIS: [[f32; 3]; 8] = [
    [900.0, -1.0, Cage::SHARP],
    [900.0, 0.0, Cage::SHARP],
    [30.0, 0.0, Cage::SHARP],
    [2.1, 0.0, Cage::SHARP],
    [2.1, 0.07, 3.0],
    [1.92, 0.07, Cage::SHARP],
    [1.92, FLOOR, 3.0],
    [1.7, FLOOR, 0.0],
];

pub(in crate::demos) fn plinth() -> Shape {
    let corners = [[1.0, 1.0], [1.0, -1.0], [-1.0, -1.0], [-1.0, 1.0]];
    let outline = |out: f32| corners.map(|signs| Vec2::from(signs) * (Vec2::new(0.45, 1.15) + out));
    let (mut builder, rings) = moulded(&PLINTH, outline);
    (0..4).for_each(|corner| builder.crease(rings.iter().map(|ring| ring[corner]), Cage::SHARP));
    // Damp darkens the foot.
    builder.paint(|point| Vec3::new(0.26, 0.26, 0.21).lerp(Vec3::new(0.50, 0.46, 0.39), point.y.clamp(0.0, 0.7) / 0.7));
    textured(builder.cage)
}

pub(in crate::demos) fn dais() -> Shape {
    let outline = |radius| std::array::from_fn::<_, 12, _>(|side| radius * Vec2::from_angle(-TAU * side as f32 / 12.0));
    let (mut builder, _) = moulded(&DAIS, outline);
    builder.paint(|point| if point.y > 0.0 { Vec3::new(0.075, 0.115, 0.13) } else { Vec3::new(0.36, 0.32, 0.25) });
    textured(builder.cage)
}

fn moulded<const N: usize>(profile: &[[f32; 3]], outline: impl Fn(f32) -> [Vec2; N]) -> (CageBuilder, Vec<Vec<u32>>) {
    let mut builder = CageBuilder::default();
    let ring = |&[out, height, sharpness]: &[f32; 3]| {
        let ring = builder.ring(outline(out).map(|at| Vec3::new(at.x, height, at.y)));
        builder.crease_ring(&ring, sharpness);
        ring
    };
    let rings: Vec<_> = profile.iter().map(ring).collect();
    builder.close(&rings, Chart::BLANK);
    (builder, rings)
}

/// Projects the stone's texture onto each face along the axis that it faces most.
fn textured(mut cage: Cage) -> Shape {
    let project = |face: std::ops::Range<u32>| {
        let points: Vec<_> = face.map(|corner| cage.points[cage.corners[corner as usize] as usize]).collect();
        let axis = (points[1] - points[0]).cross(points[2] - points[1]).abs().max_position();
        points.into_iter().map(move |point| 0.5 * [point.zy(), point.xz(), point.xy()][axis])
    };
    cage.uvs = cage.faces().flat_map(project).collect();
    let (_, texture) = maps(UVec2::splat(256), 0.0, |uv| {
        let octaves = [5, 13, 37, 110].map(|period| smooth_noise(uv * period as f32, period));
        (0.0, Vec3::splat(0.6 + 0.1 * octaves.iter().sum::<f32>()))
    });
    let mut shape = Shape::new(cage, Material { base_color_map: Some(texture), roughness: 0.8, ..Material::default() });
    shape.settings.max_triangles = Some(60_000);
    shape
}
