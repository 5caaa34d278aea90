//! Times frames, and sums up the results.

use std::time::Instant;

use orogen::clipmap::{Clipmap, ClipmapSettings, ClipmapStats};
use orogen::formats::Raster;
use orogen::glam::{DVec2, DVec3, UVec2};
use orogen::gpu::FrameStats;
use orogen::standalone::{Headless, StandaloneSettings};
use orogen::terrain::{HeightGrid, Terrain, TerrainSettings, Voids};
use orogen::view::{Camera, Light};

use crate::generated::Generated;
use crate::{Outcome, allocations};

pub const SIZE: UVec2 = UVec2::new(1024, 768);
pub const MAP_SIDE: u32 = 4097;

pub fn host() -> Outcome<Headless> {
    let host = Headless::new(SIZE, &StandaloneSettings::default())?;
    println!("\n{}, {}, {}x{}", host.adapter().name, host.adapter().driver, SIZE.x, SIZE.y);
    Ok(host)
}

/// The generated map, and its heights.
pub fn map() -> Outcome<(Terrain, Vec<f32>)> {
    let (mut raster, mut heights) = (Generated::new([MAP_SIDE; 2]), vec![0.0; (MAP_SIDE * MAP_SIDE) as usize]);
    raster.read_rows(0, &mut heights)?;
    let mut settings = TerrainSettings::default();
    settings.spacing = raster.info().spacing.into();
    Ok((
        Terrain::new(
            std::sync::Arc::new(HeightGrid::new(UVec2::splat(MAP_SIDE), heights.clone(), Voids::Fill)?),
            &settings,
        )?,
        heights,
    ))
}

/// With shadows, as the tool draws an elevation file.
pub fn clipmap(host: &Headless, terrain: &Terrain, change: impl FnOnce(&mut ClipmapSettings)) -> Outcome<Clipmap> {
    let mut settings = ClipmapSettings::default();
    settings.shadows = true;
    change(&mut settings);
    Ok(Clipmap::new(host.gpu(), host.target(), terrain.clone(), &settings)?)
}

/// Looks ten degrees down, `turns` of a circle from east.
pub fn camera(eye: DVec3, turns: f64) -> Camera {
    let heading = DVec2::from_angle(turns * std::f64::consts::TAU);
    Camera::look_at(eye, eye + DVec3::new(heading.x, -10_f64.to_radians().tan(), heading.y))
}

pub fn over_ground(terrain: &Terrain, x: f64, z: f64, height: f64) -> Outcome<DVec3> {
    Ok(DVec3::new(x, terrain.height_at(x, z)?.ok_or("the camera is off the map")? + height, z))
}

pub struct Sample {
    pub milliseconds: f64,
    pub allocated_bytes: usize,
    pub frame: FrameStats,
    pub clipmap: ClipmapStats,
}

impl Sample {
    pub fn cpu_milliseconds(&self) -> f64 {
        self.frame.cpu_time.as_secs_f64() * 1e3
    }
}

/// Prepares, draws and waits for one frame.
pub fn frame(host: &mut Headless, clipmap: &mut Clipmap, camera: &Camera) -> Outcome<Sample> {
    let started = Instant::now();
    let (frame, allocated_bytes) = allocations::counted(|| {
        host.render(|canvas| {
            let view = canvas.view(camera);
            clipmap.prepare(canvas.frame(), &view, &Light::default())?;
            canvas.draw(|pass| clipmap.draw(pass, &view))
        })
    });
    let sample = Sample {
        milliseconds: started.elapsed().as_secs_f64() * 1e3,
        allocated_bytes,
        frame: frame?,
        clipmap: clipmap.stats(),
    };
    clipmap.take_source_error().map_or(Ok(sample), Err)
}

/// The value that `fraction` of `values` are under.
pub fn quantile(values: impl IntoIterator<Item = f64>, fraction: f64) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.get(((values.len().max(1) - 1) as f64 * fraction).round() as usize).copied().unwrap_or(f64::NAN)
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}
