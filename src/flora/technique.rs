//! The vegetation's three steps: create, prepare and draw.

use std::sync::Arc;

use glam::{DVec2, Vec3, Vec3Swizzles};

use super::passes::{DrawPass, GpuLayer, PlantingState, PreparedFrame, RootsPass};
use super::{FloraDiagnostics, FloraSettings, FloraStats, Planter, Wind};
use crate::clipmap::{Clipmap, DrawnSurface};
use crate::error::{Error, Result};
use crate::gpu::{Device, Features, Frame, Gpu, Limits, Pass, Requirements, Target};
use crate::terrain::SourceError;
use crate::view::{Light, View};

/// Under a budget, feelers are cast again once the sun has moved this many radians: about its own width.
const SUN_STEP: f32 = 0.008;
const EVERYWHERE: [DVec2; 2] = [DVec2::NEG_INFINITY, DVec2::INFINITY];

/// Plants and draws layers of vegetation.
pub struct Flora {
    device: Arc<Device>,
    planting: PlantingState,
    layers: Vec<GpuLayer>,
    draw_pass: DrawPass,
    roots: Option<RootsPass>,
    wind: Wind,
    /// What the last `prepare` was given; `None` before the first.
    prepared: Option<PreparedFrame>,
}

impl Flora {
    /// What it asks of the device.
    pub const REQUIREMENTS: Requirements = Requirements {
        optional: Requirements::BASE.optional.union(Features::FILL_MODE_NON_SOLID),
        limits: Limits { max_image_dimension_2d: 1024, max_image_array_layers: 256, ..Requirements::BASE.limits },
        ..Requirements::BASE
    };

    /// Makes mipmaps and impostors on rayon's current pool, and creates the pools and the pipelines for `target`.
    /// Other targets get theirs when first drawn to.
    pub fn new(gpu: &Gpu, target: &Target, settings: &FloraSettings) -> Result<Self> {
        gpu.require("vegetation", &Self::REQUIREMENTS)?;
        let (mut planter, mut draw_pass) = (Planter::new(settings)?, DrawPass::new(&gpu.device)?);
        planter.heights.iter_mut().for_each(|heights| heights.wait = settings.budget.is_none());
        let mut layers = Vec::new();
        for (index, scatterer) in planter.scatterers.iter().enumerate() {
            layers.push(GpuLayer::new(&gpu.device, index, &scatterer.layer, scatterer.grid, &draw_pass.samplers)?);
            draw_pass.create_programs(gpu, target, &layers[index])?;
        }
        let stats =
            FloraStats { pool_bytes: layers.iter().map(|layer| layer.cache.pool_bytes()).sum(), ..Default::default() };
        let budget = settings.budget.map(|plants| u64::from(plants) / layers.len().max(1) as u64);
        let plants =
            Vec::with_capacity(layers.iter().map(|layer| layer.cache.grid.squares.pow(2) as usize).max().unwrap_or(0));
        let planting = PlantingState { planter, sun: None, budget, frame: 0, stats, source_error: None, plants };
        Ok(Self {
            device: gpu.device.clone(),
            planting,
            layers,
            draw_pass,
            roots: None,
            wind: settings.wind,
            prepared: None,
        })
    }

    /// Moves the grids with the eye of `view`, and plants what they lack. Roots are on the terrain's finest level; if a
    /// clipmap draws it, call [`prepare_on`](Self::prepare_on) instead.
    ///
    /// A source that fails does not fail the frame: the cells that need it stay bare, and
    /// [`take_source_error`](Self::take_source_error) has the reason.
    pub fn prepare(&mut self, frame: &mut Frame<'_>, view: &View, light: &Light) -> Result<()> {
        self.prepare_with(frame, view, light, None)
    }

    /// The same, with roots on the rings of `clipmap`, which has been prepared in this frame.
    pub fn prepare_on(&mut self, frame: &mut Frame<'_>, view: &View, light: &Light, clipmap: &Clipmap) -> Result<()> {
        let Some(planted) = self.planting.planter.heights.as_ref().map(|heights| &heights.terrain) else {
            return self.prepare(frame, view, light);
        };
        if planted.settings() != clipmap.terrain().settings() {
            return Err(Error::Misuse("the vegetation and the clipmap were given different terrains"));
        }
        let surface = clipmap.drawn_surface(frame)?.filter(|_| !self.layers.is_empty());
        self.prepare_with(frame, view, light, surface.as_ref())
    }

