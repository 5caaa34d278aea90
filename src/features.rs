//! The device features that the library can use, and their names. It stands below `gpu` because errors name them.

use std::fmt;

bitflags::bitflags! {
    /// Vulkan features and extensions. The library uses only those that the host says it enabled.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Features: u64 {
        /// `dynamicRendering`, from Vulkan 1.3.
        const DYNAMIC_RENDERING = 1;
        /// `synchronization2`, from Vulkan 1.3.
        const SYNCHRONIZATION_2 = 1 << 1;
        /// `fillModeNonSolid`, for wireframes.
        const FILL_MODE_NON_SOLID = 1 << 2;
        /// `samplerAnisotropy`, for sharper draped images.
        const SAMPLER_ANISOTROPY = 1 << 3;
        /// The instance extension `VK_EXT_debug_utils`, for object names and pass labels.
        const DEBUG_UTILS = 1 << 4;
        /// The device extension `VK_EXT_calibrated_timestamps`, which lines Tracy's GPU zones up with the CPU's.
        const CALIBRATED_TIMESTAMPS = 1 << 5;
        /// `occlusionQueryPrecise`, for a visibility threshold above one sample.
        const OCCLUSION_QUERY_PRECISE = 1 << 6;
        /// The device extension `VK_EXT_conditional_rendering` with its feature, for predicated occlusion culling.
        const CONDITIONAL_RENDERING = 1 << 7;
        /// The device extension `VK_EXT_transform_feedback` with its feature, for those methods of meshing voxels.
        const TRANSFORM_FEEDBACK = 1 << 8;
        /// `geometryShader`, for the same.
        const GEOMETRY_SHADER = 1 << 9;
        /// `multiDrawIndirect`, for fewer draw commands.
        const MULTI_DRAW_INDIRECT = 1 << 10;
        /// `drawIndirectFirstInstance`, for the same.
        const DRAW_INDIRECT_FIRST_INSTANCE = 1 << 11;
        /// `drawIndirectCount`, from Vulkan 1.2. With the two before it, the GPU decides all the draws of pooled meshes.
        const DRAW_INDIRECT_COUNT = 1 << 12;
        /// `shaderSampledImageArrayNonUniformIndexing`, from Vulkan 1.2, so that pooled meshes with different textures
        /// share a draw.
        const TEXTURE_INDEXING = 1 << 13;
        /// `textureCompressionBC`, so that the block-compressed maps of meshes stay compressed on the device.
        const TEXTURE_COMPRESSION_BC = 1 << 14;
    }
}

const VULKAN_NAMES: [(Features, &str); 15] = [
    (Features::DYNAMIC_RENDERING, "dynamicRendering"),
    (Features::SYNCHRONIZATION_2, "synchronization2"),
    (Features::FILL_MODE_NON_SOLID, "fillModeNonSolid"),
    (Features::SAMPLER_ANISOTROPY, "samplerAnisotropy"),
    (Features::DEBUG_UTILS, "VK_EXT_debug_utils"),
    (Features::CALIBRATED_TIMESTAMPS, "VK_EXT_calibrated_timestamps"),
    (Features::OCCLUSION_QUERY_PRECISE, "occlusionQueryPrecise"),
    (Features::CONDITIONAL_RENDERING, "VK_EXT_conditional_rendering"),
    (Features::TRANSFORM_FEEDBACK, "VK_EXT_transform_feedback"),
    (Features::GEOMETRY_SHADER, "geometryShader"),
    (Features::MULTI_DRAW_INDIRECT, "multiDrawIndirect"),
    (Features::DRAW_INDIRECT_FIRST_INSTANCE, "drawIndirectFirstInstance"),
    (Features::DRAW_INDIRECT_COUNT, "drawIndirectCount"),
    (Features::TEXTURE_INDEXING, "shaderSampledImageArrayNonUniformIndexing"),
    (Features::TEXTURE_COMPRESSION_BC, "textureCompressionBC"),
];

impl Features {
    /// The Vulkan name of each feature.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        VULKAN_NAMES.into_iter().filter(move |(feature, _)| self.contains(*feature)).map(|(_, name)| name)
    }
}

impl fmt::Display for Features {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.names().collect::<Vec<_>>().join(", "))
    }
}
