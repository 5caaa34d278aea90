//! A walk through two worlds of many different meshes, with the pool and as a device without it draws them.

use std::time::Instant;

use orogen::Result;
use orogen::formats::model::Model;
use orogen::glam::DVec3;
use orogen::gpu::Features;
use orogen::mesh::{Batching, Instance, MeshSettings, Meshes};
use orogen::renderer::Renderer;
use orogen::shadow::{ShadowSettings, Shadows};
use orogen::standalone::{Headless, StandaloneSettings};
use orogen::view::Light;
use orogen::visibility::{Culling, Occlusion, OcclusionSettings};

use crate::field::{SIZE, Sample, look, megabytes, milliseconds};
use crate::worlds::{boulder_field, level};

/// The first frames build pipelines and teach occlusion culling what shows.
const WARM_FRAMES: usize = 6;
const TIMED_FRAMES: usize = 15;

struct Way {
    name: &'static str,
    masked: Features,
    sun_radians_a_frame: f32,
}

const WAYS: [Way; 3] = [
    Way { name: "Pool, still sun", masked: Features::empty(), sun_radians_a_frame: 0.0 },
    Way { name: "Pool, moving sun", masked: Features::empty(), sun_radians_a_frame: 0.001 },
    Way { name: "No pool", masked: Features::DRAW_INDIRECT_COUNT, sun_radians_a_frame: 0.0 },
];

pub fn run() -> Result<()> {
    let field: Vec<_> = boulder_field(500, 300, false).collect();
    let level = [(level(2000, 20_000, 200, -200.0), vec![Instance::at(DVec3::ZERO)])];
    println!(
        "\n| World | Drawn by | CPU | Frame | Commands | Triangles | Memory |\n| --- | --- | ---: | ---: | ---: | ---: | ---: |"
    );
    for (name, world, start) in
        [("Field", &field[..], 0.0), ("Level", &level, 0.0), ("Level, at its wall", &level, -190.0)]
    {
        for way in WAYS {
            let (Sample { cpu, frame, stats }, bytes) = walk(world, start, &way)?;
            let [cpu, frame] = [cpu, frame].map(milliseconds);
            let (commands, triangles) = (stats.draws + stats.dispatches, stats.triangles);
            println!("| {name} | {} | {cpu} | {frame} | {commands} | {triangles} | {} |", way.name, megabytes(bytes));
        }
    }
    Ok(())
}

/// Northwards from `start_z`. Returns the median frame, and the device memory that the world takes.
fn walk(world: &[(Model, Vec<Instance>)], start_z: f64, way: &Way) -> Result<(Sample, u64)> {
    let (mut device, mut occlusion) = (StandaloneSettings::default(), OcclusionSettings::default());
    (device.masked_features, occlusion.culling) = (way.masked, Culling::Hiz);
    let (mut host, mut renderer) = (Headless::new(SIZE, &device)?, Renderer::default());
    renderer.shadows = Some(Shadows::new(host.gpu(), &ShadowSettings::default())?);
    renderer.occlusion = Some(Occlusion::new(host.gpu(), host.target(), &occlusion)?);
    let empty_bytes = host.render(|_| Ok(()))?.gpu_memory_bytes;

    let meshes = renderer.meshes.insert(Meshes::new(host.gpu(), host.target(), &MeshSettings::default())?);
    for (index, (model, instances)) in world.iter().enumerate() {
        let model = meshes.add_model(&index.to_string(), model)?;
        let batch = meshes.add_batch(model, Batching::Auto)?;
        instances.iter().try_for_each(|instance| meshes.add_instance(batch, instance).map(|_| ()))?;
    }
    let mut step = |number: usize| {
        let eye = DVec3::new(0.0, 2.0, start_z - 0.03 * number as f64);
        let (view, started) = (look(eye, eye + DVec3::new(0.3, -0.05, -1.0)), Instant::now());
        let mut light = Light::default();
        light.sun_direction = light.sun_direction.rotate_y(way.sun_radians_a_frame * number as f32);
        let stats = host.render(|canvas| {
            renderer.prepare(canvas.frame(), &view, &light)?;
            canvas.draw(|pass| renderer.draw(pass, &view))
        })?;
        Ok(Sample { cpu: stats.cpu_time, frame: started.elapsed(), stats })
    };
    let samples = (0..WARM_FRAMES + TIMED_FRAMES).map(&mut step).collect::<Result<Vec<_>>>()?;
    let median = Sample::median(&samples[WARM_FRAMES..]);
    Ok((median, median.stats.gpu_memory_bytes - empty_bytes))
}
