//! The vertex streams, and their compact formats.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec3A, Vec4};

/// A vertex binding, by its number. The chapter's G and T are each split, so that a pass can take less of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stream {
    /// G.
    Positions,
    /// G: normals and colours.
    Shading,
    /// T.
    Uvs,
    /// T.
    Tangents,
    /// T: coordinates in a batch's atlas of light maps.
    LightUvs,
    /// A.
    Skin,
}

impl Stream {
    pub const ALL: [Self; 6] = [Self::Positions, Self::Shading, Self::Uvs, Self::Tangents, Self::LightUvs, Self::Skin];
    /// The binding of the I stream.
    pub const INSTANCES: usize = Self::ALL.len();

    pub const fn stride(self) -> u64 {
        (match self {
            Self::Positions => size_of::<Vec3>(),
            Self::Shading => size_of::<Shading>(),
            Self::Uvs | Self::LightUvs => size_of::<Vec2>(),
            Self::Tangents => size_of::<Tangent>(),
            Self::Skin => size_of::<Skin>(),
        }) as u64
    }
}

/// Each array has an element for every position, or is empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct Vertices {
    pub positions: Vec<Vec3>,
    pub shading: Vec<Shading>,
    pub uvs: Vec<Vec2>,
    pub tangents: Vec<Tangent>,
    pub light_uvs: Vec<Vec2>,
    pub skin: Vec<Skin>,
}

impl Vertices {
    pub fn bytes(&self, stream: Stream) -> &[u8] {
        match stream {
            Stream::Positions => bytemuck::cast_slice(&self.positions),
            Stream::Shading => bytemuck::cast_slice(&self.shading),
            Stream::Uvs => bytemuck::cast_slice(&self.uvs),
            Stream::Tangents => bytemuck::cast_slice(&self.tangents),
            Stream::LightUvs => bytemuck::cast_slice(&self.light_uvs),
            Stream::Skin => bytemuck::cast_slice(&self.skin),
        }
    }
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Shading {
    pub normal: [i16; 2],
    pub color: [u8; 4],
}

/// A direction and a handedness, in signed bytes.
pub(crate) type Tangent = [i8; 4];

/// The heaviest joint comes first, and the weights sum to exactly `u16::MAX`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Skin {
    pub joints: [u16; 4],
    pub weights: [u16; 4],
}

impl Skin {
    pub fn new(joints: [u16; 4], weights: [f32; 4]) -> Self {
        let mut order = [0, 1, 2, 3];
        order.sort_by(|a, b| weights[*b].total_cmp(&weights[*a]));
        let sorted = order.map(|at| f64::from(weights[at].max(0.0)));
        let sum = sorted.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let mut weights = sorted.map(|weight| (weight / sum * f64::from(u16::MAX)) as u16);
        weights[0] = u16::MAX - weights[1..].iter().sum::<u16>();
        Self { joints: order.map(|at| joints[at]), weights }
    }

    /// The joints that move it, with their shares.
    pub fn influences(self) -> impl Iterator<Item = (usize, f32)> {
        let pairs = self.joints.into_iter().zip(self.weights).take_while(|(_, weight)| *weight > 0);
        pairs.map(|(joint, weight)| (usize::from(joint), f32::from(weight) / f32::from(u16::MAX)))
    }
}

/// Projects a direction of any length onto an octahedron, and folds the lower half out.
pub(crate) fn pack_normal(normal: Vec3A) -> [i16; 2] {
    let on_faces = normal / normal.abs().element_sum().max(f32::MIN_POSITIVE);
    let upper = on_faces.truncate();
    let folded = upper + Vec2::splat(on_faces.z.min(0.0).abs()).copysign(upper);
    let scaled = folded * f32::from(i16::MAX);
    (scaled + Vec2::splat(0.5).copysign(scaled)).as_i16vec2().to_array()
}

/// The direction that was packed, though not of unit length.
pub(crate) fn unpack_normal(packed: [i16; 2]) -> Vec3A {
    let folded = Vec2::from(packed.map(f32::from)) / f32::from(i16::MAX);
    let z = 1.0 - folded.abs().element_sum();
    (folded - Vec2::splat(z.min(0.0)).copysign(folded)).extend(z).into()
}

pub(crate) fn pack_tangent(direction: Vec3A, handedness: f32) -> Tangent {
    let longest = direction / direction.abs().max_element().max(f32::MIN_POSITIVE);
    (longest.extend(handedness.signum()) * f32::from(i8::MAX)).round().as_i8vec4().to_array()
}

/// Keeps the square roots of a linear colour, which spends eight bits about as evenly as sRGB does.
pub(crate) fn pack_color(color: Vec4) -> [u8; 4] {
    let color = color.clamp(Vec4::ZERO, Vec4::ONE);
    (color.sqrt().with_w(color.w) * 255.0 + 0.5).as_u8vec4().to_array()
}

/// The product of two packed colours.
pub(crate) fn tint(color: [u8; 4], by: [u8; 4]) -> [u8; 4] {
    std::array::from_fn(|channel| ((u16::from(color[channel]) * u16::from(by[channel]) + 127) / 255) as u8)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn a_packed_normal_is_within_a_hundredth_of_a_degree() {
        let mut random = Random::new(1);
        let scattered = (0..5000).map(|_| Vec3A::from([(); 3].map(|()| random.range(-1.0, 1.0) as f32)));
        for normal in scattered.chain(Vec3A::AXES).chain(Vec3A::AXES.map(|axis| -axis)) {
            let unpacked = unpack_normal(pack_normal(normal * 1e-12)).normalize();
            assert!(unpacked.distance(normal.normalize()) < 0.01_f32.to_radians(), "{normal}");
        }
    }

    #[test]
    fn weights_are_sorted_and_sum_to_one_whatever_they_were() {
        let skin = Skin::new([7, 8, 9, 10], [0.0, 1.0, -2.0, 3.0]);
        assert_eq!((&skin.joints[..2], skin.weights), (&[10, 8][..], [49_152, 16_383, 0, 0]));
        assert_eq!(Skin::new([4; 4], [0.0; 4]).influences().collect::<Vec<_>>(), [(4, 1.0)]);
    }
}
