//! The voxels' three steps: create, prepare and draw.

use std::sync::Arc;

use super::draw::Drawer;
use super::probes::Probes;
use super::resident::too_many_edits;
use super::world::World;
use super::{Answer, Edit, Query, QueryTicket, Rock, VoxelDiagnostics, VoxelField, VoxelSettings, VoxelStats};
use crate::error::{Error, Result};
use crate::gpu::{Device, Features, Frame, Gpu, Limits, Pass, Requirements, Target};
use crate::view::{Light, View};

/// Draws a [`VoxelField`].
pub struct Voxels {
    device: Arc<Device>,
    field: VoxelField,
    world: World,
    drawer: Drawer,
    /// Made for the first query.
    probes: Option<Probes>,
    /// That of the shaders which the meshes were made with; `None` once the density shader has changed.
    shader_generation: Option<u64>,
    /// The light of the last `prepare`; `None` until everything has been uploaded.
    light: Option<Light>,
    stats: VoxelStats,
}

impl Voxels {
    /// What it asks of the device. The optional transform feedback and geometry shaders serve the methods that are
    /// not the default.
    pub const REQUIREMENTS: Requirements = Requirements {
        optional: Requirements::BASE
            .optional
            .union(Features::FILL_MODE_NON_SOLID)
            .union(Features::TRANSFORM_FEEDBACK)
            .union(Features::GEOMETRY_SHADER),
        limits: Limits { max_image_dimension_2d: 2048, ..Requirements::BASE.limits },
        ..Requirements::BASE
    }
    .with_storage_buffers(6);

    /// Creates the pool, the meshing pipelines, and the pipeline for `target`.
    pub fn new(gpu: &Gpu, target: &Target, field: VoxelField, settings: &VoxelSettings) -> Result<Self> {
        gpu.require("the voxels", &Self::REQUIREMENTS)?;
        settings.check()?;
        Ok(Self {
            device: gpu.device.clone(),
            shader_generation: Some(gpu.device.shader_generation()),
            world: World::new(&gpu.device, &field, settings)?,
            drawer: Drawer::new(gpu, target, settings)?,
            probes: None,
            light: None,
            stats: VoxelStats::default(),
            field,
        })
    }

    /// Takes in the meshes of frames that have completed, starts on the blocks that the eye of `view` or new edits
    /// call for, and sends new queries. It waits for nothing.
    pub fn prepare(&mut self, frame: &mut Frame<'_>, view: &View, light: &Light) -> Result<()> {
        frame.check_device(&self.device)?;
        if !view.eye().is_finite() {
            return Err(Error::Misuse("the view's eye is not finite"));
        }
        frame.cpu_scope("voxel prepare", |frame| {
            self.stats.complete = false;
            self.follow_shaders()?;
            if !(self.world.mesher.upload(frame, &self.field)? & self.drawer.upload(frame)?) {
                return Ok(());
            }
            self.light = Some(*light);
            let resident = &mut self.world.mesher.resident;
            let is_answered = self.probes.as_mut().is_none_or(|probes| probes.update(frame, &self.field, resident));
            self.stats = self.world.update(frame, &self.field, self.field.to_cells(view.eye()))?;
            self.stats.complete &= is_answered;
            Ok(())
        })
    }

    /// Draws the blocks of the last `prepare`, culled to `view`. Those are all round its eye, not only before it.
    pub fn draw(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
        let (Some(light), World { store, shown, .. }) = (&self.light, &self.world) else { return Ok(()) };
        pass.scope(c"voxel draw", |pass| self.drawer.draw(pass, (&self.field, &store.pool, shown), (view, light)))
    }

    /// Digs or builds. Queries see it at once, and the picture when all the blocks that it touches have been meshed.
    pub fn edit(&mut self, edit: &Edit) -> Result<()> {
        match self.world.mesher.resident.max_edits {
            most if self.field.edits.len() >= most => Err(too_many_edits(most)),
            _ => self.field.edit(edit).map(|()| self.stats.complete = false),
        }
    }

    /// Has the next `prepare` send `queries` to the device. At most 16,384 may be waiting for their answers to be taken.
    pub fn ask(&mut self, queries: &[Query]) -> Result<QueryTicket> {
        let probes = match &mut self.probes {
            Some(probes) => probes,
            none => none.insert(Probes::new(&self.device, &self.field, &self.world.mesher.resident)?),
        };
        probes.ask(&self.field, queries)
    }

    /// Puts a batch's answers in the place of `answers`, in order, which uses up its ticket. It returns false instead
    /// until a `prepare` has seen the frame that carried the batch complete.
    pub fn take_answers(&mut self, ticket: QueryTicket, answers: &mut Vec<Answer>) -> Result<bool> {
        self.probes.as_mut().ok_or(Error::StaleHandle("query ticket"))?.take(&self.field, ticket, answers)
    }

    /// Compiles the field's [`DensityShader`](super::DensityShader) again if its files have changed, and returns
    /// whether it did. The old rock stays until the new is meshed, and for good after an error. It reads the files, so
    /// a few calls a second are enough.
    #[cfg(feature = "shaderc")]
    pub fn reload_density(&mut self) -> Result<bool, crate::gpu::ShaderError> {
        let is_reloaded = self.field.settings.shader.as_mut().map_or(Ok(false), super::DensityShader::reload)?;
        self.shader_generation.take_if(|_| is_reloaded);
        Ok(is_reloaded)
    }

    /// The field with its edits, for queries on the CPU.
    pub fn field(&self) -> &VoxelField {
        &self.field
    }

    /// What the last `prepare` did.
    pub fn stats(&self) -> VoxelStats {
        self.stats
    }

    /// The colours, which may change at any time.
    pub fn rock_mut(&mut self) -> &mut Rock {
        &mut self.drawer.rock
    }

    /// The ways to see how it is drawn, which may change at any time.
    pub fn diagnostics_mut(&mut self) -> &mut VoxelDiagnostics {
        &mut self.drawer.diagnostics
    }

    fn follow_shaders(&mut self) -> Result<()> {
        let generation = Some(self.device.shader_generation());
        if self.shader_generation != generation {
            if let Some(probes) = &mut self.probes {
                probes.rebuild(&self.device, &self.field, &self.world.mesher.resident)?;
            }
            self.world.mark_outdated();
            self.shader_generation = generation;
        }
        Ok(())
    }
}
