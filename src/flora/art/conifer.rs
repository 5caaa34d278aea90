//! Conifers: a straight trunk, and a spiral of boughs. Each bough is two sloping fronds, and one that hangs down.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::shape::{Quad, Shape, Vertex, add_tube, curve};
use super::{bark, leaves};
use crate::random::Random;

/// Indices into the shape's textures.
const BARK: u8 = 0;
const NEAR_BOUGH: u8 = 1;
const FAR_BOUGH: u8 = 2;

pub(in crate::flora) struct Conifer {
    pub height: f32,
    /// The length of the longest boughs, and the height of the lowest.
    pub radius: f32,
    pub skirt: f32,
    /// How steeply the lower boughs hang, in metres a metre.
    pub droop: f32,
    /// Old and fresh needles.
    pub colors: [Vec3; 2],
    /// Of the boughs' texture; about 1.
    pub fullness: f32,
    pub seed: u32,
}

/// How finely one level of detail is built.
#[derive(Clone, Copy)]
struct Detail {
    boughs: u32,
    /// The quads along a frond.
    joints: u8,
    /// A bough's width for each metre of its length.
    width: f32,
    /// The quads round the trunk, and along it.
    sides: usize,
    rings: u8,
}

/// The counts fill whole pieces of a draw. Each level's boughs are wider, so that all cover about the same.
const DETAILS: [Detail; 3] = [
    Detail { boughs: 180, joints: 2, width: 0.66, sides: 8, rings: 8 },
    Detail { boughs: 102, joints: 1, width: 0.86, sides: 4, rings: 3 },
    Detail { boughs: 58, joints: 1, width: 1.2, sides: 3, rings: 3 },
];

struct Bough<'a> {
    /// The control points of its curve, from the trunk outwards.
    spine: [Vec3; 3],
    half_width: f32,
    /// Each frond's side, as -1 or 1, and the radians by which it hangs.
    fronds: &'a [(f32, f32)],
    joints: u8,
    texture: u8,
}

impl Conifer {
    pub fn shape(&self) -> Shape {
        let random = &mut Random::new(self.seed);
        let textures = vec![
            bark::furrowed(Vec3::new(0.105, 0.075, 0.055), 0.9),
            leaves::bough(512, self.colors, self.fullness, random),
            leaves::bough(256, self.colors, 1.5 * self.fullness, random),
        ];
        Shape::new(textures, [0, 1, 2].map(|level| self.level(level)))
    }

    fn level(&self, level: usize) -> Vec<Quad> {
        let Detail { boughs, joints, width, sides, rings } = DETAILS[level];
        let mut quads = Vec::new();
        let ring = |index: u8| {
            let along = (f32::from(index) / f32::from(rings)).powf(if level == 0 { 2.2 } else { 1.3 });
            let flare = if level == 0 { 1.0 + 0.6 * (-45.0 * along).exp() } else { 1.0 };
            (Vec3::Y * (along * (0.97 * self.height + 0.5) - 0.5), 0.0125 * self.height * (1.03 - along) * flare)
        };
        let paint = |at: Vec3| {
            let color = Vec3::splat(1.0 - 0.55 * (at.y / (1.5 * self.skirt)).clamp(0.0, 1.0));
            Vertex { color, texture: BARK, is_foliage: level > 0, ..Vertex::default() }
        };
        add_tube(&mut quads, &(0..=rings).map(ring).collect::<Vec<_>>(), sides, paint);

        let (random, texture) = (&mut Random::new(self.seed + 1), if level == 0 { NEAR_BOUGH } else { FAR_BOUGH });
        // Top first, since from most places the upper boughs hide the lower.
        for bough in 0..boughs {
            let down = ((bough as f32 + random.range(0.2, 1.4)) / boughs as f32).powf(1.2);
            let outwards = Vec2::from_angle(2.4 * bough as f32 + random.range(-0.35, 0.35)).extend(0.0).xzy();
            let root = Vec3::Y * (0.965 * self.height * (1.0 - down) + self.skirt * down);
            let taper = (0.06 + 1.06 * down.powf(0.76)).min(1.0).min(3.4 - 2.65 * down);
            let length = self.radius * taper * random.range(0.62, 1.1);
            // Young boughs reach up; old ones hang, and lift their tips.
            let pitch = 0.75 - (0.75 + self.droop) * down.powf(0.4) + random.range(-0.1, 0.1);
            let at = |out: f32, rise: f32| root + (outwards * out + Vec3::Y * rise) * length;
            let spine = [root, at(0.55, 0.72 * pitch - 0.08), at(1.0, pitch + 0.04)];
            let half_width = 0.5 * width * (length + 0.35);
            let fronds = [(-1.0, 0.5), (1.0, 0.5), (if bough % 2 == 0 { 1.0 } else { -1.0 }, 1.45)];
            let fronds = if level < 2 { &fronds[..] } else { &[(-1.0, 0.9), (1.0, 0.9)] };
            self.bough(&mut quads, &Bough { spine, half_width, fronds, joints, texture }, random);
        }
        for across in [Vec3::X, Vec3::Z] {
            let corner = |u: f32, v: f32| {
                let position = Vec3::Y * self.height * (1.0 - 0.12 * v) + across * (u - 0.5) * 0.045 * self.height;
                let normal = (Vec3::Y + across * (u - 0.5)).normalize();
                Vertex {
                    position,
                    uv: Vec2::new(u, v),
                    normal,
                    color: Vec3::ONE,
                    texture,
                    is_foliage: true,
                    ..Vertex::default()
                }
            };
            quads.push([corner(0.0, 1.0), corner(1.0, 1.0), corner(1.0, 0.0), corner(0.0, 0.0)]);
        }
        quads
    }

    fn bough(&self, quads: &mut Vec<Quad>, bough: &Bough<'_>, random: &mut Random) {
        let &Bough { spine, half_width, fronds, joints, texture } = bough;
        let outwards = (spine[2] - spine[0]).with_y(0.0).normalize();
        let (across, light) =
            (outwards.cross(Vec3::Y), random.range(0.75, 1.25) * (0.85 + 0.3 * spine[0].y / self.height));
        for &(side, hang) in fronds {
            let fold = Vec2::from_angle(random.range(-0.3, 0.3) - hang);
            let corner = |joint: u8, out: f32| {
                let along = f32::from(joint) / f32::from(joints);
                let position = curve(spine, along) + (across * side * fold.x + Vec3::Y * fold.y) * half_width * out;
                Vertex {
                    position,
                    uv: Vec2::new(0.5 + 0.5 * side * out, 1.0 - along),
                    // Mostly the whole tree's, so that it is lit as one cone and as its impostor is.
                    normal: (outwards + Vec3::Y * (0.75 + 0.7 * out * fold.y) + across * side * 0.6 * out).normalize(),
                    color: Vec3::splat(light * (0.42 + 0.85 * along) * (1.1 + 0.5 * out * fold.y)),
                    texture,
                    is_foliage: true,
                    ..Vertex::default()
                }
            };
            quads.extend(
                (0..joints).map(|at| [corner(at, 0.0), corner(at, 1.0), corner(at + 1, 1.0), corner(at + 1, 0.0)]),
            );
        }
    }
}
