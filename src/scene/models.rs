//! A scene's models and their instances: read from files, and handed to the mesh system.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3, IVec2, Vec3};

use super::SceneError;
use super::demos::balls::Balls;
use super::demos::crowd::{self, Strollers};
use super::ground::ground_under;
use super::mesh_keys::{ClipChoice, Mesh};
use super::surfaces::Poser;
use crate::formats::model::{Clip, Model, Skeleton};
use crate::formats::{FormatError, read_transforms};
use crate::mesh::{Animation, Batching, Instance, InstanceId, Meshes};
use crate::renderer::Renderer;
use crate::terrain::Terrain;
use crate::terrain::noise::hash;
use crate::view::Bounds;

/// The instances of one model that are drawn as one batch.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MeshGroup {
    /// The model's file, or its name if it is built in.
    pub name: String,
    /// Groups of one file share the pointer.
    pub model: Arc<Model>,
    /// As they are at time zero.
    pub instances: Vec<Instance>,
    /// The method asked for.
    pub batching: Batching,
}

impl MeshGroup {
    pub(super) fn new(name: impl Into<String>, model: impl Into<Arc<Model>>, instances: Vec<Instance>) -> Self {
        Self { name: name.into(), model: model.into(), instances, batching: Batching::Auto }
    }

    fn bounds(&self) -> Bounds {
        let Some([low, high]) = self.model.bounds().map(|ends| ends.map(|end| end.as_dvec3())) else {
            return Bounds::EMPTY;
        };
        let placed = |Instance { transform, .. }: &Instance| {
            let (centre, half) =
                (transform.transform_point3(low.midpoint(high)), transform.matrix3.abs() * (high - low) / 2.0);
            Bounds { min: centre - half, max: centre + half }
        };
        self.instances.iter().map(placed).fold(Bounds::EMPTY, Bounds::union)
    }
}

#[derive(Default)]
pub(super) struct Models {
    pub groups: Vec<MeshGroup>,
    pub warnings: Vec<String>,
    /// What built-in models keep clear of plants: each a line of points in x and z, and a radius round it.
    pub clearings: Vec<(Vec<DVec2>, f64)>,
    strollers: Vec<Arc<Strollers>>,
    pub balls: Option<Arc<Balls>>,
}

impl Models {
    /// `scene` is for messages. A demo's shadows are part of its models, so it needs the sun.
    pub fn load(
        scene: &Path,
        tables: &[Mesh],
        terrain: Option<&Terrain>,
        towards_sun: Vec3,
    ) -> Result<Self, FormatError> {
        let mut models = Self::read_files(scene, tables, terrain)?;
        models.build_demos(scene, tables, terrain, towards_sun)?;
        Ok(models)
    }

    fn read_files(scene: &Path, tables: &[Mesh], terrain: Option<&Terrain>) -> Result<Self, FormatError> {
        let (mut models, mut read) = (Self::default(), HashMap::<&Path, Arc<Model>>::new());
        for (index, keys) in tables.iter().enumerate().filter(|(_, keys)| !keys.is_demo()) {
            if !read.contains_key(&*keys.source) {
                let model = Model::read(&keys.source)?;
                models.warnings.extend_from_slice(&model.warnings);
                read.insert(&keys.source, model.into());
            }
            let model = read[&*keys.source].clone();
            let clip = clip(keys, &model).map_err(|cause| key_fault(scene, index, "animation", &cause))?;
            let transforms = keys.instances.as_ref().map_or(Ok(vec![DAffine3::IDENTITY]), read_transforms)?;
            let color = keys.color.map_or(Vec3::ONE, |color| DVec3::from(color).as_vec3());
            let instance = |(number, transform): (i32, DAffine3)| {
                let phase = if keys.stagger { hash(IVec2::new(number, 0), 1) as f32 / u32::MAX as f32 } else { 0.0 };
                let animation = Animation { clip, phase, speed: keys.speed.unwrap_or(1.0) as f32 };
                Instance { color: color.extend(1.0), animation, ..Instance::new(transform) }
            };
            let instances = (0..).zip(place(scene, index, keys, transforms, terrain)?).map(instance).collect();
            let group = MeshGroup::new(keys.source.to_string_lossy(), model, instances);
            models.groups.push(MeshGroup { batching: keys.batching, ..group });
        }
        Ok(models)
    }

