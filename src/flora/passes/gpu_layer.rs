//! A layer on the device: its art, its pool of plants, and the planting that fills it.

use std::sync::Arc;

use ash::vk;
use glam::{DVec3, Vec3};

use super::assets::{LayerAssets, SPECIES_BYTES};
use super::lists::{DrawLists, ListInputs};
use super::texture_array::Samplers;
use crate::clipmap::DrawnSurface;
use crate::error::{Error, Result};
use crate::flora::ground::GroundError;
use crate::flora::planting::{CellCache, Grid};
use crate::flora::{FloraStats, Layer, Plant, Planter};
use crate::gpu::{Binding, Bindings, Device, Frame, Image, Owned, PatchedBuffer, Use};
use crate::terrain::SourceError;

/// What the layers share while they plant.
pub(in crate::flora) struct PlantingState {
    pub planter: Planter,
    /// The sun that feelers are cast at.
    pub sun: Option<Vec3>,
    /// Each layer's share of a frame's plants.
    pub budget: Option<u64>,
    pub frame: u32,
    pub stats: FloraStats,
    pub source_error: Option<SourceError>,
    pub plants: Vec<Plant>,
}

pub(in crate::flora) struct GpuLayer {
    pub cache: CellCache,
    pub(super) pool: PatchedBuffer,
    pub(super) assets: LayerAssets,
    pub(super) lists: DrawLists,
    /// For the draw of cards, which are grass or impostors, and for those of meshes.
    pub(super) cards: Bindings,
    pub(super) meshes: Bindings,
    pub(super) casts_shadows: bool,
    /// How many times all that was queued for the pool has been sent.
    uploads: u64,
    /// Whether plants have been sent since roots were last moved.
    pub(super) has_new_plants: bool,
    is_dissolving: bool,
    /// What the lists were made from; `None` if they must be made again.
    list_inputs: Option<ListInputs>,
}

impl GpuLayer {
    pub fn new(device: &Arc<Device>, index: usize, layer: &Layer, grid: Grid, samplers: &Samplers) -> Result<Self> {
        let cache =
            CellCache::new(layer, grid).map_err(|cause| Error::InvalidSetting(format!("layer {index}: {cause}")))?;
        let (pool, assets) =
            (PatchedBuffer::new(device, "flora plants", cache.pool_bytes())?, LayerAssets::new(device, layer)?);
        let bindings = |image: &Image, sampler: &Owned<vk::Sampler>| {
            let geometry = &assets.geometry.buffer;
            let bindings = [
                Binding::Uniform(geometry, 0, SPECIES_BYTES),
                Binding::VertexStorage(&pool.buffer, 0, pool.buffer.size),
                Binding::VertexStorage(geometry, SPECIES_BYTES, geometry.size - SPECIES_BYTES),
                Binding::Sampled(image, sampler),
            ];
            Bindings::new(device, "flora draw", &bindings)
        };
        Ok(Self {
            cards: bindings(&assets.impostors.as_ref().unwrap_or(&assets.textures).image, &samplers.clamping)?,
            meshes: bindings(&assets.textures.image, &samplers.tiling)?,
            lists: DrawLists::new(&cache),
            casts_shadows: layer.casts_shadows,
            uploads: 0,
            has_new_plants: false,
            is_dissolving: false,
            list_inputs: None,
            cache,
            pool,
            assets,
        })
    }

    /// Sends its art, and plants layer `index` as far as the budgets allow. Returns whether nothing is left.
    pub fn plant(&mut self, frame: &mut Frame<'_>, index: usize, planting: &mut PlantingState) -> Result<bool> {
        self.assets.upload(frame)?;
        let is_behind = self.pool.queued_bytes() > 0;
        if is_behind || self.is_dissolving || self.cache.next_to_plant().is_some() {
            frame.scope(c"flora planting", |frame| {
                let commands = frame.commands();
                commands.buffers_barrier(
                    &[Use::DrawInput, Use::ComputeStorage, Use::CopyDestination],
                    &[Use::CopyDestination],
                );
                // Planting now could write a page that the rest of the last frame's upload also does.
                let sent = if is_behind { self.send(frame) } else { self.plant_cells(frame, index, planting) };
                frame.commands().buffers_barrier(&[Use::CopyDestination], &[Use::DrawInput, Use::ComputeStorage]);
                sent
            })?;
        }
        let is_planted = self.pool.queued_bytes() == 0 && self.cache.next_to_plant().is_none();
        Ok(is_planted && !self.is_dissolving && self.assets.is_complete())
    }

    fn plant_cells(&mut self, frame: &mut Frame<'_>, index: usize, planting: &mut PlantingState) -> Result<bool> {
        let PlantingState { planter, plants, stats, .. } = planting;
        let (mut work, before, fade_start) = (0, planter.ground_work(), planting.budget.map(|_| planting.frame));
        while let Some(request) = self.cache.next_to_plant() {
            match planter.plant(index, request, planting.sun, plants) {
                Ok(()) => {}
                Err(GroundError::NotReady) => break,
                Err(GroundError::Source(error)) => {
                    planting.source_error = Some(error);
                    plants.clear();
                }
            }
            let write = |offset, words: &[u32]| self.pool.write(offset, words);
            stats.dropped += self.cache.store(request, plants, self.uploads, fade_start, write) as u32;
            stats.planted += plants.len() as u32;
            self.is_dissolving |= fade_start.is_some();
            if self.pool.queued_bytes() >= frame.upload_piece_bytes() && !self.send(frame)? {
                return Ok(false);
            }
            // A square that stays bare costs a small part of a plant.
            work += plants.len() as u64 + 1 + self.cache.grid.squares.pow(2) as u64 / 16;
            if planting.budget.is_some_and(|budget| work + planter.ground_work() - before >= budget) {
                break;
            }
        }
        if self.is_dissolving {
            self.is_dissolving =
                self.cache.finish_fades(planting.frame, |offset, words| self.pool.write(offset, words));
        }
        self.send(frame)
    }

    fn send(&mut self, frame: &mut Frame<'_>) -> Result<bool> {
        self.has_new_plants |= self.pool.queued_bytes() > 0;
        let is_sent = self.pool.send(frame)?;
        self.uploads += u64::from(is_sent);
        Ok(is_sent)
    }

    /// Lists what is in range, and returns how many plants are meshes.
    pub fn gather(&mut self, eye: DVec3, wind_strength: f32, surface: Option<&DrawnSurface<'_>>) -> usize {
        // Planting that has all been sent counts as an upload, so the same inputs give the same lists.
        let inputs = ListInputs { eye, wind_strength, uploads: self.uploads, rings: surface.map(|it| it.block) };
        let is_all_sent = self.pool.queued_bytes() == 0;
        if !is_all_sent || self.list_inputs != Some(inputs) {
            self.lists.gather(&mut self.cache, &self.assets, inputs, surface);
        }
        self.list_inputs = is_all_sent.then_some(inputs);
        self.lists.mesh_plants()
    }
}
