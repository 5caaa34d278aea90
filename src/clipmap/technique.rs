//! The clipmap's three steps: create, prepare and draw.

use std::sync::Arc;

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::constants::MAX_TEXTURE_SIDE;
use super::draw::DrawPass;
use super::lod::LodSelector;
use super::plan::{FrameBudget, Planner, UpdateError};
use super::rings::Rings;
use super::settings::MAX_LEVELS;
use super::textures::Textures;
use super::uniforms::ClipmapBlock;
use super::update::UpdatePasses;
use super::{ClipmapDiagnostics, ClipmapSettings, ClipmapStats, Palette};
use crate::error::{Error, Result};
use crate::gpu::{Device, Features, Frame, Gpu, Limits, Pass, Requirements, Target};
use crate::terrain::{Region, SourceError, Terrain, Urgency};
use crate::view::{Light, View};

/// A ring that was left out blends back in by this many levels a frame. When many are missing, as after a teleport, the
/// step is this share of the missing levels instead.
const BLEND_IN_STEP: f32 = 1.0 / 12.0;
const BLEND_IN_SHARE: f32 = 0.25;
/// The source is told where the viewer will be in this many frames, at the speed of the last one.
const FRAMES_AHEAD: f64 = 60.0;

/// Draws a [`Terrain`] as nested rings around the viewer.
pub struct Clipmap {
    pub(super) device: Arc<Device>,
    pub(super) identity: Arc<()>,
    terrain: Terrain,
    lod: LodSelector,
    pub(super) planner: Planner,
    pub(super) rings: Rings,
    pub(super) textures: Textures,
    update_passes: UpdatePasses,
    draw_pass: DrawPass,
    palette: Palette,
    budget: usize,
    wait_for_source: bool,
    /// The light of the last `prepare`; `None` before the first.
    light: Option<Light>,
    /// Whether rings that were behind are still blending in.
    catching_up: bool,
    source_error: Option<SourceError>,
    stats: ClipmapStats,
}

impl Clipmap {
    /// The device features and limits that the clipmap needs, and those that it can use.
    pub const REQUIREMENTS: Requirements = Requirements {
        optional: Requirements::BASE.optional.union(Features::FILL_MODE_NON_SOLID).union(Features::SAMPLER_ANISOTROPY),
        limits: Limits {
            max_image_dimension_2d: MAX_TEXTURE_SIDE,
            max_image_array_layers: MAX_LEVELS as u32 + 1,
            ..Requirements::BASE.limits
        },
        ..Requirements::BASE
    };

    /// Creates the textures, and the pipeline for `target`. Other targets get theirs when first drawn to.
    pub fn new(gpu: &Gpu, target: &Target, terrain: Terrain, settings: &ClipmapSettings) -> Result<Self> {
        gpu.require("the clipmap", &Self::REQUIREMENTS)?;
        let (layout, levels) = settings.resolve(&terrain)?;
        let rings = Rings::new(layout, levels);
        let textures = Textures::new(&gpu.device, &terrain, layout, levels, settings.shadows)?;
        Ok(Self {
            device: gpu.device.clone(),
            identity: Arc::default(),
            lod: LodSelector::new(layout, levels),
            planner: Planner::new(layout, levels, settings.shadows),
            update_passes: UpdatePasses::new(&gpu.device, &textures, layout, levels)?,
            draw_pass: DrawPass::new(gpu, target, &textures, &rings, settings)?,
            palette: settings.palette,
            budget: settings.budget.map_or(usize::MAX, |budget| budget.max(1) as usize),
            wait_for_source: settings.wait_for_source,
            light: None,
            catching_up: false,
            source_error: None,
            stats: ClipmapStats { levels, texels: textures.texels(), ..ClipmapStats::default() },
            terrain,
            rings,
            textures,
        })
    }

    /// Centres the rings on the eye of `view`, and updates the texels that this uncovers.
    ///
    /// A source that fails does not fail the frame: the rings that need it are left out, and
    /// [`take_source_error`](Self::take_source_error) has the reason.
    pub fn prepare(&mut self, frame: &mut Frame<'_>, view: &View, light: &Light) -> Result<()> {
        frame.check_device(&self.device)?;
        if !view.eye().is_finite() {
            return Err(Error::Misuse("the view's eye is not finite"));
        }
        frame.cpu_scope("clipmap prepare", |frame| {
            let viewer = self.terrain.nearest_on_map(self.terrain.to_cells(view.eye().xz()));
            let motion = if self.light.is_some() { viewer - self.rings.viewer } else { DVec2::ZERO };
            self.discard_outdated(frame, light);
            let uploaded = self.draw_pass.upload(frame)?;

            let wanted = self.lod.finest_wanted(&self.terrain, view.eye(), self.wait_for_source);
            let (ready, stopped_by) = frame.cpu_scope("clipmap plan", |frame| self.plan(frame, viewer, wanted as u32));
            let strips = &mut self.planner.strips;
            self.stats.updated_texels =
                self.update_passes.record(frame, &self.terrain, &self.textures, strips, light.towards_sun());
            self.place_rings(viewer, wanted, ready);
            self.request_ahead(motion, wanted as u32);

            let is_pending = matches!(stopped_by, Some(UpdateError::Pending));
            self.stats.active_levels = self.rings.active().len() as u32;
            self.stats.complete = uploaded && !is_pending && self.rings.finest == wanted.max(ready as f32);
            match stopped_by {
                Some(UpdateError::Device(error)) => return Err(error),
                Some(UpdateError::Source(error)) => self.source_error = Some(error),
                _ => {}
            }
            Ok(())
        })
    }

