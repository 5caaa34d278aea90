//! Finds the plants of any cell, on the CPU. Both the renderer and a host's own queries use it.

use glam::{DVec2, Vec3, Vec3Swizzles};

use super::feelers::{FeelerTracer, Receivers};
use super::scatter::Scatterer;
use super::{CellRequest, Grid, Plant};
use crate::error::{Error, Result};
use crate::flora::FloraSettings;
use crate::flora::constants::RANKS;
use crate::flora::ground::{GroundError, HeightCache};
use crate::terrain::{Region, SourceError};

/// Says which plants stand where, as for collisions or on a server. It needs no device, and agrees with what a
/// [`Flora`](crate::flora::Flora) of the same settings draws.
pub struct Planter {
    pub(in crate::flora) scatterers: Vec<Scatterer>,
    pub(in crate::flora) heights: Option<HeightCache>,
    pub(in crate::flora) feelers: Option<FeelerTracer>,
}

impl Planter {
    /// The most cells that one query may span.
    const MAX_CELLS: usize = 1 << 20;

    /// Checks `settings`.
    pub fn new(settings: &FloraSettings) -> Result<Self> {
        settings.check()?;
        let origin = settings.terrain.as_ref().map_or(settings.origin, |terrain| terrain.settings().origin);
        let heights = settings.terrain.clone().map(HeightCache::new);
        let scatterers = settings.layers.iter().enumerate().map(|(index, layer)| {
            let grid =
                Grid::new(layer, origin).map_err(|cause| Error::InvalidSetting(format!("layer {index}: {cause}")))?;
            Ok(Scatterer::new(layer.clone(), grid, &settings.palette, heights.as_ref()))
        });
        Ok(Self {
            scatterers: scatterers.collect::<Result<_>>()?,
            heights,
            feelers: settings.feelers.map(FeelerTracer::new),
        })
    }

    /// The plants of a layer whose roots are from `low` up to `high` in the world's x and z. With `towards_sun`, and
    /// feelers in the settings, their sunlight is found too. It blocks if the terrain's source does.
    pub fn plants_in(
        &mut self,
        layer: usize,
        [low, high]: [DVec2; 2],
        towards_sun: Option<Vec3>,
    ) -> Result<Vec<Plant>, SourceError> {
        let grid = self.scatterers.get(layer).ok_or_else(|| format!("there is no layer {layer}"))?.grid;
        let cells = Region::inclusive(grid.cell_at(low), grid.cell_at(high));
        if cells.len() > Self::MAX_CELLS {
            return Err(format!("the rectangle spans more than {} cells; ask for it in parts", Self::MAX_CELLS).into());
        }
        let (mut found, mut plants) = (Vec::new(), Vec::new());
        for cell in cells.samples() {
            let sun = towards_sun.map(|sun| sun.normalize_or(Vec3::Y));
            if let Err(GroundError::Source(error)) =
                self.plant(layer, CellRequest { cell, ranks: RANKS }, sun, &mut plants)
            {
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
        self.heights.iter_mut().for_each(HeightCache::forget);
    }

    /// Replaces `plants` with the requested plants of a layer, lowest rank first.
    pub(in crate::flora) fn plant(
        &mut self,
        layer: usize,
        request: CellRequest,
        sun: Option<Vec3>,
        plants: &mut Vec<Plant>,
    ) -> Result<(), GroundError> {
        plants.clear();
        let (scatterer, CellRequest { cell, ranks }) = (&self.scatterers[layer], request);
        scatterer.scatter(self.heights.as_mut(), scatterer.grid.squares_of(cell), ranks, |_| true, plants)?;
        // The order within a rank must not depend on how many ranks were asked for.
        plants.sort_unstable_by_key(|plant| (plant.rank, plant.position.to_array().map(f64::to_bits)));
        match self.feelers.as_mut().zip(sun) {
            Some((tracer, sun)) => {
                tracer.trace(Receivers { scatterer, cell, plants }, &self.scatterers, self.heights.as_mut(), sun)
            }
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
