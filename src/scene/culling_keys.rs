//! The keys of a scene's culling: `render.culling`, and the `[occlusion]` table.

use glam::DVec3;
use serde::Deserialize;

use super::keys::{Fault, Keys, METRES, within};
use super::{Pace, Scene};
use crate::view::Camera;
use crate::visibility::{Culling, OcclusionSettings};

#[derive(Deserialize)]
#[serde(remote = "Culling", rename_all = "kebab-case")]
pub(super) enum CullingName {
    None,
    Frustum,
    StopAndWait,
    Chc,
    Predicated,
    Hiz,
    Auto,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct Occlusion {
    leaf_objects: Option<u32>,
    visible_frames: Option<u32>,
    batch_nodes: Option<u32>,
    multiqueries: Option<bool>,
    depth_pass: bool,
    threshold_pixels: u32,
    max_queries: Option<u32>,
    /// To the camera's right, up, and behind it.
    pub observer: Option<[f64; 3]>,
}

impl Keys {
    pub(super) fn check_occlusion(&self) -> Result<(), Fault> {
        for (name, count) in self.occlusion_settings(Pace::Offline).counts() {
            within(&format!("occlusion.{name}"), [count.into()], 1.0..=OcclusionSettings::LARGEST_COUNT.into())?;
        }
        within("occlusion.observer", self.occlusion.observer.into_iter().flatten(), METRES)
    }

    pub(super) fn occlusion_settings(&self, pace: Pace) -> OcclusionSettings {
        let (keys, default) = (&self.occlusion, OcclusionSettings::default());
        OcclusionSettings {
            culling: self.render.culling,
            leaf_objects: keys.leaf_objects.unwrap_or(default.leaf_objects),
            visible_frames: keys.visible_frames.unwrap_or(default.visible_frames),
            batch_nodes: keys.batch_nodes.unwrap_or(default.batch_nodes),
            multiqueries: keys.multiqueries.unwrap_or(default.multiqueries),
            polls: pace == Pace::Interactive,
            depth_pass: keys.depth_pass,
            threshold_pixels: keys.threshold_pixels,
            max_queries: keys.max_queries.unwrap_or(default.max_queries),
            ..default
        }
    }
}

impl Scene {
    /// A second camera that watches `camera` from `offset`: that many metres to its right, up, and behind it. It looks
    /// at a point as far ahead of `camera` as it is itself above it.
    #[doc(hidden)]
    pub fn observer(&self, camera: &Camera, offset: DVec3) -> Camera {
        let ahead = camera.forward().with_y(0.0).normalize_or(DVec3::NEG_Z);
        let eye = camera.eye + offset.x * ahead.cross(DVec3::Y) + offset.y * DVec3::Y - offset.z * ahead;
        self.camera_at(eye, camera.eye + offset.y.abs().max(1.0) * ahead)
    }
}
