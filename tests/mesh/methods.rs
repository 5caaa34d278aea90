//! Every method against a ray cast, and against the others.

use std::sync::Arc;

use orogen::formats::model::{Model, Part};
use orogen::glam::{Affine3A, DAffine3, DVec3, Mat3, Mat4, Vec3, Vec4};
use orogen::mesh::{Batching, Instance, MeshSettings};
use orogen::view::{Camera, Depth, View};

use crate::common::Random;
use crate::models::{ball, cube, picture, plain, quad};
use crate::ray_cast::{Expected, flatten};
use crate::support::*;

/// A cube, with mirrored and sheared parts: some merged into it, and some that keep their own transforms.
fn assembly() -> Model {
    let mut model = plain(cube());
    let shear = Mat3::from_cols(Vec3::X, Vec3::new(0.5, 1.0, 0.0), Vec3::Z) * 0.6;
    let places =
        |side: Vec3| vec![Affine3A::from_mat3_translation(shear, side), Affine3A::from_mat3_translation(-shear, -side)];
    let (mut merged, mut kept_apart) = (ball(3), cube());
    merged.colors = merged.normals.iter().map(|normal| (0.6 + 0.4 * normal).extend(1.0)).collect();
    // Unused vertices make it too large to be worth copying.
    (kept_apart.uvs, kept_apart.tangents) = Default::default();
    kept_apart.positions.resize(70_000, Vec3::ZERO);
    kept_apart.normals.resize(70_000, Vec3::Y);
    for (mesh, side) in [(merged, Vec3::X), (kept_apart, Vec3::Z)] {
        let mut part = Part::new(mesh, 0);
        part.transforms = places(side);
        model.parts.push(part);
    }
    model
}

#[test]
fn every_method_matches_a_ray_cast_and_geometry_transformed_beforehand() {
    let (model, instances) = (assembly(), scatter(&mut Random(1), 300, [30.0, 6.0, 10.0]));
    let view = look([3.0, 4.0, 17.0], [0.0; 3]);
    let expected = Expected::new(&model, &instances, &view);
    on_small_device(|host| {
        let flat = plain(flatten(&model, &instances, &view));
        let reference = shoot_model(host, INDIVIDUAL, &flat, &[Instance::at(view.eye())], &view);
        for method in METHODS {
            let mut meshes = empty(host, &settings_for(method));
            let (batch, _) = fill(&mut meshes, "assembly", &model, method.batching, &instances);
            let shot = shoot(host, &mut meshes, &view);
            assert_eq!(meshes.batch_stats(batch).unwrap().method, Some(method.batching));
            assert_eq!(shot.stats.indirect_draws > 0, method.culls_on_gpu);
            expected.check(&shot.distances, method);
            assert!(shot.looks_like(&reference), "{method:?}");
        }
    });
}

#[test]
fn a_mirrored_projection_still_shows_front_faces() {
    let (model, instances) = (plain(cube()), scatter(&mut Random(2), 20, [4.0, 3.0, 2.0]));
    let projection = Mat4::from_cols(Vec4::NEG_X, Vec4::NEG_Y * 1.33, Vec4::NEG_W, Vec4::Z * 0.05);
    let view = View::new(DVec3::Z * 8.0, Default::default(), projection, SIZE);
    let expected = Expected::new(&model, &instances, &view);
    on_small_device(|host| {
        expected.check(&shoot_model(host, GPU_CULLED, &model, &instances, &view).distances, "mirrored")
    });
}

#[test]
fn a_scene_far_from_the_origin_gives_the_same_frames() {
    let (model, near) = (plain(cube()), scatter(&mut Random(3), 40, [3.0, 2.0, 2.0]));
    // It straddles the corner of four cells, and its batch also has instances at the origin.
    let offset = DVec3::new(500_224.0, 0.0, 4_999_680.0);
    let moved = |instance: &Instance| {
        let mut moved = *instance;
        moved.transform = DAffine3::from_translation(offset) * instance.transform;
        moved
    };
    let both: Vec<_> = near.iter().map(moved).chain(near.iter().copied()).collect();
    on_small_device(|host| {
        for method in METHODS {
            let (mut meshes, _) = filled(host, method, &model, &both);
            for step in 0..3 {
                let eye = DVec3::new(0.01 * f64::from(step), 1.0, -6.0);
                let [here, there] =
                    [DVec3::ZERO, offset].map(|base| Camera::look_at(base + eye, base).view(SIZE, Depth::Reversed));
                let shot = shoot(host, &mut meshes, &there);
                Expected::new(&model, &near, &here).check(&shot.distances, method);
            }
        }
    });
}

#[test]
fn instances_come_go_move_and_turn_inside_out() {
    let (model, view) = (plain(cube()), look([0.0, 3.0, 22.0], [0.0; 3]));
    on_small_device(|host| {
        for method in METHODS {
            let (mut random, reach) = (Random(4), [25.0, 10.0, 5.0]);
            let mut instances = scatter(&mut random, 300, reach);
            let mut meshes = empty(host, &settings_for(method));
            let (batch, mut ids) = fill(&mut meshes, "cube", &model, method.batching, &instances);
            // From edits too few to sort for, through growth, to all but a few gone.
            for (added, changed, removed) in
                [(0, 0, 0), (3, 5, 4), (0, 0, 9), (9, 0, 0), (200, 40, 0), (0, 400, 0), (0, 0, 470)]
            {
                for instance in scatter(&mut random, added, reach) {
                    ids.push(meshes.add_instance(batch, &instance).unwrap());
                    instances.push(instance);
                }
                for instance in scatter(&mut random, changed, reach) {
                    let at = random.range(0.0, ids.len() as f64) as usize;
                    meshes.set_instance(ids[at], &instance).unwrap();
                    instances[at] = instance;
                }
                for _ in 0..removed {
                    let at = random.range(0.0, ids.len() as f64) as usize;
                    meshes.remove_instance(ids.swap_remove(at)).unwrap();
                    instances.swap_remove(at);
                }
                let shot = shoot(host, &mut meshes, &view);
                Expected::new(&model, &instances, &view).check(&shot.distances, (method, added, changed, removed));
            }
            ids.into_iter().for_each(|id| meshes.remove_instance(id).unwrap());
            assert_eq!(shoot(host, &mut meshes, &view).covered(), 0);
            assert!(meshes.stats().complete);
        }
    });
}

