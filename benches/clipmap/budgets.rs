//! Draws, culling, texels, CPU time, allocations and memory, with 11 levels.

use orogen::glam::DVec2;
use orogen::standalone::Headless;
use orogen::terrain::{Terrain, TerrainSettings};
use orogen::view::Projection;

use crate::Outcome;
use crate::frames::{self, Sample, median, quantile};

const FRAMES: u32 = 128;

pub fn run() -> Outcome {
    let mut fractal = TerrainSettings::default();
    fractal.spacing = DVec2::splat(2.0);
    let mut host = frames::host()?;
    measure(&mut host, "fractal terrain, 2 m cells", &Terrain::fractal(&fractal, 1.0)?)?;
    measure(&mut host, "the generated 4097 x 4097 map, 30 m cells", &frames::map()?.0)
}

fn measure(host: &mut Headless, name: &str, terrain: &Terrain) -> Outcome {
    let cell = terrain.settings().spacing.x / f64::from(1 << terrain.settings().detail_levels);
    let eye = |step: u32| frames::over_ground(terrain, f64::from(1984 + step) * cell, 2048.0 * cell, 10.0 * cell);
    let mut clipmap = frames::clipmap(host, terrain, |settings| settings.levels = Some(11))?;
    let first = frames::frame(host, &mut clipmap, &frames::camera(eye(0)?, 0.0))?;
    let mut fly = |frames: u32, speed: u32, start: u32| -> Outcome<Vec<Sample>> {
        (1..=frames)
            .map(|step| {
                frames::frame(host, &mut clipmap, &frames::camera(eye(start + speed * step)?, f64::from(step) / 64.0))
            })
            .collect()
    };
    let (moving, still) = (fly(FRAMES, 1, 0)?, fly(FRAMES / 4, 0, FRAMES)?);

    let mut triangles = [0, 0];
    for heading in 0..16 {
        let mut camera = frames::camera(eye(FRAMES)?, f64::from(heading) / 16.0);
        camera.projection = Projection::Perspective { fov_y: 90_f32.to_radians(), near: 0.05 };
        for (no_culling, total) in [false, true].into_iter().zip(&mut triangles) {
            clipmap.diagnostics_mut().no_culling = no_culling;
            *total += frames::frame(host, &mut clipmap, &camera)?.frame.triangles;
        }
    }

    println!("{name}: {} of {} levels active", first.clipmap.active_levels, first.clipmap.levels);
    let most = |samples: &[Sample], value: fn(&Sample) -> f64| quantile(samples.iter().map(value), 1.0);
    println!("  draws: at most {}", most(&moving, |sample| sample.frame.draws.into()));
    println!("  culling at 90 degrees, vertical: 1/{:.2} of the triangles", triangles[1] as f64 / triangles[0] as f64);
    let megabytes = |sample: &Sample| sample.frame.gpu_memory_bytes as f64 / 1e6;
    println!("  GPU memory: {:.1} MB, and {:.1} MB in the first frame", most(&moving, megabytes), megabytes(&first));
    for (motion, samples) in [("a cell a frame", &moving), ("standing", &still)] {
        let updated = |sample: &Sample| 100.0 * sample.clipmap.updated_texels as f64 / sample.clipmap.texels as f64;
        println!(
            "  {motion}: frame {:.1} ms; CPU {:.3} ms, 95th percentile {:.3}; at most {} bytes allocated and {:.2}% of the texels",
            median(samples.iter().map(|sample| sample.milliseconds)),
            median(samples.iter().map(Sample::cpu_milliseconds)),
            quantile(samples.iter().map(Sample::cpu_milliseconds), 0.95),
            most(samples, |sample| sample.allocated_bytes as f64),
            most(samples, updated),
        );
    }
    Ok(())
}
