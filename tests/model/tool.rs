//! Models through the `orogen` tool: bare, in scenes, and in `demo:crowd`.

use std::collections::HashSet;

use orogen::glam::{DMat4, DVec3};
use serde_json::json;

use crate::animation::skinned;
use crate::support::{Gltf, TRIANGLE};
use crate::transforms::file_of;
use crate::workspace::{Workspace, hill};

const METHODS: [&str; 7] = ["static", "dynamic", "constants", "instanced", "segments", "individual", "auto"];
/// A square of 2 m round the origin, facing +Z.
const SQUARE: &str = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n";
const FROM_THE_FRONT: &str = "--eye 0,0,10 --target 0,0,0 --fov 90";

/// Metres to what each of 40 x 30 pixels shows.
fn depths(workspace: &Workspace, arguments: &str) -> Vec<f32> {
    workspace.run(&format!("render {arguments} --depth depth.npy"));
    workspace.array("depth.npy", 30, 40)
}

fn covered(depths: &[f32]) -> Vec<bool> {
    depths.iter().map(|depth| depth.is_finite()).collect()
}

/// Checks a view [`FROM_THE_FRONT`] against rectangles that face it, given as a centre and half a width and height.
#[track_caller]
fn assert_shows(depths: &[f32], rectangles: &[([f32; 3], [f32; 2])]) {
    for (at, found) in depths.iter().enumerate() {
        let slope = [(at % 40) as f32 - 19.5, 14.5 - (at / 40) as f32].map(|pixels| pixels / 15.0);
        let hits = rectangles.iter().filter_map(|(centre, half)| {
            let depth = 10.0 - centre[2];
            (0..2).all(|axis| (slope[axis] * depth - centre[axis]).abs() < half[axis]).then_some(depth)
        });
        let expected = hits.fold(f32::INFINITY, f32::min);
        assert!(*found == expected || (found - expected).abs() < 1e-3, "pixel {at} is at {found}, not {expected}");
    }
}

#[test]
fn every_method_puts_instances_where_their_matrices_say() {
    let workspace = Workspace::new();
    workspace.write("art/square.obj", SQUARE);
    let place = |at: [f64; 3], scale: [f64; 3]| DMat4::from_translation(at.into()) * DMat4::from_scale(scale.into());
    let places = [
        place([-4.0, 2.0, 0.0], [1.2; 3]),
        place([4.0, 0.0, 2.0], [-1.0, 3.0, 1.0]),
        place([0.0, 0.0, 99.0], [1.0; 3]),
    ];
    workspace.write("art/places.npy", file_of(&places));
    workspace.write("art/scene.toml", "[[mesh]]\nsource = 'square.obj'\ninstances = 'places.npy'");
    let expected = [([-4.0, 2.0, 0.0], [1.2; 2]), ([4.0, 0.0, 2.0], [1.0, 3.0])];
    for method in METHODS {
        let arguments = format!("art/scene.toml {FROM_THE_FRONT} --set mesh.0.batching={method}");
        assert_shows(&depths(&workspace, &arguments), &expected);
    }
    // The sky is one more.
    for (culling, triangles) in [("frustum", 4 + 1), ("none", 6 + 1)] {
        let arguments = format!("art/scene.toml {FROM_THE_FRONT} --set render.culling={culling} --stats stats.json");
        assert_shows(&depths(&workspace, &arguments), &expected);
        assert_eq!(workspace.json("stats.json")["frames"][0]["triangles"], triangles);
    }
}

#[test]
fn the_model_is_scaled_then_turned_and_its_instances_are_moved_together() {
    let workspace = Workspace::new();
    workspace.write("square.obj", SQUARE);
    workspace.write("places.npy", file_of(&[DMat4::from_translation(DVec3::X * 4.0)]));
    let keys = "instances = 'places.npy'\nscale = [4, 1.2, 1]\nrotation = [0, 0, 90]\nposition = [0, 2, 0]";
    workspace.write(
        "scene.toml",
        format!("[[mesh]]\nsource = 'square.obj'\n{keys}\n[[mesh]]\nsource = 'square.obj'\nscale = 2"),
    );
    let found = depths(&workspace, &format!("scene.toml {FROM_THE_FRONT}"));
    assert_shows(&found, &[([4.0, 2.0, 0.0], [1.2, 4.0]), ([0.0; 3], [2.0; 2])]);
}

