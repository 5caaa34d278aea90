//! What Rust and the shaders both read: constants, options, vertices, instances and uniform blocks.

pub(super) mod constants;
pub(super) mod options;
pub(super) mod record;
pub(super) mod uniforms;
pub(super) mod vertex;
