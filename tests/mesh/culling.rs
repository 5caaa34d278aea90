//! Culling never changes the picture, and levels of detail change it by less than they promise.

use std::f32::consts::PI;

use orogen::formats::model::{MeshData, Part};
use orogen::glam::{Affine3A, DAffine3, DVec3, UVec2, Vec3};
use orogen::mesh::{Batching, Instance};
use orogen::view::{Camera, Depth, Projection};

use crate::common::Random;
use crate::models::{arm, ball, cube, plain, quad};
use crate::support::*;

#[test]
fn the_picture_is_that_of_no_culling_from_any_camera_at_any_size() {
    let (model, instances) = (plain(cube()), scatter(&mut Random(1), 1000, [30.0, 4.0, 30.0]));
    let mut random = Random(2);
    let mut cameras: Vec<_> = (0..4)
        .map(|_| [(); 2].map(|()| DVec3::from([(); 3].map(|()| random.range(-9.0, 9.0)))))
        .map(|[eye, target]| Camera::look_at(eye, target))
        .collect();
    cameras[1].projection = Projection::Orthographic { height: 12.0, near: 0.5, far: 20.0 };
    cameras[2].eye = instances[2].transform.translation;
    let sizes = [SIZE, SIZE, UVec2::new(127, 65), UVec2::new(3, 5)];
    on_small_device(|host| {
        for method in METHODS {
            let (mut meshes, _) = filled(host, method, &model, &instances);
            for (camera, size) in cameras.iter().zip(sizes) {
                host.resize(size).unwrap();
                let [culled, whole] = [false, true].map(|no_culling| {
                    meshes.diagnostics_mut().no_culling = no_culling;
                    shoot(host, &mut meshes, &camera.view(size, Depth::Reversed))
                });
                assert!(culled.is_exactly(&whole) && culled.covered() > 0, "{method:?} at {size}");
                assert_eq!(whole.stats.triangles, 12_000);
                let culls_each = matches!(
                    method.batching,
                    Batching::Individual | Batching::Instanced | Batching::Segments | Batching::Pooled
                );
                assert!(!culls_each || culled.stats.triangles < 8000, "{method:?} at {size}");
            }
        }
    });
}

#[test]
fn a_view_that_the_gpu_did_not_cull_for_loses_nothing() {
    let (model, instances) = (plain(cube()), scatter(&mut Random(3), 1000, [30.0, 4.0, 30.0]));
    let (ahead, behind) = (look([0.0, 6.0, 0.0], [0.0, 0.0, -9.0]), look([0.0, 6.0, 0.0], [0.0, 0.0, 9.0]));
    on_small_device(|host| {
        let (mut meshes, _) = filled(host, GPU_CULLED, &model, &instances);
        let (own, other) = (shoot(host, &mut meshes, &behind), shoot_another(host, &mut meshes, &ahead, &behind));
        assert!(other.looks_like(&own) && other.stats.indirect_draws == 0);

        let from_above = look([0.0, 70.0, 1.0], [0.0; 3]);
        let shown = shoot_another(host, &mut meshes, &ahead, &from_above.culled_like(&ahead));
        let all = shoot(host, &mut meshes, &from_above).covered();
        // The camera looks along one half of the square, and sees less than all of it.
        assert!(
            shown.stats.indirect_draws > 0 && (all / 8..all / 2).contains(&shown.covered()),
            "{} of {all}",
            shown.covered()
        );
    });
}

#[test]
fn indirect_triangles_are_counted_exactly_in_their_own_frame() {
    // In a row across the view, so that the count is known: the picture spans 2 * 10 * tan(30°) * 4 / 3 = 15.4 m.
    let small = |x: i32| {
        Instance::new(DAffine3::from_scale_rotation_translation(
            DVec3::splat(0.01),
            Default::default(),
            DVec3::X * f64::from(x),
        ))
    };
    let instances: Vec<_> = (0..2000).map(small).collect();
    on_small_device(|host| {
        let (mut meshes, _) = filled(host, GPU_CULLED, &plain(cube()), &instances);
        for (x, in_view) in [(0.0, 8), (1000.0, 15), (-100.0, 0), (127.5, 16)] {
            let stats = shoot(host, &mut meshes, &look([x, 0.0, 10.0], [x, 0.0, 0.0])).stats;
            assert_eq!((stats.triangles, stats.indirect_triangles, stats.draws), (12 * in_view, 12 * in_view, 1));
        }
    });
}

#[test]
fn instances_that_coincide_give_the_same_bytes_every_time() {
    let mut instances = scatter(&mut Random(4), 3000, [0.0; 3]);
    instances.iter_mut().for_each(|instance| instance.transform = DAffine3::IDENTITY);
    let view = look([1.0, 1.0, 2.0], [0.0; 3]);
    on_small_device(|host| {
        let expected = shoot_model(host, Method::cpu_culled(Batching::Instanced), &plain(cube()), &instances, &view);
        let (mut meshes, _) = filled(host, GPU_CULLED, &plain(cube()), &instances);
        assert!((0..3).all(|_| shoot(host, &mut meshes, &view).looks_like(&expected)));
    });
}

