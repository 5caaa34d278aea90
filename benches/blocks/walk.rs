//! Each kind of culling from the same places on the ground.

use std::time::Instant;

use orogen::blocks::{BlockSettings, Blocks};
use orogen::glam::{DVec2, DVec3, UVec2};
use orogen::standalone::{Headless, StandaloneSettings};
use orogen::terrain::Terrain;
use orogen::view::{Camera, Light};

use crate::common::Random;
use crate::{Baked, Outcome};

const EYE_HEIGHT: f64 = 2.0;
const MODES: [&str; 4] = ["frustum", "auto", "cones", "none"];
pub const CULLED: [&str; 2] = [MODES[0], MODES[1]];

pub fn run(terrain: &Terrain, size: UVec2, places: usize) -> Outcome {
    compare(&Baked::new(terrain, 257, false)?, &MODES, size, places)?;
    if size.y >= 768 {
        compare(&Baked::new(terrain, 257, true)?, &CULLED, size, places)?;
    }
    Ok(())
}

/// Anywhere on the map, looking level in any direction.
fn camera(baked: &Baked, random: &mut Random) -> Outcome<Camera> {
    let (terrain, [first, last]) =
        (baked.map.terrain(), [baked.region.start, baked.region.end - 1].map(|at| at.as_dvec2()));
    let at = DVec2::new(random.range(first.x, last.x), random.range(first.y, last.y)) * terrain.settings().spacing;
    let eye = DVec3::new(at.x, terrain.height_at(at.x, at.y)?.ok_or("the camera is off the map")? + EYE_HEIGHT, at.y);
    let heading = DVec2::from_angle(random.range(0.0, std::f64::consts::TAU));
    Ok(Camera::look_at(eye, eye + DVec3::new(heading.x, 0.0, heading.y)))
}

/// The modes take turns at each place, and must agree on its depth. Triangles are also given as a share of the first's.
pub fn compare(baked: &Baked, modes: &[&str], size: UVec2, places: usize) -> Outcome {
    let mut host = Headless::new(size, &StandaloneSettings::default())?;
    let mut blocks = Blocks::new(host.gpu(), host.target(), baked.map.clone(), &BlockSettings::default())?;
    let (mut random, mut samples) = (Random(1), vec![Vec::new(); modes.len()]);
    // The first place uploads the map, and is not counted.
    for place in 0..=places {
        let (view, mut first_depth) = (camera(baked, &mut random)?.view(size, host.target().depth), None);
        for (mode, samples) in modes.iter().zip(&mut samples) {
            blocks.set_visible_sets((*mode == "auto").then(|| baked.sets.clone()))?;
            let diagnostics = blocks.diagnostics_mut();
            (diagnostics.no_culling, diagnostics.frustum_only) = (*mode == "none", *mode == "frustum");
            let mut render = || {
                host.render(|canvas| {
                    blocks.prepare(canvas.frame(), &view, &Light::default())?;
                    canvas.draw(|pass| blocks.draw(pass, &view))
                })
            };
            // The frame that is timed follows another, as in an engine, and not the reading back of depth.
            render()?;
            let started = Instant::now();
            let stats = render()?;
            let [frame, cpu] = [started.elapsed(), stats.cpu_time].map(|time| time.as_secs_f64() * 1e3);
            samples.extend((place > 0).then_some([
                frame,
                cpu,
                stats.triangles as f64,
                stats.draws.into(),
                stats.uploaded_bytes as f64,
            ]));
            let depth = host.read_depth()?;
            if *first_depth.get_or_insert_with(|| depth.clone()) != depth {
                return Err(format!("{mode} changed the depth at place {place}").into());
            }
        }
    }

    println!(
        "{places} places at {size} on {}; no mode has queries or waits, and each has one submit",
        host.adapter().name
    );
    println!("mode     frame ms   CPU ms (95%)     triangles  share  draws  uploaded");
    let mean = |samples: &[[f64; 5]], column: usize| samples.iter().map(|row| row[column]).sum::<f64>() / places as f64;
    for (mode, rows) in modes.iter().zip(&samples) {
        let mut cpu: Vec<_> = rows.iter().map(|row| row[1]).collect();
        cpu.sort_by(f64::total_cmp);
        let [frame, _, triangles, draws, uploaded] = std::array::from_fn(|column| mean(rows, column));
        let (median, slow, share) = (cpu[places / 2], cpu[places * 95 / 100], triangles / mean(&samples[0], 2));
        println!(
            "{mode:8} {frame:8.1}   {median:.3} ({slow:.3})  {triangles:11.0}  {share:5.2}  {draws:5.0}  {uploaded:8.0}"
        );
    }
    Ok(())
}
