//! Measures distance mapping: the time to bake, and wrong hits against a linear search.
//!
//! `cargo bench --bench relief` runs all. After `--`, the word `bake`, `hits` or `frames` runs only that part.

mod bake;
#[path = "../../tests/relief/fields.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod fields;
#[path = "../../tests/relief/ray_cast.rs"]
mod ray_cast;
mod tracing;

use std::time::Instant;

/// The median of `runs`, in milliseconds.
fn median_ms(runs: usize, mut work: impl FnMut() -> orogen::Result<()>) -> orogen::Result<f64> {
    let time = |_| {
        let started = Instant::now();
        work().map(|()| started.elapsed().as_secs_f64() * 1e3)
    };
    let mut times = (0..runs).map(time).collect::<orogen::Result<Vec<_>>>()?;
    times.sort_by(f64::total_cmp);
    Ok(times[runs / 2])
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let has = |word: &str| std::env::args().any(|argument| argument == word);
    let wants = |part: &str| has(part) || !["bake", "hits", "frames"].into_iter().any(has);
    if wants("bake") {
        bake::run()?;
    }
    if wants("hits") {
        tracing::wrong_hits()?;
    }
    if wants("frames") {
        tracing::frame_times()?;
    }
    Ok(())
}
