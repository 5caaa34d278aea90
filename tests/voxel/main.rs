//! Voxels through the public interface, judged against analytic shapes, the CPU and full rebuilds.

#![allow(clippy::unwrap_used, reason = "a panic is how a test fails")]

#[path = "../common/mod.rs"]
mod common;
#[path = "../../examples/engine/mod.rs"]
mod engine;
#[path = "../terrain/lending.rs"]
mod lending;
#[cfg(feature = "cli")]
#[allow(dead_code, reason = "the tool's tests use the rest")]
#[path = "../tool/workspace.rs"]
mod workspace;

#[cfg(feature = "shaderc")]
mod custom;
mod density;
mod embedding;
mod levels;
mod light;
mod meshing;
mod pool;
mod queries;
mod support;
#[cfg(feature = "cli")]
mod tool;
