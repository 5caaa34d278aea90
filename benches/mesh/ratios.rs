//! How costs grow with the instances, and what batching, skinning on the GPU and levels of detail save.

use std::time::Duration;

use orogen::Result;
use orogen::glam::DVec3;
use orogen::mesh::{Batching, MeshSettings, Meshes};
use orogen::standalone::Headless;

use crate::depth_host::DepthHost;
use crate::field::{Field, SIZE, Sample, from_above, instances, look, megabytes, milliseconds};
use crate::models::{arm, ball, cube, map_of, model_with, plain};

pub fn run(host: &mut Headless) -> Result<()> {
    println!("\n| Figure | Measured | From |\n| --- | ---: | --- |");
    scaling(host)?;
    against_one_draw_each(host)?;
    depth_pass(host)?;
    crowd(host)?;
    levels_of_detail(host)
}

fn row(figure: &str, measured: f64, from: &str) {
    let digits = if measured == 0.0 { 0.0 } else { (2.0 - measured.log10().floor()).max(0.0) } as usize;
    println!("| {figure} | {measured:.digits$} | {from} |");
}

fn times(figure: &str, time: Duration, baseline: Duration) {
    row(figure, time.div_duration_f64(baseline), &format!("{} / {} ms", milliseconds(time), milliseconds(baseline)));
}

fn counts(figure: &str, count: u64, baseline: u64) {
    row(figure, count as f64 / baseline as f64, &format!("{count} / {baseline}"));
}

fn cubes(host: &Headless, batching: Batching, count: u32) -> Result<Field> {
    Field::new(host, &MeshSettings::default(), &plain(cube()), batching, count)
}

/// The two fields take turns, frame by frame, under a camera that drifts.
fn scaling(host: &mut Headless) -> Result<()> {
    let mut fields = [cubes(host, Batching::Instanced, 10_000)?, cubes(host, Batching::Instanced, 1_000_000)?];
    let mut samples = [Vec::new(), Vec::new()];
    for frame in 0..105 {
        let ground = DVec3::X * 0.05 * f64::from(frame);
        for (field, samples) in fields.iter_mut().zip(&mut samples) {
            samples.push(field.frame(host, &look(ground + DVec3::new(0.0, 70.0, 30.0), ground), false)?);
        }
    }
    let [small, large] = samples.each_ref().map(|samples| Sample::median(&samples[5..]));
    assert_eq!(small.stats.triangles, large.stats.triangles, "the same instances must be in view");
    let uploaded: u64 = samples[1][5..].iter().map(|sample| sample.stats.uploaded_bytes).sum();
    let in_view = large.stats.triangles / 12;
    times(&format!("CPU time, 1,000,000 over 10,000, with {in_view} in view"), large.cpu, small.cpu);
    times("Frame time, likewise", large.frame, small.frame);
    row("Bytes uploaded", uploaded as f64, "100 frames");
    counts("GPU bytes an instance", fields[1].memory_bytes()?, 1_000_000);
    row("Seconds to add and commit 1,000,000", fields[1].build_time.as_secs_f64(), "once");
    Ok(())
}

fn against_one_draw_each(host: &mut Headless) -> Result<()> {
    const COUNT: u32 = 100_000;
    let [mut apart, mut instanced, mut merged] = [
        cubes(host, Batching::Individual, COUNT)?,
        cubes(host, Batching::Instanced, COUNT)?,
        cubes(host, Batching::Segments, COUNT)?,
    ];
    let all = from_above(COUNT, 2.8);
    let [baseline, measured] = [apart.measure(host, &all, false)?, instanced.measure(host, &all, false)?];
    assert_eq!(baseline.stats.draws, COUNT, "all must be in view");
    times("CPU time, instanced over one draw each, 100,000 in view", measured.cpu, baseline.cpu);
    times("Frame time, likewise", measured.frame, baseline.frame);

    let along_the_ground = look(DVec3::Y * 2.0, DVec3::new(10.0, 1.0, 4.0));
    for (name, view) in
        [("along the ground", along_the_ground), ("on a hundredth of the field", from_above(COUNT, 0.01))]
    {
        let [baseline, measured] = [apart.frame(host, &view, false)?.stats, merged.frame(host, &view, false)?.stats];
        assert_eq!(baseline.triangles, measured.triangles);
        counts(&format!("Draws, segments over one each, looking {name}"), measured.draws.into(), baseline.draws.into());
    }
    Ok(())
}

fn depth_pass(host: &mut Headless) -> Result<()> {
    let (model, view) =
        (model_with(cube(), |material| material.base_color_map = map_of([200; 4])), from_above(1000, 0.25));
    let mut color = Field::new(host, &MeshSettings::default(), &model, Batching::Instanced, 1000)?;
    color.frame(host, &view, false)?;

    let mut own = DepthHost::new(host, SIZE)?;
    let mut meshes = Meshes::new(&own.gpu, &own.target, &MeshSettings::default())?;
    let model = meshes.add_model("model", &model)?;
    let batch = meshes.add_batch(model, Batching::Instanced)?;
    instances(1000).try_for_each(|instance| meshes.add_instance(batch, &instance).map(|_| ()))?;
    own.render(&mut meshes, &[view])?;
    let [depth, color] = [&meshes, &color.meshes].map(|meshes| meshes.stats().vertex_bytes_bound);
    counts("Vertex bytes, a depth pass over a textured colour pass", depth, color);
    Ok(())
}

fn crowd(host: &mut Headless) -> Result<()> {
    let mut measure = |batching| {
        Field::new(host, &MeshSettings::default(), &arm(1.0), batching, 10_000)?.measure(
            host,
            &from_above(10_000, 0.25),
            false,
        )
    };
    let (on_gpu, on_cpu) = (measure(Batching::Instanced)?, measure(Batching::Dynamic)?);
    let uploads = [on_gpu, on_cpu].map(|sample| megabytes(sample.stats.uploaded_bytes)).join(" and ");
    times(&format!("CPU time, 10,000 skins instanced over dynamic, uploading {uploads} MB"), on_gpu.cpu, on_cpu.cpu);
    times("Frame time, likewise", on_gpu.frame, on_cpu.frame);
    Ok(())
}

fn levels_of_detail(host: &mut Headless) -> Result<()> {
    let view = look(DVec3::Y * 4.0, DVec3::new(10.0, 1.0, 4.0));
    let mut measure = |levels| {
        let mut settings = MeshSettings::default();
        settings.lod_levels = levels;
        Field::new(host, &settings, &plain(ball(16)), Batching::Instanced, 10_000)?.measure(host, &view, false)
    };
    let (with, without) = (measure(8)?, measure(1)?);
    counts("Triangles, 10,000 balls with levels of detail over without", with.stats.triangles, without.stats.triangles);
    times("Frame time, likewise", with.frame, without.frame);
    Ok(())
}
