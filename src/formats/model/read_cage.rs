//! From a file to a [`Cage`], whatever its format.

use std::collections::HashMap;
use std::path::Path;

use glam::{DVec3, I64Vec3, Vec2, Vec3};

use super::cage::Names;
use super::read::{extension, read_model_bytes};
use super::{Cage, CageFile, Model, obj};
use crate::formats::FormatError;

/// Points closer than this share of a model's size are one. Exporters' copies along a seam differ by less.
const WELD: f64 = 5e-7;

impl CageFile {
    /// Reads an OBJ's polygons with OpenSubdiv's `t` lines, or a glTF's triangles, at rest and with their seams welded.
    /// A mesh that cannot be subdivided is refused with the element at fault.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FormatError> {
        let path = path.as_ref();
        let mut file = match extension(path).as_str() {
            "obj" => obj::read_cage(path, &read_model_bytes(path)?)?,
            _ => {
                let model = Model::read(path)?;
                let mut file = weld(&model).map_err(|cause| FormatError::invalid(path, cause))?;
                file.name_warnings(path);
                file.warnings.extend(model.warnings);
                return Ok(file);
            }
        };
        file.name_warnings(path);
        Ok(file)
    }

    fn name_warnings(&mut self, path: &Path) {
        self.warnings.iter_mut().for_each(|warning| *warning = format!("{}: {warning}", path.display()));
    }
}

/// Finds the point that a position already has, in a grid of cells twice as wide as the tolerance.
struct Welder {
    tolerance: f64,
    cells: HashMap<I64Vec3, u32>,
}

impl Welder {
    fn point(&mut self, position: Vec3, points: &mut Vec<Vec3>) -> u32 {
        let cell = |offset: DVec3| (0.5 * (position.as_dvec3() / self.tolerance + offset)).floor().as_i64vec3();
        let nearby = (0..8).map(|at| DVec3::from([0, 1, 2].map(|axis| f64::from(at >> axis & 1) * 2.0 - 1.0)));
        let known = std::iter::once(DVec3::ZERO).chain(nearby).find_map(|offset| self.cells.get(&cell(offset)));
        known.copied().unwrap_or_else(|| {
            self.cells.insert(cell(DVec3::ZERO), points.len() as u32);
            points.push(position);
            points.len() as u32 - 1
        })
    }
}

fn weld(model: &Model) -> Result<CageFile, String> {
    if 3 * model.triangle_count() > Cage::MAX_CORNERS as u64 {
        return Err(format!("it has over {} triangles; draw it as a mesh", Cage::MAX_CORNERS / 3));
    }
    let size = model.bounds().map_or(0.0, |[low, high]| f64::from(low.distance(high)));
    let (mut file, mut materials, rest) = (CageFile::default(), Vec::new(), model.rest_pose());
    let mut welder = Welder { tolerance: WELD * size.max(1e-30), cells: HashMap::new() };
    let cage = &mut file.cage;
    for (part, transform) in model.parts.iter().flat_map(|part| part.transforms.iter().map(move |at| (part, at))) {
        let placed = part.mesh.posed_positions(&rest).map(|position| transform.transform_point3(position));
        let points: Vec<_> = placed.map(|position| welder.point(position, &mut cage.points)).collect();
        for &[a, b, c] in part.mesh.indices.as_chunks().0 {
            let vertices =
                if transform.matrix3.determinant() < 0.0 { [a, c, b] } else { [a, b, c] }.map(|at| at as usize);
            let [a, b, c] = vertices.map(|vertex| points[vertex]);
            // Welding collapses the slivers at a sphere's poles, and those that join strips.
            if a != b && b != c && c != a {
                cage.face_sizes.push(3);
                cage.corners.extend([a, b, c]);
                cage.uvs.extend(vertices.map(|vertex| part.mesh.uvs.get(vertex).copied().unwrap_or(Vec2::ZERO)));
                cage.colors.extend(vertices.map(|at| part.mesh.colors.get(at).map_or(Vec3::ONE, |all| all.truncate())));
                materials.extend([part.material; 3]);
            }
        }
    }
    if model.parts.iter().all(|part| part.mesh.uvs.is_empty()) {
        cage.uvs.clear();
    }
    if model.parts.iter().all(|part| part.mesh.colors.is_empty()) {
        cage.colors.clear();
    }
    let point = |point: u32| format!("the vertex at {}", cage.points[point as usize]);
    cage.adjacency(&Names { point: &point, face: &|face| format!("triangle {face}") })?;
    file.set_materials(&model.materials, &materials);
    Ok(file)
}
