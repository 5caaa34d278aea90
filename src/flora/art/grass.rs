//! Clumps of grass and meadow flowers.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use super::canvas::{Canvas, heading};
use super::shape::{Shape, curve};
use crate::random::Random;

const SIDE: i32 = 256;
/// The default palette's grass, which a field of clumps should average to.
const GREEN: Vec3 = Vec3::new(0.105, 0.160, 0.034);
const STRAW: Vec3 = Vec3::new(0.30, 0.255, 0.105);

/// What rises out of a clump.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::flora) enum Bloom {
    Nothing,
    Seeds,
    Daisy,
    Buttercup,
    Clover,
    Lupin,
}

pub(in crate::flora) fn clump(bloom: Bloom) -> Shape {
    // The card's size, its variants, its blades and how high they reach, and its stalks.
    let (size, variants, blades, reach, stalks) = match bloom {
        Bloom::Nothing => (Vec2::new(0.68, 0.40), 4, 96, 0.40, 0),
        Bloom::Seeds => (Vec2::new(0.66, 0.66), 3, 66, 0.48, 8),
        Bloom::Daisy => (Vec2::new(0.60, 0.52), 2, 56, 0.33, 9),
        Bloom::Buttercup => (Vec2::new(0.60, 0.48), 2, 56, 0.33, 16),
        Bloom::Clover => (Vec2::new(0.60, 0.38), 2, 56, 0.29, 9),
        Bloom::Lupin => (Vec2::new(0.56, 0.80), 2, 50, 0.34, 3),
    };
    let texture = |variant: u32| {
        let (mut canvas, random) = (Canvas::new(SIDE, size), &mut Random::new(31 * bloom as u32 + variant));
        for blade in 0..blades {
            if blade == blades * 2 / 3 {
                (0..stalks).for_each(|_| stalk(&mut canvas, random, bloom, size));
            }
            self::blade(&mut canvas, random, size.with_y(reach), blade as f32 / blades as f32);
        }
        canvas.finish()
    };
    Shape::card((0..variants).map(texture).collect(), size)
}

/// `front` runs from 0 for the blade furthest back to 1.
fn blade(canvas: &mut Canvas, random: &mut Random, room: Vec2, front: f32) {
    let across = random.range(-0.5, 0.5) + random.range(-0.5, 0.5);
    // Those behind start higher, as they do when seen from above, so that the foot is not a straight line.
    let root =
        Vec2::new(0.44 * room.x * across, 0.16 * room.y * (1.0 - front + across * across) * random.range(0.0, 1.0));
    let length = (room.y - root.y) * random.range(0.3, 0.94) * (1.0 - 0.35 * across * across) * (1.05 - 0.2 * front);
    let (lean, bend) = (0.3 * across + random.range(-0.25, 0.25), random.range(0.0_f32, 1.0).powi(2) * 1.7);
    let knee = root + heading(lean) * 0.62 * length;
    let tip = knee + heading(lean + bend.copysign(lean)) * 0.42 * length;
    let tip = tip.with_x(tip.x.clamp(-0.48 * room.x, 0.48 * room.x));
    let (dryness, width) =
        (if random.chance(0.07) { 0.8 } else { random.range(-0.12, 0.12) }, random.range(0.0022, 0.0048));
    let color = GREEN.lerp(STRAW, dryness) * random.range(0.62, 1.45) * (0.74 + 0.46 * front);
    canvas.stroke([root, knee, tip], |along| {
        let height = curve([root, knee, tip], along).y / room.y;
        let sunned = color.lerp(color * Vec3::new(1.3, 1.15, 1.2), along);
        (width * (1.05 - along.powi(3)), sunned * (0.62 + 0.8 * height).min(1.12))
    });
}

