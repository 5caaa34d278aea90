//! A scene's `[[flora]]` tables turned into layers.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use glam::{DVec2, DVec3, Vec2, Vec3, Vec3Swizzles};
use rayon::prelude::*;

use super::context::Context;
use crate::flora::{
    BuiltIn, Clearing, DensityMap, Feelers, Flora, FloraSettings, GroundTriangle, Layer, Materials, PlacedPlant,
    Species, TriangleSoup, TriangleSource,
};
use crate::formats::model::{Model, is_model_path};
use crate::formats::{FormatError, Picture};
use crate::gpu::{Gpu, Target};
use crate::scene::catalog::Footprint;
use crate::scene::keys::Keys;
use crate::scene::keys::flora::{self as flora_keys, SpeciesChoice};
use crate::scene::keys::mesh::Mesh;
use crate::scene::{MeshGroup, Pace, SceneError};
use crate::terrain::Palette;
use crate::voxel::VoxelField;

/// A `TriangleSoup` takes 120 bytes a triangle.
const MOST_GROUND_TRIANGLES: u64 = 20_000_000;

/// Endless voxels are planted this many metres from the camera along each axis, unless the scene gives a box.
const VOXEL_REACH: f64 = 100.0;

/// Trees stand this many metres further from what is built than other plants do.
const CROWN_RADIUS: f64 = 5.0;

/// What a scene has for plants to stand on.
pub(in crate::scene) struct Site<'a> {
    pub context: Context<'a>,
    /// The terrain's colours, or the default ones.
    pub palette: Palette,
    pub voxels: Option<&'a VoxelField>,
    pub meshes: &'a [MeshGroup],
    /// The ground that buildings and lanes take.
    pub footprints: &'a [Footprint],
}

/// `None` if the scene has no vegetation. What the user should know about its models is added to `warnings`.
pub(in crate::scene) fn load(
    keys: &Keys,
    site: &Site<'_>,
    warnings: &mut Vec<String>,
) -> Result<Option<FloraSettings>, FormatError> {
    if keys.flora.is_empty() {
        return Ok(None);
    }
    let mut built_in = HashMap::new();
    for table in &keys.flora {
        let named = table.species.iter().flatten().filter_map(|choice| choice.0.built_in()?.ok());
        let defaults = BuiltIn::of_kind(table.kind.into()).iter().filter(|_| table.species.is_none());
        built_in.extend(named.chain(defaults.copied()).map(|name| (name, ())));
    }
    let built_in = built_in.into_par_iter().map(|(name, ())| (name, name.generate())).collect();
    let mut loader = Loader { keys, site, built_in, warnings, index: 0 };
    let mut settings = FloraSettings {
        terrain: site.context.terrain.cloned(),
        palette: site.palette,
        feelers: keys.render.shadows.then(Feelers::default),
        ..FloraSettings::default()
    };
    settings.wind.bearing = keys.wind.bearing.map_or(settings.wind.bearing, |degrees| degrees as f32);
    settings.wind.strength = keys.wind.strength.map_or(settings.wind.strength, |strength| strength as f32);
    for (index, table) in keys.flora.iter().enumerate() {
        loader.index = index;
        settings.layers.push(loader.layer(table)?);
    }
    settings.check().map_err(|error| layer_error(site.context.scene, &error.to_string()))?;
    Ok(Some(settings))
}

/// The library's messages speak of "layer N", which the scene's author knows as the table `flora.N`.
fn layer_error(scene: &Path, cause: &str) -> FormatError {
    FormatError::invalid(scene, cause.replacen("layer ", "flora.", usize::from(cause.starts_with("layer "))))
}

pub(in crate::scene) fn create(
    scene: &Path,
    settings: &FloraSettings,
    gpu: &Gpu,
    target: &Target,
    pace: Pace,
) -> Result<Flora, SceneError> {
    let settings = FloraSettings { budget: settings.budget.filter(|_| pace == Pace::Interactive), ..settings.clone() };
    Flora::new(gpu, target, &settings).map_err(|error| match error {
        crate::Error::InvalidSetting(cause) => layer_error(scene, &cause).into(),
        other => SceneError::Device(other),
    })
}

struct Loader<'a> {
    keys: &'a Keys,
    site: &'a Site<'a>,
    built_in: HashMap<BuiltIn, Species>,
    warnings: &'a mut Vec<String>,
    /// The table that is being loaded.
    index: usize,
}

