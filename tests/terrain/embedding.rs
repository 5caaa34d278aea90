//! The contract with a host that owns the device, the allocator and the frame loop.

use orogen::Error;
use orogen::ash::vk;
use orogen::clipmap::{Clipmap, ClipmapSettings};
use orogen::glam::UVec2;
use orogen::gpu::{Features, FrameNumbers, FrameStats, Gpu, GpuSettings, Target};
use orogen::standalone::{Headless, StandaloneSettings, Validation};
use orogen::terrain::Voids;
use orogen::view::{Camera, Depth, Light};

use crate::common::on_device;
use crate::engine::{COLOR_FORMAT, DEPTH_FORMAT, Engine};
use crate::lending::lend;
use crate::support::{clipmap, grid, hills, place, shoot, standing, terrain};

const SIZE: UVec2 = UVec2::new(48, 36);

/// An engine on the validated device of `host`.
fn engine(host: &Headless, frames_in_flight: u32) -> Engine {
    // SAFETY: the standalone device has both features, is idle, and outlives each test's engine.
    unsafe { Engine::new(host.gpu().raw(), SIZE.to_array(), frames_in_flight) }.unwrap()
}

fn create(gpu: &Gpu) -> Result<Clipmap, Error> {
    let mut settings = ClipmapSettings::default();
    (settings.size, settings.shadows) = (63, true);
    Clipmap::new(gpu, &Target::new(COLOR_FORMAT, DEPTH_FORMAT), terrain([400, 400], 2.0, hills), &settings)
}

fn camera(step: u32) -> Camera {
    let along = 100.0 + 13.0 * f64::from(step);
    Camera::look_at([along, 545.0, 300.0].into(), [along + 50.0, 500.0, 330.0].into())
}

fn frame(engine: &mut Engine, gpu: &mut Gpu, clipmap: &mut Clipmap, camera: &Camera) -> Result<FrameStats, Error> {
    let color_format = if engine.depth_only { vk::Format::UNDEFINED } else { COLOR_FORMAT };
    let (view, target) = (camera.view(SIZE, Depth::Reversed), Target::new(color_format, DEPTH_FORMAT));
    let (commands, completed) = engine.begin_frame().unwrap();
    // SAFETY: the engine has waited for `completed`, and the commands are submitted below whatever happens.
    let mut frame = unsafe { gpu.begin_frame(commands, FrameNumbers { recording: engine.frame, completed }) }.unwrap();
    let prepared = clipmap.prepare(&mut frame, &view, &Light::default());
    // SAFETY: this is the engine's scope, which has that target.
    let drawn = engine.render(|| clipmap.draw(&mut unsafe { frame.pass(&target, engine.area()) }, &view));
    engine.submit().unwrap();
    prepared.and(drawn).map(|()| frame.finish())
}

fn required() -> Features {
    Clipmap::REQUIREMENTS.required
}

#[test]
fn a_depth_only_pass_writes_the_same_depth_holes_included() {
    on_device(SIZE.x, SIZE.y, |host| {
        let mut engine = engine(host, 2);
        let mut gpu = lend(host, &engine, required(), &GpuSettings::default()).unwrap();
        let [filled, holed] = [Voids::Fill, Voids::Holes].map(|voids| {
            let source =
                grid([400, 400], voids, |at| if at.x % 9 == 0 && at.y % 7 == 0 { f32::NAN } else { hills(at) });
            let mut clipmap =
                Clipmap::new(&gpu, host.target(), place(source, [2.0; 2], |_| {}), &Default::default()).unwrap();
            let [with_color, without] = [false, true].map(|depth_only| {
                engine.depth_only = depth_only;
                frame(&mut engine, &mut gpu, &mut clipmap, &camera(0)).unwrap();
                engine.read_depth().unwrap()
            });
            assert!(with_color == without);
            without
        });
        assert!(filled != holed);
        assert!(gpu.gpu_times().passes.iter().any(|pass| pass.name == "clipmap draw" && !pass.time.is_zero()));
    });
}

#[test]
fn what_is_missing_or_misused_is_named() {
    on_device(SIZE.x, SIZE.y, |host| {
        let (mut engine, mut settings) = (engine(host, 2), GpuSettings::default());
        let lacking = lend(host, &engine, Features::DYNAMIC_RENDERING, &settings).err().unwrap();
        assert!(lacking.to_string().contains("synchronization2"));

        let mut gpu = lend(host, &engine, required(), &settings).unwrap();
        let mut fault = |gpu: &mut Gpu, clipmap: &mut Clipmap| {
            frame(&mut engine, gpu, clipmap, &camera(0)).unwrap_err().to_string()
        };
        let mut own = create(&gpu).unwrap();
        own.diagnostics_mut().wireframe = true;
        assert!(fault(&mut gpu, &mut own).contains("fillModeNonSolid"));
        assert!(fault(&mut gpu, &mut create(host.gpu()).unwrap()).contains("another Gpu"));
        // SAFETY: the numbers are refused before the command buffer is touched.
        let stale =
            unsafe { gpu.begin_frame(vk::CommandBuffer::null(), FrameNumbers { recording: 1, completed: None }) };
        assert!(matches!(stale, Err(Error::Misuse(_))));

        settings.constant_bytes = 256;
        let mut cramped = lend(host, &self::engine(host, 1), required(), &settings).unwrap();
        let mut clipmap = create(&cramped).unwrap();
        assert!(fault(&mut cramped, &mut clipmap).contains("constant_bytes"));
        engine.finish().unwrap();
    });
}

#[test]
fn the_standalone_host_may_drop_before_what_was_made_from_it() {
    let (validation, mut settings) = (Validation::default(), StandaloneSettings::default());
    settings.validation = Some(validation.clone());
    settings.masked_features = Clipmap::REQUIREMENTS.optional;
    let mut host = Headless::new(SIZE, &settings).unwrap();
    let terrain = terrain([50, 50], 1.0, hills);
    let mut clipmap = clipmap(&host, &terrain, 15, |_| {});
    assert_eq!(shoot(&mut host, &mut clipmap, &standing(&terrain, [25.0; 2], 3.0, [0.0, -1.0, 0.0])).sky_pixels(), 0);
    drop(host);
    drop(clipmap);
    assert_eq!(validation.take_messages(), Vec::<String>::new());
}
