//! Planting with no device: for the grids that are drawn, and for a host's own queries.

use glam::{DVec2, DVec3, IVec2, Vec3, Vec3Swizzles};

use super::feelers::Feeler;
use super::scatter::Bed;
use super::{Grid, RANKS};
use crate::error::{Error, Result};
use crate::flora::ground::{Heights, Setback};
use crate::flora::{Feelers, FloraSettings};
use crate::terrain::{Region, SourceError};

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
    /// Its size beside its species' art.
    pub scale: f32,
    /// Radians, anticlockwise from above.
    pub turn: f32,
    /// What its colours are multiplied by.
    pub tint: Vec3,
    /// The metres at which it changes its level of detail.
    pub transitions: [f32; 3],
    /// The share of its feelers that miss the terrain, from 30% and from 90% of its height.
    pub past_terrain: [f32; 2],
    /// The share of their light that trees let through.
    pub past_trees: [f32; 2],
    pub(in crate::flora) rank: u8,
    pub(in crate::flora) on_terrain: bool,
}

/// Says which plants stand where, as for collisions or on a server. It needs no device, and agrees with what a
/// [`Flora`](crate::flora::Flora) of the same settings draws.
pub struct Planter {
    pub(in crate::flora) beds: Vec<Bed>,
    pub(in crate::flora) heights: Option<Heights>,
    pub(in crate::flora) feelers: Option<Feelers>,
    feeler: Feeler,
}

impl Planter {
    /// The most cells that one query may span.
    const MOST_CELLS: usize = 1 << 20;

    /// Checks `settings`.
    pub fn new(settings: &FloraSettings) -> Result<Self> {
        settings.check()?;
        let origin = settings.terrain.as_ref().map_or(settings.origin, |terrain| terrain.settings().origin);
        let heights = settings.terrain.clone().map(Heights::new);
        let beds = settings.layers.iter().enumerate().map(|(index, layer)| {
            let grid =
                Grid::new(layer, origin).map_err(|cause| Error::InvalidSetting(format!("layer {index}: {cause}")))?;
            Ok(Bed::new(layer.clone(), grid, &settings.palette, heights.as_ref()))
        });
        Ok(Self { beds: beds.collect::<Result<_>>()?, heights, feelers: settings.feelers, feeler: Feeler::default() })
    }

    /// The plants of a layer whose roots are from `low` up to `high` in the world's x and z. With `towards_sun`, and
    /// feelers in the settings, their sunlight is found too. It blocks if the terrain's source does.
    pub fn plants_in(
        &mut self,
        layer: usize,
        [low, high]: [DVec2; 2],
        towards_sun: Option<Vec3>,
    ) -> Result<Vec<Plant>, SourceError> {
        let grid = self.beds.get(layer).ok_or_else(|| format!("there is no layer {layer}"))?.grid;
        let cells = Region::inclusive(grid.cell_at(low), grid.cell_at(high));
        if cells.len() > Self::MOST_CELLS {
            return Err(format!("the rectangle spans more than {} cells; ask for it in parts", Self::MOST_CELLS).into());
        }
        let (mut found, mut plants) = (Vec::new(), Vec::new());
        for cell in cells.samples() {
            let sun = towards_sun.map(|sun| sun.normalize_or(Vec3::Y));
            if let Err(Setback::Damaged(error)) = self.plant((layer, cell), RANKS, sun, &mut plants) {
                return Err(error);
            }
            found.extend(
                plants.iter().filter(|plant| (plant.position.xz().cmpge(low) & plant.position.xz().cmplt(high)).all()),
            );
        }
        Ok(found)
    }

    /// Tells it that the terrain's heights have changed.
    pub fn forget_terrain(&mut self) {
        self.heights.iter_mut().for_each(Heights::forget);
    }

    /// Replaces `plants` with those of a layer's cell whose rank is below `ranks`, lowest rank first.
    pub(in crate::flora) fn plant(
        &mut self,
        (layer, cell): (usize, IVec2),
        ranks: u32,
        sun: Option<Vec3>,
        plants: &mut Vec<Plant>,
    ) -> Result<(), Setback> {
        plants.clear();
        let bed = &self.beds[layer];
        bed.scatter(self.heights.as_mut(), (bed.grid.squares_of(cell), ranks), |_| true, plants)?;
        // The order within a rank must not depend on how many ranks were asked for.
        plants.sort_unstable_by_key(|plant| (plant.rank, plant.position.to_array().map(f64::to_bits)));
        match self.feelers.zip(sun) {
            Some(light) => self.feeler.feel((&self.beds, self.heights.as_mut()), (layer, cell), light, plants),
            None => Ok(()),
        }
    }

    /// A measure of the work done on the terrain so far, in plants.
    pub(in crate::flora) fn ground_work(&self) -> u64 {
        /// A tile takes about as long as this many.
        const PLANTS_A_TILE: u64 = 48;
        self.heights.as_ref().map_or(0, |heights| heights.tiles_made * PLANTS_A_TILE)
    }
}
