//! A layer on the device: its art, its pool of plants, and the planting that fills it.

use std::sync::Arc;

use ash::vk;
use glam::{DVec3, Vec3};

use super::draw::Samplers;
use super::lists::Lists;
use super::look::{Look, SPECIES_BYTES};
use crate::clipmap::{DrawnSurface, SurfaceBlock};
use crate::error::{Error, Result};
use crate::flora::ground::Setback;
use crate::flora::planting::{Field, Grid};
use crate::flora::{FloraStats, Layer, Plant, Planter};
use crate::gpu::{Binding, Bindings, Device, Frame, Image, Owned, PatchedBuffer, Use};
use crate::terrain::SourceError;

/// What the layers share while they plant.
pub(in crate::flora) struct Sowing {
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

pub(in crate::flora) struct Resident {
    pub field: Field,
    pub(super) pool: PatchedBuffer,
    pub(super) look: Look,
    pub(super) lists: Lists,
    /// For the draw of cards, which are grass or impostors, and for those of meshes.
    pub(super) cards: Bindings,
    pub(super) meshes: Bindings,
    pub(super) casts_shadows: bool,
    /// How many times all that was queued for the pool has been sent.
    uploads: u64,
    /// Whether plants have been sent since roots were last moved.
    pub(super) has_new_plants: bool,
    is_dissolving: bool,
    /// The eye, wind, uploads and rings that the lists were made for.
    gathered: Option<(DVec3, f32, u64, Option<SurfaceBlock>)>,
}

impl Resident {
    pub fn new(device: &Arc<Device>, index: usize, layer: &Layer, grid: Grid, samplers: &Samplers) -> Result<Self> {
        let field =
            Field::new(layer, grid).map_err(|cause| Error::InvalidSetting(format!("layer {index}: {cause}")))?;
        let (pool, look) = (PatchedBuffer::new(device, "flora plants", field.pool_bytes())?, Look::new(device, layer)?);
        let bindings = |image: &Image, sampler: &Owned<vk::Sampler>| {
            let geometry = &look.geometry.buffer;
            let bindings = [
                Binding::Uniform(geometry, 0, SPECIES_BYTES),
                Binding::VertexStorage(&pool.buffer, 0, pool.buffer.size),
                Binding::VertexStorage(geometry, SPECIES_BYTES, geometry.size - SPECIES_BYTES),
                Binding::Sampled(image, sampler),
            ];
            Bindings::new(device, "flora draw", &bindings)
        };
        Ok(Self {
            cards: bindings(&look.impostors.as_ref().unwrap_or(&look.sheets).image, &samplers.clamping)?,
            meshes: bindings(&look.sheets.image, &samplers.tiling)?,
            lists: Lists::new(&field),
            casts_shadows: layer.casts_shadows,
            uploads: 0,
            has_new_plants: false,
            is_dissolving: false,
            gathered: None,
            field,
            pool,
            look,
        })
    }

    /// Sends its art, and plants layer `index` as far as the budgets allow. Returns whether nothing is left.
    pub fn plant(&mut self, frame: &mut Frame<'_>, index: usize, sowing: &mut Sowing) -> Result<bool> {
        self.look.upload(frame)?;
        let is_behind = self.pool.queued_bytes() > 0;
        if is_behind || self.is_dissolving || self.field.next_to_plant().is_some() {
            frame.scope(c"flora planting", |frame| {
                let commands = frame.commands();
                commands.buffers_barrier(
                    &[Use::DrawInput, Use::ComputeStorage, Use::CopyDestination],
                    &[Use::CopyDestination],
                );
                // Planting now could write a page that the rest of the last frame's upload also does.
                let sent = if is_behind { self.send(frame) } else { self.plant_cells(frame, index, sowing) };
                frame.commands().buffers_barrier(&[Use::CopyDestination], &[Use::DrawInput, Use::ComputeStorage]);
                sent
            })?;
        }
        let is_planted = self.pool.queued_bytes() == 0 && self.field.next_to_plant().is_none();
        Ok(is_planted && !self.is_dissolving && self.look.is_complete())
    }

    fn plant_cells(&mut self, frame: &mut Frame<'_>, index: usize, sowing: &mut Sowing) -> Result<bool> {
        let Sowing { planter, plants, stats, .. } = sowing;
        let (mut work, before, born) = (0, planter.ground_work(), sowing.budget.map(|_| sowing.frame));
        while let Some((cell, ranks)) = self.field.next_to_plant() {
            match planter.plant((index, cell), ranks, sowing.sun, plants) {
                Ok(()) => {}
                Err(Setback::NotReady) => break,
                Err(Setback::Damaged(error)) => {
                    sowing.source_error = Some(error);
                    plants.clear();
                }
            }
            let write = |offset, words: &[u32]| self.pool.write(offset, words);
            stats.dropped += self.field.store((cell, ranks), plants, (self.uploads, born), write) as u32;
            stats.planted += plants.len() as u32;
            self.is_dissolving |= born.is_some();
            if self.pool.queued_bytes() >= frame.upload_piece_bytes() && !self.send(frame)? {
                return Ok(false);
            }
            // A square that stays bare costs a small part of a plant.
            work += plants.len() as u64 + 1 + self.field.grid.squares.pow(2) as u64 / 16;
            if sowing.budget.is_some_and(|budget| work + planter.ground_work() - before >= budget) {
                break;
            }
        }
        if self.is_dissolving {
            self.is_dissolving = self.field.settle(sowing.frame, |offset, words| self.pool.write(offset, words));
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
    pub fn gather(&mut self, eye: DVec3, wind: f32, surface: Option<&DrawnSurface<'_>>) -> usize {
        // Planting that has all been sent counts as an upload, so the same inputs give the same lists.
        let inputs = (self.pool.queued_bytes() == 0).then(|| (eye, wind, self.uploads, surface.map(|it| it.block)));
        if std::mem::replace(&mut self.gathered, inputs) != inputs || inputs.is_none() {
            self.lists.gather((&mut self.field, self.uploads, &self.look), (eye, wind), surface);
        }
        self.lists.mesh_plants()
    }
}
