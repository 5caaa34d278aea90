//! A data-oriented, low-level Vulkan renderer for large, dense worlds.
//!
//! Take the whole frame ([`renderer`]), or one technique: [`clipmap`], [`blocks`], [`voxel`], [`mesh`], [`subdiv`],
//! [`relief`], [`flora`] or [`sky`]. [`visibility`] culls, and [`shadow`] casts the sun's shadows.
//! Each technique has the same three steps:
//!
//! 1. `new`, from a [`gpu::Gpu`];
//! 2. `prepare`, once a frame and outside rendering, for uploads and compute;
//! 3. `draw`, inside rendering, once for each [`view::View`].
//!
//! An engine lends its own device, allocator and command buffers through [`gpu`]. Without one, [`standalone`] makes
//! them, in safe Rust:
//!
//! ```no_run
#![doc = include_str!("../examples/standalone.rs")]
//! ```
//!
//! Items that these pages leave out serve the `orogen` tool and the tests, and are not part of the interface.

pub mod blocks;
#[cfg(feature = "capi")]
mod capi;
pub mod clipmap;
#[cfg(feature = "scene")]
mod demos;
mod error;
mod features;
pub mod flora;
pub mod formats;
pub mod gpu;
mod handle;
mod hash;
#[cfg(doctest)]
mod manual;
pub mod mesh;
mod noise;
mod random;
mod ranges;
pub mod relief;
pub mod renderer;
#[cfg(feature = "scene")]
pub mod scene;
mod shader_constants;
pub mod shadow;
pub mod sky;
mod srgb;
pub mod standalone;
pub mod subdiv;
mod sync;
pub mod terrain;
#[cfg(test)]
mod testing;
mod tube;
pub mod view;
pub mod visibility;
pub mod voxel;

pub use error::{Error, Result};
pub use {ash, glam, gpu_allocator};