    /// Draws the rings of the last `prepare`, culled to `view`. Before the first, it draws nothing.
    pub fn draw(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
        let Some(light) = self.light else { return Ok(()) };
        pass.scope(c"clipmap draw", |pass| {
            if !self.draw_pass.cull(&self.terrain, &self.rings, view) {
                return Ok(());
            }
            // From above a surface without holes, every ray meets a front face first, so back faces can be culled.
            let is_above = view.is_perspective() && self.is_above_ground(view.eye());
            let uniforms = ClipmapBlock::new(&self.terrain, &self.rings, view, &self.palette);
            self.draw_pass.draw(pass, view, &light, &uniforms, is_above)
        })
    }

    /// Reports that the source's heights have changed in `region` of its finest level. The next `prepare` reads them.
    pub fn mark_changed(&mut self, region: Region) {
        self.planner.mark_changed(&self.terrain, region);
        self.lod.invalidate();
        self.rings.invalidate_bounds();
    }

    /// The world height of the ground as it is now drawn, which is coarser than [`Terrain::height_at`] away from the
    /// viewer. It is `None` off the map and beyond the coarsest ring; holes are not taken into account.
    pub fn drawn_height_at(&self, x: f64, z: f64) -> Result<Option<f64>, SourceError> {
        self.rings.drawn_height(&self.terrain, DVec2::new(x, z), &self.lod.patches)
    }

    /// The terrain, for height and ray queries.
    pub fn terrain(&self) -> &Terrain {
        &self.terrain
    }

    /// What the last `prepare` did.
    pub fn stats(&self) -> ClipmapStats {
        self.stats
    }

    /// The latest error from the source, if there has been one since the last call.
    pub fn take_source_error(&mut self) -> Option<SourceError> {
        self.source_error.take()
    }

    /// The colours, which may change at any time.
    pub fn palette_mut(&mut self) -> &mut Palette {
        &mut self.palette
    }

    /// The debug views, which may change at any time.
    pub fn diagnostics_mut(&mut self) -> &mut ClipmapDiagnostics {
        &mut self.draw_pass.diagnostics
    }

    fn discard_outdated(&mut self, frame: &Frame<'_>, light: &Light) {
        match self.light.replace(*light) {
            None => self.textures.record_clear(frame.commands()),
            Some(last) if self.textures.shadows.is_some() && last.towards_sun() != light.towards_sun() => {
                self.planner.invalidate_lighting();
            }
            Some(_) => {}
        }
        if self.update_passes.refresh() {
            self.planner.invalidate_all();
        }
    }

    /// Plans the rings from the coarsest down to `wanted`. Returns the finest that will be whole, and what stopped it.
    fn plan(&mut self, frame: &mut Frame<'_>, viewer: DVec2, wanted: u32) -> (u32, Option<UpdateError>) {
        // Each sample is staged as four bytes of residual and perhaps one of hole.
        let samples_per_strip = frame.upload_piece_bytes() / 5;
        let mut budget = FrameBudget { samples: self.budget, samples_per_strip, wait: self.wait_for_source };
        let mut upload =
            |strip, residuals: &[f32], holes: &[bool]| self.update_passes.stage(frame, strip, residuals, holes);
        for level in (wanted..self.rings.levels()).rev() {
            if let Err(error) = self.planner.update_ring(&self.terrain, level as i32, viewer, &mut budget, &mut upload)
            {
                return (level + 1, Some(error));
            }
        }
        (wanted, None)
    }

    fn place_rings(&mut self, viewer: DVec2, wanted: f32, ready: u32) {
        let possible = wanted.max(ready as f32);
        let coarsest = (self.rings.levels() - 1) as f32;
        let step = BLEND_IN_STEP.max(BLEND_IN_SHARE * (self.rings.finest - possible));
        let blending_in = if self.catching_up { (self.rings.finest - step).min(coarsest) } else { 0.0 };
        (self.rings.viewer, self.rings.finest) = (viewer, possible.max(blending_in));
        self.catching_up = self.rings.finest > wanted;
        for level in self.rings.active().rev() {
            // A patch that is coarser than the source skips samples, so it cannot bound them.
            let is_bounding = self.lod.level_for(level) <= self.terrain.detail_levels();
            let patch = is_bounding.then(|| self.lod.patch(&self.terrain, level, viewer, self.wait_for_source));
            self.rings.place_pieces(&self.terrain, level, patch.and_then(Result::ok).flatten());
        }
    }

    /// Lets a streamed source load what lies ahead, at most half a window further than each level now reaches.
    fn request_ahead(&self, motion: DVec2, wanted: u32) {
        if self.wait_for_source || motion == DVec2::ZERO {
            return;
        }
        let finest = wanted.saturating_sub(1).max(self.terrain.detail_levels());
        for level in (finest..self.rings.levels()).rev() {
            let furthest = f64::from(self.rings.layout.n << level);
            let ahead =
                self.terrain.nearest_on_map(self.rings.viewer + (motion * FRAMES_AHEAD).clamp_length_max(furthest));
            self.terrain.request(level, self.planner.height_window(&self.terrain, level as i32, ahead), Urgency::Ahead);
        }
    }
    fn is_above_ground(&self, eye: DVec3) -> bool {
        let ground = || self.drawn_height_at(eye.x, eye.z).ok().flatten();
        self.rings.is_well_above(eye) || ground().is_some_and(|ground| eye.y > ground)
    }
}
