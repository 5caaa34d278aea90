//! In a host that owns the device, the allocator and the frame loop.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use orogen::Error;
use orogen::ash::vk;
use orogen::blocks::{BlockMap, BlockSettings, Blocks};
use orogen::glam::UVec2;
use orogen::gpu::{FrameNumbers, FrameStats, Gpu, GpuSettings, Target};
use orogen::standalone::Headless;
use orogen::terrain::Voids;
use orogen::view::{Camera, Depth, Light};

use crate::common::{Random, allocations, on_device};
use crate::engine::{COLOR_FORMAT, DEPTH_FORMAT, Engine};
use crate::lending::{Ledger, lend};
use crate::stage::{grid, place};
use crate::support::*;

const SIZE: UVec2 = UVec2::new(48, 36);

fn engine(host: &Headless, frames_in_flight: u32) -> Engine {
    // SAFETY: the standalone device is idle, has what an engine needs, and outlives it.
    unsafe { Engine::new(host.gpu().raw(), SIZE.to_array(), frames_in_flight) }.unwrap()
}

fn create(gpu: &Gpu, map: &Arc<BlockMap>) -> Result<Blocks, Error> {
    let mut settings = BlockSettings::default();
    settings.shadows = true;
    Blocks::new(gpu, &Target::new(COLOR_FORMAT, DEPTH_FORMAT), map.clone(), &settings)
}

fn camera() -> Camera {
    Camera::look_at([100.0, 1300.0, 300.0].into(), [500.0, 1000.0, 500.0].into())
}

fn frame(engine: &mut Engine, gpu: &mut Gpu, blocks: &mut Blocks, light: &Light) -> Result<FrameStats, Error> {
    let target = Target::new(if engine.depth_only { vk::Format::UNDEFINED } else { COLOR_FORMAT }, DEPTH_FORMAT);
    let (view, (commands, completed)) = (camera().view(SIZE, Depth::Reversed), engine.begin_frame().unwrap());
    // SAFETY: `completed` has been waited for, the scope has that target, and the commands are submitted below.
    let stats = unsafe {
        let mut frame = gpu.begin_frame(commands, FrameNumbers { recording: engine.frame, completed }).unwrap();
        let prepared = blocks.prepare(&mut frame, &view, light);
        prepared
            .and(engine.render(|| blocks.draw(&mut frame.pass(&target, engine.area()), &view)))
            .map(|()| frame.finish())
    };
    engine.submit().unwrap();
    stats
}

/// The two hosts clear alpha differently.
fn same_colors(a: &[[u8; 4]], b: &[[u8; 4]]) -> bool {
    a.iter().map(|pixel| &pixel[..3]).eq(b.iter().map(|pixel| &pixel[..3]))
}

#[test]
fn any_number_of_frames_in_flight_and_the_smallest_budgets_give_the_same_picture() {
    let map = map(&alpine(), true);
    on_device(SIZE.x, SIZE.y, |host| {
        let expected = shoot(host, &mut create(host.gpu(), &map).unwrap(), &camera()).picture;
        for frames_in_flight in 1..=4 {
            let (mut engine, mut settings) = (engine(host, frames_in_flight), GpuSettings::default());
            (settings.strictest_alignment, settings.staging_bytes, settings.burst_bytes) = (true, 0, 0);
            let mut gpu = lend(host, &engine, Blocks::REQUIREMENTS.required, &settings, &Arc::default()).unwrap();
            let mut blocks = create(&gpu, &map).unwrap();
            let first_whole = (0..100).find(|_| {
                frame(&mut engine, &mut gpu, &mut blocks, &Light::daylight(10.0, 10.0)).unwrap();
                blocks.stats().complete
            });
            frame(&mut engine, &mut gpu, &mut blocks, &Light::default()).unwrap();
            assert!(first_whole > Some(0) && same_colors(&engine.read_pixels().unwrap(), expected.pixels()));
        }
    });
}

#[test]
fn a_depth_only_pass_writes_the_same_depth_holes_included() {
    on_device(SIZE.x, SIZE.y, |host| {
        let mut engine = engine(host, 2);
        let mut gpu = lend(host, &engine, Blocks::REQUIREMENTS.required, &Default::default(), &Arc::default()).unwrap();
        let depths = [Voids::Fill, Voids::Holes].map(|voids| {
            let source =
                grid(ALPS_SIZE, voids, |at| if at.x < 40 && (at.x + at.y) % 9 == 0 { f32::NAN } else { alps(at) });
            let mut blocks = create(&gpu, &map(&place(source, [ALPS_SPACING; 2], |_| {}), true)).unwrap();
            [false, true].map(|depth_only| {
                engine.depth_only = depth_only;
                frame(&mut engine, &mut gpu, &mut blocks, &Light::default()).unwrap();
                engine.read_depth().unwrap()
            })
        });
        assert!(depths[0][0] == depths[0][1] && depths[1][0] == depths[1][1] && depths[0] != depths[1]);
    });
}

#[test]
fn each_allocation_can_fail_without_a_leak_and_the_next_frames_recover() {
    let (map, light) = (map(&crate::stage::terrain([40, 40], 20.0, alps), false), Light::default());
    on_device(SIZE.x, SIZE.y, |host| {
        let expected = shoot(host, &mut create(host.gpu(), &map).unwrap(), &camera()).picture;
        let (mut engine, mut settings, mut failed_in_a_frame) = (engine(host, 2), GpuSettings::default(), false);
        settings.staging_bytes = 0;
        for failing in 1.. {
            let ledger = Arc::new(Ledger { until_failure: failing.into(), ..Ledger::default() });
            let outcome = lend(host, &engine, Blocks::REQUIREMENTS.required, &settings, &ledger).and_then(|mut gpu| {
                let mut blocks = create(&gpu, &map)?;
                let first = frame(&mut engine, &mut gpu, &mut blocks, &light);
                failed_in_a_frame |= first.is_err();
                frame(&mut engine, &mut gpu, &mut blocks, &light).unwrap();
                assert!(same_colors(&engine.read_pixels().unwrap(), expected.pixels()), "allocation {failing}");
                first
            });
            assert!(ledger.live.load(Relaxed) == 0 && matches!(outcome, Ok(_) | Err(Error::OutOfMemory { .. })));
            if outcome.is_ok() {
                break;
            }
        }
        assert!(failed_in_a_frame);
    });
}

#[test]
fn a_steady_frame_uploads_allocates_and_creates_nothing_and_draws_blocks_in_runs() {
    let terrain = alpine();
    on_device(SIZE.x, SIZE.y, |host| {
        for levels in [false, true] {
            let (mut blocks, mut random) = (baked(host, &terrain, levels), Random(1));
            shoot(host, &mut blocks, &camera());
            let (mut draws, mut drawn) = (0, 0);
            for height in [2.0, 300.0].into_iter().cycle().take(12) {
                let view = view(host, &looking_around(anywhere(&terrain, &mut random, height), &mut random));
                let (stats, bytes) = allocations::counted(|| {
                    host.render(|canvas| {
                        blocks.prepare(canvas.frame(), &view, &Light::default())?;
                        canvas.draw(|pass| blocks.draw(pass, &view))
                    })
                });
                let stats = stats.unwrap();
                assert_eq!((bytes, stats.uploaded_bytes, stats.objects_created), (0, 0, 0));
                assert!(stats.constant_bytes < 512);
                (draws, drawn) = (draws + stats.draws, drawn + blocks.stats().drawn_blocks.iter().sum::<u32>());
            }
            assert!(levels || 2 * draws < drawn, "{draws} draws for {drawn} blocks");
        }
    });
}
