//! The keys of a scene file, and the values that each may take.

pub(super) mod check;
mod culling;
pub(super) mod flora;
mod light;
pub(super) mod mesh;
pub(super) mod overrides;
pub(super) mod paths;
pub(super) mod relief;
pub(super) mod spelling;
pub(super) mod surface;
pub(super) mod voxels;

use std::path::PathBuf;

use serde::Deserialize;
use serde::de::{self, Deserializer};

use self::check::{Fault, METRES, one_of, within};
use self::culling::{CullingName, Occlusion};
use self::mesh::Mesh;
use self::relief::Relief;
use self::spelling::field_names;
use self::surface::Surface;
use self::voxels::Voxels;
use super::catalog::Catalog;
pub(super) use crate::visibility::Culling;

/// The newest version of the format. A file without the key is version 1.
pub(super) const VERSION: u32 = 1;
/// The longest that a camera route may take. An hour of frames takes 10 MB.
pub(super) const MAX_ROUTE_SECONDS: f64 = 3600.0;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct Keys {
    pub version: Option<u32>,
    pub render: Render,
    pub occlusion: Occlusion,
    pub camera: Camera,
    pub light: Light,
    pub terrain: Option<Terrain>,
    pub voxels: Option<Voxels>,
    pub mesh: Vec<Mesh>,
    pub relief: Vec<Relief>,
    pub surface: Vec<Surface>,
    pub flora: Vec<flora::Flora>,
    pub clearing: Vec<flora::Clearing>,
    pub wind: flora::Wind,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct Render {
    #[serde(with = "CullingName")]
    pub culling: Culling,
    pub shadows: bool,
    pub shadow_cascades: Option<u32>,
    pub shadow_size: Option<u32>,
    pub shadow_distance: Option<f64>,
    pub glow: bool,
    pub glow_strength: Option<f64>,
    pub glow_radius: Option<f64>,
    pub gauze: f64,
    pub samples: Option<u32>,
    pub wireframe: bool,
    pub color_by_level: bool,
    pub mesh_lod_levels: Option<u32>,
    pub mesh_lod_pixels: Option<f64>,
    pub relief_lookups: Option<u32>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct Camera {
    pub eye: Option<[f64; 3]>,
    pub target: Option<[f64; 3]>,
    pub fov: Option<f64>,
    pub near: Option<f64>,
    pub orbit: f64,
    pub path: Option<PathBuf>,
    pub route: Vec<[f64; 6]>,
    pub seconds: Option<f64>,
    pub on_ground: bool,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct Light {
    pub sun_azimuth: Option<f64>,
    pub sun_elevation: Option<f64>,
    pub haze_distance: Option<f64>,
    pub exposure: Option<f64>,
    pub clouds: f64,
    pub sky: Option<PathBuf>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct Terrain {
    #[serde(deserialize_with = "one_or_many")]
    pub source: Vec<PathBuf>,
    pub method: Method,
    pub spacing: Option<[f64; 2]>,
    pub size: Option<[u32; 2]>,
    pub height_scale: Option<f64>,
    pub height_offset: Option<f64>,
    pub nodata: Option<f64>,
    pub encoding: Option<Encoding>,
    pub voids: Voids,
    pub origin: [f64; 3],
    pub clipmap_size: Option<u32>,
    pub levels: Option<u32>,
    pub detail_levels: u32,
    pub roughness: Option<f64>,
    pub seed: u32,
    pub drape: Option<PathBuf>,
    pub unlit: bool,
    pub tree_line: Option<f64>,
    pub snow_line: Option<f64>,
    pub sea_level: Option<f64>,
    pub colors: Colors,
    pub cache_mb: Option<u32>,
    pub budget: Option<u32>,
    pub block_lod_pixels: Option<f64>,
    pub visible_sets: Option<PathBuf>,
    pub square_cells: Option<u32>,
    pub eye_heights: Option<[f32; 4]>,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Method {
    #[default]
    Clipmap,
    Blocks,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Encoding {
    #[serde(alias = "grey")]
    Gray,
    TerrainRgb,
    Terrarium,
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Voids {
    #[default]
    Fill,
    Holes,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct Colors {
    pub grass: Option<[f64; 3]>,
    pub forest: Option<[f64; 3]>,
    pub pasture: Option<[f64; 3]>,
    pub rock: Option<[f64; 3]>,
    pub snow: Option<[f64; 3]>,
    pub water: Option<[f64; 3]>,
}

fn one_or_many<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<PathBuf>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Paths {
        One(PathBuf),
        Many(Vec<PathBuf>),
    }
    match Paths::deserialize(deserializer) {
        Ok(Paths::One(path)) => Ok(vec![path]),
        Ok(Paths::Many(paths)) => Ok(paths),
        Err(_) => Err(de::Error::custom("expected a path, a list of paths or \"fractal\"")),
    }
}

/// Every key with its tables before it, as in `terrain.colors.rock`.
pub(super) fn all_keys() -> Vec<String> {
    let tables = [
        ("", field_names::<Keys>()),
        ("render.", field_names::<Render>()),
        ("occlusion.", field_names::<Occlusion>()),
        ("camera.", field_names::<Camera>()),
        ("light.", field_names::<Light>()),
        ("terrain.", field_names::<Terrain>()),
        ("terrain.colors.", field_names::<Colors>()),
        ("voxels.", field_names::<Voxels>()),
        ("voxels.edits.", field_names::<voxels::Edit>()),
        ("mesh.", field_names::<Mesh>()),
        ("relief.", field_names::<Relief>()),
        ("surface.", field_names::<Surface>()),
    ];
    let tables = tables.into_iter().chain(flora::tables());
    tables.flat_map(|(table, names)| names.iter().map(move |name| format!("{table}{name}"))).collect()
}

impl Keys {
    /// Checks all that can be checked without opening another file.
    pub fn check(&self, catalog: &Catalog) -> Result<(), Fault> {
        let Self { render, camera, terrain, mesh, .. } = self;
        one_of("render.samples", render.samples, &[1, 2, 4, 8])?;
        within("render.mesh_lod_levels", render.mesh_lod_levels.map(f64::from), 1.0..=8.0)?;
        within("render.mesh_lod_pixels", render.mesh_lod_pixels, 0.01..=1000.0)?;
        within("render.relief_lookups", render.relief_lookups.map(f64::from), 1.0..=16384.0)?;
        within("camera.eye", camera.eye.into_iter().flatten(), METRES)?;
        within("camera.target", camera.target.into_iter().flatten(), METRES)?;
        if camera.eye.is_some() && camera.eye == camera.target {
            return Err(("camera.target".into(), "it is the same point as the eye; move one of them".into()));
        }
        within("camera.fov", camera.fov, 0.01..=179.0)?;
        within("camera.near", camera.near, 1e-4..=1e6)?;
        within("camera.orbit", [camera.orbit], -3600.0..=3600.0)?;
        camera.check_route()?;
        self.check_light()?;
        self.surface.iter().enumerate().try_for_each(|(index, surface)| surface.check(index, catalog))?;
        self.voxels.iter().try_for_each(|voxels| voxels.check(catalog))?;
        self.occlusion.check()?;
        self.wind.check()?;
        self.clearing.iter().enumerate().try_for_each(|(index, clearing)| clearing.check(index))?;
        self.flora.iter().enumerate().try_for_each(|(index, flora)| flora.check(index))?;
        mesh.iter().enumerate().try_for_each(|(index, mesh)| mesh.check(index, catalog))?;
        self.relief.iter().enumerate().try_for_each(|(index, relief)| relief.check(index, catalog))?;
        terrain.as_ref().map_or(Ok(()), Terrain::check)
    }
}

impl Camera {
    fn check_route(&self) -> Result<(), Fault> {
        within("camera.route", self.route.iter().flatten().copied(), METRES)?;
        within("camera.seconds", self.seconds, 0.0..=MAX_ROUTE_SECONDS)?;
        if let Some(stop) = self.route.iter().position(|stop| stop[..3] == stop[3..]) {
            return Err(("camera.route".into(), format!("stop {stop} looks at its own eye; move its target")));
        }
        match !self.route.is_empty() && self.path.is_some() {
            true => Err(("camera.route".into(), "camera.path is given too; remove one of them".into())),
            false => Ok(()),
        }
    }
}

impl Terrain {
    pub fn is_fractal(&self) -> bool {
        self.source == [PathBuf::from("fractal")]
    }

    fn check(&self) -> Result<(), Fault> {
        if self.source.is_empty() {
            return Err(("terrain.source".into(), "it is missing; name an elevation file, or \"fractal\"".into()));
        }
        within("terrain.spacing", self.spacing.into_iter().flatten(), 1e-4..=1e7)?;
        within("terrain.height_scale", self.height_scale, if self.is_fractal() { -1e3..=1e3 } else { -1e9..=1e9 })?;
        within("terrain.origin", self.origin, METRES)?;
        one_of("terrain.clipmap_size", self.clipmap_size, &[15, 31, 63, 127, 255, 511, 1023])?;
        within("terrain.levels", self.levels.map(f64::from), 1.0..=24.0)?;
        within("terrain.detail_levels", [self.detail_levels.into()], 0.0..=16.0)?;
        within("terrain.roughness", self.roughness, 0.0..=4.0)?;
        within("terrain.cache_mb", self.cache_mb.map(f64::from), 16.0..=1e6)?;
        within("terrain.block_lod_pixels", self.block_lod_pixels, 0.01..=1000.0)?;
        one_of("terrain.square_cells", self.square_cells, &[2, 4, 8, 16, 32, 64, 128, 256])?;
        within("terrain.eye_heights", self.eye_heights.into_iter().flatten().map(f64::from), 0.0..=1e9)?;
        let Self { height_offset, tree_line, snow_line, sea_level, .. } = *self;
        for (key, height) in [
            ("height_offset", height_offset),
            ("tree_line", tree_line),
            ("snow_line", snow_line),
            ("sea_level", sea_level),
        ] {
            within(&format!("terrain.{key}"), height, -1e9..=1e9)?;
        }
        let Colors { grass, forest, pasture, rock, snow, water } = self.colors;
        within("terrain.colors", [grass, forest, pasture, rock, snow, water].into_iter().flatten().flatten(), 0.0..=1.0)
    }
}
