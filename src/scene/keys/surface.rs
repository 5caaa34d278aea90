//! The keys of one `[[surface]]` table.

use std::path::PathBuf;

use glam::DAffine3;
use serde::Deserialize;

use super::check::{Fault, METRES, within};
use super::mesh::{Mesh, Scale};
use super::spelling::nearest;
use crate::scene::catalog::{BuildSurfaces, Catalog, PREFIX};
use crate::subdiv::{Refinement, SubdivisionSettings};

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(in crate::scene) struct Surface {
    pub source: PathBuf,
    pub flatness: Option<f64>,
    pub level: Option<u32>,
    pub max_triangles: Option<u32>,
    pub round_corners: Option<bool>,

    pub displacement: Option<PathBuf>,
    pub displacement_scale: Option<f64>,
    pub displacement_offset: Option<f64>,

    pub position: [f64; 3],
    pub rotation: [f64; 3],
    pub scale: Option<Scale>,
    pub on_ground: bool,

    pub color: Option<[f64; 3]>,
    pub color_map: Option<PathBuf>,
    pub normal_map: Option<PathBuf>,
    pub roughness: Option<f64>,
    pub metallic: Option<f64>,
}

impl Surface {
    pub fn built_in(&self, catalog: &Catalog) -> Option<BuildSurfaces> {
        catalog.surfaces.get(&self.source).copied()
    }

    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.displacement, &self.color_map, &self.normal_map].into_iter().flatten().chain([&self.source])
    }

    pub fn files_mut(&mut self, catalog: &Catalog) -> impl Iterator<Item = &mut PathBuf> + use<'_> {
        let source = self.built_in(catalog).is_none().then_some(&mut self.source);
        [&mut self.displacement, &mut self.color_map, &mut self.normal_map].into_iter().flatten().chain(source)
    }

    /// A level comes first, so that one can be set over a file's flatness.
    pub fn refinement(&self) -> Option<Refinement> {
        self.level.map(Refinement::Level).or(self.flatness.map(|pixels| Refinement::Flatness(pixels as f32)))
    }

    /// As a mesh would be placed.
    pub fn placement(&self) -> DAffine3 {
        let Self { position, rotation, scale, .. } = *self;
        Mesh { position, rotation, scale, ..Mesh::default() }.placement()(DAffine3::IDENTITY)
    }

    pub fn check(&self, index: usize, catalog: &Catalog) -> Result<(), Fault> {
        let (key, source) = (|name: &str| format!("surface.{index}.{name}"), self.source.to_string_lossy());
        if source.is_empty() {
            return Err((key("source"), "it is missing; name an .obj, .glb or .gltf file".into()));
        }
        if source.starts_with(PREFIX) && self.built_in(catalog).is_none() {
            let suggestion = nearest(&source, catalog.surfaces.names());
            return Err((key("source"), format!("there is no such built-in surface; the nearest is {suggestion}")));
        }
        within(&key("flatness"), self.flatness, 0.001..=1e6)?;
        within(&key("level"), self.level.map(f64::from), 0.0..=SubdivisionSettings::MAX_LEVEL.into())?;
        within(&key("displacement_scale"), self.displacement_scale, -1e6..=1e6)?;
        within(&key("displacement_offset"), self.displacement_offset, -1e6..=1e6)?;
        within(&key("position"), self.position, METRES)?;
        within(&key("rotation"), self.rotation, -360.0..=360.0)?;
        let shape = self.placement().matrix3;
        within(&key("scale"), [0, 1, 2].map(|axis| shape.col(axis).length()), 1e-9..=1e9)?;
        within(&key("color"), self.color.into_iter().flatten(), 0.0..=1.0)?;
        within(&key("roughness"), self.roughness, 0.0..=1.0)?;
        within(&key("metallic"), self.metallic, 0.0..=1.0)
    }
}
