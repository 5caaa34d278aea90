//! An octopus: a body of eight sides, with an arm drawn out of each.

use std::f32::consts::TAU;

use glam::{FloatExt, UVec2, Vec2, Vec3};

use super::cage_builder::{CageBuilder, Chart, Section};
use super::textures::{bumps, maps, smooth_noise};
use crate::formats::model::Material;
use crate::scene::catalog::Shape;

const ARMS: usize = 8;
const RINGS: usize = 22;
const ARM_LENGTH: f32 = 2.0;
/// The top of what it sits on.
pub(super) const FLOOR: f32 = 0.16;

/// From the mouth, past the arms and the eyes, and back over the mantle. The arms take the second band.
const BODY: [Section; 10] = [
    [0.0, 0.33, 0.0, 0.08, 0.08],
    [0.0, 0.36, 0.0, 0.24, 0.24],
    [0.0, 0.60, 0.0, 0.31, 0.31],
    [0.0, 0.74, 0.0, 0.20, 0.21],
    [0.0, 0.90, -0.01, 0.26, 0.23],
    [0.0, 1.04, -0.09, 0.24, 0.24],
    [0.0, 1.19, -0.27, 0.36, 0.35],
    [0.0, 1.27, -0.54, 0.41, 0.40],
    [0.0, 1.27, -0.79, 0.31, 0.31],
    [0.0, 1.24, -0.92, 0.11, 0.11],
];
const EYE: [Section; 5] = [
    [0.11, 0.90, 0.04, 0.07, 0.07],
    [0.16, 0.92, 0.08, 0.115, 0.115],
    [0.225, 0.94, 0.135, 0.105, 0.105],
    [0.262, 0.95, 0.168, 0.06, 0.06],
    [0.27, 0.952, 0.175, 0.02, 0.02],
];

const ARM_CHART: Chart = Chart(Vec2::new(0.01, 0.0), Vec2::new(0.31, 1.0));
const BODY_CHART: Chart = Chart(Vec2::new(0.34, 0.01), Vec2::new(0.99, 0.5));
const EYE_CHART: Chart = Chart(Vec2::new(0.4, 0.6), Vec2::new(0.9, 0.85));

pub(in crate::demos) fn build() -> Shape {
    let mut builder = CageBuilder::default();
    // The arms' points come first, where `pose` expects them.
    let arms = [(); ARMS].map(|()| [(); RINGS].map(|()| builder.ring([Vec3::ZERO; 4])));
    pose(0.0, &mut builder.cage.points);
    let body = builder.rings(ARMS as u32, &BODY);
    [0..1, 2..BODY.len() - 1].into_iter().for_each(|bands| builder.join(&body, bands, BODY_CHART));
    builder.close_start(&body, BODY_CHART);
    builder.close_end(&body, BODY_CHART);
    for (arm, rings) in arms.into_iter().enumerate() {
        let next = (arm + 1) % ARMS;
        let socket = vec![body[2][next], body[2][arm], body[1][arm], body[1][next]];
        let rings: Vec<_> = [socket].into_iter().chain(rings).collect();
        builder.join(&rings, 0..RINGS, ARM_CHART);
        builder.close_end(&rings, ARM_CHART);
    }
    [1.0, -1.0].into_iter().for_each(|side| add_eye(&mut builder, side));

    let (displacement, colors) = maps(UVec2::new(512, 1024), 0.034, paint);
    let mut shape =
        Shape::new(builder.cage, Material { base_color_map: Some(colors), roughness: 0.36, ..Material::default() });
    shape.settings.displacement = Some(displacement);
    shape.pose = Some(pose);
    shape
}

/// Its map is projected along its gaze.
fn add_eye(builder: &mut CageBuilder, side: f32) {
    let (first, sections) =
        (builder.cage.corners.len(), EYE.map(|[x, y, z, width, depth]| [side * x, y, z, width, depth]));
    builder.tube(8, &sections, EYE_CHART);
    let (front, across) = (Vec3::from_slice(&sections[4]), Vec3::new(0.66, 0.0, -0.75 * side));
    for (uv, point) in builder.cage.uvs.iter_mut().zip(&builder.cage.corners).skip(first) {
        let offset = builder.cage.points[*point as usize] - front;
        let seen = Vec2::new(offset.dot(across), offset.y).normalize_or_zero() * (offset.length() / 0.16).min(1.0);
        *uv = EYE_CHART.0 + (EYE_CHART.1 - EYE_CHART.0) * (0.5 + 0.5 * seen);
    }
}

/// The share of an arm's first radius that is left at `along` of its rings.
fn taper(along: f32) -> f32 {
    (-2.4 * along).exp()
}

