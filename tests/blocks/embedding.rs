//! In a host that owns the device, the allocator and the frame loop.

use std::sync::Arc;

use orogen::Error;
use orogen::ash::vk;
use orogen::blocks::{BlockMap, BlockSettings, Blocks};
use orogen::glam::UVec2;
use orogen::gpu::{FrameNumbers, FrameStats, Gpu, Target};
use orogen::standalone::Headless;
use orogen::terrain::Voids;
use orogen::view::{Camera, Depth, Light};

use crate::common::{Random, allocations, on_device};
use crate::engine::{COLOR_FORMAT, DEPTH_FORMAT, Engine};
use crate::lending::lend;
use crate::support::*;
use crate::terrain_support::{grid, place};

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

#[test]
fn a_depth_only_pass_writes_the_same_depth_holes_included() {
    on_device(SIZE.x, SIZE.y, |host| {
        let mut engine = engine(host, 2);
        let mut gpu = lend(host, &engine, Blocks::REQUIREMENTS.required, &Default::default()).unwrap();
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
            // A change of level or of skirts ends a run, and on a map this small that leaves about one block to each.
            let most_draws = if levels { drawn } else { drawn / 2 };
            assert!(drawn > 100 && (1..=most_draws).contains(&draws), "{draws} draws for {drawn} blocks");
        }
    });
}
