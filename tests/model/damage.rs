//! Broken files are errors that name the element, and never a panic or a huge allocation.

use orogen::formats::model::Model;
use serde_json::{Value, json};

use crate::animation::skinned;
use crate::common::Random;
use crate::materials::textured;
use crate::support::{Folder, Gltf, TRIANGLE, assert_refused, png, posed};

fn samples() -> [Gltf; 2] {
    let mut mapped = textured(json!({ "normalTexture": { "index": 0, "scale": 2 }, "alphaCutoff": 0.5 }));
    mapped.indices(&[0_u16, 1, 2]);
    mapped.primitive()["mode"] = 4.into();
    mapped.primitive()["targets"] = json!([{ "POSITION": 0 }]);
    mapped.json["accessors"][0]["sparse"] =
        json!({ "count": 1, "indices": { "bufferView": 3, "componentType": 5123 }, "values": { "bufferView": 0 } });
    mapped.json["bufferViews"][0]["byteStride"] = 12.into();
    let instancing = json!({ "EXT_mesh_gpu_instancing": { "attributes": { "SCALE": 0 } } });
    mapped.json["nodes"][0] = json!({ "mesh": 0, "weights": [1], "scale": [1, 1, 1], "extensions": instancing });
    [skinned(), mapped]
}

/// Whatever loads must be fit to use.
fn exercise(result: Result<Model, String>, name: &str) -> bool {
    match &result {
        Ok(model) => assert_eq!(posed(model, Some(0), 0.7).len() as u64, model.triangle_count()),
        Err(message) => assert!(message.contains(name), "{message}"),
    }
    result.is_ok()
}

#[test]
fn broken_rules_name_their_element() {
    for (pointer, value, phrase) in [
        ("/asset/version", json!("1.0"), "is glTF 1.0"),
        ("/scenes/0/nodes/0", json!(9), "scenes[0]: nodes[9] is named, and there are 3"),
        ("/nodes/0/mesh", json!(1), "nodes[0]: meshes[1]"),
        ("/nodes/0/mesh", json!(-1), "nodes[0].mesh: invalid value"),
        ("/nodes/1", json!({ "children": [2] }), "nodes[1]: its ancestors form a cycle"),
        ("/nodes/0", json!({ "children": [1] }), "nodes[1]: it is a child of both"),
        ("/nodes/1/translation/0", json!(1e300), "nodes[1]: its transform is not finite"),
        ("/accessors/0/count", json!(1_u64 << 62), "meshes[0].primitives[0].accessors[0]: its 4611686018427387904"),
        ("/accessors/0", json!({ "componentType": 5126, "count": 3_u32 << 30, "type": "VEC3" }), "expand to over"),
        ("/accessors/1/count", json!(2), "JOINTS_0 has 2 elements for 3 vertices"),
        ("/accessors/0/type", json!("VEC2"), "accessors[0]: it is \"VEC2\""),
        ("/bufferViews/0/byteOffset", json!(u64::MAX), "bufferViews[0]: it ends past"),
        ("/skins/0/joints", json!([2]), "skins[0]: a vertex uses joint 1"),
        ("/accessors/4/count", json!(2), "animations[0].channels[0]: it has 2 times and 3 values"),
    ] {
        let mut gltf = skinned();
        *gltf.json.pointer_mut(pointer).unwrap() = value;
        assert_refused(gltf.read(), &["made.glb: ", phrase]);
    }
    let mut gltf = Gltf::new(&TRIANGLE);
    gltf.indices(&[0_u32, 1, 3]);
    assert_refused(gltf.read(), &["primitives[0]: index 2 of accessors[1] is 3"]);
    assert_refused(Gltf::new(&[f32::NAN; 9]).read(), &["primitives[0]: the position of vertex 0"]);
    assert_refused(Folder::new().read("deep.gltf", "[".repeat(100_000)), &["deep.gltf", "recursion limit"]);
    assert_refused(Folder::new().read("a.glb", "version https://git-lfs.github.com/spec/v1"), &["git lfs pull"]);
}

fn pointers(value: &Value, here: String, all: &mut Vec<String>) {
    match value {
        Value::Array(items) => (0..).zip(items).for_each(|(at, item)| pointers(item, format!("{here}/{at}"), all)),
        Value::Object(fields) => fields.iter().for_each(|(key, field)| pointers(field, format!("{here}/{key}"), all)),
        _ => {}
    }
    all.push(here);
}

#[test]
fn any_value_in_any_field_loads_or_fails_cleanly() {
    let values = json!([
        null,
        0,
        1,
        2,
        3,
        5,
        6,
        -1,
        1e-40,
        3e38,
        1e300,
        5120,
        5125,
        4_294_967_295_u32,
        u64::MAX,
        "MAT4",
        [],
        {}
    ]);
    for sample in samples() {
        assert!(exercise(sample.read(), ""));
        let mut all = Vec::new();
        pointers(&sample.json, String::new(), &mut all);
        for (pointer, value) in
            all.iter().flat_map(|at| values.as_array().unwrap().iter().map(move |value| (at, value)))
        {
            let mut gltf = sample.clone();
            *gltf.json.pointer_mut(pointer).unwrap() = value.clone();
            exercise(gltf.read(), "made.glb");
        }
    }
}

fn mutate(bytes: &[u8], from: usize, alphabet: &[u8], random: &mut Random) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..random.range(1.0, 5.0) as usize {
        let at = random.range(from as f64, bytes.len() as f64) as usize;
        bytes[at] = alphabet[random.range(0.0, alphabet.len() as f64) as usize];
    }
    bytes
}

#[test]
fn a_cut_glb_fails_and_a_scrambled_one_never_panics() {
    let read = |bytes: &[u8]| exercise(Model::from_glb("a.glb", bytes).map_err(|error| error.to_string()), "a.glb");
    let mut random = Random(2);
    for sample in samples() {
        let whole = sample.glb();
        assert!((0..whole.len()).all(|length| !read(&whole[..length])));
        for from in [0, whole.len() - sample.binary.len()] {
            let alphabet = b"\0\x01\x7e\x7f\x80\xff0129";
            let loaded = (0..1500).filter(|_| read(&mutate(&whole, from, alphabet, &mut random))).count();
            assert!((1..1500).contains(&loaded));
        }
    }
}

#[test]
fn a_cut_or_scrambled_obj_never_panics() {
    let obj =
        b"mtllib a.mtl\nv 2 1 0 1 0 0\nv 1 1 0\nv 1 2e30 0\nv 0 2 0\nv 0 0 0\nv 2 0 0\nvt 0 1\nvt 1e30 1\nvn 0 0 1\n\
        usemtl a\ns 1\nf 1/1 2/2 3/1/1 4 -2 -1\nf 1/2 2/1 \\\n3\n";
    let mtl = b"newmtl a\nKd 1 0.5 0\nNs 10\nd 0.5\nmap_Kd -s 1 2 -clamp on a.png\nbump -bm 2 a.png\nmap_d a.png\n";
    let (folder, mut random, alphabet) = (Folder::new(), Random(3), b"0123456789-/\\ \n#ev\xff");
    folder.write("a.png", png(&[[1; 3], [200; 3]]));
    let mut loaded = 0;
    for round in 0..1500 {
        folder.write("a.mtl", mutate(mtl, 0, alphabet, &mut random));
        let bytes = obj.get(..round).map_or_else(|| mutate(obj, 0, alphabet, &mut random), <[u8]>::to_vec);
        loaded += usize::from(exercise(folder.read("a.obj", bytes), "a.obj"));
    }
    assert!((100..1400).contains(&loaded), "{loaded}");
}
