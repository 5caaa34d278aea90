//! The counts that hold on any GPU.

use orogen::clipmap::Clipmap;
use orogen::glam::DVec3;
use orogen::gpu::FrameStats;
use orogen::standalone::Headless;
use orogen::view::{Camera, Light, Projection};

use crate::common::{allocations, on_device};
use crate::support::{clipmap, draw, hills, mountains, standing, terrain};

fn frame(host: &mut Headless, clipmap: &mut Clipmap, camera: &Camera) -> FrameStats {
    draw(host, clipmap, camera, camera, &Light::default()).1
}

#[test]
fn eleven_levels_stay_within_their_draws_triangles_texels_and_memory() {
    let terrain = mountains(2.0);
    on_device(16, 12, |host| {
        let mut clipmap = clipmap(host, &terrain, 255, |settings| settings.shadows = true);
        let mut camera = standing(&terrain, [0.5, 0.5], 20.0, [1.0, -0.1, 0.4]);
        camera.projection = Projection::Perspective { fov_y: 90_f32.to_radians(), near: 0.1 };
        let first = frame(host, &mut clipmap, &camera);
        assert_eq!((clipmap.stats().levels, clipmap.stats().active_levels), (11, 11));
        assert!(first.gpu_memory_bytes < 32_000_000 && first.draws <= 8, "{first:?}");

        clipmap.diagnostics_mut().no_culling = true;
        let still = frame(host, &mut clipmap, &camera);
        assert!(still.triangles >= 2 * first.triangles, "{} of {}", first.triangles, still.triangles);
        assert_eq!((clipmap.stats().updated_texels, still.uploaded_bytes, still.dispatches), (0, 0, 0));

        // This diagonal step crosses zero, where every ring snaps at once in both directions.
        clipmap.diagnostics_mut().no_culling = false;
        camera.eye -= DVec3::new(2.0, 0.0, 2.0);
        frame(host, &mut clipmap, &camera);
        let stats = clipmap.stats();
        assert!(stats.updated_texels > 0 && stats.updated_texels * 50 <= stats.texels, "{stats:?}");
    });
}

#[test]
fn few_levels_take_at_most_three_draws_each_and_two_more() {
    let terrain = terrain([129, 129], 1.0, hills);
    on_device(4, 4, |host| {
        for levels in 1..4 {
            let mut clipmap = clipmap(host, &terrain, 31, |settings| settings.levels = Some(levels));
            clipmap.diagnostics_mut().no_culling = true;
            let stats = frame(host, &mut clipmap, &standing(&terrain, [64.0, 64.0], 2.0, [1.0, 0.0, 0.0]));
            assert!((4..=3 * levels + 2).contains(&stats.draws), "{stats:?}");
        }
    });
}

#[test]
fn a_steady_flight_allocates_nothing_and_creates_nothing() {
    assert_eq!(allocations::counted(|| std::hint::black_box(vec![1_u8; 5])).1, 5);
    on_device(8, 6, |host| {
        for terrain in [terrain([700, 700], 4.0, hills), mountains(4.0)] {
            let mut clipmap = clipmap(host, &terrain, 31, |settings| settings.shadows = true);
            for step in 0..150 {
                let along = 300.0 + 9.0 * f64::from(step);
                let camera =
                    standing(&terrain, [along, 0.6 * along], 5.0, [(along / 99.0).cos(), -0.2, (along / 99.0).sin()]);
                let (stats, allocated) = allocations::counted(|| frame(host, &mut clipmap, &camera));
                assert!(stats.triangles > 0, "step {step}");
                assert!(
                    step == 0 || (allocated, stats.objects_created) == (0, 0),
                    "step {step}: {allocated} bytes allocated, {stats:?}"
                );
            }
        }
    });
}
