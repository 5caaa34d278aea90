//! Grass, ground clutter and trees (Whatley, *GPU Gems 2*, chapter 1).
//!
//! Each [`Layer`] has a grid of cells that moves with the viewer. Cells are planted from a seed as they come into
//! range and forgotten as they leave it, so a world of any size costs the same memory and looks the same at each visit.

// What a host describes.
mod kind;
mod layer;
mod range_check;
mod rules;
mod settings;
mod species;
// What Rust and the shaders share.
mod constants;
// The algorithm, which runs without a device.
mod art;
mod built_in;
mod ground;
mod planting;
// The passes.
mod passes;
mod technique;

pub use built_in::BuiltIn;
pub use ground::{GroundTriangle, TriangleSoup, TriangleSource};
pub use kind::LayerKind;
pub use layer::{Layer, PlacedPlant};
pub use planting::{Plant, Planter};
pub use rules::{Clearing, DensityMap, Materials, Rules};
pub use settings::{Feelers, FloraDiagnostics, FloraSettings, FloraStats, Wind};
pub use species::{Proxy, Species};
pub use technique::Flora;
