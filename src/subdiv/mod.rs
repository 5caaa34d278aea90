//! Catmull-Clark surfaces, refined on the GPU until they are flat on the screen, after Bunnell, "Adaptive Tessellation
//! of Subdivision Surfaces with Displacement Mapping" (GPU Gems 2, chapter 7).
//!
//! A *cage* is the coarse control mesh that an artist makes. Each subdivision *step* splits its faces into quads and
//! smooths them, and the *limit surface* is what endless steps would give. [`Subdivision`] splits each quad only until
//! its triangles look like that surface from the current view, and puts every vertex on the limit surface.
//!
//! ```no_run
//! # use orogen::{formats::model::Cage, standalone::Headless, subdiv::*, view::*};
//! # fn frame(host: &mut Headless, cage: &Cage, view: &View) -> orogen::Result<()> {
//! let mut subdivision = Subdivision::new(host.gpu(), host.target(), &SubdivisionSettings::default())?;
//! let surface = subdivision.add("bust", cage, &SurfaceSettings::default())?;
//! host.render(|canvas| {
//!     subdivision.set_points(surface, &cage.points)?;
//!     subdivision.prepare(canvas.frame(), view, &Light::default())?;
//!     canvas.draw(|pass| subdivision.draw(pass, view))
//! })?;
//! # Ok(()) }
//! ```
//!
//! `docs/subdivision.md` describes the method.

// Without a device.
mod caps;
mod constants;
mod displacement;
mod flatness;
mod net;
mod patches;
mod roots;
mod settings;
mod stencils;
mod table;
mod topology;
mod uniforms;

// With one.
mod draw;
mod material;
mod pools;
mod refine;
mod surface;
mod technique;
mod tessellation;

pub use displacement::Displacement;
pub use settings::{Refinement, SubdivisionDiagnostics, SubdivisionSettings, SubdivisionStats, SurfaceSettings};
pub use technique::{Subdivision, SurfaceId};
pub use tessellation::{PendingTessellation, Tessellation};
