//! The keys of a scene's culling: `render.culling`, and the `[occlusion]` table.

use serde::Deserialize;

use super::check::{Fault, METRES, within};
use crate::scene::Pace;
use crate::visibility::{Culling, OcclusionSettings};

#[derive(Deserialize)]
#[serde(remote = "Culling", rename_all = "kebab-case")]
pub(in crate::scene) enum CullingName {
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
pub(in crate::scene) struct Occlusion {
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

impl Occlusion {
    pub fn check(&self) -> Result<(), Fault> {
        for (name, count) in self.settings(Culling::default(), Pace::Offline).counts() {
            within(&format!("occlusion.{name}"), [count.into()], 1.0..=OcclusionSettings::LARGEST_COUNT.into())?;
        }
        within("occlusion.observer", self.observer.into_iter().flatten(), METRES)
    }

    pub fn settings(&self, culling: Culling, pace: Pace) -> OcclusionSettings {
        let default = OcclusionSettings::default();
        OcclusionSettings {
            culling,
            leaf_objects: self.leaf_objects.unwrap_or(default.leaf_objects),
            visible_frames: self.visible_frames.unwrap_or(default.visible_frames),
            batch_nodes: self.batch_nodes.unwrap_or(default.batch_nodes),
            multiqueries: self.multiqueries.unwrap_or(default.multiqueries),
            polls: pace == Pace::Interactive,
            depth_pass: self.depth_pass,
            threshold_pixels: self.threshold_pixels,
            max_queries: self.max_queries.unwrap_or(default.max_queries),
            ..default
        }
    }
}
