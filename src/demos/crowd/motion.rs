//! The figures' skeleton, and its clips as functions of the angle through their loop.

use std::f32::consts::TAU;

use glam::{Affine3A, EulerRot, Quat, Vec3, Vec4};

use crate::formats::model::{Bone, Channel, Clip, Interpolation, InvalidModel, Joint, Property, Skeleton};

pub(super) const PELVIS: u16 = 0;
pub(super) const CHEST: u16 = 1;
pub(super) const HEAD: u16 = 2;
/// The sign of X, then the upper and the lower joint.
pub(super) const ARMS: [(f32, [u16; 2]); 2] = [(1.0, [3, 4]), (-1.0, [5, 6])];
pub(super) const LEGS: [(f32, [u16; 2]); 2] = [(1.0, [7, 8]), (-1.0, [9, 10])];

/// The parent of each joint, and where it stands at rest.
const JOINTS: [(Option<usize>, [f32; 3]); 11] = [
    (None, [0.0, 0.95, 0.0]),
    (Some(0), [0.0, 1.08, 0.0]),
    (Some(1), [0.0, 1.52, 0.0]),
    (Some(1), [0.225, 1.40, 0.0]),
    (Some(3), [0.245, 1.14, 0.0]),
    (Some(1), [-0.225, 1.40, 0.0]),
    (Some(5), [-0.245, 1.14, 0.0]),
    (Some(0), [0.09, 0.90, 0.0]),
    (Some(7), [0.095, 0.50, 0.0]),
    (Some(0), [-0.09, 0.90, 0.0]),
    (Some(9), [-0.095, 0.50, 0.0]),
];

const KEYS: usize = 24;
const WALK_SECONDS: f32 = 1.15;
/// How far a thigh swings either way, in radians.
const SWING: f32 = 0.38;
/// The metres a second at which the feet do not slide: two steps a loop, on legs of 0.9 m.
pub(super) const WALKING_PACE: f32 = 4.0 * 0.9 * SWING / WALK_SECONDS;

/// In the order of the skeleton's clips.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Walk,
    Idle,
    Wave,
    Talk,
    Sit,
}

/// Angles about X, Y and Z for each joint, and how far the pelvis has moved. A turn about +X swings a limb backwards.
#[derive(Default)]
struct Pose {
    turns: [[f32; 3]; JOINTS.len()],
    shift: Vec3,
}

impl Pose {
    fn turn(&mut self, joint: u16, angles: [f32; 3]) {
        self.turns[usize::from(joint)] = angles;
    }
}

pub(super) fn skeleton() -> Result<Skeleton, InvalidModel> {
    let place = |joint: usize| Vec3::from(JOINTS[joint].1);
    let bones = JOINTS.map(|(parent, at)| Bone::new(parent, Vec3::from(at) - parent.map_or(Vec3::ZERO, place)));
    let joints = (0..JOINTS.len()).map(|bone| Joint { bone, inverse_bind: Affine3A::from_translation(-place(bone)) });
    let clips = [
        clip("walk", WALK_SECONDS, walk),
        clip("idle", 6.0, idle),
        clip("wave", 1.6, wave),
        clip("talk", 3.5, talk),
        clip("sit", 7.0, sit),
    ];
    Skeleton::new(bones.into(), joints.collect(), clips.into())
}

fn clip(name: &str, seconds: f32, pose: fn(f32) -> Pose) -> Clip {
    let shares = (0..=KEYS).map(|key| key as f32 / KEYS as f32);
    let (times, poses): (Vec<_>, Vec<_>) = shares.map(|share| (share * seconds, pose(share * TAU))).unzip();
    let channel = |bone: usize, property, value: &dyn Fn(&Pose) -> Vec4| Channel {
        bone,
        property,
        interpolation: Interpolation::Linear,
        times: times.clone(),
        values: poses.iter().map(value).collect(),
    };
    let rotation = |[x, y, z]: [f32; 3]| Quat::from_euler(EulerRot::YZX, y, z, x).into();
    let turns = (0..JOINTS.len()).map(|bone| channel(bone, Property::Rotation, &|pose| rotation(pose.turns[bone])));
    let shift = channel(0, Property::Translation, &|pose| (Vec3::from(JOINTS[0].1) + pose.shift).extend(0.0));
    Clip::new(name, turns.chain([shift]).collect())
}

