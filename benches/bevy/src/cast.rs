//! A stage as Bevy's assets and entities.

use std::collections::HashMap;
use std::sync::Arc;

use bevy::asset::RenderAssetUsages;
use bevy::camera::primitives::Aabb;
use bevy::camera::visibility::{NoAutoAabb, NoCpuCulling};
use bevy::mesh::skinning::{SkinnedMesh, SkinnedMeshInverseBindposes};
use bevy::mesh::{Indices, MeshTag, MeshVertexAttribute, PrimitiveTopology, VertexAttributeValues, VertexFormat};
use bevy::prelude::*;

use crate::material::Tinted;
use crate::motion::{Hop, Joint, Track};
use crate::settings::Settings;
use crate::shared::{Geometry, Group, Map, Outcome, Placement, Reader, Stage, Trial};

/// A quarter of the size of Bevy's own colours.
const COLOR: MeshVertexAttribute = MeshVertexAttribute { format: VertexFormat::Unorm8x4, ..Mesh::ATTRIBUTE_COLOR };

pub struct Cast<'a> {
    world: &'a mut World,
    settings: &'a Settings,
    lit: bool,
    /// `None` if everything has a `StandardMaterial`.
    tinted: Option<Handle<Tinted>>,
    standard: HashMap<[u8; 4], Handle<StandardMaterial>>,
}

impl<'a> Cast<'a> {
    pub fn spawn(
        world: &'a mut World,
        stage: &Stage,
        reader: &Reader,
        settings: &'a Settings,
        trial: &Trial,
    ) -> Outcome {
        let tinted = world.get_resource_mut::<Assets<Tinted>>().map(|mut materials| materials.add(Tinted {}));
        let mut cast = Self { world, settings, lit: trial.lit, tinted, standard: HashMap::new() };
        stage.groups.iter().try_for_each(|group| cast.add_group(group, reader))?;
        if let Some(map) = &stage.map {
            let heights = reader.array(&map.heights)?;
            let is_plain = !trial.lit && !trial.banded;
            let (rotation, scale, color) =
                (Quat::IDENTITY.into(), [1.0; 3], if is_plain { Map::PLAIN } else { [255; 4] });
            let whole = Placement { translation: [0.0; 3], rotation, scale, color, phase: 0.0 };
            for first in map.chunks(settings.chunk_cells) {
                let mut chunk = map.chunk(&heights, first, settings.chunk_cells, 1);
                if is_plain {
                    chunk.colors.clear();
                }
                let (mesh, bounds) = cast.add_mesh(chunk, &[])?;
                cast.add_instances(&mesh, bounds, &[whole]);
            }
        }
        Ok(())
    }

