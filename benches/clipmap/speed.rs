//! The clipmap beside the frustum-culled full-resolution mesh, frame about, from the middle of the same map.

use std::time::Instant;

use ash::vk;
use orogen::clipmap::{Clipmap, ClipmapSettings};
use orogen::gpu::{FrameNumbers, Gpu, GpuSettings, HostDevice, Target};
use orogen::standalone::Headless;
use orogen::terrain::Terrain;
use orogen::view::{Light, View};

use crate::Outcome;
use crate::engine::{COLOR_FORMAT, DEPTH_FORMAT, Engine};
use crate::frames::{self, MAP_SIDE, SIZE, median, quantile};
use crate::full_mesh::FullMesh;

const HEADINGS: u32 = 8;
const EYE_HEIGHT: f64 = 300.0;

pub fn run() -> Outcome {
    let (host, (terrain, heights)) = (frames::host()?, frames::map()?);
    println!("the same shading on both sides: none, in a depth-only pass");
    compare(&host, &terrain, &heights, true)?;
    println!("the clipmap's full shading for each pixel, against one light for each vertex of the mesh");
    compare(&host, &terrain, &heights, false)
}

fn compare(host: &Headless, terrain: &Terrain, heights: &[f32], depth_only: bool) -> Outcome {
    let (handles @ (instance, physical_device, device), spacing) = (host.gpu().raw(), terrain.settings().spacing.x);
    // SAFETY: the standalone device is idle, has these features and outlives both; every frame is waited for.
    let (mut gpu, mut engine) = unsafe {
        let engine = Engine::new(handles, SIZE.to_array(), 1)?;
        let lent = HostDevice::new(instance, physical_device, device, engine.queue_family, host.gpu().features());
        (Gpu::new(lent, &GpuSettings::default())?, engine)
    };
    engine.depth_only = depth_only;
    let target = Target::new(if depth_only { vk::Format::UNDEFINED } else { COLOR_FORMAT }, DEPTH_FORMAT);
    let (mut clipmap, mesh) = (
        Clipmap::new(&gpu, &target, terrain.clone(), &ClipmapSettings::default())?,
        FullMesh::new(&mut engine, heights, spacing)?,
    );
    let mut clipmap_frame = |engine: &mut Engine, view: &View| -> Outcome<u64> {
        let (commands, completed) = engine.begin_frame()?;
        // SAFETY: the engine has waited for `completed`, and submits the commands below.
        let mut frame = unsafe { gpu.begin_frame(commands, FrameNumbers { recording: engine.frame, completed }) }?;
        clipmap.prepare(&mut frame, view, &Light::default())?;
        // SAFETY: this is the engine's scope, which has that target.
        engine.render(|| clipmap.draw(&mut unsafe { frame.pass(&target, engine.area()) }, view))?;
        engine.submit().and_then(|()| engine.finish()).map(|()| frame.finish().triangles)
    };

    let middle = 0.5 * f64::from(MAP_SIDE) * spacing;
    let mut eye = frames::over_ground(terrain, middle, middle, EYE_HEIGHT)?;
    let mut rows = Vec::new();
    println!("| heading | mesh ms | triangles | clipmap ms | triangles | ratio | depth within 5% |");
    for turns in (0..HEADINGS).map(|heading| f64::from(heading) / f64::from(HEADINGS)) {
        let (mut ours, mut theirs, mut agreeing) = (Vec::new(), Vec::new(), 0);
        for round in 0..9 {
            // The camera moves a cell a frame, so the clipmap pays for its updates too.
            eye.x += spacing;
            let view = frames::camera(eye, turns).view(SIZE, target.depth);
            ours.push(timed(|| clipmap_frame(&mut engine, &view))?);
            if round % 4 == 0 {
                let our_depths = engine.read_depth()?;
                theirs.push(timed(|| mesh.frame(&mut engine, &view))?);
                agreeing = engine
                    .read_depth()?
                    .iter()
                    .zip(our_depths)
                    .filter(|(theirs, ours)| (*theirs - ours).abs() <= 0.05 * ours)
                    .count();
            }
        }
        // Medians also leave out each side's first frame, in which its shaders are compiled.
        let [our_time, their_time] = [&ours, &theirs].map(|frames| median(frames.iter().map(|frame| frame.0)));
        let (ratio, share) = (their_time / our_time, 100.0 * agreeing as f64 / f64::from(SIZE.element_product()));
        println!(
            "| {:.0} | {their_time:.0} | {} | {our_time:.1} | {} | {ratio:.1} | {share:.1}% |",
            360.0 * turns,
            theirs[0].1,
            ours[0].1
        );
        rows.push([their_time, our_time, ratio]);
    }
    let column = |index: usize, fraction: f64| quantile(rows.iter().map(|row| row[index]), fraction);
    println!(
        "medians: {:.0} ms against {:.1}; {:.1} times faster, from {:.1} to {:.1}\n",
        column(0, 0.5),
        column(1, 0.5),
        column(2, 0.5),
        column(2, 0.0),
        column(2, 1.0),
    );
    Ok(())
}

/// Milliseconds, and the triangles that `frame` returns.
fn timed(frame: impl FnOnce() -> Outcome<u64>) -> Outcome<(f64, u64)> {
    let started = Instant::now();
    let triangles = frame()?;
    Ok((started.elapsed().as_secs_f64() * 1e3, triangles))
}