#[test]
fn a_bare_model_of_any_size_place_or_facing_fills_the_picture_uncut() {
    let workspace = Workspace::new();
    let facing_down = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0];
    for (corners, scale, offset) in [(TRIANGLE, 1e-3, 0.0), (TRIANGLE, -1e5, 0.0), (facing_down, 1.0, -5e6)] {
        let mut gltf = Gltf::new(&corners);
        gltf.json["nodes"][0] = json!({ "mesh": 0, "scale": [scale, scale, scale] });
        workspace.write("model.glb", gltf.glb());
        let covered = covered(&depths(&workspace, &format!("model.glb --set mesh.0.position=[0,{offset},0]")));
        assert!(covered.iter().filter(|is_covered| **is_covered).count() > 120, "at a scale of {scale}");
        assert!((0..1200).all(|at| !covered[at] || ((1..39).contains(&(at % 40)) && (1..29).contains(&(at / 40)))));
    }
}

#[test]
fn time_and_frame_numbers_drive_the_chosen_clip() {
    let workspace = Workspace::new();
    let mut gltf = Gltf::new(&[-9.0, -9.0, 0.0, 9.0, -9.0, 0.0, 0.0, 9.0, 0.0]);
    gltf.animate(0, "scale", "STEP", &[0.0], &[1.0; 3]);
    gltf.animate(0, "translation", "LINEAR", &[0.0, 1.0], &[0.0, 0.0, 0.0, 0.0, 0.0, -60.0]);
    workspace.write("model.glb", gltf.glb());
    for (options, recession) in [
        ("translation --time 0.25", 15.0),
        ("1 --frames 4", 3.0),
        ("1 --frames 4 --time 1.5", 30.0),
        ("1 --time 0.25 --set mesh.0.speed=2", 30.0),
        ("0 --time 0.25", 0.0),
        ("false --time 0.25", 0.0),
    ] {
        let found =
            depths(&workspace, &format!("model.glb {FROM_THE_FRONT} --set mesh.0.animation={options}"))[15 * 40 + 20];
        assert!((found - 10.0 - recession).abs() < 0.01, "{options}: {found}");
    }
}

#[test]
fn staggered_instances_differ_in_phase_and_take_their_colour() {
    let workspace = Workspace::new();
    let mut gltf = Gltf::new(&TRIANGLE);
    gltf.animate(0, "translation", "LINEAR", &[0.0, 1.0], &[0.0, 0.0, 0.0, 0.0, 0.0, -2.0]);
    workspace.write("model.glb", gltf.glb());
    workspace.write("row.npy", file_of(&[-9.0, -3.0, 3.0].map(|x| DMat4::from_translation(DVec3::X * x))));
    let keys = "instances = 'row.npy'\nscale = 3\ncolor = [1, 0, 0]";
    workspace.write("scene.toml", format!("[[mesh]]\nsource = 'model.glb'\n{keys}"));
    for (stagger, phases) in [(false, 1), (true, 3)] {
        let found = depths(&workspace, &format!("scene.toml {FROM_THE_FRONT} -o a.png --set mesh.0.stagger={stagger}"));
        let drawn = || (0..found.len()).filter(|at| found[*at].is_finite());
        assert_eq!(drawn().map(|at| (found[at] * 64.0).round() as u32).collect::<HashSet<_>>().len(), phases);
        let picture = workspace.picture("a.png");
        assert!(drawn().map(|at| picture.pixels()[at]).all(|[red, green, ..]| red / 2 > green));
    }
}

