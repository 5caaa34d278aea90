//! Models and their instances, by the million (*GPU Gems 2*: Carucci, chapter 3; Olick, chapter 4; Hoeller and
//! Pelzer, chapter 5).
//!
//! A [`Model`](crate::formats::model::Model) is packed once into separate vertex streams. A batch holds instances of
//! one model, and draws them by one of the methods in [`Batching`]; all give the same picture.
//!
//! ```no_run
//! # use orogen::formats::model::Model;
//! # use orogen::glam::DVec3;
//! # use orogen::mesh::{Batching, Instance, MeshSettings, Meshes};
//! # use orogen::{standalone::Headless, view::View};
//! # fn example(host: &mut Headless, house: &Model, view: View) -> orogen::Result<()> {
//! let mut meshes = Meshes::new(host.gpu(), host.target(), &MeshSettings::default())?;
//! let model = meshes.add_model("house", house)?;
//! let street = meshes.add_batch(model, Batching::Auto)?;
//! for number in 0..1000 {
//!     meshes.add_instance(street, &Instance::at(DVec3::X * 12.0 * f64::from(number)))?;
//! }
//! host.render(|canvas| {
//!     meshes.prepare(canvas.frame(), &view, &Default::default())?;
//!     canvas.draw(|pass| meshes.draw(pass, &view))
//! })?;
//! # Ok(()) }
//! ```

// Models, made ready without a device.
mod look;
mod merge;
mod poses;
mod shape;
mod simplify;
mod surface;
mod vertex;
// Instances, kept and culled without a device.
mod atlas;
mod bake;
mod clusters;
mod constants;
mod detail;
mod extent;
mod ids;
mod instance;
mod order;
mod runs;
mod settings;
mod tracked;
mod tree;
// What the device holds of them, and the passes.
mod baked;
mod batch;
mod blend;
mod blocks;
mod cull;
mod culler;
mod draw;
mod draw_pass;
mod geometry;
mod library;
mod methods;
mod occluded;
mod options;
mod recorder;
mod records;
mod resident;
mod shared;
mod storage;
mod technique;
mod world;

pub use ids::{BatchId, InstanceId, ModelId};
pub use instance::{Animation, Instance};
pub use library::{ModelLoad, ModelStatus};
pub use settings::{BatchStats, Batching, MeshDiagnostics, MeshSettings, MeshStats};
pub use technique::Meshes;
