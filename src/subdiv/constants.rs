//! The constants that subdivision shares with its shaders, where each is explained.

crate::gpu::shader_constants! { "subdiv/constants.glsl":
    pub(super) const GROUP: u32;
    pub(super) const MAX_LEVEL: u32;
    pub(super) const BINS: usize;
    pub(super) const ADAPTIVE: u32;
    pub(super) const UNIFORM: u32;
    pub(super) const FIRST_OF_FACE: u32;
    pub(super) const FIRST_OF_POINT: u32;
    pub(super) const NEEDS_NO_CENTRE: u32;
    pub(super) const STARTS_TRIANGLE: u32;
    pub(super) const ROOT_TEXELS: usize;
    pub(super) const PATCH_TEXELS: usize;
    pub(super) const SPLIT_TEXELS: u64;
    pub(super) const US: usize;
    pub(super) const VS: usize;
    pub(super) const COLORS: usize;
    pub(super) const NEIGHBOURS: usize;
    pub(super) const LEAF: u32;
    pub(super) const ROOT_MASK: u32;
    pub(super) const ATTRIBUTE_WORDS: usize;
    pub(super) const VERTEX_LINKS: u64;
}
