//! What a crowded field, a long walk and distant trees each cost.

use std::f64::consts::PI;

use orogen::Result;
use orogen::flora::{BuiltIn, Layer, LayerKind, PlacedPlant};
use orogen::glam::{DVec3, UVec2};
use orogen::standalone::Headless;

use crate::land::{Land, Sample, percentile};

fn layer(kind: LayerKind, density: f64, range: f64) -> Layer {
    let mut layer = Layer::new(kind);
    (layer.density, layer.range) = (density, range);
    layer
}

/// A million clumps and 100,000 trees in range, none of them thinned.
pub fn crowd(host: &mut Headless) -> Result<()> {
    let in_range = |kind, count: f64, range: f64| layer(kind, count / (PI * range * range), range);
    let (grass, trees) = (in_range(LayerKind::Grass, 1e6, 200.0), in_range(LayerKind::Trees, 1e5, 2000.0));
    let clump_bytes = Land::new(host, vec![grass.clone()])?.flora.stats().pool_bytes as f64 / 1e6;
    let mut land = Land::new(host, vec![grass, trees])?;
    let planting = land.settle(host, &land.camera(0.0, 1.7))?;
    println!("{} plants are held; planting them took {planting:.2?} of CPU", land.flora.stats().plants);
    println!("{clump_bytes:.1} bytes for each clump in range");
    for (name, step) in [("Standing", 0.0), ("At 1.5 m/s", 0.025), ("At 30 m/s", 0.5)] {
        let samples = (0..11).map(|frame| land.frame(host, &land.camera(step * f64::from(frame), 1.7)));
        let samples = samples.collect::<Result<Vec<_>>>()?;
        println!(
            "{name}: CPU {:.3} ms and at most {:.2}; frame {:.0} ms; {} draws for two layers; {} triangles",
            percentile(&samples, 0.5, |sample| sample.cpu),
            percentile(&samples, 1.0, |sample| sample.cpu),
            percentile(&samples, 0.5, |sample| sample.frame),
            samples[10].stats.draws,
            samples[10].stats.triangles,
        );
    }
    Ok(())
}

/// The process's resident memory, where the system says it.
fn resident_megabytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next()?.parse().ok());
    kilobytes.unwrap_or(f64::NAN) * 1024.0 / 1e6
}

/// Ten kilometres, of which the first 15 metres in every 500 are timed, at 30 m/s. The picture is small, so that planting
/// is a large part of a frame and its spikes would show.
pub fn walk(host: &mut Headless) -> Result<()> {
    host.resize(UVec2::new(160, 120))?;
    let (mut grass, mut trees) = (layer(LayerKind::Grass, 4.0, 60.0), layer(LayerKind::Trees, 0.002, 1000.0));
    (grass.thinning, trees.detail) = (Some(10.0), 0.5);
    let mut land = Land::new(host, vec![grass, layer(LayerKind::Clutter, 0.02, 80.0), trees])?;
    let mut samples = Vec::with_capacity(21 * 30);
    for metres in (0..=10_000).step_by(500) {
        land.settle(host, &land.camera(metres.into(), 1.7))?;
        for frame in 1..=30 {
            samples.push(land.frame(host, &land.camera(f64::from(metres) + 0.5 * f64::from(frame), 1.7))?);
        }
        if metres % 2000 == 0 {
            let (device, process) =
                (samples[samples.len() - 1].stats.gpu_memory_bytes as f64 / 1e6, resident_megabytes());
            println!("{metres} m: {device:.2} MB on the device, {process:.1} MB in the process");
        }
    }
    let times: [(_, fn(&Sample) -> _); 2] = [("Frame", |sample| sample.frame), ("CPU", |sample| sample.cpu)];
    for (name, time) in times {
        let [median, slow] = [0.5, 0.99].map(|share| percentile(&samples, share, time));
        println!("{name}: median {median:.2} ms, 99th percentile {slow:.2} ms, ratio {:.2}", slow / median);
    }
    Ok(())
}

/// The same 1,600 trees, from 400 to 800 metres away, as impostors and at each level of mesh.
pub fn impostors(host: &mut Headless) -> Result<()> {
    const NEVER: f32 = 1e5;
    let species = vec![BuiltIn::Spruce.generate(), BuiltIn::Beech.generate()];
    let mut impostors = None;
    for (name, transitions) in
        [("Impostors", [0.0; 3]), ("Coarsest meshes", [0.0, 0.0, NEVER]), ("Finest meshes", [NEVER; 3])]
    {
        let mut forest = Layer::with_species(LayerKind::Trees, species.clone());
        (forest.density, forest.range) = (0.0, 1500.0);
        let tree = |index: u32| {
            let position =
                DVec3::new(400.0 + f64::from(index) / 4.0, 0.0, (f64::from(index) * 0.618_034).fract() * 400.0 - 200.0);
            let mut tree = PlacedPlant::new(usize::from(index.is_multiple_of(3)), position);
            (tree.turn, tree.transitions) = (index as f32, Some(transitions));
            tree
        };
        forest.placed = (0..1600).map(tree).collect();
        let mut land = Land::new(host, vec![forest])?;
        let camera = land.camera(0.0, 120.0);
        land.settle(host, &camera)?;
        let samples = (0..3).map(|_| land.frame(host, &camera)).collect::<Result<Vec<_>>>()?;
        let time = percentile(&samples, 0.5, |sample| sample.frame);
        let ratio = time / *impostors.get_or_insert(time);
        println!("{name}: {time:.1} ms, {} triangles, {ratio:.1} times the impostors'", samples[0].stats.triangles);
    }
    Ok(())
}
