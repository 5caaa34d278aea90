//! Runs the examples, with the validation layer forced on from outside.

use std::path::Path;
use std::process::Command;

use crate::workspace::Workspace;

/// What the example prints, and the pixels of the picture that it writes.
fn run(line: &str, picture: &str, [width, height]: [usize; 2]) -> (String, Vec<[u8; 3]>) {
    let (workspace, mut words) = (Workspace::new(), line.split(' '));
    let name = words.next().unwrap();
    let mut command = Command::new(Path::new(env!("CARGO_BIN_EXE_orogen")).with_file_name("examples").join(name));
    command
        .args(words)
        .current_dir(workspace.path(""))
        .env("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation")
        .env("VK_LOADER_DEBUG", "layer");
    command.env("VK_LAYER_VALIDATE_SYNC", "1").env("VK_LAYER_SYNCVAL_SHADER_ACCESSES_HEURISTIC", "1");
    let output = command.output().expect("the examples are built by tools/test, or by cargo test without --test");
    let (printed, log) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success() && log.contains("Insert instance layer \"VK_LAYER_KHRONOS_validation\""), "{log}");
    assert!(printed.lines().all(|line| line.contains("triangles in")), "{printed}");
    let bytes = workspace.read(picture);
    (printed.into(), bytes[bytes.len() - 3 * width * height..].as_chunks().0.to_vec())
}

#[test]
fn the_hosts_triangle_and_the_terrain_share_a_depth_buffer() {
    let (_, pixels) = run("embed", "embed.ppm", [480, 320]);
    let is_triangle = |row: usize| matches!(pixels[row * 480 + 240], [255, _, 0]);
    // Down the middle: sky, the triangle over the hills behind it, then the summit in front of its point.
    assert!(!is_triangle(20) && pixels[20 * 480 + 240][2] > 120);
    assert!(is_triangle(90) && is_triangle(150));
    assert!(!is_triangle(185) && pixels[185 * 480 + 240] != [0; 3]);
}

#[test]
fn the_standalone_example_draws_sky_over_land() {
    let (_, pixels) = run("standalone", "mountains.ppm", [640, 360]);
    let blueness = |row: usize| {
        pixels[row * 640..][..640].iter().map(|[_, green, blue]| i32::from(*blue) - i32::from(*green)).sum::<i32>()
            / 640
    };
    assert!(blueness(0) > 20 && blueness(359) < 10, "{} and {}", blueness(0), blueness(359));
}

#[test]
fn every_technique_fills_a_host_s_g_buffer_with_positions_that_match_its_depth() {
    for scene in
        ["demo:valley terrain.clipmap_size=63 flora.0.range=25 flora.2.range=600", "demo:blocks render.culling=frustum"]
    {
        let (printed, normals) = run(&format!("gbuffer {scene}"), "normals.ppm", [240, 160]);
        let counts: Vec<f64> = printed.split(' ').filter_map(|word| word.parse().ok()).collect();
        assert!(counts[2] > 0.998 * counts[3] && counts[3] > 10_000.0, "{scene}: {printed}");
        let facing_up = normals.iter().filter(|normal| normal[1] > 160).count() as f64;
        assert!(facing_up > 0.7 * counts[3], "{scene}: {facing_up} face up; {printed}");
    }
}