fn stalk(canvas: &mut Canvas, random: &mut Random, bloom: Bloom, size: Vec2) {
    let top = Vec2::new(random.range(-0.36, 0.36), random.range(0.58, 0.93)) * size;
    let root = Vec2::new(0.55 * top.x + random.range(-0.05, 0.05), 0.0);
    let path = [root, Vec2::new(root.x, 0.65 * top.y), top];
    let stem = if bloom == Bloom::Seeds { GREEN.lerp(STRAW, 0.45) } else { GREEN };
    canvas.stroke(path, |along| (if bloom == Bloom::Lupin { 0.003 } else { 0.0015 }, stem * (0.5 + 0.7 * along)));
    let (tip, squash) = (Vec2::from_angle(random.range(-0.5, 0.5)), Vec2::new(1.0, random.range(0.5, 0.95)));
    let petal = |index: u8, count: u8| tip.rotate(Vec2::from_angle(TAU * f32::from(index) / f32::from(count)) * squash);
    match bloom {
        Bloom::Nothing => {}
        Bloom::Seeds => {
            let color = STRAW.lerp(Vec3::new(0.21, 0.23, 0.08), random.range(0.0, 1.0));
            for step in 0..22_u8 {
                let along = f32::from(step) / 22.0;
                let (at, side) = (curve(path, 0.74 + 0.26 * along), f32::from(step % 2) - 0.5);
                let out = heading(side * random.range(0.4, 1.3) + 2.0 * (top.x - root.x)) * (0.026 - 0.014 * along);
                canvas.leaf([at, at + out], 0.0022, color * random.range(0.8, 1.25));
            }
        }
        Bloom::Daisy => {
            let radius = random.range(0.019, 0.027);
            for index in 0..15 {
                let color = Vec3::new(0.86, 0.86, 0.80) * random.range(0.85, 1.0);
                canvas.line([top, top + petal(index, 15) * radius], [0.003, 0.004], [color; 2]);
            }
            canvas.dot(top, 0.3 * radius, Vec3::new(0.80, 0.50, 0.02));
        }
        Bloom::Buttercup => {
            for index in 0..5 {
                canvas.dot(
                    top + petal(index, 5) * 0.009,
                    0.0078,
                    Vec3::new(0.88, 0.64, 0.015) * random.range(0.8, 1.0),
                );
            }
            canvas.dot(top, 0.004, Vec3::new(0.50, 0.36, 0.01));
        }
        Bloom::Clover => {
            let fork = curve(path, random.range(0.5, 0.8));
            (0..3).for_each(|index| {
                canvas.leaf([fork, fork + petal(index, 3) * 0.04], 0.012, GREEN * Vec3::new(0.7, 0.9, 1.1))
            });
            for index in 0..24 {
                let out = petal(index, 24) / squash * random.range(0.0, 0.012);
                canvas.dot(top + out, 0.0045, Vec3::new(0.56, 0.13, 0.30) * (random.range(0.8, 1.2) + 25.0 * out.y));
            }
        }
        Bloom::Lupin => lupin(canvas, random, path),
    }
}

fn lupin(canvas: &mut Canvas, random: &mut Random, path: [Vec2; 3]) {
    for _ in 0..4 {
        let fork = curve(path, random.range(0.15, 0.42));
        let palm = fork + Vec2::new(random.range(-0.09, 0.09), 0.04);
        canvas.line([fork, palm], [0.0015; 2], [GREEN * 0.7; 2]);
        let color = GREEN * Vec3::new(0.6, 0.8, 1.2) * random.range(0.7, 1.1);
        (0..9_u8).for_each(|at| {
            canvas.leaf([palm, palm + heading(0.7 * f32::from(at)) * Vec2::new(0.06, 0.035)], 0.007, color)
        });
    }
    let hue = Vec3::new(0.15, 0.10, 0.52).lerp(Vec3::new(0.42, 0.14, 0.50), random.range(0.0, 1.0));
    for floret in 0..130_u8 {
        let along = f32::from(floret) / 130.0;
        let at = curve(path, 0.55 + 0.45 * along) + Vec2::X * random.range(-1.0, 1.0) * 0.026 * (1.0 - along * along);
        let color = hue.lerp(Vec3::new(0.62, 0.58, 0.72), if random.chance(0.2) { 0.6 } else { 0.3 * along * along });
        canvas.dot(at, 0.0075 - 0.004 * along, color * random.range(0.6, 1.2));
    }
}
