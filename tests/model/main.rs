//! The readers for glTF, OBJ and instance transforms.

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
mod transforms;
