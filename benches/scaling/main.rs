//! Each technique's cost at 1, 10 and 100 times its usual data, from one camera at 1024×768. It prints the table in
//! `docs/performance.md`. After `--`, a word picks techniques by name.

#[path = "../../tests/host/subjects.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod subjects;

use std::time::{Duration, Instant};

use orogen::Result;
use orogen::glam::{DVec3, UVec2};
use orogen::gpu::{FrameStats, Gpu, Target};
use orogen::mesh::Batching;
use orogen::standalone::{Headless, StandaloneSettings};
use orogen::view::Light;
use orogen::visibility::Culling;
use subjects::{Technique, heights, terrain};

type Create = fn(&Gpu, &Target, f64) -> Result<Box<dyn Technique>>;

const FRAMES: u32 = 15;

const TECHNIQUES: [(&str, &str, Create); 10] = [
    ("Clipmap", "512² cells", |gpu, target, times| {
        Ok(Box::new(subjects::clipmap(gpu, target, terrain(heights(64.0 * times))?, 255)?))
    }),
    ("Blocks", "128² cells", |gpu, target, times| {
        Ok(Box::new(subjects::blocks(gpu, target, &terrain(heights(4.0 * times))?, true)?))
    }),
    ("Voxels", "144,000 samples", |gpu, target, times| {
        Ok(Box::new(subjects::voxels(gpu, target, 10.0 * times, Default::default())?))
    }),
    ("Instances", "10,000 cubes", |gpu, target, times| {
        Ok(Box::new(subjects::meshes(gpu, target, 25.0 * times, &[Batching::Instanced])?))
    }),
    ("chc", "4,000 cubes", |gpu, target, times| {
        Ok(Box::new(subjects::occluded(gpu, target, 10.0 * times, Culling::Chc)?))
    }),
    ("predicated", "4,000 cubes", |gpu, target, times| {
        Ok(Box::new(subjects::occluded(gpu, target, 10.0 * times, Culling::Predicated)?))
    }),
    ("hiz", "4,000 cubes", |gpu, target, times| {
        Ok(Box::new(subjects::occluded(gpu, target, 10.0 * times, Culling::Hiz)?))
    }),
    ("Subdivision", "400 faces", |gpu, target, times| {
        Ok(Box::new(subjects::subdivision(gpu, target, 25.0 * times, None)?))
    }),
    ("Relief", "128² texels", |gpu, target, times| Ok(Box::new(subjects::reliefs(gpu, target, 16.0 * times)?))),
    ("Vegetation", "10,000 tufts", |gpu, target, times| {
        Ok(Box::new(subjects::flora(gpu, target, terrain(heights(10.0 * times))?, 10.0 * times)?))
    }),
];

fn frame(host: &mut Headless, technique: &mut dyn Technique, step: u32) -> Result<(Duration, FrameStats)> {
    let (started, mut camera) = (Instant::now(), subjects::camera());
    camera.eye += DVec3::X * 0.05 * f64::from(step);
    let stats = host.render(|canvas| {
        let view = canvas.view(&camera);
        technique.prepare(canvas.frame(), &view, &Light::default())?;
        if technique.is_complete() { canvas.draw(|pass| technique.draw(pass, &view)) } else { Ok(()) }
    })?;
    Ok((started.elapsed(), stats))
}

/// Seconds to the first complete frame; the median frame's and its CPU's milliseconds; megabytes; thousands of triangles.
fn measure(host: &mut Headless, create: Create, times: f64) -> Result<[f64; 5]> {
    let started = Instant::now();
    let mut technique = create(host.gpu(), host.target(), times)?;
    while frame(host, &mut *technique, 0).map(|_| !technique.is_complete())? {}
    let first = started.elapsed().as_secs_f64();
    let frames = (1..=FRAMES).map(|step| frame(host, &mut *technique, step)).collect::<Result<Vec<_>>>()?;
    let median = |time: fn(&(Duration, FrameStats)) -> Duration| {
        let mut times: Vec<_> = frames.iter().map(time).collect();
        1e3 * times.select_nth_unstable(frames.len() / 2).1.as_secs_f64()
    };
    let (_, last) = frames[frames.len() - 1];
    let [whole, cpu] = [median(|frame| frame.0), median(|frame| frame.1.cpu_time)];
    Ok([first, whole, cpu, last.gpu_memory_bytes as f64 / 1e6, last.triangles as f64 / 1e3])
}

fn main() -> Result<()> {
    let words: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let mut settings = StandaloneSettings::default();
    settings.gpu.constant_bytes = 1 << 20;
    let mut host = Headless::new(UVec2::new(1024, 768), &settings)?;
    println!("{} ({})\n", host.adapter().name, host.adapter().driver);
    println!("| Technique | 1× is | First frame, s | Frame, ms | CPU, ms | Device, MB | Triangles, thousands |");
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for (name, usual, create) in TECHNIQUES {
        if words.is_empty() || words.iter().any(|word| word.eq_ignore_ascii_case(name)) {
            // The first run only fills the driver's shader cache.
            let [warm, figures @ ..] = [0.1, 1.0, 10.0, 100.0].map(|times| measure(&mut host, create, times));
            let figures = warm.and(figures.into_iter().collect::<Result<Vec<_>>>())?;
            let column = |(at, digits): (usize, usize)| {
                figures.iter().map(|row| format!("{:.digits$}", row[at])).collect::<Vec<_>>().join(" / ")
            };
            let columns: Vec<_> = [2, 0, 2, 0, 0].into_iter().enumerate().map(column).collect();
            println!("| {name} | {usual} | {} |", columns.join(" | "));
        }
    }
    Ok(())
}
