//! Renderers that take turns, frame by frame, along stretches of a scene's path.

use std::time::Instant;

use orogen::glam::UVec2;
use orogen::renderer::Renderer;
use orogen::scene::{Pace, Scene};
use orogen::standalone::Headless;
use orogen::visibility::Culling;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub const SIZE: UVec2 = UVec2::new(1024, 768);

/// It starts with a jump, from which the first frames recover.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub first: u64,
    pub unmeasured: u64,
    pub measured: u64,
}

/// Over the measured frames. A frame runs until the device has finished it.
#[derive(Clone, Copy, Default)]
pub struct Means {
    pub frame_ms: f64,
    pub worst_ms: f64,
    pub cpu_ms: f64,
    pub queries: f64,
    pub waits: f64,
    pub submits: f64,
    pub draws: f64,
    pub triangles: f64,
}

pub struct Rider {
    pub renderer: Renderer,
    method: Culling,
    samples: Vec<[f64; 7]>,
}

impl Rider {
    pub fn new(host: &Headless, scene: &Scene, method: Culling) -> Result<Self> {
        let (mut renderer, _) = scene.renderer(host.gpu(), host.target(), Pace::Interactive)?;
        let occlusion = renderer.occlusion.as_mut().ok_or("the scene has no meshes")?;
        let mut settings = *occlusion.settings();
        settings.culling = method;
        occlusion.configure(&settings)?;
        Ok(Self { renderer, method, samples: Vec::new() })
    }

    fn frame(&mut self, host: &mut Headless, scene: &Scene, frame: u64) -> Result<[f64; 7]> {
        let (view, started) = (scene.camera(frame).view(SIZE, host.target().depth), Instant::now());
        let stats = host.render(|canvas| {
            self.renderer.prepare(canvas.frame(), &view, scene.light())?;
            canvas.draw(|pass| self.renderer.draw(pass, &view))
        })?;
        let [time, cpu] = [started.elapsed(), stats.cpu_time].map(|time| time.as_secs_f64() * 1e3);
        let [queries, waits, submits, draws] =
            [stats.queries, stats.query_waits, stats.submits, stats.draws].map(f64::from);
        Ok([time, cpu, queries, waits, submits, draws, stats.triangles as f64])
    }

    fn means(&self) -> Means {
        let mean =
            |part: usize| self.samples.iter().map(|sample| sample[part]).sum::<f64>() / self.samples.len() as f64;
        let [frame_ms, cpu_ms, queries, waits, submits, draws, triangles] = std::array::from_fn(mean);
        let worst_ms = self.samples.iter().map(|sample| sample[0]).fold(0.0, f64::max);
        Means { frame_ms, worst_ms, cpu_ms, queries, waits, submits, draws, triangles }
    }
}

pub fn ride(host: &mut Headless, scene: &Scene, riders: &mut [Rider], way: &[Stretch]) -> Result<Vec<Means>> {
    for (index, stretch) in way.iter().enumerate() {
        for step in 0..stretch.unmeasured + stretch.measured {
            let measured = step.checked_sub(stretch.unmeasured);
            for rider in riders.iter_mut() {
                // These two are slow and remember nothing, so one frame builds their pipelines and a few show their cost.
                let is_sampled = matches!(rider.method, Culling::Frustum | Culling::StopAndWait);
                if !is_sampled || (index, step) == (0, 0) || measured.is_some_and(|frame| frame % 4 == 2) {
                    let sample = rider.frame(host, scene, stretch.first + step)?;
                    rider.samples.extend(measured.map(|_| sample));
                }
            }
        }
    }
    Ok(riders.iter().map(Rider::means).collect())
}
