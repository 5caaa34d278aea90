//! glTF's materials, maps and tangents.

use std::sync::Arc;

use orogen::formats::model::{AlphaMode, Wrap};
use orogen::glam::{Vec2, Vec3, Vec4};
use serde_json::{Value, json};

use crate::support::{Folder, Gltf, TRIANGLE, assert_near, assert_refused, png};

pub fn textured(material: Value) -> Gltf {
    let mut gltf = Gltf::new(&TRIANGLE);
    gltf.attribute("TEXCOORD_0", "VEC2", &[0.0_f32, 1.0, 1.0, 1.0, 0.0, 0.0]);
    let view = gltf.view(&png(&[[1, 2, 3], [4, 5, 6]]));
    gltf.json["images"] = json!([{ "bufferView": view }]);
    gltf.json["samplers"] = json!([{ "magFilter": 9728, "wrapS": 33071, "wrapT": 33648 }]);
    gltf.json["textures"] = json!([{ "source": 0, "sampler": 0 }, { "source": 0 }]);
    gltf.primitive()["material"] = gltf.push("materials", material).into();
    gltf
}

#[test]
fn factors_maps_and_samplers_arrive() {
    let transform = json!({ "offset": [0.5, 0], "scale": [2, 1], "rotation": std::f32::consts::FRAC_PI_2 });
    let gltf = textured(json!({
        "pbrMetallicRoughness": {
            "baseColorFactor": [0.5, 0.25, 1, 0.75],
            "roughnessFactor": 0.25,
            "baseColorTexture": { "index": 0, "extensions": { "KHR_texture_transform": transform } },
        },
        "emissiveTexture": { "index": 1 },
        "emissiveFactor": [1, 0.5, 0],
        "alphaMode": "MASK",
        "doubleSided": true,
        "extensions": { "KHR_materials_unlit": {}, "KHR_materials_emissive_strength": { "emissiveStrength": 4 } },
    }));
    let material = gltf.read().unwrap().materials.remove(0);
    assert_eq!((material.base_color, material.emissive), (Vec4::new(0.5, 0.25, 1.0, 0.75), Vec3::new(4.0, 2.0, 0.0)));
    assert_eq!((material.metallic, material.roughness, material.alpha), (1.0, 0.25, AlphaMode::Mask(0.5)));
    assert!(material.double_sided && material.unlit);
    let (color, emissive) = (material.base_color_map.unwrap(), material.emissive_map.unwrap());
    assert!(Arc::ptr_eq(&color.picture, &emissive.picture));
    assert_eq!(color.picture.pixels(), [[1, 2, 3, 255], [4, 5, 6, 255]]);
    assert_eq!((color.wrap, color.nearest), ([Wrap::Clamp, Wrap::Mirror], true));
    assert_eq!((emissive.wrap, emissive.nearest), ([Wrap::Repeat; 2], false));
    assert_near(color.transform.transform_point2(Vec2::X).extend(0.0), [0.5, -2.0, 0.0]);
}

#[test]
fn missing_tangents_follow_the_picture_also_where_it_is_mirrored() {
    let mut gltf = textured(json!({ "normalTexture": { "index": 0 } }));
    gltf.attribute("POSITION", "VEC3", &[&TRIANGLE[..], &[-1.0, 0.0, 0.0]].concat());
    gltf.attribute("NORMAL", "VEC3", &[0.0_f32, 0.0, 1.0].repeat(4));
    gltf.attribute("TEXCOORD_0", "VEC2", &[0.0_f32, 1.0, 1.0, 1.0, 0.0, 0.0, 1.0, 1.0]);
    gltf.indices(&[0_u8, 1, 2, 0, 2, 3]);
    let mesh = gltf.read().unwrap().parts[0].mesh.clone();
    assert_eq!(mesh.indices.len(), 6);
    for (corner, vertex) in mesh.indices.iter().enumerate() {
        let tangent = mesh.tangents[*vertex as usize];
        assert_near(tangent.truncate(), if corner < 3 { Vec3::X } else { Vec3::NEG_X });
        assert_near(Vec3::Z.cross(tangent.truncate()) * tangent.w, Vec3::Y);
    }
}

#[test]
fn the_first_map_chooses_the_set_of_uvs() {
    let color = json!({ "baseColorTexture": { "index": 0, "texCoord": 1 } });
    let mut gltf = textured(json!({ "pbrMetallicRoughness": color, "occlusionTexture": { "index": 0 } }));
    gltf.attribute("TEXCOORD_1", "VEC2", &[0.25_f32; 6]);
    let model = gltf.read().unwrap();
    assert_eq!(model.parts[0].mesh.uvs, [Vec2::splat(0.25); 3]);
    assert!(model.materials[0].occlusion_map.is_none() && model.warnings[0].contains("materials[0]"));
}

#[test]
fn a_missing_image_warns_and_a_damaged_one_fails() {
    let (folder, mut gltf) = (Folder::new(), textured(json!({ "emissiveTexture": { "index": 0 } })));
    gltf.json["images"][0] = json!({ "uri": "a%20b.png" });
    let model = folder.read("a.glb", gltf.glb()).unwrap();
    assert!(model.materials[0].emissive_map.is_none() && model.warnings[0].contains("a b.png"));
    folder.write("a b.png", png(&[[9; 3]]));
    assert!(folder.read("a.glb", gltf.glb()).unwrap().materials[0].emissive_map.is_some());
    folder.write("a b.png", &png(&[[9; 3]])[..40]);
    assert_refused(folder.read("a.glb", gltf.glb()), &["a.glb", "images[0]", "a b.png", "damaged"]);
}
