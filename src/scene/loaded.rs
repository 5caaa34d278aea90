//! A scene with its data read, ready to make renderers for any device.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{DQuat, DVec3, Vec3};

use super::blocks::BlockGround;
use super::ground::Ground;
use super::keys::Keys;
use super::models::Models;
use super::reliefs::SceneReliefs;
use super::surfaces::SceneSurfaces;
use super::voxels::SceneVoxels;
use super::{Animator, Description, MeshGroup, SceneError, flora, framing, portrait};
use crate::clipmap::{Clipmap, ClipmapSettings, Diagnostics};
use crate::flora::FloraSettings;
use crate::formats::{FormatError, Picture, read_camera_path};
use crate::gpu::{ColorOutput, Gpu, Target};
use crate::mesh::{MeshDiagnostics, MeshSettings, Meshes};
use crate::renderer::Renderer;
use crate::shadow::Shadows;
use crate::sky::{GlowSettings, Sky, SkySettings};
use crate::terrain::Terrain;
use crate::terrain::stream::StreamedHeights;
use crate::view::{Bounds, Camera, Light, Projection};
use crate::visibility::{Culling, Occlusion};

/// The sky overhead and at the horizon for a bare model. Against daylight's haze, a white one would hardly show.
const BACKDROP: [Vec3; 2] = [Vec3::new(0.17, 0.21, 0.30), Vec3::new(0.055, 0.07, 0.10)];

/// Whether frames may lack detail in order to be on time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    /// Every frame is complete, however long it takes, and the same on every run.
    Offline,
    /// No frame waits for data. If the scene has a [`stream`](Scene::stream), give it threads.
    Interactive,
}

/// A scene with its data read.
pub struct Scene {
    name: PathBuf,
    keys: Keys,
    ground: Option<(Ground, ClipmapSettings)>,
    pub(super) blocks: Option<BlockGround>,
    pub(super) voxels: Option<SceneVoxels>,
    models: Models,
    reliefs: SceneReliefs,
    pub(super) surfaces: SceneSurfaces,
    flora: Option<FloraSettings>,
    /// The eye and target of each frame; never empty.
    path: Vec<[DVec3; 2]>,
    light: Light,
    sky: SkySettings,
}

impl Scene {
    /// Frame `i` of a scene's camera path and animation is at `i` over this many seconds.
    pub const FRAMES_PER_SECOND: f64 = 60.0;

