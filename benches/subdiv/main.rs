//! Measures subdivision: triangles against uniform refinement, and evaluation against OpenSubdiv's.
//!
//! `cargo bench --bench subdiv` needs OpenSubdiv's headers and CPU library. With OROGEN_TEST_DATA it adds real cages.
//! After `--`, the word `triangles` or `evaluation` runs only that part.

#![allow(clippy::unwrap_used, reason = "it shares the tests' helpers, and a failure ends it as it ends a test")]

#[path = "../../tests/subdiv/cages.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod cages;
mod evaluation;
#[path = "../../tests/subdiv/measure.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod measure;
#[path = "../../tests/subdiv/opensubdiv.rs"]
mod opensubdiv;
#[path = "../../tests/subdiv/support.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod support;
mod triangles;

use std::path::PathBuf;

use orogen::glam::UVec2;
use orogen::standalone::{Headless, StandaloneSettings};

const SIZE: UVec2 = UVec2::new(1024, 768);

fn main() -> orogen::Result<()> {
    let (has, folder) = (|word: &str| std::env::args().any(|argument| argument == word), tempfile::tempdir().unwrap());
    let mut files = vec![folder.path().join("torus.obj")];
    std::fs::write(&files[0], cages::as_obj(&cages::torus(24, 8))).unwrap();
    if let Some(data) = std::env::var_os("OROGEN_TEST_DATA").map(PathBuf::from) {
        files.extend(["spot_control_mesh.obj", "osd_pawn.obj"].map(|name| data.join("cages").join(name)));
    }
    let mut host = Headless::new(SIZE, &StandaloneSettings::default())?;
    println!("{} ({}), {} x {}", host.adapter().name, host.adapter().driver, SIZE.x, SIZE.y);
    let mut tessellator = support::Tessellator::new(&mut host);
    if !has("evaluation") {
        triangles::run(&mut tessellator, &files);
    }
    if !has("triangles") {
        evaluation::run(&mut tessellator, &files);
    }
    Ok(())
}
