//! The manual, held against the code that it describes. `src/manual.rs` has rustdoc compile its Rust.

#![cfg(feature = "cli")]
#![allow(clippy::unwrap_used, reason = "a panic is how a test fails")]

#[path = "../common/mod.rs"]
mod common;

mod display;
mod guide;
mod links;
mod page;
mod reference;
mod scene_defaults;
mod scene_keys;
mod snippets;
