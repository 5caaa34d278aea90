//! The scene, a square field of instances, and the timing of its frames.

use std::time::{Duration, Instant};

use orogen::Result;
use orogen::formats::model::Model;
use orogen::glam::{DAffine3, DQuat, DVec3, UVec2};
use orogen::gpu::FrameStats;
use orogen::mesh::{Animation, BatchId, Batching, Instance, InstanceId, MeshSettings, Meshes};
use orogen::standalone::Headless;
use orogen::view::{Camera, Depth, Light, View};

pub const SIZE: UVec2 = UVec2::new(1024, 768);
const SPACING: f64 = 3.0;

fn side(count: u32) -> u32 {
    f64::from(count).sqrt().ceil() as u32
}

/// An instance depends only on its place, so a larger field holds a smaller one in its middle.
pub fn instances(count: u32) -> impl Iterator<Item = Instance> {
    let side = side(count);
    (0..count).map(move |index| {
        let [x, z] = [index % side, index / side].map(|at| f64::from(at) - f64::from(side / 2));
        let noise = |seed: f64| ((x * 12.9 + z * 78.2 + seed).sin() * 43_758.5).rem_euclid(1.0);
        let position = SPACING * DVec3::new(x + 0.5 * noise(1.0), 0.0, z + 0.5 * noise(2.0));
        let mut instance =
            Instance::new(DAffine3::from_rotation_translation(DQuat::from_rotation_y(6.0 * noise(3.0)), position));
        instance.animation = Animation::new(0, noise(4.0) as f32);
        instance
    })
}

pub fn look(eye: DVec3, target: DVec3) -> View {
    Camera::look_at(eye, target).view(SIZE, Depth::Reversed)
}

/// Straight down on this `share` of the area of a field of `count`, and turned so that no edge follows its rows.
pub fn from_above(count: u32, share: f64) -> View {
    let area_at_one_metre = (2.0 * 30_f64.to_radians().tan()).powi(2) * 4.0 / 3.0;
    let height = f64::from(side(count)) * SPACING * (share / area_at_one_metre).sqrt();
    look(DVec3::new(0.4, height, 0.7), DVec3::ZERO)
}

#[derive(Clone, Copy)]
pub struct Sample {
    /// In the library, edits included.
    pub cpu: Duration,
    /// From the first edit until the device has finished.
    pub frame: Duration,
    pub stats: FrameStats,
}

impl Sample {
    pub fn median(samples: &[Self]) -> Self {
        let median = |time: fn(&Self) -> Duration| {
            let mut times: Vec<_> = samples.iter().map(time).collect();
            times.sort();
            times[(times.len() - 1) / 2]
        };
        Self { cpu: median(|sample| sample.cpu), frame: median(|sample| sample.frame), ..samples[samples.len() - 1] }
    }
}

pub struct Field {
    pub meshes: Meshes,
    batch: BatchId,
    instances: Vec<(InstanceId, Instance)>,
    frames: u32,
    /// Adding the instances and committing them.
    pub build_time: Duration,
}

impl Field {
    pub fn new(
        host: &Headless,
        settings: &MeshSettings,
        model: &Model,
        batching: Batching,
        count: u32,
    ) -> Result<Self> {
        let mut meshes = Meshes::new(host.gpu(), host.target(), settings)?;
        let model = meshes.add_model("model", model)?;
        let (batch, instances) = (meshes.add_batch(model, batching)?, instances(count).collect::<Vec<_>>());
        let started = Instant::now();
        let added = instances.into_iter().map(|instance| Ok((meshes.add_instance(batch, &instance)?, instance)));
        let instances = added.collect::<Result<_>>()?;
        meshes.commit()?;
        assert_eq!(meshes.batch_stats(batch)?.method, Some(batching));
        Ok(Self { meshes, batch, instances, frames: 0, build_time: started.elapsed() })
    }

    pub fn memory_bytes(&self) -> Result<u64> {
        Ok(self.meshes.batch_stats(self.batch)?.gpu_memory_bytes)
    }

    /// If they are `moving`, every instance does.
    pub fn frame(&mut self, host: &mut Headless, view: &View, moving: bool) -> Result<Sample> {
        self.frames += 1;
        let (view, started) = (view.at_time(f64::from(self.frames) / 60.0), Instant::now());
        for (id, instance) in self.instances.iter_mut().take(if moving { usize::MAX } else { 0 }) {
            instance.transform.translation.y = 0.1 * f64::from(self.frames % 2) + 0.1;
            self.meshes.set_instance(*id, instance)?;
        }
        let editing = started.elapsed();
        let stats = host.render(|canvas| {
            self.meshes.prepare(canvas.frame(), &view, &Light::default())?;
            canvas.draw(|pass| self.meshes.draw(pass, &view))
        })?;
        assert!(self.meshes.stats().complete, "an upload was put off, so the frame is not whole");
        Ok(Sample { cpu: editing + stats.cpu_time, frame: started.elapsed(), stats })
    }

    /// The medians of at least three frames and half a second, after one frame that is not counted.
    pub fn measure(&mut self, host: &mut Headless, view: &View, moving: bool) -> Result<Sample> {
        self.frame(host, view, moving)?;
        let (started, mut samples) = (Instant::now(), Vec::new());
        while samples.len() < 3 || started.elapsed() < Duration::from_millis(500) {
            samples.push(self.frame(host, view, moving)?);
        }
        Ok(Sample::median(&samples))
    }
}

pub fn milliseconds(time: Duration) -> String {
    let time = time.as_secs_f64() * 1e3;
    format!("{time:.*}", (2.0 - time.log10().floor()).clamp(0.0, 3.0) as usize)
}

pub fn megabytes(bytes: u64) -> String {
    if bytes == 0 { "0".into() } else { format!("{:.*}", if bytes < 10_000_000 { 2 } else { 0 }, bytes as f64 / 1e6) }
}
