//! Baking maps that do not fit in memory.

use std::ops::ControlFlow;
use std::path::Path;

use orogen::formats::oro::{BakeSettings, Progress, Pyramid, bake};

use crate::Outcome;
use crate::generated::Generated;
use crate::meter::{Cost, measure, peak_megabytes};

/// The size of the map of the United States in GPU Gems 2, chapter 2.
pub const CONTINENT: [u32; 2] = [216_000, 93_600];
/// The bound for maps that are kept, in metres. It holds the continent to about a gigabyte.
pub const KEPT_MAX_ERROR: f64 = 4.0;

/// Bakes generated terrain, and prints what it took.
pub fn bake_generated(size: [u32; 2], max_error: f64, path: &Path) -> Outcome<Cost> {
    let mut terrain = Generated::new(size);
    let mut tenths_shown = 0;
    let show = |progress: Progress| {
        let tenths = 10 * progress.rows_done / progress.rows_total;
        if tenths > tenths_shown && size == CONTINENT {
            eprintln!("{tenths}0% of the rows read");
            tenths_shown = tenths;
        }
        ControlFlow::Continue(())
    };
    let (report, cost) = measure(|| bake(&mut terrain, path, &BakeSettings::with_max_error(max_error), show));
    let report = report?;
    let (opened, opening) = measure(|| Pyramid::open(path));
    opened?;

    let (samples, threads) = (report.samples as f64, rayon::current_num_threads());
    println!("\nGenerated terrain, {} x {}, within {max_error} m, on {threads} threads", size[0], size[1]);
    println!("  file:   {} bytes, {:.3} bits a sample", report.bytes, 8.0 * report.bytes as f64 / samples);
    println!("  error:  {:.3} m at most, {:.3} m rms", report.max_error, report.rms_error);
    println!("  wall:   {:.1} s, {:.1} million samples a second", cost.wall, samples / cost.wall / 1e6);
    println!("  CPU:    {:.1} s, {:.1} million samples a second a core", cost.cpu, samples / cost.cpu / 1e6);
    println!("  memory: {:.0} MB at the process's peak so far", peak_megabytes());
    println!("  opens:  in {:.1} ms", 1e3 * opening.wall);
    Ok(cost)
}

/// Bakes 32,768 squared, and a tenth of that.
pub fn scaling(scratch: &Path) -> Outcome {
    let path = scratch.join("scaling.oro");
    let tenth = bake_generated([10_362; 2], 0.0, &path)?;
    let whole = bake_generated([32_768; 2], 0.0, &path)?;
    let (wall, cpu) = (whole.wall / tenth.wall, whole.cpu / tenth.cpu);
    println!("\nTen times the samples took {wall:.1} times the wall time and {cpu:.1} times the CPU time.");
    Ok(())
}