#[test]
fn levels_of_detail_are_off_until_asked_for_and_keep_the_outline() {
    let (model, mut instances) = (plain(ball(12)), scatter(&mut Random(5), 150, [7.0, 5.0, 12.0]));
    let (full, view) = (model.triangle_count(), look([0.0, 0.0, 15.0], [0.0; 3]));
    instances[0].transform.translation = DVec3::new(0.3, 0.0, 13.5);
    on_small_device(|host| {
        let mut shoot_with = |method: Method, levels: u32, instances: &[Instance]| {
            let mut settings = settings_for(method);
            (settings.lod_levels, settings.lod_pixels) = (levels, 0.5);
            let mut meshes = empty(host, &settings);
            fill(&mut meshes, "ball", &model, method.batching, instances);
            meshes.diagnostics_mut().no_culling = true;
            shoot(host, &mut meshes, &view)
        };
        let (finest, reference) = (shoot_with(INDIVIDUAL, 1, &instances), shoot_with(INDIVIDUAL, 5, &instances));
        assert_eq!(finest.stats.triangles, 150 * full);
        assert!(2 * reference.stats.triangles < finest.stats.triangles, "{:?}", reference.stats);
        assert!(50 * reference.covered().abs_diff(finest.covered()) < finest.covered());
        // An error of half a pixel can change only what lies beside an outline.
        let (is_drawn, width) = (|at: usize| finest.distances[at].is_finite(), SIZE.x as usize);
        for at in width + 1..finest.distances.len() - width - 1 {
            let mut around = [at - width, at, at + width].into_iter().flat_map(|row| row - 1..=row + 1);
            assert!(around.any(|near| is_drawn(near) == reference.distances[at].is_finite()), "pixel {at}");
        }
        for method in METHODS {
            let shot = shoot_with(method, 5, &instances);
            assert!(shot.looks_like(&reference) && shot.stats.triangles == reference.stats.triangles, "{method:?}");
        }
        for method in [GPU_CULLED, Method::cpu_culled(Batching::Static)] {
            let [pinned_fine, pinned_coarse] = [0, 200].map(|level| {
                instances.iter_mut().for_each(|instance| instance.level = Some(level));
                shoot_with(method, 5, &instances).stats.triangles
            });
            assert!(pinned_fine == 150 * full && pinned_coarse < reference.stats.triangles, "{method:?}");
        }
    });
}

#[test]
fn levels_of_detail_keep_what_is_thin() {
    let mut model = plain(ball(12));
    let mut add = |mesh: MeshData, transforms: &[Affine3A]| {
        model.parts.push(Part::new(mesh, 0));
        model.parts.last_mut().unwrap().transforms = transforms.to_vec();
    };
    // A flag of two faces back to back, and a plank a millimetre thick.
    add(quad(), &[0.0, PI].map(|turn| Affine3A::from_translation(Vec3::X * 1.2) * Affine3A::from_rotation_y(turn)));
    add(cube(), &[Affine3A::from_translation(Vec3::X * -1.2) * Affine3A::from_scale(Vec3::new(1.0, 1.0, 0.001))]);
    on_small_device(|host| {
        let mut settings = settings_for(INDIVIDUAL);
        settings.lod_levels = 8;
        let mut meshes = empty(host, &settings);
        let (_, ids) = fill(&mut meshes, "model", &model, Batching::Auto, &[Instance::at(DVec3::ZERO)]);
        let [finest, pinned, chosen] = [Some(0), Some(2), None].map(|level| {
            let mut instance = Instance::at(DVec3::ZERO);
            instance.level = level;
            meshes.set_instance(ids[0], &instance).unwrap();
            shoot(host, &mut meshes, &look([0.0, 0.0, 4.0], [0.0; 3]))
        });
        assert!(3 * pinned.stats.triangles < finest.stats.triangles, "{:?}", pinned.stats);
        for shot in [pinned, chosen] {
            assert!(20 * shot.covered() > 19 * finest.covered(), "{} of {}", shot.covered(), finest.covered());
        }
    });
}

#[test]
fn batches_of_different_models_are_culled_on_the_gpu_side_by_side() {
    let (models, mut random) = ([plain(cube()), plain(ball(4)), arm(1.0)], Random(6));
    let instances = [(); 3].map(|()| scatter(&mut random, 200, [40.0, 9.0, 9.0]));
    on_small_device(|host| {
        let [reference, shot] = [INDIVIDUAL, GPU_CULLED].map(|method| {
            let mut meshes = empty(host, &settings_for(method));
            for (index, (model, instances)) in models.iter().zip(&instances).enumerate() {
                fill(&mut meshes, &index.to_string(), model, method.batching, instances);
            }
            shoot(host, &mut meshes, &look([0.0, 0.0, 20.0], [0.0; 3]))
        });
        assert!(shot.looks_like(&reference) && shot.stats.indirect_draws == 6);
        assert!(shot.stats.triangles <= reference.stats.triangles);
    });
}
