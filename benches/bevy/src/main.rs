//! Bevy's side of the comparison in `docs/performance.md`. `tools/compare` builds and runs it.

mod cast;
mod harness;
mod material;
mod motion;
mod pacing;
mod settings;
#[path = "../../peers/shared/mod.rs"]
mod shared;

fn main() -> shared::Outcome {
    shared::Trial::run::<harness::Harness>(&std::env::args().nth(1).ok_or("usage: bevy-harness TRIAL")?)
}