    /// Its bounds hold every pose, so nothing has to refit them.
    fn add_mesh(&mut self, geometry: Geometry, tracks: &[Arc<Track>]) -> Outcome<(Handle<Mesh>, Aabb)> {
        let Geometry { positions, normals, colors, joints, weights, indices } = geometry;
        let posed = positions.iter().zip(&joints).zip(&weights).flat_map(|((position, joints), weights)| {
            let used = joints.iter().zip(weights).filter(|(_, weight)| **weight > 0.0);
            let keys = used.flat_map(|(joint, _)| &tracks[usize::from(*joint)].keys);
            keys.map(|(rotation, translation)| *rotation * Vec3::from(*position) + *translation)
        });
        let bounds =
            Aabb::enclosing(positions.iter().copied().map(Vec3::from).chain(posed)).ok_or("a mesh is empty")?;

        let mut mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::RENDER_WORLD);
        mesh.insert_indices(match positions.len() < usize::from(u16::MAX) {
            true => Indices::U16(indices.into_iter().map(|index| index as u16).collect()),
            false => Indices::U32(indices),
        });
        mesh.insert_attribute(Mesh::ATTRIBUTE_POSITION, positions);
        if !colors.is_empty() {
            mesh.insert_attribute(COLOR, VertexAttributeValues::Unorm8x4(colors));
        }
        if self.tinted.is_none() {
            mesh.insert_attribute(Mesh::ATTRIBUTE_NORMAL, normals);
        }
        if !joints.is_empty() {
            mesh.insert_attribute(Mesh::ATTRIBUTE_JOINT_INDEX, VertexAttributeValues::Uint16x4(joints));
            mesh.insert_attribute(Mesh::ATTRIBUTE_JOINT_WEIGHT, weights);
        }
        Ok((self.world.resource_mut::<Assets<Mesh>>().add(mesh), bounds))
    }

    fn standard(&mut self, color: [u8; 4]) -> MeshMaterial3d<StandardMaterial> {
        let material = self.standard.entry(color).or_insert_with(|| {
            let base_color = LinearRgba::from_u8_array(color).into();
            let material = StandardMaterial { base_color, perceptual_roughness: 1.0, unlit: !self.lit, ..default() };
            self.world.resource_mut::<Assets<StandardMaterial>>().add(material)
        });
        MeshMaterial3d(material.clone())
    }

    fn add_instances(&mut self, mesh: &Handle<Mesh>, bounds: Aabb, placements: &[Placement]) -> Vec<Entity> {
        let placed = placements.iter().map(|placement| {
            let (translation, scale) = (placement.translation.into(), placement.scale.into());
            let transform = Transform { translation, rotation: Quat::from_array(placement.rotation), scale };
            ((Mesh3d(mesh.clone()), transform, bounds, NoAutoAabb), placement.color)
        });
        match self.tinted.clone() {
            Some(tinted) => {
                let look = |color| (MeshMaterial3d(tinted.clone()), MeshTag(u32::from_le_bytes(color)));
                self.spawn_all(placed.map(|(placed, color)| (placed, look(color))).collect())
            }
            None => {
                let bundles = placed.map(|(placed, color)| (placed, self.standard(color))).collect();
                self.spawn_all(bundles)
            }
        }
    }

    fn spawn_all<B: Bundle<Effect: bevy::ecs::bundle::NoBundleEffect>>(&mut self, bundles: Vec<B>) -> Vec<Entity> {
        match self.settings.gpu_culling {
            true => self.world.spawn_batch(bundles.into_iter().map(|bundle| (bundle, NoCpuCulling))).collect(),
            false => self.world.spawn_batch(bundles).collect(),
        }
    }

    fn add_group(&mut self, group: &Group, reader: &Reader) -> Outcome {
        let track = |joint: usize| {
            let keys = group.poses.iter().map(|pose| (Quat::from_array(pose[joint].0), pose[joint].1.into()));
            Arc::new(Track { keys: keys.collect(), loop_seconds: group.loop_seconds })
        };
        let tracks: Vec<_> = (0..group.poses.first().map_or(0, Vec::len)).map(track).collect();
        let (mesh, bounds) = self.add_mesh(reader.mesh(&group.mesh)?, &tracks)?;
        let mut binds = self.world.resource_mut::<Assets<SkinnedMeshInverseBindposes>>();
        let binds = (!tracks.is_empty()).then(|| binds.add(vec![Mat4::IDENTITY; tracks.len()]));

        for piece in reader.pieces(&group.placements) {
            let placements = piece?;
            for (entity, placement) in self.add_instances(&mesh, bounds, &placements).into_iter().zip(placements) {
                if group.hops {
                    self.world.entity_mut(entity).insert(Hop(placement));
                }
                if let Some(binds) = &binds {
                    let joint = |track: &Arc<Track>| {
                        let joint = Joint { track: track.clone(), phase: placement.phase };
                        self.world.spawn((joint, Transform::IDENTITY, ChildOf(entity))).id()
                    };
                    let joints = tracks.iter().map(joint).collect();
                    self.world.entity_mut(entity).insert(SkinnedMesh { inverse_bindposes: binds.clone(), joints });
                }
            }
        }
        Ok(())
    }
}
