//! Runs the examples, with the validation layer forced on from outside.

use crate::workspace::Workspace;

/// What the example prints, and the pixels of the picture that it writes.
fn run(line: &str, picture: &str, size: [usize; 2]) -> (String, Vec<[u8; 3]>) {
    let (workspace, (name, arguments)) = (Workspace::new(), line.split_once(' ').unwrap_or((line, "")));
    let (succeeded, printed) = workspace.run_validated(&Workspace::example(name), arguments);
    assert!(succeeded && printed.lines().all(|line| line.contains("triangles in")), "{printed}");
    (printed, workspace.ppm(picture, size))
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
