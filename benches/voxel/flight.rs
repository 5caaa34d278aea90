//! Ten kilometres over canyons, with a budget: memory, and the evenness of the frames.

use std::time::{Duration, Instant};

use orogen::glam::{DVec3, UVec2};
use orogen::standalone::Headless;
use orogen::view::{Camera, Light};
use orogen::voxel::{Density, FieldSettings, Procedural, VoxelField, VoxelSettings, Voxels};

use crate::{Result, milliseconds};

const SIZE: UVec2 = UVec2::new(320, 240);
/// Five cells, so that the budget is spent in most frames.
const METRES_PER_FRAME: f64 = 20.0;

pub fn run(host: &mut Headless) -> Result {
    let length = if std::env::args().any(|argument| argument == "short") { 3_000.0 } else { 10_000.0 };
    host.resize(SIZE)?;
    let mut field = FieldSettings::new(Density::Procedural(Procedural::canyons()));
    field.cell_size = 4.0;
    let mut settings = VoxelSettings::default();
    (settings.budget, settings.detail, settings.pool_bytes) = (Some(2), 0.8, 12 << 20);
    let mut voxels = Voxels::new(host.gpu(), host.target(), VoxelField::new(&field)?, &settings)?;
    let mut frame = |voxels: &mut Voxels, metres: f64| {
        let eye = DVec3::new(metres, 110.0, 0.3 * metres) / 1.09_f64.sqrt();
        let view = Camera::look_at(eye, eye + DVec3::new(1.0, -0.5, 0.3)).view(SIZE, host.target().depth);
        let started = Instant::now();
        let stats = host.render(|canvas| {
            voxels.prepare(canvas.frame(), &view, &Light::default())?;
            canvas.draw(|pass| voxels.draw(pass, &view))
        });
        stats.map(|stats| (started.elapsed(), stats))
    };
    while !voxels.stats().complete {
        frame(&mut voxels, 0.0)?;
    }

    println!("\nA flight over canyons at {} x {}, {METRES_PER_FRAME} m and two blocks a frame.\n", SIZE.x, SIZE.y);
    println!(
        "| km | Device memory, MB | Pool in use, MB | Blocks shown | Evicted | Triangles drawn | Vertices a triangle |"
    );
    println!("| ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    let (mut whole, mut cpu, mut started) = (Vec::new(), Vec::new(), 0);
    for metres in (1..=(length / METRES_PER_FRAME) as u32).map(|frame| f64::from(frame) * METRES_PER_FRAME) {
        let ((time, stats), world) = (frame(&mut voxels, metres)?, voxels.stats());
        whole.push(time);
        cpu.push(stats.cpu_time);
        started += world.started_blocks;
        if metres % 1000.0 == 0.0 {
            let [memory, pool] = [stats.gpu_memory_bytes, world.pool_bytes_used].map(|bytes| bytes as f64 / 1e6);
            let (shown, evicted, sharing) =
                (world.shown_blocks, world.evicted_blocks, world.vertices as f64 / world.triangles as f64);
            println!(
                "| {} | {memory:.2} | {pool:.1} | {shown} | {evicted} | {} | {sharing:.2} |",
                metres / 1e3,
                stats.triangles
            );
        }
    }
    let spread = |times: &mut Vec<Duration>| {
        times.sort();
        let [median, high] = [50, 99].map(|percent| milliseconds(times[times.len() * percent / 100]));
        format!("median {median:.2} ms, 99th percentile {high:.2} ms ({:.2} times)", high / median)
    };
    println!("\n{started} blocks meshed. Frame: {}. CPU: {}.", spread(&mut whole), spread(&mut cpu));
    Ok(host.resize(UVec2::ONE)?)
}
