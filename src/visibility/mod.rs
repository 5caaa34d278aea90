//! Occlusion culling that never changes the picture (*GPU Gems 2*: Wimmer and Bittner, chapter 6).
//!
//! A [`Renderer`](crate::renderer::Renderer) culls its meshes with an [`Occlusion`] by itself, and
//! [`Meshes::draw_occluded`](crate::mesh::Meshes::draw_occluded) does so without one. For geometry of your own, keep its
//! boxes in a [`Hierarchy`] and give a callback that draws:
//!
//! ```no_run
//! # use orogen::glam::DVec3;
//! # use orogen::visibility::{Hierarchy, Occlusion, OcclusionSettings};
//! # use orogen::{ash::vk, standalone::Headless, view::View};
//! # fn record_my_draws(_: vk::CommandBuffer, _: &[u64]) {}
//! # fn example(host: &mut Headless, boxes: &[[DVec3; 2]], view: View) -> orogen::Result<()> {
//! let mut occlusion = Occlusion::new(host.gpu(), host.target(), &OcclusionSettings::default())?;
//! let mut objects = Hierarchy::default();
//! for (key, [min, max]) in (0..).zip(boxes) {
//!     objects.insert(key, *min, *max)?;
//! }
//! host.render(|canvas| {
//!     occlusion.prepare(canvas.frame(), &view, &mut objects)?;
//!     canvas.draw(|pass| {
//!         // Terrain, and whatever else hides things, is drawn first.
//!         occlusion.draw(pass, &view, &objects, |pass, keys| Ok(record_my_draws(pass.command_buffer(), keys)))
//!     })
//! })?;
//! # Ok(()) }
//! ```

// With no device.
mod auto;
mod build;
mod hierarchy;
mod history;
mod methods;
mod proxy;
mod settings;
#[cfg(test)]
mod tests;
mod traversal;
// What the device holds, and the passes.
mod boxes;
mod classification;
mod hiz;
mod predicates;
mod programs;
mod pyramid;
mod query_set;
mod query_sets;
mod recorder;
mod technique;

pub use hierarchy::{Hierarchy, ObjectId};
pub use settings::{Culling, OcclusionSettings, OcclusionStats};
pub use technique::Occlusion;

pub(crate) use pyramid::Pyramid;
pub(crate) use traversal::Selected;
