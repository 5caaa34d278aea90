//! The independent answer: every triangle of every instance in `f64`, posed by the skeleton itself, and rays at them.

use std::sync::LazyLock;

use orogen::formats::model::{MeshData, Model, PoseScratch};
use orogen::glam::{Affine3A, DAffine3, DMat4, DVec2, DVec3, Vec4};
use orogen::mesh::Instance;
use orogen::view::View;

use crate::common::on_device;

/// The scene as one plain mesh relative to the eye, with each triangle's front counter-clockwise.
pub fn flatten(model: &Model, instances: &[Instance], view: &View) -> MeshData {
    let mut flat = MeshData::default();
    for instance in instances {
        let pose = pose(model, instance, view.time());
        for (part, place) in model.parts.iter().flat_map(|part| part.transforms.iter().map(move |place| (part, place)))
        {
            let (mesh, outer) = (&part.mesh, instance.transform * place.as_daffine3());
            let transform_of = |vertex: usize| {
                let Some(joints) = mesh.joints.get(vertex) else { return outer };
                let shares = joints.iter().zip(mesh.weights[vertex]);
                let skin = shares
                    .map(|(joint, weight)| DMat4::from(pose[usize::from(*joint)].as_daffine3()) * f64::from(weight));
                outer * DAffine3::from_mat4(skin.sum())
            };
            for &[a, b, c] in mesh.indices.as_chunks().0 {
                let is_mirrored = transform_of(a as usize).matrix3.determinant() < 0.0;
                for vertex in (if is_mirrored { [a, c, b] } else { [a, b, c] }).map(|vertex| vertex as usize) {
                    let transform = transform_of(vertex);
                    let normal = transform.matrix3.inverse().transpose() * mesh.normals[vertex].as_dvec3();
                    flat.indices.push(flat.positions.len() as u32);
                    flat.positions
                        .push((transform.transform_point3(mesh.positions[vertex].as_dvec3()) - view.eye()).as_vec3());
                    flat.normals.push(normal.normalize().as_vec3());
                    flat.colors.push(instance.color * mesh.colors.get(vertex).unwrap_or(&Vec4::ONE));
                }
            }
        }
    }
    flat
}

fn pose(model: &Model, instance: &Instance, time: f64) -> Vec<Affine3A> {
    let Some(skeleton) = &model.skeleton else { return Vec::new() };
    let (animation, mut pose) = (instance.animation, vec![Affine3A::IDENTITY; skeleton.joint_count()]);
    let duration =
        animation.clip.and_then(|clip| skeleton.clips().get(clip)).map_or(1.0, |clip| f64::from(clip.duration));
    let seconds = (f64::from(animation.phase) * duration + f64::from(animation.speed) * time).rem_euclid(duration);
    skeleton.pose(animation.clip, seconds as f32, &mut PoseScratch::default(), &mut pose);
    pose
}

/// The device's rasteriser rounds each vertex to this fraction of a pixel.
static SNAP: LazyLock<f64> = LazyLock::new(|| {
    on_device(1, 1, |host| {
        let (instance, physical_device, _) = host.gpu().raw();
        // SAFETY: the device is one of that instance's.
        let limits = unsafe { instance.get_physical_device_properties(physical_device) }.limits;
        0.5_f64.powi(limits.sub_pixel_precision_bits as i32)
    })
});

/// How a triangle meets the rays of one pixel, given those at the corners of the square that snapping can reach.
struct Overlap {
    /// The nearest and the furthest depth.
    depths: [f64; 2],
    /// Whether it covers the pixel however its corners are rounded.
    is_certain: bool,
}

