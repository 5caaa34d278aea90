//! The `orogen` tool and the examples, run as users run them.

#![cfg(feature = "cli")]
#![allow(clippy::unwrap_used, reason = "a panic is how a test fails")]

#[path = "../common/mod.rs"]
mod common;

mod convert;
mod errors;
mod examples;
mod render;
mod scenes;
mod tree;
mod viewer;
mod workspace;
