//! Seeded random paths through scenes in which things move, come and go.

use std::sync::Arc;

use orogen::clipmap::{Clipmap, ClipmapSettings};
use orogen::formats::model::AlphaMode;
use orogen::glam::{DAffine3, DQuat, DVec3, UVec2};
use orogen::gpu::Features;
use orogen::mesh::{Animation, Batching, Instance};
use orogen::shadow::{ShadowSettings, Shadows};
use orogen::standalone::StandaloneSettings;
use orogen::terrain::{HeightGrid, Terrain, TerrainSettings};
use orogen::view::{Camera, Depth};
use orogen::visibility::Culling;

use crate::common::{Random, on_device_with};
use crate::models::{arm, ball, cube, model_with, picture, plain};
use crate::support::*;

fn somewhere(random: &mut Random, origin: DVec3, size: DVec3) -> Instance {
    let place = origin + DVec3::new(random.range(-40.0, 40.0), 0.4 * size.y, random.range(-40.0, 40.0));
    let (turn, mirror) = (DQuat::from_rotation_y(random.range(0.0, 6.3)), random.range(-1.0, 3.0).signum());
    let mut instance =
        Instance::new(DAffine3::from_scale_rotation_translation(size.with_x(size.x * mirror), turn, place));
    instance.animation = Animation::new(usize::from(mirror < 0.0), random.range(0.0, 1.0) as f32);
    instance
}

/// Walls, and among them things in each of `batchings`.
fn wander(test: &mut TestScene<'_>, origin: DVec3, batchings: &[Batching], frames: u32) {
    let mut random = Random(u64::from(frames));
    let mut scatter = |count, size| (0..count).map(|_| somewhere(&mut random, origin, size)).collect::<Vec<_>>();
    let (_, mut walls) =
        test.add("cube", &plain(cube()), Batching::Instanced, &scatter(70, DVec3::new(11.0, 9.0, 2.0)));
    let fence = model_with(cube(), |material| {
        material.alpha = AlphaMode::Mask(0.5);
        let bars = picture(8, 1, |x, _| [255, 255, 255, if x < 4 { 255 } else { 0 }]);
        material.base_color_map = Some(orogen::formats::model::TextureMap::new(bars));
    });
    let models = [("ball", plain(ball(4))), ("arm", arm(9.0)), ("fence", fence)];
    let mut things = Vec::new();
    for (index, (batching, (name, model))) in batchings.iter().zip(models.iter().cycle()).enumerate() {
        let instances = scatter(if index == 0 { 200 } else { 24 }, DVec3::splat(1.5));
        let (batch, ids) = test.add(name, model, *batching, &instances);
        things.extend(ids.into_iter().zip(instances).step_by(4).map(|(id, instance)| (batch, id, instance)));
    }
    let (mut eye, mut heading) = (origin + DVec3::new(0.0, 1.5, 30.0), 0.0_f64);
    for frame in 0..frames {
        for (batch, id, instance) in &mut things {
            instance.transform.translation += DVec3::new(random.range(-2.0, 2.0), 0.0, random.range(-2.0, 2.0));
            test.meshes().set_instance(*id, instance).unwrap();
            if random.range(0.0, 1.0) < 0.05 {
                test.meshes().remove_instance(*id).unwrap();
                *instance = somewhere(&mut random, origin, DVec3::splat(2.0));
                *id = test.meshes().add_instance(*batch, instance).unwrap();
            }
        }
        test.meshes().remove_instance(walls.pop().unwrap()).unwrap();
        let stride = if frame % 6 == 5 { 20.0 } else { 1.0 };
        heading += stride * random.range(-0.15, 0.15);
        let ahead = DVec3::new(heading.sin(), 0.0, -heading.cos());
        (eye, test.time) = (eye + stride * ahead, 0.13 * f64::from(frame));
        test.shoot(&Camera::look_at(eye, eye + ahead));
    }
}

#[test]
fn every_method_gives_the_unculled_depth_under_every_batching() {
    use Batching::*;
    let mut runs = each_method(|_| {}).to_vec();
    runs.extend([
        settings(Culling::Frustum, |_| {}),
        settings(Culling::Auto, |_| {}),
        settings(Culling::Chc, |it| (it.depth_pass, it.visible_frames, it.batch_nodes) = (true, 1, 16)),
    ]);
    on_device_with(SIZE, StandaloneSettings::default(), |host| {
        let batchings = [Instanced, Instanced, Instanced, Static, Dynamic, Constants, Segments, Individual];
        let (_, runs) = TestScene::new(host, 50, 3).compare(&runs, |test| wander(test, DVec3::ZERO, &batchings, 12));
        for run in &runs[..4] {
            assert!(3 * triangles(run) < 2 * triangles(&runs[4]), "{} of {}", triangles(run), triangles(&runs[4]));
        }
    });
}

