//! A stag in bronze, with one foot raised. It is modelled a metre high at the shoulder, and then enlarged.

use glam::{FloatExt, Quat, UVec2, Vec2, Vec3};

use super::cage_builder::{CageBuilder, Chart, Section};
use super::stone::PLINTH_HEIGHT;
use super::textures::{bumps, maps, smooth_noise};
use crate::formats::model::Material;
use crate::scene::catalog::Shape;

const ENLARGEMENT: f32 = 1.68;
const BODY_CHART: Chart = Chart(Vec2::ZERO, Vec2::new(1.0, 0.96));

/// From the rump to the nose.
const BODY: [Section; 17] = [
    [0.0, 0.88, -0.64, 0.06, 0.08],
    [0.0, 0.865, -0.59, 0.135, 0.155],
    [0.0, 0.85, -0.46, 0.165, 0.185],
    [0.0, 0.845, -0.28, 0.14, 0.155],
    [0.0, 0.805, -0.08, 0.17, 0.185],
    [0.0, 0.785, 0.12, 0.175, 0.22],
    [0.0, 0.795, 0.28, 0.16, 0.24],
    [0.0, 0.86, 0.42, 0.145, 0.215],
    [0.0, 1.00, 0.515, 0.12, 0.175],
    [0.0, 1.14, 0.565, 0.098, 0.135],
    [0.0, 1.27, 0.585, 0.074, 0.092],
    [0.0, 1.375, 0.61, 0.066, 0.078],
    [0.0, 1.43, 0.685, 0.08, 0.088],
    [0.0, 1.425, 0.77, 0.06, 0.07],
    [0.0, 1.405, 0.86, 0.036, 0.044],
    [0.0, 1.395, 0.935, 0.036, 0.038],
    [0.0, 1.392, 0.96, 0.022, 0.024],
];
const HIND_LEG: [Section; 12] = [
    [0.06, 0.98, -0.45, 0.04, 0.08],
    [0.10, 0.86, -0.46, 0.085, 0.17],
    [0.115, 0.71, -0.435, 0.075, 0.155],
    [0.12, 0.585, -0.455, 0.048, 0.09],
    [0.12, 0.485, -0.545, 0.03, 0.048],
    [0.115, 0.41, -0.615, 0.029, 0.044],
    [0.115, 0.34, -0.62, 0.021, 0.027],
    [0.115, 0.20, -0.61, 0.017, 0.022],
    [0.115, 0.095, -0.605, 0.025, 0.029],
    [0.115, 0.062, -0.592, 0.019, 0.022],
    [0.115, 0.04, -0.584, 0.027, 0.034],
    [0.115, -0.01, -0.574, 0.032, 0.046],
];
const SHOULDER: [Section; 3] =
    [[0.05, 1.0, 0.27, 0.04, 0.06], [0.105, 0.87, 0.33, 0.062, 0.125], [0.115, 0.73, 0.345, 0.062, 0.115]];
const STANDING_LEG: [Section; 10] = [
    [0.11, 0.60, 0.315, 0.046, 0.07],
    [0.10, 0.48, 0.32, 0.032, 0.045],
    [0.095, 0.37, 0.325, 0.021, 0.026],
    [0.095, 0.325, 0.33, 0.029, 0.033],
    [0.095, 0.28, 0.325, 0.019, 0.022],
    [0.095, 0.18, 0.325, 0.016, 0.019],
    [0.095, 0.095, 0.325, 0.024, 0.027],
    [0.095, 0.062, 0.335, 0.019, 0.022],
    [0.095, 0.04, 0.343, 0.027, 0.033],
    [0.095, -0.01, 0.353, 0.032, 0.044],
];
const RAISED_LEG: [Section; 10] = [
    [0.11, 0.635, 0.40, 0.048, 0.072],
    [0.105, 0.60, 0.52, 0.034, 0.046],
    [0.10, 0.585, 0.635, 0.022, 0.027],
    [0.10, 0.565, 0.68, 0.029, 0.031],
    [0.10, 0.515, 0.68, 0.019, 0.022],
    [0.10, 0.42, 0.65, 0.016, 0.019],
    [0.10, 0.34, 0.625, 0.024, 0.027],
    [0.10, 0.313, 0.606, 0.019, 0.022],
    [0.10, 0.297, 0.59, 0.026, 0.031],
    [0.10, 0.266, 0.558, 0.028, 0.038],
];
const EAR: [Section; 5] = [
    [0.04, 1.45, 0.645, 0.015, 0.015],
    [0.085, 1.47, 0.625, 0.014, 0.02],
    [0.135, 1.495, 0.605, 0.012, 0.042],
    [0.185, 1.525, 0.59, 0.008, 0.026],
    [0.215, 1.545, 0.583, 0.003, 0.004],
];
const EYE: [Section; 3] =
    [[0.052, 1.462, 0.735, 0.006, 0.006], [0.052, 1.456, 0.76, 0.017, 0.017], [0.044, 1.449, 0.788, 0.005, 0.005]];
const TAIL: [Section; 4] = [
    [0.0, 0.96, -0.56, 0.03, 0.03],
    [0.0, 0.96, -0.65, 0.035, 0.028],
    [0.0, 0.89, -0.70, 0.035, 0.022],
    [0.0, 0.81, -0.70, 0.008, 0.006],
];

