//! Measures the `.oro` pyramid beside GDAL's codecs. `docs/pyramid.md` has the results.

mod gdal;
mod generated;
mod large;
mod maps;
mod meter;
mod stream;

use std::path::Path;
use std::process::ExitCode;

use large::{CONTINENT, KEPT_MAX_ERROR, bake_generated};

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

const SECTIONS: [&str; 5] = ["sizes", "ratios", "speed", "stream", "scaling"];
const USAGE: &str = "usage: cargo bench --bench pyramid -- [sizes] [ratios] [speed] [stream] [scaling]
       cargo bench --bench pyramid -- generated COLUMNSxROWS OUT.oro
       cargo bench --bench pyramid -- continent OUT.oro";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    // Cargo adds `--bench`, except under `cargo test --benches`, which must not take minutes.
    if arguments.is_empty() {
        println!("{USAGE}");
        return ExitCode::SUCCESS;
    }
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).filter(|&word| word != "--bench").collect();
    run(&arguments).map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run(arguments: &[&str]) -> Outcome {
    match arguments {
        [] => run_sections(&SECTIONS),
        ["continent", path] => bake_generated(CONTINENT, KEPT_MAX_ERROR, Path::new(path)).map(drop),
        ["generated", size, path] => {
            let size =
                size.split_once('x').and_then(|(columns, rows)| Some([columns.parse().ok()?, rows.parse().ok()?]));
            bake_generated(size.ok_or(USAGE)?, KEPT_MAX_ERROR, Path::new(path)).map(drop)
        }
        sections if sections.iter().all(|section| SECTIONS.contains(section)) => run_sections(sections),
        _ => Err(USAGE.into()),
    }
}

fn run_sections(sections: &[&str]) -> Outcome {
    let folder = tempfile::tempdir()?;
    let needs_maps = sections.iter().any(|section| !["stream", "scaling"].contains(section));
    let (scratch, mut maps) = (folder.path(), if needs_maps { maps::load()? } else { Vec::new() });
    sections.iter().try_for_each(|&section| match section {
        "stream" => stream::resident_calls(scratch),
        "scaling" => large::scaling(scratch),
        _ if maps.is_empty() => Ok(()),
        "sizes" => maps::sizes(&mut maps, scratch),
        "ratios" => maps::ratios(&mut maps, scratch),
        _ => maps::speed(&mut maps, scratch),
    })
}
