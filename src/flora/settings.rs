//! The vegetation's settings, diagnostics and statistics.

use glam::DVec3;

use super::Layer;
use super::range_check::within;
use crate::error::{Error, Result};
use crate::terrain::{Palette, Terrain};

/// What grows, and on what.
#[derive(Clone)]
#[non_exhaustive]
pub struct FloraSettings {
    /// Drawn in this order, so put first what hides most: grass, then clutter, then trees.
    pub layers: Vec<Layer>,
    /// The height field to plant on, whichever technique draws it.
    pub terrain: Option<Terrain>,
    /// The terrain's colours, which decide its [`Materials`](super::Materials) and tint the built-in species.
    pub palette: Palette,
    /// Where the pattern of plants is anchored if there is no terrain. With one, it is anchored at the terrain's origin.
    pub origin: DVec3,
    /// Shadow rays that are traced once for each plant, when it is planted. By default there are none.
    pub feelers: Option<Feelers>,
    /// It can change later, through [`Flora::wind_mut`](super::Flora::wind_mut).
    pub wind: Wind,
    /// About how many plants one frame may plant. The layers share it, and each plants at least one cell. Plants that
    /// arrive late dissolve in. With `None`, every frame is complete and `prepare` waits for a terrain that streams.
    pub budget: Option<u32>,
}

impl Default for FloraSettings {
    fn default() -> Self {
        Self {
            layers: Vec::new(),
            terrain: None,
            palette: Palette::default(),
            origin: DVec3::ZERO,
            feelers: None,
            wind: Wind::default(),
            budget: Some(4096),
        }
    }
}

impl FloraSettings {
    pub(crate) fn check(&self) -> Result<()> {
        let of_layer =
            |(index, layer): (usize, &Layer)| layer.check().map_err(|cause| format!("layer {index}: {cause}"));
        let all = || {
            within("the origin", self.origin.to_array(), -1e12..=1e12)?;
            if let Some(Feelers { rays, softness }) = self.feelers {
                within("the number of feelers", [rays], 1.0..=5.0)?;
                within("the feelers' softness", [softness], 0.0..=10.0)?;
            }
            self.layers.iter().enumerate().try_for_each(of_layer)
        };
        all().map_err(Error::InvalidSetting)
    }
}

/// Shadow rays, or "feelers". When a plant is planted, they are traced on the CPU from it towards the sun, against the
/// terrain and the [`Proxy`](super::Proxy) of each tree. Unlike shadow maps, they shade plants at any distance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Feelers {
    /// From 1 to 5, the default.
    pub rays: u32,
    /// How soft the shadows' edges are. The outer rays start this many metres, plus half the plant's radius, from the
    /// middle one. The default is 0.3.
    pub softness: f32,
}

impl Default for Feelers {
    fn default() -> Self {
        Self { rays: 5, softness: 0.3 }
    }
}

/// Gusts that travel over the ground.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Wind {
    /// Where it blows from, in degrees clockwise from north.
    pub bearing: f32,
    /// From 0 for still air, through 1 for a breeze, to 4.
    pub strength: f32,
}

impl Default for Wind {
    fn default() -> Self {
        Self { bearing: 250.0, strength: 1.0 }
    }
}

/// Ways to see how the vegetation is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FloraDiagnostics {
    /// Draws edges only. It needs [`Features::FILL_MODE_NON_SOLID`](crate::gpu::Features::FILL_MODE_NON_SOLID).
    pub wireframe: bool,
    /// Gives each level of detail a colour.
    pub color_by_level: bool,
    /// Draws every plant in range, whether or not it is in the frustum.
    pub no_culling: bool,
}

/// What the last `prepare` did, over all layers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FloraStats {
    /// The plants in the grids, which reach a little past each layer's range.
    pub plants: u64,
    /// Those near enough to be meshes.
    pub mesh_plants: u32,
    /// The plants that it planted, or planted again for a sun that has moved.
    pub planted: u32,
    /// The plants that it had no room for. Raise [`Layer::storeys`].
    pub dropped: u32,
    /// The device memory that holds plants. It is fixed at creation, and the art is not part of it.
    pub pool_bytes: u64,
    /// False while a budget or the terrain's source holds something back, or plants are dissolving in.
    pub complete: bool,
}
