//! An instance as the host describes it, and packed into 64 bytes.

use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, DAffine3, DVec3, I16Vec3, Mat3, Mat3A, Mat4, Vec3, Vec4};

use super::detail::MAX_LEVELS;
use super::vertex::pack_color;
use crate::error::{Error, Result};

/// One appearance of a model.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// From the model's space to the world. It may stretch, shear and mirror.
    pub transform: DAffine3,
    /// Multiplies the base colour and its alpha. It is linear, from 0 to 1, and kept in eight bits a channel.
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

/// Within a cell of this many metres, an `f32` is good to 0.03 mm.
pub(super) const CELL_SIZE: f64 = 1024.0;
const AUTOMATIC_LEVEL: u16 = 15;
/// The largest number that a record has room for, which is kept for the rest pose.
pub(super) const MAX_CLIPS: usize = 4095;

/// A position as a cell and an offset from its centre. Past 33,000 km the offset takes up the rest.
pub(super) fn split(position: DVec3) -> (I16Vec3, Vec3) {
    // Casts round more cheaply than `round` does, and this runs for every instance that moves.
    let cell = (position / CELL_SIZE + DVec3::splat(0.5).copysign(position)).as_i16vec3();
    (cell, (position - cell_centre(cell)).as_vec3())
}

pub(super) fn cell_centre(cell: I16Vec3) -> DVec3 {
    cell.as_dvec3() * CELL_SIZE
}

/// `InstanceRecord` in `glsl/mesh/instance.glsl`.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct InstanceRecord {
    pub rows: [Vec4; 3],
    pub traits: Traits,
}

#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Traits {
    pub cell: I16Vec3,
    level_and_clip: u16,
    pub color: [u8; 4],
    pub phase: u16,
    pub speed: i16,
}

impl InstanceRecord {
    pub fn new(instance: &Instance) -> Result<Self> {
        let Animation { clip, phase, speed } = instance.animation;
        let (cell, offset) = split(instance.transform.translation);
        let rows = to_rows(&Affine3A::from_mat3_translation(instance.transform.matrix3.as_mat3(), offset));
        if !(rows.iter().all(|row| row.is_finite()) && instance.color.is_finite() && (phase + speed).is_finite()) {
            return Err(Error::Misuse("an instance's transform, colour, phase and speed must be finite"));
        }
        let level = instance.level.map_or(AUTOMATIC_LEVEL, |level| level.min(MAX_LEVELS as u8 - 1).into());
        let traits = Traits {
            cell,
            level_and_clip: level | (clip.unwrap_or(MAX_CLIPS).min(MAX_CLIPS) as u16) << 4,
            color: pack_color(instance.color),
            phase: (phase * 65_536.0 + 0.5_f32.copysign(phase)) as i64 as u16,
            speed: (speed * 256.0 + 0.5_f32.copysign(speed)) as i16,
        };
        Ok(Self { rows, traits })
    }

    /// Places vertices that are already transformed, and relative to `cell`.
    pub fn of_cell(cell: I16Vec3) -> Self {
        Self { rows: to_rows(&Affine3A::IDENTITY), traits: Traits { cell, color: [255; 4], ..Traits::zeroed() } }
    }

    /// From the model's space to that of its cell.
    pub fn in_cell(&self) -> Affine3A {
        from_rows(&self.rows)
    }

    pub fn position(&self) -> DVec3 {
        cell_centre(self.traits.cell) + Vec3::from(self.rows.map(|row| row.w)).as_dvec3()
    }

    pub fn is_mirrored(&self) -> bool {
        Mat3::from(self.in_cell().matrix3).as_dmat3().determinant() < 0.0
    }

    /// At least the most that it lengthens anything, and exactly that unless it shears.
    pub fn stretch(&self) -> f32 {
        stretch(self.in_cell().matrix3)
    }

    pub fn pinned_level(&self) -> Option<usize> {
        Some(self.traits.level_and_clip & 15).filter(|level| *level != AUTOMATIC_LEVEL).map(usize::from)
    }

    pub fn clip(&self) -> usize {
        usize::from(self.traits.level_and_clip >> 4)
    }

    pub fn is_playing(&self) -> bool {
        self.traits.speed != 0 && self.clip() != MAX_CLIPS
    }
}

/// No eigenvalue of a symmetric matrix passes its largest sum of a row's magnitudes.
pub(super) fn stretch(linear: Mat3A) -> f32 {
    let metric = (linear.transpose() * linear).abs();
    (metric.x_axis + metric.y_axis + metric.z_axis).max_element().sqrt()
}

pub(super) fn to_rows(transform: &Affine3A) -> [Vec4; 3] {
    [0, 1, 2].map(|row| transform.matrix3.row(row).extend(transform.translation[row]))
}

pub(super) fn from_rows([x, y, z]: &[Vec4; 3]) -> Affine3A {
    Affine3A::from_mat4(Mat4::from_cols(*x, *y, *z, Vec4::W).transpose())
}
