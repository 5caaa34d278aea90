//! The keys of the `[voxels]` table.

use std::path::PathBuf;

use serde::Deserialize;

use super::check::{Fault, METRES, known_name, within};
use crate::scene::catalog::{Catalog, FieldPreset};

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(in crate::scene) struct Voxels {
    pub volume: Option<PathBuf>,
    pub preset: Option<String>,
    pub density: Option<PathBuf>,
    pub voxel_size: Option<f64>,
    pub origin: [f64; 3],
    pub heading: f64,
    pub on_ground: bool,
    pub bounds: Option<[[f64; 3]; 2]>,
    pub occlusion_range: Option<f64>,
    pub edits: Vec<Edit>,

    pub seed: Option<u32>,
    /// Metres across, for the presets that have a size.
    pub size: Option<f64>,
    pub octaves: Option<Vec<[f64; 3]>>,
    pub warps: Option<Vec<[f64; 3]>>,
    pub tunnels: Option<[f64; 2]>,
    pub shelves: Option<Vec<[f64; 3]>>,
    pub terraces: Option<[f64; 2]>,
    pub floor: Option<[f64; 2]>,
    pub ceiling: Option<[f64; 2]>,
    pub flat_spots: Option<Vec<[f64; 5]>>,
    pub control_map: Option<PathBuf>,
    pub control_map_area: Option<[[f64; 2]; 2]>,

    pub method: Method,
    pub lod_levels: Option<u32>,
    pub lod_detail: Option<f64>,
    pub range: Option<f64>,
    pub pool_mb: Option<f64>,
    pub budget: Option<u32>,
    pub fade_frames: Option<u32>,
    pub export_region: Option<[[f64; 3]; 2]>,

    pub color: Option<[f64; 3]>,
    pub ground_color: Option<[f64; 3]>,
    pub texture_size: Option<f64>,
    pub striation: Option<f64>,
    pub bump: Option<f64>,
    pub detail: Option<f64>,
    pub marble: Option<f64>,
    pub bounce: Option<f64>,
    pub wall_texture: Option<PathBuf>,
    pub wall_bump: Option<PathBuf>,
    pub ground_texture: Option<PathBuf>,
    pub ground_bump: Option<PathBuf>,
    pub striation_texture: Option<PathBuf>,

    pub balls: u32,
    /// Where they are thrown from, and their velocity.
    pub balls_from: [f64; 3],
    pub balls_velocity: [f64; 3],
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(in crate::scene) enum Method {
    #[default]
    Compute,
    #[serde(rename = "transform-feedback-1")]
    Cells,
    #[serde(rename = "transform-feedback-2")]
    Triangles,
    #[serde(rename = "transform-feedback", alias = "transform-feedback-3")]
    Indexed,
}

/// In the world. With `size` it is a box, with `to` a capsule, and otherwise a ball.
#[derive(Clone, Debug, Deserialize)]
pub(in crate::scene) struct Edit {
    pub at: [f64; 3],
    pub to: Option<[f64; 3]>,
    pub radius: Option<f64>,
    pub size: Option<[f64; 3]>,
    #[serde(default)]
    pub build: bool,
    #[serde(default)]
    pub softness: f64,
}

macro_rules! files {
    ($keys:ident, $($borrow:tt)+) => {
        [
            $($borrow)+ $keys.volume, $($borrow)+ $keys.density, $($borrow)+ $keys.control_map,
            $($borrow)+ $keys.wall_texture, $($borrow)+ $keys.wall_bump, $($borrow)+ $keys.ground_texture,
            $($borrow)+ $keys.ground_bump, $($borrow)+ $keys.striation_texture,
        ]
    };
}

impl Voxels {
    pub fn preset(&self, catalog: &Catalog) -> Option<&'static FieldPreset> {
        catalog.fields.get(self.preset.as_ref()?)
    }

    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        files!(self, &).into_iter().flatten()
    }

    pub fn files_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        files!(self, &mut).into_iter().flatten()
    }

    /// The field and the technique check the shape's own numbers.
    pub fn check(&self, catalog: &Catalog) -> Result<(), Fault> {
        known_name("voxels.preset", self.preset.as_deref(), catalog.fields.names())?;
        let fault = |key: &str, cause: &str| Err((format!("voxels.{key}"), cause.into()));
        if self.volume.is_none() && self.preset.is_none() && self.density.is_none() {
            return fault("volume", "it is missing; name a .npy file, or give a preset or a density");
        }
        let of_presets = [
            ("preset", self.preset.is_some()),
            ("bounds", self.bounds.is_some()),
            ("seed", self.seed.is_some()),
            ("octaves", self.octaves.is_some()),
            ("warps", self.warps.is_some()),
            ("tunnels", self.tunnels.is_some()),
            ("shelves", self.shelves.is_some()),
            ("terraces", self.terraces.is_some()),
            ("floor", self.floor.is_some()),
            ("ceiling", self.ceiling.is_some()),
            ("flat_spots", self.flat_spots.is_some()),
            ("control_map", self.control_map.is_some()),
        ];
        if let Some((key, _)) = of_presets.iter().find(|(_, is_set)| *is_set && self.volume.is_some()) {
            return fault(key, "it cannot go with volume; remove one of them");
        }
        if self.size.is_some() && !self.preset(catalog).is_some_and(|preset| preset.has_size) {
            let sized = catalog.fields.0.iter().filter(|(_, preset)| preset.has_size).map(|(name, _)| *name);
            let sized = sized.collect::<Vec<_>>().join(" and the ");
            return fault("size", &format!("only the {sized} have one; remove it, or use voxel_size or bounds"));
        }
        if self.control_map.is_some() != self.control_map_area.is_some() {
            return fault("control_map_area", "it goes with control_map; give both, as [[x, z], [x, z]] and a picture");
        }
        if self
            .edits
            .iter()
            .any(|edit| edit.size.is_some() == edit.radius.is_some() || edit.size.and(edit.to).is_some())
        {
            return fault("edits", "each is a ball (at, radius), a capsule (at, to, radius) or a box (at, size)");
        }
        if self.balls > 0 && self.density.is_some() {
            return fault("balls", "they bounce on the CPU, which cannot run a density shader; set it to 0");
        }
        let colors = [self.color, self.ground_color].into_iter().flatten().flatten();
        within("voxels.color", colors, 0.0..=4.0)?;
        within("voxels.origin", self.origin, METRES)?;
        within("voxels.balls_from", self.balls_from, -1e9..=1e9)?;
        within("voxels.balls_velocity", self.balls_velocity, -100.0..=100.0)?;
        within("voxels.export_region", self.export_region.into_iter().flatten().flatten(), METRES)?;
        [
            ("voxel_size", self.voxel_size, 1e-6..=1e6),
            ("heading", Some(self.heading), -360.0..=360.0),
            ("size", self.size, 1e-3..=1e5),
            ("lod_levels", self.lod_levels.map(f64::from), 1.0..=10.0),
            ("lod_detail", self.lod_detail, 0.5..=16.0),
            ("range", self.range, 1e-6..=1e12),
            ("pool_mb", self.pool_mb, 0.001..=4096.0),
            ("budget", self.budget.map(f64::from), 1.0..=1e6),
            ("fade_frames", self.fade_frames.map(f64::from), 0.0..=1000.0),
            ("texture_size", self.texture_size, 1e-6..=1e9),
            ("striation", self.striation, 0.0..=1.0),
            ("bump", self.bump, 0.0..=10.0),
            ("detail", self.detail, 0.0..=10.0),
            ("marble", self.marble, 0.0..=1.0),
            ("bounce", self.bounce, 0.0..=10.0),
            ("balls", Some(self.balls.into()), 0.0..=1000.0),
        ]
        .into_iter()
        .try_for_each(|(key, value, range)| within(&format!("voxels.{key}"), value, range))
    }
}
