//! A bronze plaque with raised letters.

use std::f32::consts::TAU;

use glam::{FloatExt, UVec2, Vec2, Vec3};

use super::heights::bake_heights;
use super::noise::TilingNoise;
use crate::error::Result;
use crate::scene::catalog::BakedRelief;

const SIZE: Vec2 = Vec2::new(1.8, 0.6);
const LETTER_HEIGHT: f32 = 0.23;

/// In a letter's own square, with y up. An arc has its centre, its radius, and its first and last angle in turns.
#[derive(Clone, Copy)]
enum Stroke {
    Line([f32; 2], [f32; 2]),
    Arc([f32; 2], f32, [f32; 2]),
}
use Stroke::{Arc, Line};

const STEM: Stroke = Line([0.0, 0.0], [0.0, 1.0]);
const O: &[Stroke] = &[Arc([0.5, 0.5], 0.5, [0.0, 1.0])];
const R: &[Stroke] = &[
    STEM,
    Line([0.0, 1.0], [0.3, 1.0]),
    Arc([0.3, 0.73], 0.27, [-0.25, 0.25]),
    Line([0.0, 0.46], [0.3, 0.46]),
    Line([0.28, 0.46], [0.62, 0.0]),
];
const G: &[Stroke] = &[Arc([0.5, 0.5], 0.5, [0.13, 0.99]), Line([0.58, 0.47], [1.0, 0.47])];
const E: &[Stroke] =
    &[STEM, Line([0.0, 1.0], [0.55, 1.0]), Line([0.0, 0.52], [0.48, 0.52]), Line([0.0, 0.0], [0.55, 0.0])];
const N: &[Stroke] = &[STEM, Line([0.0, 1.0], [0.75, 0.0]), Line([0.75, 0.0], [0.75, 1.0])];
/// Each letter, and where it starts from the middle of the plaque, in letter heights.
const WORD: [(&[Stroke], f32); 6] = [(O, -3.25), (R, -1.9), (O, -1.02), (G, 0.26), (E, 1.6), (N, 2.5)];

impl Stroke {
    fn distance(self, point: Vec2) -> f32 {
        match self {
            Line(from, to) => {
                let (point, along) = (point - Vec2::from(from), Vec2::from(to) - Vec2::from(from));
                point.distance(along * (point.dot(along) / along.length_squared()).clamp(0.0, 1.0))
            }
            Arc(centre, radius, [first, last]) => {
                let (point, middle) = (point - Vec2::from(centre), 0.5 * (first + last));
                let turns = middle + (point.to_angle() / TAU - middle + 0.5).rem_euclid(1.0) - 0.5;
                point.distance(radius * Vec2::from_angle(TAU * turns.clamp(first, last)))
            }
        }
    }
}

pub(in crate::demos) fn build() -> Result<BakedRelief> {
    let noise = TilingNoise::new(SIZE.x);
    let mut relief = bake_heights(UVec2::new(768, 256), SIZE, 0.08, false, |point| {
        let centred = (point - 0.5 * SIZE) * Vec2::new(1.0, -1.0);
        let near = WORD.iter().map(|(strokes, start)| (strokes, centred / LETTER_HEIGHT - Vec2::new(*start, -0.5)));
        let near = near.filter(|(_, point)| (-0.2..1.2).contains(&point.x));
        let strokes = near.flat_map(|(strokes, point)| strokes.iter().map(move |stroke| stroke.distance(point)));
        let letters = ((0.105 - strokes.fold(1.0, f32::min)) / 0.045).clamp(0.0, 1.0);
        let from_edge = (0.5 * SIZE - centred.abs()).min_element();
        let frame = 0.85 * from_edge.smoothstep(0.05, 0.025);
        // Two texels wide, which evenly spaced samples step over.
        let hairline = 0.55 * (from_edge - 0.085).abs().smoothstep(0.005, 0.001);
        let raised = letters.max(frame).max(hairline);

        let [broad, fine] = [1, 5].map(|repeats| noise.at(point.extend(0.0), repeats));
        let patina = Vec3::new(0.029, 0.061, 0.057) * (1.0 + 0.3 * broad + 0.2 * fine);
        let bronze = Vec3::new(0.78, 0.48, 0.168) * (1.0 + 0.08 * broad);
        (0.45 + 0.55 * raised, patina.lerp(bronze, raised.smoothstep(0.0, 0.5)))
    })?;
    (relief.surface.roughness, relief.surface.metallic) = (0.42, 0.55);
    Ok(relief)
}
