//! Wavefront OBJ, with its MTL libraries.
//!
//! It is read by hand because the `tobj` and `obj` crates both discard smoothing groups, which normals are made from,
//! and neither keeps the `t` lines that give a subdivision surface its creases.

mod cage;
mod library;
mod polygons;
mod position_map;
mod statements;
mod textures;
mod triangulate;

use std::path::Path;

use glam::{Affine3A, DVec3, Vec2, Vec4};

pub(super) use self::cage::read_cage;
use self::polygons::{Corner, Face, Polygons};
use self::position_map::PositionMap;
use self::triangulate::{Triangulator, area_vector};
use super::tangents::generate_tangents;
use super::{MeshData, Model, Part};
use crate::formats::{FormatError, text};

pub(super) fn read(path: &Path, bytes: Vec<u8>) -> Result<Model, FormatError> {
    let mut warnings = Vec::new();
    let (text, _) = text::decode(&bytes);
    drop(bytes);
    let polygons = Polygons::parse(&text, &mut warnings).map_err(|cause| FormatError::invalid(path, cause))?;
    drop(text);

    let mut faces_of = vec![Vec::new(); polygons.materials.len()];
    polygons.faces.iter().for_each(|face| faces_of[face.material].push(face));
    let names = polygons.materials.iter().zip(&faces_of).filter(|(_, faces)| !faces.is_empty());
    let materials = library::load(path, &polygons.libraries, names.map(|(name, _)| name.as_str()), &mut warnings);
    faces_of.retain(|faces| !faces.is_empty());

    let builder = Builder { origin: polygons.origin(), smooth_normals: smooth_normals(&polygons), polygons: &polygons };
    let (mut parts, mut known) = (Vec::new(), Vertices::new(polygons.positions.len()));
    for (material, faces) in faces_of.iter().enumerate() {
        let mut mesh = builder.mesh(faces, &mut known).map_err(|cause| FormatError::too_large(path, cause))?;
        if materials[material].normal_map.is_some() && mesh.check().is_ok() {
            generate_tangents(&mut mesh);
        }
        let transforms = vec![Affine3A::from_translation(builder.origin.as_vec3())];
        parts.push(Part { transforms, ..Part::new(mesh, material) });
    }
    parts.retain(|part| !part.mesh.indices.is_empty());
    Ok(Model { parts, materials, skeleton: None, warnings })
}

/// For each position and smoothing group, the sum of the area vectors of the faces that meet there.
fn smooth_normals(polygons: &Polygons) -> PositionMap<u32, DVec3> {
    let mut sums = PositionMap::new(polygons.positions.len());
    for face in polygons.faces.iter().filter(|face| face.smoothing != 0) {
        let corners = polygons.corners_of(face);
        if corners.iter().any(|corner| polygons.normal(corner).is_none()) {
            let area = area_vector(corners.iter().map(|corner| polygons.position(corner)));
            corners.iter().for_each(|corner| *sums.entry(corner.position, face.smoothing) += area);
        }
    }
    sums
}

/// What two corners at one position must have in common to share a vertex.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct VertexKey {
    material: usize,
    uv: Option<u32>,
    normal_bits: [u32; 3],
}

/// The index of each vertex made so far.
type Vertices = PositionMap<VertexKey, Option<u32>>;

struct Builder<'a> {
    polygons: &'a Polygons,
    origin: DVec3,
    smooth_normals: PositionMap<u32, DVec3>,
}

impl Builder<'_> {
    fn mesh(&self, faces: &[&Face], known: &mut Vertices) -> Result<MeshData, String> {
        let polygons = self.polygons;
        let has_uvs = faces.iter().flat_map(|face| polygons.corners_of(face)).any(|corner| corner.uv.is_some());
        let mut mesh = MeshData::default();
        let (mut triangulator, mut outline, mut vertices) = (Triangulator::default(), Vec::new(), Vec::new());
        for face in faces {
            let corners = polygons.corners_of(face);
            outline.clear();
            outline.extend(corners.iter().map(|corner| polygons.position(corner)));
            let flat = area_vector(outline.iter().copied()).normalize_or(DVec3::Y);
            vertices.clear();
            for corner in corners {
                let smooth = || self.smooth_normals.get(corner.position, face.smoothing)?.try_normalize();
                let normal = polygons.normal(corner).or_else(smooth).unwrap_or(flat).as_vec3();
                let key = VertexKey {
                    material: face.material,
                    uv: corner.uv,
                    normal_bits: normal.to_array().map(f32::to_bits),
                };
                vertices.push(*known.entry(corner.position, key).get_or_insert_with(|| {
                    mesh.normals.push(normal);
                    self.push_vertex(&mut mesh, corner, has_uvs)
                }));
            }
            let triangles =
                triangulator.triangulate(&outline).map_err(|cause| format!("line {} {cause}", face.line))?;
            mesh.indices.extend(triangles.iter().map(|corner| vertices[*corner as usize]));
        }
        Ok(mesh)
    }

    fn push_vertex(&self, mesh: &mut MeshData, corner: &Corner, has_uvs: bool) -> u32 {
        let polygons = self.polygons;
        mesh.positions.push((polygons.position(corner) - self.origin).as_vec3());
        if has_uvs {
            let uv = corner.uv.map_or(Vec2::ZERO, |uv| polygons.uvs[uv as usize]);
            mesh.uvs.push(Vec2::new(uv.x, 1.0 - uv.y));
        }
        if !polygons.colors.is_empty() {
            mesh.colors.push(polygons.colors.get(corner.position as usize).copied().flatten().unwrap_or(Vec4::ONE));
        }
        mesh.positions.len() as u32 - 1
    }
}