    /// Draws the plants of the last `prepare`, culled to `view`. Every view shows the same plants at the same levels,
    /// those of the prepared eye. Before the first `prepare`, it draws nothing.
    pub fn draw(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
        let Some(prepared) = &self.prepared else { return Ok(()) };
        pass.scope(c"flora draw", |pass| {
            self.layers.iter_mut().try_for_each(|layer| self.draw_pass.draw(pass, view, prepared, layer))
        })
    }

    /// Tells it that the terrain or the triangles have changed from `low` to `high` in the world's x and z. What grows
    /// there is planted again, under the budget. Feelers that only pass over the change are not cast again.
    pub fn mark_changed(&mut self, [low, high]: [DVec2; 2]) {
        self.planting.planter.forget_terrain();
        self.layers.iter_mut().for_each(|layer| layer.cache.mark_stale([low, high]));
    }

    /// What the last `prepare` did.
    pub fn stats(&self) -> FloraStats {
        self.planting.stats
    }

    /// The latest error from the terrain's source, if there has been one since the last call.
    pub fn take_source_error(&mut self) -> Option<SourceError> {
        self.planting.source_error.take()
    }

    /// The wind, which may change at any time.
    pub fn wind_mut(&mut self) -> &mut Wind {
        &mut self.wind
    }

    /// The ways to see how it is drawn, which may change at any time.
    pub fn diagnostics_mut(&mut self) -> &mut FloraDiagnostics {
        &mut self.draw_pass.diagnostics
    }

    fn prepare_with(
        &mut self,
        frame: &mut Frame<'_>,
        view: &View,
        light: &Light,
        surface: Option<&DrawnSurface<'_>>,
    ) -> Result<()> {
        frame.check_device(&self.device)?;
        let (eye, wind) = (view.eye(), self.wind);
        if !eye.is_finite() {
            return Err(Error::Misuse("the view's eye is not finite"));
        }
        if !wind.bearing.is_finite() || !(0.0..=4.0).contains(&wind.strength) {
            return Err(Error::InvalidSetting(format!("{wind:?} needs a finite bearing, and a strength from 0 to 4")));
        }
        frame.cpu_scope("flora prepare", |frame| {
            self.planting.frame = self.planting.frame.wrapping_add(1);
            self.prepared =
                Some(PreparedFrame { eye, time: view.time(), frame: self.planting.frame, light: *light, wind });
            self.planting.stats = FloraStats { pool_bytes: self.planting.stats.pool_bytes, ..FloraStats::default() };
            self.layers.iter_mut().for_each(|layer| layer.cache.recentre(eye.xz()));
            let is_sun_current = self.follow_sun(light.towards_sun());
            let planted = self.plant(frame, surface);
            // The lists must follow the pools even after an error, since pages may have changed hands.
            for layer in &mut self.layers {
                self.planting.stats.mesh_plants += layer.gather(eye, wind.strength, surface) as u32;
                self.planting.stats.plants += layer.cache.plants;
            }
            self.planting.stats.complete = planted? && is_sun_current;
            Ok(())
        })
    }

    /// Returns whether nothing is left for later frames.
    fn plant(&mut self, frame: &mut Frame<'_>, surface: Option<&DrawnSurface<'_>>) -> Result<bool> {
        let mut is_complete = self.draw_pass.upload(frame)?;
        for (index, layer) in self.layers.iter_mut().enumerate() {
            is_complete &= layer.plant(frame, index, &mut self.planting)?;
        }
        if let Some(surface) = surface {
            let roots = match self.roots.take().filter(|roots| roots.is_for(surface)) {
                Some(roots) => roots,
                None => RootsPass::new(&self.device, surface, &mut self.layers)?,
            };
            self.roots.insert(roots).record(frame, surface, &mut self.layers);
        }
        Ok(is_complete)
    }

    /// Has all feelers cast again if the sun has moved. Returns whether they are being cast at this one.
    fn follow_sun(&mut self, sun: Vec3) -> bool {
        let step = if self.planting.budget.is_some() { SUN_STEP } else { 0.0 };
        if self.planting.planter.feelers.is_none() || self.planting.sun.is_some_and(|last| last.distance(sun) <= step) {
            return true;
        }
        // One sweep ends before the next begins, or under a moving sun only the nearest cells would ever be reached.
        if self.planting.budget.is_some() && self.layers.iter().any(|layer| layer.cache.has_stale()) {
            return false;
        }
        self.planting.sun = Some(sun);
        self.layers.iter_mut().for_each(|layer| layer.cache.mark_stale(EVERYWHERE));
        true
    }
}
