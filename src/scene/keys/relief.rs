//! The keys of one `[[relief]]` table.

use std::path::PathBuf;

use serde::Deserialize;

use super::check::{Fault, METRES, known_name, within};
use crate::scene::catalog::{Catalog, ReliefPreset};

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(in crate::scene) struct Relief {
    pub height: Option<PathBuf>,
    pub voxels: Option<PathBuf>,
    pub layers: Option<u32>,
    pub preset: Option<String>,
    pub depth: Option<f64>,
    pub tile: Option<Tile>,
    pub repeat: Option<[f64; 2]>,

    pub size: Option<[f64; 2]>,
    pub shape: Option<Shape>,
    pub mesh: Option<PathBuf>,
    pub line: Option<Vec<[f64; 3]>>,
    pub position: [f64; 3],
    pub rotation: [f64; 3],
    pub scale: Option<f64>,
    pub on_ground: bool,

    pub color: Option<[f64; 3]>,
    pub color_map: Option<PathBuf>,
    pub normal_map: Option<PathBuf>,
    pub roughness: Option<f64>,
    pub metallic: Option<f64>,
    pub self_shadows: Option<bool>,
    pub silhouettes: Option<bool>,
    pub sides: Option<bool>,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "kebab-case")]
pub(in crate::scene) enum Shape {
    Quad,
    Cylinder,
    Sphere,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(untagged, expecting = "expected true, false, or one of those for each of U and V")]
pub(in crate::scene) enum Tile {
    Both(bool),
    ByAxis([bool; 2]),
}

impl Relief {
    pub fn preset(&self, catalog: &Catalog) -> Option<&'static ReliefPreset> {
        catalog.reliefs.get(self.preset.as_ref()?)
    }

    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.height, &self.voxels, &self.mesh, &self.color_map, &self.normal_map].into_iter().flatten()
    }

    pub fn files_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        [&mut self.height, &mut self.voxels, &mut self.mesh, &mut self.color_map, &mut self.normal_map]
            .into_iter()
            .flatten()
    }

    /// Unless told, a map tiles along each axis where it may be shown more than once.
    pub fn tiles(&self) -> [bool; 2] {
        let runs_on = self.line.is_some() || matches!(self.shape, Some(Shape::Cylinder | Shape::Sphere));
        let repeats = |axis: usize| self.mesh.is_some() || self.repeat.is_some_and(|repeat| repeat[axis] > 1.0);
        match self.tile {
            None => [runs_on || repeats(0), repeats(1)],
            Some(Tile::Both(tile)) => [tile; 2],
            Some(Tile::ByAxis(tile)) => tile,
        }
    }

    pub fn check(&self, index: usize, catalog: &Catalog) -> Result<(), Fault> {
        let key = |name: &str| format!("relief.{index}.{name}");
        known_name(&key("preset"), self.preset.as_deref(), catalog.reliefs.names())?;
        let sources =
            [("height", self.height.is_some()), ("voxels", self.voxels.is_some()), ("preset", self.preset.is_some())];
        if sources.iter().all(|(_, is_set)| !is_set) {
            return Err((key("height"), "it is missing; name a height image, or give voxels or a preset".into()));
        }
        let exclusive_sets = [
            &sources[..],
            &[("mesh", self.mesh.is_some()), ("line", self.line.is_some()), ("shape", self.shape.is_some())],
            &[("mesh", self.mesh.is_some()), ("size", self.size.is_some())],
            &[("preset", self.preset.is_some()), ("tile", self.tile.is_some())],
        ];
        for exclusive in exclusive_sets {
            let mut set = exclusive.iter().filter(|(_, is_set)| *is_set).map(|(name, _)| name);
            if let Some((first, second)) = set.next().zip(set.next()) {
                return Err((key(second), format!("it cannot go with {first}; remove one of them")));
            }
        }
        if self.layers.is_some() && self.voxels.is_none() {
            return Err((
                key("layers"),
                "it counts the slices of a picture of voxels; give voxels, or remove it".into(),
            ));
        }
        if self
            .line
            .as_ref()
            .is_some_and(|line| line.windows(2).all(|ends| [0, 2].iter().all(|&at| ends[0][at] == ends[1][at])))
        {
            return Err((key("line"), "it goes nowhere; give at least two points that differ in x or z".into()));
        }
        within(&key("layers"), self.layers.map(f64::from), 1.0..=2048.0)?;
        within(&key("depth"), self.depth, 1e-6..=1e6)?;
        within(&key("repeat"), self.repeat.into_iter().flatten(), 1e-3..=1e4)?;
        within(&key("size"), self.size.into_iter().flatten(), 1e-4..=1e6)?;
        within(&key("line"), self.line.iter().flatten().flatten().copied(), METRES)?;
        within(&key("position"), self.position, METRES)?;
        within(&key("rotation"), self.rotation, -360.0..=360.0)?;
        within(&key("scale"), self.scale, 1e-6..=1e6)?;
        within(&key("color"), self.color.into_iter().flatten(), 0.0..=1.0)?;
        within(&key("roughness"), self.roughness, 0.0..=1.0)?;
        within(&key("metallic"), self.metallic, 0.0..=1.0)
    }
}
