//! An instance packed into 64 bytes, and the cells that keep its position precise.

use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, DAffine3, DMat3, DVec3, I16Vec3, Mat3, Mat3A, Mat4, Vec3, Vec3A, Vec4};

use super::constants::{AUTOMATIC_LEVEL, CELL_SIZE, LEVEL_BITS, MAX_LEVELS};
use super::vertex::pack_color;
use crate::error::{Error, Result};
use crate::mesh::instance::{Animation, Instance};

pub(crate) const RECORD_BYTES: u64 = size_of::<InstanceRecord>() as u64;
/// The largest number that a record has room for, which is kept for the rest pose.
pub(crate) const MAX_CLIPS: usize = (u16::MAX >> LEVEL_BITS) as usize;

/// A position as a cell and an offset from its centre. Past 33,000 km the offset takes up the rest.
#[inline]
pub(crate) fn split(position: DVec3) -> (I16Vec3, Vec3) {
    // Adding this leaves the nearest whole number in the low bits, at a fraction of the cost of `round` or a cast.
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    let most = DVec3::splat(i16::MAX.into());
    let rounded = (position / CELL_SIZE).max(-most).min(most) + ROUNDER;
    let cell = I16Vec3::new(rounded.x.to_bits() as i16, rounded.y.to_bits() as i16, rounded.z.to_bits() as i16);
    (cell, (position - (rounded - ROUNDER) * CELL_SIZE).as_vec3())
}

/// The cell of `transform`, and its rows within that.
#[inline]
pub(crate) fn place(transform: &DAffine3) -> Result<(I16Vec3, [Vec4; 3])> {
    let ((cell, offset), DMat3 { x_axis, y_axis, z_axis }) = (split(transform.translation), transform.matrix3);
    let (x, y, z) = (x_axis.as_vec3(), y_axis.as_vec3(), z_axis.as_vec3());
    let rows =
        [Vec4::new(x.x, y.x, z.x, offset.x), Vec4::new(x.y, y.y, z.y, offset.y), Vec4::new(x.z, y.z, z.z, offset.z)];
    let is_finite = (rows[0].is_finite_mask() & rows[1].is_finite_mask() & rows[2].is_finite_mask()).all();
    if is_finite { Ok((cell, rows)) } else { Err(Error::Misuse("an instance's transform must be finite")) }
}

#[inline]
pub(crate) fn cell_centre(cell: I16Vec3) -> DVec3 {
    cell.as_dvec3() * CELL_SIZE
}

/// `InstanceRecord` in `glsl/mesh/instance.glsl`.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct InstanceRecord {
    pub rows: [Vec4; 3],
    pub traits: Traits,
}

#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Traits {
    pub cell: I16Vec3,
    level_and_clip: u16,
    pub color: [u8; 4],
    pub phase: u16,
    pub speed: i16,
}

impl InstanceRecord {
    pub fn new(instance: &Instance) -> Result<Self> {
        let Animation { clip, phase, speed } = instance.animation;
        let (cell, rows) = place(&instance.transform)?;
        if !(instance.color.is_finite() && (phase + speed).is_finite()) {
            return Err(Error::Misuse("an instance's colour, phase and speed must be finite"));
        }
        let level = instance.level.map_or(AUTOMATIC_LEVEL, |level| level.min(MAX_LEVELS as u8 - 1).into());
        let traits = Traits {
            cell,
            level_and_clip: level | (clip.unwrap_or(MAX_CLIPS).min(MAX_CLIPS) as u16) << LEVEL_BITS,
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

    /// The pool's object for a piece of this instance, which stands at `placement` in its model. An object plays no
    /// clip, so it has the row of its `surface` in place of the phase and the speed.
    #[inline]
    pub fn object(&self, placement: Option<&Affine3A>, surface: u32) -> Self {
        let rows = placement.map_or(self.rows, |placement| to_rows(&(self.in_cell() * *placement)));
        let level_and_clip = self.traits.level_and_clip | (MAX_CLIPS as u16) << LEVEL_BITS;
        Self {
            rows,
            traits: Traits { level_and_clip, phase: surface as u16, speed: (surface >> 16) as i16, ..self.traits },
        }
    }

    #[inline]
    pub fn surface(&self) -> u32 {
        u32::from(self.traits.phase) | (self.traits.speed as u32) << 16
    }

    /// Starts to bring it into the cache, where the processor can be asked to.
    #[inline]
    pub fn prefetch(&self) {
        #[cfg(target_arch = "x86_64")]
        for end in [&raw const self.rows as *const i8, &raw const self.traits as *const i8] {
            // SAFETY: every x86-64 has SSE, and a prefetch reads nothing.
            unsafe { std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(end) };
        }
    }

    /// From the model's space to that of its cell.
    #[inline]
    pub fn in_cell(&self) -> Affine3A {
        from_rows(&self.rows)
    }

    pub fn position(&self) -> DVec3 {
        cell_centre(self.traits.cell) + Vec3::from(self.rows.map(|row| row.w)).as_dvec3()
    }

    #[inline]
    pub fn is_mirrored(&self) -> bool {
        let [x, y, z] = self.rows;
        let (x, y, z) = (Vec3A::from_vec4(x), Vec3A::from_vec4(y), Vec3A::from_vec4(z));
        match x.dot(y.cross(z)) {
            determinant if determinant.is_normal() => determinant < 0.0,
            _ => Mat3::from(self.in_cell().matrix3).as_dmat3().determinant() < 0.0,
        }
    }

    pub fn pinned_level(&self) -> Option<usize> {
        Some(self.traits.level_and_clip & AUTOMATIC_LEVEL).filter(|level| *level != AUTOMATIC_LEVEL).map(usize::from)
    }

    pub fn clip(&self) -> usize {
        usize::from(self.traits.level_and_clip >> LEVEL_BITS)
    }

    pub fn is_playing(&self) -> bool {
        self.traits.speed != 0 && self.clip() != MAX_CLIPS
    }
}

/// At least the most that `linear` lengthens anything, and exactly that unless it shears.
pub(crate) fn stretch(linear: Mat3A) -> f32 {
    squared_stretch(linear).sqrt()
}

/// No eigenvalue of a symmetric matrix passes its largest sum of a row's magnitudes.
#[inline]
pub(crate) fn squared_stretch(linear: Mat3A) -> f32 {
    let metric = (linear.transpose() * linear).abs();
    (metric.x_axis + metric.y_axis + metric.z_axis).max_element()
}

pub(crate) fn to_rows(transform: &Affine3A) -> [Vec4; 3] {
    [0, 1, 2].map(|row| transform.matrix3.row(row).extend(transform.translation[row]))
}

#[inline]
pub(crate) fn from_rows([x, y, z]: &[Vec4; 3]) -> Affine3A {
    Affine3A::from_mat4(Mat4::from_cols(*x, *y, *z, Vec4::W).transpose())
}
