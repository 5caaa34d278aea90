//! A dry-stone wall: two leaning faces of stones in rows (courses) round a dark core, under a row of upright
//! capstones.

use std::f32::consts::TAU;

use glam::{EulerRot, FloatExt, Mat3, UVec3, Vec3};

use super::noise::TilingNoise;
use super::solids::{Grid, Solid};
use crate::error::Result;
use crate::random::Random;
use crate::scene::catalog::BakedRelief;

const VOXEL: f32 = 0.0125;
const SIZE: UVec3 = UVec3::new(384, 108, 48);
const LENGTH: f32 = SIZE.x as f32 * VOXEL;
const HEIGHT: f32 = SIZE.y as f32 * VOXEL;
const MIDDLE: f32 = 0.5 * SIZE.z as f32 * VOXEL;
/// From the ground up: the biggest stones go lowest.
const COURSES: [f32; 8] = [0.20, 0.16, 0.14, 0.115, 0.13, 0.10, 0.09, 0.08];
/// The most that noise moves a stone's surface.
const ROUGHNESS: f32 = 0.011;
const COLORS: [Vec3; 6] = [
    Vec3::new(0.290, 0.261, 0.214),
    Vec3::new(0.214, 0.209, 0.200),
    Vec3::new(0.34, 0.280, 0.196),
    Vec3::new(0.37, 0.34, 0.280),
    Vec3::new(0.251, 0.205, 0.151),
    Vec3::new(0.261, 0.251, 0.223),
];

/// A rounded box with its corners knocked off.
struct Stone<'a> {
    centre: Vec3,
    to_local: Mat3,
    half: Vec3,
    /// Unit normals, each with its plane's distance from the centre.
    chips: [(Vec3, f32); 7],
    color: Vec3,
    noise: &'a TilingNoise,
}

struct WallBuilder<'a> {
    random: Random,
    noise: &'a TilingNoise,
    stones: Vec<Stone<'a>>,
}

/// How far a face stands from the wall's middle at this height.
fn face(height: f32) -> f32 {
    0.262 - 0.085 * height
}

impl WallBuilder<'_> {
    /// `centre.y` is the height above the ground. `chipping` is the share of each corner that may be lost.
    fn add_stone(&mut self, centre: Vec3, half: Vec3, lean: f32, chipping: f32) {
        let random = &mut self.random;
        let [pitch, yaw] = [0.12, 0.08].map(|most| random.range(-most, most));
        let chips = [(); 7].map(|()| {
            let corner = Vec3::from([(); 3].map(|()| random.range(0.15, 1.0) * random.pick(&[-1.0, 1.0])));
            let normal = (corner / half.powf(0.6)).normalize();
            (normal, normal.abs().dot(half) * (1.0 - random.range(0.3, 1.0) * chipping))
        });
        let (to_local, color) =
            (Mat3::from_euler(EulerRot::XYZ, pitch, yaw, lean), random.pick(&COLORS) * random.range(0.8, 1.15));
        self.stones.push(Stone {
            centre: centre.with_y(HEIGHT - centre.y),
            to_local,
            half,
            chips,
            color,
            noise: self.noise,
        });
    }

    /// Divides the wall into stones of random lengths, from a random start. Gives each one's middle and length.
    fn divide(&mut self, shortest: f32, longest: f32) -> Vec<(f32, f32)> {
        let count = (2.0 * LENGTH / (shortest + longest)) as usize;
        let lengths: Vec<_> = (0..count).map(|_| self.random.range(shortest, longest)).collect();
        let (stretch, mut end) = (LENGTH / lengths.iter().sum::<f32>(), self.random.range(0.0, LENGTH));
        let place = |length: f32| {
            end += length * stretch;
            (end - 0.5 * length * stretch, length * stretch)
        };
        lengths.into_iter().map(place).collect()
    }

    /// `side` is -1 or 1.
    fn lay_face(&mut self, side: f32) {
        // The joints between the courses wander, so that no course is of one height.
        let joint_height = |course: usize, x: f32| {
            let wave = |waves: f32, shift: f32| (TAU * waves * x / LENGTH + shift * course as f32 + side).sin();
            let wander = if (1..COURSES.len()).contains(&course) {
                0.014 * wave(3.0, 2.1) + 0.012 * wave(7.0, 4.4)
            } else {
                0.0
            };
            COURSES[..course].iter().sum::<f32>() + wander
        };
        for (course, height) in COURSES.into_iter().enumerate() {
            for (x, length) in self.divide(0.05 + 0.7 * height, 0.16 + 2.2 * height) {
                let (bottom, top) = (joint_height(course, x), joint_height(course + 1, x));
                let split = (top - bottom > 0.115 && self.random.chance(0.25)).then(|| self.random.range(0.38, 0.62));
                let joint = bottom + (top - bottom) * split.unwrap_or(1.0);
                for (bottom, top) in [(bottom, joint), (joint, top)].into_iter().take(1 + usize::from(split.is_some()))
                {
                    let (y, proud) = (0.5 * (bottom + top), self.random.range(-0.018, 0.016));
                    let half = Vec3::new(0.5 * length - 0.005, 0.5 * (top - bottom) - 0.004, 0.085);
                    let lean = self.random.range(-0.05, 0.05);
                    self.add_stone(Vec3::new(x, y, MIDDLE + side * (face(y) + proud - half.z)), half, lean, 0.26);
                }
            }
        }
    }

    fn fill_core(&mut self, top: f32) {
        for (x, length) in self.divide(0.5, 0.6) {
            self.add_stone(Vec3::new(x, 0.5 * top, MIDDLE), Vec3::new(0.6 * length, 0.5 * top, 0.07), 0.0, 0.0);
        }
    }

    fn lay_capstones(&mut self, top: f32) {
        for (index, (x, length)) in self.divide(0.07, 0.15).into_iter().enumerate() {
            let height = self.random.range(0.19, 0.25) + 0.06 * (index % 2) as f32;
            let half = Vec3::new(0.5 * length - 0.004, 0.5 * height, self.random.range(0.19, 0.225));
            let lean = self.random.range(0.12, 0.22);
            self.add_stone(Vec3::new(x, top + half.y - 0.012, MIDDLE), half, lean, 0.2);
            // Its top is chipped to a rough half circle.
            let Some(capstone) = self.stones.last_mut() else { continue };
            for (chip, turn) in capstone.chips.iter_mut().zip([-1.0_f32, -0.45, 0.45, 1.0]) {
                let (sin, cos) = (turn + self.random.range(-0.15, 0.15)).sin_cos();
                *chip = (Vec3::new(0.0, -cos, sin), (height * cos).hypot(half.z * sin) - half.y * cos);
            }
        }
    }
}

