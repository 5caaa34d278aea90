//! `orogen view` in a real window, under Xvfb.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use orogen::formats::Picture;

use crate::common::process::{Running, wait_for};
use crate::workspace::Workspace;

struct Viewer<'a> {
    tool: Running,
    workspace: &'a Workspace,
    window: String,
    display: String,
    screenshots: u32,
    server: Running,
}

impl<'a> Viewer<'a> {
    fn open(workspace: &'a Workspace, arguments: &str) -> Self {
        let mut server = Command::new("Xvfb");
        server
            .args("-displayfd 1 -screen 0 640x480x24 -nolisten tcp -noreset".split(' '))
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut server = Running::start(&mut server);
        let display = format!(":{}", BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap());
        let mut command = workspace.command(&format!("view --size 160x120 {arguments}"));
        let tool = Running::start(
            command.env("DISPLAY", &display).stdout(Stdio::null()).stderr(File::create(workspace.path("log")).unwrap()),
        );
        let mut viewer = Self { tool, workspace, window: String::new(), display, screenshots: 0, server };
        viewer.window =
            wait_for("the first frames", || Some(viewer.xdotool("search --name frame")).filter(|id| !id.is_empty()));
        viewer.xdotool("windowfocus --sync WINDOW");
        viewer
    }

    fn log(&self) -> String {
        String::from_utf8(self.workspace.read("log")).unwrap()
    }

    fn xdotool(&self, line: &str) -> String {
        let output = Command::new("xdotool")
            .args(line.replace("WINDOW", &self.window).split(' '))
            .env("DISPLAY", &self.display)
            .output();
        String::from_utf8(output.unwrap().stdout).unwrap().trim().to_owned()
    }

    /// Waits until frames that began after this call have been shown, and returns the title.
    fn wait_for_frames(&mut self) -> String {
        let mut titles = vec![self.xdotool("getwindowname WINDOW")];
        wait_for("more frames", || {
            assert!(self.tool.0.try_wait().unwrap().is_none(), "{}", self.log());
            titles.push(self.xdotool("getwindowname WINDOW"));
            titles.dedup();
            titles.get(2).cloned()
        })
    }

    fn screenshot_after(&mut self, line: &str) -> Picture {
        self.xdotool(line);
        self.xdotool("key p");
        self.screenshots += 1;
        let path = self.workspace.path(&format!("orogen-{:04}.png", self.screenshots));
        wait_for("a screenshot", || Picture::read(&path).ok())
    }

    fn expect_clean_exit(&mut self) {
        assert_eq!(self.tool.exit_status().code(), Some(0), "{}", self.log());
    }
}

impl Drop for Viewer<'_> {
    fn drop(&mut self) {
        // Unlike being killed, this lets the server remove its socket.
        self.server.signal("TERM");
        let _ = self.server.0.wait();
    }
}

const HILL: &str = "hill.r32 --set terrain.clipmap_size=31 --eye 20,140,10 --target 40,120,40";

#[test]
fn keys_fly_and_switch_modes_and_the_window_resizes_and_closes() {
    let workspace = Workspace::new();
    workspace.run(&format!("render {HILL} --size 160x120 -o offline.png"));
    let mut viewer = Viewer::open(&workspace, HILL);
    let start = viewer.screenshot_after("key h");
    assert!(start == workspace.picture("offline.png"));
    for mode in ["key f", "key l"] {
        assert!(viewer.screenshot_after(mode) != start && viewer.screenshot_after(mode) == start, "{mode}");
    }

    // Turning with culling frozen uncovers what was culled, which thawing then fills in.
    viewer.xdotool("key c mousemove 20 60 mousedown 1 mousemove 150 60 mouseup 1");
    viewer.wait_for_frames();
    let (frozen, thawed) = (viewer.screenshot_after("key h"), viewer.screenshot_after("key c"));
    assert!(frozen != start && thawed != frozen);
    viewer.xdotool("keydown s");
    viewer.wait_for_frames();
    assert!(viewer.screenshot_after("keyup s") != thawed && viewer.screenshot_after("key r") == start);

    for (width, height) in [(333, 201), (120, 1), (1, 1), (200, 150)] {
        viewer.xdotool(&format!("windowsize WINDOW {width} {height}"));
        assert!(viewer.wait_for_frames().contains(&format!("{width}x{height}")));
    }
    viewer.xdotool("windowunmap --sync WINDOW windowmap --sync WINDOW windowfocus --sync WINDOW");
    assert_eq!(viewer.screenshot_after("key h").size().to_array(), [200, 150]);
    viewer.xdotool("key Escape");
    viewer.expect_clean_exit();
}

#[test]
fn a_destroyed_window_or_a_signal_ends_it_cleanly_with_frames_in_flight() {
    let workspace = Workspace::new();
    let mut viewer = Viewer::open(&workspace, HILL);
    viewer.xdotool("windowclose WINDOW");
    viewer.expect_clean_exit();

    let mut viewer = Viewer::open(&workspace, &format!("{HILL} --set render.samples=4"));
    viewer.tool.signal("TERM");
    viewer.expect_clean_exit();
}

#[test]
fn it_names_a_damaged_tile_and_carries_on() {
    let workspace = Workspace::new();
    crate::convert::bake_damaged(&workspace);
    let mut viewer =
        Viewer::open(&workspace, "map.oro --eye 350,490,350 --target 350,0,350 --set terrain.clipmap_size=511");
    wait_for("the report", || (viewer.log().contains("map.oro") && viewer.log().contains("tile")).then_some(()));
    viewer.wait_for_frames();
    let [_, green, blue, _] = viewer.screenshot_after("key h").pixels()[60 * 160 + 80];
    assert!(u16::from(blue) < u16::from(green) + 20, "the ground is missing");
    viewer.xdotool("key Escape");
    viewer.expect_clean_exit();
}
