//! Subdivision surfaces, on a device and under the validation layer.

#![allow(clippy::unwrap_used, reason = "a panic is how a test fails")]

#[path = "../common/mod.rs"]
mod common;

mod adaptive;
mod cages;
#[path = "../mesh/depth_host.rs"]
#[allow(dead_code, reason = "the mesh tests use the rest")]
mod depth_host;
mod embedding;
#[path = "../../examples/engine/mod.rs"]
mod engine;
#[cfg(feature = "model")]
mod files;
#[cfg(feature = "model")]
mod limit;
mod measure;
#[cfg(feature = "model")]
mod opensubdiv;
#[cfg(feature = "cli")]
mod scenes;
mod shading;
mod shapes;
mod support;
#[cfg(feature = "cli")]
#[path = "../tool/workspace.rs"]
#[allow(dead_code, reason = "the tool's tests use the rest")]
mod workspace;

fn with_tessellator(test: impl FnOnce(&mut support::Tessellator<'_>)) {
    common::on_device(support::SIZE.x, support::SIZE.y, |host| test(&mut support::Tessellator::new(host)));
}
