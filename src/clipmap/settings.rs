//! The clipmap's settings, diagnostics and statistics.

use std::sync::Arc;

use super::constants::MAX_TEXTURE_SIDE;
use super::layout::Layout;
use crate::error::{Error, Result};
use crate::formats::Picture;
use crate::terrain::{Palette, Terrain};

/// Enough for centimetre cells on a map as wide as a continent.
pub(super) const MAX_LEVELS: usize = 24;
/// How far endless terrain is drawn unless the host says, in metres. Haze has hidden it well before.
const ENDLESS_VIEW: f64 = 200_000.0;

/// How a [`Clipmap`](super::Clipmap) is built.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClipmapSettings {
    /// The number of samples along the side of a ring: one less than a power of two, from 15 to 1023. The default, 255,
    /// gives triangles 5 to 10 pixels wide in a picture 768 pixels high with a 60 degree field of view. Doubling the
    /// size halves the triangles' width, and takes four times the memory.
    pub size: u32,
    /// The number of rings. By default, enough to show the whole map from anywhere on it, or 200 km of endless terrain.
    ///
    /// The coarsest ring must hold the source's own samples, so the least is one more than the number of synthesised
    /// levels, which is `terrain.settings().detail_levels`. [`Terrain::fractal`] adds to the `detail_levels` that it is
    /// given as many levels as lie between `spacing` and 256 metres. Fractal terrain with cells of 1 m therefore needs
    /// at least 9 rings, and with cells of 2 m at least 8.
    ///
    /// The most is `30 - log2(size + 1)`, and never over 24. That is 22 for the default size.
    /// [`Clipmap::new`](super::Clipmap::new) refuses a number outside the range, and its error gives both ends.
    pub levels: Option<u32>,
    /// Whether the ground shadows itself. This is worked out with the normals, so it costs nothing while the sun
    /// stands still, and a full update of the shading when it moves.
    pub shadows: bool,
    /// The colours of the ground.
    pub palette: Palette,
    /// An image stretched over the whole map, out to half a cell beyond the outer samples. The palette shows through
    /// where the image is transparent.
    pub drape: Option<Arc<Picture>>,
    /// Shows the drape as it is, over the palette's grass, with no lighting, haze or tone curve: for maps and
    /// photographs.
    pub unlit: bool,
    /// The most height samples that the viewer's motion may update in one frame. A ring that cannot be brought up to
    /// date is left out until it has caught up, and the next coarser ring is drawn in its place. The coarsest ring and
    /// edits are always updated. By default there is no limit.
    pub budget: Option<u32>,
    /// Whether `prepare` blocks on a source that is not ready, as offline rendering wants, instead of drawing coarser.
    pub wait_for_source: bool,
}

impl Default for ClipmapSettings {
    fn default() -> Self {
        Self {
            size: 255,
            levels: None,
            shadows: false,
            palette: Palette::default(),
            drape: None,
            unlit: false,
            budget: None,
            wait_for_source: false,
        }
    }
}

impl ClipmapSettings {
    /// Checks the settings against `terrain`, and returns the layout and the number of rings.
    pub(super) fn resolve(&self, terrain: &Terrain) -> Result<(Layout, u32)> {
        let invalid = |problem: String| Err(Error::InvalidSetting(problem));
        if !(15..MAX_TEXTURE_SIDE / 2).contains(&self.size) || !(self.size + 1).is_power_of_two() {
            return invalid(format!("the clipmap size is {}; use 15, 31, 63, 127, 255, 511 or 1023", self.size));
        }
        if self.drape.is_some() && terrain.is_endless() {
            return invalid("an image cannot be draped over endless terrain; remove the drape".into());
        }
        let layout = Layout { n: self.size as i32 };
        // The coarsest ring must hold data, and its width in finest cells must fit an `i32` with room to spare.
        let (fewest, most) = (terrain.detail_levels() + 1, (30 - (self.size + 1).ilog2()).min(MAX_LEVELS as u32));
        let cells = match terrain.is_endless() {
            true => ENDLESS_VIEW / terrain.cell_size(0).min_element(),
            false => f64::from(terrain.extent(0).size().max_element() - 1),
        };
        let spanning = (fewest..most).find(|levels| f64::from(layout.reach() << (levels - 1)) >= cells);
        match self.levels.or(spanning).unwrap_or(most) {
            levels if (fewest..=most).contains(&levels) => Ok((layout, levels)),
            levels => {
                invalid(format!("the clipmap has {levels} levels; for this terrain and size use {fewest} to {most}"))
            }
        }
    }
}

/// Debug views of the clipmap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClipmapDiagnostics {
    /// Draws edges only. It needs [`Features::FILL_MODE_NON_SOLID`](crate::gpu::Features::FILL_MODE_NON_SOLID).
    pub wireframe: bool,
    /// Gives each level a colour, blended as its geometry is.
    pub color_by_level: bool,
    /// Draws every piece, whether or not it is in the frustum.
    pub no_culling: bool,
}

/// What the last `prepare` did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClipmapStats {
    /// The number of rings.
    pub levels: u32,
    /// How many of them, from the coarsest, are drawn.
    pub active_levels: u32,
    /// Texels of height, shadow and shading that were recomputed.
    pub updated_texels: u64,
    /// The texels that the rings' textures have in all.
    pub texels: u64,
    /// False while a budget or the source holds back something that the view should show.
    pub complete: bool,
}
