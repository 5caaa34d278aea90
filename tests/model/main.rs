//! The readers for glTF, OBJ and instance transforms, and models in the tool.

#![cfg(feature = "model")]
#![allow(clippy::unwrap_used, reason = "a failed unwrap is a failed test")]

mod animation;
#[path = "../common/mod.rs"]
mod common;
mod damage;
mod gltf;
mod materials;
mod obj;
mod real_data;
mod support;
mod textures;
#[cfg(feature = "cli")]
mod tool;
mod transforms;
#[cfg(feature = "cli")]
#[path = "../tool/workspace.rs"]
#[allow(dead_code, reason = "the tool's own tests use the rest")]
mod workspace;
