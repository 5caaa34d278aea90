//! Textures of foliage: clusters of leaves, boughs of needles, and a fern's frond.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use super::canvas::{Canvas, heading};
use super::shape::curve;
use crate::formats::Picture;
use crate::random::Random;

const TWIG: Vec3 = Vec3::new(0.045, 0.032, 0.02);

/// A ragged ball of sprays, `size` metres across, with leaves of `leaf` metres in length and half width.
pub(super) fn cluster(side: i32, size: f32, leaf: Vec2, color: Vec3, random: &mut Random) -> Picture {
    const LEAVES_ON_A_SPRAY: u8 = 9;
    let (mut canvas, centre) = (Canvas::new(side, Vec2::splat(size)), Vec2::Y * 0.5 * size);
    let (length, reach) = (3.0 * leaf.x, 0.5 * size - 0.95 * leaf.x);
    let sprays = (2.3 * reach * reach / (f32::from(LEAVES_ON_A_SPRAY) * leaf.x * leaf.y)) as u32;
    let (phases, mut tuft) = ([(); 2].map(|()| random.range(0.0, TAU)), (Vec2::ZERO, 1.0));
    for spray in 0..sprays {
        // Sprays come in tufts, so that a large card has lights and darks of its own.
        if spray % (1 + sprays / 22) == 0 {
            let angle = 2.4 * spray as f32 / (1 + sprays / 22) as f32;
            let lobed = 0.84 + 0.1 * (3.0 * angle + phases[0]).sin() + 0.06 * (5.0 * angle + phases[1]).sin();
            let front = spray as f32 / sprays as f32;
            tuft = (
                heading(angle) * reach * lobed * random.range(0.12_f32, 1.0).sqrt(),
                random.range(0.85, 1.15) * (0.42 + 0.95 * front),
            );
        }
        let scatter = heading(random.range(0.0, TAU)) * random.range(0.0, (0.2 * size - leaf.x * 1.5).max(0.0));
        let tip = (tuft.0 + scatter).clamp_length_max(reach);
        let outwards =
            Vec2::from_angle(random.range(-0.6, 0.6)).rotate(tip.normalize_or(Vec2::Y) - 0.3 * Vec2::Y).normalize();
        let path = [tip - outwards * length, tip - outwards * 0.5 * length + Vec2::Y * 0.12 * length, tip]
            .map(|at| centre + at);
        canvas.stroke(path, |along| (0.035 * leaf.x * (1.2 - along), TWIG));
        let light = tuft.1 * random.range(0.7, 1.3) * (1.0 + 0.25 * tip.y / reach + 2.4 * scatter.y / size);
        for index in 1..=LEAVES_ON_A_SPRAY {
            let splay = if index == LEAVES_ON_A_SPRAY { 0.0 } else { 1.7 * (f32::from(index % 2) - 0.5) };
            let direction = Vec2::from_angle(splay + random.range(-0.4, 0.4)).rotate(outwards) - 0.2 * Vec2::Y;
            let base = curve(path, f32::from(index) / f32::from(LEAVES_ON_A_SPRAY));
            let hue =
                color * Vec3::new(random.range(0.85, 1.25), 1.0, random.range(0.8, 1.2)) * random.range(0.65, 1.4);
            let tip = base + direction.normalize() * leaf.x * random.range(0.7, 0.95);
            canvas.leaf([base, tip], leaf.y * random.range(0.55, 1.0), hue * light);
        }
    }
    canvas.finish()
}

