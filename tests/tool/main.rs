//! The `orogen` tool and the examples, run as users run them.

#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;

mod convert;
mod errors;
mod examples;
mod render;
mod scenes;
mod viewer;
mod workspace;
