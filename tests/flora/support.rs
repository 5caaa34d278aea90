//! Makes layers, and takes pictures of them.

use std::sync::LazyLock;

use orogen::flora::{BuiltIn, Flora, FloraSettings, Layer, LayerKind, Plant, Planter, Species};
use orogen::formats::Picture;
use orogen::formats::model::{Material, MeshData, Model};
use orogen::glam::{DVec2, DVec3, UVec2, Vec2, Vec3};
use orogen::standalone::Headless;
use orogen::terrain::Terrain;
use orogen::view::{Camera, Light, Projection};

use crate::terrain_support::Shot;

pub static SPRUCE: LazyLock<Species> = LazyLock::new(|| BuiltIn::Spruce.generate());
pub static SHRUB: LazyLock<Species> = LazyLock::new(|| BuiltIn::Shrub.generate());

/// Bright green stripes with black behind their alpha, as many paint programs leave it.
pub fn stripes() -> Picture {
    let pixels = (0..64 * 64).map(|at| if at % 16 < 6 && at >= 64 * 4 { [90, 220, 60, 255] } else { [0; 4] });
    Picture::new(UVec2::splat(64), pixels.collect()).unwrap()
}

/// A card half a metre square, of scale 1 and one colour.
pub fn tuft() -> Species {
    let mut species = Species::from_picture(&stripes(), 1, Vec2::splat(0.5)).unwrap();
    (species.scale, species.color_variation) = ([1.0; 2], 0.0);
    species
}

/// A level square, a metre over its root.
pub fn table(half_width: f32) -> Species {
    let corners = [(-1.0, -1.0), (-1.0, 1.0), (1.0, 1.0), (1.0, -1.0)];
    let positions = corners.map(|(x, z)| Vec3::new(x * half_width, 1.0, z * half_width)).to_vec();
    let model = Model::new(MeshData::new(positions, vec![0, 1, 2, 0, 2, 3]), Material::default());
    let mut species = Species::from_model("table", &model).unwrap();
    (species.scale, species.tilt) = ([1.0; 2], 0.0);
    species
}

pub fn layer(kind: LayerKind, species: &Species, density: f64, range: f64) -> Layer {
    let mut layer = Layer::with_species(kind, vec![species.clone()]);
    (layer.density, layer.range) = (density, range);
    layer
}

pub fn grass(density: f64, range: f64) -> Layer {
    layer(LayerKind::Grass, &tuft(), density, range)
}

/// With no budget, so that each frame is complete.
pub fn settings(terrain: Option<&Terrain>, layers: impl Into<Vec<Layer>>) -> FloraSettings {
    let mut settings = FloraSettings::default();
    (settings.terrain, settings.layers, settings.budget) = (terrain.cloned(), layers.into(), None);
    settings
}

/// Those of the first layer, in a square.
pub fn plants(settings: &FloraSettings, from: f64, to: f64) -> Vec<Plant> {
    Planter::new(settings).unwrap().plants_in(0, [DVec2::splat(from), DVec2::splat(to)], None).unwrap()
}

pub fn create(host: &Headless, settings: &FloraSettings) -> Flora {
    Flora::new(host.gpu(), host.target(), settings).unwrap()
}

pub fn orthographic(eye: DVec3, target: DVec3, height: f32) -> Camera {
    let mut camera = Camera::look_at(eye, target);
    camera.projection = Projection::Orthographic { height, near: 0.1, far: 2000.0 };
    camera
}

/// Prepares for `centre` at `seconds`, and draws from `camera`.
pub fn shoot_at(
    host: &mut Headless,
    flora: &mut Flora,
    [centre, camera]: [&Camera; 2],
    seconds: f64,
    light: &Light,
) -> Shot {
    let mut drawn = None;
    let stats = host.render(|canvas| {
        let (centre, view) = (canvas.view(centre).at_time(seconds), *drawn.insert(canvas.view(camera)));
        flora.prepare(canvas.frame(), &centre, light)?;
        canvas.draw(|pass| flora.draw(pass, &view))
    });
    // Under MSAA there is no depth to read.
    let depth = if host.target().samples.as_raw() == 1 { host.read_depth().unwrap() } else { Vec::new() };
    let depth = depth.into_iter().map(|depth| drawn.unwrap().distance(depth)).collect();
    Shot { picture: host.read_color().unwrap(), depth, stats: stats.unwrap() }
}

pub fn shoot(host: &mut Headless, flora: &mut Flora, camera: &Camera) -> Shot {
    shoot_at(host, flora, [camera; 2], 1.5, &Light::default())
}

pub fn covered(shot: &Shot) -> usize {
    shot.depth.len() - shot.sky_pixels()
}
