//! A scene's reliefs: read, baked and placed.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::Path;
use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec2, DVec3, EulerRot, UVec3, Vec2, Vec3};

use super::context::Context;
use super::ground::ground_under;
use super::relief_meshes::{Fence, cylinder, of_model, sphere};
use crate::formats::model::{MeshData, Model, enclose};
use crate::formats::{FormatError, Picture, read_greys};
use crate::gpu::{Gpu, Target};
use crate::relief::{
    DistanceMap, DistanceMapSettings, ReliefSettings, ReliefSurface, Reliefs, parallelogram, world_bounds,
};
use crate::scene::SceneError;
use crate::scene::catalog::{BakedRelief, Catalog};
use crate::scene::keys::Render;
use crate::scene::keys::relief::{Relief, Shape};
use crate::view::Bounds;

/// Metres for a picture's width, and for its depth, where the scene gives none.
const WIDTH: f32 = 4.0;
const DEPTH: f32 = 0.25;
/// The share of a wall's height that is sunk into the ground, so that no dip shows daylight under it.
const FOOTING: f64 = 0.07;

#[derive(Default)]
pub(in crate::scene) struct SceneReliefs {
    surfaces: Vec<ReliefSurface>,
    pub warnings: Vec<String>,
}

impl SceneReliefs {
    pub fn load(context: Context<'_>, tables: &[Relief], render: &Render) -> Result<Self, FormatError> {
        let mut loader = Loader { context, baked: HashMap::new(), pictures: HashMap::new(), warnings: Vec::new() };
        let surfaces = tables.iter().enumerate().map(|(index, keys)| loader.surface(index, keys, render.shadows));
        Ok(Self { surfaces: surfaces.collect::<Result<_, _>>()?, warnings: loader.warnings })
    }

    /// The box round their meshes, if there are any.
    pub fn bounds(&self) -> Option<Bounds> {
        let of_surface = |surface: &ReliefSurface| {
            let points = surface.meshes.iter().flat_map(|mesh| &mesh.positions).copied();
            Some(world_bounds(&surface.transform, enclose(points)?))
        };
        self.surfaces.iter().filter_map(of_surface).reduce(Bounds::union)
    }

    /// `None` if the scene has no relief.
    pub fn technique(&self, gpu: &Gpu, target: &Target, render: &Render) -> Result<Option<Reliefs>, SceneError> {
        if self.surfaces.is_empty() {
            return Ok(None);
        }
        let max_lookups = render.relief_lookups.unwrap_or(ReliefSettings::default().max_lookups);
        let mut reliefs = Reliefs::new(gpu, target, &ReliefSettings { max_lookups })?;
        reliefs.diagnostics_mut().color_by_lookups = render.color_by_level;
        for (index, surface) in self.surfaces.iter().enumerate() {
            reliefs.add(&format!("relief.{index}"), surface)?;
        }
        Ok(Some(reliefs))
    }
}

