//! Makes fields, meshes them and takes pictures of them.

use std::collections::HashMap;

use orogen::formats::model::WorldMesh;
use orogen::glam::{DVec3, UVec2, UVec3};
use orogen::gpu::FrameStats;
use orogen::standalone::Headless;
use orogen::view::{Camera, Light, Projection, View};
use orogen::voxel::*;

pub const SIZE: UVec2 = UVec2::new(96, 72);

/// With cells of a metre, and no occlusion unless `change` asks for it.
pub fn field(density: Density, change: impl FnOnce(&mut FieldSettings)) -> VoxelField {
    let mut settings = FieldSettings::new(density);
    (settings.cell_size, settings.occlusion_range) = (1.0, 0.0);
    change(&mut settings);
    VoxelField::new(&settings).unwrap()
}

pub fn sampled(size: [u32; 3], mut density: impl FnMut(DVec3) -> f64) -> Density {
    Density::Volume(Volume::from_fn(UVec3::from(size), |at| density(at.as_dvec3()) as f32).unwrap().into())
}

/// Bumps some ten cells wide, added to `ground`.
pub fn bumpy(ground: Ground) -> Density {
    let mut procedural = Procedural::default();
    (procedural.ground, procedural.octaves) = (ground, vec![Octave::new(6.0, 7.0)]);
    Density::Procedural(procedural)
}

pub fn ball(centre: DVec3, radius: f64) -> Brush {
    Brush::Sphere { centre, radius }
}

/// Endless rock, with one closed chamber of about this radius at the origin, where blocks of every level meet. A soft
/// edit lets the rock's noise show in its walls.
pub fn cave(radius: f64, change: impl FnOnce(&mut FieldSettings)) -> VoxelField {
    let (mut field, mut chamber) =
        (field(bumpy(Ground::Rock { bias: 8.0 }), change), Edit::dig(ball(DVec3::ZERO, radius - 10.0)));
    chamber.softness = 50.0;
    field.edit(&chamber).unwrap();
    field
}

pub fn run(host: &mut Headless, extractor: &mut Extractor, region: Option<[DVec3; 2]>) -> Extraction {
    extractor.start(region).unwrap();
    let step = |_| {
        let mut result = None;
        host.render(|canvas| extractor.prepare(canvas.frame()).map(|made| result = made)).unwrap();
        result
    };
    (0..100).find_map(step).unwrap()
}

pub fn extract(host: &mut Headless, field: &VoxelField, method: Method, region: Option<[DVec3; 2]>) -> Extraction {
    let mut extractor = Extractor::new(host.gpu(), field, method).unwrap();
    run(host, &mut extractor, region)
}

/// Panics unless every edge has one triangle each way, and every normal is a unit vector. Returns the mesh's volume,
/// area and Euler characteristic.
pub fn measure_closed(WorldMesh { positions, normals, triangles, .. }: &WorldMesh) -> (f64, f64, i64) {
    let mut sides: Vec<_> = triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).collect();
    let mut reversed: Vec<_> = sides.iter().map(|&(a, b)| (b, a)).collect();
    sides.sort_unstable();
    reversed.sort_unstable();
    assert!(sides == reversed && sides.is_sorted_by(|a, b| a < b), "the mesh is not a closed manifold");
    assert!(normals.len() == positions.len() && normals.iter().all(|normal| normal.is_normalized()));
    let (volume, area) = triangles.iter().fold((0.0, 0.0), |(volume, area), triangle| {
        let [a, b, c] = triangle.map(|vertex| positions[vertex as usize] - positions[0]);
        let doubled = (b - a).cross(c - a).length();
        assert!(doubled > 0.0, "a triangle has collapsed");
        (volume + a.dot(b.cross(c)) / 6.0, area + doubled / 2.0)
    });
    (volume, area, (positions.len() + triangles.len()) as i64 - sides.len() as i64 / 2)
}

/// A vertex's place in steps, for a field with cells of a metre.
pub fn steps(position: DVec3) -> [i64; 3] {
    (position * 1024.0).round().as_i64vec3().into()
}

pub fn openness_by_place(extraction: &Extraction) -> HashMap<[i64; 3], f32> {
    extraction.mesh.positions.iter().map(|at| steps(*at)).zip(extraction.openness.iter().copied()).collect()
}

/// With no budget and no fade, unless `change` gives them.
pub fn settings(change: impl FnOnce(&mut VoxelSettings)) -> VoxelSettings {
    let mut settings = VoxelSettings::default();
    (settings.detail, settings.range, settings.pool_bytes) = (0.5, Some(200.0), 16 << 20);
    (settings.budget, settings.fade_frames) = (None, 0);
    change(&mut settings);
    settings
}

pub fn voxels(host: &Headless, field: &VoxelField, change: impl FnOnce(&mut VoxelSettings)) -> Voxels {
    Voxels::new(host.gpu(), host.target(), field.clone(), &settings(change)).unwrap()
}

pub fn wide_view(eye: DVec3, direction: DVec3) -> View {
    let mut camera = Camera::look_at(eye, eye + direction);
    camera.projection = Projection::Perspective { fov_y: 1.8, near: 0.1 };
    camera.view(SIZE, Default::default())
}

/// One frame with nothing drawn.
pub fn prepare(host: &mut Headless, voxels: &mut Voxels, view: &View) -> VoxelStats {
    host.render(|canvas| voxels.prepare(canvas.frame(), view, &Light::default())).unwrap();
    voxels.stats()
}

/// Returns how many blocks it took.
pub fn settle(host: &mut Headless, voxels: &mut Voxels, view: &View) -> u32 {
    let mut started = 0;
    for _ in 0..2000 {
        let stats = prepare(host, voxels, view);
        started += stats.started_blocks;
        if stats.complete {
            return started;
        }
    }
    panic!("it never settled: {:?}", voxels.stats());
}

pub struct Shot {
    pub pixels: Vec<[u8; 4]>,
    /// Metres along the camera's axis.
    pub depth: Vec<f32>,
    pub stats: FrameStats,
}

impl Shot {
    pub fn sky(&self) -> usize {
        self.depth.iter().filter(|depth| depth.is_infinite()).count()
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.pixels == other.pixels && self.depth == other.depth
    }
}

pub fn draw(host: &mut Headless, voxels: &mut Voxels, view: &View) -> FrameStats {
    let stats = host.render(|canvas| {
        voxels.prepare(canvas.frame(), view, &Light::default())?;
        canvas.draw(|pass| voxels.draw(pass, view))
    });
    stats.unwrap()
}

pub fn shoot(host: &mut Headless, voxels: &mut Voxels, view: &View) -> Shot {
    let stats = draw(host, voxels, view);
    let depth = host.read_depth().unwrap().into_iter().map(|depth| view.distance(depth)).collect();
    Shot { stats, pixels: host.read_color().unwrap().pixels().to_vec(), depth }
}

pub fn shoot_settled(host: &mut Headless, voxels: &mut Voxels, view: &View) -> Shot {
    settle(host, voxels, view);
    shoot(host, voxels, view)
}
