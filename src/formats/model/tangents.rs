//! Tangents by Mikkelsen's MikkTSpace, which bakers assume and glTF prescribes.

use std::collections::HashMap;

use bevy_mikktspace::{Geometry, TangentSpace};
use glam::Vec4;

use super::MeshData;

/// Gives tangents to a checked mesh that has normals and UVs, splitting vertices where UVs are mirrored.
pub(super) fn generate_tangents(mesh: &mut MeshData) {
    if mesh.uvs.is_empty() || mesh.normals.is_empty() {
        return;
    }
    let mut corners = Corners { mesh, tangents: vec![Vec4::ZERO; mesh.indices.len()] };
    if bevy_mikktspace::generate_tangents(&mut corners).is_err() {
        return;
    }
    let Corners { tangents: of_corners, .. } = corners;
    let (mut kept, mut tangents, mut known) = (Vec::new(), Vec::new(), HashMap::new());
    for (vertex, tangent) in mesh.indices.iter_mut().zip(of_corners) {
        // A triangle with no area in UV space has no tangent of its own.
        let any = || mesh.normals[*vertex as usize].any_orthonormal_vector();
        let tangent = tangent.truncate().try_normalize().unwrap_or_else(any).extend(1_f32.copysign(tangent.w));
        *vertex = *known.entry((*vertex, tangent.to_array().map(f32::to_bits))).or_insert_with(|| {
            kept.push(*vertex);
            tangents.push(tangent);
            kept.len() as u32 - 1
        });
    }
    mesh.keep_vertices(&kept);
    mesh.tangents = tangents;
}

struct Corners<'a> {
    mesh: &'a MeshData,
    tangents: Vec<Vec4>,
}

impl Corners<'_> {
    fn vertex(&self, face: usize, corner: usize) -> usize {
        self.mesh.indices[3 * face + corner] as usize
    }
}

impl Geometry for Corners<'_> {
    fn num_faces(&self) -> usize {
        self.mesh.indices.len() / 3
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.positions[self.vertex(face, corner)].into()
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.normals[self.vertex(face, corner)].into()
    }

    /// MikkTSpace counts V upwards.
    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        let uv = self.mesh.uvs[self.vertex(face, corner)];
        [uv.x, 1.0 - uv.y]
    }

    fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
        self.tangents[3 * face + corner] = space.map_or(Vec4::W, |space| space.tangent_encoded().into());
    }
}
