//! Each technique alone, with something to draw round the origin. A `size` of 1 is small, and the data grows with it.

use std::ops::ControlFlow;
use std::sync::Arc;

use orogen::Result;
use orogen::blocks::{BlockMap, BlockSettings, Blocks, VisibleSets};
use orogen::clipmap::{Clipmap, ClipmapSettings};
use orogen::flora::{Flora, FloraSettings, Layer, LayerKind, Species};
use orogen::formats::Picture;
use orogen::formats::model::{Cage, Material, MeshData, Model};
use orogen::glam::{DAffine3, DVec3, IVec2, UVec2, UVec3, Vec2, Vec3};
use orogen::gpu::{Frame, Gpu, Pass, Target};
use orogen::mesh::{Batching, Instance, Meshes};
use orogen::relief::{DistanceMap, ReliefSurface, Reliefs};
use orogen::renderer::Renderer;
use orogen::sky::{Sky, SkySettings};
use orogen::subdiv::{Subdivision, SurfaceSettings};
use orogen::terrain::{HeightGrid, Terrain, TerrainSettings};
use orogen::view::{Camera, Light, View};
use orogen::visibility::{Culling, Occlusion, OcclusionSettings};
use orogen::voxel::{Density, FieldSettings, Volume, VoxelField, VoxelSettings, Voxels};

