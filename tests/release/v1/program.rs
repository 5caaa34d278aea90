//! A program written against the release. It draws each technique from above, and judges the depth that it leaves.

use std::sync::Arc;

use orogen::blocks::{BlockMap, BlockMapSettings, BlockSettings, Blocks};
use orogen::clipmap::{Clipmap, ClipmapSettings};
use orogen::flora::{Flora, FloraSettings, Layer, LayerKind};
use orogen::formats::model::{Cage, Material, MeshData, Model};
use orogen::glam::{DVec3, UVec2, UVec3, Vec2};
use orogen::mesh::{Batching, Instance, MeshSettings, Meshes};
use orogen::relief::{DistanceMap, ReliefSurface, Reliefs};
use orogen::renderer::Renderer;
use orogen::scene::{Description, Pace, Scene};
use orogen::shadow::{ShadowSettings, Shadows};
use orogen::standalone::{Headless, StandaloneSettings, Validation};
use orogen::subdiv::{Subdivision, SubdivisionSettings, SurfaceSettings};
use orogen::terrain::{HeightSource, Region, SourceError, Terrain, TerrainSettings};
use orogen::view::{Camera, Light};
use orogen::visibility::{Culling, Occlusion, OcclusionSettings};
use orogen::voxel::{Density, FieldSettings, Volume, VoxelField, VoxelSettings, Voxels};

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

const SIDE: u32 = 33;

/// The program's own source of heights, with only the methods that the release asked for.
struct Plateau;

impl HeightSource for Plateau {
    fn size(&self) -> Option<UVec2> {
        Some(UVec2::splat(65))
    }

    fn read(&self, _: u32, _: Region, heights: &mut [f32]) -> Result<(), SourceError> {
        heights.fill(3.0);
        Ok(())
    }

    fn bounds(&self, _: Region) -> [f32; 2] {
        [3.0, 3.0]
    }
}

fn plateau() -> orogen::Result<Terrain> {
    Terrain::new(Arc::new(Plateau), &TerrainSettings::default())
}

fn with_host(program: impl FnOnce(&mut Headless, Renderer) -> Outcome) -> Outcome {
    let (mut settings, validation) = (StandaloneSettings::default(), Validation::default());
    settings.validation = Some(validation.clone());
    let mut host = Headless::new(UVec2::splat(SIDE), &settings)?;
    let renderer = Renderer::new(host.gpu(), host.target())?;
    program(&mut host, renderer)?;
    drop(host);
    assert_eq!(validation.take_messages(), Vec::<String>::new());
    Ok(())
}

/// The height that each pixel shows in a complete frame, from 20 m above a point.
fn heights(host: &mut Headless, renderer: &mut Renderer, x: f64, z: f64) -> Outcome<Vec<f32>> {
    let camera = Camera::look_at(DVec3::new(x, 20.0, z), DVec3::new(x, 0.0, z - 1e-4));
    let view = camera.view(UVec2::splat(SIDE), host.target().depth);
    for _ in 0..1000 {
        host.render(|canvas| {
            renderer.prepare(canvas.frame(), &view, &Light::default())?;
            canvas.draw(|pass| renderer.draw(pass, &view))
        })?;
        if renderer.is_complete() {
            return Ok(host.read_depth()?.iter().map(|depth| 20.0 - view.distance(*depth)).collect());
        }
    }
    Err("no frame was complete".into())
}

#[track_caller]
fn assert_centre(heights: &[f32], expected: f32) {
    let found = heights[heights.len() / 2];
    assert!((found - expected).abs() < 0.02, "{found} is not {expected}");
}

const SQUARE: [[f32; 3]; 4] = [[-4.0, 0.0, -4.0], [-4.0, 0.0, 4.0], [4.0, 0.0, 4.0], [4.0, 0.0, -4.0]];

