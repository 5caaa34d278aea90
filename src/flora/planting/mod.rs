//! Which plants stand where. The result depends only on the settings and the position, never on the
//! route by which the eye came there.

mod cell_cache;
mod feelers;
mod grid;
mod looks;
mod plant;
mod planter;
mod record;
mod scatter;
mod spot;

pub(super) use cell_cache::{Cell, CellCache, DrawnRoots, MeshPlant};
pub(super) use grid::{CellRequest, Grid};
pub use plant::Plant;
pub use planter::Planter;
