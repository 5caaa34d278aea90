//! What each method costs, by counts; and its pools, options and choices.

use orogen::gpu::Features;
use orogen::mesh::Batching;
use orogen::standalone::StandaloneSettings;
use orogen::view::Camera;
use orogen::visibility::{Culling, Occlusion};

use crate::common::allocations::counted;
use crate::common::{on_device, on_device_with};
use crate::models::{ball, cube, plain};
use crate::support::*;

fn before_the_wall() -> Camera {
    look([0.0, 2.0, 12.0], [0.0, 2.0, 0.0])
}

/// A square of balls with that `side`, behind a wall.
fn yard(test: &mut TestScene<'_>, side: i32, wall_width: f64) {
    test.add("cube", &plain(cube()), Batching::Auto, &[block([0.0, 2.0, 2.0], [wall_width, 30.0, 0.5])]);
    let place = |at: i32| block([f64::from(at % side - side / 2), 0.0, -2.0 - f64::from(at / side)], [0.8; 3]);
    test.add("ball", &plain(ball(6)), Batching::Instanced, &(0..side * side).map(place).collect::<Vec<_>>());
}

#[test]
fn the_statistics_are_real_and_a_steady_frame_allocates_and_creates_nothing() {
    on_device(SIZE.x, SIZE.y, |host| {
        let mut test = TestScene::new(host, 256, 1);
        for settings in each_method(|it| it.polls = false) {
            let shots = test.run(settings, |test| {
                yard(test, 20, 40.0);
                (0..16).for_each(|_| _ = test.render(&before_the_wall()));
                let (stats, bytes) = counted(|| test.render(&before_the_wall()));
                assert_eq!((bytes, stats.objects_created, stats.uploaded_bytes), (0, 0, 0), "{settings:?}");
                test.shoot(&before_the_wall());
            });
            let (frame, reads_queries) =
                (shots[0].frame, [Culling::StopAndWait, Culling::Chc].contains(&settings.culling));
            assert!(frame.query_waits <= frame.submits && (frame.submits > 0) == reads_queries, "{frame:?}");
            assert_eq!(frame.queries > 0, settings.culling != Culling::Hiz);
            assert_eq!(shots[0].culling.hidden_objects > 390, reads_queries);
            // The wall, the few balls that may share its leaf, and the proxies.
            assert!(frame.triangles <= 12 + 3 * 144 + 12 * 10 * u64::from(frame.queries), "{frame:?}");
        }
    });
}

#[test]
fn a_full_pool_draws_more_and_then_grows_if_it_may() {
    let mut device = StandaloneSettings::default();
    device.masked_features = Features::CONDITIONAL_RENDERING;
    on_device_with(SIZE, device, |host| {
        let mut test = TestScene::new(host, u32::MAX, 1);
        let (_, runs) = test.compare(&each_method(|it| it.max_queries = 2), |test| {
            yard(test, 12, 2.0);
            (0..2).for_each(|_| _ = test.shoot(&before_the_wall()));
        });
        assert!(runs.iter().all(|run| run[0].culling.overflows > 0 && run[0].frame.queries <= 2));

        // Every one of these is visible, and tested in every frame, which is more than a new pool has room for.
        let eager = settings(Culling::Hiz, |it| (it.leaf_objects, it.visible_frames) = (1, 1));
        let (_, runs) = test.compare(&[eager], |test| {
            let place = |at: i32| block([f64::from(at % 80 - 40), f64::from(at / 80 - 28), -55.0], [0.9; 3]);
            test.add("cube", &plain(cube()), Batching::Instanced, &(0..80 * 56).map(place).collect::<Vec<_>>());
            (0..6).for_each(|_| _ = test.shoot(&look([0.0; 3], [0.0, 0.0, -1.0])));
        });
        let overflows: Vec<_> = runs[0].iter().map(|shot| shot.culling.overflows).collect();
        assert!(overflows.iter().any(|count| *count > 0) && overflows[5] == 0, "{overflows:?}");
    });
}

#[test]
fn a_vast_hierarchy_starts_with_a_pool_to_match() {
    on_device(SIZE.x, SIZE.y, |host| {
        let eager = settings(Culling::Hiz, |it| (it.leaf_objects, it.visible_frames) = (1, 1));
        let shots = TestScene::new(host, u32::MAX, 1).run(eager, |test| {
            // As many in view as overflow a small hierarchy's pool, and far more behind the eye.
            let place = |at: i32| {
                let z = if at < 80 * 56 { -55.0 } else { 55.0 };
                block([f64::from(at % 80 - 40), f64::from(at / 80 - 28), z], [0.9; 3])
            };
            test.add("cube", &plain(cube()), Batching::Instanced, &(0..80_000).map(place).collect::<Vec<_>>());
            (0..4).for_each(|_| _ = test.shoot(&look([0.0; 3], [0.0, 0.0, -1.0])));
        });
        assert!(shots.iter().all(|shot| shot.culling.overflows == 0 && shot.culling.visited_nodes > 0));
    });
}

