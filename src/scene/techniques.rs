//! The techniques that draw a loaded scene on one device.

use super::load::flora;
use super::{Animator, Pace, Scene, SceneError};
use crate::clipmap::{Clipmap, ClipmapSettings};
use crate::formats::FormatError;
use crate::gpu::{ColorOutput, Gpu, Target};
use crate::mesh::{MeshSettings, Meshes};
use crate::renderer::{Diagnostics, Renderer};
use crate::shadow::Shadows;
use crate::sky::{Sky, SkySettings};
use crate::visibility::{Culling, Occlusion};

impl Scene {
    /// Creates the techniques that draw it, and what moves its instances in them.
    pub fn renderer(&self, gpu: &Gpu, target: &Target, pace: Pace) -> Result<(Renderer, Animator), SceneError> {
        let Self { name, keys, .. } = self;
        let render = &keys.render;
        // So that the pipelines which are built now are those that the first frame needs.
        let target = &Target { receives_shadows: render.shadows && target.is_shaded_here(), ..*target };
        let feeds_glow = render.glow && target.output == ColorOutput::Linear;
        let (subdivision, cages) = self.surfaces.technique(gpu, target)?;
        let mut meshes = self.mesh_system(gpu, target)?;
        let instances = meshes.as_mut().map_or(Ok(Vec::new()), |meshes| self.models.add_to(meshes))?;
        let mut renderer = Renderer {
            clipmap: self.clipmap(gpu, target, pace)?,
            blocks: self.blocks.as_ref().map(|blocks| blocks.create(gpu, target)).transpose()?,
            voxels: self.voxels.as_ref().map(|voxels| voxels.technique(gpu, target, pace)).transpose()?,
            occlusion: meshes
                .as_ref()
                .map(|_| Occlusion::new(gpu, target, &keys.occlusion.settings(render.culling, pace)))
                .transpose()?,
            meshes,
            reliefs: self.reliefs.technique(gpu, target, render)?,
            subdivision,
            flora: self.flora.as_ref().map(|plants| flora::create(name, plants, gpu, target, pace)).transpose()?,
            sky: Some(Sky::new(gpu, target, &SkySettings { feeds_glow, ..self.sky.clone() })?),
            shadows: keys.shadow_settings().map(|settings| Shadows::new(gpu, &settings)).transpose()?,
        };
        renderer.set_diagnostics(self.diagnostics());
        Ok((renderer, Animator { motions: self.models.motions.clone(), instances, cages }))
    }

    /// The diagnostics that its renderers start with.
    pub fn diagnostics(&self) -> Diagnostics {
        let render = &self.keys.render;
        Diagnostics {
            wireframe: render.wireframe,
            color_by_level: render.color_by_level,
            no_culling: render.culling == Culling::None,
        }
    }

    fn clipmap(&self, gpu: &Gpu, target: &Target, pace: Pace) -> Result<Option<Clipmap>, SceneError> {
        let (Some((ground, settings)), None) = (&self.ground, &self.blocks) else { return Ok(None) };
        let settings = match pace {
            Pace::Offline => ClipmapSettings { budget: None, wait_for_source: true, ..settings.clone() },
            Pace::Interactive => settings.clone(),
        };
        let clipmap = Clipmap::new(gpu, target, ground.terrain.clone(), &settings).map_err(|error| match error {
            crate::Error::InvalidSetting(cause) => FormatError::invalid(&self.name, cause).into(),
            other => SceneError::Device(other),
        })?;
        Ok(Some(clipmap))
    }

    fn mesh_system(&self, gpu: &Gpu, target: &Target) -> Result<Option<Meshes>, SceneError> {
        if self.models.groups.is_empty() {
            return Ok(None);
        }
        let (render, mut settings) = (&self.keys.render, MeshSettings::default());
        settings.lod_levels = render.mesh_lod_levels.unwrap_or(settings.lod_levels);
        settings.lod_pixels = render.mesh_lod_pixels.map_or(settings.lod_pixels, |pixels| pixels as f32);
        Ok(Some(Meshes::new(gpu, target, &settings)?))
    }
}
