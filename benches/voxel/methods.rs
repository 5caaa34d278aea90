//! The chapter's comparison: blocks a second by each method, with occlusion.

use orogen::glam::DVec3;
use orogen::standalone::Headless;
use orogen::voxel::{Density, Extractor, FieldSettings, Method, Procedural, VoxelField};

use crate::{Result, Timed, median};

/// Each with the chapter's blocks a second on a GeForce 8800.
const METHODS: [(Method, &str); 4] = [
    (Method::FeedbackCells, "6.6"),
    (Method::FeedbackTriangles, "144"),
    (Method::FeedbackIndexed, "260"),
    (Method::Compute, ""),
];
const ROUNDS: usize = 3;

pub fn run(host: &mut Headless) -> Result {
    let field = VoxelField::new(&FieldSettings::new(Density::Procedural(Procedural::caves())))?;
    let region = Some([DVec3::new(0.0, -48.0, 0.0), DVec3::new(48.0, -16.0, 32.0)]);
    let mut contestants = Vec::new();
    for (method, chapter) in METHODS {
        match Extractor::new(host.gpu(), &field, method) {
            Ok(extractor) => contestants.push((method, chapter, extractor, Vec::new())),
            Err(error) => println!("{method:?}: {error}"),
        }
    }
    for (_, _, extractor, _) in &mut contestants {
        // One block, so that the driver has compiled everything.
        Timed::extraction(host, extractor, Some([DVec3::NEG_ONE, DVec3::ZERO]))?;
    }
    for _ in 0..ROUNDS {
        for (_, _, extractor, rounds) in &mut contestants {
            rounds.push(Timed::extraction(host, extractor, region)?);
        }
    }

    let results = contestants
        .into_iter()
        .map(|(method, chapter, _, rounds)| (method, chapter, median(rounds, |timed| timed.device)));
    let results: Vec<_> = results.collect();
    let rate = |timed: &Timed| f64::from(timed.made.blocks) / timed.device.as_secs_f64();
    let second = results
        .iter()
        .find(|(method, ..)| *method == Method::FeedbackTriangles)
        .map_or(f64::NAN, |(.., timed)| rate(timed));
    println!("\nThe caves preset, by the device's time; the median of {ROUNDS} rounds.\n");
    println!(
        "| Method | Blocks a second | Over method 2 | The chapter's | Blocks (with a surface) | Vertices a triangle |"
    );
    println!("| --- | ---: | ---: | ---: | ---: | ---: |");
    for (method, chapter, timed @ Timed { made, .. }) in &results {
        println!(
            "| {method:?} | {:.1} | {:.2} | {chapter} | {} ({}) | {:.2} |",
            rate(timed),
            rate(timed) / second,
            made.blocks,
            made.surface_blocks,
            made.generated_vertices as f64 / made.mesh.triangles.len() as f64,
        );
    }
    Ok(())
}