#[test]
fn merged_ranges_draw_what_one_draw_an_instance_does() {
    let (model, instances) = (plain(cube()), scatter(&mut Random(5), 4000, [100.0, 0.0, 100.0]));
    let view = look([0.0, 25.0, 40.0], [10.0, 0.0, 0.0]);
    on_small_device(|host| {
        let [merged, apart] = [Batching::Segments, Batching::Individual]
            .map(|method| shoot_model(host, Method::cpu_culled(method), &model, &instances, &view));
        assert!(merged.looks_like(&apart));
        assert_eq!(
            (merged.stats.triangles, apart.stats.triangles),
            (apart.stats.triangles, 12 * u64::from(apart.stats.draws))
        );
        assert!(
            (1000..3000).contains(&apart.stats.draws) && 10 * merged.stats.draws < apart.stats.draws,
            "{:?}",
            merged.stats
        );
    });
}

#[test]
fn each_instance_shows_its_own_light_map_from_one_draw() {
    let positions = [[-1.1, 0.0, 0.0], [0.0; 3], [1.1, 0.0, 0.0]];
    let (model, view) = (plain(quad()), look([0.0, 0.0, 2.2], [0.0; 3]));
    let red_over_blue = Arc::new(picture(3, 8, |_, y| if y < 4 { [255, 0, 0, 255] } else { [0, 0, 255, 255] }));
    let green = Arc::new(picture(1, 1, |_, _| [0, 255, 0, 255]));
    on_small_device(|host| {
        for batching in [Batching::Auto, Batching::Static, Batching::Dynamic] {
            let (mut meshes, ids) =
                filled(host, Method::cpu_culled(batching), &model, &positions.map(|at| Instance::at(at.into())));
            let unmapped = shoot(host, &mut meshes, &view);
            meshes.set_light_map(ids[0], Some(red_over_blue.clone())).unwrap();
            meshes.set_light_map(ids[2], Some(green.clone())).unwrap();
            let shot = shoot(host, &mut meshes, &view);
            let only = |channel: usize, x, y| {
                let mut color = [0, 0, 0, 255];
                color[channel] = unmapped.at(x, y)[channel];
                // The haze adds a trace of every colour.
                assert!(color[channel] > 50 && color_difference(shot.at(x, y), color) <= 2, "{batching:?} at {x}, {y}");
            };
            only(0, 0.17, 0.35);
            only(2, 0.17, 0.65);
            only(1, 0.96, 0.32);
            assert_eq!(shot.stats.draws, 1);
            assert!(color_difference(shot.at(0.5, 0.5), unmapped.at(0.5, 0.5)) <= 1);

            meshes.set_light_map(ids[0], None).unwrap();
            meshes.remove_instance(ids[2]).unwrap();
            assert!(color_difference(shoot(host, &mut meshes, &view).at(0.17, 0.35), unmapped.at(0.17, 0.35)) <= 1);
        }
        let (mut meshes, ids) = filled(host, GPU_CULLED, &model, &[Instance::at(DVec3::ZERO)]);
        assert!(meshes.set_light_map(ids[0], Some(green)).unwrap_err().to_string().contains("segments"));
    });
}

#[test]
fn auto_follows_the_count_and_a_batch_past_its_budget_is_instanced() {
    let (model, instances) = (plain(cube()), scatter(&mut Random(6), 2000, [9.0; 3]));
    let view = look([0.0, 0.0, 30.0], [0.0; 3]);
    on_small_device(|host| {
        let mut meshes = empty(host, &MeshSettings::default());
        let (batch, _) = fill(&mut meshes, "cube", &model, Batching::Auto, &[]);
        let mut grow = |instances: &[Instance]| {
            instances.iter().for_each(|instance| _ = meshes.add_instance(batch, instance).unwrap());
            let shot = shoot(host, &mut meshes, &view);
            (meshes.batch_stats(batch).unwrap().method, shot.stats.dispatches > 0)
        };
        assert_eq!(grow(&[]), (None, false));
        assert_eq!(grow(&instances[..2]), (Some(Batching::Pooled), false));
        assert_eq!(grow(&instances[2..]), (Some(Batching::Pooled), true));
        let reference = shoot(host, &mut meshes, &view);

        let mut settings = MeshSettings::default();
        settings.max_batch_bytes = 500_000;
        let mut meshes = empty(host, &settings);
        let (batch, _) = fill(&mut meshes, "cube", &model, Batching::Static, &instances);
        assert!(shoot(host, &mut meshes, &view).looks_like(&reference));
        assert_eq!(
            (meshes.stats().fallbacks, meshes.batch_stats(batch).unwrap().method),
            (1, Some(Batching::Instanced))
        );
    });
}
