//! The clipmap beside the frustum-culled full-resolution mesh, frame about, from the middle of the same map.

use std::time::Instant;

use crate::Outcome;
use crate::frames::{self, MAP_SIDE, SIZE, median, quantile};
use crate::full_mesh::FullMesh;

const HEADINGS: u32 = 8;
const EYE_HEIGHT: f64 = 300.0;

pub fn run() -> Outcome {
    let (mut host, (terrain, heights)) = (frames::host()?, frames::map()?);
    let spacing = terrain.settings().spacing.x;
    let (mut clipmap, mut mesh) = (frames::clipmap(&host, &terrain, |_| {})?, FullMesh::new(&host, &heights, spacing)?);
    let mut eye = frames::over_ground(
        &terrain,
        0.5 * f64::from(MAP_SIDE) * spacing,
        0.5 * f64::from(MAP_SIDE) * spacing,
        EYE_HEIGHT,
    )?;
    // Both compile their shaders in their first frame.
    frames::frame(&mut host, &mut clipmap, &frames::camera(eye, 0.0))?;
    mesh.frame(&frames::camera(eye, 0.0).view(SIZE, host.target().depth))?;

    println!("| heading | mesh ms | triangles | clipmap ms | triangles | ratio | same outline |");
    let mut ratios = Vec::new();
    for heading in 0..HEADINGS {
        let turns = f64::from(heading) / f64::from(HEADINGS);
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        for round in 0..9 {
            // The camera moves a cell a frame, so the clipmap pays for its updates too.
            eye.x += spacing;
            ours.push(frames::frame(&mut host, &mut clipmap, &frames::camera(eye, turns))?);
            if round % 4 == 0 {
                let started = Instant::now();
                let triangles = mesh.frame(&frames::camera(eye, turns).view(SIZE, host.target().depth))?;
                theirs.push((started.elapsed().as_secs_f64() * 1e3, triangles));
            }
        }
        let (their_pixels, our_depths) = (mesh.read_pixels()?, host.read_depth()?);
        let agreeing =
            their_pixels.iter().zip(&our_depths).filter(|(pixel, depth)| (pixel[3] == 0) == (**depth == 0.0)).count();
        let (our_time, their_time) =
            (median(ours.iter().map(|sample| sample.milliseconds)), median(theirs.iter().map(|frame| frame.0)));
        ratios.push(their_time / our_time);
        println!(
            "| {:.0} | {their_time:.0} | {} | {our_time:.1} | {} | {:.1} | {:.2}% |",
            360.0 * turns,
            theirs[0].1,
            ours[0].frame.triangles,
            their_time / our_time,
            100.0 * agreeing as f64 / our_depths.len() as f64,
        );
    }
    let [least, middle, most] = [0.0, 0.5, 1.0].map(|fraction| quantile(ratios.clone(), fraction));
    println!("the clipmap is {middle:.1} times faster, from {least:.1} to {most:.1} (target: 20)");
    Ok(())
}
