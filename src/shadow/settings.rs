//! What a host tells the shadows.

use crate::error::{Error, Result};
use crate::gpu::MAX_CASCADES;

/// How [`Shadows`](super::Shadows) are built. Distances are in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ShadowSettings {
    /// From 1 to 4; the default is 3. Each covers 3.5 times the distance of the one before.
    pub cascades: u32,
    /// Texels along a cascade's side, from 16 to 8192. The default, 2048, takes 16 MiB a cascade.
    pub size: u32,
    /// How far along the view shadows have their full strength. They fade a little beyond it. The default is 250.
    pub distance: f32,
    /// How far towards the sun something may stand and still cast into the view. The default is 8000, for mountains.
    pub caster_distance: f32,
    /// Whether a [`Renderer`](crate::renderer::Renderer) may keep the depths of pooled meshes that stand still, and so
    /// draw only what comes into each cascade. That doubles the maps' memory while it is used. The default is true.
    pub caches_still_casters: bool,
}

impl Default for ShadowSettings {
    fn default() -> Self {
        Self { cascades: 3, size: 2048, distance: 250.0, caster_distance: 8000.0, caches_still_casters: true }
    }
}

impl ShadowSettings {
    pub(super) fn check(&self) -> Result<()> {
        let Self { cascades, size, distance, caster_distance, .. } = *self;
        Err(Error::InvalidSetting(if !(1..=MAX_CASCADES as u32).contains(&cascades) {
            format!("there are {cascades} shadow cascades; use 1 to {MAX_CASCADES}")
        } else if !(16..=8192).contains(&size) {
            format!("the shadow map's size is {size}; use 16 to 8192")
        } else if !(1e-6..=1e9).contains(&distance) || !(0.0..=1e9).contains(&caster_distance) {
            format!("the shadow distances are {distance} and {caster_distance}; keep them from 1e-6 to 1e9 metres")
        } else {
            return Ok(());
        }))
    }
}
