//! Distance mapping, judged against brute force and CPU ray casts.

#![allow(clippy::unwrap_used, reason = "helpers of tests fail as tests do")]

#[path = "../common/mod.rs"]
mod common;
mod curved;
#[path = "../mesh/depth_host.rs"]
#[allow(dead_code, reason = "the mesh tests use the rest")]
mod depth_host;
mod embedding;
#[path = "../../examples/engine/mod.rs"]
mod engine;
mod fields;
mod hits;
mod ray_cast;
#[cfg(feature = "cli")]
mod scenes;
mod shading;
mod support;
mod transform;
#[cfg(feature = "cli")]
#[path = "../tool/workspace.rs"]
#[allow(dead_code, reason = "the tool's tests use the rest")]
mod workspace;
