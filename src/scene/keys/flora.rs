//! The keys of the `[[flora]]` tables, and of `[wind]` and `[[clearing]]`, which they share.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::IntoDeserializer;
use serde::de::value::{Error as NameError, StrDeserializer};

use super::check::{Fault, METRES, within};
use super::spelling::field_names;
use crate::flora::{BuiltIn, LayerKind, Materials};

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(in crate::scene) struct Flora {
    pub kind: Kind,
    pub density: Option<f64>,
    pub range: Option<f64>,
    pub seed: u32,
    pub thinning: Option<f64>,
    pub detail: Option<f64>,
    pub species: Option<Vec<SpeciesChoice>>,
    pub place: Vec<Placed>,
    pub on: Option<Vec<String>>,
    pub voxel_box: Option<[[f64; 3]; 2]>,
    pub storeys: Option<f64>,
    pub materials: Option<Vec<Material>>,
    pub slope: Option<[f64; 2]>,
    pub height: Option<[f64; 2]>,
    pub density_map: Option<PathBuf>,
    pub density_map_area: Option<[f64; 4]>,
    pub patchiness: f64,
    pub patch_size: Option<f64>,
    pub casts_shadows: Option<bool>,
    pub shaded_by_trees: Option<bool>,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "kebab-case")]
pub(in crate::scene) enum Kind {
    #[default]
    Grass,
    Clutter,
    Trees,
}

impl From<Kind> for LayerKind {
    fn from(kind: Kind) -> Self {
        [Self::Grass, Self::Clutter, Self::Trees][kind as usize]
    }
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(in crate::scene) enum Material {
    Meadow,
    Forest,
    Pasture,
    Rock,
    Snow,
    Water,
}

impl From<Material> for Materials {
    fn from(material: Material) -> Self {
        [Self::MEADOW, Self::FOREST, Self::PASTURE, Self::ROCK, Self::SNOW, Self::WATER][material as usize]
    }
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(in crate::scene) struct Species {
    pub source: PathBuf,
    pub size: Option<[f32; 2]>,
    pub variants: Option<u32>,
    pub weight: Option<f32>,
    pub clustering: Option<f32>,
    pub highland: Option<f32>,
    pub scale: Option<[f32; 2]>,
    pub tilt: Option<f32>,
    pub follows_slope: Option<f32>,
    pub sway: Option<f32>,
    pub color: Option<[f32; 3]>,
    pub color_variation: Option<f32>,
    pub transitions: Option<[f32; 3]>,
}

/// A table, or only its `source`.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "toml::Value")]
pub(in crate::scene) struct SpeciesChoice(pub Species);

impl TryFrom<toml::Value> for SpeciesChoice {
    type Error = String;

    fn try_from(value: toml::Value) -> Result<Self, String> {
        match value {
            toml::Value::String(source) => Ok(Self(Species { source: source.into(), ..Species::default() })),
            table => serde_path_to_error::deserialize(table).map(Self).map_err(|error| error.to_string()),
        }
    }
}

impl Species {
    /// A source with no extension is the name of a built-in species.
    pub fn built_in(&self) -> Option<Result<BuiltIn, NameError>> {
        let name = self.source.to_str().filter(|_| self.source.extension().is_none())?;
        Some(BuiltIn::deserialize::<StrDeserializer<'_, NameError>>(name.into_deserializer()))
    }
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(in crate::scene) struct Placed {
    pub species: usize,
    pub position: Vec<f64>,
    pub scale: Option<f32>,
    pub turn: f32,
    pub transitions: Option<[f32; 3]>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(in crate::scene) struct Clearing {
    pub points: Vec<[f64; 2]>,
    pub radius: f64,
    pub fade: f64,
    pub filled: bool,
    pub kinds: Option<Vec<Kind>>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(in crate::scene) struct Wind {
    pub bearing: Option<f64>,
    pub strength: Option<f64>,
}

/// Each table of vegetation, with its keys.
pub(in crate::scene) fn tables() -> [(&'static str, &'static [&'static str]); 5] {
    [
        ("flora.", field_names::<Flora>()),
        ("flora.species.", field_names::<Species>()),
        ("flora.place.", field_names::<Placed>()),
        ("clearing.", field_names::<Clearing>()),
        ("wind.", field_names::<Wind>()),
    ]
}

impl Flora {
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let species = self.species.iter().flatten().filter(|choice| choice.0.built_in().is_none());
        species.map(|choice| &*choice.0.source).chain(self.density_map.as_deref())
    }

    pub fn files_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let species = self.species.iter_mut().flatten().filter(|choice| choice.0.built_in().is_none());
        species.map(|choice| &mut choice.0.source).chain(&mut self.density_map)
    }

    /// What depends on the art is checked once that is loaded.
    pub fn check(&self, index: usize) -> Result<(), Fault> {
        let key = |name: &str| format!("flora.{index}.{name}");
        within(&key("density"), self.density.filter(|density| *density != 0.0), 1e-6..=1e4)?;
        within(&key("range"), self.range, 0.1..=1e5)?;
        within(&key("thinning"), self.thinning, 0.1..=1e5)?;
        within(&key("detail"), self.detail, 0.0..=1e3)?;
        within(&key("storeys"), self.storeys, 0.01..=16.0)?;
        within(&key("slope"), self.slope.into_iter().flatten(), 0.0..=90.0)?;
        within(&key("patchiness"), [self.patchiness], 0.0..=1.0)?;
        within(&key("patch_size"), self.patch_size, 0.1..=1e6)?;
        within(&key("density_map_area"), self.density_map_area.into_iter().flatten(), METRES)?;
        within(&key("voxel_box"), self.voxel_box.into_iter().flatten().flatten(), METRES)?;
        for (number, SpeciesChoice(species)) in self.species.iter().flatten().enumerate() {
            if let Some(Err(error)) = species.built_in() {
                return Err((key(&format!("species.{number}")), format!("{error}; or name a picture or a model")));
            }
        }
        match self.place.iter().position(|placed| !(2..=3).contains(&placed.position.len())) {
            Some(number) => {
                Err((key(&format!("place.{number}.position")), "give [x, z] on the terrain, or [x, y, z]".into()))
            }
            None => Ok(()),
        }
    }
}

impl Wind {
    pub fn check(&self) -> Result<(), Fault> {
        within("wind.bearing", self.bearing, -360.0..=360.0)?;
        within("wind.strength", self.strength, 0.0..=4.0)
    }
}

impl Clearing {
    pub fn check(&self, index: usize) -> Result<(), Fault> {
        let key = |name: &str| format!("clearing.{index}.{name}");
        if self.points.is_empty() {
            return Err((key("points"), "it is missing; give one or more [x, z]".into()));
        }
        within(&key("points"), self.points.iter().flatten().copied(), METRES)?;
        within(&key("radius"), [self.radius], 0.0..=1e6)?;
        within(&key("fade"), [self.fade], 0.0..=1e6)
    }
}
