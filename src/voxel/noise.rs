//! Four repeating noise volumes of 16³, and the octaves that sample them. `glsl/voxel/field.glsl` does the same.

use bytemuck::{Pod, Zeroable};
use glam::{DMat3, DQuat, DVec3, IVec2, IVec3, Mat3, Vec3, Vec4};

use super::Octave;
use super::cases::cube_corner;
use super::constants::{FIELD_NOISE_BITS, FIELD_NOISE_SIDE, FIELD_NOISE_TEXEL, FIELD_NOISE_VOLUMES};
use crate::hash::hash;

/// The texel at `index` of a volume whose x varies fastest. It may lie outside, since the volume repeats.
pub(super) fn texel_at(index: i32) -> IVec3 {
    IVec3::new(index, index >> FIELD_NOISE_BITS, index >> (2 * FIELD_NOISE_BITS))
}

/// The random byte at a texel of a volume.
pub(super) fn random_byte(texel: IVec3, volume: i32, seed: u32) -> u8 {
    let texel = texel & (FIELD_NOISE_SIDE - 1);
    hash(IVec2::new(texel.x + FIELD_NOISE_SIDE * texel.y, texel.z + FIELD_NOISE_SIDE * volume), seed) as u8
}

/// For each texel, the eight corners of its cell, so that a sample is one fetch.
pub(super) struct NoiseVolumes(pub Vec<[u8; 8]>);

impl NoiseVolumes {
    pub fn new(seed: u32) -> Self {
        let cell = |index: i32| {
            let (texel, volume) = (texel_at(index), index >> (3 * FIELD_NOISE_BITS));
            std::array::from_fn(|corner| random_byte(texel + cube_corner(corner).as_ivec3(), volume, seed))
        };
        Self((0..FIELD_NOISE_VOLUMES * FIELD_NOISE_SIDE.pow(3)).map(cell).collect())
    }

    /// Between -1 and 1.
    pub fn sample(&self, texel: Vec3, volume: i32) -> f32 {
        let whole = texel.floor();
        let (at, t) = (whole.as_ivec3() & (FIELD_NOISE_SIDE - 1), texel - whole);
        let layer = (volume & (FIELD_NOISE_VOLUMES - 1)) * FIELD_NOISE_SIDE + at.z;
        let [a, b, c, d, e, f, g, h] = self.0[((layer * FIELD_NOISE_SIDE + at.y) * FIELD_NOISE_SIDE + at.x) as usize];
        let (low, high) =
            (Vec4::new(a.into(), b.into(), c.into(), d.into()), Vec4::new(e.into(), f.into(), g.into(), h.into()));
        trilinear(low, high, t * t * (3.0 - 2.0 * t)) * (2.0 / 255.0) - 1.0
    }

    pub fn octave(&self, octave: &OctaveBlock, cell: IVec3, offset: Vec3) -> f32 {
        octave.amplitude * self.sample(octave.texel(cell, offset), octave.volume)
    }
}

/// Blends the corners of a cell: the four at its low z, and the four at its high z.
pub(super) fn trilinear(low: Vec4, high: Vec4, t: Vec3) -> f32 {
    let [a, b, c, d] = low.lerp(high, t.z).to_array();
    let (west, east) = (a + (c - a) * t.y, b + (d - b) * t.y);
    west + (east - west) * t.x
}

/// `OctaveBlock` in `glsl/voxel/field.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct OctaveBlock {
    pub x: IVec3,
    pub amplitude: f32,
    pub y: IVec3,
    pub volume: i32,
    pub z: IVec3,
    pub unused: i32,
}

impl OctaveBlock {
    /// Whether cells of this size can show it at all. The matrix of a finer one would not fit its integers.
    pub fn is_resolved(octave: &Octave, cell_size: f64) -> bool {
        octave.wavelength / octave.squash.max(1.0) >= 0.25 * cell_size
    }

    /// Each `number` is turned its own way, so that neither the volumes' grids nor their repeats line up.
    pub fn new(octave: &Octave, number: i32, cell_size: f64) -> Self {
        let axis = DVec3::from([0, 1, 2].map(|axis| f64::from(hash(IVec2::new(number, axis), 0) as i32)));
        let turn = DMat3::from_quat(DQuat::from_axis_angle(axis.normalize_or(DVec3::Y), 0.9 + 0.4 * f64::from(number)));
        let scale = DVec3::new(1.0, octave.squash, 1.0) * (FIELD_NOISE_TEXEL * cell_size / octave.wavelength);
        let [x, y, z] = [0, 1, 2].map(|axis| (turn.col(axis) * scale[axis]).round().as_ivec3());
        Self { x, amplitude: octave.amplitude as f32, y, volume: number, z, unused: 0 }
    }

    pub fn texel(&self, cell: IVec3, offset: Vec3) -> Vec3 {
        let term = |column: IVec3, cells: i32| column.wrapping_mul(IVec3::splat(cells));
        let wrapped = term(self.x, cell.x).wrapping_add(term(self.y, cell.y)).wrapping_add(term(self.z, cell.z));
        let matrix = Mat3::from_cols(self.x.as_vec3(), self.y.as_vec3(), self.z.as_vec3());
        (wrapped.as_vec3() + matrix * offset) / FIELD_NOISE_TEXEL as f32
    }
}
