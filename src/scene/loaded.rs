//! A scene with its data read, ready to make renderers for any device.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{DQuat, DVec3};

use super::camera::{self, Subject};
use super::keys::{self, Keys};
use super::load::blocks::BlockGround;
use super::load::context::Context;
use super::load::flora;
use super::load::ground::Ground;
use super::load::models::Models;
use super::load::reliefs::SceneReliefs;
use super::load::surfaces::SceneSurfaces;
use super::load::voxels::SceneVoxels;
use super::{Description, MeshGroup, SceneError};
use crate::blocks::VisibleSets;
use crate::clipmap::ClipmapSettings;
use crate::flora::FloraSettings;
use crate::formats::{FormatError, Picture};
use crate::sky::{GlowSettings, SkySettings};
use crate::terrain::Terrain;
use crate::terrain::stream::StreamedHeights;
use crate::view::{Bounds, Camera, Light, Projection};

/// A scene with its data read.
pub struct Scene {
    pub(super) name: PathBuf,
    pub(super) keys: Keys,
    pub(super) ground: Option<(Ground, ClipmapSettings)>,
    pub(super) blocks: Option<BlockGround>,
    pub(super) voxels: Option<SceneVoxels>,
    pub(super) models: Models,
    pub(super) reliefs: SceneReliefs,
    pub(super) surfaces: SceneSurfaces,
    pub(super) flora: Option<FloraSettings>,
    /// The eye and target of each frame; never empty.
    path: Vec<[DVec3; 2]>,
    light: Light,
    pub(super) sky: SkySettings,
}

impl Scene {
    /// Frame `i` of a scene's camera path and animation is at `i` over this many seconds.
    pub const FRAMES_PER_SECOND: f64 = camera::route::FRAMES_PER_SECOND;

    /// Reads the files that `description` names, and chooses a camera and a light where it gives none.
    /// It works on rayon's current pool.
    pub fn load(description: &Description) -> Result<Self, SceneError> {
        let Description { name, mut keys, is_bare, catalog } = description.clone();
        let ground =
            keys.terrain.as_ref().map(|terrain| load_ground(&name, terrain, &keys.render, is_bare)).transpose()?;
        let (land, palette) = ground.as_ref().map(|(land, settings)| (land, settings.palette)).unzip();
        let context = Context { scene: &name, catalog, terrain: land.map(|land| &land.terrain) };
        let blocks = match keys.terrain.as_ref().zip(ground.as_ref()) {
            Some((table, (land, settings))) => BlockGround::load(&name, table, &keys.render, &land.terrain, settings)?,
            None => None,
        };

        let mut light = camera::light(&keys, land, None);
        // Built-in art takes seconds to make, so what does not depend on the models is made beside them.
        let (with_models, (surfaces, reliefs)) = rayon::join(
            || -> Result<_, SceneError> {
                let mut models = Models::load(context, &keys.mesh, light.towards_sun())?;
                let voxels = SceneVoxels::load(context, keys.voxels.as_ref(), &mut models)?;
                let site = flora::Site {
                    context,
                    palette: palette.unwrap_or_default(),
                    voxels: voxels.as_ref().map(|voxels| &voxels.field),
                    meshes: &models.groups,
                    footprints: &models.footprints,
                };
                let flora = flora::load(&keys, &site, &mut models.warnings)?;
                Ok((models, voxels, flora))
            },
            || (SceneSurfaces::load(context, &keys.surface), SceneReliefs::load(context, &keys.relief, &keys.render)),
        );
        let ((models, voxels, flora), surfaces, reliefs) = (with_models?, surfaces?, reliefs?);

        // The camera and the haze are fitted to the box round everything, unless there is terrain or endless rock.
        let rock = voxels.as_ref().map(SceneVoxels::bounds);
        let parts = [models.bounds(), rock.flatten(), reliefs.bounds(), surfaces.bounds()];
        let bounds = parts.into_iter().flatten().reduce(Bounds::union).filter(|_| land.is_none() && rock != Some(None));
        let subject = Subject { context, is_bare, land, bounds, groups: &models.groups, voxels: voxels.as_ref() };
        let path = subject.fit_camera_and_light(&mut keys, &mut light)?;
        let sky = keys.sky_settings()?;
        Ok(Self { name, keys, ground, blocks, voxels, models, reliefs, surfaces, flora, path, light, sky })
    }

    /// The camera for `frame` of the scene's own path, at 60 frames a second. It stays at the path's end.
    pub fn camera(&self, frame: u64) -> Camera {
        let [eye, target] = self.path[frame.min(self.path.len() as u64 - 1) as usize];
        let turn = (self.keys.camera.orbit * frame as f64 / Self::FRAMES_PER_SECOND).to_radians();
        let eye = if turn == 0.0 { eye } else { target + DQuat::from_rotation_y(turn) * (eye - target) };
        self.camera_at(eye, target)
    }

