//! Block terrain's three steps: create, prepare and draw.

use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::cull::{Culler, VisibleBlocks};
use super::draw::DrawPass;
use super::levels::LodTolerance;
use super::uniforms::MapBlock;
use super::{BlockDiagnostics, BlockMap, BlockSettings, BlockStats, VisibleSets};
use crate::error::{Error, Result};
use crate::gpu::{Device, Features, Frame, Gpu, Pass, Requirements, Target};
use crate::terrain::Palette;
use crate::view::{Bounds, Light, View};

/// Draws a [`BlockMap`].
pub struct Blocks {
    device: Arc<Device>,
    map: Arc<BlockMap>,
    sets: Option<Arc<VisibleSets>>,
    draw_pass: DrawPass,
    palette: Palette,
    lod_pixels: f32,
    tolerance: LodTolerance,
    /// The light of the last `prepare`; `None` until all is on the device.
    light: Option<Light>,
    /// Those of the last `draw`.
    visible: VisibleBlocks,
}

impl Blocks {
    /// The device features and limits that block terrain needs, and those that it can use.
    pub const REQUIREMENTS: Requirements = Requirements {
        optional: Requirements::BASE.optional.union(Features::FILL_MODE_NON_SOLID).union(Features::SAMPLER_ANISOTROPY),
        ..Requirements::BASE
    };

    /// Works out the shading, and creates the buffers and the pipeline for `target`. Other targets get theirs when
    /// first drawn to.
    pub fn new(gpu: &Gpu, target: &Target, map: Arc<BlockMap>, settings: &BlockSettings) -> Result<Self> {
        gpu.require("block terrain", &Self::REQUIREMENTS)?;
        let lod_pixels = settings.lod_pixels;
        if !(0.0..=1000.0).contains(&lod_pixels) {
            return Err(Error::InvalidSetting(format!("lod_pixels is {lod_pixels}; keep it from 0 to 1000")));
        }
        check(&map, settings.visible_sets.as_deref())?;
        Ok(Self {
            device: gpu.device.clone(),
            sets: settings.visible_sets.clone(),
            draw_pass: DrawPass::new(gpu, target, &map, settings)?,
            palette: settings.palette,
            lod_pixels,
            tolerance: LodTolerance::default(),
            light: None,
            visible: VisibleBlocks::new(&map),
            map,
        })
    }

    /// Uploads the map during the first frames, and after that uploads nothing. Levels of detail are chosen for `view`,
    /// and every `draw` of the frame uses them.
    pub fn prepare(&mut self, frame: &mut Frame<'_>, view: &View, light: &Light) -> Result<()> {
        frame.check_device(&self.device)?;
        if !view.eye().is_finite() {
            return Err(Error::Misuse("the view's eye is not finite"));
        }
        frame.cpu_scope("blocks prepare", |frame| {
            self.tolerance = LodTolerance::new(view, self.lod_pixels);
            self.light = self.draw_pass.resources.prepare(frame, &self.map, light)?.then_some(*light);
            Ok(())
        })
    }

    /// Draws the blocks that `view` may show. Until all of the map has been uploaded, it draws nothing.
    pub fn draw(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
        let Some(light) = &self.light else { return Ok(()) };
        pass.scope(c"blocks draw", |pass| {
            let (map, tolerance) = (&*self.map, &self.tolerance);
            let culler = Culler { map, sets: self.sets.as_deref(), tolerance, diagnostics: self.draw_pass.diagnostics };
            culler.cull(view, &mut self.visible);
            if self.visible.runs.is_empty() {
                return Ok(());
            }
            let uniforms = MapBlock::new(map, view, tolerance, &self.palette);
            self.draw_pass.draw(pass, view, light, &uniforms, &self.visible)
        })
    }

    /// Replaces the visible sets, so that they can be baked while the first frames are drawn.
    pub fn set_visible_sets(&mut self, sets: Option<Arc<VisibleSets>>) -> Result<()> {
        check(&self.map, sets.as_deref()).map(|()| self.sets = sets)
    }

    /// Whether any of the box from `min` to `max` may show in `view`. It is false only if the box is outside the
    /// frustum, or the ground as now drawn hides all of it, so skipping what is inside never changes the picture.
    pub fn may_show(&self, view: &View, min: DVec3, max: DVec3) -> bool {
        let (bounds, eye) = (Bounds { min: min.min(max), max: min.max(max) }, view.frustum.eye());
        let is_opaque = self.light.is_some() && !self.draw_pass.diagnostics.wireframe;
        let is_hidden = || self.map.hides(eye, &bounds) && self.map.starts_above_ground(view, eye, &self.tolerance);
        view.frustum.may_see(&bounds) && !(is_opaque && is_hidden())
    }

    /// The world height of the ground at the levels of the last `prepare`, or `None` over a hole or off the map.
    pub fn drawn_height_at(&self, x: f64, z: f64) -> Option<f64> {
        self.map.height_at(DVec2::new(x, z), |block| self.tolerance.level(&self.map, block))
    }

    /// The map that it draws.
    pub fn map(&self) -> &Arc<BlockMap> {
        &self.map
    }

    /// What the last `prepare` and the last `draw` did.
    pub fn stats(&self) -> BlockStats {
        BlockStats {
            blocks: self.map.blocks().element_product() as u32,
            complete: self.light.is_some(),
            ..self.visible.stats
        }
    }

    /// The colours, which may change at any time.
    pub fn palette_mut(&mut self) -> &mut Palette {
        &mut self.palette
    }

    /// The debug views, which may change at any time.
    pub fn diagnostics_mut(&mut self) -> &mut BlockDiagnostics {
        &mut self.draw_pass.diagnostics
    }
}

fn check(map: &BlockMap, sets: Option<&VisibleSets>) -> Result<()> {
    match sets.is_none_or(|sets| sets.is_for(map)) {
        true => Ok(()),
        false => Err(Error::InvalidSetting(
            "the visible sets were baked for other heights or levels; bake them again".into(),
        )),
    }
}
