//! Constants that the shaders share. `glsl/sky/constants.glsl` gives their values and says what each means.

crate::gpu::shader_constants! { "sky/constants.glsl":
    pub(super) const CLOUD_TILE: f64;
    pub(super) const CLOUD_NOISE_SIDE: i32;
    pub(super) const DOWNSAMPLING: u32;
}
