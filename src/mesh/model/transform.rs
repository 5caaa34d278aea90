//! Transforms and skins vertices on the CPU, as `glsl/mesh/draw.vert` does on the GPU.

use glam::{Affine3A, Mat3A, Vec3A, Vec4};

use crate::mesh::layout::record::from_rows;
use crate::mesh::layout::vertex::{Shading, Skin, Vertices, pack_normal, pack_tangent, tint, unpack_normal};

/// A transform, with what carries normals and tangents through it.
#[derive(Clone, Copy)]
struct VertexTransform {
    transform: Affine3A,
    for_normals: Mat3A,
    handedness: f32,
}

impl VertexTransform {
    fn new(transform: Affine3A) -> Self {
        let Mat3A { x_axis: x, y_axis: y, z_axis: z } = transform.matrix3;
        let cofactors = Mat3A::from_cols(y.cross(z), z.cross(x), x.cross(y));
        let handedness = if x.dot(cofactors.x_axis) < 0.0 { -1.0 } else { 1.0 };
        Self { transform, for_normals: cofactors * handedness, handedness }
    }
}

/// The blend of a vertex's joints. `pose` has the rows of each joint's matrix.
pub(crate) fn skin_transform(skin: Skin, pose: &[[Vec4; 3]]) -> Affine3A {
    let mut rows = [Vec4::ZERO; 3];
    for (joint, weight) in skin.influences() {
        rows = std::array::from_fn(|row| rows[row] + pose[joint][row] * weight);
    }
    from_rows(&rows)
}

/// Appends the positions, shading and tangents of `source` to `out`: in `pose` if there is one and they have a skin,
/// then transformed, and multiplied by a packed `color`.
pub(crate) fn bake(
    source: &Vertices,
    pose: Option<&[[Vec4; 3]]>,
    transform: Affine3A,
    color: [u8; 4],
    out: &mut Vertices,
) {
    let rigid = VertexTransform::new(transform);
    for (vertex, (position, shading)) in source.positions.iter().zip(&source.shading).enumerate() {
        let transform = match pose.zip(source.skin.get(vertex)) {
            Some((pose, skin)) => &VertexTransform::new(transform * skin_transform(*skin, pose)),
            None => &rigid,
        };
        out.positions.push(transform.transform.transform_point3(*position));
        let normal = pack_normal(transform.for_normals * unpack_normal(shading.normal));
        out.shading.push(Shading { normal, color: tint(shading.color, color) });
        if let Some(tangent) = source.tangents.get(vertex) {
            let [x, y, z, handedness] = tangent.map(f32::from);
            let direction = transform.transform.matrix3 * Vec3A::new(x, y, z);
            out.tangents.push(pack_tangent(direction, handedness * transform.handedness));
        }
    }
}
