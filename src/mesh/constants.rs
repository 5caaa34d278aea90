//! The constants that meshes share with their shaders, where each is explained.

crate::gpu::shader_constants! { "mesh/constants.glsl":
    pub(super) const CELL_SIZE: f64;
    pub(super) const MAX_LEVELS: usize;
    pub(super) const LEVEL_BITS: u16;
    pub(super) const AUTOMATIC_LEVEL: u16;
    pub(super) const BUCKETS: usize;
    pub(super) const CLUSTER_SIZE: usize;
    pub(super) const MASK_WORDS: usize;
    pub(super) const PHASE_WHOLE: u32;
    pub(super) const PHASE_EARLY: u32;
    pub(super) const PHASE_FIRST_EARLY: u32;
    pub(super) const WINDOW: u32;
    pub(super) const MAP_COUNT: usize;
}
