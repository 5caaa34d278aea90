//! Measures the clipmap. `docs/clipmap.md` has the results.

#[path = "../../tests/common/allocations.rs"]
mod allocations;
#[path = "../../examples/engine/mod.rs"]
mod engine;
#[path = "../pyramid/generated.rs"]
mod generated;
#[allow(dead_code, reason = "only its memory reading is used here")]
#[path = "../pyramid/meter.rs"]
mod meter;

mod budgets;
mod flight;
mod frames;
mod full_mesh;
mod speed;

use std::path::Path;

use engine::Result as Outcome;

const USAGE: &str = "usage: cargo bench --bench clipmap -- [speed | budgets | flight LARGE.oro SMALL.oro]";

fn main() -> Outcome {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    // Cargo adds `--bench`, except under `cargo test --benches`, which must not take minutes.
    if arguments.is_empty() {
        println!("{USAGE}");
        return Ok(());
    }
    match arguments.iter().map(String::as_str).filter(|word| *word != "--bench").collect::<Vec<_>>()[..] {
        [] => speed::run().and_then(|()| budgets::run()),
        ["speed"] => speed::run(),
        ["budgets"] => budgets::run(),
        ["flight", large, small] => flight::run(Path::new(large), Path::new(small)),
        _ => Err(USAGE.into()),
    }
}
