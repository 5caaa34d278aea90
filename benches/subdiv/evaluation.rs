//! Evaluating an animated cage again, beside OpenSubdiv's CPU evaluator.

use std::path::PathBuf;
use std::time::Instant;

use orogen::formats::model::CageFile;
use orogen::glam::UVec2;
use orogen::subdiv::Refinement;

use crate::opensubdiv;
use crate::support::{Tessellator, look, refined};

pub fn run(tessellator: &mut Tessellator<'_>, files: &[PathBuf]) {
    println!(
        "\nNanoseconds a vertex, as medians. Ours is the whole frame, from new points to the end of the wait, over"
    );
    println!("welded vertices. OpenSubdiv has two ways to limit positions with tangents: stencils and patches.\n");
    println!("| Cage | Level | Vertices | Ours | Ours, all cores | Limit stencils | Patches | Refined points alone |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    // Each frame clears its picture, which is no part of evaluation.
    tessellator.host.resize(UVec2::ONE).unwrap();
    let view = look([0.0, 0.0, 5.0], [0.0; 3]);
    for (path, level) in files.iter().flat_map(|path| [(path, 3), (path, 5)]) {
        let mut cage = CageFile::read(path).unwrap().cage;
        let surface = tessellator.add(&cage, &refined(Refinement::Level(level)));
        let vertices = tessellator.download(surface, &view).welded().positions.len();
        let busy_before = busy_nanoseconds();
        let mut times = [(); 9].map(|()| {
            cage.points.iter_mut().for_each(|point| point.y += 0.01 * point.x);
            let started = Instant::now();
            tessellator.subdivision.set_points(surface, &cage.points).unwrap();
            tessellator.prepare(&view);
            started.elapsed()
        });
        let busy = (busy_nanoseconds() - busy_before) / times.len() as f64;
        times.sort();
        println!(
            "| {} | {level} | {vertices} | {:.0} | {:.0} | {} |",
            path.file_stem().unwrap().display(),
            1e9 * times[4].as_secs_f64() / vertices as f64,
            busy / vertices as f64,
            opensubdiv::run("time", level, path).trim().replace(' ', " | ")
        );
        tessellator.subdivision.remove(surface).unwrap();
    }
}

/// The processor time of all threads, a software driver's included. It is zero except on Linux.
fn busy_nanoseconds() -> f64 {
    let threads = std::fs::read_dir("/proc/self/task").into_iter().flatten().flatten();
    let records = threads.filter_map(|thread| std::fs::read_to_string(thread.path().join("schedstat")).ok());
    records.filter_map(|record| record.split(' ').next()?.parse::<f64>().ok()).sum()
}