/// The radius at its base, and the path, of an antler's beam and each of its tines.
const ANTLER: [(f32, &[[f32; 3]]); 7] = [
    (
        0.026,
        &[
            [0.03, 1.46, 0.69],
            [0.055, 1.53, 0.675],
            [0.12, 1.60, 0.635],
            [0.22, 1.69, 0.56],
            [0.30, 1.81, 0.50],
            [0.32, 1.94, 0.49],
            [0.28, 2.05, 0.53],
            [0.22, 2.13, 0.58],
        ],
    ),
    (0.017, &[[0.055, 1.535, 0.665], [0.08, 1.55, 0.76], [0.10, 1.60, 0.85], [0.10, 1.69, 0.89]]),
    (0.015, &[[0.11, 1.59, 0.635], [0.16, 1.61, 0.71], [0.20, 1.66, 0.77], [0.21, 1.73, 0.80]]),
    (0.016, &[[0.24, 1.72, 0.54], [0.30, 1.74, 0.62], [0.34, 1.80, 0.70], [0.34, 1.89, 0.73]]),
    (0.015, &[[0.305, 1.87, 0.495], [0.37, 1.93, 0.46], [0.43, 2.01, 0.44], [0.44, 2.11, 0.44]]),
    (0.014, &[[0.31, 1.91, 0.49], [0.33, 1.95, 0.57], [0.35, 2.01, 0.64], [0.34, 2.08, 0.67]]),
    (0.013, &[[0.31, 1.94, 0.50], [0.30, 2.01, 0.44], [0.28, 2.08, 0.39], [0.25, 2.15, 0.38]]),
];

pub(in crate::demos) fn build() -> Shape {
    let mut builder = CageBuilder::default();
    builder.tube(8, &BODY, BODY_CHART);
    builder.tube(4, &TAIL, Chart::BLANK);
    for (side, stride, foreleg) in [(1.0, 0.2, RAISED_LEG), (-1.0, -0.12, STANDING_LEG)] {
        let mirrored = |sections: &[Section]| -> Vec<Section> {
            sections.iter().map(|&[x, y, z, width, depth]| [side * x, y, z, width, depth]).collect()
        };
        let hind = HIND_LEG.map(|[x, y, z, width, depth]| [x, y, z + stride * (0.85 - y).max(0.0), width, depth]);
        for leg in [&hind[..], &[&SHOULDER[..], &foreleg].concat()] {
            let rings = builder.tube(6, &mirrored(leg), Chart::BLANK);
            rings[leg.len() - 2..].iter().for_each(|hoof| builder.crease_ring(hoof, 2.0));
        }
        for part in [&EAR[..], &EYE]
            .into_iter()
            .chain(ANTLER.map(|(radius, path)| tapered(radius, path)).iter().map(Vec::as_slice))
        {
            builder.tube(4, &mirrored(part), Chart::BLANK);
        }
    }
    builder.paint(patina);
    for point in &mut builder.cage.points {
        let (neck, turn) = (Vec3::new(0.0, 0.0, 0.57), Quat::from_rotation_y(0.5 * point.y.smoothstep(1.0, 1.36)));
        let turned = if point.z > 0.3 { neck + turn * (*point - neck) } else { *point };
        *point = ENLARGEMENT * turned + Vec3::new(0.0, PLINTH_HEIGHT, 0.2);
    }
    let (displacement, colors) = maps(UVec2::new(256, 512), 0.045, coat);
    let bronze = Material { base_color_map: Some(colors), metallic: 0.7, roughness: 0.42, ..Material::default() };
    let mut shape = Shape::new(builder.cage, bronze);
    (shape.settings.displacement, shape.settings.max_triangles) = (Some(displacement), Some(300_000));
    shape
}

fn tapered(radius: f32, path: &[[f32; 3]]) -> Vec<Section> {
    let section = |(at, &[x, y, z]): (usize, &[f32; 3])| {
        let radius = radius * (1.0 - 0.82 * (at as f32 / (path.len() - 1) as f32).powi(2));
        [x, y, z, radius, radius]
    };
    path.iter().enumerate().map(section).collect()
}

/// Rain has run down it and left streaks of green.
fn patina(point: Vec3) -> Vec3 {
    let streak = smooth_noise(Vec2::new(9.0 * (point.x + point.z), 2.0 * point.y), 64);
    Vec3::new(0.40, 0.235, 0.10).lerp(Vec3::new(0.13, 0.23, 0.18), 0.75 * streak.smoothstep(0.4, 0.95))
}

/// The mane hangs in locks, which are darker between.
fn coat(uv: Vec2) -> (f32, Vec3) {
    let mane = uv.y.smoothstep(0.37, 0.46) * uv.y.smoothstep(0.68, 0.55);
    let sway = 0.7 * smooth_noise(uv * Vec2::new(11.0, 44.0), 11);
    let at = Vec2::new(22.0 * uv.x + sway, 26.0 * uv.y);
    let lock = bumps(at, 22).max(bumps(at + Vec2::new(7.5, 3.5), 22));
    (mane * lock, Vec3::ONE.lerp(Vec3::new(0.35, 0.5, 0.5), mane * lock.smoothstep(0.5, 0.0)))
}
