//! The constants that block terrain shares with its shaders, where each is explained.

crate::gpu::shader_constants! { "blocks/constants.glsl":
    pub(super) const BLOCK_SHIFT: u32;
    pub(super) const BLOCK_CELLS: i32;
    pub(super) const BLOCK_VERTICES: u16;
    pub(super) const SKIRT_STRIDE: u16;
    pub(super) const COORDINATE_BITS: u32;
    pub(super) const FIRST_SKIRT_BIT: u32;
    pub(super) const SHADOW_GROUP: u32;
}

crate::gpu::shader_constants! { "terrain/constants.glsl":
    pub(super) const INHERITED_EXPOSURE: f32;
    pub(super) const CURVATURE_GAIN: f32;
    pub(super) const SIGNED_ZERO: f32;
}
