//! An instance, as the host describes it.

use glam::{DAffine3, DVec3, Vec4};

/// One appearance of a model.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// From the model's space to the world. It may stretch, shear and mirror.
    pub transform: DAffine3,
    /// Multiplies the base colour and its alpha. It is linear, from 0 to 1. Red, green and blue are kept as their
    /// square roots in eight bits, which is finer than `n / 255` in the dark and coarser in the light: those
    /// 256 values become only 192 different ones. It is no place for an id.
    pub color: Vec4,
    /// A level of detail to keep to, where 0 is the finest. By default it follows the error on screen.
    pub level: Option<u8>,
    /// What an animated model plays.
    pub animation: Animation,
}

impl Instance {
    /// A white instance that plays its model's first clip.
    pub fn new(transform: DAffine3) -> Self {
        Self { transform, color: Vec4::ONE, level: None, animation: Animation::default() }
    }

    /// The same, neither turned nor scaled.
    pub fn at(position: DVec3) -> Self {
        Self::new(DAffine3::from_translation(position))
    }
}

/// A clip that loops. At a [`View::time`](crate::view::View::time) of `t`, it is `phase + speed * t / duration` of
/// the way through.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Animation {
    /// An index into the skeleton's clips. With `None`, or one that it lacks, the model is at rest.
    pub clip: Option<usize>,
    /// The share of the clip that has played at time zero.
    pub phase: f32,
    /// From -127 to 127, in steps of 1/256. Zero holds the pose at `phase`.
    pub speed: f32,
}

impl Animation {
    /// The rest pose.
    pub const REST: Self = Self { clip: None, phase: 0.0, speed: 0.0 };

    /// Plays `clip` at its own speed, from `phase`.
    pub fn new(clip: usize, phase: f32) -> Self {
        Self { clip: Some(clip), phase, speed: 1.0 }
    }
}

impl Default for Animation {
    fn default() -> Self {
        Self::new(0, 0.0)
    }
}