    /// Reads the files that `description` names, and chooses a camera and a light where it gives none.
    pub fn load(description: &Description) -> Result<Self, SceneError> {
        let Description { name, mut keys, is_bare } = description.clone();
        let (mut ground, mut blocks) = (None, None);
        if let Some(terrain) = &keys.terrain {
            let drape = terrain.drape.as_ref().map(Picture::read).transpose()?.map(Arc::new);
            let loaded = Ground::load(&name, terrain)?;
            let size = terrain.clipmap_size.unwrap_or(ClipmapSettings::default().size);
            let settings = ClipmapSettings {
                size,
                levels: terrain.levels,
                shadows: keys.render.shadows,
                palette: loaded.palette(terrain, is_bare),
                drape,
                unlit: terrain.unlit,
                // Two whole levels a frame.
                update_budget: terrain.update_budget.or(Some(8 * (size + 1) * (size + 1))),
                wait_for_source: false,
            };
            blocks = BlockGround::load(&name, (terrain, &keys.render), &loaded.terrain, &settings)?;
            ground = Some((loaded, settings));
        }

        let land = ground.as_ref().map(|(ground, _)| ground);
        let mut light = light(&keys, land, None);
        let mut models = Models::load(&name, &keys.mesh, land.map(|land| &land.terrain), light.towards_sun())?;
        let voxels = SceneVoxels::load(&name, keys.voxels.as_ref(), land.map(|land| &land.terrain), &mut models)?;
        let surfaces = SceneSurfaces::load(&name, &keys.surface, land.map(|land| &land.terrain))?;
        let reliefs = SceneReliefs::load(&name, &keys.relief, &keys.render, land.map(|land| &land.terrain))?;
        let terrain = ground.as_ref().map(|(ground, settings)| (&ground.terrain, settings.palette));
        let site = flora::Site {
            scene: &name,
            terrain,
            voxels: voxels.as_ref().map(|voxels| &voxels.field),
            meshes: &models.groups,
            built_on: &models.clearings,
        };
        let flora = flora::load(&keys, &site, &mut models.warnings)?;
        // With terrain or endless voxels, that is what the camera and the air are fitted to.
        let rock = voxels.as_ref().map(SceneVoxels::bounds);
        let subject = (land.is_none() && rock != Some(None))
            .then(|| {
                models
                    .bounds()
                    .into_iter()
                    .chain(rock.flatten())
                    .chain(reliefs.bounds())
                    .chain(surfaces.bounds())
                    .reduce(Bounds::union)
            })
            .flatten();

        let route = keys.camera.follow_route(&name, land.map(|land| &land.terrain))?;
        let is_aimed = route.is_some()
            || keys.camera.path.is_some()
            || (keys.camera.eye.is_some() && keys.camera.target.is_some());
        // A damaged tile near the peak only costs the framing; drawing reports it.
        let framed = ground
            .as_ref()
            .filter(|_| is_bare || !is_aimed)
            .and_then(|(ground, _)| framing::frame(&ground.terrain, ground.range).ok());
        let above = ground.as_ref().map_or(DVec3::ZERO, |(ground, _)| {
            ground.terrain.settings().origin + DVec3::Y * f64::from(ground.range[1])
        });
        let fov = keys.camera.fov.unwrap_or(60.0).to_radians();
        let framed = framed.or(subject.map(|bounds| portrait::frame(&models.groups, bounds, fov)));
        let framed = framed.or_else(|| voxels.as_ref().filter(|_| !is_aimed).map(SceneVoxels::viewpoint));
        let [eye, target] = framed.unwrap_or([above, above + DVec3::new(1.0, -0.3, 1.0)]);
        let path = match &keys.camera.path {
            Some(file) => super::demos::city::path(file).map_or_else(|| read_camera_path(file), Ok)?,
            None => route.unwrap_or_else(|| {
                vec![[keys.camera.eye.map_or(eye, DVec3::from), keys.camera.target.map_or(target, DVec3::from)]]
            }),
        };
        if is_bare {
            light = self::light(&keys, land, Some(target - eye));
        }
        if let Some(bounds) = subject {
            fit_to_models(bounds, &mut keys, &mut light);
            if is_bare {
                [light.zenith_color, light.horizon_color] = BACKDROP;
            }
        }
        Ok(Self {
            sky: keys.sky_settings()?,
            name,
            keys,
            ground,
            blocks,
            voxels,
            models,
            reliefs,
            surfaces,
            flora,
            path,
            light,
        })
    }

