//! Tangent frames that keep the scale, shear and handedness of the UVs, and the curvature of the surface.
//!
//! Unit tangents, as normal maps use, are not enough: a ray must know how many metres a unit of U is.

use std::collections::HashMap;

use glam::{DMat2, DVec2, DVec3, Mat2, Vec3};

use crate::formats::model::MeshData;

/// Triangles share a frame at a vertex if their tangents differ by less than this share of their length.
const TANGENT_TOLERANCE: f64 = 0.6;
/// Bounds the search at a vertex where thousands of triangles meet.
const MAX_COMPARED: usize = 16;

/// The surface round a point, to second order.
#[derive(Clone, Copy, Debug)]
pub(super) struct TangentFrame {
    /// The change of position with U and with V.
    pub along: [Vec3; 2],
    pub normal: Vec3,
    /// From a step in UV to the change of the normal, itself in terms of `along`: the shape operator.
    pub shape_operator: Mat2,
}

/// A sum of the derivatives of position and of normal, over triangles that agree on them.
struct Fan {
    first: [DVec3; 2],
    along: [DVec3; 2],
    normal_change: [DVec3; 2],
    weight: f64,
    normal: DVec3,
}

impl Fan {
    fn accepts(&self, along: [DVec3; 2]) -> bool {
        (0..2).all(|axis| along[axis].distance(self.first[axis]) <= TANGENT_TOLERANCE * self.first[axis].length())
    }

    fn frame(&self) -> TangentFrame {
        let [u, v] = self.along.map(|along| along.reject_from_normalized(self.normal) / self.weight);
        let projected = |vector: DVec3| DVec2::new(vector.dot(u), vector.dot(v));
        let [turn_u, turn_v] = self.normal_change.map(|normal_change| projected(normal_change / self.weight));
        let operator = DMat2::from_cols(projected(u), projected(v)).inverse() * DMat2::from_cols(turn_u, turn_v);
        let shape_operator = Some(operator.as_mat2()).filter(Mat2::is_finite).unwrap_or(Mat2::ZERO);
        TangentFrame { along: [u.as_vec3(), v.as_vec3()], normal: self.normal.as_vec3(), shape_operator }
    }
}

/// A key under which equal vectors meet, whatever the sign of their zeros.
pub(super) fn bits(vector: Vec3) -> [u32; 3] {
    (vector + Vec3::ZERO).to_array().map(f32::to_bits)
}

/// The frames of `mesh`, and its triangles as `(vertex, frame)`. Those with no area are left out.
///
/// Frames are smoothed across seams that only shift the UVs, and split where UVs are turned or mirrored.
pub(super) fn tangent_frames(mesh: &MeshData) -> (Vec<TangentFrame>, Vec<[(u32, u32); 3]>) {
    let (mut fans, mut triangles) = (Vec::<Fan>::new(), Vec::new());
    let mut at_point = HashMap::<_, Vec<u32>>::new();
    for triangle in mesh.indices.as_chunks::<3>().0 {
        let points = triangle.map(|vertex| mesh.positions[vertex as usize].as_dvec3());
        let area = (points[1] - points[0]).cross(points[2] - points[0]);
        let Some(facing) = area.try_normalize() else { continue };
        let normals = triangle.map(|vertex| mesh.normals[vertex as usize].as_dvec3().normalize_or(facing));
        let uvs = triangle.map(|vertex| mesh.uvs[vertex as usize].as_dvec2());
        let from_uv = DMat2::from_cols(uvs[1] - uvs[0], uvs[2] - uvs[0]).inverse();
        let derive = |[a, b, c]: [DVec3; 3]| [from_uv.x_axis, from_uv.y_axis].map(|by| (b - a) * by.x + (c - a) * by.y);
        let (along, normal_change) = if from_uv.is_finite() {
            (derive(points), derive(normals))
        } else {
            // UVs with no area would leave a hole. A vast scale keeps rays on their texel.
            (<[DVec3; 2]>::from(facing.any_orthonormal_pair()).map(|axis| axis * 1e6), [DVec3::ZERO; 2])
        };
        triangles.push([0, 1, 2].map(|corner| {
            let known = at_point.entry([points[corner], normals[corner]].map(|it| bits(it.as_vec3()))).or_default();
            let alike = known.iter().rev().take(MAX_COMPARED).copied().find(|fan| fans[*fan as usize].accepts(along));
            let index = alike.unwrap_or_else(|| {
                let zero = [DVec3::ZERO; 2];
                fans.push(Fan { first: along, along: zero, normal_change: zero, weight: 0.0, normal: normals[corner] });
                known.push(fans.len() as u32 - 1);
                fans.len() as u32 - 1
            });
            let (fan, weight) = (&mut fans[index as usize], area.length());
            for axis in 0..2 {
                fan.along[axis] += along[axis] * weight;
                fan.normal_change[axis] += normal_change[axis] * weight;
            }
            fan.weight += weight;
            (triangle[corner], index)
        }));
    }
    (fans.iter().map(Fan::frame).collect(), triangles)
}
