//! What runs on the device, and the lists that feed it.

mod assets;
mod draw;
mod gpu_layer;
mod lists;
mod roots;
mod texture_array;
mod uniforms;

pub(super) use draw::{DrawPass, PreparedFrame};
pub(super) use gpu_layer::{GpuLayer, PlantingState};
pub(super) use roots::RootsPass;
