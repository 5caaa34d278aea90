//! The three steps: create, prepare and draw.

use std::sync::Arc;

use glam::DAffine3;

use super::draw::DrawPass;
use super::gpu_surface::{GpuSurface, TextureCache};
use super::shell::Shell;
use super::surface::check_transform;
use super::{ReliefDiagnostics, ReliefSettings, ReliefStats, ReliefSurface};
use crate::error::{Error, Result};
use crate::gpu::{Device, Features, Frame, Gpu, Pass, Requirements, Target};
use crate::handle::{Key, Pool};
use crate::view::{Light, View};

/// A surface in a [`Reliefs`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ReliefId(Key);

/// Draws [`ReliefSurface`]s.
pub struct Reliefs {
    device: Arc<Device>,
    target: Target,
    surfaces: Pool<GpuSurface>,
    images: TextureCache,
    draw_pass: DrawPass,
    /// The light of the last `prepare`; `None` before the first.
    light: Option<Light>,
    stats: ReliefStats,
}

impl Reliefs {
    /// What it asks of the device.
    pub const REQUIREMENTS: Requirements = Requirements {
        optional: Requirements::BASE.optional.union(Features::FILL_MODE_NON_SOLID),
        ..Requirements::BASE
    };

    /// Starts with no surfaces. Each gets its pipeline for `target` as it is added, and for others when first drawn.
    pub fn new(gpu: &Gpu, target: &Target, settings: &ReliefSettings) -> Result<Self> {
        gpu.require("relief mapping", &Self::REQUIREMENTS)?;
        let ReliefSettings { max_lookups } = *settings;
        if !(1..=16_384).contains(&max_lookups) {
            return Err(Error::InvalidSetting(format!("max_lookups is {max_lookups}; keep it from 1 to 16384")));
        }
        let images = TextureCache::new(&gpu.device);
        Ok(Self {
            device: gpu.device.clone(),
            target: *target,
            surfaces: Pool::new("ReliefId"),
            draw_pass: DrawPass::new(gpu, &images.example_bindings()?, max_lookups)?,
            images,
            light: None,
            stats: ReliefStats::default(),
        })
    }

    /// Adds a surface, which is drawn once `prepare` has uploaded it. `name` is for errors.
    pub fn add(&mut self, name: &str, surface: &ReliefSurface) -> Result<ReliefId> {
        let shell = surface.check().and_then(|()| Shell::new(surface));
        let shell = shell.map_err(|cause| Error::InvalidModel { name: name.into(), cause })?;
        let added = GpuSurface::new(&mut self.images, surface, shell).and_then(|gpu_surface| {
            let (program, variant) = self.draw_pass.choose(&self.target, &gpu_surface);
            program.pipeline(&self.target, variant)?;
            Ok(ReliefId(self.surfaces.insert(gpu_surface)))
        });
        self.images.drop_unused();
        added
    }

    /// Removes a surface. Its memory, and that of maps that no other uses, is freed after the frames in flight.
    pub fn remove(&mut self, id: ReliefId) -> Result<()> {
        self.surfaces.remove(id.0)?;
        self.images.drop_unused();
        Ok(())
    }

    /// Moves a surface. This uploads nothing.
    pub fn set_transform(&mut self, id: ReliefId, transform: DAffine3) -> Result<()> {
        check_transform(&transform).map_err(|_| Error::Misuse("a relief's transform is not finite, or flattens it"))?;
        self.surfaces.get_mut(id.0)?.transform = transform;
        Ok(())
    }

    /// Uploads what has been added, as far as the budgets allow. Nothing depends on the view.
    pub fn prepare(&mut self, frame: &mut Frame<'_>, _view: &View, light: &Light) -> Result<()> {
        frame.check_device(&self.device)?;
        self.light = Some(*light);
        self.stats = ReliefStats { surfaces: self.surfaces.len() as u32, complete: false };
        frame.cpu_scope("relief prepare", |frame| {
            self.images.upload(frame)?;
            self.surfaces.values_mut().try_for_each(|surface| surface.upload(frame, &self.images))?;
            self.stats.complete = self.surfaces.iter().all(|(_, surface)| surface.is_ready);
            Ok(())
        })
    }

    /// Draws the surfaces that `view` may see. Each of their pixels traces a ray, so draw other opaque things first.
    pub fn draw(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
        let Some(light) = &self.light else { return Ok(()) };
        pass.scope(c"relief draw", |pass| {
            let mut ready = self.surfaces.iter().filter(|(_, surface)| surface.is_ready);
            ready.try_for_each(|(_, surface)| self.draw_pass.draw(pass, surface, view, light))
        })
    }

    /// What the last `prepare` left.
    pub fn stats(&self) -> ReliefStats {
        self.stats
    }

    /// The ways to see how it is drawn, which may change at any time.
    pub fn diagnostics_mut(&mut self) -> &mut ReliefDiagnostics {
        &mut self.draw_pass.diagnostics
    }
}
