//! Models made in code, for the tests and the benchmark.

use std::f32::consts::{PI, TAU};

use orogen::formats::Picture;
use orogen::formats::model::{
    Bone, Channel, Clip, Interpolation, Joint, Material, MeshData, Model, Property, Skeleton, TextureMap,
};
use orogen::glam::{Affine3A, Quat, UVec2, Vec2, Vec3, Vec4};

fn add_face(mesh: &mut MeshData, centre: Vec3, right: Vec3, up: Vec3) {
    let first = mesh.positions.len() as u32;
    for [x, y] in [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]] {
        mesh.positions.push(centre + 0.5 * (right * x + up * y));
        mesh.normals.push(right.cross(up));
        mesh.uvs.push(0.5 + 0.5 * Vec2::new(x, -y));
        mesh.tangents.push(right.extend(1.0));
    }
    mesh.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| first + corner));
}

/// A metre square that faces +Z.
pub fn quad() -> MeshData {
    let mut mesh = MeshData::default();
    add_face(&mut mesh, Vec3::ZERO, Vec3::X, Vec3::Y);
    mesh
}

pub fn cube() -> MeshData {
    let mut mesh = MeshData::default();
    for (axis, sign) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
        let (right, up) = (Vec3::AXES[(axis + 1) % 3] * sign, Vec3::AXES[(axis + 2) % 3]);
        add_face(&mut mesh, 0.5 * right.cross(up), right, up);
    }
    mesh
}

/// A tube round +Y, whose `profile` gives the radius and height of each ring from the bottom up.
fn lathe(sides: u32, rings: u32, profile: impl Fn(f32) -> (f32, f32)) -> MeshData {
    let mut mesh = MeshData::default();
    for (ring, side) in (0..=rings).flat_map(|ring| (0..sides).map(move |side| (ring, side))) {
        let ((radius, height), angle) = (profile(ring as f32 / rings as f32), TAU * side as f32 / sides as f32);
        mesh.positions.push(Vec3::new(radius * angle.sin(), height, radius * angle.cos()));
        let [here, next] = [side, (side + 1) % sides].map(|side| ring * sides + side);
        if ring < rings {
            mesh.indices.extend([here, next, next + sides, here, next + sides, here + sides]);
        }
    }
    mesh.generate_smooth_normals();
    mesh
}

/// A metre across, with a pinhole at each pole.
pub fn ball(rings: u32) -> MeshData {
    let latitude = |along: f32| PI * (0.01 + 0.98 * along);
    lathe(2 * rings, rings, |along| (0.5 * latitude(along).sin(), -0.5 * latitude(along).cos()))
}

/// A column two metres high. Clip 0 bends it at the middle in two seconds; clip 1 carries it `reach` east in one.
pub fn arm(reach: f32) -> Model {
    let mut mesh = lathe(6, 6, |along| (0.3, 2.0 * along));
    let upper = |position: &Vec3| (position.y - 0.5).clamp(0.0, 1.0);
    mesh.joints = vec![[0, 1, 0, 0]; mesh.positions.len()];
    mesh.weights = mesh.positions.iter().map(|position| [1.0 - upper(position), upper(position), 0.0, 0.0]).collect();
    let bones = vec![Bone::new(None, Vec3::ZERO), Bone::new(Some(0), Vec3::Y)];
    let joints = [0, 1].map(|bone| Joint { bone, inverse_bind: Affine3A::from_translation(-Vec3::Y * bone as f32) });
    let clip = |bone, property, times: &[f32], values: &[Vec4]| {
        let (times, values) = (times.to_vec(), values.to_vec());
        Clip::new("", vec![Channel { bone, property, interpolation: Interpolation::Linear, times, values }])
    };
    let turns = [0.0, 1.5, -1.0].map(|angle| Quat::from_rotation_z(angle).into());
    let bend = clip(1, Property::Rotation, &[0.0, 0.7, 2.0], &turns);
    let leave = clip(0, Property::Translation, &[0.0, 1.0], &[Vec4::ZERO, Vec4::X * reach]);
    let mut model = plain(mesh);
    model.skeleton = Some(Skeleton::new(bones, joints.to_vec(), vec![bend, leave]).expect("the skeleton is valid"));
    model
}

pub fn plain(mesh: MeshData) -> Model {
    Model::new(mesh, Material::default())
}

pub fn model_with(mesh: MeshData, change: impl FnOnce(&mut Material)) -> Model {
    let mut model = plain(mesh);
    change(&mut model.materials[0]);
    model
}

pub fn picture(width: u32, height: u32, texel: impl Fn(u32, u32) -> [u8; 4]) -> Picture {
    let texels = (0..width * height).map(|at| texel(at % width, at / width));
    Picture::new(UVec2::new(width, height), texels.collect()).expect("it has that many texels")
}

pub fn map_of(texel: [u8; 4]) -> Option<TextureMap> {
    Some(TextureMap::new(picture(1, 1, |_, _| texel)))
}
