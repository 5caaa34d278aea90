//! Between a stage's terms and Orogen's.

use orogen::formats::model::{
    AlphaMode, Bone, Channel, Clip, Interpolation, Joint, Material, MeshData, Model, Property, Skeleton,
};
use orogen::glam::{Affine3A, Quat, Vec3, Vec4};
use orogen::mesh::{Animation, Instance};
use orogen::view::{Camera, Depth, Projection, View};

use crate::shared::{Geometry, Group, Outcome, Placement, Stage};

pub fn pack(color: Vec4) -> [u8; 4] {
    color.to_array().map(|channel| (255.0 * channel).round() as u8)
}

pub fn unpack(color: [u8; 4]) -> Vec4 {
    Vec4::from(color.map(f32::from)) / 255.0
}

/// A whole model as one mesh with its colours in the vertices, which is the cheapest form for any renderer.
pub fn flatten(model: &Model) -> Outcome<Geometry> {
    let mut flat = Geometry::default();
    for part in &model.parts {
        let (mut mesh, material) = (MeshData::clone(&part.mesh), &model.materials[part.material]);
        if material.maps().next().is_some() || material.alpha != AlphaMode::Opaque {
            return Err("a stage has no textures and no transparency".into());
        }
        if mesh.normals.is_empty() {
            mesh.generate_flat_normals();
        }
        mesh.colors.resize(mesh.positions.len(), Vec4::ONE);
        for transform in &part.transforms {
            let (first, for_normals) = (flat.positions.len() as u32, transform.matrix3.inverse().transpose());
            flat.positions.extend(mesh.positions.iter().map(|at| transform.transform_point3(*at).to_array()));
            flat.normals.extend(mesh.normals.iter().map(|normal| (for_normals * *normal).normalize().to_array()));
            flat.colors.extend(mesh.colors.iter().map(|color| pack(color * material.base_color)));
            flat.joints.extend(&mesh.joints);
            flat.weights.extend(&mesh.weights);
            let is_mirrored = transform.matrix3.determinant() < 0.0;
            for [a, b, c] in mesh.indices.as_chunks().0.iter().map(|corners| corners.map(|corner| first + corner)) {
                let sides = if is_mirrored { [[a, c, b], [a, b, c]] } else { [[a, b, c], [a, c, b]] };
                flat.indices.extend(sides[..1 + usize::from(material.double_sided)].as_flattened());
            }
        }
    }
    Ok(flat)
}

pub fn model(group: &Group, geometry: Geometry, lit: bool) -> Outcome<Model> {
    let mut mesh = MeshData::from_slices(&geometry.positions, &geometry.normals, &[], &geometry.indices);
    mesh.colors = geometry.colors.into_iter().map(unpack).collect();
    (mesh.joints, mesh.weights) = (geometry.joints, geometry.weights);
    let mut model = Model::new(mesh, Material::default());
    model.materials[0].unlit = !lit;
    model.skeleton = (!group.poses.is_empty()).then(|| skeleton(group)).transpose()?;
    Ok(model)
}

fn skeleton(Group { poses, loop_seconds, .. }: &Group) -> Outcome<Skeleton> {
    let count = poses[0].len();
    let channel = |bone: usize, property: Property| Channel {
        bone,
        property,
        interpolation: Interpolation::Linear,
        times: (0..poses.len()).map(|step| loop_seconds * step as f32 / (poses.len() - 1) as f32).collect(),
        values: match property {
            Property::Rotation => poses.iter().map(|pose| pose[bone].0.into()).collect(),
            _ => poses.iter().map(|pose| Vec3::from(pose[bone].1).extend(0.0)).collect(),
        },
    };
    let channels =
        (0..count).flat_map(|bone| [channel(bone, Property::Rotation), channel(bone, Property::Translation)]);
    let joints = (0..count).map(|bone| Joint { bone, inverse_bind: Affine3A::IDENTITY }).collect();
    Ok(Skeleton::new(vec![Bone::new(None, Vec3::ZERO); count], joints, vec![Clip::new("", channels.collect())])?)
}

pub fn transform(&Placement { scale, rotation, translation, .. }: &Placement) -> Affine3A {
    Affine3A::from_scale_rotation_translation(scale.into(), Quat::from_array(rotation), translation.into())
}

pub fn instance(placement: &Placement) -> Instance {
    let mut instance = Instance::new(transform(placement).as_daffine3());
    (instance.color, instance.animation) = (unpack(placement.color), Animation::new(0, placement.phase));
    instance
}

pub fn view(stage: &Stage, frame: usize) -> View {
    let shot = stage.shot(frame);
    let mut camera = Camera::look_at(Vec3::from(shot.eye).as_dvec3(), Vec3::from(shot.target).as_dvec3());
    camera.projection = Projection::Perspective { fov_y: stage.fov_y, near: stage.near };
    camera.view(stage.size.into(), Depth::Reversed).at_time(Stage::seconds(frame))
}
