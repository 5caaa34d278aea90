//! Textures that tile: bark and stone.

use glam::{IVec2, UVec2, Vec2, Vec3};

use crate::formats::Picture;
use crate::hash::hash;
use crate::noise::value_noise;
use crate::srgb::srgb_pixel;
use crate::terrain::Region;

const SIDE: i32 = 256;
const MOSS: Vec3 = Vec3::new(0.075, 0.095, 0.035);

fn step(edge: f32, width: f32, value: f32) -> f32 {
    ((value - edge) / width + 0.5).clamp(0.0, 1.0)
}

/// Plates between furrows that run along the trunk, as deep as `roughness` says from 0 to 1.
pub(in crate::flora) fn furrowed(color: Vec3, roughness: f32) -> Picture {
    painted(|at| {
        // The ridge is compared with one a little higher up, as if lit from above.
        let ridge = |at: Vec2| (3.0 * fractal_noise(at, [22, 5], 3, 1).abs()).min(1.0);
        let (here, relief) = (ridge(at), ridge(at + Vec2::new(0.004, 0.006)) - ridge(at));
        let plate =
            color * (1.0 + 0.35 * fractal_noise(at, [32, 24], 2, 7) + roughness * (0.75 * here - 0.5 + 0.7 * relief));
        plate.lerp(MOSS, 0.55 * step(0.25, 0.5, fractal_noise(at, [3, 2], 4, 11)))
    })
}

pub(in crate::flora) fn birch() -> Picture {
    painted(|at| {
        let paper = Vec3::new(0.56, 0.54, 0.48) * (1.0 + 0.22 * fractal_noise(at, [3, 14], 3, 1));
        let scars = step(0.52, 0.2, fractal_noise(at, [5, 8], 4, 5))
            .max(0.7 * step(0.5, 0.15, fractal_noise(at, [7, 60], 2, 9)));
        paper.lerp(Vec3::new(0.03, 0.027, 0.024), scars)
    })
}

/// Weathered and spotted with lichen, around the default palette's rock.
pub(in crate::flora) fn stone() -> Picture {
    painted(|at| {
        let rough = |at: Vec2| fractal_noise(at, [6, 6], 6, 1);
        let crack = step(0.015, 0.04, fractal_noise(at, [2, 3], 5, 21).abs());
        let light = (1.0 + 2.2 * rough(at + 0.005) - 1.7 * rough(at)) * (0.62 + 0.38 * crack);
        let lichen = Vec3::new(0.27, 0.28, 0.2) * (1.0 + 0.4 * fractal_noise(at, [64, 64], 1, 3));
        (Vec3::new(0.15, 0.142, 0.13) * light).lerp(lichen, 0.7 * step(0.46, 0.1, fractal_noise(at, [9, 9], 4, 9)))
    })
}

/// An opaque texture, with the colour that `paint` gives from (0, 0) to (1, 1).
fn painted(paint: impl Fn(Vec2) -> Vec3) -> Picture {
    let pixels = Region::new(IVec2::ZERO, IVec2::splat(SIDE)).samples();
    Picture::whole(
        UVec2::splat(SIDE as u32),
        pixels.map(|at| srgb_pixel(paint(at.as_vec2() / SIDE as f32), 1.0)).collect(),
    )
}

/// Up to six octaves of value noise, about -1 to 1, that tile from 0 to 1 and start with `cells` across and down.
fn fractal_noise(point: Vec2, cells: [i32; 2], octaves: u32, seed: u32) -> f32 {
    let octave = |level: u32| {
        let period = IVec2::from(cells) << level;
        // No point is below 0 or far past 1, so a subtraction wraps it, at a fraction of the cost of a remainder.
        let wrapped = |at: IVec2| IVec2::select(at.cmpge(period), at - period, at);
        let lattice = |at: IVec2| hash(wrapped(at), seed + level) as i32 as f32 / i32::MAX as f32;
        value_noise(point * period.as_vec2(), lattice) * [0.7, 0.43, 0.27, 0.17, 0.1, 0.07][level as usize]
    };
    (0..octaves).map(octave).sum()
}