/// A conifer's bough from above, with its tip at the top. More `fullness` closes its gaps, for use far away.
pub(super) fn bough(side: i32, [old, fresh]: [Vec3; 2], fullness: f32, random: &mut Random) -> Picture {
    const SIZE: Vec2 = Vec2::new(1.5, 2.5);
    let mut canvas = Canvas::new(side, SIZE);
    canvas.line([Vec2::ZERO, Vec2::Y * 2.3], [0.018, 0.006], [TWIG; 2]);
    let mut needles = |[from, to]: [Vec2; 2], youth: [f32; 2], light: f32, random: &mut Random| {
        let (axis, length) = (to - from).normalize_and_length();
        let [first, last] = youth.map(|youth| old.lerp(fresh, youth * youth) * light);
        canvas.line([from, to], [0.009 * fullness, 0.007 * fullness], [0.7 * first, 0.8 * last]);
        let count = (length / 0.007) as u32;
        for needle in 0..count {
            let along = needle as f32 / count as f32;
            let out = Vec2::from_angle(((needle % 2) as f32 - 0.5) * random.range(0.9, 1.9)).rotate(axis);
            let (base, color) = (from.lerp(to, along), first.lerp(last, along) * random.range(0.75, 1.3));
            canvas.line([base, base + out * 0.027 * fullness], [0.0032 * fullness, 0.002], [color, 1.2 * color]);
        }
    };
    const SHOOTS: u8 = 30;
    for shoot in 0..SHOOTS {
        let along = (f32::from(shoot) + random.range(0.0, 0.9)) / f32::from(SHOOTS);
        let (base, side) = (Vec2::Y * (0.12 + 2.15 * along), 2.0 * f32::from(shoot % 2) - 1.0);
        let length = (0.3 + 1.8 * along).min(1.28 - 1.14 * along).min(0.8) * random.range(0.52, 1.0);
        let angle = side * (1.05 - 0.3 * along + random.range(-0.14, 0.14));
        let path = [base, base + heading(angle) * 0.55 * length, base + heading(0.85 * angle) * length];
        let (light, youth) = (random.range(0.55, 1.4) * (0.7 + 0.45 * along), |out: f32| 0.7 * out + 0.25 * along);
        let twigs = (length / 0.052) as u32 + 1;
        for twig in 0..twigs {
            let ends = [twig, twig + 1].map(|end| end as f32 / twigs as f32);
            let [from, to] = ends.map(|end| curve(path, end));
            let out = heading(0.85 * angle + ((twig % 2) as f32 - 0.5) * random.range(1.0, 1.7));
            let tip = from + out * (0.045 + 0.17 * length * (1.0 - ends[0])) * random.range(0.7, 1.2);
            needles([from, tip], [youth(ends[0]), youth(ends[0]) + 0.25], light, random);
            needles([from, to], ends.map(youth), light, random);
        }
    }
    needles([Vec2::Y * 1.7, Vec2::Y * 2.44], [0.4, 1.0], 1.1, random);
    canvas.finish()
}

/// A fern's frond, with its tip at the top.
pub(super) fn frond(color: Vec3, random: &mut Random) -> Picture {
    let mut canvas = Canvas::new(256, Vec2::new(0.34, 1.0));
    canvas.line([Vec2::ZERO, Vec2::Y * 0.97], [0.004, 0.0015], [0.6 * color, color]);
    for pinna in 0..52_u8 {
        let (along, side) = (f32::from(pinna) / 52.0, 2.0 * f32::from(pinna % 2) - 1.0);
        let (base, axis) = (Vec2::Y * (0.14 + 0.83 * along * (1.3 - 0.3 * along)), heading(side * (1.4 - 0.4 * along)));
        let length = 0.16 * (0.6 + 2.0 * along).min(1.0).min(1.45 * (1.0 - along) + 0.05);
        let color = color * random.range(0.8, 1.15) * (0.75 + 0.5 * along);
        for lobe in 0..20_u8 {
            let out = f32::from(lobe) / 20.0;
            let at = base + axis * length * out;
            let turned = Vec2::from_angle(2.2 * (f32::from(lobe % 2) - 0.5)).rotate(axis);
            canvas.line([at, at + turned * 0.016 * (1.0 - out)], [0.005, 0.003], [color, 1.15 * color]);
        }
    }
    canvas.finish()
}
