//! Orogen's side of the comparison in `docs/performance.md`: the scenes, the contestant and the floor.
//! `tools/compare` runs it, through the scripts in `suite`.

mod contestant;
mod convert;
#[path = "../../examples/engine/mod.rs"]
mod engine;
mod floor;
#[path = "../pyramid/generated.rs"]
mod generated;
#[path = "../../tests/mesh/models.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod models;
mod objects;
mod scenes;
mod shared;

use std::path::Path;

use shared::{Outcome, Trial};

fn main() -> Outcome {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["stage", scene, folder] => scenes::write(scene, Path::new(folder), None),
        ["stage", scene, folder, map] => scenes::write(scene, Path::new(folder), Some(Path::new(map))),
        ["orogen", trial] => Trial::run::<contestant::Orogen>(trial),
        ["floor", trial] => Trial::run::<floor::Floor>(trial),
        // As `cargo bench` and `cargo test --benches` run it.
        [] | ["--bench"] => {
            println!("Run tools/compare for the comparison with other renderers.");
            Ok(())
        }
        _ => Err("usage: peers stage SCENE FOLDER [MAP] | peers orogen TRIAL | peers floor TRIAL".into()),
    }
}
