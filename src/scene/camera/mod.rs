//! The camera's path and the light: the scene's own, or ones that show it well.

mod frame_models;
mod frame_terrain;
pub(super) mod route;

use glam::{DVec3, Vec3};

use super::MeshGroup;
use super::keys::Keys;
use super::load::context::Context;
use super::load::ground::Ground;
use super::load::voxels::SceneVoxels;
use crate::formats::{FormatError, read_camera_path};
use crate::view::{Bounds, Light};

/// The sky overhead and at the horizon for a bare model. Against daylight's haze, a white one would hardly show.
const BACKDROP: [Vec3; 2] = [Vec3::new(0.17, 0.21, 0.30), Vec3::new(0.055, 0.07, 0.10)];

/// What there is to look at.
pub(super) struct Subject<'a> {
    pub context: Context<'a>,
    /// Whether the input was data and not a scene, so that the light is chosen to suit the camera.
    pub is_bare: bool,
    pub land: Option<&'a Ground>,
    /// The box round everything, if nothing is endless and there is no terrain.
    pub bounds: Option<Bounds>,
    pub groups: &'a [MeshGroup],
    pub voxels: Option<&'a SceneVoxels>,
}

impl Subject<'_> {
    /// Fits what the keys leave open, and returns the eye and target of each frame.
    pub fn fit_camera_and_light(&self, keys: &mut Keys, light: &mut Light) -> Result<Vec<[DVec3; 2]>, FormatError> {
        let given = match &keys.camera.path {
            Some(name) => match self.context.catalog.camera_paths.get(name) {
                Some(build) => Some(build()),
                None => Some(read_camera_path(name)?),
            },
            None => route::follow(&keys.camera, self.context)?,
        };
        let is_aimed = given.is_some() || (keys.camera.eye.is_some() && keys.camera.target.is_some());
        let [eye, target] = self.viewpoint(keys.camera.fov.unwrap_or(60.0).to_radians(), is_aimed);
        if self.is_bare {
            *light = self::light(keys, self.land, Some(target - eye));
        }
        if let Some(bounds) = self.bounds {
            fit_to_models(bounds, keys, light);
            if self.is_bare {
                [light.zenith_color, light.horizon_color] = BACKDROP;
            }
        }
        let still = [keys.camera.eye.map_or(eye, DVec3::from), keys.camera.target.map_or(target, DVec3::from)];
        Ok(given.unwrap_or_else(|| vec![still]))
    }

    /// An eye and a target. Searching takes time, so it is left out where the result would not be used.
    fn viewpoint(&self, fov: f64, is_aimed: bool) -> [DVec3; 2] {
        // A damaged tile near the peak only costs the framing; drawing reports it.
        let of_land = self
            .land
            .filter(|_| self.is_bare || !is_aimed)
            .and_then(|land| frame_terrain::frame(&land.terrain, land.range).ok());
        let above =
            self.land.map_or(DVec3::ZERO, |land| land.terrain.settings().origin + DVec3::Y * f64::from(land.range[1]));
        of_land
            .or_else(|| self.bounds.map(|bounds| frame_models::frame(self.groups, bounds, fov)))
            .or_else(|| self.voxels.filter(|_| !is_aimed).map(SceneVoxels::viewpoint))
            .unwrap_or([above, above + DVec3::new(1.0, -0.3, 1.0)])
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

/// With `view_direction`, the sun is put where it shows shape best: low and to the side for terrain, and higher,
/// over the left shoulder, for models.
pub(super) fn light(keys: &Keys, ground: Option<&Ground>, view_direction: Option<DVec3>) -> Light {
    let beside = view_direction.map(|view_direction| {
        let bearing = view_direction.x.atan2(-view_direction.z).to_degrees();
        // Of the two sides, the more southerly, as in the north.
        let aside = if view_direction.x > 0.0 { 108.0 } else { -108.0 };
        bearing + if ground.is_some() { aside } else { -130.0 }
    });
    let (azimuth, elevation) = (keys.light.sun_azimuth.or(beside), keys.light.sun_elevation);
    let elevation = elevation.or(view_direction.filter(|_| ground.is_none()).map(|_| 38.0));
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
