//! Vegetation: planting on the CPU, and drawing on a device under the validation layer.

#![allow(clippy::unwrap_used, reason = "a panic is how a test fails")]

#[path = "../common/mod.rs"]
mod common;
#[path = "../mesh/depth_host.rs"]
#[allow(dead_code, reason = "the mesh tests use the rest")]
mod depth_host;
#[path = "../../examples/engine/mod.rs"]
mod engine;
#[path = "../terrain/support.rs"]
#[allow(dead_code, reason = "the terrain tests use the rest")]
mod terrain_support;

mod embedding;
mod feelers;
mod levels;
mod pictures;
mod planting;
#[cfg(feature = "scene")]
mod scenes;
mod support;