impl Solid for Stone<'_> {
    fn extent(&self) -> [Vec3; 2] {
        [self.centre, self.to_local.transpose().abs() * self.half + ROUGHNESS]
    }

    fn distance(&self, point: Vec3, beyond: f32) -> f32 {
        const ROUNDING: f32 = 0.016;
        let local = self.to_local * (point - self.centre);
        let outside = local.abs() - self.half + ROUNDING;
        let boxed = outside.max(Vec3::ZERO).length() + outside.max_element().min(0.0) - ROUNDING;
        if boxed > beyond + ROUGHNESS {
            return boxed;
        }
        let chipped = self.chips.iter().fold(boxed, |most, (normal, offset)| most.max(normal.dot(local) - offset));
        chipped + ROUGHNESS * (0.65 * self.noise.at(point, 2) + 0.35 * self.noise.at(point, 5))
    }

    fn color(&self, point: Vec3) -> Vec3 {
        let height = HEIGHT - point.y;
        let [broad, patches, speckle] = [1, 4, 10].map(|repeats| self.noise.at(point, repeats));
        let bare = self.color * (1.0 + 0.12 * patches + 0.16 * speckle);
        let lichen = (0.6 * patches + 0.4 * broad + 0.12 * speckle + 0.08 * height).smoothstep(0.42, 0.6);
        let damp = 0.5 * height.smoothstep(0.4, 0.0) + 0.38 * height.smoothstep(1.0, 1.25);
        let moss = (damp - 0.55 * broad + 0.2 * speckle).smoothstep(0.45, 0.8);
        let weathered =
            bare.lerp(Vec3::new(0.46, 0.46, 0.36), 0.75 * lichen).lerp(Vec3::new(0.090, 0.124, 0.033), 0.85 * moss);
        // Little light gets far in between the stones.
        let sunk = (face(height) - (point.z - MIDDLE).abs()).min(1.12 - height);
        weathered * (1.0 - 0.8 * sunk.smoothstep(0.025, 0.10))
    }
}

pub(in crate::demos) fn build() -> Result<BakedRelief> {
    let (noise, top) = (TilingNoise::new(LENGTH), COURSES.iter().sum());
    let mut builder = WallBuilder { random: Random::new(5), noise: &noise, stones: Vec::new() };
    builder.lay_face(-1.0);
    builder.lay_face(1.0);
    builder.fill_core(top);
    builder.lay_capstones(top);
    Grid { size: SIZE, voxel: VOXEL, tile: [true, false], background: 0.8 * COLORS[0] }.bake(&builder.stones)
}
