//! The four methods of meshing, a volume beside scikit-image, a long flight, and the time to a first picture.
//!
//! `cargo bench --bench voxel` runs them all. After `--`, the words `methods`, `volume`, `flight` and `arch` choose
//! among them, and `short` cuts the flight to 3 km.
//! The peer runs under the interpreter that `PYTHON` names, or `python3`.

mod arch;
mod flight;
mod methods;
mod volume;

use std::time::{Duration, Instant};

use orogen::glam::{DVec3, UVec2};
use orogen::standalone::{Headless, StandaloneSettings};
use orogen::voxel::{Extraction, Extractor};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;
type Part = fn(&mut Headless) -> Result;

fn main() -> Result {
    let parts: [(&str, Part); 4] =
        [("methods", methods::run), ("volume", volume::run), ("flight", flight::run), ("arch", arch::run)];
    let is_named = |word: &str| std::env::args().any(|argument| argument == word);
    let runs_all = !parts.iter().any(|(word, _)| is_named(word));
    let mut host = Headless::new(UVec2::ONE, &StandaloneSettings::default())?;
    println!("{} ({})", host.adapter().name, host.adapter().driver);
    parts.iter().filter(|(word, _)| runs_all || is_named(word)).try_for_each(|(_, run)| run(&mut host))
}

struct Timed {
    made: Extraction,
    /// Until the mesh is on the CPU.
    whole: Duration,
    /// That without the library's own time. Lavapipe's timestamps put compute work in the wrong pass, or in none.
    device: Duration,
}

impl Timed {
    fn extraction(host: &mut Headless, extractor: &mut Extractor, region: Option<[DVec3; 2]>) -> Result<Self> {
        let (started, mut cpu, mut result) = (Instant::now(), Duration::ZERO, None);
        extractor.start(region)?;
        loop {
            cpu += host.render(|canvas| extractor.prepare(canvas.frame()).map(|made| result = made))?.cpu_time;
            if let Some(made) = result.take() {
                let whole = started.elapsed();
                return Ok(Self { made, whole, device: whole - cpu });
            }
        }
    }
}

fn median<T>(mut values: Vec<T>, time: impl Fn(&T) -> Duration) -> T {
    values.sort_by_key(time);
    values.swap_remove(values.len() / 2)
}

fn milliseconds(time: Duration) -> f64 {
    1e3 * time.as_secs_f64()
}
