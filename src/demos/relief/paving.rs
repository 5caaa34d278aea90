//! Worn cobbles, with moss in the joints.

use glam::{FloatExt, IVec2, UVec2, Vec2, Vec3};

use super::heights::bake_heights;
use super::noise::TilingNoise;
use crate::error::Result;
use crate::random::Random;
use crate::scene::catalog::BakedRelief;

const TILE: f32 = 2.4;
const STONES_ACROSS: IVec2 = IVec2::new(10, 12);
const COLORS: [Vec3; 5] = [
    Vec3::new(0.233, 0.205, 0.168),
    Vec3::new(0.159, 0.159, 0.168),
    Vec3::new(0.270, 0.196, 0.133),
    Vec3::new(0.31, 0.270, 0.214),
    Vec3::new(0.196, 0.159, 0.133),
];

struct Cobble {
    /// From its cell's corner, in cells.
    centre: Vec2,
    top: f32,
    tilt: Vec2,
    color: Vec3,
}

pub(in crate::demos) fn build() -> Result<BakedRelief> {
    let (mut random, noise) = (Random::new(11), TilingNoise::new(TILE));
    let cobble = |index: i32| Cobble {
        centre: Vec2::new(
            random.range(0.0, 0.6) + 0.4 * (index / STONES_ACROSS.x % 2) as f32,
            random.range(0.15, 0.85),
        ),
        top: random.range(0.68, 0.86),
        tilt: Vec2::new(random.range(-0.7, 0.7), random.range(-0.7, 0.7)),
        color: random.pick(&COLORS) * random.range(0.8, 1.15),
    };
    let cobbles: Vec<_> = (0..STONES_ACROSS.element_product()).map(cobble).collect();
    let cell_size = TILE / STONES_ACROSS.as_vec2();
    bake_heights(UVec2::splat(512), Vec2::splat(TILE), 0.09, true, |point| {
        let [broad, fine, speckle] = [1, 3, 8].map(|repeats| noise.at(point.extend(0.0), repeats));
        let around = [0, 1, 2, 3, 4, 5, 6, 7, 8].map(|index| {
            let cell = (point / cell_size).as_ivec2() + IVec2::new(index % 3, index / 3) - 1;
            let wrapped = cell.rem_euclid(STONES_ACROSS);
            let cobble = &cobbles[(wrapped.y * STONES_ACROSS.x + wrapped.x) as usize];
            (point - (cell.as_vec2() + cobble.centre) * cell_size, cobble)
        });
        let nearer = |a: (Vec2, _), b: (Vec2, _)| if b.0.length_squared() < a.0.length_squared() { b } else { a };
        let (offset, cobble) = around.into_iter().fold(around[0], nearer);
        // A soft minimum of the distances to the Voronoi cell's sides rounds its corners.
        let to_side = |other: Vec2| 0.5 * (other + offset).dot((other - offset).normalize());
        let others = around.iter().filter(|(other, _)| *other != offset);
        let inside = -0.014 * others.map(|(other, _)| (-to_side(*other) / 0.014).exp()).sum::<f32>().ln();
        let rise = 1.0 - (1.0 - ((inside - 0.004 + 0.004 * broad) / 0.06).clamp(0.0, 1.0)).powi(2);
        let stone =
            rise.sqrt() * (cobble.top + cobble.tilt.dot(offset) + 0.035 * broad + 0.014 * fine + 0.005 * speckle);
        let soil = 0.2 + 0.07 * broad + 0.04 * speckle;

        let moss = noise.at(point.extend(1.0), 1).smoothstep(-0.3, 0.4);
        let earth = Vec3::new(0.082, 0.061, 0.041).lerp(Vec3::new(0.057, 0.090, 0.022), moss) * (1.0 + 0.4 * speckle);
        let rock = cobble.color * (1.0 + 0.13 * broad + 0.12 * fine + 0.14 * speckle);
        (stone.max(soil), earth.lerp(rock, (stone - soil).smoothstep(0.0, 0.22)))
    })
}
