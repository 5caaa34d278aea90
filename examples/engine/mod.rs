//! A very small engine on plain ash and gpu-allocator, which knows nothing of Orogen. The embedding example draws
//! with it, and so do the tests and benchmarks that need a host of their own.

#![allow(dead_code, unused_imports, reason = "each user takes a part of it")]

mod frames;
mod pipeline;
mod transfers;
mod uniforms;
mod vulkan;

pub use frames::{COLOR_FORMAT, DEPTH_FORMAT, Engine};
pub use pipeline::Pipeline;
pub use uniforms::UniformSet;
pub use vulkan::Vulkan;

pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;