#[test]
fn a_roof_stands_over_a_clipmap_under_every_culling() -> Outcome {
    with_host(|host, mut renderer| {
        renderer.clipmap = Some(Clipmap::new(host.gpu(), host.target(), plateau()?, &ClipmapSettings::default())?);
        renderer.shadows = Some(Shadows::new(host.gpu(), &ShadowSettings::default())?);
        assert_centre(&heights(host, &mut renderer, 32.0, 32.0)?, 3.0);

        let roof = Model::new(MeshData::from_slices(&SQUARE, &[], &[], &[0_u32, 1, 2, 0, 2, 3]), Material::default());
        let mut meshes = Meshes::new(host.gpu(), host.target(), &MeshSettings::default())?;
        let model = meshes.add_model("roof", &roof)?;
        let batch = meshes.add_batch(model, Batching::Auto)?;
        let instance = meshes.add_instance(batch, &Instance::at(DVec3::ZERO))?;
        renderer.meshes = Some(meshes);
        for (height, culling) in (5..).zip([Culling::Frustum, Culling::Chc, Culling::Predicated, Culling::Hiz]) {
            let mut settings = OcclusionSettings::default();
            settings.culling = culling;
            renderer.occlusion = Some(Occlusion::new(host.gpu(), host.target(), &settings)?);
            let place = Instance::at(DVec3::new(32.0, f64::from(height), 32.0));
            renderer.meshes.as_mut().ok_or("no meshes")?.set_instance(instance, &place)?;
            assert_centre(&heights(host, &mut renderer, 32.0, 32.0)?, height as f32);
        }
        Ok(())
    })
}

#[test]
fn trees_grow_on_blocks() -> Outcome {
    with_host(|host, mut renderer| {
        let map = Arc::new(BlockMap::new(&plateau()?, &BlockMapSettings::default())?);
        renderer.blocks = Some(Blocks::new(host.gpu(), host.target(), map, &BlockSettings::default())?);
        assert_centre(&heights(host, &mut renderer, 32.0, 32.0)?, 3.0);

        let mut settings = FloraSettings::default();
        settings.layers = vec![Layer::new(LayerKind::Trees)];
        settings.terrain = Some(plateau()?);
        renderer.flora = Some(Flora::new(host.gpu(), host.target(), &settings)?);
        assert!(heights(host, &mut renderer, 32.0, 32.0)?.iter().any(|height| *height > 5.0));
        Ok(())
    })
}

#[test]
fn voxels_mesh_a_volume() -> Outcome {
    with_host(|host, mut renderer| {
        // Solid below 4.5 m.
        let values = (0..16 * 16 * 16).map(|index| 4.5 - (index / 16 % 16) as f32).collect();
        let mut settings = FieldSettings::new(Density::Volume(Arc::new(Volume::new(UVec3::splat(16), values)?)));
        settings.cell_size = 1.0;
        let field = VoxelField::new(&settings)?;
        renderer.voxels = Some(Voxels::new(host.gpu(), host.target(), field, &VoxelSettings::default())?);
        assert_centre(&heights(host, &mut renderer, 7.3, 7.6)?, 4.5);
        Ok(())
    })
}

#[test]
fn a_flat_cage_subdivides_to_its_plane() -> Outcome {
    with_host(|host, mut renderer| {
        let mut subdivision = Subdivision::new(host.gpu(), host.target(), &SubdivisionSettings::default())?;
        let cage = Cage::from_slices(&SQUARE.map(|[x, _, z]| [x, 2.0, z]), &[4], &[0_u32, 1, 2, 3]);
        subdivision.add("plane", &cage, &SurfaceSettings::default())?;
        renderer.subdivision = Some(subdivision);
        assert_centre(&heights(host, &mut renderer, 0.3, 0.4)?, 2.0);
        Ok(())
    })
}

#[test]
fn a_relief_of_half_height_lies_half_way_down() -> Outcome {
    with_host(|host, mut renderer| {
        let map = DistanceMap::from_heights(UVec2::splat(16), vec![0x8000; 256], &Default::default())?;
        let mut reliefs = Reliefs::new(host.gpu(), host.target(), &Default::default())?;
        reliefs.add("slab", &ReliefSurface::quad(map, Vec2::splat(8.0), 1.0))?;
        renderer.reliefs = Some(reliefs);
        assert_centre(&heights(host, &mut renderer, 0.3, 0.4)?, -0.5);
        Ok(())
    })
}

#[test]
fn every_demo_keeps_its_name_and_a_scene_takes_overrides() -> Outcome {
    for demo in ["mountains", "crowd", "city", "blocks", "caves", "subdivision", "relief", "meadow", "valley"] {
        Description::read(&[format!("demo:{demo}")], &[""; 0])?;
    }
    with_host(|host, _| {
        let scene = Scene::load(&Description::read(&["demo:mountains"], &["terrain.clipmap_size=63"])?)?;
        let (mut renderer, animator) = scene.renderer(host.gpu(), host.target(), Pace::Offline)?;
        let stats = host.render(|canvas| {
            let view = canvas.view(&scene.camera(0));
            animator.advance(&mut renderer, view.time())?;
            renderer.prepare(canvas.frame(), &view, scene.light())?;
            canvas.draw(|pass| renderer.draw(pass, &view))
        })?;
        assert!(stats.triangles > 1000 && scene.terrain().is_some());
        Ok(())
    })
}