/// Tables that agree on this share one distance map.
#[derive(PartialEq, Eq, Hash)]
enum Source<'a> {
    Preset(&'a str),
    Heights(&'a Path, [bool; 2]),
    Voxels(&'a Path, [bool; 2], Option<u32>),
}

struct Loader<'a> {
    context: Context<'a>,
    baked: HashMap<Source<'a>, BakedRelief>,
    pictures: HashMap<&'a Path, Arc<Picture>>,
    warnings: Vec<String>,
}

impl<'a> Loader<'a> {
    fn surface(&mut self, index: usize, keys: &'a Relief, shadows: bool) -> Result<ReliefSurface, FormatError> {
        let BakedRelief { mut surface, tile } = self.baked(keys)?;
        let scale = keys.scale.unwrap_or(1.0) as f32;
        surface.depth = keys.depth.map_or(surface.depth * scale, |depth| depth as f32);
        if let Some(path) = &keys.color_map {
            surface.color_maps = vec![self.picture(path)?];
        }
        surface.normal_map = keys.normal_map.as_ref().map(|path| self.picture(path)).transpose()?;
        let plain = if surface.color_maps.is_empty() { Vec3::splat(0.45) } else { Vec3::ONE };
        surface.color = keys.color.map_or(plain, |color| DVec3::from(color).as_vec3());
        surface.roughness = keys.roughness.map_or(surface.roughness, |roughness| roughness as f32);
        surface.metallic = keys.metallic.map_or(surface.metallic, |metallic| metallic as f32);
        surface.self_shadows = keys.self_shadows.unwrap_or(shadows);
        surface.silhouettes = keys.silhouettes.unwrap_or(keys.mesh.is_none());
        surface.sides = keys.sides.unwrap_or(keys.line.is_some());

        let [x, y, z] = keys.rotation.map(f64::to_radians);
        let turn = DQuat::from_euler(EulerRot::XYZEx, x, y, z);
        surface.transform = DAffine3::from_rotation_translation(turn, keys.position.into());
        let (context, terrain) = (self.context, self.context.terrain);
        let fault = |key: &str, cause: String| context.invalid(format!("relief.{index}.{key}: {cause}"));
        if keys.on_ground && terrain.is_none() {
            return Err(fault("on_ground", "the scene has no terrain; add one, or remove the key".into()));
        }
        let size = keys.size.map_or(tile, |size| DVec2::from(size).as_vec2());
        let repeat = keys
            .repeat
            .map_or_else(|| natural_repeat(keys, context.catalog, size, tile), |by| DVec2::from(by).as_vec2());
        if let Some(line) = &keys.line {
            let line: Vec<_> = line.iter().map(|point| surface.transform.transform_point3((*point).into())).collect();
            let footing = |point| Ok(ground_under(point, terrain)? - FOOTING * f64::from(size.y * scale));
            let ground = keys.on_ground.then_some(&footing as _);
            let fence = Fence { size: size * scale, thickness: surface.depth, ground };
            surface.meshes = fence.along(&line).map_err(|cause| fault("line", cause))?;
            surface.transform = DAffine3::from_translation(line[0]);
        } else {
            surface.meshes = self.meshes(keys, size, scale)?;
            if keys.on_ground {
                let ground = ground_under(surface.transform.translation, terrain);
                surface.transform.translation.y += ground.map_err(|cause| fault("on_ground", cause))?;
            }
        }
        surface.meshes.iter_mut().flat_map(|mesh| &mut mesh.uvs).for_each(|uv| *uv *= repeat);
        Ok(surface)
    }

    fn meshes(&mut self, keys: &Relief, size: Vec2, scale: f32) -> Result<Vec<MeshData>, FormatError> {
        let size = size * scale;
        let Some(path) = &keys.mesh else {
            return Ok(vec![match keys.shape.unwrap_or(Shape::Quad) {
                Shape::Quad => parallelogram(Vec3::ZERO, [Vec3::X * size.x, Vec3::Z * size.y], [Vec2::ZERO, Vec2::ONE]),
                Shape::Cylinder => cylinder(size),
                Shape::Sphere => sphere(size),
            }]);
        };
        let model = Model::read(path)?;
        if let Some(part) = model.parts.iter().position(|part| part.mesh.uvs.is_empty()) {
            return Err(FormatError::invalid(
                path,
                format!("has no UVs in part {part}, and a relief needs them; unwrap it"),
            ));
        }
        self.warnings.extend_from_slice(&model.warnings);
        Ok(of_model(&model, scale))
    }

    fn baked(&mut self, keys: &'a Relief) -> Result<BakedRelief, FormatError> {
        let source = match (&keys.height, &keys.voxels) {
            (Some(path), _) => Source::Heights(path, keys.tiles()),
            (_, Some(path)) => Source::Voxels(path, keys.tiles(), keys.layers),
            _ => Source::Preset(keys.preset.as_deref().unwrap_or_default()),
        };
        let vacant = match self.baked.entry(source) {
            Entry::Occupied(known) => return Ok(known.get().clone()),
            Entry::Vacant(vacant) => vacant,
        };
        let context = self.context;
        let baked = match *vacant.key() {
            Source::Preset(name) => match context.catalog.reliefs.get(name) {
                Some(preset) => (preset.bake)().map_err(|error| context.invalid(error)),
                None => Err(context.invalid(format!("there is no relief preset {name:?}"))),
            },
            Source::Heights(path, tile) => read_map(path, tile, None),
            Source::Voxels(path, tile, layers) => read_map(path, tile, Some(layers)),
        };
        Ok(vacant.insert(baked?).clone())
    }

    fn picture(&mut self, path: &'a Path) -> Result<Arc<Picture>, FormatError> {
        Ok(match self.pictures.entry(path) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(vacant) => vacant.insert(Picture::read_texture(path)?.into()).clone(),
        })
    }
}

/// Reads a picture of heights. With `slices`, the picture is layers of voxels one under another instead: as many as
/// `slices` says, or square ones if it holds no number.
fn read_map(path: &Path, tile: [bool; 2], slices: Option<Option<u32>>) -> Result<BakedRelief, FormatError> {
    let (size, greys) = read_greys(path)?;
    let layers = slices.map_or(1, |count| count.unwrap_or(size.y / size.x));
    if !size.y.is_multiple_of(layers) || (slices == Some(None) && layers * size.x != size.y) {
        let cause =
            format!("is {} x {}, which is not a column of whole slices; set layers to their number", size.x, size.y);
        return Err(FormatError::invalid(path, cause));
    }
    let (grid, settings) = (UVec3::new(size.x, size.y / layers, layers), DistanceMapSettings { tile, cells: None });
    let map = match slices {
        None => DistanceMap::from_heights(size, greys, &settings),
        Some(_) => DistanceMap::from_voxels(grid, greys.iter().map(|grey| (grey >> 8) as u8).collect(), &settings),
    };
    let map = map.map_err(|error| FormatError::too_large(path, error.to_string()))?;
    let tile = WIDTH * grid.truncate().as_vec2() / grid.x as f32;
    Ok(BakedRelief { surface: ReliefSurface::new(map, Vec::new(), DEPTH), tile })
}

/// How often a map repeats across a mesh of `size`. A file's map covers it once. A preset that repeats keeps its own
/// scale, rounded to a whole number of tiles round a cylinder or a sphere so that there is no seam.
fn natural_repeat(keys: &Relief, catalog: &Catalog, size: Vec2, tile: Vec2) -> Vec2 {
    use std::f32::consts::PI;
    let round = |tiles: Vec2| tiles.with_x(tiles.x.round().max(1.0));
    let tiles = match keys.shape {
        Some(Shape::Cylinder) => round(size * Vec2::new(PI, 1.0) / tile),
        Some(Shape::Sphere) => round(size * Vec2::new(PI, 0.5 * PI) / tile),
        _ => size / tile,
    };
    let repeats = keys.preset(catalog).map_or([false; 2], |preset| preset.repeats);
    Vec2::select(repeats.into(), tiles, Vec2::ONE)
}
