//! `orogen render` and `orogen info`.

use crate::common::process::{Running, wait_for};
use crate::workspace::{Workspace, hill};

#[test]
fn depth_is_metres_along_the_axis_with_north_at_the_top_and_infinite_sky() {
    let workspace = Workspace::new();
    let scene = "hill.r32 --set terrain.spacing=[2,3] --set terrain.origin=[-100,5,-200] --size 41x31";
    // Column 20 and row 3, near the north edge.
    workspace.run(&format!("render {scene} --eye -60,205,-191 --target -60,0,-191 --fov 30 --depth depth.npy"));
    let depth = workspace.array("depth.npy", 31, 41);
    assert!((depth[15 * 41 + 20] - (200.0 - hill(20, 3))).abs() < 0.01);
    assert!(depth[20] == f32::INFINITY && depth[30 * 41 + 20].is_finite());
    assert_eq!(workspace.files(), ["depth.npy", "hill.r32"]);
}

#[test]
fn a_path_gives_a_picture_and_statistics_for_each_row() {
    let workspace = Workspace::new();
    workspace.write(
        "path.csv",
        "\u{feff}ex,ey,ez,tx,ty,tz\r\n9,160,9,40,120,40\r\n9,160,9,40,120,40\r\n60,190,9,9,120,40\r\n",
    );
    workspace.run("render hill.r32 --path path.csv -o frame%04d.png --stats stats.json --time 2.5");
    workspace.run("render hill.r32 --eye 60,190,9 --target 9,120,40 -o last.png --frames 2");
    let frames = ["frame0000.png", "frame0001.png", "frame0002.png", "last.png"].map(|name| workspace.read(name));
    assert!(frames[0] == frames[1] && frames[1] != frames[2] && frames[2] == frames[3]);

    let stats = workspace.json("stats.json");
    let frames = stats["frames"].as_array().unwrap();
    assert!(frames.len() == 3 && !stats["device"].as_str().unwrap().is_empty());
    for key in ["frame_ms", "cpu_ms", "draws", "triangles", "uploaded_bytes", "gpu_memory_bytes"] {
        assert!(frames[0][key].as_f64().unwrap() > 0.0, "{key}");
    }
    assert!(frames[0]["gpu_ms"]["clipmap draw"].as_f64().unwrap() > 0.0);
    assert!(["queries", "query_waits", "uploaded_bytes", "updated_texels"].iter().all(|key| frames[1][key] == 0));
}

#[test]
fn the_default_input_is_the_valley_which_moves_and_repeats_exactly() {
    let workspace = Workspace::new();
    let small = "--set terrain.clipmap_size=31 --set render.shadows=false --set flora=[] --frames 2";
    workspace.run(&format!("render {small}"));
    workspace.run(&format!("render demo:valley {small} -o %02d.png"));
    assert!(
        workspace.read("orogen.png") == workspace.read("01.png")
            && workspace.read("01.png") != workspace.read("00.png")
    );
}

#[test]
fn a_bare_file_is_framed_whatever_its_shape() {
    let workspace = Workspace::new();
    workspace.write_heights("flat.r32", 3, |_, _| -430.0);
    workspace.write_heights("peak.r32", 400, |x, z| 30.0 - (x as f32 - 250.0).hypot(z as f32 - 140.0).min(60.0) / 2.0);
    workspace.write_heights("needle.r32", 65, |x, z| 400.0 * hill(x, z));
    for name in ["hill.r32", "flat.r32", "peak.r32", "needle.r32"] {
        workspace.run(&format!("render {name} --depth depth.npy"));
        let depth = workspace.array("depth.npy", 30, 40);
        let ground = depth.iter().filter(|depth| depth.is_finite()).count();
        assert!((240..1100).contains(&ground) && depth[15 * 40 + 20].is_finite(), "{name}: {ground}");
    }
}

#[test]
fn a_long_render_opens_no_socket_and_stops_cleanly_when_interrupted() {
    let workspace = Workspace::new();
    let mut tool =
        Running::start(&mut workspace.command("render hill.r32 --frames 1000000 -o %d.png --stats stats.json"));
    wait_for("a few frames", || workspace.path("2.png").exists().then_some(()));
    #[cfg(not(feature = "tracy"))]
    assert_eq!(crate::common::process::network_sockets(tool.id()), Vec::<String>::new());
    tool.signal("INT");
    assert_eq!(tool.exit_status().code(), Some(1));
    for name in workspace.files().into_iter().filter(|name| name != "hill.r32") {
        assert_eq!(workspace.picture(&name).size().to_array(), [40, 30]);
    }
}

#[test]
fn info_describes_files_and_devices() {
    let workspace = Workspace::new();
    workspace.write(
        "a\"b.asc",
        "ncols 3\nnrows 2\nxllcorner 500\nyllcorner 900\ncellsize 25\nnodata_value -9999\n1 2 -9999\n4 5 6.5\n",
    );
    let info: serde_json::Value =
        serde_json::from_str(&workspace.run("info a\"b.asc --json --set terrain.height_scale=2")).unwrap();
    let facts = ["width", "height", "spacing", "min", "max", "missing"].map(|key| info[key].to_string());
    assert_eq!(facts, ["3", "2", "[25.0,25.0]", "2.0", "13.0", "1"]);
    assert!(workspace.run("info a\"b.asc").contains("25, 25 m"));

    let devices: serde_json::Value = serde_json::from_str(&workspace.run("info --json")).unwrap();
    let name = devices["devices"][0]["name"].as_str().unwrap();
    assert!(workspace.run("info").contains(name) && workspace.run("info demo:mountains").contains("fractal"));
    workspace.run(&format!("render hill.r32 --device {} --stats stats.json", name[..5].trim().to_uppercase()));
    assert_eq!(workspace.json("stats.json")["device"], name);
}

#[test]
#[ignore = "needs real files in OROGEN_TEST_DATA"]
fn mont_blanc_has_sky_snow_and_green_valleys() {
    let workspace = Workspace::new();
    let tile = std::path::Path::new(&std::env::var_os("OROGEN_TEST_DATA").unwrap()).join("dem/N45E006.hgt");
    assert!(
        workspace.command("render --size 128x96 -o alps.png --depth alps.npy").arg(tile).status().unwrap().success()
    );
    let (picture, depth) = (workspace.picture("alps.png"), workspace.array("alps.npy", 96, 128));
    let ground = || picture.pixels().iter().zip(&depth).filter(|(_, depth)| depth.is_finite()).map(|(pixel, _)| pixel);
    let (snow, green) = (
        ground().filter(|[red, ..]| *red > 200).count(),
        ground().filter(|[red, green, blue, _]| green > red.max(blue)).count(),
    );
    assert!(depth[64].is_infinite() && depth[95 * 128..].iter().all(|depth| depth.is_finite()));
    assert!(snow > 100 && green > 1000, "{snow} pixels of snow and {green} of green");
}
