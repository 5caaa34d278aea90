//! The mesh system, on a device and under the validation layer.

#![allow(clippy::unwrap_used, reason = "a panic is how a test fails")]

#[path = "../common/mod.rs"]
mod common;
#[path = "../../examples/engine/mod.rs"]
mod engine;

mod compressed;
mod culling;
mod depth_host;
mod edits;
mod embedding;
mod given_levels;
mod host_image;
mod materials;
mod methods;
mod models;
mod pool;
mod ray_cast;
mod resources;
mod shadow_cache;
mod skinning;
mod support;
mod worlds;
