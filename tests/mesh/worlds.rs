//! Worlds of many different meshes, for the tests and the benchmark. Things stand on a grid round the origin.

use std::sync::Arc;

use orogen::formats::model::{Material, MeshData, Model, Part, TextureMap};
use orogen::glam::{Affine3A, DAffine3, Quat, Vec3, Vec4};
use orogen::mesh::Instance;

use crate::models::{ball, cube, picture};

const SPACING: f32 = 5.0;

/// From 0 to 1.
fn noise(seed: usize, salt: usize) -> f32 {
    ((seed as f64 * 12.9898 + salt as f64 * 78.233).sin() * 43_758.545_3).rem_euclid(1.0) as f32
}

/// A boulder of 144 triangles, about two metres across. No two are alike.
pub fn boulder(seed: usize) -> MeshData {
    let (mut mesh, size) = (ball(6), Vec3::from([1, 2, 3].map(|salt| 1.2 + 1.8 * noise(seed, salt))));
    mesh.positions.iter_mut().for_each(|position| *position = (*position + 0.5 * Vec3::Y) * size);
    mesh.normals.iter_mut().for_each(|normal| *normal = (*normal / size).normalize());
    mesh
}

/// A colour of its own, and if it `is_textured` a small map of its own too.
pub fn paint(seed: usize, is_textured: bool) -> Material {
    let mut material = Material::default();
    material.base_color = Vec4::from([4, 5, 6, 7].map(|salt| 0.3 + 0.7 * noise(seed, salt))).with_w(1.0);
    material.roughness = 0.3 + 0.7 * noise(seed, 8);
    let dark = [9, 10, 11, 12].map(|salt| (255.0 * noise(seed, salt)) as u8);
    let checks = |x: u32, y: u32| if (x / 4 + y / 4).is_multiple_of(2) { dark } else { [255; 4] };
    material.base_color_map = is_textured.then(|| TextureMap::new(picture(32, 32, checks)));
    material
}

/// The place of thing number `index` among `count`. The rows leave a lane along x = 0.
fn place(index: usize, count: usize) -> Affine3A {
    let side = (count as f64).sqrt().ceil() as usize;
    let [x, z] = [index % side, index / side].map(|at| at as f32 - (side / 2) as f32 + 0.5);
    Affine3A::from_rotation_translation(Quat::from_rotation_y(6.0 * noise(index, 0)), SPACING * Vec3::new(x, 0.0, z))
}

/// `models` boulders with `each` instances, all mixed together.
pub fn boulder_field(models: usize, each: usize, is_textured: bool) -> impl Iterator<Item = (Model, Vec<Instance>)> {
    (0..models).map(move |seed| {
        let places = (0..each).map(|copy| place(copy * models + seed, models * each));
        let instances = places.map(|at| Instance::new(DAffine3::from_cols_array(&at.to_cols_array().map(f64::from))));
        (Model::new(boulder(seed), paint(seed, is_textured)), instances.collect())
    })
}

/// One model of `meshes` boulders on `nodes` nodes, with textured `materials`. A wall 20 m high crosses it at `wall_z`.
pub fn level(meshes: usize, nodes: usize, materials: usize, wall_z: f32) -> Model {
    let mut model = Model::default();
    model.materials = (0..materials).map(|seed| paint(seed, true)).collect();
    for seed in 0..meshes {
        let mut part = Part::new(Arc::new(boulder(seed)), seed % materials);
        part.transforms = (seed..nodes).step_by(meshes).map(|node| place(node, nodes)).collect();
        model.parts.push(part);
    }
    let size = Vec3::new(2.0 * SPACING * (nodes as f32).sqrt(), 40.0, 0.5);
    let mut wall = Part::new(cube(), 0);
    wall.transforms = vec![Affine3A::from_scale_rotation_translation(size, Quat::IDENTITY, Vec3::Z * wall_z)];
    model.parts.push(wall);
    model
}
