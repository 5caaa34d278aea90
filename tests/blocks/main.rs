//! Block terrain through the public interface, judged against a ray cast and against itself with no culling.

#![allow(clippy::unwrap_used, reason = "a panic is how a test fails")]

#[path = "../common/mod.rs"]
mod common;
#[path = "../../examples/engine/mod.rs"]
mod engine;
#[path = "../terrain/lending.rs"]
mod lending;
#[path = "../terrain/reference.rs"]
mod reference;
#[allow(dead_code, reason = "the clipmap's tests use the rest")]
#[path = "../terrain/support.rs"]
mod terrain_support;
#[cfg(feature = "cli")]
#[allow(dead_code, reason = "the tool's tests use the rest")]
#[path = "../tool/workspace.rs"]
mod workspace;

mod culling;
mod embedding;
mod ideal;
mod levels;
mod look;
mod sight;
mod stored;
mod support;
mod surface;
#[cfg(feature = "cli")]
mod tool;
