//! Scene files.

use orogen::scene::{Description, Scene};

use crate::workspace::{Workspace, hill};

#[test]
fn a_version_1_scene_means_what_it_did_however_it_is_saved() {
    let (workspace, text) = (Workspace::new(), include_str!("fixtures/scene-v1.toml"));
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n").replace("\"../hill.r32\"", "'..\\hill.r32'"));
    workspace.write("scenes/plain.toml", text);
    workspace.write("scenes/notepad.TOML", windows.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    for name in ["plain.toml", "notepad.TOML"] {
        workspace.run(&format!("render scenes/{name} --size 9x9 --depth depth.npy -o picture.png"));
        assert!((workspace.array("depth.npy", 9, 9)[40] - (400.0 - (2.0 * hill(10, 10) - 30.0 + 7.0))).abs() < 0.01);
        assert!(
            workspace
                .picture("picture.png")
                .pixels()
                .iter()
                .all(|[red, green, blue, _]| *red > 0 && (*green, *blue) == (0, 0))
        );
    }
}

#[test]
fn faults_name_the_file_the_key_and_the_fix() {
    let workspace = Workspace::new();
    let deep = format!("a = {}{}", "[".repeat(100_000), "]".repeat(100_000));
    for (text, words) in [
        ("[terrain]\nsorce = 'hill.r32'", &["terrain.sorce", "did you mean terrain.source"][..]),
        ("[terain]\nsource = 'hill.r32'", &["did you mean terrain.source"]),
        ("[terrain]\nsource = 'hill.r32'\nshadows = true", &["did you mean render.shadows"]),
        ("[render]\nculling = 'fast'", &["render.culling", "frustum"]),
        ("[terrain]\nsource = 'hill.r32'\nspacing = [1, 'a']", &["terrain.spacing"]),
        ("[terrain]\nsource = 'hill.r32'\nspacing = [1, nan]", &["terrain.spacing", "range"]),
        ("[terrain]\nseed = 1", &["terrain.source", "missing"]),
        ("[terrain]\nsource = 'fractal'\nlevels = 2", &["2 levels"]),
        ("\n\n[terrain\n", &["line 3"]),
        ("version = 2\n[holograms]", &["version 2", "update"]),
        ("", &["is empty"]),
        (&deep, &["line 1"]),
    ] {
        workspace.write("scene.toml", text);
        workspace.fails("render scene.toml", 1, &[&["scene.toml"], words].concat());
    }
}

#[test]
fn a_scenes_own_path_is_followed_unless_a_camera_is_given() {
    let workspace = Workspace::new();
    workspace.write("data/path.csv", "10,200,10,10,0,10\n20,200,30,20,0,30\n");
    workspace.write("data/scene.toml", "camera.path = 'path.csv'\nterrain.source = '../hill.r32'");
    workspace.run("render data/scene.toml --frames 3 --size 1x1 --depth own%d.npy");
    workspace.run("render data/scene.toml --frames 2 --size 1x1 --depth given.npy --eye 5,200,5 --target 5,0,5");
    for (name, x, z) in [("own0.npy", 10, 10), ("own1.npy", 20, 30), ("own2.npy", 20, 30), ("given.npy", 5, 5)] {
        assert!((workspace.array(name, 1, 1)[0] - (200.0 - hill(x, z))).abs() < 0.01, "{name}");
    }
}

#[test]
fn the_demos_camera_stays_clear_of_the_ground_all_the_way_round() {
    let scene = Scene::load(&Description::read(&["demo:mountains"], &[""; 0]).unwrap()).unwrap();
    for eye in (0..2000).map(|step| scene.camera(30 * step).eye) {
        assert!(eye.y > scene.terrain().unwrap().height_at(eye.x, eye.z).unwrap().unwrap() + 30.0, "at {eye}");
    }
}
