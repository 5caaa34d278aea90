//! A scene's voxels: their field and settings, a camera for them, and their triangles for export.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{DVec3, Vec3};

use super::context::Context;
use super::models::Models;
use super::voxel_field;
use crate::formats::model::WorldMesh;
use crate::formats::{FormatError, Picture};
use crate::gpu::{Gpu, Target};
use crate::scene::catalog::Throw;
use crate::scene::keys::voxels as voxel_keys;
use crate::scene::{Pace, SceneError};
use crate::standalone::Headless;
use crate::view::Bounds;
use crate::voxel::{
    Answer, Extractor, FieldSettings, Method, Query, Rock, RockTextures, VoxelField, VoxelSettings, Voxels,
};

/// An endless field is exported this many cells each way from the eye, unless told.
const EXPORT_CELLS: f64 = 96.0;

pub(in crate::scene) struct SceneVoxels {
    name: PathBuf,
    keys: voxel_keys::Voxels,
    pub field: VoxelField,
    settings: VoxelSettings,
    is_underground: bool,
}

impl SceneVoxels {
    /// Their balls, if they have any, join `models`.
    pub fn load(
        context: Context<'_>,
        keys: Option<&voxel_keys::Voxels>,
        models: &mut Models,
    ) -> Result<Option<Self>, SceneError> {
        let Some(keys) = keys else { return Ok(None) };
        let preset = keys.preset(context.catalog);
        let field = voxel_field::field(context.scene, keys, &voxel_field::settings(context, keys)?)?;
        if keys.balls > 0 {
            let throw = Throw { count: keys.balls, from: keys.balls_from.into(), velocity: keys.balls_velocity.into() };
            models.add((context.catalog.balls)(&field, &throw)?);
        }
        let picture = |path: &Option<PathBuf>| path.as_ref().map(|path| Picture::read(path).map(Arc::new)).transpose();
        let default = VoxelSettings::default();
        // A volume is data that its user wants to see as it is, and is small.
        let (detail, pool_bytes) =
            if keys.volume.is_some() { (8.0, 128 << 20) } else { (default.detail, default.pool_bytes) };
        let settings = VoxelSettings {
            method: match keys.method {
                voxel_keys::Method::Compute => Method::Compute,
                voxel_keys::Method::Cells => Method::FeedbackCells,
                voxel_keys::Method::Triangles => Method::FeedbackTriangles,
                voxel_keys::Method::Indexed => Method::FeedbackIndexed,
            },
            levels: keys.lod_levels.unwrap_or(default.levels),
            detail: keys.lod_detail.or(preset.and_then(|preset| preset.lod_detail)).unwrap_or(detail),
            range: keys.range,
            pool_bytes: keys.pool_mb.map_or(pool_bytes, |megabytes| (megabytes * f64::from(1 << 20)) as u64),
            budget: keys.budget.or(Some(4)),
            fade_frames: keys.fade_frames.unwrap_or(default.fade_frames),
            max_edits: default.max_edits.max(keys.edits.len() as u32),
            rock: rock(keys, field.settings().cell_size),
            textures: RockTextures {
                wall_color: picture(&keys.wall_texture)?,
                wall_bump: picture(&keys.wall_bump)?,
                ground_color: picture(&keys.ground_texture)?,
                ground_bump: picture(&keys.ground_bump)?,
                striations: picture(&keys.striation_texture)?,
            },
        };
        let is_underground = preset.is_some_and(|preset| preset.is_underground);
        Ok(Some(Self { name: context.scene.to_owned(), keys: keys.clone(), field, settings, is_underground }))
    }

    pub fn technique(&self, gpu: &Gpu, target: &Target, pace: Pace) -> Result<Voxels, SceneError> {
        let settings = match pace {
            Pace::Offline => VoxelSettings { budget: None, fade_frames: 0, ..self.settings.clone() },
            Pace::Interactive => self.settings.clone(),
        };
        Ok(Voxels::new(gpu, target, self.field.clone(), &settings)?)
    }

    pub fn bounds(&self) -> Option<Bounds> {
        self.field.world_bounds().map(|[min, max]| Bounds { min, max })
    }

    /// An eye and a target for an endless field. Underground, the eye is at the point of a grid that is furthest from
    /// rock, and looks along the longest clear line from there.
    pub fn viewpoint(&self) -> [DVec3; 2] {
        let origin = self.field.settings().origin;
        if !self.is_underground {
            return [origin + DVec3::new(35.0, 52.0, 55.0), origin + DVec3::Y * 26.0];
        }
        let places =
            (0..400).map(|place| origin + DVec3::new(f64::from(place % 20), -4.0, f64::from(place / 20)) * 6.0);
        let density = |place: &DVec3| self.field.density_at(*place).unwrap_or_default();
        let eye = places.min_by(|a, b| density(a).total_cmp(&density(b))).unwrap_or(origin);
        let seen = |bearing: u8| {
            let to = eye + DVec3::X.rotate_y(f64::from(bearing) * 0.2) * 60.0;
            match self.field.answer(&Query::Ray { from: eye, to }) {
                Ok(Answer::Hit { position, .. }) if position != eye => position,
                _ => to,
            }
        };
        [eye, (0..32).map(seen).max_by(|a, b| a.distance(eye).total_cmp(&b.distance(eye))).unwrap_or(origin)]
    }

    /// The finest mesh: of the `export_region`, of all of a bounded field, or round `eye`.
    pub fn triangles(&self, host: &mut Headless, eye: DVec3) -> Result<WorldMesh, SceneError> {
        let unlit = FieldSettings { occlusion_range: 0.0, ..self.field.settings().clone() };
        let field = voxel_field::field(&self.name, &self.keys, &unlit)?;
        let near =
            field.world_bounds().is_none().then(|| [-1.0, 1.0].map(|side| eye + side * EXPORT_CELLS * unlit.cell_size));
        let mut extractor = Extractor::new(host.gpu(), &field, self.settings.method)?;
        let started = extractor.start(self.keys.export_region.map(|corners| corners.map(DVec3::from)).or(near));
        started.map_err(|error| FormatError::invalid(&self.name, format!("voxels.export_region: {error}")))?;
        let mut extraction = None;
        loop {
            host.render(|canvas| extractor.prepare(canvas.frame()).map(|result| extraction = result))?;
            if let Some(extraction) = extraction {
                if extraction.mesh.triangles.is_empty() {
                    log::warn!("{}: the voxels have no surface to export", self.name.display());
                }
                return Ok(extraction.mesh);
            }
        }
    }
}

fn rock(keys: &voxel_keys::Voxels, cell_size: f64) -> Rock {
    let default = Rock::default();
    // The user's own picture should show in its own colours.
    let color = |given: Option<[f64; 3]>, texture: &Option<PathBuf>, default: Vec3| {
        given.map_or(if texture.is_some() { Vec3::ONE } else { default }, |color| DVec3::from(color).as_vec3())
    };
    let or = |given: Option<f64>, default: f32| given.map_or(default, |value| value as f32);
    Rock {
        color: color(keys.color, &keys.wall_texture, default.color),
        ground_color: color(keys.ground_color, &keys.ground_texture, default.ground_color),
        texture_size: or(keys.texture_size, default.texture_size * 2.0 * cell_size as f32),
        striation: or(keys.striation, default.striation),
        bump: or(keys.bump, default.bump),
        detail: or(keys.detail, default.detail),
        marble: or(keys.marble, default.marble),
        bounce: or(keys.bounce, default.bounce),
    }
}
