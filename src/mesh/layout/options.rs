//! What sets one mesh pipeline apart from another.

use super::constants::MAP_COUNT;
use super::vertex::Stream;
use crate::gpu::shader_options;

shader_options! { "mesh/options.glsl":
    pub(crate) struct Options {
        FROM_WINDOW, FROM_STREAM, FROM_LIST, SKINNED, PLACED, FLAT, TANGENTS, LIGHT_MAP, BASE_COLOR_MAP, NORMAL_MAP,
        METALLIC_ROUGHNESS_MAP, EMISSIVE_MAP, OCCLUSION_MAP, UNLIT, MASKED, BLENDED, CLEAR_AIR, DEPTH_ONLY, TEXELS,
        POOLED, INDEXED, XY_NORMALS,
    }
}

impl Options {
    /// In the order of a material's bindings.
    pub const MAPS: [Self; MAP_COUNT] =
        [Self::BASE_COLOR_MAP, Self::NORMAL_MAP, Self::METALLIC_ROUGHNESS_MAP, Self::EMISSIVE_MAP, Self::OCCLUSION_MAP];

    /// What still matters in a pass that writes no colour.
    pub fn for_depth(self) -> Self {
        let placing = Self::FROM_WINDOW | Self::FROM_STREAM | Self::FROM_LIST | Self::SKINNED | Self::PLACED;
        let cutting = Self::MASKED | Self::BASE_COLOR_MAP | Self::POOLED | Self::INDEXED;
        self & if self.is_masked() { placing | cutting } else { placing } | Self::DEPTH_ONLY
    }

    pub fn is_masked(self) -> bool {
        self.contains(Self::MASKED)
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
