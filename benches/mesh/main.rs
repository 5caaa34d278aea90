//! The batching methods side by side, and how their costs compare. `docs/meshes.md` has the results.
//!
//! `cargo bench --bench mesh` runs the table up to 100,000 instances and every ratio. After `--`, the word `million`
//! adds the table's last size, and `table`, `ratios` or `walk` runs only that part.

#[path = "../../tests/mesh/depth_host.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod depth_host;
#[path = "../../examples/engine/mod.rs"]
mod engine;
mod field;
#[path = "../../tests/mesh/models.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod models;
mod ratios;
mod table;
mod walk;
#[path = "../../tests/mesh/worlds.rs"]
mod worlds;

use orogen::standalone::{Headless, StandaloneSettings};

fn main() -> orogen::Result<()> {
    let has = |word: &str| std::env::args().any(|argument| argument == word);
    // Room for a million moving instances, as a host that has them would make.
    let mut settings = StandaloneSettings::default();
    (settings.gpu.staging_bytes, settings.gpu.burst_bytes) = (80 << 20, 1 << 30);
    let mut host = Headless::new(field::SIZE, &settings)?;
    println!("{} ({}), {} x {}", host.adapter().name, host.adapter().driver, field::SIZE.x, field::SIZE.y);
    let runs = |part: &str| has(part) || !["table", "ratios", "walk"].into_iter().any(has);
    if runs("table") {
        let sizes = [1_000, 10_000, 100_000, 1_000_000];
        table::run(&mut host, &sizes[..if has("million") { 4 } else { 3 }])?;
    }
    if runs("ratios") {
        ratios::run(&mut host)?;
    }
    if runs("walk") {
        walk::run()?;
    }
    Ok(())
}