#[test]
fn a_model_stands_on_terrain_and_hides_it() {
    let workspace = Workspace::new();
    workspace.write("square.obj", SQUARE);
    let mesh =
        "[[mesh]]\nsource = 'square.obj'\nrotation = [-90, 0, 0]\nscale = 4\nposition = [30, 20, 30]\non_ground = true";
    workspace
        .write("scene.toml", format!("[terrain]\nsource = 'hill.r32'\nspacing = [1, 1]\nclipmap_size = 63\n{mesh}"));
    let found = depths(&workspace, "scene.toml --eye 30,200,30.001 --target 30,0,30 --fov 30");
    let to_ground = 200.0 - hill(30, 30);
    assert!((found[15 * 40 + 20] - (to_ground - 20.0)).abs() < 0.01);
    assert!((to_ground - 15.0..200.0).contains(&found[15 * 40 + 30]));
    workspace.fails("info scene.toml --set mesh.0.position=[-9,0,0]", 1, &["mesh.0.on_ground", "no ground"]);
}

#[test]
fn info_describes_a_model() {
    let workspace = Workspace::new();
    workspace.write("arm.glb", skinned().glb());
    let facts: serde_json::Value = serde_json::from_str(&workspace.run("info arm.glb --json")).unwrap();
    let mesh = &facts["meshes"][0];
    assert_eq!([&facts["triangles"], &mesh["vertices"], &mesh["joints"], &mesh["instances"]], [1, 3, 2, 1]);
    assert_eq!(
        (&mesh["clips"], &mesh["max"]),
        (&json!([{ "name": "rotation", "seconds": 2.0 }]), &json!([1.0, 1.0, 0.0]))
    );
    assert!(workspace.run("info arm.glb").contains("rotation"));
}

#[test]
fn mistakes_name_the_table_and_the_key() {
    let workspace = Workspace::new();
    workspace.write("arm.glb", skinned().glb());
    workspace.write("cut.glb", &skinned().glb()[..99]);
    workspace.write("turned.npy", file_of(&[DMat4::from_translation(DVec3::X).transpose()]));
    for (keys, words) in [
        ("", &["mesh.1.source", "missing"][..]),
        ("source = 'arm.glb'\nbatchng = 'auto'", &["mesh.1.batchng", "mean mesh.1.batching?"]),
        ("source = 'arm.glb'\nbatching = 'fast'", &["mesh.1.batching", "segments"]),
        ("source = 'arm.glb'\nscale = [1, 0, 1]", &["mesh.1.scale", "out of range"]),
        ("source = 'arm.glb'\nanimation = 'run'", &["mesh.1.animation", "0 \"rotation\""]),
        ("source = 'arm.glb'\ninstances = 'turned.npy'", &["turned.npy", "matrix 0"]),
        ("source = 'cut.glb'", &["cut.glb", "ends early"]),
        ("source = 'gone.obj'", &["gone.obj", "no such file"]),
    ] {
        workspace.write("scene.toml", format!("[[mesh]]\nsource = 'arm.glb'\n[[mesh]]\n{keys}"));
        workspace.fails("render scene.toml", 1, words);
    }
    workspace.write("scene.toml", "[mesh]\nsource = 'arm.glb'");
    workspace.fails("render scene.toml", 1, &["scene.toml", "[[mesh]]"]);
    workspace.fails("render arm.glb --set mesh.0.batching=fast", 2, &["mesh.0.batching"]);
    workspace.fails("render arm.glb --set mesh.batching=static", 2, &["numbered from 0"]);
    workspace.fails("render arm.glb --set mesh.0.instances=turned.npy --depth turned.npy", 2, &["turned.npy"]);
}

#[test]
fn the_crowd_is_thousands_strong_and_uploads_only_those_who_walk() {
    let workspace = Workspace::new();
    workspace.run("render demo:crowd --frames 2 --size 64x48 --eye 0,2,20 --target 0,1,0 -o %d.png --stats stats.json");
    let frame = &workspace.json("stats.json")["frames"][1];
    let [instances, uploaded] = ["instances", "uploaded_instances"].map(|key| frame[key].as_u64().unwrap());
    assert!(instances > 10_000 && (1000..instances).contains(&uploaded), "{frame}");
    assert_ne!(workspace.picture("0.png"), workspace.picture("1.png"));
}
