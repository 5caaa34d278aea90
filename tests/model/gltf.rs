//! glTF's geometry, nodes and containers.

use orogen::glam::{Vec2, Vec3, Vec4};
use serde_json::json;

use crate::support::{Folder, Gltf, TRIANGLE, area, assert_near, assert_refused, triangles};

const CORNERS: [Vec3; 3] = [Vec3::ZERO, Vec3::X, Vec3::Y];

#[test]
fn bare_positions_get_indices_and_flat_normals() {
    let mut gltf = Gltf::new(&[&TRIANGLE[..], &[0.0, 0.0, 1.0]].concat());
    gltf.indices(&[0_u8, 1, 2, 0, 3, 1]);
    let mesh = gltf.read().unwrap().parts[0].mesh.clone();
    assert_eq!(mesh.normals, [[Vec3::Z; 3], [Vec3::Y; 3]].concat());
    assert_eq!(triangles(&Gltf::new(&TRIANGLE).read().unwrap()), [CORNERS]);
}

#[test]
fn normals_that_are_zero_nan_or_long_are_mended() {
    let mut gltf = Gltf::new(&TRIANGLE);
    gltf.attribute("NORMAL", "VEC3", &[0.0, 0.0, 0.0, f32::NAN, 0.0, 0.0, 5.0, 0.0, 0.0]);
    assert_eq!(gltf.read().unwrap().parts[0].mesh.normals, [Vec3::Z, Vec3::Z, Vec3::X]);
}

#[test]
fn every_index_type_picks_from_a_larger_accessor() {
    let writers: [fn(&mut Gltf); 3] =
        [|to| to.indices(&[2_u8, 3, 4]), |to| to.indices(&[2_u16, 3, 4]), |to| to.indices(&[2_u32, 3, 4])];
    for write in writers {
        let mut gltf = Gltf::new(&[&[f32::NAN; 6][..], &TRIANGLE, &[9.0; 3]].concat());
        write(&mut gltf);
        assert_eq!(triangles(&gltf.read().unwrap()), [CORNERS]);
    }
}

#[test]
fn strips_and_fans_face_one_way_and_lines_only_warn() {
    for (mode, order) in [(5, [0_u8, 1, 3, 2]), (6, [0, 1, 2, 3])] {
        let mut gltf = Gltf::new(&[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0, 0.0]);
        gltf.indices(&order);
        gltf.primitive()["mode"] = mode.into();
        let lines = json!({ "attributes": { "POSITION": 0 }, "mode": 1 });
        gltf.json["meshes"][0]["primitives"].as_array_mut().unwrap().push(lines);
        let model = gltf.read().unwrap();
        assert_eq!(triangles(&model).into_iter().map(area).collect::<Vec<_>>(), [0.5 * Vec3::Z; 2]);
        assert_eq!(model.warnings, ["made.glb: its points and lines are not drawn"]);
    }
}

#[test]
fn interleaved_and_quantised_attributes_decode() {
    let mut gltf = Gltf::new(&TRIANGLE);
    // Each vertex is a position, padding, and a normalised UV.
    let vertices: [i16; 18] = [0, 0, 0, 9, 0, -32768, -200, 0, 0, 9, 32767, 0, 0, 300, 0, 9, 0, 0];
    let view = gltf.view(bytemuck::cast_slice(&vertices));
    gltf.json["bufferViews"][view]["byteStride"] = 12.into();
    gltf.json["accessors"] = json!([
        { "bufferView": view, "componentType": 5122, "count": 3, "type": "VEC3" },
        { "bufferView": view, "byteOffset": 8, "componentType": 5122, "normalized": true, "count": 3.0, "type": "VEC2" },
    ]);
    gltf.primitive()["attributes"]["TEXCOORD_0"] = 1.into();
    gltf.attribute("COLOR_0", "VEC3", &[255_u8, 0, 51, 0, 0, 0, 0, 0, 0]);
    gltf.attribute("NORMAL", "VEC3", &[0_i8, 0, -127, 0, 0, -128, 0, 0, -127]);
    gltf.json["extensionsRequired"] = json!(["KHR_mesh_quantization"]);
    let mesh = gltf.read().unwrap().parts[0].mesh.clone();
    assert_eq!(mesh.positions, [Vec3::ZERO, -200.0 * Vec3::X, 300.0 * Vec3::Y]);
    assert_eq!(mesh.uvs, [Vec2::NEG_Y, Vec2::X, Vec2::ZERO]);
    assert_eq!((mesh.colors[0], mesh.normals[1]), (Vec4::new(1.0, 0.0, 0.2, 1.0), Vec3::NEG_Z));
}

#[test]
fn sparse_accessors_replace_stored_values_or_zeros() {
    let mut gltf = Gltf::new(&TRIANGLE);
    let (indices, values) = (gltf.view(&[2]), gltf.view(bytemuck::cast_slice(&[0.0_f32, 7.0, 0.0])));
    gltf.json["accessors"][0]["sparse"] = json!({ "count": 1, "indices": { "bufferView": indices, "componentType": 5121 }, "values": { "bufferView": values } });
    assert_eq!(triangles(&gltf.read().unwrap()), [[Vec3::ZERO, Vec3::X, 7.0 * Vec3::Y]]);
    gltf.json["accessors"][0]["bufferView"] = json!(null);
    assert_eq!(triangles(&gltf.read().unwrap()), [[Vec3::ZERO, Vec3::ZERO, 7.0 * Vec3::Y]]);
}

