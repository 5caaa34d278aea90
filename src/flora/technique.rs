//! The vegetation's three steps: create, prepare and draw.

use std::sync::Arc;

use glam::{DVec2, Vec3, Vec3Swizzles};

use super::passes::{Drawer, Moment, Resident, Roots, Sowing};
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
    sowing: Sowing,
    layers: Vec<Resident>,
    drawer: Drawer,
    roots: Option<Roots>,
    wind: Wind,
    /// That of the last `prepare`; `None` before the first.
    moment: Option<Moment>,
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
        let (mut planter, mut drawer) = (Planter::new(settings)?, Drawer::new(&gpu.device)?);
        planter.heights.iter_mut().for_each(|heights| heights.wait = settings.budget.is_none());
        let mut layers = Vec::new();
        for (index, bed) in planter.beds.iter().enumerate() {
            layers.push(Resident::new(&gpu.device, index, &bed.layer, bed.grid, &drawer.samplers)?);
            drawer.provide_for(gpu, target, &layers[index])?;
        }
        let stats =
            FloraStats { pool_bytes: layers.iter().map(|layer| layer.field.pool_bytes()).sum(), ..Default::default() };
        let budget = settings.budget.map(|plants| u64::from(plants) / layers.len().max(1) as u64);
        let plants =
            Vec::with_capacity(layers.iter().map(|layer| layer.field.grid.squares.pow(2) as usize).max().unwrap_or(0));
        let sowing = Sowing { planter, sun: None, budget, frame: 0, stats, source_error: None, plants };
        Ok(Self { device: gpu.device.clone(), sowing, layers, drawer, roots: None, wind: settings.wind, moment: None })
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
        let Some(planted) = self.sowing.planter.heights.as_ref().map(|heights| &heights.terrain) else {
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
        let Some(moment) = &self.moment else { return Ok(()) };
        pass.scope(c"flora draw", |pass| {
            self.layers.iter_mut().try_for_each(|layer| self.drawer.draw(pass, view, moment, layer))
        })
    }

    /// Tells it that the terrain or the triangles have changed from `low` to `high` in the world's x and z. What grows
    /// there is planted again, under the budget. Feelers that only pass over the change are not cast again.
    pub fn mark_changed(&mut self, [low, high]: [DVec2; 2]) {
        self.sowing.planter.forget_terrain();
        self.layers.iter_mut().for_each(|layer| layer.field.mark_stale([low, high]));
    }

    /// What the last `prepare` did.
    pub fn stats(&self) -> FloraStats {
        self.sowing.stats
    }

    /// The latest error from the terrain's source, if there has been one since the last call.
    pub fn take_source_error(&mut self) -> Option<SourceError> {
        self.sowing.source_error.take()
    }

    /// The wind, which may change at any time.
    pub fn wind_mut(&mut self) -> &mut Wind {
        &mut self.wind
    }

    /// The ways to see how it is drawn, which may change at any time.
    pub fn diagnostics_mut(&mut self) -> &mut FloraDiagnostics {
        &mut self.drawer.diagnostics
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
            self.sowing.frame = self.sowing.frame.wrapping_add(1);
            self.moment = Some(Moment { eye, time: view.time(), frame: self.sowing.frame, light: *light, wind });
            self.sowing.stats = FloraStats { pool_bytes: self.sowing.stats.pool_bytes, ..FloraStats::default() };
            self.layers.iter_mut().for_each(|layer| layer.field.travel(eye.xz()));
            let is_sun_current = self.follow_sun(light.towards_sun());
            let planted = self.plant(frame, surface);
            // The lists must follow the pools even after an error, since pages may have changed hands.
            for layer in &mut self.layers {
                self.sowing.stats.mesh_plants += layer.gather(eye, wind.strength, surface) as u32;
                self.sowing.stats.plants += layer.field.plants;
            }
            self.sowing.stats.complete = planted? && is_sun_current;
            Ok(())
        })
    }

    /// Returns whether nothing is left for later frames.
    fn plant(&mut self, frame: &mut Frame<'_>, surface: Option<&DrawnSurface<'_>>) -> Result<bool> {
        let mut is_complete = self.drawer.upload(frame)?;
        for (index, layer) in self.layers.iter_mut().enumerate() {
            is_complete &= layer.plant(frame, index, &mut self.sowing)?;
        }
        if let Some(surface) = surface {
            let roots = match self.roots.take().filter(|roots| roots.is_for(surface)) {
                Some(roots) => roots,
                None => Roots::new(&self.device, surface, &mut self.layers)?,
            };
            self.roots.insert(roots).record(frame, surface, &mut self.layers);
        }
        Ok(is_complete)
    }

    /// Has all feelers cast again if the sun has moved. Returns whether they are being cast at this one.
    fn follow_sun(&mut self, sun: Vec3) -> bool {
        let step = if self.sowing.budget.is_some() { SUN_STEP } else { 0.0 };
        if self.sowing.planter.feelers.is_none() || self.sowing.sun.is_some_and(|last| last.distance(sun) <= step) {
            return true;
        }
        // One sweep ends before the next begins, or under a moving sun only the nearest cells would ever be reached.
        if self.sowing.budget.is_some() && self.layers.iter().any(|layer| layer.field.has_stale()) {
            return false;
        }
        self.sowing.sun = Some(sun);
        self.layers.iter_mut().for_each(|layer| layer.field.mark_stale(EVERYWHERE));
        true
    }
}
