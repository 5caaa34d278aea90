//! Skins, rigid animation and the sampling of keys.

use std::f32::consts::FRAC_1_SQRT_2;

use orogen::formats::model::{Bone, Joint, PoseScratch, Skeleton};
use orogen::glam::{Affine3A, Mat4, Vec3};
use serde_json::json;

use crate::common::allocations;
use crate::support::{Gltf, TRIANGLE, area, assert_near, posed, triangles};

const QUARTER_TURN: [f32; 8] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2];

/// A triangle whose last corner follows an elbow at (0, 0.5, 0), and whose second follows it halfway.
pub fn skinned() -> Gltf {
    let mut gltf = Gltf::new(&TRIANGLE);
    gltf.attribute("JOINTS_0", "VEC4", &[0_u8, 99, 99, 99, 0, 1, 0, 0, 1, 0, 0, 0]);
    gltf.attribute("WEIGHTS_0", "VEC4", &[255_u8, 0, 0, 0, 100, 100, 0, 0, 255, 0, 0, 0]);
    let binds = [Mat4::IDENTITY, Mat4::from_translation(-0.5 * Vec3::Y)].map(|matrix| matrix.to_cols_array());
    let binds = gltf.accessor("MAT4", binds.as_flattened());
    // A skinned node's own transform must have no effect. The elbow comes before its parent.
    gltf.json["nodes"] = json!([{ "mesh": 0, "skin": 0, "translation": [50, 0, 0] }, { "translation": [0, 0.5, 0] }, { "children": [1] }]);
    gltf.json["scenes"][0]["nodes"] = json!([0, 2]);
    gltf.json["skins"] = json!([{ "joints": [2, 1], "inverseBindMatrices": binds }]);
    gltf.animate(1, "rotation", "LINEAR", &[0.0, 1.0, 2.0], &[&QUARTER_TURN[..], &QUARTER_TURN[4..]].concat());
    gltf
}

#[test]
fn a_skin_bends_about_its_joints_and_loops() {
    let model = skinned().read().unwrap();
    assert_eq!(triangles(&model), [[Vec3::ZERO, Vec3::X, Vec3::Y]]);
    assert_eq!(model.skeleton.as_ref().unwrap().clips()[0].duration, 2.0);
    for seconds in [1.5, 3.5, -0.5] {
        let [root, blended, tip] = posed(&model, Some(0), seconds)[0];
        assert_near(root, Vec3::ZERO);
        assert_near(blended, [0.75, 0.75, 0.0]);
        assert_near(tip, [-0.5, 0.5, 0.0]);
    }
    for (clip, seconds) in [(0, f32::NAN), (7, 1.5)] {
        assert_eq!(posed(&model, Some(clip), seconds), triangles(&model));
    }
}

#[test]
fn skins_merge_into_one_skeleton() {
    let mut gltf = skinned();
    gltf.json["skins"].as_array_mut().unwrap().push(json!({ "joints": [4, 4] }));
    gltf.push("nodes", json!({ "mesh": 0, "skin": 1, "children": [4] }));
    gltf.push("nodes", json!({ "translation": [0, 0, 3], "scale": [1, 2, 1] }));
    gltf.json["scenes"][0]["nodes"] = json!([0, 2, 3]);
    let moved = posed(&gltf.read().unwrap(), Some(0), 1.5);
    assert_near(moved[0][2], [-0.5, 0.5, 0.0]);
    assert_near(moved[1][2], [0.0, 2.0, 3.0]);
}

#[test]
fn eight_influences_become_the_strongest_four() {
    let mut gltf = skinned();
    gltf.json["skins"] = json!([{ "joints": [1, 1, 1, 1, 2, 2, 2, 2] }]);
    gltf.attribute("JOINTS_0", "VEC4", &[0_u16, 1, 2, 3].repeat(3));
    gltf.attribute("JOINTS_1", "VEC4", &[4_u16, 5, 6, 7].repeat(3));
    gltf.attribute("WEIGHTS_0", "VEC4", &[0.05_f32, 0.16, 0.05, 0.08].repeat(3));
    gltf.attribute("WEIGHTS_1", "VEC4", &[0.32_f32, 0.05, 0.05, 0.24].repeat(3));
    let mesh = gltf.read().unwrap().parts[0].mesh.clone();
    assert_eq!(mesh.joints[0], [4, 7, 1, 3]);
    assert_near(Vec3::from_slice(&mesh.weights[0]), [0.4, 0.3, 0.2]);
}

