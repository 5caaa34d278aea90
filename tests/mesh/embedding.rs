//! In a host with a depth-only target, frames in flight and an allocator of its own.

use std::sync::atomic::Ordering::Relaxed;

use orogen::Error;
use orogen::formats::model::{AlphaMode, Part, TextureMap};
use orogen::glam::DVec3;
use orogen::mesh::{Batching, Instance, MeshSettings, Meshes};

use crate::common::Random;
use crate::depth_host::{DepthHost, FRAMES_IN_FLIGHT};
use crate::models::{arm, cube, map_of, model_with, picture, plain, quad};
use crate::ray_cast::Expected;
use crate::support::*;

#[test]
fn a_depth_pass_gives_the_colour_passs_depths_from_half_the_vertex_bytes() {
    let textured = model_with(cube(), |material| material.base_color_map = map_of([99; 4]));
    let mut mixed = arm(1.0);
    let holes = TextureMap::new(picture(4, 4, |x, y| [255 * ((x + y) % 2) as u8; 4]));
    for (alpha, map) in [(AlphaMode::Mask(0.5), Some(holes)), (AlphaMode::Blend, None)] {
        mixed.parts.push(Part::new(cube(), mixed.materials.len()));
        mixed
            .materials
            .extend(model_with(quad(), |material| (material.alpha, material.base_color_map) = (alpha, map)).materials);
    }
    let (instances, view) =
        (scatter(&mut Random(1), 40, [5.0, 4.0, 2.0]), look([0.0, 0.0, 9.0], [0.0; 3]).at_time(0.4));
    on_small_device(|host| {
        for (model, method) in [(&textured, &METHODS[..]), (&mixed, &METHODS[4..])]
            .into_iter()
            .flat_map(|(model, methods)| methods.iter().map(move |method| (model, *method)))
        {
            let (mut meshes, _) = filled(host, method, model, &instances);
            let (color, color_bytes) = (shoot(host, &mut meshes, &view), meshes.stats().vertex_bytes_bound);
            let mut own = DepthHost::new(host, SIZE).unwrap();
            let mut meshes = Meshes::new(&own.gpu, &own.target, &settings_for(method)).unwrap();
            fill(&mut meshes, "model", model, method.batching, &instances);
            own.render(&mut meshes, &[view]).unwrap();
            assert!(own.distances(&view) == color.distances && color.covered() > 500, "{method:?}");
            assert!(model.parts.len() > 1 || 7 * meshes.stats().vertex_bytes_bound == 3 * color_bytes, "{method:?}");
        }
    });
}

#[test]
fn what_is_removed_outlives_the_frames_in_flight_and_no_longer() {
    let (instances, view) = (scatter(&mut Random(2), 200, [9.0; 3]), look([0.0, 0.0, 20.0], [0.0; 3]));
    on_small_device(|host| {
        let mut own = DepthHost::new(host, SIZE).unwrap();
        let mut meshes = Meshes::new(&own.gpu, &own.target, &MeshSettings::default()).unwrap();
        let at_rest = own.counts.live.load(Relaxed);
        for batching in [Batching::Segments, Batching::Constants, Batching::Instanced, Batching::Pooled] {
            let model = model_with(cube(), |material| material.base_color_map = map_of([9; 4]));
            let (batch, _) = fill(&mut meshes, "cube", &model, batching, &instances);
            own.render(&mut meshes, &[view]).unwrap();
            meshes.remove_batch(batch).unwrap();
            for later in 1..=FRAMES_IN_FLIGHT {
                own.render(&mut meshes, &[view]).unwrap();
                assert_eq!(own.counts.live.load(Relaxed) == at_rest, later == FRAMES_IN_FLIGHT, "{batching:?}");
            }
        }
        own.distances(&view);
    });
}

#[test]
fn moving_instances_and_several_views_work_with_frames_in_flight() {
    let (model, mut instances) = (plain(cube()), scatter(&mut Random(3), 300, [9.0; 3]));
    let view = look([0.0, 0.0, 25.0], [0.0; 3]);
    on_small_device(|host| {
        for method in [GPU_CULLED, Method::cpu_culled(Batching::Dynamic), Method::gpu_culled(Batching::Pooled)] {
            let mut own = DepthHost::new(host, SIZE).unwrap();
            let mut meshes = Meshes::new(&own.gpu, &own.target, &settings_for(method)).unwrap();
            let (_, ids) = fill(&mut meshes, "cube", &model, method.batching, &instances);
            meshes.diagnostics_mut().no_culling = true;
            for frame in 0..6 {
                for (id, instance) in ids.iter().zip(&mut instances) {
                    instance.transform.translation.x += 0.1;
                    meshes.set_instance(*id, instance).unwrap();
                }
                // The host never waits for a count, so it gets that of the latest frame to have completed.
                let is_known = !method.culls_on_gpu || frame >= FRAMES_IN_FLIGHT;
                assert_eq!(
                    own.render(&mut meshes, &[view, view]).unwrap().triangles,
                    2 * 300 * 12 * u64::from(is_known)
                );
            }
            Expected::new(&model, &instances, &view).check(&own.distances(&view), method);
        }
    });
}

#[test]
fn each_failed_allocation_is_an_error_that_the_next_frame_recovers_from() {
    let model = model_with(cube(), |material| material.base_color_map = map_of([9; 4]));
    let (instances, view) = ([Instance::at(DVec3::ZERO); 5], look([1.0, 1.0, 2.0], [0.0; 3]));
    let expected = Expected::new(&model, &instances, &view);
    on_small_device(|host| {
        for failing in 1.. {
            let mut own = DepthHost::new(host, SIZE).unwrap();
            let mut meshes = Meshes::new(&own.gpu, &own.target, &settings_for(GPU_CULLED)).unwrap();
            let (counts, mut failures) = (own.counts.clone(), Vec::new());
            counts.fails_in.store(failing, Relaxed);
            if let Err(error) = meshes.add_model("cube", &model) {
                failures.push(error);
            }
            for batching in [Batching::Instanced, Batching::Static, Batching::Constants, Batching::Pooled] {
                fill(&mut meshes, "cube", &model, batching, &instances);
            }
            failures.extend(own.render(&mut meshes, &[view]).err());
            let has_failed = counts.fails_in.swap(0, Relaxed) <= 0;
            assert_eq!(failures.len(), usize::from(has_failed));
            assert!(failures.iter().all(|error| matches!(error, Error::OutOfMemory { .. })));

            assert_eq!(own.render(&mut meshes, &[view]).unwrap().draws, 4);
            expected.check(&own.distances(&view), failing);
            assert!(meshes.stats().complete);
            drop((meshes, own));
            assert_eq!(counts.live.load(Relaxed), 0);
            if !has_failed {
                assert!(failing > 10);
                break;
            }
        }
    });
}
