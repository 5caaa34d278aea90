//! `orogen bake` and `orogen export`, and drawing what was baked.

use std::process::Command;

use crate::workspace::{Workspace, hill};

const SIDE: usize = 700;

pub fn rugged(x: usize, z: usize) -> f32 {
    if (x, z) == (650, 3) { f32::NAN } else { hill(x, z) + ((x * x + 7 * z * x) % 13) as f32 * 0.37 }
}

/// Bakes `map.oro` and damages a tile of its finest level.
pub fn bake_damaged(workspace: &Workspace) {
    workspace.write_heights("map.r32", SIDE, rugged);
    workspace.run("bake map.r32 -o map.oro");
    let mut bytes = workspace.read("map.oro");
    let middle = bytes.len() / 3;
    bytes[middle] ^= 0x10;
    workspace.write("map.oro", bytes);
}

#[test]
fn baking_and_exporting_keep_every_bit_or_the_stated_bound() {
    let workspace = Workspace::new();
    workspace.write_heights("map.r32", SIDE, rugged);
    assert!(workspace.run("bake map.r32 -o exact.oro --set terrain.spacing=[3,4]").contains("lossless"));
    workspace.run("bake map.r32 -o rough.oro --max-error 1.5");
    assert!(workspace.read("rough.oro").len() * 2 < workspace.read("exact.oro").len());
    for (input, scale, bound) in
        [("map.r32", 1.0, 0.0), ("exact.oro", 1.0, 0.0), ("exact.oro", -2.0, 0.0), ("rough.oro", 1.0, 1.5)]
    {
        workspace.run(&format!("export {input} -o out.npy --set terrain.height_scale={scale}"));
        for (at, height) in workspace.array("out.npy", SIDE, SIDE).into_iter().enumerate() {
            let expected = scale * rugged(at % SIDE, at / SIDE);
            assert!(
                if expected.is_nan() { height.is_nan() } else { (height - expected).abs() <= bound },
                "{input} at {at}"
            );
        }
    }
    let facts = |line: &str| {
        let info: serde_json::Value = serde_json::from_str(&workspace.run(line)).unwrap();
        ["width", "height", "spacing", "min", "max", "missing"].map(|key| info[key].clone())
    };
    assert_eq!(facts("info exact.oro --json"), facts("info map.r32 --json --set terrain.spacing=[3,4]"));
}

#[test]
fn a_pyramid_draws_exactly_as_its_source_does_even_through_a_small_cache() {
    let workspace = Workspace::new();
    workspace.write_heights("map.r32", SIDE, |x, z| rugged(x, z + 4));
    workspace.run("bake map.r32 -o map.oro");
    workspace.write("path.csv", "20,160,20,300,100,300\n250,400,260,300,400,300\n690,830,690,0,0,0\n");
    for kind in ["r32", "oro"] {
        workspace.write(
            "scene.toml",
            format!("[terrain]\nsource = 'map.{kind}'\nclipmap_size = 63\ncache_mb = 16\ndetail_levels = 1"),
        );
        workspace.run(&format!("render scene.toml --path path.csv -o {kind}%d.png --depth {kind}%d.npy"));
    }
    for name in ["oro0.npy", "oro1.npy", "oro2.npy"] {
        assert!(workspace.array(name, 30, 40).iter().filter(|depth| depth.is_finite()).count() > 200, "{name}");
    }
    for name in ["0.png", "1.png", "2.png", "0.npy", "1.npy", "2.npy"] {
        assert!(workspace.read(&format!("r32{name}")) == workspace.read(&format!("oro{name}")), "{name}");
    }
}

#[test]
fn a_damaged_tile_fails_a_render_and_an_export_by_name() {
    let workspace = Workspace::new();
    bake_damaged(&workspace);
    workspace.fails(
        "render map.oro --eye 350,470,350 --target 0,0,0 --set terrain.clipmap_size=511",
        1,
        &["map.oro", "tile"],
    );
    workspace.fails("export map.oro -o out.npy", 1, &["map.oro", "tile"]);
}

#[test]
fn a_full_disk_leaves_the_old_file_whole() {
    let workspace = Workspace::new();
    workspace.write_heights("map.r32", SIDE, rugged);
    for (verb, output) in [("bake", "old.oro"), ("export", "old.npy")] {
        workspace.write(output, "precious");
        // A limit on file size makes writes fail as a full disk does.
        let script = format!("trap '' XFSZ; ulimit -f 16; exec \"$0\" {verb} map.r32 -o {output}");
        let mut limited = Command::new("sh");
        limited.args(["-c", &script, env!("CARGO_BIN_EXE_orogen")]).current_dir(workspace.path(""));
        workspace.expect_failure(&mut limited, 1, &[output]);
        assert_eq!(workspace.read(output), b"precious");
    }
}

#[test]
fn an_interrupted_bake_leaves_the_old_file_whole() {
    use crate::common::process::{Running, wait_for};
    let workspace = Workspace::new();
    // Sparse, so it takes no room, and too large to finish first.
    std::fs::File::create(workspace.path("vast.r16")).unwrap().set_len(2 * 60_000 * 60_000).unwrap();
    workspace.write("old.oro", "precious");
    let before = workspace.files();
    let mut tool = Running::start(&mut workspace.command("bake vast.r16 -o old.oro"));
    wait_for("the bake to start", || (workspace.files() != before).then_some(()));
    tool.signal("TERM");
    assert_eq!(tool.exit_status().code(), Some(1));
    assert_eq!((workspace.files(), workspace.read("old.oro")), (before, b"precious".to_vec()));
}
