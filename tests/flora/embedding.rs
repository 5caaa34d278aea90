//! The costs of a frame, and the contract with a host that owns the device.

use orogen::flora::Flora;
use orogen::glam::UVec2;
use orogen::gpu::FrameStats;
use orogen::standalone::StandaloneSettings;
use orogen::view::{Depth, Light, View};

use crate::common::{allocations, on_device, on_device_with};
use crate::depth_host::DepthHost;
use crate::pictures::heath;
use crate::support::{covered, create, grass, orthographic, settings, shoot};
use crate::terrain_support::{clipmap, hills, standing, terrain};

const SIZE: UVec2 = UVec2::new(48, 36);

fn frame(host: &mut DepthHost<'_>, flora: &mut Flora, view: &View) -> orogen::Result<FrameStats> {
    host.render_technique(flora, &[*view], Flora::prepare, Flora::draw)
}

#[test]
fn a_walk_keeps_to_its_draws_and_its_memory() {
    let ground = terrain([600, 200], 2.0, hills);
    on_device(8, 8, |host| {
        let (mut flora, mut rings, mut memory) = (create(host, &heath(&ground)), clipmap(host, &ground, 31, |_| {}), 0);
        // There, back and there again. The first time, lists grow to the largest cell.
        for step in 0..120 {
            let camera =
                standing(&ground, [200.0 + 5.0 * f64::from((step % 80 - 40_i32).abs()), 200.0], 2.0, [1.0, 0.0, 0.0]);
            let mut allocated = 0;
            let stats = host.render(|canvas| {
                let (view, light) = (canvas.view(&camera), Light::default());
                rings.prepare(canvas.frame(), &view, &light)?;
                let (prepared, preparing) =
                    allocations::counted(|| flora.prepare_on(canvas.frame(), &view, &light, &rings));
                canvas.draw(|pass| {
                    let (drawn, drawing) = allocations::counted(|| flora.draw(pass, &view));
                    allocated = preparing + drawing;
                    prepared.and(drawn)
                })
            });
            let stats = stats.unwrap();
            assert!((3..=1 + 3 + 3).contains(&stats.draws) && flora.stats().dropped == 0);
            if step >= 80 {
                assert_eq!((allocated, stats.objects_created, stats.gpu_memory_bytes), (0, 0, memory), "step {step}");
            }
            memory = stats.gpu_memory_bytes;
        }
    });
}

#[test]
fn a_clump_takes_at_most_32_bytes_and_standing_still_sends_nothing() {
    let ground = terrain([200, 200], 2.0, |_| 0.0);
    on_device(8, 8, |host| {
        let (mut flora, camera) = (
            create(host, &settings(Some(&ground), [grass(10.0, 80.0)])),
            standing(&ground, [200.0; 2], 2.0, [0.0, -1.0, 0.0]),
        );
        let [_, stats] = [(); 2].map(|()| shoot(host, &mut flora, &camera).stats);
        let in_range = 10.0 * std::f64::consts::PI * 80.0 * 80.0;
        assert!(
            flora.stats().plants as f64 > in_range && (flora.stats().pool_bytes as f64) < 32.0 * in_range,
            "{:?}",
            flora.stats()
        );
        assert_eq!((stats.draws, stats.uploaded_bytes, stats.dispatches, flora.stats().planted), (1, 0, 0, 0));
    });
}

#[test]
fn a_full_pool_drops_plants_and_says_so() {
    let ground = terrain([100, 100], 2.0, |_| 0.0);
    let mut tufts = grass(2.0, 30.0);
    tufts.storeys = Some(0.5);
    on_device(SIZE.x, SIZE.y, |host| {
        let mut flora = create(host, &settings(Some(&ground), [tufts]));
        assert!(covered(&shoot(host, &mut flora, &standing(&ground, [100.0; 2], 1.0, [1.0, -0.3, 0.0]))) > 100);
        // The pool has room for half of the plants in range, so as many are dropped as are kept.
        assert!(flora.stats().plants as f64 > std::f64::consts::PI * 30.0 * 30.0, "{:?}", flora.stats());
        assert!(u64::from(flora.stats().dropped).abs_diff(flora.stats().plants) < 200, "{:?}", flora.stats());
    });
}

#[test]
fn depth_alone_with_frames_in_flight_matches_the_picture_and_grass_casts_no_shadow() {
    let ground = terrain([300, 300], 2.0, hills);
    let at = |step: u32| standing(&ground, [200.0 + 9.0 * f64::from(step), 250.0], 3.0, [1.0, -0.3, 0.2]);
    on_device(SIZE.x, SIZE.y, |headless| {
        let expected = shoot(headless, &mut create(headless, &heath(&ground)), &at(9));
        let mut host = DepthHost::new(headless, SIZE).unwrap();
        let mut flora = Flora::new(&host.gpu, &host.target, &heath(&ground)).unwrap();
        let views: Vec<_> = (0..10).map(|step| at(step).view(SIZE, Depth::Reversed).at_time(1.5)).collect();
        let draws = views.iter().map(|view| frame(&mut host, &mut flora, view).unwrap().draws).max();
        assert!(covered(&expected) > 200 && draws > Some(4) && host.distances(&views[9]) == expected.depth);

        let mut tufts = Flora::new(&host.gpu, &host.target, &settings(Some(&ground), [grass(1.0, 30.0)])).unwrap();
        let from_sun = orthographic(at(0).eye, at(0).eye.with_y(0.0), 20.0).view(SIZE, Depth::Reversed);
        assert_eq!([from_sun, views[0]].map(|view| frame(&mut host, &mut tufts, &view).unwrap().draws), [0, 1]);
    });
}

#[test]
fn the_smallest_upload_budget_only_takes_longer() {
    let ground = terrain([300, 300], 2.0, hills);
    let camera = standing(&ground, [250.0; 2], 3.0, [1.0, -0.3, 0.2]);
    let [(quick, expected), (slow, found)] = [256 << 20, 0].map(|burst_bytes| {
        let mut device = StandaloneSettings::default();
        (device.gpu.staging_bytes, device.gpu.burst_bytes, device.gpu.strictest_alignment) = (0, burst_bytes, true);
        on_device_with(SIZE, device, |host| {
            let mut flora = create(host, &heath(&ground));
            (0..300)
                .map(|frame| (frame, shoot(host, &mut flora, &camera), flora.stats()))
                .find(|(.., stats)| stats.complete)
                .map(|(frame, shot, _)| (frame, shot))
                .unwrap()
        })
    });
    assert!(covered(&expected) > 200);
    assert!(quick == 0 && slow > 20 && found.differences(&expected, 0.0, 0) == 0);
}
