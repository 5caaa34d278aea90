//! Built-in subdivision surfaces, whose cages and maps are made in code.

mod clay;
pub(super) mod octopus;
mod skin;
pub(super) mod stag;
pub(super) mod stone;