pub trait Technique {
    fn prepare(&mut self, frame: &mut Frame<'_>, view: &View, light: &Light) -> Result<()>;
    fn draw(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()>;
    fn is_complete(&self) -> bool;
}

/// That one macro serves them all is the test of their vocabulary.
macro_rules! techniques {
    ($($name:ident),+: $is_complete:expr) => {$(
        impl Technique for $name {
            fn prepare(&mut self, frame: &mut Frame<'_>, view: &View, light: &Light) -> Result<()> {
                $name::prepare(self, frame, view, light)
            }

            fn draw(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
                $name::draw(self, pass, view)
            }

            fn is_complete(&self) -> bool {
                let is_complete: fn(&Self) -> bool = $is_complete;
                is_complete(self)
            }
        }
    )+};
}
techniques!(Clipmap, Blocks, Voxels, Meshes, Subdivision, Reliefs, Flora, Sky: |it| it.stats().complete);
techniques!(Renderer: Renderer::is_complete);

pub fn camera() -> Camera {
    Camera::look_at(DVec3::new(1.0, 7.0, 13.0), DVec3::ZERO)
}

/// A side of a square, for an area that is `size` times that of one with the side `smallest`.
fn side(smallest: u32, size: f64) -> u32 {
    (f64::from(smallest) * size.sqrt()).round() as u32
}

fn hills(at: IVec2) -> f32 {
    2.0 * (at.x as f32 / 5.0).sin() * (at.y as f32 / 7.0).cos() - 2.0
}

/// 4,096 cells for each `size`.
pub fn heights(size: f64) -> Arc<HeightGrid> {
    let cells = side(64, size);
    Arc::new(HeightGrid::from_fn(UVec2::splat(cells + 1), |at| hills(at - cells as i32 / 2)).expect("they are finite"))
}

pub fn terrain(heights: Arc<HeightGrid>) -> Result<Terrain> {
    let (source, mut settings): (Arc<dyn orogen::terrain::HeightSource>, _) = (heights, TerrainSettings::default());
    settings.origin = -f64::from(source.size().unwrap_or_default().x / 2) * DVec3::new(1.0, 0.0, 1.0);
    Terrain::new(source, &settings)
}

pub fn clipmap(gpu: &Gpu, target: &Target, terrain: Terrain, ring: u32) -> Result<Clipmap> {
    let mut settings = ClipmapSettings::default();
    (settings.size, settings.shadows) = (ring, true);
    Clipmap::new(gpu, target, terrain, &settings)
}

pub fn blocks(gpu: &Gpu, target: &Target, terrain: &Terrain, has_sets: bool) -> Result<Blocks> {
    let map = Arc::new(BlockMap::new(terrain, &Default::default()).expect("the map is within the limits"));
    let mut settings = BlockSettings::default();
    settings.shadows = true;
    if has_sets {
        settings.visible_sets =
            VisibleSets::bake(&map, &Default::default(), |_, _| ControlFlow::Continue(()))?.map(Arc::new);
    }
    Blocks::new(gpu, target, map, &settings)
}

/// A slab of lumpy rock, with 14,400 samples for each `size`.
pub fn voxels(gpu: &Gpu, target: &Target, size: f64, mut settings: VoxelSettings) -> Result<Voxels> {
    let (across, lumps) = (side(30, size), |at: Vec3| 8.0 - at.y + 3.0 * (at.x / 3.0).sin() * (at.z / 4.0).cos());
    let volume = Volume::from_fn(UVec3::new(across, 16, across), |at| lumps(at.as_vec3()))?;
    let mut field = FieldSettings::new(Density::Volume(volume.into()));
    (field.cell_size, field.occlusion_range) = (1.0, 0.0);
    field.origin = DVec3::new(-0.5 * f64::from(across), -10.0, -0.5 * f64::from(across));
    (settings.fade_frames, settings.max_edits) = (0, 64);
    Voxels::new(gpu, target, VoxelField::new(&field)?, &settings)
}

const CUBE_FACES: [[u32; 4]; 6] = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

/// A metre wide, standing on the origin.
pub fn cube() -> Model {
    let corner = |at: u32| Vec3::from([0, 1, 2].map(|axis| (at >> axis & 1) as f32)) - Vec3::new(0.5, 0.0, 0.5);
    let indices = CUBE_FACES.into_iter().flat_map(|[a, b, c, d]| [a, b, c, a, c, d]);
    Model::new(MeshData::new((0..8).map(corner).collect(), indices.collect()), Material::default())
}

/// A wall, and 400 cubes for each `size`, which stretch away behind it. The first `methods` has most of them.
pub fn meshes(gpu: &Gpu, target: &Target, size: f64, methods: &[Batching]) -> Result<Meshes> {
    let mut meshes = Meshes::new(gpu, target, &Default::default())?;
    let (model, across) = (meshes.add_model("cube", &cube())?, side(20, size));
    let batches = methods.iter().map(|method| meshes.add_batch(model, *method)).collect::<Result<Vec<_>>>()?;
    for index in 0..across * across {
        let place = DVec3::new(f64::from(index % across) - f64::from(across / 2), 0.0, -f64::from(index / across));
        let batch = batches.get(index as usize % 20).unwrap_or(&batches[0]);
        meshes.add_instance(*batch, &Instance::at(1.7 * place + 3.0 * DVec3::Z))?;
    }
    let wall = meshes.add_batch(model, Batching::Auto)?;
    meshes.add_instance(wall, &Instance::new(DAffine3::from_scale(DVec3::new(14.0, 8.0, 0.4))))?;
    Ok(meshes)
}

pub fn occluded(gpu: &Gpu, target: &Target, size: f64, culling: Culling) -> Result<Renderer> {
    let (mut renderer, mut settings) = (Renderer::default(), OcclusionSettings::default());
    settings.culling = culling;
    renderer.occlusion = Some(Occlusion::new(gpu, target, &settings)?);
    renderer.meshes = Some(meshes(gpu, target, size, &[Batching::Instanced])?);
    Ok(renderer)
}

/// Hills, with 16 faces for each `size`.
pub fn cage(size: f64) -> Cage {
    let across = side(4, size);
    let point = |index: u32| {
        let at = 5 * (UVec2::new(index % (across + 1), index / (across + 1)).as_ivec2() - across as i32 / 2);
        [at.x as f32, 2.0 * hills(2 * at) + 3.0, at.y as f32]
    };
    let firsts = (0..across * across).map(|face| face + face / across);
    let corners: Vec<u32> = firsts.flat_map(|first| [0, across + 1, across + 2, 1].map(|step| first + step)).collect();
    let points: Vec<_> = (0..(across + 1).pow(2)).map(point).collect();
    Cage::from_slices(&points, &vec![4; corners.len() / 4], &corners)
}

pub fn subdivision(gpu: &Gpu, target: &Target, size: f64, max_triangles: Option<u32>) -> Result<Subdivision> {
    let (mut subdivision, mut settings) =
        (Subdivision::new(gpu, target, &Default::default())?, SurfaceSettings::default());
    settings.max_triangles = max_triangles;
    subdivision.add("hills", &cage(size), &settings)?;
    Ok(subdivision)
}

/// 1,024 texels for each `size`.
pub fn paving(size: f64) -> Result<ReliefSurface> {
    let texels = side(32, size);
    let height = |index: u32| {
        let at = UVec2::new(index % texels, index / texels).as_vec2() * (12.0 / texels as f32);
        (32_000.0 * (1.0 + at.x.sin() * at.y.sin())) as u16
    };
    let heights = (0..texels * texels).map(height).collect();
    let map = DistanceMap::from_heights(UVec2::splat(texels), heights, &Default::default())?;
    let mut surface = ReliefSurface::quad(map, Vec2::splat(16.0), 1.0);
    surface.transform = DAffine3::from_translation(DVec3::new(-8.0, 0.5, -8.0));
    Ok(surface)
}

pub fn reliefs(gpu: &Gpu, target: &Target, size: f64) -> Result<Reliefs> {
    let mut reliefs = Reliefs::new(gpu, target, &Default::default())?;
    reliefs.add("paving", &paving(size)?)?;
    Ok(reliefs)
}

/// About 1,000 tufts for each `size`, and a few rocks.
pub fn flora(gpu: &Gpu, target: &Target, terrain: Terrain, size: f64) -> Result<Flora> {
    let green = Picture::new(UVec2::splat(4), vec![[90, 200, 60, 255]; 16]).expect("it has all its pixels");
    let mut grass = Layer::with_species(LayerKind::Grass, vec![Species::from_picture(&green, 1, Vec2::splat(0.8))?]);
    let mut rocks = Layer::with_species(LayerKind::Clutter, vec![Species::from_model("cube", &cube())?]);
    (grass.density, rocks.density) = (0.35, 0.03);
    (grass.range, rocks.range) = (30.0 * size.sqrt(), 30.0);
    let mut settings = FloraSettings::default();
    (settings.terrain, settings.layers, settings.budget) = (Some(terrain), vec![grass, rocks], None);
    Flora::new(gpu, target, &settings)
}

pub fn sky(gpu: &Gpu, target: &Target) -> Result<Sky> {
    let (mut settings, stripe) = (SkySettings::default(), |at: u32| [(at % 256) as u8, (at / 128) as u8, 200, 255]);
    settings.picture = Picture::new(UVec2::new(256, 128), (0..256 * 128).map(stripe).collect()).map(Arc::new);
    Sky::new(gpu, target, &settings)
}
