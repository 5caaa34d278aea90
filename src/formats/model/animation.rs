//! Keyframes, sampled as in appendix C of the glTF 2.0 specification.

use glam::{Quat, Vec4};

/// What a [`Channel`] drives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    /// A bone's translation; `w` is unused.
    Translation,
    /// A bone's rotation, as a quaternion.
    Rotation,
    /// A bone's scale; `w` is unused.
    Scale,
}

/// How a [`Channel`] gets from one key to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interpolation {
    /// It holds each key until the next.
    Step,
    /// In a straight line, or along the shorter arc.
    Linear,
    /// Along a Hermite spline. Each key has three values: the slope in, the value and the slope out.
    Cubic,
}

/// The keys of one property of one bone. Before the first and after the last, it holds them.
#[derive(Clone, Debug, PartialEq)]
pub struct Channel {
    /// An index into the skeleton's bones.
    pub bone: usize,
    /// What it drives.
    pub property: Property,
    /// How it gets from key to key.
    pub interpolation: Interpolation,
    /// The time of each key, in seconds, in order.
    pub times: Vec<f32>,
    /// One for each key, or three if cubic.
    pub values: Vec<Vec4>,
}

/// An animation that loops.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Clip {
    /// May be empty.
    pub name: String,
    /// Seconds.
    pub duration: f32,
    /// What no channel drives stays at rest.
    pub channels: Vec<Channel>,
}

impl Clip {
    /// A clip that lasts until its last key.
    pub fn new(name: impl Into<String>, channels: Vec<Channel>) -> Self {
        let duration = channels.iter().filter_map(|channel| channel.times.last().copied()).fold(0.0, f32::max);
        Self { name: name.into(), duration, channels }
    }
}

impl Channel {
    pub(super) fn check(&self, bone_count: usize) -> Result<(), String> {
        let expected = self.times.len() * if self.interpolation == Interpolation::Cubic { 3 } else { 1 };
        if self.bone >= bone_count {
            Err(format!("it drives bone {}, and there are {bone_count}", self.bone))
        } else if self.times.is_empty() || self.values.len() != expected {
            Err(format!("it has {} times and {} values", self.times.len(), self.values.len()))
        } else if !self.times.iter().all(|time| time.is_finite()) || !self.times.is_sorted() {
            Err("its times are not finite and in order".into())
        } else if let Some(index) = self.values.iter().position(|value| !value.is_finite()) {
            Err(format!("value {index} is not finite"))
        } else {
            Ok(())
        }
    }

    /// The channel has passed [`check`](Self::check). A rotation comes back unnormalised.
    pub(super) fn sample(&self, seconds: f32) -> Vec4 {
        let value =
            |key: usize| self.values[if self.interpolation == Interpolation::Cubic { 3 * key + 1 } else { key }];
        let next = self.times.partition_point(|time| *time <= seconds);
        let key = next.saturating_sub(1);
        if next == 0 || next == self.times.len() {
            return value(key);
        }
        let span = self.times[next] - self.times[key];
        let t = (seconds - self.times[key]) / span;
        match (self.interpolation, self.property) {
            (Interpolation::Step, _) => value(key),
            (Interpolation::Linear, Property::Rotation) => rotation(value(key)).slerp(rotation(value(next)), t).into(),
            (Interpolation::Linear, _) => value(key).lerp(value(next), t),
            (Interpolation::Cubic, _) => {
                let (leaving, arriving) = (self.values[3 * key + 2], self.values[3 * next]);
                let bend = (leaving * (1.0 - t) - arriving * t) * span * t * (1.0 - t);
                value(key).lerp(value(next), t * t * (3.0 - 2.0 * t)) + bend
            }
        }
    }
}

/// Files hold quaternions that are rounded, and now and then zero.
pub(super) fn rotation(xyzw: Vec4) -> Quat {
    Quat::from_vec4(xyzw.normalize_or(Vec4::W))
}
