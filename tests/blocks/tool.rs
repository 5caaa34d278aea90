//! Block terrain through scene keys and the command line.

use crate::workspace::Workspace;

const RENDER: &str = "render scene/blocks.toml --eye 4,300,160 --target 320,300,160";

/// A scene whose camera stands in front of a ridge.
fn workspace(more_keys: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace.write_heights("scene/ridge.r32", 97, |x, _| (400.0 - 9.0 * (x as f32 - 14.0).abs()).max(280.0));
    let keys = "[terrain]\nsource = 'ridge.r32'\nmethod = 'blocks'\nspacing = [4, 4]\n";
    workspace.write("scene/blocks.toml", [keys, more_keys].concat());
    workspace
}

#[test]
fn each_culling_key_gives_the_same_depth_from_fewer_blocks() {
    let workspace = workspace("");
    let [none, frustum, auto] = ["none", "frustum", "auto"].map(|mode| {
        workspace.run(&format!("{RENDER} --set render.culling={mode} --depth {mode}.npy --stats {mode}.json"));
        assert_eq!(workspace.read(&format!("{mode}.npy")), workspace.read("none.npy"));
        workspace.json(&format!("{mode}.json"))["frames"][0]["triangles"].as_u64().unwrap()
    });
    assert!(workspace.array("none.npy", 30, 40).iter().filter(|depth| depth.is_finite()).count() > 600);
    // The sky is one triangle.
    assert!(none == 36 * 512 + 1 && frustum < none && 3 * auto < frustum, "{none}, {frustum}, {auto}");
}

#[test]
fn sets_are_stored_reused_and_baked_again_for_other_heights_but_never_written_over_another_file() {
    let workspace = workspace("visible_sets = 'ridge.ovs'\nsquare_cells = 8\n");
    let modified = || workspace.path("scene/ridge.ovs").metadata().unwrap().modified().unwrap();
    workspace.run("bake scene/ridge.r32 --set terrain.square_cells=8 -o by-name.ovs");
    workspace.run(RENDER);
    let first = modified();
    workspace.run(RENDER);
    assert!(modified() == first && workspace.read("scene/ridge.ovs") == workspace.read("by-name.ovs"));

    let output = workspace.command(&format!("{RENDER} --set terrain.height_scale=0.5")).output().unwrap();
    assert!(output.status.success() && String::from_utf8_lossy(&output.stderr).contains("baked for other heights"));
    assert!(workspace.read("scene/ridge.ovs") != workspace.read("by-name.ovs"));

    workspace.fails(
        &format!("{RENDER} --set terrain.visible_sets=ridge.r32"),
        1,
        &["ridge.r32", "not a file of visible"],
    );
    workspace.fails(&format!("{RENDER} --set terrain.visible_sets=absent/a.ovs"), 1, &["a.ovs", "folder"]);
    workspace.fails(&format!("{RENDER} --set terrain.square_cells=5"), 2, &["terrain.square_cells"]);
    workspace.fails(&format!("{RENDER} --set terrain.detail_levels=7"), 1, &["blocks.toml", "12289 x 12289"]);
}

#[test]
fn a_pyramid_gives_its_files_depth_and_the_demo_hides_a_third_of_its_blocks() {
    let workspace = Workspace::new();
    workspace.run("bake hill.r32 -o hill.oro");
    for name in ["hill.r32", "hill.oro"] {
        workspace.run(&format!(
            "render {name} --set terrain.method=blocks --eye 9,190,9 --target 40,120,40 --depth {name}.npy"
        ));
    }
    assert_eq!(workspace.read("hill.r32.npy"), workspace.read("hill.oro.npy"));

    assert!(workspace.array("hill.oro.npy", 30, 40).iter().filter(|depth| depth.is_finite()).count() > 300);
    workspace.run("render demo:blocks --stats demo.json");
    let count = |name: &str| workspace.json("demo.json")["frames"][0][name].as_u64().unwrap();
    assert!(2 * count("hidden_blocks") > count("drawn_blocks") && count("drawn_blocks") > 20);
}