#[test]
fn nodes_and_instances_share_one_part_and_keep_their_mirroring() {
    let mut gltf = Gltf::new(&TRIANGLE);
    let moves = gltf.accessor("VEC3", &[0.0_f32, 0.0, 1.0, 0.0, 0.0, 2.0]);
    let turns = gltf.accessor("VEC4", &[0.0_f32, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0]);
    let instancing =
        json!({ "EXT_mesh_gpu_instancing": { "attributes": { "TRANSLATION": moves, "ROTATION": turns } } });
    gltf.json["nodes"] = json!([
        { "mesh": 0, "scale": [-1, 1, 1], "children": [1, 2, 3] },
        { "mesh": 0, "scale": [1, 3, 1], "translation": [10, 0, 0] },
        { "mesh": 0, "matrix": [1, 0, 0, 0, 2, 1, 0, 0, 0, 0, 1, 0, 0, 0, 5, 1] },
        { "mesh": 0, "scale": [2, 2, 2], "extensions": instancing },
        { "mesh": 0, "name": "in no scene" },
    ]);
    let model = gltf.read().unwrap();
    assert_eq!((model.parts.len(), model.triangle_count()), (1, 5));
    let tips = [[0.0, 1.0, 0.0], [-10.0, 3.0, 0.0], [-2.0, 1.0, 5.0], [0.0, 2.0, 2.0], [0.0, -2.0, 4.0]];
    triangles(&model).iter().zip(tips).for_each(|(triangle, tip)| assert_near(triangle[2], tip));
    assert!(model.parts[0].transforms.iter().all(|place| place.matrix3.determinant() < 0.0));
    assert_eq!(model.bounds(), Some([Vec3::new(-11.0, -2.0, 0.0), Vec3::new(2.0, 3.0, 5.0)]));
}

#[test]
fn default_morph_weights_apply_and_a_node_overrides_them() {
    let mut gltf = Gltf::new(&TRIANGLE);
    let lift = gltf.accessor("VEC3", &[0.0_f32, 0.0, 4.0].repeat(3));
    gltf.primitive()["targets"] = json!([{ "POSITION": lift }]);
    gltf.json["meshes"][0]["weights"] = json!([0.5]);
    gltf.json["nodes"] = json!([{ "mesh": 0, "children": [1] }, { "mesh": 0, "weights": [0.25] }]);
    assert_eq!(triangles(&gltf.read().unwrap()).iter().map(|corners| corners[0].z).collect::<Vec<_>>(), [2.0, 1.0]);
}

#[test]
fn a_chain_of_fifty_thousand_nodes_loads() {
    let mut gltf = Gltf::new(&TRIANGLE);
    gltf.json["nodes"] = (1..=50_000).map(|child| json!({ "children": [child], "translation": [0, 0, 1] })).collect();
    gltf.push("nodes", json!({ "mesh": 0 }));
    assert_eq!(triangles(&gltf.read().unwrap())[0][0].z, 50_000.0);
}

#[test]
fn buffers_are_found_however_they_are_named() {
    let (folder, mut gltf) = (Folder::new(), Gltf::new(&TRIANGLE));
    for name in ["a b.bin", "höhe❤.bin", "Data/Mesh.BIN", "100%25.bin"] {
        folder.write(name, &gltf.binary);
    }
    let base64 = "data:application/octet-stream;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA";
    let names = ["a%20b.bin", "a b.bin", "höhe❤.bin", "h%C3%B6he%E2%9D%A4.bin", "data\\mesh.bin", "C:\\art\\a b.bin"];
    for uri in names.into_iter().chain(["100%25.bin", base64]) {
        gltf.json["buffers"][0]["uri"] = uri.into();
        let model = folder.read("Model.GLTF", format!("\u{feff}{}", gltf.json));
        assert_eq!(triangles(&model.unwrap()), [CORNERS], "{uri}");
    }
    folder.write("short.bin", [0; 35]);
    for (uri, phrase) in [
        ("absent.bin", "absent.bin: no such file"),
        ("short.bin", "35 bytes of 36"),
        ("Data", "is a folder"),
        ("data:;base64,#", "base64"),
        ("https://example.invalid/a%20b.bin", "is not fetched"),
    ] {
        gltf.json["buffers"][0]["uri"] = uri.into();
        assert_refused(folder.read("model.gltf", gltf.json.to_string()), &["model.gltf", "buffers[0]", phrase]);
    }
    gltf.json["buffers"][0]["uri"] = "Cargo.toml".into();
    assert_refused(gltf.read(), &["is another file"]);
}

#[test]
fn required_extensions_fail_by_name_and_optional_ones_warn() {
    for name in ["KHR_draco_mesh_compression", "KHR_texture_basisu", "EXT_meshopt_compression", "ACME_new"] {
        let mut gltf = Gltf::new(&TRIANGLE);
        gltf.json["extensionsUsed"] = json!([name]);
        assert!(gltf.read().unwrap().warnings[0].contains(name));
        gltf.json["extensionsRequired"] = json!([name]);
        assert_refused(gltf.read(), &["made.glb", name]);
    }
}
