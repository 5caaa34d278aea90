//! The scene, green hills 16 km by 5, and the timing of its frames.

use std::sync::Arc;
use std::time::{Duration, Instant};

use orogen::clipmap::{Clipmap, ClipmapSettings};
use orogen::flora::{Feelers, Flora, FloraSettings, Layer};
use orogen::glam::{DVec2, DVec3, IVec2, UVec2};
use orogen::gpu::FrameStats;
use orogen::standalone::Headless;
use orogen::terrain::{HeightGrid, Terrain, TerrainSettings};
use orogen::view::{Camera, Light};
use orogen::{Error, Result};

pub struct Land {
    clipmap: Clipmap,
    pub flora: Flora,
    frames: u32,
}

pub struct Sample {
    /// In the vegetation's `prepare` and `draw`.
    pub cpu: Duration,
    /// Until the device has finished, with the clipmap's update but not its draw.
    pub frame: Duration,
    pub stats: FrameStats,
}

/// The time that this `share` of `samples` are within, in milliseconds.
pub fn percentile(samples: &[Sample], share: f64, time: fn(&Sample) -> Duration) -> f64 {
    let mut times: Vec<_> = samples.iter().map(time).collect();
    times.sort();
    times[((times.len() - 1) as f64 * share).round() as usize].as_secs_f64() * 1e3
}

impl Land {
    pub fn new(host: &Headless, layers: Vec<Layer>) -> Result<Self> {
        let height = |at: IVec2| 300.0 + 14.0 * (at.x as f32 / 9.0).sin() * (at.y as f32 / 13.0).cos();
        let grid = HeightGrid::from_fn(UVec2::new(1025, 321), height)
            .map_err(|error| Error::InvalidSetting(error.to_string()))?;
        let mut placement = TerrainSettings::default();
        (placement.spacing, placement.detail_levels) = (DVec2::splat(16.0), 3);
        placement.origin = DVec3::new(-3000.0, 0.0, -2560.0);
        let (terrain, mut settings) = (Terrain::new(Arc::new(grid), &placement)?, FloraSettings::default());
        (settings.layers, settings.terrain, settings.feelers) =
            (layers, Some(terrain.clone()), Some(Feelers::default()));
        let clipmap = Clipmap::new(host.gpu(), host.target(), terrain, &ClipmapSettings::default())?;
        Ok(Self { flora: Flora::new(host.gpu(), host.target(), &settings)?, clipmap, frames: 0 })
    }

    /// `height` over the ground, `x` metres along the walk, and looking along it.
    pub fn camera(&self, x: f64, height: f64) -> Camera {
        let ground = self.clipmap.terrain().height_at(x, 0.0).ok().flatten().unwrap_or_default();
        let eye = DVec3::new(x, ground + height, 0.0);
        Camera::look_at(eye, eye + DVec3::new(1.0, -0.08, 0.0))
    }

    /// Prepares, and draws unless there is no `picture` wanted.
    fn render(&mut self, host: &mut Headless, camera: &Camera, picture: bool) -> Result<Sample> {
        self.frames += 1;
        let (started, light, mut cpu) = (Instant::now(), Light::default(), Duration::ZERO);
        let stats = host.render(|canvas| {
            let view = canvas.view(camera).at_time(f64::from(self.frames) / 60.0);
            self.clipmap.prepare(canvas.frame(), &view, &light)?;
            let preparing = Instant::now();
            self.flora.prepare_on(canvas.frame(), &view, &light, &self.clipmap)?;
            cpu = preparing.elapsed();
            canvas.draw(|pass| {
                let drawing = Instant::now();
                let drawn = if picture { self.flora.draw(pass, &view) } else { Ok(()) };
                cpu += drawing.elapsed();
                drawn
            })
        })?;
        Ok(Sample { cpu, frame: started.elapsed(), stats })
    }

    pub fn frame(&mut self, host: &mut Headless, camera: &Camera) -> Result<Sample> {
        self.render(host, camera, true)
    }

    /// Plants all that `camera` needs and draws it once. Returns the CPU time that planting took.
    pub fn settle(&mut self, host: &mut Headless, camera: &Camera) -> Result<Duration> {
        let mut cpu = self.render(host, camera, false)?.cpu;
        while !self.flora.stats().complete {
            cpu += self.render(host, camera, false)?.cpu;
        }
        self.frame(host, camera).map(|_| cpu)
    }
}
