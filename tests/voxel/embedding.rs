//! In a host that owns the device, the allocator and the frame loop.

use orogen::Error;
use orogen::ash::vk;
use orogen::glam::DVec3;
use orogen::gpu::{FrameNumbers, Gpu, GpuSettings, Target};
use orogen::standalone::Headless;
use orogen::view::Light;
use orogen::voxel::*;

use crate::common::on_device;
use crate::engine::{COLOR_FORMAT, DEPTH_FORMAT, Engine};
use crate::lending::lend;
use crate::support::*;

const EYE: DVec3 = DVec3::new(12.0, 3.0, 1.0);

struct Lent {
    gpu: Gpu,
    voxels: Voxels,
}

impl Lent {
    fn new(host: &Headless, engine: &Engine, budgets: &GpuSettings) -> Result<Self, Error> {
        let gpu = lend(host, engine, Voxels::REQUIREMENTS.required, budgets)?;
        let settings = settings(|settings| (settings.budget, settings.fade_frames) = (Some(3), 2));
        let voxels = Voxels::new(&gpu, &Target::new(COLOR_FORMAT, DEPTH_FORMAT), cave(24.0, |_| {}), &settings)?;
        Ok(Self { gpu, voxels })
    }

    fn frame(&mut self, engine: &mut Engine) -> Result<bool, Error> {
        let target = Target::new(if engine.depth_only { vk::Format::UNDEFINED } else { COLOR_FORMAT }, DEPTH_FORMAT);
        let (view, (commands, completed)) = (wide_view(EYE, DVec3::NEG_X), engine.begin_frame().unwrap());
        // SAFETY: `completed` has been waited for, and the commands are submitted below.
        let mut frame =
            unsafe { self.gpu.begin_frame(commands, FrameNumbers { recording: engine.frame, completed }) }.unwrap();
        let prepared = self.voxels.prepare(&mut frame, &view, &Light::default());
        // SAFETY: the engine's scope has that target.
        let drawn = engine.render(|| self.voxels.draw(&mut unsafe { frame.pass(&target, engine.area()) }, &view));
        engine.submit().unwrap();
        prepared.and(drawn).map(|()| self.voxels.stats().complete)
    }

    fn settled_depth(&mut self, engine: &mut Engine) -> Vec<f32> {
        assert!((0..300).any(|_| self.frame(engine).unwrap()));
        engine.read_depth().unwrap()
    }
}

fn engine(host: &Headless, frames_in_flight: u32) -> Engine {
    // SAFETY: the standalone device is idle, has what an engine needs, and outlives it.
    unsafe { Engine::new(host.gpu().raw(), SIZE.to_array(), frames_in_flight) }.unwrap()
}

#[test]
fn any_frames_in_flight_depth_only_and_the_smallest_budgets_give_the_same_depth_and_answers() {
    on_device(SIZE.x, SIZE.y, |host| {
        let (mut budgets, mut pictures) = (GpuSettings::default(), Vec::new());
        (budgets.strictest_alignment, budgets.staging_bytes, budgets.burst_bytes) = (true, 0, 0);
        for frames_in_flight in 1..=4 {
            let mut engine = engine(host, frames_in_flight);
            engine.depth_only = frames_in_flight == 3;
            let (mut lent, mut answers) = (Lent::new(host, &engine, &budgets).unwrap(), Vec::new());
            let ticket = lent.voxels.ask(&[Query::Contact { centre: DVec3::ZERO, radius: 1.0 }]).unwrap();
            pictures.push(lent.settled_depth(&mut engine));
            assert!(lent.voxels.take_answers(ticket, &mut answers).unwrap() && answers == [Answer::Clear]);
        }
        pictures.dedup();
        assert!(pictures.len() == 1 && pictures[0].iter().all(|depth| *depth > 0.0));
    });
}