#[test]
fn the_threshold_drops_only_what_covers_few_pixels() {
    let lossy = settings(Culling::Chc, |it| (it.threshold_pixels, it.leaf_objects) = (12, 1));
    on_device(SIZE.x, SIZE.y, |host| {
        let mut test = TestScene::new(host, 256, 1);
        let [exact, dropped] = [settings(Culling::Chc, |_| {}), lossy].map(|settings| {
            let shots = test.run(settings, |test| {
                // At this distance a pixel is a metre wide: they cover 16 and 4.
                let both = [block([-9.0, 0.0, -55.4], [4.0, 4.0, 0.01]), block([9.0, 0.0, -55.4], [2.0, 2.0, 0.01])];
                test.add("cube", &plain(cube()), Batching::Instanced, &both);
                (0..15).for_each(|_| _ = test.shoot(&look([0.0; 3], [0.0, 0.0, -1.0])));
            });
            shots[14].depth.iter().filter(|depth| **depth > 0.0).count()
        });
        assert_eq!((exact, dropped), (20, 16));
    });
    let mut device = StandaloneSettings::default();
    device.masked_features = Features::OCCLUSION_QUERY_PRECISE;
    on_device_with(SIZE, device, |host| {
        let error = |settings| Occlusion::new(host.gpu(), host.target(), &settings).err().unwrap().to_string();
        assert!(error(lossy).contains("occlusionQueryPrecise"));
        assert!(error(settings(Culling::Chc, |it| it.visible_frames = 0)).contains("visible_frames is 0"));
    });
}

#[test]
fn auto_falls_back_to_the_frustum_while_little_is_hidden_and_returns() {
    on_device(SIZE.x, SIZE.y, |host| {
        let shots = TestScene::new(host, 256, 1).run(settings(Culling::Auto, |_| {}), |test| {
            yard(test, 17, 40.0);
            (0..10).for_each(|_| _ = test.shoot(&before_the_wall()));
            (0..12).for_each(|_| _ = test.shoot(&look([0.0, 4.0, -9.0], [0.0, 0.0, -9.0])));
            (0..40).for_each(|_| _ = test.shoot(&before_the_wall()));
        });
        let methods = [9, 21, 61].map(|frame| shots[frame].culling.culling);
        assert_eq!(methods, [Culling::Hiz, Culling::Frustum, Culling::Hiz]);
        assert!(shots[21].frame.interruptions == 0 && shots[61].frame.triangles == 12);
    });
}

#[test]
fn a_second_camera_sees_what_was_left_out() {
    on_device(SIZE.x, SIZE.y, |host| {
        let mut test = TestScene::new(host, 256, 1);
        let cameras = [before_the_wall(), look([0.0, 30.0, -11.0], [0.0, 0.0, -11.0])];
        let [view, above] = cameras.map(|camera| camera.view(SIZE, Default::default()));
        for culling in [Culling::Frustum, Culling::Chc, Culling::Predicated, Culling::Hiz] {
            test.run(settings(culling, |it| it.leaf_objects = 1), |test| {
                yard(test, 20, 40.0);
                (0..14).for_each(|_| _ = test.render(&cameras[0]));
                let frame = test.host.render(|canvas| {
                    test.renderer.prepare(canvas.frame(), &view, &Default::default())?;
                    canvas.draw(|pass| test.renderer.draw_observed(pass, &view, &above))
                });
                frame.unwrap();
            });
            // The rows below these show the wall.
            let (depth, colors) = (test.host.read_depth().unwrap(), test.host.read_color().unwrap());
            let balls = depth[..44 * 96].iter().filter(|depth| **depth > 0.0).count();
            let is_outline =
                |([red, _, blue, _], depth): &(&[u8; 4], &f32)| **depth == 0.0 && blue.saturating_sub(*red) > 30;
            let blue = colors.pixels().iter().zip(&depth).filter(is_outline).count();
            assert_eq!(balls > 0, culling == Culling::Frustum, "{culling}");
            assert_eq!(blue > 1000, [Culling::Chc, Culling::Predicated].contains(&culling), "{culling}: {blue}");
        }
    });
}
