//! A scene's subdivision surfaces: read from files or built in, and handed to the technique.

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use glam::{DAffine3, DMat3, DVec3, Vec3};

use super::context::Context;
use super::ground::ground_under;
use crate::formats::model::{CageFile, TextureMap, WorldMesh, enclose};
use crate::formats::{FormatError, Picture};
use crate::gpu::{Gpu, Target};
use crate::scene::SceneError;
use crate::scene::catalog::{Pose, Shape};
use crate::scene::keys::surface::Surface;
use crate::standalone::Headless;
use crate::subdiv::{Displacement, Subdivision, SubdivisionSettings, SurfaceId};
use crate::sync::lock;
use crate::view::{Bounds, Light, View};

/// Metres for white, where a scene gives a map and no scale.
const DISPLACEMENT_SCALE: f32 = 0.1;

impl Shape {
    /// Takes the placement's stretch into the points, so that displacement stays in metres.
    fn place(&mut self, placement: DAffine3) {
        let stretch = DVec3::from([0, 1, 2].map(|axis| placement.matrix3.col(axis).length()));
        self.cage.points.iter_mut().for_each(|point| *point *= stretch.as_vec3());
        self.settings.transform = placement * DAffine3::from_mat3(DMat3::from_diagonal(stretch.recip()));
    }

    fn bounds(&self) -> Option<Bounds> {
        let (to_world, cage) = (self.settings.transform, &self.cage);
        let turned = |point: &u32| to_world.transform_vector3(cage.points[*point as usize].as_dvec3()).as_vec3();
        let reach = self.settings.displacement.as_ref().map_or(0.0, Displacement::reach);
        let [low, high] = enclose(cage.corners.iter().map(turned))?;
        let [min, max] = [low - reach, high + reach].map(|end| to_world.translation + end.as_dvec3());
        Some(Bounds { min, max })
    }
}

#[derive(Default)]
pub(in crate::scene) struct SceneSurfaces {
    /// With their names.
    shapes: Vec<(String, Shape)>,
    pub warnings: Vec<String>,
}

impl SceneSurfaces {
    pub fn load(context: Context<'_>, tables: &[Surface]) -> Result<Self, FormatError> {
        let mut all = Self::default();
        for (index, keys) in tables.iter().enumerate() {
            let fault = |cause: String| context.invalid(format!("surface.{index}.on_ground: {cause}"));
            let mut placement = keys.placement();
            if keys.on_ground {
                placement.translation.y += ground_under(placement.translation, context.terrain).map_err(fault)?;
            }
            let built_in = keys.built_in(context.catalog);
            let mut shapes = match built_in {
                Some(build) => build(),
                None => vec![all.read(&keys.source, placement)?],
            };
            for (number, shape) in shapes.iter_mut().enumerate() {
                if built_in.is_some() {
                    shape.settings.transform = placement;
                }
                shape.settings.refinement = keys.refinement().unwrap_or(shape.settings.refinement);
                shape.settings.max_triangles = keys.max_triangles.or(shape.settings.max_triangles);
                // What a built-in figure stands on keeps its own look.
                if number == 0 {
                    apply_keys(shape, keys)?;
                }
            }
            all.shapes.extend(shapes.into_iter().map(|shape| (keys.source.display().to_string(), shape)));
        }
        Ok(all)
    }

    fn read(&mut self, path: &Path, placement: DAffine3) -> Result<Shape, FormatError> {
        let CageFile { cage, material, origin, warnings } = CageFile::read(path)?;
        let mut shape = Shape::new(cage, material);
        shape.place(placement * DAffine3::from_translation(origin));
        self.warnings.extend(warnings);
        Ok(shape)
    }

    /// The box round them all at rest, if there are any.
    pub fn bounds(&self) -> Option<Bounds> {
        self.shapes.iter().filter_map(|(_, shape)| shape.bounds()).reduce(Bounds::union)
    }

