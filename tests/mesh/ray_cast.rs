//! The independent answer: every triangle of every instance in `f64`, posed by the skeleton itself, and rays at them.

use orogen::formats::model::{MeshData, Model, PoseScratch};
use orogen::glam::{Affine3A, DAffine3, DMat4, DVec2, DVec3, Vec4};
use orogen::mesh::Instance;
use orogen::view::View;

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

/// Where a ray from the eye meets the front of a triangle, in lengths of `ray`.
fn hit(ray: DVec3, [a, b, c]: &[DVec3; 3]) -> Option<f64> {
    let inside = [(a, b), (b, c), (c, a)].iter().all(|(from, to)| from.cross(**to).dot(ray) <= 0.0);
    let normal = (b - a).cross(c - a);
    Some(normal.dot(*a) / normal.dot(ray)).filter(|distance| inside && normal.dot(ray) < 0.0 && *distance > 0.0)
}

/// For each pixel of a perspective view, the least and the most distance that may be drawn there.
pub struct Expected(Vec<[f32; 2]>);

impl Expected {
    /// Rasterisers snap vertices to a sixteenth of a pixel or finer, so rays are cast this far round each centre too.
    const SNAP: f64 = 0.12;

    pub fn new(model: &Model, instances: &[Instance], view: &View) -> Self {
        let (flat, size, clip) = (flatten(model, instances, view), view.size(), view.clip_from_relative().as_dmat4());
        let triangles: Vec<[DVec3; 3]> =
            flat.positions.as_chunks().0.iter().map(|corners| corners.map(|corner| corner.as_dvec3())).collect();
        let on_screen = |triangle: &[DVec3; 3]| {
            let corners = triangle.map(|corner| clip * corner.extend(1.0));
            let [a, b, c] =
                corners.map(|corner| (corner.truncate().truncate() / corner.w + 1.0) * 0.5 * size.as_dvec2());
            let is_ahead = corners.iter().all(|corner| corner.w > 0.0);
            if is_ahead { [a.min(b).min(c) - 1.0, a.max(b).max(c) + 1.0] } else { [DVec2::MIN, DVec2::MAX] }
        };
        let boxes: Vec<_> = triangles.iter().map(on_screen).collect();
        let inverse = clip.inverse();
        let pixel = |at: u32| {
            let centre = DVec2::new(f64::from(at % size.x), f64::from(at / size.x)) + 0.5;
            let near = triangles.iter().zip(&boxes).filter(|(_, [low, high])| centre.clamp(*low, *high) == centre);
            let near: Vec<_> = near.map(|(triangle, _)| triangle).collect();
            let distances = (0..9).map(|ray| {
                let through = centre + Self::SNAP * DVec2::new(f64::from(ray % 3 - 1), f64::from(ray / 3 - 1));
                let ray = inverse.project_point3((2.0 * through / size.as_dvec2() - 1.0).extend(0.5));
                let ray = ray / (clip * ray.extend(1.0)).w;
                near.iter().filter_map(|triangle| hit(ray, triangle)).fold(f64::INFINITY, f64::min) as f32
            });
            distances.fold([f32::INFINITY, 0.0], |[least, most], distance| [least.min(distance), most.max(distance)])
        };
        Self((0..size.element_product()).map(pixel).collect())
    }

    #[track_caller]
    pub fn check(&self, distances: &[f32], what: impl std::fmt::Debug) {
        let covered = self.0.iter().filter(|[_, most]| most.is_finite()).count();
        assert!(covered > 100, "the scene is almost out of view");
        let is_wrong =
            |(distance, [least, most]): &(&f32, &[f32; 2])| !(0.9995 * least..=1.0005 * most).contains(distance);
        let wrong: Vec<_> = distances.iter().zip(&self.0).filter(is_wrong).collect();
        // A sliver or a crack can slip between the rays.
        assert!(wrong.len() <= 2 + covered / 500, "{what:?}: {} pixels are wrong, such as {:?}", wrong.len(), wrong[0]);
    }
}
