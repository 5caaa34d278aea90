//! A scene with its data read, ready to make renderers for any device.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{DQuat, DVec3};

use super::blocks::BlockGround;
use super::ground::Ground;
use super::keys::{self, Keys};
use super::models::Models;
use super::reliefs::SceneReliefs;
use super::staging::{self, Stage};
use super::surfaces::SceneSurfaces;
use super::voxels::SceneVoxels;
use super::{Description, MeshGroup, SceneError, flora};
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
    pub const FRAMES_PER_SECOND: f64 = 60.0;

    /// Reads the files that `description` names, and chooses a camera and a light where it gives none.
    /// It works on rayon's current pool.
    pub fn load(description: &Description) -> Result<Self, SceneError> {
        let Description { name, mut keys, is_bare } = description.clone();
        let ground =
            keys.terrain.as_ref().map(|terrain| load_ground(&name, terrain, &keys.render, is_bare)).transpose()?;
        let (land, palette) = ground.as_ref().map(|(land, settings)| (land, settings.palette)).unzip();
        let terrain = land.map(|land| &land.terrain);
        let blocks = match keys.terrain.as_ref().zip(ground.as_ref()) {
            Some((table, (land, settings))) => {
                BlockGround::load(&name, (table, &keys.render), &land.terrain, settings)?
            }
            None => None,
        };

        let mut light = staging::light(&keys, land, None);
        // Built-in art takes seconds to make, so what does not depend on the models is made beside them.
        let (standing, (surfaces, reliefs)) = rayon::join(
            || -> Result<_, SceneError> {
                let mut models = Models::load(&name, &keys.mesh, terrain, light.towards_sun())?;
                let voxels = SceneVoxels::load(&name, keys.voxels.as_ref(), terrain, &mut models)?;
                let site = flora::Site {
                    scene: &name,
                    terrain: terrain.zip(palette),
                    voxels: voxels.as_ref().map(|voxels| &voxels.field),
                    meshes: &models.groups,
                    built_on: &models.clearings,
                };
                let flora = flora::load(&keys, &site, &mut models.warnings)?;
                Ok((models, voxels, flora))
            },
            || {
                (
                    SceneSurfaces::load(&name, &keys.surface, terrain),
                    SceneReliefs::load(&name, &keys.relief, &keys.render, terrain),
                )
            },
        );
        let ((models, voxels, flora), surfaces, reliefs) = (standing?, surfaces?, reliefs?);

        // With terrain or endless voxels, that is what the camera and the air are fitted to.
        let rock = voxels.as_ref().map(SceneVoxels::bounds);
        let parts = [models.bounds(), rock.flatten(), reliefs.bounds(), surfaces.bounds()];
        let subject =
            parts.into_iter().flatten().reduce(Bounds::union).filter(|_| land.is_none() && rock != Some(None));
        let stage = Stage { name: &name, is_bare, land, subject, groups: &models.groups, voxels: voxels.as_ref() };
        let path = stage.set(&mut keys, &mut light)?;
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
