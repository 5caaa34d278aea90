//! The constants that the voxels share with their shaders, where each is explained.

crate::gpu::shader_constants! { "voxel/constants.glsl":
    pub(super) const FIELD_MAX_OCTAVES: usize;
    pub(super) const FIELD_MAX_WARPS: usize;
    pub(super) const FIELD_MAX_SHELVES: usize;
    pub(super) const FIELD_MAX_FLAT_SPOTS: usize;
    pub(super) const FIELD_RAY_PAIRS: usize;
    pub(super) const FIELD_CONTROL_UNIT: f32;
    pub(super) const DENSITY_LIMIT: f32;
    pub(super) const FIELD_NOISE_BITS: i32;
    pub(super) const FIELD_NOISE_SIDE: i32;
    pub(super) const FIELD_NOISE_VOLUMES: i32;
    pub(super) const FIELD_NOISE_TEXEL: f64;
    pub(super) const CELLS: i32;
    pub(super) const SAMPLES: u32;
    pub(super) const ROWS: u32;
    pub(super) const FULL_MARGIN: i32;
    pub(super) const EDGE_STEPS: i32;
    pub(super) const CUBE_CASE_WORDS: usize;
    pub(super) const SEAM_CASE_WORDS: usize;
    pub(super) const CUBE_CASE_COUNT: u32;
    pub(super) const CUBE_MAX_TRIANGLES: u32;
    pub(super) const CUBE_COUNT_SHIFT: u32;
    pub(super) const SEAM_COUNT_SHIFT: u32;
    pub(super) const CUBE_AXIS_SHIFT: u32;
    pub(super) const BATCH_MAX_JOBS: usize;
    pub(super) const GROUP: u32;
    pub(super) const VERTICES: usize;
    pub(super) const TRIANGLES: usize;
    pub(super) const BATCH_RECORD_WORDS: u64;
    pub(super) const INDEX_MAP_WIDTH: u32;
    pub(super) const MARGIN_GROUPS: usize;
    pub(super) const VERTEX_GROUPS: usize;
    pub(super) const INDEX_GROUPS: usize;
    pub(super) const BATCH_COUNTERS: u64;
    pub(super) const BATCH_HEADER_WORDS: usize;
    pub(super) const FOUND: usize;
    pub(super) const LISTED_CELLS: usize;
    pub(super) const FACE_TRIANGLES: usize;
    pub(super) const JOB_COUNTER_WORDS: usize;
    pub(super) const FOUND_NAN: u32;
    pub(super) const JOB_WORDS: usize;
    pub(super) const CONTACT: u32;
    pub(super) const RAY: u32;
    pub(super) const AMBIENT: u32;
    pub(super) const QUERY_AMBIENT_STEPS: u8;
}

crate::gpu::shader_constants! { "voxel/draw_constants.glsl":
    pub(super) const TEXTURE_PERIOD: f64;
    pub(super) const FADE_NONE: isize;
    pub(super) const FADE_IN: isize;
    pub(super) const FADE_OUT: isize;
    pub(super) const FADE_SHIFT: i32;
}
