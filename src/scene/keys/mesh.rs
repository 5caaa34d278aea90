//! The keys of one `[[mesh]]` table.

use std::path::PathBuf;

use glam::{DAffine3, DQuat, DVec3, EulerRot};
use serde::Deserialize;

use super::check::{Fault, METRES, within};
use crate::mesh::Batching;
use crate::scene::catalog::{BuildModels, Catalog};

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(in crate::scene) struct Mesh {
    pub source: PathBuf,
    pub instances: Option<PathBuf>,
    #[serde(with = "BatchingName")]
    pub batching: Batching,
    pub position: [f64; 3],
    pub rotation: [f64; 3],
    pub scale: Option<Scale>,
    pub on_ground: bool,
    pub color: Option<[f64; 3]>,
    pub animation: Option<ClipChoice>,
    pub speed: Option<f64>,
    pub stagger: bool,
}

#[derive(Deserialize)]
#[serde(remote = "Batching", rename_all = "kebab-case")]
enum BatchingName {
    Auto,
    Static,
    Dynamic,
    Constants,
    Instanced,
    Segments,
    Individual,
    Pooled,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(untagged, expecting = "expected a number, or one for each of x, y and z")]
pub(in crate::scene) enum Scale {
    Uniform(f64),
    ByAxis([f64; 3]),
}

#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "expected a clip's name, its number from 0, or false")]
pub(in crate::scene) enum ClipChoice {
    First(bool),
    Number(usize),
    Name(String),
}

impl Mesh {
    pub fn built_in(&self, catalog: &Catalog) -> Option<BuildModels> {
        catalog.models.get(&self.source).copied()
    }

    fn scale(&self) -> DVec3 {
        match self.scale {
            None => DVec3::ONE,
            Some(Scale::Uniform(factor)) => DVec3::splat(factor),
            Some(Scale::ByAxis(factors)) => factors.into(),
        }
    }

    /// The model is scaled and turned where it stands, and then all its instances are moved together.
    pub fn placement(&self) -> impl Fn(DAffine3) -> DAffine3 + use<> {
        let [x, y, z] = self.rotation.map(f64::to_radians);
        let turn = DQuat::from_euler(EulerRot::XYZEx, x, y, z);
        let shape = DAffine3::from_scale_rotation_translation(self.scale(), turn, DVec3::ZERO);
        let shift = DAffine3::from_translation(self.position.into());
        move |instance| shift * instance * shape
    }

    pub fn check(&self, index: usize, catalog: &Catalog) -> Result<(), Fault> {
        let key = |name: &str| format!("mesh.{index}.{name}");
        if self.source.as_os_str().is_empty() {
            return Err((key("source"), "it is missing; name a .glb, .gltf or .obj file".into()));
        }
        let for_files = [
            ("instances", self.instances.is_some()),
            ("color", self.color.is_some()),
            ("animation", self.animation.is_some()),
            ("speed", self.speed.is_some()),
        ];
        let is_built_in = self.built_in(catalog).is_some();
        if let Some((name, _)) = for_files.into_iter().find(|(_, is_set)| *is_set && is_built_in) {
            return Err((key(name), format!("{} chooses its own; remove the key", self.source.display())));
        }
        within(&key("position"), self.position, METRES)?;
        within(&key("rotation"), self.rotation, -360.0..=360.0)?;
        within(&key("scale"), self.scale().abs().to_array(), 1e-9..=1e9)?;
        within(&key("color"), self.color.into_iter().flatten(), 0.0..=1.0)?;
        within(&key("speed"), self.speed, -127.0..=127.0)
    }
}
