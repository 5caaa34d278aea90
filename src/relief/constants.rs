//! Constants that the shaders share. `glsl/relief/constants.glsl` gives their values and says what each means.

crate::gpu::shader_constants! { "relief/constants.glsl":
    pub(super) const STEPS_PER_CELL: u32;
    pub(super) const UNBOUNDED: f32;
}