/// Waves run down each arm, and its tip curls and uncurls. Rings close up as it thins.
fn pose(seconds: f64, points: &mut [Vec3]) {
    let time = (0.9 * seconds).rem_euclid(f64::from(TAU)) as f32;
    for (arm, points) in points.chunks_mut(4 * RINGS).take(ARMS).enumerate() {
        let (bearing, phase) = (TAU * (arm as f32 + 0.5) / ARMS as f32, 2.4 * arm as f32);
        let (lift, curl) = ([0.1, 0.9, 0.25, 1.0, 0.3, 0.0, 1.0, 0.45][arm], 7.5 + 2.0 * (time + phase).sin());
        let mut centre = Vec3::new(0.29 * bearing.sin(), 0.45, 0.29 * bearing.cos());
        for (ring, points) in points.chunks_mut(4).enumerate() {
            let along = (ring + 1) as f32 / RINGS as f32;
            let raised = lift * along.smoothstep(0.15, 0.5) * (1.25 + 0.3 * (time + phase - 5.0 * along).cos());
            let pitch = -1.05 * along.smoothstep(0.26, 0.0) + raised + curl * (2.0 * along - 1.0).max(0.0).powf(2.2);
            let heading = bearing + 0.75 * along.smoothstep(0.0, 0.4) * (7.0 * along - time + 1.7 * phase).sin();
            let right = Vec3::new(heading.cos(), 0.0, -heading.sin());
            let forward = right.cross(Vec3::Y) * pitch.cos() + Vec3::Y * pitch.sin();
            centre += forward * (-1.5 * along).exp() * ARM_LENGTH * 2.0 / RINGS as f32;
            let radius = 0.135 * taper(along);
            centre.y = centre.y.max(FLOOR + radius);
            for (point, [x, y]) in points.iter_mut().zip([[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]]) {
                *point = centre + radius * (right * x + forward.cross(right) * y);
            }
        }
    }
}

const PALE: Vec3 = Vec3::new(0.80, 0.50, 0.34);

/// The height and colour of warty skin. `at` is in warts, of which `round` go once round.
fn warty_skin(at: Vec2, round: i32) -> (f32, Vec3) {
    let (wart, blotch) = (bumps(at, round), smooth_noise(at / 2.0, round / 2));
    let ground = Vec3::new(0.20, 0.016, 0.018).lerp(Vec3::new(0.50, 0.075, 0.025), blotch);
    (wart, ground.lerp(Vec3::new(0.72, 0.26, 0.08), 0.8 * wart * wart))
}

fn paint(uv: Vec2) -> (f32, Vec3) {
    if let Some(at) = ARM_CHART.locate(uv) {
        paint_arm(at)
    } else if let Some(at) = BODY_CHART.locate(uv) {
        let (wart, color) = warty_skin(at * Vec2::new(32.0, 30.0), 32);
        let rough = at.y.smoothstep(0.23, 0.45) * at.y.smoothstep(0.97, 0.8);
        (0.7 * wart * rough, warty_skin(Vec2::ZERO, 2).1.lerp(color, at.y.smoothstep(1.0, 0.88)))
    } else {
        paint_eye(EYE_CHART.locate(uv).map_or(Vec2::ONE, |at| 2.0 * at - 1.0))
    }
}

/// Heights fade out towards the body, so that no seam opens there.
fn paint_arm(Vec2 { x: round, y: along }: Vec2) -> (f32, Vec3) {
    // In turns of the arm, so that warts and suckers stay round as it thins.
    let (length, from_below) = (8.0 * (0.9 * along).exp(), ((round - 0.125).rem_euclid(1.0) - 0.5).abs());
    let (wart, color) = warty_skin(Vec2::new(round, length) * 12.0, 12);
    let underside = from_below.smoothstep(0.26, 0.17);
    let rows = (length * 5.5 + if round > 0.625 { 0.5 } else { 0.0 }).fract() - 0.5;
    let in_sucker = Vec2::new((from_below - 0.09) * 5.5, rows).length() / 0.48;
    let sucker = in_sucker.smoothstep(1.0, 0.72) * (1.0 - 0.75 * in_sucker.smoothstep(0.62, 0.15));
    let height = (0.42 * wart * (1.0 - underside) + sucker)
        * taper(along).powf(0.8)
        * along.smoothstep(0.0, 0.1)
        * along.smoothstep(1.0, 0.97);
    let below = (0.62 * PALE)
        .lerp(Vec3::new(0.92, 0.74, 0.58), sucker)
        .lerp(Vec3::new(0.42, 0.10, 0.08), in_sucker.smoothstep(0.4, 0.1));
    (height, color.lerp(below, underside))
}

/// `at` runs from -1 to 1 across the eye and its lid.
fn paint_eye(at: Vec2) -> (f32, Vec3) {
    let opening = (at * Vec2::new(1.0, 1.25)).length();
    let iris = Vec3::new(0.85, 0.55, 0.10) * (0.55 + 0.45 * smooth_noise(at * 30.0, 64)) * opening.smoothstep(0.6, 0.3);
    let pupil = Vec2::new((at.x.abs() - 0.22).max(0.0), at.y).length().smoothstep(0.1, 0.07);
    let (lid, (wart, color)) = (opening.smoothstep(0.46, 0.56), warty_skin(at * 6.0, 64));
    (lid * (0.35 + 0.2 * wart) * at.length().smoothstep(1.0, 0.6), (iris * (1.0 - pupil) + 0.004).lerp(color, lid))
}
