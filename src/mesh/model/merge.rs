//! Turns a model's parts into few surfaces, since a draw costs more than a copy of a small mesh.
//!
//! A level is the exception. Its nodes are seldom all in view, so they stay apart and each mesh is stored once.

use std::collections::HashMap;

use glam::{Affine3A, Vec3A, Vec4};

use super::transform::{bake, skin_transform};
use crate::formats::model::{MeshData, Model, Part};
use crate::mesh::layout::options::Options;
use crate::mesh::layout::vertex::{Shading, Skin, Vertices, pack_color, pack_normal, pack_tangent};
use crate::mesh::spatial::extent::Extent;

/// Parts are merged up to this many vertices, which keeps their indices in 16 bits.
const MERGED_VERTICES: usize = 1 << 16;
/// A mesh with at most this many vertices is worth copying to each of its places, however many they are...
const SMALL_MESH: usize = 256;
/// ...until the model has this many vertices in copies.
const COPIED_VERTICES: usize = 1 << 22;

/// A model is taken for a level from this radius, in metres, and this many triangles.
const LEVEL_RADIUS: f32 = 8.0;
const LEVEL_TRIANGLES: u64 = 1024;

/// If `model` is a level, the radius below which a node is worth culling on its own.
pub(crate) fn node_radius(model: &Model) -> Option<f32> {
    let placed = |part: &Part| {
        extent_of(&part.mesh)
            .map(|extent| Extent::around(part.transforms.iter().flat_map(|at| extent.transformed(at).ends())))
    };
    let radius = Extent::around(model.parts.iter().filter_map(|part| placed(part)?).flat_map(Extent::ends))?.radius();
    (radius >= LEVEL_RADIUS && model.triangle_count() >= LEVEL_TRIANGLES).then_some(0.5 * radius)
}

fn extent_of(mesh: &MeshData) -> Option<Extent> {
    Extent::around(mesh.positions.iter().copied())
}

/// Triangles that can share a draw, and each place in the model where they stand.
pub(crate) struct Group {
    pub vertices: Vertices,
    pub indices: Vec<u32>,
    /// The levels of detail that the host gave, each with its error. Their vertices are among the others.
    pub given_levels: Vec<(Vec<u32>, f32)>,
    pub material: usize,
    pub options: Options,
    pub places: Vec<Affine3A>,
}

pub(crate) struct Merger<'a> {
    pub groups: Vec<Group>,
    /// The group that is being filled for each material, set of options and presence of UVs.
    open: HashMap<(usize, u32, bool), usize>,
    copied_vertices: usize,
    rest_pose: &'a [[Vec4; 3]],
    /// Otherwise skins are put in the rest pose once, and dropped.
    is_animated: bool,
    node_radius: Option<f32>,
}

impl<'a> Merger<'a> {
    pub fn new(rest_pose: &'a [[Vec4; 3]], is_animated: bool, node_radius: Option<f32>) -> Self {
        Self { groups: Vec::new(), open: HashMap::new(), copied_vertices: 0, rest_pose, is_animated, node_radius }
    }

    /// `material` is the part's material, which has `options`.
    pub fn add(&mut self, part: &Part, material: usize, mut options: Options) {
        let mesh = &part.mesh;
        options.set(Options::FLAT, mesh.normals.is_empty());
        options.set(Options::SKINNED, mesh.is_skinned() && self.is_animated);
        let has_tangents = !mesh.tangents.is_empty() && !mesh.normals.is_empty();
        options.set(Options::TANGENTS, has_tangents && options.contains(Options::NORMAL_MAP));
        let (source, count) = (pack(mesh, options), mesh.positions.len());

        let copied = count.saturating_mul(part.transforms.len() - 1);
        let is_cheap = count <= SMALL_MESH || copied <= MERGED_VERTICES;
        // What is blended is sorted by its place, so it keeps each one.
        if options.contains(Options::BLENDED)
            || !part.coarser_levels.is_empty()
            || self.has_nodes(part)
            || !is_cheap
            || self.copied_vertices + copied > COPIED_VERTICES
        {
            let group = self.start(material, options, part.transforms.clone());
            self.append(group, &source, &mesh.indices, Affine3A::IDENTITY);
            for level in &part.coarser_levels {
                if !level.mesh.indices.is_empty() {
                    self.append(group, &pack(&level.mesh, options), &level.mesh.indices, Affine3A::IDENTITY);
                }
                let Group { indices, given_levels, .. } = &mut self.groups[group];
                given_levels.push((indices.split_off(mesh.indices.len()), level.error));
            }
            return;
        }
        self.copied_vertices += copied;
        let key = (material, options.bits(), mesh.uvs.is_empty());
        for transform in &part.transforms {
            let has_room = |group: &usize| self.groups[*group].vertices.positions.len() + count <= MERGED_VERTICES;
            let open = self.open.get(&key).copied().filter(has_room);
            let group = open.unwrap_or_else(|| self.start(material, options, vec![Affine3A::IDENTITY]));
            self.open.insert(key, group);
            self.append(group, &source, &mesh.indices, *transform);
        }
    }

    /// Whether any place of `part` is a small share of a level.
    fn has_nodes(&self, part: &Part) -> bool {
        let Some(most) = self.node_radius.filter(|_| !part.mesh.is_skinned()) else { return false };
        extent_of(&part.mesh)
            .is_some_and(|extent| part.transforms.iter().any(|at| extent.transformed(at).radius() < most))
    }

    fn start(&mut self, material: usize, options: Options, places: Vec<Affine3A>) -> usize {
        self.groups.push(Group {
            vertices: Vertices::default(),
            indices: Vec::new(),
            given_levels: Vec::new(),
            material,
            options,
            places,
        });
        self.groups.len() - 1
    }

    fn append(&mut self, group: usize, source: &Vertices, indices: &[u32], transform: Affine3A) {
        let Group { vertices, indices: merged, .. } = &mut self.groups[group];
        let first = vertices.positions.len() as u32;
        bake(source, (!self.is_animated).then_some(self.rest_pose), transform, [255; 4], vertices);
        vertices.uvs.extend(&source.uvs);
        if self.is_animated {
            vertices.skin.extend(&source.skin);
        }
        for &[a, b, c] in indices.as_chunks().0 {
            // A skin's joints can mirror it, just as a transform can.
            let moved = source.skin.get(a as usize).map_or(transform, |skin| skin_transform(*skin, self.rest_pose));
            let corners = if moved.matrix3.determinant() < 0.0 { [a, c, b] } else { [a, b, c] };
            merged.extend(corners.map(|corner| first + corner));
        }
    }
}

fn pack(mesh: &MeshData, options: Options) -> Vertices {
    let shading = |vertex: usize| Shading {
        normal: pack_normal(mesh.normals.get(vertex).map_or(Vec3A::Y, |normal| (*normal).into())),
        color: mesh.colors.get(vertex).map_or([255; 4], |color| pack_color(*color)),
    };
    let tangents = if options.contains(Options::TANGENTS) { &mesh.tangents[..] } else { &[] };
    Vertices {
        positions: mesh.positions.clone(),
        shading: (0..mesh.positions.len()).map(shading).collect(),
        uvs: mesh.uvs.clone(),
        tangents: tangents.iter().map(|tangent| pack_tangent(Vec3A::from_vec4(*tangent), tangent.w)).collect(),
        light_uvs: Vec::new(),
        skin: mesh.joints.iter().zip(&mesh.weights).map(|(joints, weights)| Skin::new(*joints, *weights)).collect(),
    }
}
