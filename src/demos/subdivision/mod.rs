//! Built-in subdivision surfaces, whose cages and maps are made in code.

mod cage_builder;
pub(super) mod octopus;
pub(super) mod stag;
pub(super) mod stone;
mod textures;
