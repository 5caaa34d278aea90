//! Subdivision's three steps: create, prepare and draw.

use std::sync::Arc;

use glam::{DAffine3, Vec3};

use super::draw::DrawPass;
use super::pools::BUFFERS;
use super::refine::RefinePasses;
use super::surface::{Counts, Surface, check_transform};
use super::{
    PendingTessellation, Refinement, SubdivisionDiagnostics, SubdivisionSettings, SubdivisionStats, SurfaceSettings,
};
use crate::error::Result;
use crate::formats::model::Cage;
use crate::gpu::{Device, Features, Frame, Gpu, Pass, Requirements, Target, Use};
use crate::handle::{Key, Pool};
use crate::view::{Light, View};

/// A surface in a [`Subdivision`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SurfaceId(Key);

/// Refines and draws any number of subdivision surfaces.
pub struct Subdivision {
    device: Arc<Device>,
    target: Target,
    max_level: u32,
    refine_passes: RefinePasses,
    draw_pass: DrawPass,
    surfaces: Pool<Surface>,
    /// The light of the last `prepare`; `None` before the first.
    light: Option<Light>,
    stats: SubdivisionStats,
}

impl Subdivision {
    /// The device features and limits that subdivision needs, and those that it can use. Its compute shaders bind 14
    /// storage buffers, which is more than Vulkan guarantees.
    pub const REQUIREMENTS: Requirements = Requirements {
        optional: Requirements::BASE.optional.union(Features::FILL_MODE_NON_SOLID).union(Features::SAMPLER_ANISOTROPY),
        ..Requirements::BASE
    }
    .with_storage_buffers(BUFFERS as u32);

    /// Creates the compute pipelines. Adding a surface builds the pipeline that draws it to `target`; other targets get
    /// theirs when first drawn to.
    pub fn new(gpu: &Gpu, target: &Target, settings: &SubdivisionSettings) -> Result<Self> {
        gpu.require("subdivision", &Self::REQUIREMENTS)?;
        settings.check()?;
        Ok(Self {
            device: gpu.device.clone(),
            target: *target,
            max_level: settings.max_level,
            refine_passes: RefinePasses::new(&gpu.device)?,
            draw_pass: DrawPass::new(gpu)?,
            surfaces: Pool::new("SurfaceId"),
            light: None,
            stats: SubdivisionStats::default(),
        })
    }

    /// Prepares a cage's topology, on this thread, and creates its pools. `name` is for errors, which also give the
    /// element at fault.
    pub fn add(&mut self, name: &str, cage: &Cage, settings: &SurfaceSettings) -> Result<SurfaceId> {
        let surface = Surface::new(&self.device, name, cage, settings, self.max_level)?;
        self.draw_pass.build_pipeline(&self.target, &surface.material)?;
        Ok(SurfaceId(self.surfaces.insert(surface)))
    }

    /// Its memory is freed once the frames in flight have completed.
    pub fn remove(&mut self, surface: SurfaceId) -> Result<()> {
        self.surfaces.remove(surface.0).map(drop)
    }

    /// Moves all of a cage's points, to animate it. The next `prepare` uploads only the points, and only if they
    /// changed.
    pub fn set_points(&mut self, surface: SurfaceId, points: &[Vec3]) -> Result<()> {
        self.surfaces.get_mut(surface.0)?.set_points(points)
    }

    /// Places a surface in the world. It may be mirrored, stretched or sheared.
    pub fn set_transform(&mut self, surface: SurfaceId, transform: DAffine3) -> Result<()> {
        check_transform(&transform)?;
        self.surfaces.get_mut(surface.0).map(|surface| surface.transform = transform)
    }

    /// Changes the pixels of [`Refinement::Flatness`]. A surface at one level stays there.
    pub fn set_flatness(&mut self, surface: SurfaceId, pixels: f32) -> Result<()> {
        Refinement::Flatness(pixels).check()?;
        if let Refinement::Flatness(flatness) = &mut self.surfaces.get_mut(surface.0)?.plan.refinement {
            *flatness = pixels;
        }
        Ok(())
    }

    /// Refines each surface for `view`, if the surface or the view has changed. Faces that `view` does not see stay at
    /// level 0, which is the cage's own faces.
    pub fn prepare(&mut self, frame: &mut Frame<'_>, view: &View, light: &Light) -> Result<()> {
        frame.check_device(&self.device)?;
        self.light = Some(*light);
        self.stats = SubdivisionStats { surfaces: self.surfaces.len() as u32, ..SubdivisionStats::default() };
        frame.cpu_scope("subdivision prepare", |frame| {
            if self.refine_passes.refresh() {
                self.surfaces.values_mut().for_each(Surface::invalidate);
            }
            let mut complete = true;
            for surface in self.surfaces.values_mut() {
                complete &= surface.upload(frame, view)?;
                self.stats.updated += u32::from(surface.job.is_needed());
            }
            if self.stats.updated > 0 {
                self.refine_passes.record(frame, &self.surfaces);
                self.surfaces.values_mut().for_each(Surface::finish_job);
            }
            let counted = self.count(frame);
            frame.commands().buffers_barrier(&[Use::CopyDestination], &[Use::HostRead]);
            self.stats.complete = complete;
            counted
        })
    }

    /// Draws the triangles of the last `prepare`. `view` need not be the one that they were refined for. Before the
    /// first `prepare`, it draws nothing.
    pub fn draw(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
        let Some(light) = &self.light else { return Ok(()) };
        pass.scope(c"subdivision draw", |pass| {
            self.surfaces.values().try_for_each(|surface| self.draw_pass.draw(pass, view, light, surface))
        })
    }

    /// Starts to copy a surface's triangles to the host, for export. Call it after a `prepare` that was complete.
    pub fn download(&self, frame: &mut Frame<'_>, surface: SurfaceId) -> Result<PendingTessellation> {
        frame.check_device(&self.device)?;
        PendingTessellation::record(frame, &self.device, self.surfaces.get(surface.0)?)
    }

    /// What the last `prepare` did.
    pub fn stats(&self) -> SubdivisionStats {
        self.stats
    }

    /// The debug views, which may change at any time.
    pub fn diagnostics_mut(&mut self) -> &mut SubdivisionDiagnostics {
        &mut self.draw_pass.diagnostics
    }

    fn count(&mut self, frame: &mut Frame<'_>) -> Result<()> {
        for surface in self.surfaces.values_mut().filter(|surface| surface.is_refined()) {
            surface.count(frame)?;
            let Counts { triangles, vertices, over_budget } = surface.counts;
            self.stats.triangles += u64::from(triangles);
            self.stats.vertices += u64::from(vertices);
            self.stats.over_budget += over_budget;
        }
        Ok(())
    }
}
