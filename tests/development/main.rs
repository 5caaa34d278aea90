//! The optional features for development: Tracy and hot reload.

#![cfg(all(feature = "cli", feature = "shaderc", feature = "tracy"))]

#[path = "../common/mod.rs"]
mod common;

mod hot_reload;
mod tracy;
