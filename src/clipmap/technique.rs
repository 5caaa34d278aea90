//! The clipmap's three steps: create, prepare and draw.

use std::sync::Arc;

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::draw::Drawer;
use super::plan::{Allowance, Planner, Setback};
use super::rings::Rings;
use super::settings::MAX_LEVELS;
use super::survey::Survey;
use super::textures::Textures;
use super::update::Updater;
use super::{ClipmapDiagnostics, ClipmapSettings, ClipmapStats, Palette};
use crate::error::{Error, Result};
use crate::gpu::{Device, Features, Frame, Gpu, Limits, Pass, Requirements, Target};
use crate::terrain::{Region, SourceError, Terrain, Urgency};
use crate::view::{Light, View};

/// Rings that were behind blend back in by this many levels a frame or, after a teleport, by this share of what is left.
const BLEND_IN_STEP: f32 = 1.0 / 12.0;
const BLEND_IN_SHARE: f32 = 0.25;
/// The source is told where the viewer will be in this many frames, at the speed of the last one.
const FRAMES_AHEAD: f64 = 60.0;

/// Draws a [`Terrain`].
pub struct Clipmap {
    pub(super) device: Arc<Device>,
    pub(super) identity: Arc<()>,
    terrain: Terrain,
    survey: Survey,
    pub(super) planner: Planner,
    pub(super) rings: Rings,
    pub(super) textures: Textures,
    updater: Updater,
    drawer: Drawer,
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
    /// What it asks of the device.
    pub const REQUIREMENTS: Requirements = Requirements {
        optional: Requirements::BASE.optional.union(Features::FILL_MODE_NON_SOLID).union(Features::SAMPLER_ANISOTROPY),
        limits: Limits {
            max_image_dimension_2d: 2048,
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
            survey: Survey::new(layout, levels),
            planner: Planner::new(layout, levels, settings.shadows),
            updater: Updater::new(&gpu.device, &textures, layout, levels)?,
            drawer: Drawer::new(gpu, target, &textures, &rings, settings)?,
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
            let uploaded = self.drawer.upload(frame)?;

            let wanted = self.survey.finest_wanted(&self.terrain, view.eye(), self.wait_for_source);
            let (ready, setback) = frame.cpu_scope("clipmap plan", |frame| self.plan(frame, viewer, wanted as u32));
            let strips = &mut self.planner.strips;
            self.stats.updated_texels =
                self.updater.record(frame, &self.terrain, &self.textures, strips, light.towards_sun());
            self.place_rings(viewer, wanted, ready);
            self.request_ahead(motion, wanted as u32);

            let behind = matches!(setback, Some(Setback::Behind));
            self.stats.active_levels = self.rings.active().len() as u32;
            self.stats.complete = uploaded && !behind && self.rings.finest == wanted.max(ready as f32);
            match setback {
                Some(Setback::Device(error)) => return Err(error),
                Some(Setback::Damaged(error)) => self.source_error = Some(error),
                _ => {}
            }
            Ok(())
        })
    }

    /// Draws the rings of the last `prepare`, culled to `view`. Before the first, it draws nothing.
    pub fn draw(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
        let Some(light) = &self.light else { return Ok(()) };
        pass.scope(c"clipmap draw", |pass| {
            // From above a surface without holes, every ray meets a front face first, so back faces can be culled.
            let is_above =
                view.is_perspective() && is_above_ground(&self.terrain, &self.rings, &self.survey, view.eye());
            self.drawer.draw(pass, &self.terrain, &self.rings, (view, light), is_above)
        })
    }

    /// Tells it that the source's heights have changed in `region` of its finest level. The next `prepare` reads them.
    pub fn mark_changed(&mut self, region: Region) {
        self.planner.mark_changed(&self.terrain, region);
        self.survey.forget();
        self.rings.forget_bounds();
    }

    /// The world height of the ground as it is now drawn, which is coarser than [`Terrain::height_at`] away from the
    /// viewer. It is `None` off the map and beyond the coarsest ring; holes are not taken into account.
    pub fn drawn_height_at(&self, x: f64, z: f64) -> Result<Option<f64>, SourceError> {
        self.rings.drawn_height(&self.terrain, DVec2::new(x, z), &self.survey.patches)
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
        &mut self.drawer.palette
    }

    /// The ways to see how it is drawn, which may change at any time.
    pub fn diagnostics_mut(&mut self) -> &mut ClipmapDiagnostics {
        &mut self.drawer.diagnostics
    }

    fn discard_outdated(&mut self, frame: &Frame<'_>, light: &Light) {
        match self.light.replace(*light) {
            None => self.textures.record_clear(frame.commands()),
            Some(last) if self.textures.shadows.is_some() && last.towards_sun() != light.towards_sun() => {
                self.planner.forget_lighting();
            }
            Some(_) => {}
        }
        if self.updater.refresh() {
            self.planner.forget_all();
        }
    }

    /// Plans the rings from the coarsest down to `wanted`. Returns the finest that will be whole, and what stopped it.
    fn plan(&mut self, frame: &mut Frame<'_>, viewer: DVec2, wanted: u32) -> (u32, Option<Setback>) {
        // Each sample is staged as four bytes of residual and perhaps one of hole.
        let samples_per_strip = frame.upload_piece_bytes() / 5;
        let mut allowance = Allowance { samples: self.budget, samples_per_strip, wait: self.wait_for_source };
        let mut upload = |strip, residuals: &[f32], holes: &[bool]| self.updater.stage(frame, strip, residuals, holes);
        for level in (wanted..self.rings.levels()).rev() {
            if let Err(setback) =
                self.planner.update_ring(&self.terrain, level as i32, viewer, &mut allowance, &mut upload)
            {
                return (level + 1, Some(setback));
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
            // A survey that steps over samples of the data does not bound them.
            let is_bounding = self.survey.level_for(level) <= self.terrain.detail_levels();
            let surveyed = is_bounding.then(|| self.survey.patch(&self.terrain, level, viewer, self.wait_for_source));
            self.rings.lay(&self.terrain, level, surveyed.and_then(Result::ok).flatten());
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
}

fn is_above_ground(terrain: &Terrain, rings: &Rings, survey: &Survey, eye: DVec3) -> bool {
    let ground = || rings.drawn_height(terrain, eye.xz(), &survey.patches).ok().flatten();
    rings.is_well_above(eye) || ground().is_some_and(|ground| eye.y > ground)
}
