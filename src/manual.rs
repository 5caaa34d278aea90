//! The manual's pages that have Rust in them, so that rustdoc compiles it with the tests.
//!
//! The guide is not here, because its snippets are the parts of `examples/guide.rs`.

#[doc = include_str!("../docs/blocks.md")]
mod blocks {}

#[doc = include_str!("../docs/clipmap.md")]
mod clipmap {}

#[cfg(feature = "elevation")]
#[doc = include_str!("../docs/elevation.md")]
mod elevation {}

#[doc = include_str!("../docs/embedding.md")]
mod embedding {}

#[doc = include_str!("../docs/flora.md")]
mod flora {}

#[doc = include_str!("../docs/light.md")]
mod light {}

#[cfg(feature = "model")]
#[doc = include_str!("../docs/meshes.md")]
mod meshes {}

#[cfg(feature = "model")]
#[doc = include_str!("../docs/models.md")]
mod models {}

#[doc = include_str!("../docs/occlusion.md")]
mod occlusion {}

#[cfg(feature = "oro")]
#[doc = include_str!("../docs/pyramid.md")]
mod pyramid {}

#[doc = include_str!("../docs/relief.md")]
mod relief {}

#[cfg(feature = "model")]
#[doc = include_str!("../docs/subdivision.md")]
mod subdivision {}

#[doc = include_str!("../docs/voxels.md")]
mod voxels {}