impl Loader<'_> {
    fn fault(&self, key: &str, cause: &str) -> FormatError {
        self.site.context.invalid(format!("flora.{}.{key}: {cause}", self.index))
    }

    fn layer(&mut self, table: &flora_keys::Flora) -> Result<Layer, FormatError> {
        let species = match &table.species {
            Some(choices) => choices.iter().map(|SpeciesChoice(keys)| self.species(keys)).collect::<Result<_, _>>()?,
            None => BuiltIn::of_kind(table.kind.into()).iter().map(|name| self.built_in[name].clone()).collect(),
        };
        let mut layer = Layer::with_species(table.kind.into(), species);
        // A table that only places plants is not meant to scatter more.
        layer.density = table.density.unwrap_or(if table.place.is_empty() { layer.density } else { 0.0 });
        layer.range = table.range.unwrap_or(layer.range);
        (layer.seed, layer.thinning, layer.storeys) =
            (table.seed, table.thinning, table.storeys.map(|times| times as f32));
        layer.detail = table.detail.map_or(layer.detail, |detail| detail as f32);
        layer.casts_shadows = table.casts_shadows.unwrap_or(layer.casts_shadows);
        layer.shaded_by_trees = table.shaded_by_trees.unwrap_or(layer.shaded_by_trees);
        layer.placed = table.place.iter().map(placed).collect();

        let rules = &mut layer.rules;
        rules.materials = table
            .materials
            .as_ref()
            .map_or(rules.materials, |all| all.iter().map(|one| Materials::from(*one)).collect());
        rules.slope = table.slope.map_or(rules.slope, |slope| slope.map(|degrees| degrees as f32));
        rules.height = table.height.unwrap_or(rules.height);
        rules.patchiness = table.patchiness as f32;
        rules.patch_size = table.patch_size.map_or(rules.patch_size, |metres| metres as f32);
        rules.density_map =
            table.density_map.as_ref().map(|path| self.density_map(path, table.density_map_area)).transpose()?;
        let applies =
            |clearing: &&flora_keys::Clearing| clearing.kinds.as_ref().is_none_or(|kinds| kinds.contains(&table.kind));
        rules.clearings = self.keys.clearing.iter().filter(applies).map(clearing).collect();
        let margin = if table.kind == flora_keys::Kind::Trees { CROWN_RADIUS } else { 0.0 };
        rules.clearings.extend(
            self.site
                .footprints
                .iter()
                .map(|Footprint { line, radius }| Clearing::around(line.clone(), radius + margin)),
        );

        let grounds = table.on.clone().unwrap_or_else(|| match (self.site.context.terrain, self.site.voxels) {
            (Some(_), _) => vec!["terrain".into()],
            (_, Some(_)) => vec!["voxels".into()],
            _ => (0..self.keys.mesh.len()).map(|index| format!("mesh.{index}")).collect(),
        });
        layer.on_terrain = grounds.iter().any(|name| name == "terrain");
        if (layer.on_terrain && self.site.context.terrain.is_none()) || (grounds.is_empty() && layer.density > 0.0) {
            return Err(self.fault("on", "the scene has no such ground; add a [terrain], or name a mesh to plant on"));
        }
        let triangles = grounds.iter().filter(|name| *name != "terrain").map(|name| {
            match self.site.voxels.filter(|_| name == "voxels") {
                Some(field) => self.voxel_surface(field, table.voxel_box),
                None => self.triangles(name),
            }
        });
        layer.on_triangles = triangles.collect::<Result<_, _>>()?;
        Ok(layer)
    }

    fn species(&mut self, keys: &flora_keys::Species) -> Result<Species, FormatError> {
        let is_picture = keys.built_in().is_none() && !is_model_path(&keys.source);
        if !is_picture && (keys.size.is_some() || keys.variants.is_some()) {
            return Err(self.fault("species", "size and variants are for pictures; use scale"));
        }
        let refused = |error| match error {
            crate::Error::InvalidModel { cause, .. } => FormatError::invalid(&keys.source, cause),
            other => FormatError::invalid(&keys.source, other.to_string()),
        };
        let mut species = if let Some(Ok(name)) = keys.built_in() {
            self.built_in[&name].clone()
        } else if is_picture {
            let (picture, variants) = (Picture::read(&keys.source)?, keys.variants.unwrap_or(1));
            let shape = picture.size().as_vec2() / Vec2::new(variants.max(1) as f32, 1.0);
            let size = keys.size.map_or(0.6 * shape / shape.max_element(), Vec2::from);
            Species::from_picture(&picture, variants, size).map_err(refused)?
        } else {
            let model = Model::read(&keys.source)?;
            self.warnings.extend_from_slice(&model.warnings);
            Species::from_model("", &model).map_err(refused)?
        };
        species.weight = keys.weight.unwrap_or(species.weight);
        species.clustering = keys.clustering.unwrap_or(species.clustering);
        species.highland = keys.highland.unwrap_or(species.highland);
        species.scale = keys.scale.unwrap_or(species.scale);
        species.tilt = keys.tilt.unwrap_or(species.tilt);
        species.follows_slope = keys.follows_slope.unwrap_or(species.follows_slope);
        species.sway = keys.sway.unwrap_or(species.sway);
        species.color = keys.color.map_or(species.color, Vec3::from);
        species.color_variation = keys.color_variation.unwrap_or(species.color_variation);
        species.transitions = keys.transitions.unwrap_or(species.transitions);
        Ok(species)
    }

    fn density_map(&self, path: &Path, area: Option<[f64; 4]>) -> Result<DensityMap, FormatError> {
        let map = self.site.context.terrain.filter(|terrain| !terrain.is_endless());
        let map = map.map(|terrain| {
            [terrain.extent(0).start, terrain.extent(0).end - 1].map(|at| terrain.to_world(at, 0.0).xz())
        });
        let [low, high] = area
            .map(|[west, north, east, south]| [DVec2::new(west, north), DVec2::new(east, south)])
            .or(map)
            .ok_or_else(|| {
                self.fault(
                    "density_map_area",
                    "there is no finite terrain to lay the map over; give [west, north, east, south]",
                )
            })?;
        Ok(DensityMap::new(Picture::read(path)?, low, high - low))
    }

    /// The finest surface of a bounded field, or else of the part in `within` or around the scene's camera.
    fn voxel_surface(
        &self,
        field: &VoxelField,
        within: Option<[[f64; 3]; 2]>,
    ) -> Result<Arc<dyn TriangleSource>, FormatError> {
        let centre = self.keys.camera.eye.map_or(DVec3::ZERO, DVec3::from);
        let around = field.world_bounds().is_none().then_some([centre - VOXEL_REACH, centre + VOXEL_REACH]);
        let mesh = field.bake_mesh(within.map(|corners| corners.map(DVec3::from)).or(around));
        let mesh = mesh.map_err(|error| self.fault("voxel_box", &error.to_string()))?;
        let triangles = mesh.triangles.iter().map(|corners| GroundTriangle {
            corners: corners.map(|at| mesh.positions[at as usize]),
            normals: corners.map(|at| mesh.normals[at as usize]),
            material: Materials::all(),
        });
        Ok(Arc::new(TriangleSoup::new(triangles)))
    }

    /// `name` is `mesh.N`, perhaps with `:` and the name of one of its materials.
    fn triangles(&self, name: &str) -> Result<Arc<dyn TriangleSource>, FormatError> {
        let (mesh, material) = name.split_once(':').map_or((name, None), |(mesh, material)| (mesh, Some(material)));
        let tables = &self.keys.mesh;
        let is_file = |table: &&Mesh| table.built_in(self.site.context.catalog).is_none();
        let number = mesh.strip_prefix("mesh.").and_then(|number| number.parse().ok());
        let Some(number) = number.filter(|number: &usize| tables.get(*number).filter(is_file).is_some()) else {
            let cause = format!(
                "{name:?} is no ground of this scene; use \"terrain\", \"voxels\", \"mesh.N\" or \"mesh.N:MATERIAL\""
            );
            return Err(self.fault("on", &cause));
        };
        // The groups of files come first, in the order of their tables.
        let MeshGroup { model, instances, .. } = &self.site.meshes[tables[..number].iter().filter(is_file).count()];
        let names: Vec<_> = model.materials.iter().map(|material| material.name.as_str()).collect();
        if material.is_some_and(|material| !names.contains(&material)) {
            return Err(self.fault("on", &format!("{name:?} names no material of the model; it has {names:?}")));
        }
        if model.triangle_count().saturating_mul(instances.len() as u64) > MOST_GROUND_TRIANGLES {
            return Err(self.fault(
                "on",
                &format!("{mesh} has more than {MOST_GROUND_TRIANGLES} triangles; plant on a simpler one"),
            ));
        }
        let parts = model.parts.iter().filter(|part| material.is_none_or(|material| names[part.material] == material));
        let places = parts.flat_map(|part| part.transforms.iter().map(move |place| (&*part.mesh, place.as_daffine3())));
        let triangles = places.flat_map(|(mesh, place)| {
            instances.iter().flat_map(move |instance| {
                TriangleSoup::triangles_of(mesh, instance.transform * place, Materials::all())
            })
        });
        Ok(Arc::new(TriangleSoup::new(triangles)))
    }
}

fn placed(keys: &flora_keys::Placed) -> PlacedPlant {
    let (position, on_terrain) = match keys.position[..] {
        [x, z] => (DVec3::new(x, 0.0, z), true),
        _ => (DVec3::from_slice(&keys.position), false),
    };
    let (scale, turn) = (keys.scale.unwrap_or(1.0), keys.turn.to_radians());
    PlacedPlant { species: keys.species, position, on_terrain, scale, turn, transitions: keys.transitions }
}

fn clearing(keys: &flora_keys::Clearing) -> Clearing {
    let points = keys.points.iter().copied().map(DVec2::from).collect();
    (if keys.filled { Clearing::inside } else { Clearing::around })(points, keys.radius).fading(keys.fade)
}
