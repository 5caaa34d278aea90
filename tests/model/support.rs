//! Writes the files that the tests read, and measures what comes back.

use std::path::PathBuf;

use orogen::formats::Picture;
use orogen::formats::model::{Model, PoseScratch};
use orogen::glam::{Affine3A, UVec2, Vec3};
use serde_json::{Value, json};

pub const TRIANGLE: [f32; 9] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, bytes).unwrap();
        path
    }

    pub fn read(&self, name: &str, bytes: impl AsRef<[u8]>) -> Result<Model, String> {
        Model::read(self.write(name, bytes)).map_err(|error| error.to_string())
    }
}

/// An opaque PNG of one row.
pub fn png(pixels: &[[u8; 3]]) -> Vec<u8> {
    let path = Folder::new();
    let pixels: Vec<_> = pixels.iter().map(|&[red, green, blue]| [red, green, blue, 255]).collect();
    Picture::new(UVec2::new(pixels.len() as u32, 1), pixels).unwrap().write_png(path.path("a.png")).unwrap();
    std::fs::read(path.path("a.png")).unwrap()
}

pub fn npy(version: u8, descr: &str, is_fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let header = format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': ({shape}), }}  \n");
    let length = (header.len() as u32).to_le_bytes();
    [b"\x93NUMPY", &[version, 0][..], &length[..if version == 1 { 2 } else { 4 }], header.as_bytes(), data].concat()
}

/// A glTF under construction, with one buffer.
#[derive(Clone)]
pub struct Gltf {
    pub json: Value,
    pub binary: Vec<u8>,
}

impl Gltf {
    /// One node with one primitive, whose positions are accessor 0.
    pub fn new(positions: &[f32]) -> Self {
        let json = json!({
            "asset": { "version": "2.0" },
            "scenes": [{ "nodes": [0] }],
            "nodes": [{ "mesh": 0 }],
            "meshes": [{ "primitives": [{ "attributes": {} }] }],
        });
        let mut gltf = Self { json, binary: Vec::new() };
        gltf.attribute("POSITION", "VEC3", positions);
        gltf
    }

    pub fn push(&mut self, list: &str, item: Value) -> usize {
        let list = self.json.as_object_mut().unwrap().entry(list).or_insert(json!([])).as_array_mut().unwrap();
        list.push(item);
        list.len() - 1
    }

    pub fn view(&mut self, bytes: &[u8]) -> usize {
        let view = json!({ "buffer": 0, "byteOffset": self.binary.len(), "byteLength": bytes.len() });
        self.binary.extend(bytes);
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        self.json["buffers"] = json!([{ "byteLength": self.binary.len() }]);
        self.push("bufferViews", view)
    }

    pub fn accessor<T: Component>(&mut self, shape: &str, values: &[T]) -> usize {
        let width = match shape {
            "SCALAR" => 1,
            "MAT4" => 16,
            vector => vector[3..].parse().unwrap(),
        };
        let (view, count) = (self.view(bytemuck::cast_slice(values)), values.len() / width);
        self.push("accessors", json!({ "bufferView": view, "componentType": T::CODE, "count": count, "type": shape }))
    }

    pub fn attribute<T: Component>(&mut self, name: &str, shape: &str, values: &[T]) -> usize {
        let accessor = self.accessor(shape, values);
        self.primitive()["attributes"][name] = accessor.into();
        accessor
    }

    pub fn indices<T: Component>(&mut self, indices: &[T]) {
        self.primitive()["indices"] = self.accessor("SCALAR", indices).into();
    }

    pub fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    /// Adds an animation of one channel.
    pub fn animate(&mut self, node: usize, path: &str, interpolation: &str, times: &[f32], values: &[f32]) {
        let input = self.accessor("SCALAR", times);
        let output = self.accessor(if path == "rotation" { "VEC4" } else { "VEC3" }, values);
        let channels = json!([{ "sampler": 0, "target": { "node": node, "path": path } }]);
        let samplers = json!([{ "input": input, "output": output, "interpolation": interpolation }]);
        self.push("animations", json!({ "name": path, "channels": channels, "samplers": samplers }));
    }

    pub fn glb(&self) -> Vec<u8> {
        let mut json = self.json.to_string().into_bytes();
        json.resize(json.len().next_multiple_of(4), b' ');
        let word = |length: usize| (length as u32).to_le_bytes();
        let total = word(28 + json.len() + self.binary.len());
        [
            b"glTF",
            &word(2),
            &total,
            &word(json.len()),
            b"JSON",
            &json[..],
            &word(self.binary.len()),
            b"BIN\0",
            &self.binary,
        ]
        .concat()
    }

    pub fn read(&self) -> Result<Model, String> {
        Model::from_glb("made.glb", &self.glb()).map_err(|error| error.to_string())
    }
}

pub trait Component: bytemuck::Pod {
    const CODE: u32;
}

macro_rules! components {
    ($($type:ty = $code:literal),*) => { $(impl Component for $type { const CODE: u32 = $code; })* };
}
components!(i8 = 5120, u8 = 5121, i16 = 5122, u16 = 5123, u32 = 5125, f32 = 5126);

/// Every triangle in model space, at `seconds` of `clip`, wound as its mesh is.
pub fn posed(model: &Model, clip: Option<usize>, seconds: f32) -> Vec<[Vec3; 3]> {
    let mut pose = Vec::new();
    if let Some(skeleton) = &model.skeleton {
        pose.resize(skeleton.joint_count(), Affine3A::ZERO);
        skeleton.pose(clip, seconds, &mut PoseScratch::default(), &mut pose);
    }
    let mut triangles = Vec::new();
    for part in &model.parts {
        let positions: Vec<_> = part.mesh.posed_positions(&pose).collect();
        for place in &part.transforms {
            let corner = |vertex: u32| place.transform_point3(positions[vertex as usize]);
            triangles.extend(part.mesh.indices.as_chunks().0.iter().map(|triangle: &[u32; 3]| triangle.map(corner)));
        }
    }
    triangles
}

pub fn triangles(model: &Model) -> Vec<[Vec3; 3]> {
    posed(model, None, 0.0)
}

/// Along the front's normal, and as long as the area.
pub fn area([a, b, c]: [Vec3; 3]) -> Vec3 {
    0.5 * (b - a).cross(c - a)
}

#[track_caller]
pub fn assert_near(found: Vec3, expected: impl Into<Vec3>) {
    let expected = expected.into();
    assert!(found.abs_diff_eq(expected, 1e-4), "{found} is not {expected}");
}

#[track_caller]
pub fn assert_refused<T: std::fmt::Debug>(result: Result<T, String>, phrases: &[&str]) {
    let message = result.unwrap_err();
    assert!(phrases.iter().all(|phrase| message.contains(phrase)), "{message:?} lacks one of {phrases:?}");
}
