//! Which plants stand where. Everything here is a function of the settings and the place, never of the way there.

mod feelers;
mod field;
mod grid;
mod looks;
mod planter;
mod record;
mod scatter;

pub(super) use field::{Cell, Field, Standing};
pub(super) use grid::{Grid, RANKS};
pub use planter::{Plant, Planter};
use record::{FADE_FRAMES, HEADER_WORDS, PLANT_WORDS};