#[test]
fn each_interpolation_follows_its_curve() {
    // x = t³ from t = 1 to 3, which a Hermite spline reproduces from its slopes.
    let cubic = [99.0, 1.0, 3.0, 27.0, 27.0, 99.0];
    for (interpolation, keys, expected) in
        [("STEP", &[1.0, 27.0][..], 1.0), ("LINEAR", &[1.0, 27.0], 7.5), ("CUBICSPLINE", &cubic, 3.375)]
    {
        let mut gltf = Gltf::new(&TRIANGLE);
        let values: Vec<f32> = keys.iter().flat_map(|x| [*x, 0.0, 0.0]).collect();
        gltf.animate(0, "translation", interpolation, &[1.0, 3.0], &values);
        let model = gltf.read().unwrap();
        assert_near(posed(&model, Some(0), 1.5)[0][0], expected * Vec3::X);
        assert_near(posed(&model, Some(0), 0.5)[0][0], Vec3::X);
    }
}

#[test]
fn rotations_take_the_shorter_arc_at_an_even_pace() {
    let mut gltf = Gltf::new(&TRIANGLE);
    let negated: Vec<_> = QUARTER_TURN.iter().zip(0..).map(|(part, at)| if at < 4 { *part } else { -part }).collect();
    gltf.animate(0, "rotation", "LINEAR", &[0.0, 3.0], &negated);
    assert_near(posed(&gltf.read().unwrap(), Some(0), 1.0)[0][1], [0.75_f32.sqrt(), 0.5, 0.0]);
}

#[test]
fn a_mirrored_stretched_child_of_a_moving_node_keeps_its_front_and_normals() {
    let mut gltf = Gltf::new(&[0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0]);
    gltf.json["nodes"] = json!([{ "children": [1] }, { "mesh": 0, "scale": [-1, 3, 1], "translation": [2, 0, 0] }]);
    gltf.animate(0, "translation", "LINEAR", &[0.0, 2.0], &[0.0, 0.0, 0.0, 0.0, 0.0, 8.0]);
    let model = gltf.read().unwrap();
    let triangle = posed(&model, Some(0), 1.0)[0];
    assert_near(triangle.iter().sum(), [5.0, 3.0, 13.0]);
    let outward = Vec3::new(-3.0, 1.0, 3.0).normalize();
    assert_near(area(triangle).normalize(), outward);
    assert_near(model.parts[0].mesh.normals[0], outward);
}

#[test]
fn a_node_that_grows_from_nothing_appears() {
    let mut gltf = Gltf::new(&TRIANGLE);
    gltf.json["nodes"][0]["scale"] = json!([0, 0, 0]);
    gltf.animate(0, "scale", "LINEAR", &[0.0, 2.0], &[0.0, 0.0, 0.0, 4.0, 4.0, 4.0]);
    assert_near(posed(&gltf.read().unwrap(), Some(0), 1.0)[0][1], [2.0, 0.0, 0.0]);
}

#[test]
fn posing_again_allocates_nothing() {
    let skeleton = skinned().read().unwrap().skeleton.unwrap();
    let (mut scratch, mut pose) = (PoseScratch::default(), [Affine3A::ZERO; 2]);
    skeleton.pose(None, 0.0, &mut scratch, &mut pose);
    assert_eq!(allocations::counted(|| skeleton.pose(Some(0), 0.5, &mut scratch, &mut pose)).1, 0);
}

#[test]
fn a_skeleton_built_in_code_is_checked() {
    let joint = |bone| Joint { bone, inverse_bind: Affine3A::IDENTITY };
    let fault = |parent, bone| Skeleton::new(vec![Bone::new(parent, Vec3::Y)], vec![joint(bone)], vec![]).err();
    assert_eq!(fault(None, 0), None);
    assert!(fault(Some(0), 0).unwrap().to_string().contains("bone 0"));
    assert!(fault(None, 1).unwrap().to_string().contains("joint 0"));
}
