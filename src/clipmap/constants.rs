//! The constants that the clipmap shares with its shaders, where each is explained.

use crate::gpu::shader_constant;
use crate::terrain::{GRAIN_SIDE, subdivision, synthesis};

crate::gpu::shader_constants! { "clipmap/constants.glsl":
    pub(super) const MAX_TEXTURE_SIDE: u32;
}

// `terrain` does not import `gpu`, so it keeps its own copies. A copy that differs stops the build here.
const _: () = {
    assert!(GRAIN_SIDE as f64 == shader_constant!("terrain/constants.glsl", GRAIN_SIDE));
    assert!(synthesis::STEEPEST == shader_constant!("clipmap/constants.glsl", STEEPEST) as f32);
    assert!(synthesis::FREQUENCY == shader_constant!("clipmap/constants.glsl", FREQUENCY) as f32);
    assert!(subdivision::WHOLE_HEIGHT_SHIFT as f64 == shader_constant!("clipmap/constants.glsl", WHOLE_HEIGHT_SHIFT));
    assert!(subdivision::MAX_RESIDUAL_SHIFT as f64 == shader_constant!("clipmap/constants.glsl", MAX_RESIDUAL_SHIFT));
};
