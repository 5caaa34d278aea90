//! Tests that read the toroidal textures back from the device.

use glam::{DVec2, DVec3, IVec2, UVec2};

use super::window::texel;
use super::{Clipmap, ClipmapSettings};
use crate::random::Random;
use crate::standalone::Headless;
use crate::terrain::{Patch, Region, Terrain, TerrainSettings};
use crate::testing::{on_device, rough_grid};
use crate::view::{Camera, Light};

fn prepare(host: &mut Headless, clipmap: &mut Clipmap, eye: DVec3, light: &Light) {
    let frame = host.render(|canvas| {
        let view = canvas.view(&Camera::look_at(eye, eye + DVec3::X));
        clipmap.prepare(canvas.frame(), &view, light)
    });
    frame.unwrap();
}

fn over_ground(terrain: &Terrain, at: DVec2, height: f64) -> DVec3 {
    DVec3::new(at.x, terrain.height_at(at.x, at.y).unwrap().unwrap_or(900.0) + height, at.y)
}

/// The samples that each texture of each active ring holds, with their bits.
fn contents(host: &mut Headless, clipmap: &Clipmap) -> Vec<Vec<(IVec2, u32)>> {
    let (stats, textures) = (clipmap.stats(), &clipmap.textures);
    let images = [&textures.heights, textures.shadows.as_ref().unwrap(), &textures.shading];
    let mut contents = Vec::new();
    for level in stats.levels - stats.active_levels..stats.levels {
        for (image, held) in images.into_iter().zip(clipmap.planner.held(level as usize)) {
            let (texels, side) = (host.read_texture(image, level).unwrap(), image.shape.size.x);
            let bits = |at: UVec2| texels[(at.y * side + at.x) as usize];
            contents.push(held.samples().map(|sample| (sample, bits(texel(sample, side as i32)))).collect());
        }
    }
    contents
}

#[test]
fn after_any_walk_the_textures_equal_a_full_rebuild() {
    on_device(|host| {
        for (seed, size, budget) in
            [(1, 15, None), (2, 31, None), (3, 15, Some(300)), (4, 63, None), (5, 15, None), (6, 31, Some(900))]
        {
            let mut random = Random::new(seed);
            let placement =
                TerrainSettings { spacing: DVec2::new(3.0, 4.0), detail_levels: seed % 3, ..Default::default() };
            let grid = rough_grid(UVec2::new(203, 150));
            let terrain =
                if seed < 5 { Terrain::new(grid.clone(), &placement) } else { Terrain::fractal(&placement, 1.0) }
                    .unwrap();
            let levels = terrain.is_endless().then(|| terrain.detail_levels() + 2);
            let settings = ClipmapSettings { size, levels, budget, shadows: true, ..Default::default() };
            let mut walked = Clipmap::new(host.gpu(), host.target(), terrain.clone(), &settings).unwrap();
            let (mut at, mut light) = (DVec2::splat(20.0), Light::default());
            for step in 1..=90 {
                let reach = if step % 23 == 0 { 700.0 } else { 7.0 };
                at += DVec2::new(random.range(-reach, reach), random.range(-reach, reach));
                at = at.clamp(DVec2::splat(-40.0), DVec2::splat(640.0));
                if step % 41 == 0 {
                    light = Light::daylight(random.range(0.0, 360.0) as f32, 15.0);
                }
                if step % 4 == 0 && !terrain.is_endless() {
                    let corner = (at / placement.spacing
                        + DVec2::new(random.range(-15.0, 15.0), random.range(-15.0, 15.0)))
                    .as_ivec2();
                    let edit = terrain.clamp(terrain.detail_levels(), Region::new(corner, corner + step % 5 + 1));
                    grid.write(edit, &vec![random.range(850.0, 990.0) as f32; edit.len()]).unwrap();
                    walked.mark_changed(edit);
                }
                // Climbing leaves the finer rings behind, with what they held.
                let eye = over_ground(&terrain, at, if step % 10 < 7 { 1.0 } else { random.range(1.0, 200.0) });
                prepare(host, &mut walked, eye, &light);
                if step % 30 == 0 {
                    while !walked.stats().complete {
                        prepare(host, &mut walked, eye, &light);
                    }
                    let settings = ClipmapSettings { budget: None, ..settings.clone() };
                    let mut rebuilt = Clipmap::new(host.gpu(), host.target(), terrain.clone(), &settings).unwrap();
                    prepare(host, &mut rebuilt, eye, &light);
                    let (walked, rebuilt) = (contents(host, &walked), contents(host, &rebuilt));
                    assert!(
                        walked.len() == rebuilt.len()
                            && walked.len() >= 6
                            && walked.iter().all(|texture| !texture.is_empty())
                    );
                    for (index, (walked, rebuilt)) in walked.iter().zip(&rebuilt).enumerate() {
                        let difference = walked.iter().zip(rebuilt).find(|(a, b)| a != b);
                        assert_eq!(
                            (walked.len(), difference),
                            (rebuilt.len(), None),
                            "seed {seed}, step {step}, texture {index}"
                        );
                    }
                }
            }
        }
    });
}

#[test]
fn the_gpu_computes_the_same_heights_as_the_cpu_to_the_bit() {
    let placement = TerrainSettings { spacing: DVec2::new(3.0, 4.0), detail_levels: 2, seed: 7, ..Default::default() };
    let cases = [
        (Terrain::fractal(&placement, 1.0).unwrap(), DVec2::new(-7e6, 3e5)),
        (Terrain::new(rough_grid(UVec2::new(203, 150)), &placement).unwrap(), DVec2::new(603.0, 2.0)),
    ];
    on_device(|host| {
        for (terrain, at) in cases {
            let settings = ClipmapSettings { size: 15, shadows: true, ..Default::default() };
            let mut clipmap = Clipmap::new(host.gpu(), host.target(), terrain.clone(), &settings).unwrap();
            prepare(host, &mut clipmap, over_ground(&terrain, at, 0.5), &Light::default());
            assert_eq!(clipmap.stats().active_levels, clipmap.stats().levels);
            let mut compared = 0;
            // The first ring's heights are level -1, which only the GPU has.
            for (level, heights) in (0..).zip(contents(host, &clipmap).into_iter().step_by(3).skip(1)) {
                for (sample, bits) in heights.into_iter().step_by(7) {
                    let expected = Patch::read(&terrain, level, Region::inclusive(sample, sample)).unwrap().at(sample);
                    assert_eq!(f32::from_bits(bits), expected, "level {level}, sample {sample}");
                    compared += 1;
                }
            }
            assert!(compared > 200, "{compared}");
        }
    });
}
