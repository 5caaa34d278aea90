//! The guide's program: that the page shows all of it, and that it runs in a real window, under Xvfb.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use crate::common::process::{Running, wait_for};
use crate::display::Display;
use crate::page::{Page, root};

pub const PAGE: &str = "docs/guide.md";
const SIZE: [usize; 2] = [1024, 576];

#[test]
fn its_snippets_in_order_are_the_example() {
    let (page, example) = (Page::read(PAGE), fs::read_to_string(root().join("examples/guide.rs")).unwrap());
    let is_code = |line: &&str| !line.is_empty() && !line.starts_with("//!");
    let mut shown = page.rust().flat_map(|block| block.text.lines()).filter(is_code);
    for line in example.lines().filter(is_code) {
        assert_eq!(shown.next(), Some(line));
    }
    assert_eq!(shown.next(), None);
}

#[test]
fn the_example_draws_sky_houses_and_grass_under_validation_and_closes_cleanly() {
    let (folder, display) = (tempfile::tempdir().unwrap(), Display::open(SIZE));
    let [out, log] = ["out", "log"].map(|name| folder.path().join(name));
    let mut command = Command::new(Path::new(env!("CARGO_BIN_EXE_orogen")).with_file_name("examples").join("guide"));
    command.env("DISPLAY", &display.name).env_remove("WAYLAND_DISPLAY");
    // Turned on from outside, the layer prints to standard output. The loader says on standard error that it is on.
    command.env("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation").env("VK_LOADER_DEBUG", "layer");
    command.env("VK_LAYER_VALIDATE_SYNC", "1").env("VK_LAYER_SYNCVAL_SHADER_ACCESSES_HEURISTIC", "1");
    let mut program = Running::start(command.stdout(File::create(&out).unwrap()).stderr(File::create(&log).unwrap()));

    let mut expect_running =
        || assert!(program.0.try_wait().unwrap().is_none(), "{}", fs::read_to_string(&log).unwrap());
    // The screen is black until the first frame has reached its last pixel.
    let pixels = wait_for("the first frame", || {
        expect_running();
        Some(display.pixels()).filter(|pixels| pixels.last() != Some(&[0; 3]))
    });
    let share = |rows: std::ops::Range<usize>, is_wanted: fn([u16; 3]) -> bool| {
        let band = &pixels[rows.start * SIZE[0]..rows.end * SIZE[0]];
        band.iter().filter(|pixel| is_wanted(pixel.map(u16::from))).count() as f64 / band.len() as f64
    };
    let sky = share(0..20, |[red, _, blue]| blue > 150 && blue >= red);
    let roofs = share(288..576, |[red, green, _]| red > green + 50);
    let plants = share(476..576, |[red, green, blue]| green > red && green > blue);
    assert!(sky > 0.5 && roofs > 0.005 && plants > 0.5, "sky {sky}, roofs {roofs}, plants {plants}");

    // Each frame has a title of its own.
    let mut titles = Vec::new();
    wait_for("more frames", || {
        expect_running();
        titles.push(display.xdotool("search --name triangles getwindowname"));
        titles.dedup();
        (titles.len() == 3).then_some(())
    });
    display.xdotool("search --name triangles windowfocus --sync");
    display.xdotool("key Escape");
    let (status, log) = (program.exit_status(), fs::read_to_string(&log).unwrap());
    assert!(status.success() && log.contains("Insert instance layer \"VK_LAYER_KHRONOS_validation\""), "{log}");
    assert_eq!(fs::read_to_string(&out).unwrap(), "", "the validation layer has complained");
}
