//! One plant, as planting gives it.

use glam::{DVec3, Vec3};

/// One plant.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plant {
    /// Its root. On terrain, that is on the finest level.
    pub position: DVec3,
    /// The ground's smooth normal.
    pub normal: Vec3,
    /// An index into its layer's species.
    pub species: usize,
    /// What the size of its species' art is multiplied by.
    pub scale: f32,
    /// Radians, anticlockwise from above.
    pub turn: f32,
    /// What its colours are multiplied by.
    pub tint: Vec3,
    /// The metres at which it changes its level of detail.
    pub transitions: [f32; 3],
    /// The share of its [`Feelers`](crate::flora::Feelers), its rays towards the sun, that miss the terrain. The first
    /// is for rays that start at 30% of its height, and the second for those at 90%.
    pub past_terrain: [f32; 2],
    /// The share of their light that trees let through.
    pub past_trees: [f32; 2],
    pub(in crate::flora) rank: u8,
    pub(in crate::flora) on_terrain: bool,
}
