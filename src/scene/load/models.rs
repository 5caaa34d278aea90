//! A scene's models and their instances: read from files or built in, and handed to the mesh system.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use glam::{DAffine3, DVec3, IVec2, Vec3};

use super::context::Context;
use super::ground::ground_under;
use crate::formats::model::{Clip, Model, Skeleton};
use crate::formats::{FormatError, read_transforms};
use crate::hash::hash;
use crate::mesh::{Animation, Instance, InstanceId, Meshes};
use crate::scene::MeshGroup;
use crate::scene::catalog::{BuiltModels, Footprint, Motion, Placement};
use crate::scene::keys::mesh::{ClipChoice, Mesh};
use crate::view::Bounds;

#[derive(Default)]
pub(in crate::scene) struct Models {
    pub groups: Vec<MeshGroup>,
    pub warnings: Vec<String>,
    /// The ground that built-in models keep clear of plants.
    pub footprints: Vec<Footprint>,
    pub motions: Vec<GroupMotion>,
}

/// What moves the instances of one built-in source, whose groups start at `first_group`.
#[derive(Clone)]
pub(in crate::scene) struct GroupMotion {
    pub first_group: usize,
    pub motion: Arc<dyn Motion>,
}

impl Models {
    /// The groups of files come first, one for each table, and then those of built-in sources.
    pub fn load(context: Context<'_>, tables: &[Mesh], towards_sun: Vec3) -> Result<Self, FormatError> {
        let mut models = Self::read_files(context, tables)?;
        for (index, keys) in tables.iter().enumerate() {
            let Some(build) = keys.built_in(context.catalog) else { continue };
            for to_world in place(context, index, keys, vec![DAffine3::IDENTITY])? {
                let placement = Placement { to_world, terrain: context.terrain, towards_sun };
                let mut built = build(&placement).map_err(|cause| context.invalid(cause))?;
                // The mesh system shares models by name, so each needs its own.
                for (number, group) in (models.groups.len()..).zip(&mut built.groups) {
                    (group.name, group.batching) = (format!("{} {number}", group.name), keys.batching);
                }
                models.add(built);
            }
        }
        Ok(models)
    }

    fn read_files(context: Context<'_>, tables: &[Mesh]) -> Result<Self, FormatError> {
        let (mut models, mut read) = (Self::default(), HashMap::<&Path, Arc<Model>>::new());
        for (index, keys) in tables.iter().enumerate().filter(|(_, keys)| keys.built_in(context.catalog).is_none()) {
            if !read.contains_key(&*keys.source) {
                let model = Model::read(&keys.source)?;
                models.warnings.extend_from_slice(&model.warnings);
                read.insert(&keys.source, model.into());
            }
            let model = read[&*keys.source].clone();
            let clip = clip(keys, &model).map_err(|cause| key_fault(context, index, "animation", &cause))?;
            let transforms = keys.instances.as_ref().map_or(Ok(vec![DAffine3::IDENTITY]), read_transforms)?;
            let color = keys.color.map_or(Vec3::ONE, |color| DVec3::from(color).as_vec3());
            let instance = |(number, transform): (i32, DAffine3)| {
                let phase = if keys.stagger { hash(IVec2::new(number, 0), 1) as f32 / u32::MAX as f32 } else { 0.0 };
                let animation = Animation { clip, phase, speed: keys.speed.unwrap_or(1.0) as f32 };
                Instance { color: color.extend(1.0), animation, ..Instance::new(transform) }
            };
            let instances = (0..).zip(place(context, index, keys, transforms)?).map(instance).collect();
            let group = MeshGroup::new(keys.source.to_string_lossy(), model, instances);
            models.groups.push(MeshGroup { batching: keys.batching, ..group });
        }
        Ok(models)
    }

    pub fn add(&mut self, built: BuiltModels) {
        let first_group = self.groups.len();
        self.motions.extend(built.motion.map(|motion| GroupMotion { first_group, motion }));
        self.groups.extend(built.groups);
        self.footprints.extend(built.footprints);
    }

    /// The box round every instance at rest, if there are any.
    pub fn bounds(&self) -> Option<Bounds> {
        Some(self.groups.iter().map(MeshGroup::bounds).fold(Bounds::EMPTY, Bounds::union)).filter(|all| !all.is_empty())
    }

    /// Returns the handles of each group's instances.
    pub fn add_to(&self, meshes: &mut Meshes) -> crate::Result<Vec<Vec<InstanceId>>> {
        let mut instances = Vec::new();
        for group in &self.groups {
            let model = meshes.add_model(&group.name, &group.model)?;
            let batch = meshes.add_batch(model, group.batching)?;
            let added = group.instances.iter().map(|instance| meshes.add_instance(batch, instance));
            instances.push(added.collect::<Result<_, _>>()?);
        }
        meshes.commit()?;
        Ok(instances)
    }
}

fn key_fault(context: Context<'_>, index: usize, key: &str, cause: &str) -> FormatError {
    context.invalid(format!("mesh.{index}.{key}: {cause}"))
}

/// Takes the transforms of table `index` to the world.
fn place(
    context: Context<'_>,
    index: usize,
    keys: &Mesh,
    mut transforms: Vec<DAffine3>,
) -> Result<Vec<DAffine3>, FormatError> {
    let (placement, fault) = (keys.placement(), |cause: &str| key_fault(context, index, "on_ground", cause));
    for (number, transform) in transforms.iter_mut().enumerate() {
        *transform = placement(*transform);
        if keys.on_ground {
            let height = ground_under(transform.translation, context.terrain);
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
