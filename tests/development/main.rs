//! The optional features for development: Tracy and hot reload.

#![cfg(all(feature = "cli", feature = "shaderc", feature = "tracy"))]
#![allow(clippy::unwrap_used, reason = "a panic is how a test fails")]

#[path = "../common/mod.rs"]
mod common;

mod hot_reload;
mod tracy;
