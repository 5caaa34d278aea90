//! The C interface: its header, and programs in C that are built and run against it.

#![cfg(all(feature = "capi", feature = "cli", unix))]
#![allow(clippy::unwrap_used, reason = "a panic is how a test fails")]

#[path = "../tool/workspace.rs"]
#[allow(dead_code, reason = "the tool's tests use the rest")]
mod workspace;

use std::path::{Path, PathBuf};
use std::process::Command;

use workspace::Workspace;

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[test]
fn the_header_is_generated_from_todays_source() {
    let mut header = Vec::new();
    let config = cbindgen::Config::from_file(in_project("src/capi/cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config).with_src(in_project("src/capi/mod.rs"));
    builder.generate().unwrap().write(&mut header);
    let path = in_project("include/orogen.h");
    if std::env::var_os("OROGEN_WRITE_HEADER").is_some() {
        std::fs::write(&path, &header).unwrap();
    }
    assert!(std::fs::read(path).unwrap() == header, "run OROGEN_WRITE_HEADER=1 tools/test the_header");
}

#[test]
fn the_header_is_strict_c_and_c_plus_plus() {
    for (compiler, language, standard) in [("cc", "c", "-std=c99"), ("c++", "c++", "-std=c++11")] {
        let flags = ["-x", language, standard, "-fsyntax-only", "-pedantic", "-Wall", "-Wextra", "-Werror"];
        assert!(Command::new(compiler).args(flags).arg(in_project("include/orogen.h")).status().unwrap().success());
    }
}

fn compile(workspace: &Workspace, source: &str, headers: &str) -> PathBuf {
    let library =
        Workspace::example(&format!("{}orogen_c{}", std::env::consts::DLL_PREFIX, std::env::consts::DLL_SUFFIX));
    let mut command = Command::new("cc");
    command.args(["-std=c11", "-Wall", "-Wno-unused-function", "-Werror", "-I"]).arg(in_project(headers));
    command.args([in_project(source), library]).args(["-lvulkan", "-o"]).arg(workspace.path("program"));
    assert!(command.status().unwrap().success(), "tools/test builds the library");
    workspace.path("program")
}

#[test]
fn a_host_in_c_draws_what_the_tool_does_and_gets_all_its_memory_back() {
    check_host("examples/c/host.c", "include");
}

#[test]
fn so_does_the_released_host_with_todays_header() {
    check_host("tests/release/v1/c/host.c", "include");
}

#[test]
fn so_does_the_released_host_with_the_released_header() {
    check_host("tests/release/v1/c/host.c", "tests/release/v1/c/include");
}

fn check_host(source: &str, headers: &str) {
    let workspace = Workspace::new();
    let host = compile(&workspace, source, headers);
    workspace.write("sail.obj", "v -9 0 0\nv 9 0 0\nv 0 25 0\nf 1 2 3\n");
    workspace.write(
        "scene.toml",
        "terrain = { source = 'hill.r32', clipmap_size = 31 }\ncamera = { eye = [32, 190, 90], target = [32, 130, 32] }\n\
         [[mesh]]\nsource = 'sail.obj'\nposition = [32, 0, 32]\non_ground = true",
    );
    workspace.run("render scene.toml --size 160x120 -o tool.png --stats stats.json");
    let (expected, stats) = (workspace.picture("tool.png"), workspace.json("stats.json"));
    for (culling, word) in [("frustum", " 0 queries"), ("chc", "pass culled draw: "), ("hiz", "pass depth pyramid: ")] {
        let (succeeded, printed) = workspace.run_validated(&host, &format!("scene.toml render.culling={culling}"));
        let is_clean =
            printed.lines().skip(1).filter(|line| !line.starts_with("pass ")).eq(["0 blocks of memory are left"]);
        assert!(succeeded && is_clean && printed.contains(word), "{printed}");
        assert!(culling != "frustum" || printed.starts_with(&format!("{} triangles", stats["frames"][0]["triangles"])));
        let pixels = workspace.ppm("host.ppm", [160, 120]);
        assert!(
            pixels.iter().map(|pixel| &pixel[..]).eq(expected.pixels().iter().map(|pixel| &pixel[..3])),
            "{culling}"
        );
    }
    let (succeeded, printed) = workspace.run_validated(&host, "absent.glb");
    assert!(
        !succeeded
            && printed.starts_with("error 2: absent.glb")
            && printed.ends_with("\n0 blocks of memory are left\n")
    );
}

#[test]
fn each_misuse_is_a_code_and_a_message() {
    let workspace = Workspace::new();
    assert_eq!(
        workspace.run_validated(&compile(&workspace, "tests/capi/misuse.c", "include"), ""),
        (true, "done\n".into())
    );
}
