//! Occlusion culling, on a device and under the validation layer.

#![allow(clippy::unwrap_used, reason = "a panic is how a test fails")]

#[path = "../common/mod.rs"]
mod common;
#[path = "../mesh/depth_host.rs"]
#[allow(dead_code, reason = "the mesh tests use the rest")]
mod depth_host;
#[path = "../../examples/engine/mod.rs"]
mod engine;
#[path = "../mesh/models.rs"]
#[allow(dead_code, reason = "the mesh tests use the rest")]
mod models;

mod costs;
mod host;
mod meshes_alone;
mod paths;
mod pitfalls;
#[cfg(feature = "scene")]
mod scenes;
mod support;
