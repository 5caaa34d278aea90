//! Meshing a 129³ volume without occlusion, beside scikit-image.

use std::path::Path;
use std::process::Command;
use std::sync::Arc;
use std::time::{Duration, Instant};

use orogen::glam::{UVec3, Vec3, Vec3Swizzles};
use orogen::standalone::Headless;
use orogen::voxel::{Density, Extractor, FieldSettings, Method, Volume, VoxelField};

use crate::{Result, Timed, median, milliseconds};

const SIDE: u32 = 129;
const ROUNDS: usize = 5;

fn ball(at: Vec3) -> f32 {
    60.0 - at.distance(Vec3::splat(64.0))
}

/// Kept off the faces, where this library puts a lid and the peer does not.
fn gyroid(at: Vec3) -> f32 {
    let (sines, cosines) = ((at * 0.3).map(f32::sin), (at * 0.3).map(f32::cos));
    sines.dot(cosines.yzx()).min(63.5 - (at - 64.0).abs().max_element())
}

pub fn run(host: &mut Headless) -> Result {
    println!("\nA volume of {SIDE}³ in ms; the median of {ROUNDS} rounds, taken in turn.\n");
    println!(
        "| Volume | Triangles (peer's) | scikit-image | Meshing | With readback | From the array | Speed-up of each |"
    );
    println!("| --- | ---: | ---: | ---: | ---: | ---: | ---: |");
    let folder = tempfile::tempdir()?;
    for (name, density) in [("gyroid", gyroid as fn(Vec3) -> f32), ("ball", ball)] {
        let place = |index: u32| UVec3::new(index / (SIDE * SIDE), index / SIDE % SIDE, index % SIDE).as_vec3();
        let (values, path) = (Vec::from_iter((0..SIDE.pow(3)).map(place).map(density)), folder.path().join(name));
        std::fs::write(&path, bytemuck::cast_slice(&values))?;
        let (mut cold, mut warm, mut peer) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..ROUNDS {
            let (values, started) = (values.clone(), Instant::now());
            let mut settings = FieldSettings::new(Density::Volume(Arc::new(Volume::new(UVec3::splat(SIDE), values)?)));
            settings.occlusion_range = 0.0;
            let mut extractor = Extractor::new(host.gpu(), &VoxelField::new(&settings)?, Method::Compute)?;
            Timed::extraction(host, &mut extractor, None)?;
            cold.push(started.elapsed());
            warm.push(Timed::extraction(host, &mut extractor, None)?);
            peer.push(run_peer(&path).inspect_err(|error| println!("no peer: {error}")).unwrap_or_default());
        }
        let (warm, (peer, triangles)) = (median(warm, |timed| timed.whole), median(peer, |(time, _)| *time));
        let ours = [warm.device, warm.whole, median(cold, |time| *time)];
        println!(
            "| {name} | {} ({triangles}) | {:.0} | {} | {} |",
            warm.made.mesh.triangles.len(),
            milliseconds(peer),
            ours.map(|time| format!("{:.0}", milliseconds(time))).join(" | "),
            ours.map(|time| format!("{:.2}", peer.div_duration_f64(time))).join(" / "),
        );
    }
    Ok(())
}

fn run_peer(path: &Path) -> Result<(Duration, u64)> {
    let python = std::env::var_os("PYTHON").unwrap_or_else(|| "python3".into());
    let output = Command::new(python).args(["-c", include_str!("peer.py")]).arg(path).arg(SIDE.to_string()).output()?;
    let printed = String::from_utf8(output.stdout)?;
    let (seconds, triangles) = printed.trim().split_once(' ').ok_or("install python3-skimage, or set PYTHON")?;
    Ok((Duration::from_secs_f64(seconds.parse()?), triangles.parse()?))
}
