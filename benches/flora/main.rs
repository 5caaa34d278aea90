//! Measures the vegetation. `docs/flora.md` has the results.
//!
//! `cargo bench --bench flora` runs every measurement. After `--`, `crowd`, `walk` or `impostors` runs only that one.

mod land;
mod measurements;

use orogen::glam::UVec2;
use orogen::standalone::{Headless, StandaloneSettings};

type Measurement = fn(&mut Headless) -> orogen::Result<()>;

fn main() -> orogen::Result<()> {
    let measurements: [(&str, Measurement); 3] =
        [("crowd", measurements::crowd), ("walk", measurements::walk), ("impostors", measurements::impostors)];
    let is_named = |name: &str| std::env::args().any(|argument| argument == name);
    let runs_all = !measurements.iter().any(|(name, _)| is_named(name));
    for (_, run) in measurements.into_iter().filter(|(name, _)| runs_all || is_named(name)) {
        // The baseline of full meshes lists more pieces than a forest with impostors ever does.
        let mut settings = StandaloneSettings::default();
        settings.gpu.constant_bytes = 1 << 20;
        let mut host = Headless::new(UVec2::new(1024, 768), &settings)?;
        println!("\n{} ({})", host.adapter().name, host.adapter().driver);
        run(&mut host)?;
    }
    Ok(())
}
