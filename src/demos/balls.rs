//! Balls that bounce through a voxel field, and darken where it hides the sky.
//!
//! Their paths are worked out when the scene loads, so any moment can be shown, and is the same on every run.

use std::f32::consts::PI;
use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec3, FloatExt, IVec2, Vec2, Vec3};
use rayon::prelude::*;

use super::mesh_builder::{LoftRing, MeshBuilder, rgb};
use crate::error::Result;
use crate::formats::model::{Material, Model};
use crate::hash::hash;
use crate::mesh::Instance;
use crate::scene::MeshGroup;
use crate::scene::catalog::{BuiltModels, InstanceIndex, Motion, Throw};
use crate::voxel::{Answer, Query, VoxelField};

const RADIUS: f64 = 0.55;
const STEPS_PER_SECOND: f64 = 60.0;
/// Each is thrown again after this many steps. It grows at first and shrinks at last, over `APPEARING` of them.
const LIFE: usize = 600;
const APPEARING: f64 = 15.0;
const STEPS_PER_LIGHT: usize = 15;
const RESTITUTION: f64 = 0.68;
/// The share of its speed along the ground that a ball keeps at each touch.
const ROLLING: f64 = 0.995;
const COLORS: [u32; 5] = [0xff4030, 0xffd230, 0x2f8cff, 0x30d080, 0xffffff];

struct Trajectory {
    /// One for each step.
    poses: Vec<(DVec3, DQuat)>,
    /// The share of the sky that the ball sees, every `STEPS_PER_LIGHT` steps.
    light: Vec<f32>,
}

struct Balls(Vec<Trajectory>);

pub(super) fn throw(field: &VoxelField, &Throw { count, from, velocity }: &Throw) -> Result<BuiltModels> {
    let trajectory = |ball: i32| {
        let random = |draw: i32| {
            DVec3::from([0, 1, 2].map(|axis| f64::from(hash(IVec2::new(ball, 3 * draw + axis), 6) as i16) / 32768.0))
        };
        simulate(field, from + 1.5 * random(0), velocity + (0.5 + 0.1 * velocity.length()) * random(1))
    };
    let balls = Balls((0..count as i32).into_par_iter().map(trajectory).collect::<Result<_>>()?);
    let instances = (0..balls.0.len()).map(|ball| balls.instance(ball, 0.0)).collect();
    let groups = vec![MeshGroup::new("voxel ball", model(), instances)];
    Ok(BuiltModels { groups, motion: Some(Arc::new(balls)), ..BuiltModels::default() })
}

impl Balls {
    fn instance(&self, ball: usize, seconds: f64) -> Instance {
        let Trajectory { poses, light } = &self.0[ball];
        let head_start = (LIFE * ball) as f64 / self.0.len() as f64;
        let age = (seconds * STEPS_PER_SECOND + head_start).rem_euclid(LIFE as f64);
        let (step, lit) = ((age as usize).min(LIFE - 1), age / STEPS_PER_LIGHT as f64);
        let [(from, turned), (to, turning)] = [poses[step], poses[step + 1]];
        let size = DVec3::splat(RADIUS * (age.min(LIFE as f64 - age) / APPEARING).clamp(0.01, 1.0));
        let (place, turn) = (from.lerp(to, age.fract()), turned.slerp(turning, age.fract()));
        let light = light[step / STEPS_PER_LIGHT].lerp(light[step / STEPS_PER_LIGHT + 1], lit.fract() as f32);
        let color = (rgb(COLORS[ball % COLORS.len()]) * (0.04 + 0.96 * light.powi(4))).extend(1.0);
        Instance { color, ..Instance::new(DAffine3::from_scale_rotation_translation(size, turn, place)) }
    }
}

impl Motion for Balls {
    fn at(&self, seconds: f64, set: &mut dyn FnMut(InstanceIndex, &Instance) -> Result<()>) -> Result<()> {
        (0..self.0.len())
            .try_for_each(|ball| set(InstanceIndex { group: 0, instance: ball }, &self.instance(ball, seconds)))
    }
}

fn simulate(field: &VoxelField, mut centre: DVec3, mut velocity: DVec3) -> Result<Trajectory> {
    let (mut trajectory, mut turn, mut spin) =
        (Trajectory { poses: Vec::new(), light: Vec::new() }, DQuat::IDENTITY, DVec3::X);
    for step in 0..=LIFE {
        velocity.y -= 9.81 / STEPS_PER_SECOND;
        centre += velocity / STEPS_PER_SECOND;
        if let Answer::Contact { normal, depth } = field.answer(&Query::Contact { centre, radius: RADIUS })? {
            let normal = normal.as_dvec3();
            let (approach, along) = (velocity.dot(normal), velocity.reject_from_normalized(normal));
            centre += normal * depth;
            velocity = along * ROLLING + normal * approach.max(-RESTITUTION * approach);
            spin = normal.cross(along) / RADIUS;
        }
        turn = (DQuat::from_scaled_axis(spin / STEPS_PER_SECOND) * turn).normalize();
        trajectory.poses.push((centre, turn));
        if step % STEPS_PER_LIGHT == 0 {
            let answer = field.answer(&Query::Ambient { position: centre })?;
            trajectory.light.push(if let Answer::Ambient(light) = answer { light } else { 1.0 });
        }
    }
    Ok(trajectory)
}

/// A glossy ball with a dark belt, which shows it rolling.
fn model() -> Model {
    const BANDS: u8 = 20;
    let ring = |band: u8| {
        let (width, depth) = (PI * f32::from(band) / f32::from(BANDS)).sin_cos();
        LoftRing {
            centre: Vec3::NEG_Y * depth,
            radii: Vec2::splat(if band.is_multiple_of(BANDS) { 0.0 } else { width }),
            joints: None,
        }
    };
    let mut ball = MeshBuilder::default();
    ball.loft(28, &Vec::from_iter((0..=BANDS).map(ring)), Vec3::ONE);
    ball.multiply_colors(0, |position| Vec3::splat(if position.y.abs() < 0.2 { 0.12 } else { 0.9 }));
    Model::new(ball.mesh, Material { roughness: 0.55, ..Material::default() })
}
