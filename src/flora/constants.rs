//! Constants that the shaders share. `glsl/flora/constants.glsl` gives their values and says what each means.

crate::gpu::shader_constants! { "flora/constants.glsl":
    pub(super) const MAX_SPECIES: usize;
    pub(super) const RANKS: u32;
    pub(super) const FADE_FRAMES: u32;
    pub(super) const TRANSITION: f32;
    pub(super) const MAX_WIDENING: f32;
    pub(super) const MAX_WIDTH_SCALE: f32;
    pub(super) const LOW_FEELER: f32;
    pub(super) const HIGH_FEELER: f32;
    pub(super) const IMPOSTOR_BEARINGS: usize;
    pub(super) const IMPOSTOR_ROWS: usize;
    pub(super) const IMPOSTOR_ROW_STEP: f32;
    pub(super) const HEADER_WORDS: u32;
    pub(super) const PLANT_WORDS: u32;
    pub(super) const STATE_WORD: usize;
    pub(super) const OPAQUE_RANKS_SHIFT: u32;
    pub(super) const FADE_START_SHIFT: u32;
    pub(super) const ON_TERRAIN_BIT: f32;
    pub(super) const NORMAL_STEPS: f32;
    pub(super) const SUNLIGHT_STEPS: f32;
    pub(super) const TURN_STEPS: f32;
    pub(super) const SCALE_STEPS_PER_OCTAVE: f32;
    pub(super) const UNIT_SCALE_CODE: f32;
    pub(super) const DISTANCE_STEPS_PER_OCTAVE: f32;
    pub(super) const MAX_COLOR: f32;
    pub(super) const MAX_OFFSET: f32;
    pub(super) const LEVEL_SHIFT: u32;
    pub(super) const FIRST_QUAD_SHIFT: u32;
}
