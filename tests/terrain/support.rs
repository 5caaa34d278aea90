//! Makes terrains and takes pictures of them.

use std::sync::Arc;

use orogen::clipmap::{Clipmap, ClipmapSettings};
use orogen::formats::Picture;
use orogen::glam::{DVec2, DVec3, IVec2, UVec2};
use orogen::gpu::FrameStats;
use orogen::standalone::Headless;
use orogen::terrain::{HeightGrid, HeightSource, Region, Terrain, TerrainSettings, Voids};
use orogen::view::{Camera, Light, View};

/// Rolling ground with ripples, some 60 metres from bottom to top.
pub fn hills(at: IVec2) -> f32 {
    let at = at.as_vec2();
    500.0
        + 25.0 * (at.x / 17.0).sin() * (at.y / 23.0).cos()
        + 4.0 * ((at.x + 2.0 * at.y) / 5.0).sin()
        + (at.x * at.y).sin()
}

pub fn grid(size: [u32; 2], voids: Voids, height: impl Fn(IVec2) -> f32) -> Arc<HeightGrid> {
    let heights = Region::new(IVec2::ZERO, UVec2::from(size).as_ivec2()).samples().map(height).collect();
    Arc::new(HeightGrid::new(size.into(), heights, voids).unwrap())
}

pub fn place(source: Arc<dyn HeightSource>, spacing: [f64; 2], change: impl FnOnce(&mut TerrainSettings)) -> Terrain {
    let mut settings = TerrainSettings::default();
    (settings.spacing, settings.roughness) = (spacing.into(), 0.0);
    change(&mut settings);
    Terrain::new(source, &settings).unwrap()
}

pub fn terrain(size: [u32; 2], spacing: f64, height: impl Fn(IVec2) -> f32) -> Terrain {
    place(grid(size, Voids::Fill, height), [spacing; 2], |_| {})
}

pub fn mountains(spacing: f64) -> Terrain {
    let mut settings = TerrainSettings::default();
    settings.spacing = DVec2::splat(spacing);
    Terrain::fractal(&settings, 1.0).unwrap()
}

pub fn clipmap(host: &Headless, terrain: &Terrain, size: u32, change: impl FnOnce(&mut ClipmapSettings)) -> Clipmap {
    let mut settings = ClipmapSettings::default();
    settings.size = size;
    change(&mut settings);
    Clipmap::new(host.gpu(), host.target(), terrain.clone(), &settings).unwrap()
}

/// A camera `height` over the ground at `x` and `z`, looking along `direction`.
pub fn standing(terrain: &Terrain, [x, z]: [f64; 2], height: f64, direction: [f64; 3]) -> Camera {
    let eye = DVec3::new(x, terrain.height_at(x, z).unwrap().unwrap() + height, z);
    Camera::look_at(eye, eye + DVec3::from(direction))
}

pub struct Shot {
    pub picture: Picture,
    /// Metres along the camera's axis.
    pub depth: Vec<f32>,
    pub stats: FrameStats,
}

/// Draws a frame from `camera`, with the rings around `centre`.
pub fn draw(
    host: &mut Headless,
    clipmap: &mut Clipmap,
    centre: &Camera,
    camera: &Camera,
    light: &Light,
) -> (View, FrameStats) {
    let mut drawn = None;
    let stats = host.render(|canvas| {
        let (centre, view) = (canvas.view(centre), *drawn.insert(canvas.view(camera)));
        clipmap.prepare(canvas.frame(), &centre, light)?;
        canvas.draw(|pass| clipmap.draw(pass, &view))
    });
    (drawn.unwrap(), stats.unwrap())
}

pub fn shoot_around(
    host: &mut Headless,
    clipmap: &mut Clipmap,
    centre: &Camera,
    camera: &Camera,
    light: &Light,
) -> Shot {
    let (view, stats) = draw(host, clipmap, centre, camera, light);
    let depth = host.read_depth().unwrap().into_iter().map(|depth| view.distance(depth)).collect();
    Shot { picture: host.read_color().unwrap(), depth, stats }
}

pub fn shoot(host: &mut Headless, clipmap: &mut Clipmap, camera: &Camera) -> Shot {
    shoot_around(host, clipmap, camera, camera, &Light::default())
}

impl Shot {
    pub fn sky_pixels(&self) -> usize {
        self.depth.iter().filter(|depth| depth.is_infinite()).count()
    }

    /// How many pixels differ by more than `fraction` of their depth or `steps` of any colour.
    pub fn differences(&self, other: &Self, fraction: f32, steps: u8) -> usize {
        assert!(!self.depth.is_empty() && self.depth.len() == other.depth.len(), "there are no depths to compare");
        let depths = self.depth.iter().zip(&other.depth).map(|(a, b)| a != b && (a - b).abs() > fraction * a.min(*b));
        let pixels = self.picture.pixels().iter().zip(other.picture.pixels());
        let colors = pixels.map(|(a, b)| a.iter().zip(b).any(|(a, b)| a.abs_diff(*b) > steps));
        depths.zip(colors).filter(|(depth, color)| *depth || *color).count()
    }
}