    /// A camera with the scene's lens, somewhere else.
    pub fn camera_at(&self, eye: DVec3, target: DVec3) -> Camera {
        let mut camera = Camera::look_at(eye, target);
        if let Projection::Perspective { fov_y, near } = &mut camera.projection {
            *fov_y = self.keys.camera.fov.map_or(*fov_y, |degrees| degrees.to_radians() as f32);
            *near = self.keys.camera.near.map_or(*near, |metres| metres as f32);
        }
        camera
    }

    /// The eye and the target of the first frame.
    #[doc(hidden)]
    pub fn start(&self) -> [DVec3; 2] {
        self.path[0]
    }

    /// Where it asks for an [`observer`](Self::observer) of its culling, if it does.
    #[doc(hidden)]
    pub fn observer_offset(&self) -> Option<DVec3> {
        self.keys.occlusion.observer.map(DVec3::from)
    }

    /// A second camera that watches `camera` from `offset`: that many metres to its right, up, and behind it. It looks
    /// at a point as far ahead of `camera` as it is itself above it.
    #[doc(hidden)]
    pub fn observer(&self, camera: &Camera, offset: DVec3) -> Camera {
        let ahead = camera.forward().with_y(0.0).normalize_or(DVec3::NEG_Z);
        let eye = camera.eye + offset.x * ahead.cross(DVec3::Y) + offset.y * DVec3::Y - offset.z * ahead;
        self.camera_at(eye, camera.eye + offset.y.abs().max(1.0) * ahead)
    }

    /// The light.
    pub fn light(&self) -> &Light {
        &self.light
    }

    /// The samples a pixel that it asks for.
    pub fn samples(&self) -> u32 {
        self.keys.render.samples.unwrap_or(1)
    }

    /// The glow that it asks for. A host that gives it one draws the scene into a float target first.
    pub fn glow(&self) -> Option<GlowSettings> {
        self.keys.glow_settings(&self.light)
    }

    /// The ground, for height and ray queries.
    pub fn terrain(&self) -> Option<&Terrain> {
        self.ground.as_ref().map(|(ground, _)| &ground.terrain)
    }

    /// Its voxels, for queries on the CPU.
    pub fn voxel_field(&self) -> Option<&crate::voxel::VoxelField> {
        self.voxels.as_ref().map(|voxels| &voxels.field)
    }

    /// Its vegetation, from which a [`Planter`](crate::flora::Planter) says where each plant stands.
    pub fn flora(&self) -> Option<&FloraSettings> {
        self.flora.as_ref()
    }

    /// Its models, each with its instances.
    pub fn meshes(&self) -> &[MeshGroup] {
        &self.models.groups
    }

    /// The terrain's tile cache, if it is streamed from a pyramid.
    pub fn stream(&self) -> Option<&StreamedHeights> {
        self.ground.as_ref()?.0.stream.as_ref()
    }

    /// The visible sets of its block terrain: read from the file that it names, or else baked and stored there.
    /// [`renderer`](Self::renderer) does the same, so call this first only to show progress, as in
    /// [`VisibleSets::bake`]. It is `None` if the scene uses no sets, or `progress` breaks.
    pub fn visible_sets(
        &self,
        progress: impl FnMut(u64, u64) -> ControlFlow<()>,
    ) -> Result<Option<Arc<VisibleSets>>, SceneError> {
        self.blocks.as_ref().map_or(Ok(None), |blocks| blocks.visible_sets(progress))
    }

    /// What the user should know about the scene's files, a sentence each.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        let of_ground = self.ground.iter().flat_map(|(ground, _)| &ground.info).flat_map(|info| &info.warnings);
        of_ground
            .chain(&self.models.warnings)
            .chain(&self.reliefs.warnings)
            .chain(&self.surfaces.warnings)
            .map(String::as_str)
    }
}

fn load_ground(
    scene: &Path,
    keys: &keys::Terrain,
    render: &keys::Render,
    is_bare: bool,
) -> Result<(Ground, ClipmapSettings), FormatError> {
    let drape = keys.drape.as_ref().map(Picture::read).transpose()?.map(Arc::new);
    let (ground, size) = (Ground::load(scene, keys)?, keys.clipmap_size.unwrap_or(ClipmapSettings::default().size));
    let settings = ClipmapSettings {
        size,
        levels: keys.levels,
        shadows: render.shadows,
        palette: ground.palette(keys, is_bare),
        drape,
        unlit: keys.unlit,
        // Two whole levels a frame.
        budget: keys.budget.or(Some(8 * (size + 1) * (size + 1))),
        wait_for_source: false,
    };
    Ok((ground, settings))
}
