//! Clipmap terrain on a device, through the public interface, judged against the CPU.

#![allow(clippy::unwrap_used, reason = "a panic is how a test fails")]

#[path = "../common/mod.rs"]
mod common;
#[path = "../../examples/engine/mod.rs"]
mod engine;

mod costs;
mod depth;
mod embedding;
mod lending;
mod reference;
mod seams;
mod shading;
mod streaming;
mod support;
