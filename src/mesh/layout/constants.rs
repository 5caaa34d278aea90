//! The constants that meshes share with their shaders, where each is explained.

crate::gpu::shader_constants! { "mesh/constants.glsl":
    pub(crate) const CELL_SIZE: f64;
    pub(crate) const MAX_LEVELS: usize;
    pub(crate) const LEVEL_BITS: u16;
    pub(crate) const AUTOMATIC_LEVEL: u16;
    pub(crate) const BUCKETS: usize;
    pub(crate) const CLUSTER_SIZE: usize;
    pub(crate) const MASK_WORDS: usize;
    pub(crate) const PHASE_WHOLE: u32;
    pub(crate) const PHASE_EARLY: u32;
    pub(crate) const PHASE_FIRST_EARLY: u32;
    pub(crate) const WINDOW: u32;
    pub(crate) const MAP_COUNT: usize;
    pub(crate) const MAX_VIEWS: usize;
    pub(crate) const STILL_CLUSTER: u32;
    pub(crate) const MAX_TEXTURES: usize;
    pub(crate) const SURFACE_TEXELS: usize;
    pub(crate) const LEVEL_PLANES: usize;
}
