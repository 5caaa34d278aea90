//! What sets one mesh pipeline apart from another.

use super::vertex::Stream;

bitflags::bitflags! {
    /// `options` in `glsl/mesh/draw.glsl`. Without a `FROM_` bit, the instance is in the push constants.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    pub(super) struct Options: u32 {
        /// Each copy of the geometry has its instance in a window of a uniform buffer.
        const FROM_WINDOW = 1;
        /// Instances come as a vertex stream.
        const FROM_STREAM = 1 << 1;
        /// Instances come from the list that GPU culling wrote.
        const FROM_LIST = 1 << 2;
        const SKINNED = 1 << 3;
        /// The piece has a transform within its model.
        const PLACED = 1 << 4;
        /// There are no normals, so each triangle is shaded with its own.
        const FLAT = 1 << 5;
        const TANGENTS = 1 << 6;
        const LIGHT_MAP = 1 << 7;
        const BASE_COLOR_MAP = 1 << 8;
        const NORMAL_MAP = 1 << 9;
        const METALLIC_ROUGHNESS_MAP = 1 << 10;
        const EMISSIVE_MAP = 1 << 11;
        const OCCLUSION_MAP = 1 << 12;
        const UNLIT = 1 << 13;
        /// Sorted after what is opaque, since discarding slows early depth tests.
        const MASKED = 1 << 14;
        const BLENDED = 1 << 15;
        /// The light has no haze.
        const CLEAR_AIR = 1 << 16;
        const DEPTH_ONLY = 1 << 17;
        /// Poses and listed instances are read as texels.
        const TEXELS = 1 << 18;
    }
}

impl Options {
    /// In the order of a material's bindings.
    pub const MAPS: [Self; 5] =
        [Self::BASE_COLOR_MAP, Self::NORMAL_MAP, Self::METALLIC_ROUGHNESS_MAP, Self::EMISSIVE_MAP, Self::OCCLUSION_MAP];

    /// What still matters in a pass that writes no colour.
    pub fn for_depth(self) -> Self {
        let placing = Self::FROM_WINDOW | Self::FROM_STREAM | Self::FROM_LIST | Self::SKINNED | Self::PLACED;
        let cutting = if self.contains(Self::MASKED) { Self::MASKED | Self::BASE_COLOR_MAP } else { Self::empty() };
        self & (placing | cutting) | Self::DEPTH_ONLY
    }

    /// Whether a pipeline with these options reads `stream`.
    pub fn reads(self, stream: Stream, has_color: bool) -> bool {
        match stream {
            Stream::Positions => true,
            Stream::Shading => has_color || self.contains(Self::MASKED),
            Stream::Uvs => Self::MAPS.iter().any(|map| self.contains(*map)),
            Stream::Tangents => self.contains(Self::TANGENTS),
            Stream::LightUvs => self.contains(Self::LIGHT_MAP),
            Stream::Skin => self.contains(Self::SKINNED),
        }
    }
}