    /// The technique that draws them, if there are any, and what moves them in it.
    pub fn technique(&self, gpu: &Gpu, target: &Target) -> crate::Result<(Option<Subdivision>, CageAnimator)> {
        if self.shapes.is_empty() {
            return Ok((None, CageAnimator::default()));
        }
        let (mut subdivision, mut animator) =
            (Subdivision::new(gpu, target, &SubdivisionSettings::default())?, CageAnimator::default());
        for (name, Shape { cage, settings, pose }) in &self.shapes {
            let motion = pose.map(|pose| (pose, Mutex::new(cage.points.clone())));
            animator.surfaces.push((subdivision.add(name, cage, settings)?, motion));
        }
        Ok((Some(subdivision), animator))
    }

    /// Refines them for `view`, and brings their triangles back.
    pub fn triangles(&self, host: &mut Headless, view: &View) -> Result<Vec<WorldMesh>, SceneError> {
        let (Some(mut subdivision), animator) = self.technique(host.gpu(), host.target())? else {
            return Ok(Vec::new());
        };
        animator.advance(&mut subdivision, view.time())?;
        while !subdivision.stats().complete {
            host.render(|canvas| subdivision.prepare(canvas.frame(), view, &Light::default()))?;
        }
        let mut meshes = Vec::new();
        for (surface, _) in &animator.surfaces {
            let mut pending = None;
            host.render(|canvas| {
                subdivision.prepare(canvas.frame(), view, &Light::default())?;
                subdivision.download(canvas.frame(), *surface).map(|download| pending = Some(download))
            })?;
            let arrived = pending.map(|mut pending| pending.read(host.gpu())).transpose()?.flatten();
            meshes.extend(arrived.map(|tessellation| tessellation.welded()));
        }
        if subdivision.stats().over_budget > 0 {
            log::warn!("a surface is coarser than asked; raise its max_triangles");
        }
        Ok(meshes)
    }
}

/// What moves a cage, and room for the moved points, so that no frame allocates.
type CageMotion = (Pose, Mutex<Vec<Vec3>>);

/// Moves the cages that are animated.
#[derive(Default)]
pub(in crate::scene) struct CageAnimator {
    surfaces: Vec<(SurfaceId, Option<CageMotion>)>,
}

impl CageAnimator {
    pub fn advance(&self, subdivision: &mut Subdivision, seconds: f64) -> crate::Result<()> {
        for (surface, motion) in &self.surfaces {
            let Some((pose, points)) = motion else { continue };
            let mut points = lock(points);
            pose(seconds, &mut points);
            subdivision.set_points(*surface, &points)?;
        }
        Ok(())
    }
}

/// Applies the keys that change how a surface looks.
fn apply_keys(Shape { cage, settings, .. }: &mut Shape, keys: &Surface) -> Result<(), FormatError> {
    cage.round_corners = keys.round_corners.unwrap_or(cage.round_corners);
    if let Some(path) = &keys.displacement {
        settings.displacement = Some(Displacement::read(path, DISPLACEMENT_SCALE)?);
    }
    if let Some(map) = &mut settings.displacement {
        map.scale = keys.displacement_scale.map_or(map.scale, |metres| metres as f32);
        map.offset = keys.displacement_offset.map_or(map.offset, |metres| metres as f32);
    }
    let (material, read) = (&mut settings.material, |path: &PathBuf| Picture::read_texture(path).map(TextureMap::new));
    if let Some(map) = keys.color_map.as_ref().map(read).transpose()? {
        (material.base_color_map, material.base_color) = (Some(map), Vec3::ONE.extend(1.0));
    }
    material.normal_map = keys.normal_map.as_ref().map(read).transpose()?.or(material.normal_map.take());
    material.base_color = keys.color.map_or(material.base_color, |color| DVec3::from(color).as_vec3().extend(1.0));
    material.roughness = keys.roughness.map_or(material.roughness, |roughness| roughness as f32);
    material.metallic = keys.metallic.map_or(material.metallic, |metallic| metallic as f32);
    Ok(())
}