    /// Creates the techniques that draw it, and what moves its instances in them.
    pub fn renderer(&self, gpu: &Gpu, target: &Target, pace: Pace) -> Result<(Renderer, Animator), SceneError> {
        let (mut renderer, render) = (Renderer::default(), &self.keys.render);
        // So that the pipelines which are built now are those that the first frame needs.
        let target = &Target { receives_shadows: render.shadows && target.is_shaded_here(), ..*target };
        let feeds_glow = render.glow && target.output == ColorOutput::Linear;
        renderer.sky = Some(Sky::new(gpu, target, &SkySettings { feeds_glow, ..self.sky.clone() })?);
        renderer.shadows = self.keys.shadow_settings().map(|settings| Shadows::new(gpu, &settings)).transpose()?;
        if let Some(blocks) = &self.blocks {
            renderer.blocks = Some(blocks.create(gpu, target)?);
        } else if let Some((ground, settings)) = &self.ground {
            let settings = match pace {
                Pace::Offline => ClipmapSettings { update_budget: None, wait_for_source: true, ..settings.clone() },
                Pace::Interactive => settings.clone(),
            };
            let mut clipmap =
                Clipmap::new(gpu, target, ground.terrain.clone(), &settings).map_err(|error| match error {
                    crate::Error::InvalidSetting(cause) => FormatError::invalid(&self.name, cause).into(),
                    other => SceneError::Device(other),
                })?;
            *clipmap.diagnostics_mut() = Diagnostics {
                wireframe: render.wireframe,
                color_by_level: render.color_by_level,
                no_culling: render.culling == Culling::None,
            };
            renderer.clipmap = Some(clipmap);
        }
        renderer.voxels = self.voxels.as_ref().map(|voxels| voxels.technique(gpu, target, render, pace)).transpose()?;
        renderer.reliefs = self.reliefs.technique(gpu, target, render)?;
        let (subdivision, poser) = self.surfaces.technique(gpu, target, render)?;
        renderer.subdivision = subdivision;
        let flora =
            self.flora.as_ref().map(|plants| flora::create((&self.name, &self.keys, plants), gpu, target, pace));
        renderer.flora = flora.transpose()?;
        if self.models.groups.is_empty() {
            return Ok((renderer, Animator::default().with_poser(poser)));
        }
        let mut settings = MeshSettings::default();
        settings.lod_levels = render.mesh_lod_levels.unwrap_or(settings.lod_levels);
        settings.lod_pixels = render.mesh_lod_pixels.map_or(settings.lod_pixels, |pixels| pixels as f32);
        let meshes = renderer.meshes.insert(Meshes::new(gpu, target, &settings)?);
        *meshes.diagnostics_mut() =
            MeshDiagnostics { wireframe: render.wireframe, no_culling: render.culling == Culling::None };
        let animator = self.models.add_to(meshes)?;
        renderer.occlusion = Some(Occlusion::new(gpu, target, &self.keys.occlusion_settings(pace))?);
        Ok((renderer, animator.with_poser(poser)))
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
    pub fn start(&self) -> [DVec3; 2] {
        self.path[0]
    }

    /// Where it asks for an [`observer`](Self::observer) of its culling, if it does.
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

/// Models come in any unit and at any height, and should be neither clipped nor lost in haze.
fn fit_to_models(bounds: Bounds, keys: &mut Keys, light: &mut Light) {
    let size = bounds.min.distance(bounds.max);
    keys.camera.near = keys.camera.near.or((size < 1.0).then_some(0.05 * size.max(1e-6)));
    keys.render.shadow_distance = keys.render.shadow_distance.or((size < 60.0).then_some(4.0 * size.max(1e-6)));
    light.haze_base = bounds.min.y;
    if keys.light.haze_distance.is_none() {
        light.haze_distance = light.haze_distance.max(50.0 * size as f32);
    }
}

/// With `gaze`, the sun is put where it shows shape best: low and to the side for terrain, and higher, over the left
/// shoulder, for models.
fn light(keys: &Keys, ground: Option<&Ground>, gaze: Option<DVec3>) -> Light {
    let beside = gaze.map(|gaze| {
        let bearing = gaze.x.atan2(-gaze.z).to_degrees();
        // Of the two sides, the more southerly, as in the north.
        let aside = if gaze.x > 0.0 { 108.0 } else { -108.0 };
        bearing + if ground.is_some() { aside } else { -130.0 }
    });
    let (azimuth, elevation) = (keys.light.sun_azimuth.or(beside), keys.light.sun_elevation);
    let elevation = elevation.or(gaze.filter(|_| ground.is_none()).map(|_| 38.0));
    let mut light = Light::daylight(
        azimuth.map_or(Light::AZIMUTH, |degrees| degrees as f32),
        elevation.map_or(Light::ELEVATION, |degrees| degrees as f32),
    );
    light.haze_distance = keys.light.haze_distance.map_or(light.haze_distance, |metres| metres as f32);
    light.exposure = keys.light.exposure.map_or(light.exposure, |exposure| exposure as f32);
    if let Some(ground) = ground {
        light.haze_base = ground.terrain.settings().origin.y + f64::from(ground.range[0]);
    }
    light
}
