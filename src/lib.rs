//! A data-oriented, low-level Vulkan renderer for large, dense worlds.

pub mod formats;
pub mod terrain;

pub use {ash, glam};