    fn build_demos(
        &mut self,
        scene: &Path,
        tables: &[Mesh],
        terrain: Option<&Terrain>,
        towards_sun: Vec3,
    ) -> Result<(), FormatError> {
        for (index, keys) in tables.iter().enumerate().filter(|(_, keys)| keys.is_demo()) {
            for to_world in place(scene, index, keys, vec![DAffine3::IDENTITY], terrain)? {
                let first = self.groups.len();
                if keys.source == Path::new(super::demos::CITY) {
                    super::demos::city::build(to_world, &mut self.groups);
                } else if keys.source == Path::new(super::demos::VILLAGE) {
                    let village = super::demos::village::build(to_world, terrain);
                    self.groups.extend(village.groups);
                    self.clearings.extend(village.clearings);
                } else {
                    let strollers = crowd::build(to_world, towards_sun, &mut self.groups);
                    let strollers = strollers.map_err(|cause| FormatError::invalid(scene, cause.to_string()))?;
                    self.strollers.push(strollers.into());
                }
                // The mesh system shares models by name, so each needs its own.
                for (number, group) in self.groups.iter_mut().enumerate().skip(first) {
                    (group.name, group.batching) = (format!("{} {number}", group.name), keys.batching);
                }
            }
        }
        Ok(())
    }

    /// The box round every instance at rest, if there are any.
    pub fn bounds(&self) -> Option<Bounds> {
        Some(self.groups.iter().map(MeshGroup::bounds).fold(Bounds::EMPTY, Bounds::union)).filter(|all| !all.is_empty())
    }

    pub fn add_to(&self, meshes: &mut Meshes) -> Result<Animator, SceneError> {
        let mut animator =
            Animator { strollers: self.strollers.clone(), balls: self.balls.clone(), ..Animator::default() };
        for group in &self.groups {
            let model = meshes.add_model(&group.name, &group.model)?;
            let batch = meshes.add_batch(model, group.batching)?;
            let added = group.instances.iter().map(|instance| meshes.add_instance(batch, instance));
            animator.instances.push(added.collect::<Result<_, _>>()?);
        }
        meshes.commit()?;
        Ok(animator)
    }
}

/// Moves the instances of a scene that go from place to place. Clips need no such help: they follow the view's time.
#[derive(Default)]
pub struct Animator {
    strollers: Vec<Arc<Strollers>>,
    balls: Option<Arc<Balls>>,
    /// By group.
    instances: Vec<Vec<InstanceId>>,
    poser: Poser,
}

impl Animator {
    pub(super) fn with_poser(self, poser: Poser) -> Self {
        Self { poser, ..self }
    }

    /// Puts them where they are at `seconds`, in the renderer that was made with this. Call it before `prepare`.
    pub fn advance(&self, renderer: &mut Renderer, seconds: f64) -> crate::Result<()> {
        renderer.subdivision.iter_mut().try_for_each(|subdivision| self.poser.advance(subdivision, seconds))?;
        let Some(meshes) = &mut renderer.meshes else { return Ok(()) };
        let moved = self.strollers.iter().flat_map(|strollers| strollers.at(seconds));
        let mut moved = moved.chain(self.balls.iter().flat_map(|balls| balls.at(seconds)));
        moved.try_for_each(|([group, index], instance)| meshes.set_instance(self.instances[group][index], &instance))
    }
}

fn key_fault(scene: &Path, index: usize, key: &str, cause: &str) -> FormatError {
    FormatError::invalid(scene, format!("mesh.{index}.{key}: {cause}"))
}

/// Takes the transforms of table `index` to the world.
fn place(
    scene: &Path,
    index: usize,
    keys: &Mesh,
    mut transforms: Vec<DAffine3>,
    terrain: Option<&Terrain>,
) -> Result<Vec<DAffine3>, FormatError> {
    let (placement, fault) = (keys.placement(), |cause: &str| key_fault(scene, index, "on_ground", cause));
    for (number, transform) in transforms.iter_mut().enumerate() {
        *transform = placement(*transform);
        if keys.on_ground {
            let height = ground_under(transform.translation, terrain);
            transform.translation.y += height.map_err(|cause| fault(&format!("instance {number}: {cause}")))?;
        }
    }
    Ok(transforms)
}

fn clip(keys: &Mesh, model: &Model) -> Result<Option<usize>, String> {
    let clips = model.skeleton.as_ref().map_or(&[][..], Skeleton::clips);
    let found = match &keys.animation {
        None | Some(ClipChoice::First(true)) => return Ok((!clips.is_empty()).then_some(0)),
        Some(ClipChoice::First(false)) => return Ok(None),
        Some(ClipChoice::Number(number)) => Some(*number).filter(|number| *number < clips.len()),
        Some(ClipChoice::Name(name)) => {
            let is_like = |clip: &Clip| clip.name.eq_ignore_ascii_case(name);
            clips.iter().position(|clip| clip.name == *name).or_else(|| clips.iter().position(is_like))
        }
    };
    let names: Vec<_> = clips.iter().enumerate().map(|(number, clip)| format!("{number} {:?}", clip.name)).collect();
    match found {
        Some(_) => Ok(found),
        None if clips.is_empty() => Err(format!("{} has no animation; remove the key", keys.source.display())),
        None => Err(format!("{} has no such clip; use one of {}", keys.source.display(), names.join(", "))),
    }
}
