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

// Imports run one way, in this order: layout, spatial, model, instances, resources, pool, batches, world, passes, technique.
mod batches;
mod ids;
mod instance;
mod instances;
mod layout;
mod model;
mod occluded;
mod passes;
mod pool;
mod prepare;
mod resources;
mod settings;
mod shadows;
mod spatial;
mod technique;
mod world;

pub use ids::{BatchId, InstanceId, ModelId};
pub use instance::{Animation, Instance};
pub use model::material::MapKind;
pub use resources::library::{ModelLoad, ModelStatus};
pub use settings::{BatchStats, Batching, MeshDiagnostics, MeshSettings, MeshStats};
pub use technique::Meshes;