#[test]
fn so_it_does_with_no_optional_feature_and_forward_depth_far_from_the_origin() {
    for masked in
        [Features::CONDITIONAL_RENDERING, Features::CONDITIONAL_RENDERING | Features::DRAW_INDIRECT_FIRST_INSTANCE]
    {
        let mut device = StandaloneSettings::default();
        (device.masked_features, device.depth, device.gpu.strictest_alignment) = (masked, Depth::Forward, true);
        let runs = [Culling::Frustum, Culling::Predicated, Culling::Hiz].map(|culling| settings(culling, |_| {}));
        on_device_with(SIZE, device, |host| {
            let script = |test: &mut TestScene<'_>| wander(test, DVec3::new(5e5, 0.0, 5e6), &[Batching::Instanced], 7);
            let (_, runs) = TestScene::new(host, 100_000, 1).compare(&runs, script);
            for run in &runs[1..] {
                let own: u64 = run.iter().map(|shot| shot.frame.triangles - 12 * u64::from(shot.frame.queries)).sum();
                assert!(3 * own < 2 * triangles(&runs[0]), "{own} of {}", triangles(&runs[0]));
                assert!(run.iter().any(|shot| shot.frame.indirect_draws > 0));
            }
        });
    }
}

#[test]
fn four_samples_a_pixel_give_the_same_colours() {
    let mut device = StandaloneSettings::default();
    device.samples = 4;
    on_device_with(SIZE, device, |host| {
        let script = |test: &mut TestScene<'_>| wander(test, DVec3::ZERO, &[Batching::Instanced], 6);
        let (unculled, _) = TestScene::new(host, 100, 1).compare(&each_method(|_| {}), script);
        assert!(unculled[0].depth.iter().filter(|color| **color > 0.0).count() > 1000);
    });
}

#[test]
fn terrain_hides_meshes_but_not_their_shadows() {
    let ridge = HeightGrid::from_fn(UVec2::splat(65), |at| (12.0 - 2.0 * (at.y - 32).abs() as f32).max(0.0)).unwrap();
    let terrain = Terrain::new(Arc::new(ridge), &TerrainSettings::default()).unwrap();
    on_device_with(SIZE, StandaloneSettings::default(), |host| {
        let (mut ground, mut cascades) = (ClipmapSettings::default(), ShadowSettings::default());
        (ground.size, cascades.cascades, cascades.size) = (63, 1, 128);
        let clipmap = Clipmap::new(host.gpu(), host.target(), terrain, &ground).unwrap();
        let shadows = Shadows::new(host.gpu(), &cascades).unwrap();
        let (mut test, camera) = (TestScene::new(host, 50, 1), look([32.0, 2.0, 55.0], [32.0, 2.0, 0.0]));
        test.renderer.clipmap = Some(clipmap);
        let behind: Vec<_> = (0..60).map(|at| block([20.0 + 0.4 * f64::from(at), 1.0, 20.0], [1.0; 3])).collect();
        let script = |test: &mut TestScene<'_>| {
            test.add("ball", &plain(ball(12)), Batching::Instanced, &behind);
            (0..3).for_each(|_| _ = test.shoot(&camera));
        };
        let all = 60 * plain(ball(12)).triangle_count();
        let frustum = test.run(settings(Culling::Frustum, |_| {}), script)[2].frame.triangles;
        for run in test.compare(&each_method(|_| {}), script).1 {
            assert!(run[2].frame.triangles + all < frustum + 500, "{:?}", run[2].culling);
        }

        // The sun is in the south-west, so a tower behind the camera's left shoulder shades what it sees.
        test.renderer.shadows = Some(shadows);
        let mut colors = |culling, towers: &[_]| {
            test.run(settings(culling, |_| {}), |test| {
                test.add("cube", &plain(cube()), Batching::Instanced, towers);
                (0..2).for_each(|_| _ = test.shoot(&camera));
            });
            test.host.read_color().unwrap()
        };
        let towers = [block([15.0, 10.0, 60.0], [5.0, 20.0, 5.0]); 50];
        let expected = colors(Culling::Frustum, &towers);
        assert!(expected != colors(Culling::Frustum, &[]));
        assert!(METHODS.into_iter().all(|culling| colors(culling, &towers) == expected));
    });
}