/// `None` if no rounding of its corners puts the front of the triangle over the pixel.
fn overlap(rays: &[DVec3; 4], [a, b, c]: &[DVec3; 3]) -> Option<Overlap> {
    let inside = [(a, b), (b, c), (c, a)].map(|(from, to)| rays.map(|ray| from.cross(*to).dot(ray) <= 0.0));
    let normal = (b - a).cross(c - a);
    let on_plane = rays.map(|ray| normal.dot(*a) / normal.dot(ray));
    let depths = [f64::min, f64::max].map(|pick| on_plane.into_iter().reduce(pick).unwrap());
    (inside.iter().all(|edge| edge.contains(&true)) && depths[1] > 0.0)
        .then(|| Overlap { depths, is_certain: inside == [[true; 4]; 3] })
}

/// For each pixel of a perspective view, the ranges of distance that may be drawn there. Most pixels have one. On an
/// edge, there is one for the surface on each side, and nothing between the two will do.
pub struct Expected(Vec<Vec<[f64; 2]>>);

impl Expected {
    /// Of a distance, for single precision.
    const TOLERANCE: f64 = 5e-4;

    pub fn new(model: &Model, instances: &[Instance], view: &View) -> Self {
        let (flat, size, clip) = (flatten(model, instances, view), view.size(), view.clip_from_relative().as_dmat4());
        let slack = *SNAP;
        let triangles: Vec<[DVec3; 3]> =
            flat.positions.as_chunks().0.iter().map(|corners| corners.map(|corner| corner.as_dvec3())).collect();
        let on_screen = |triangle: &[DVec3; 3]| {
            let corners = triangle.map(|corner| clip * corner.extend(1.0));
            let [a, b, c] =
                corners.map(|corner| (corner.truncate().truncate() / corner.w + 1.0) * 0.5 * size.as_dvec2());
            let is_ahead = corners.iter().all(|corner| corner.w > 0.0);
            if is_ahead { [a.min(b).min(c) - slack, a.max(b).max(c) + slack] } else { [DVec2::MIN, DVec2::MAX] }
        };
        let boxes: Vec<_> = triangles.iter().map(on_screen).collect();
        let inverse = clip.inverse();
        let pixel = |at: u32| {
            let centre = DVec2::new(f64::from(at % size.x), f64::from(at / size.x)) + 0.5;
            let rays = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]].map(|corner| {
                let through = centre + slack * DVec2::from(corner);
                let ray = inverse.project_point3((2.0 * through / size.as_dvec2() - 1.0).extend(0.5));
                ray / (clip * ray.extend(1.0)).w
            });
            let near = triangles.iter().zip(&boxes).filter(|(_, [low, high])| centre.clamp(*low, *high) == centre);
            let mut overlaps: Vec<_> = near.filter_map(|(triangle, _)| overlap(&rays, triangle)).collect();
            overlaps.push(Overlap { depths: [f64::INFINITY; 2], is_certain: true });
            let certain = overlaps.iter().filter(|overlap| overlap.is_certain);
            let hidden_beyond = certain.map(|overlap| overlap.depths[1]).fold(f64::INFINITY, f64::min);
            overlaps.iter().map(|overlap| overlap.depths).filter(|[nearest, _]| *nearest <= hidden_beyond).collect()
        };
        Self((0..size.element_product()).map(pixel).collect())
    }

    #[track_caller]
    pub fn check(&self, distances: &[f32], what: impl std::fmt::Debug) {
        let covered = self.0.iter().filter(|ranges| ranges.iter().all(|[_, furthest]| furthest.is_finite())).count();
        assert!(covered > 100 && distances.len() == self.0.len(), "the scene is almost out of view");
        for (pixel, (distance, ranges)) in distances.iter().zip(&self.0).enumerate() {
            let allows = |[nearest, furthest]: &[f64; 2]| {
                (nearest * (1.0 - Self::TOLERANCE)..=furthest * (1.0 + Self::TOLERANCE)).contains(&f64::from(*distance))
            };
            assert!(ranges.iter().any(allows), "{what:?}: pixel {pixel} is at {distance}, and not in {ranges:?}");
        }
    }
}
