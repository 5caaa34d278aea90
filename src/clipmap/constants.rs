//! The constants that the clipmap shares with its shaders, where each is explained.

crate::gpu::shader_constants! { "clipmap/constants.glsl":
    pub(super) const MAX_TEXTURE_SIDE: u32;
}