fn walk(angle: f32) -> Pose {
    let (sin, cos) = angle.sin_cos();
    let mut pose = Pose { shift: Vec3::new(-0.015 * cos, -0.045 * sin * sin, 0.0), ..Pose::default() };
    pose.turn(PELVIS, [0.0, -0.08 * sin, 0.0]);
    pose.turn(CHEST, [0.05, 0.16 * sin, 0.0]);
    pose.turn(HEAD, [0.0, -0.08 * sin, 0.0]);
    for ((side, [thigh, shin]), (_, [upper, fore])) in LEGS.into_iter().zip(ARMS) {
        // The knee bends while its leg swings forwards.
        let lift = (side * (angle + 0.5).cos()).max(0.0).powi(2);
        pose.turn(thigh, [-SWING * side * sin - 0.25 * lift - 0.04, 0.0, 0.0]);
        pose.turn(shin, [0.08 + 0.95 * lift, 0.0, 0.0]);
        pose.turn(upper, [0.42 * side * sin, 0.0, 0.07 * side]);
        pose.turn(fore, [-0.35 + 0.22 * side * sin, 0.0, 0.0]);
    }
    pose
}

fn idle(angle: f32) -> Pose {
    let sway = angle.sin();
    let mut pose = Pose { shift: Vec3::X * 0.035 * sway, ..Pose::default() };
    pose.turn(CHEST, [0.015 * (2.0 * angle).sin(), 0.15 * angle.cos(), 0.04 * sway]);
    pose.turn(HEAD, [0.04, 0.45 * (angle + 0.4).cos(), 0.0]);
    for ((side, [thigh, _]), (_, [upper, fore])) in LEGS.into_iter().zip(ARMS) {
        pose.turn(thigh, [0.05 * side, 0.2 * side, 0.035 * side - 0.039 * sway]);
        pose.turn(upper, [0.05, 0.0, 0.08 * side]);
        pose.turn(fore, [-0.25, 0.0, 0.0]);
    }
    pose
}

fn wave(angle: f32) -> Pose {
    let (mut pose, (side, [upper, fore]), beat) = (idle(1.2), ARMS[1], (2.0 * angle).sin());
    pose.turn(CHEST, [-0.03, 0.0, 0.07 * side]);
    pose.turn(HEAD, [-0.12, 0.0, 0.0]);
    pose.turn(upper, [-0.3, 0.0, side * (2.2 + 0.12 * beat)]);
    pose.turn(fore, [0.0, 0.0, side * (0.7 + 0.5 * beat)]);
    pose
}

fn talk(angle: f32) -> Pose {
    let mut pose = idle(0.6 * angle.sin() + 1.3);
    pose.turn(HEAD, [0.08 * (3.0 * angle).sin(), 0.25 * angle.sin(), 0.0]);
    for (side, [upper, fore]) in ARMS {
        let gesture = (2.0 * angle + side).sin();
        pose.turn(upper, [-0.25 - 0.12 * gesture, side * (0.2 + 0.3 * angle.cos()), 0.12 * side]);
        pose.turn(fore, [-1.25 - 0.4 * gesture, 0.0, 0.0]);
    }
    pose
}

/// On a seat 0.45 m high.
fn sit(angle: f32) -> Pose {
    let mut pose = Pose { shift: Vec3::Y * -0.39, ..idle(angle) };
    for ((side, [thigh, shin]), (_, [upper, fore])) in LEGS.into_iter().zip(ARMS) {
        pose.turn(thigh, [-1.5, 0.12 * side, 0.0]);
        pose.turn(shin, [1.35 + 0.1 * side * angle.sin(), 0.0, 0.0]);
        pose.turn(upper, [-0.3, -0.35 * side, 0.0]);
        pose.turn(fore, [-0.7, 0.0, 0.0]);
    }
    pose
}
