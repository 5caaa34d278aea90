//! The voxels' three steps: create, prepare and draw.

use std::sync::Arc;

use super::draw::DrawPass;
use super::gpu_field::too_many_edits;
use super::query_pass::QueryPass;
use super::streaming::Streamer;
use super::{Answer, Edit, Query, QueryTicket, Rock, VoxelDiagnostics, VoxelField, VoxelSettings, VoxelStats};
use crate::error::{Error, Result};
use crate::gpu::{Device, Features, Frame, Gpu, Limits, Pass, Requirements, Target};
use crate::view::{Light, View};

/// Draws a [`VoxelField`].
pub struct Voxels {
    device: Arc<Device>,
    field: VoxelField,
    streamer: Streamer,
    draw_pass: DrawPass,
    /// Made for the first query.
    query_pass: Option<QueryPass>,
    /// The generation of the shaders which the meshes were made with; `None` once the density shader has changed.
    shader_generation: Option<u64>,
    /// The light of the last `prepare`; `None` until everything has been uploaded.
    light: Option<Light>,
    stats: VoxelStats,
}

impl Voxels {
    /// The device features and limits that the voxels need, and those that they can use. Transform feedback and
    /// geometry shaders are optional, and serve only the [`Method`](super::Method)s that are not the default.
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
            streamer: Streamer::new(&gpu.device, &field, settings)?,
            draw_pass: DrawPass::new(gpu, target, settings)?,
            query_pass: None,
            light: None,
            stats: VoxelStats::default(),
            field,
        })
    }

    /// Collects the meshes of frames that have completed, starts to mesh the blocks that the eye of `view` or new edits
    /// call for, and sends new queries. It never waits for the device.
    pub fn prepare(&mut self, frame: &mut Frame<'_>, view: &View, light: &Light) -> Result<()> {
        frame.check_device(&self.device)?;
        if !view.eye().is_finite() {
            return Err(Error::Misuse("the view's eye is not finite"));
        }
        frame.cpu_scope("voxel prepare", |frame| {
            self.stats.complete = false;
            self.reload_shaders()?;
            if !(self.streamer.mesher.upload(frame, &self.field)? & self.draw_pass.upload(frame)?) {
                return Ok(());
            }
            self.light = Some(*light);
            let gpu_field = &mut self.streamer.mesher.gpu_field;
            let is_answered =
                self.query_pass.as_mut().is_none_or(|query_pass| query_pass.update(frame, &self.field, gpu_field));
            self.stats = self.streamer.update(frame, &self.field, self.field.to_cells(view.eye()))?;
            self.stats.complete &= is_answered;
            Ok(())
        })
    }

    /// Draws the blocks of the last `prepare`, culled to `view`. They surround the eye, so `view` may look any way.
    pub fn draw(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
        let Some(light) = &self.light else { return Ok(()) };
        pass.scope(c"voxel draw", |pass| self.draw_pass.draw(pass, view, light, &self.field, &self.streamer))
    }

    /// Digs or builds. Queries see it at once, and the picture when all the blocks that it touches have been meshed.
    pub fn edit(&mut self, edit: &Edit) -> Result<()> {
        match self.streamer.mesher.gpu_field.max_edits {
            most if self.field.edits.len() >= most => Err(too_many_edits(most)),
            _ => self.field.edit(edit).map(|()| self.stats.complete = false),
        }
    }

    /// Queues `queries` for the next `prepare` to send to the device. Give the ticket to
    /// [`take_answers`](Self::take_answers). At most 16,384 queries may be waiting for their answers to be taken.
    pub fn ask(&mut self, queries: &[Query]) -> Result<QueryTicket> {
        let query_pass = match &mut self.query_pass {
            Some(query_pass) => query_pass,
            none => none.insert(QueryPass::new(&self.device, &self.field, &self.streamer.mesher.gpu_field)?),
        };
        query_pass.ask(&self.field, queries)
    }

    /// Replaces the contents of `answers` with a batch's answers, in the order of its queries, and returns true. That
    /// uses up the ticket. Until a `prepare` has found that the batch's frame has completed, it returns false instead.
    pub fn take_answers(&mut self, ticket: QueryTicket, answers: &mut Vec<Answer>) -> Result<bool> {
        self.query_pass.as_mut().ok_or(Error::StaleHandle("query ticket"))?.take(&self.field, ticket, answers)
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
        &mut self.draw_pass.rock
    }

    /// The debug views, which may change at any time.
    pub fn diagnostics_mut(&mut self) -> &mut VoxelDiagnostics {
        &mut self.draw_pass.diagnostics
    }

    fn reload_shaders(&mut self) -> Result<()> {
        let generation = Some(self.device.shader_generation());
        if self.shader_generation != generation {
            if let Some(query_pass) = &mut self.query_pass {
                query_pass.rebuild(&self.device, &self.field, &self.streamer.mesher.gpu_field)?;
            }
            self.streamer.mark_outdated();
            self.shader_generation = generation;
        }
        Ok(())
    }
}
