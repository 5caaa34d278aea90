//! What the buildings are made of: grey tiling textures, which vertex colours tint.

use std::sync::Arc;

use glam::{IVec2, UVec2, Vec2, Vec3};

use crate::demos::mesh_builder::MeshBuilder;
use crate::formats::Picture;
use crate::formats::model::{Material, Model, Part, TextureMap};
use crate::hash::{hash, unit_float};
use crate::noise::linear_value_noise;
use crate::terrain::Region;

const SIDE: i32 = 128;
/// The metres after which a texture repeats.
const TILE: f32 = 3.2;

/// A building's solids, by what they are made of.
#[derive(Default)]
pub(super) struct Building {
    pub plaster: MeshBuilder,
    pub timber: MeshBuilder,
    pub shingles: MeshBuilder,
    pub masonry: MeshBuilder,
}

pub(super) struct Materials([Material; 4]);

/// From 0 to 1, and unrelated from one `x` and `y` to the next.
pub(super) fn white_noise(x: i32, y: i32, seed: u32) -> f32 {
    unit_float(hash(IVec2::new(x, y), seed))
}

/// From 0 to 1, smooth over `cell` texels, and tiling.
pub(super) fn smooth_noise(at: IVec2, cell: IVec2, seed: u32) -> f32 {
    let period = SIDE / cell;
    linear_value_noise(at.as_vec2() / cell.as_vec2(), |point| white_noise(point.x % period.x, point.y % period.y, seed))
}

/// A matt material whose texture is `texel` of each place in the tile, in sRGB from 0 to 1.
pub(super) fn textured(texel: impl Fn(IVec2) -> [f32; 4]) -> Material {
    let texels =
        Region::new(IVec2::ZERO, IVec2::splat(SIDE)).samples().map(|at| texel(at).map(|part| (255.0 * part) as u8));
    let picture = Arc::new(Picture::whole(UVec2::splat(SIDE as u32), texels.collect()));
    Material { roughness: 0.9, base_color_map: Some(TextureMap::new(picture)), ..Material::default() }
}

/// For staggered rows of bricks or boards of `size` texels: the random shade of the one under `at`, and where `at` is
/// within it.
fn courses(at: IVec2, size: IVec2, seed: u32) -> (f32, IVec2) {
    let row = at.y / size.y;
    let along = (at.x + (white_noise(row, 0, seed) * SIDE as f32) as i32) % SIDE;
    (white_noise(along / size.x, row, seed + 1), IVec2::new(along % size.x, at.y % size.y))
}

impl Materials {
    pub fn new() -> Self {
        let grey = |shade: &dyn Fn(IVec2) -> f32| textured(|at| [shade(at), shade(at), shade(at), 1.0]);
        let plaster = grey(&|at| {
            0.88 + 0.07 * smooth_noise(at, IVec2::new(16, 32), 1) + 0.05 * smooth_noise(at, IVec2::splat(2), 2)
        });
        let timber = grey(&|at| {
            let (shade, within) = courses(at, IVec2::new(SIDE, 8), 3);
            if within.y == 7 { 0.35 } else { 0.62 + 0.22 * shade + 0.16 * smooth_noise(at, IVec2::new(32, 1), 5) }
        });
        let shingles = grey(&|at| {
            let (shade, within) = courses(at, IVec2::new(8, 16), 6);
            let lit = if within.x == 0 { 0.6 } else { (0.55 + 0.13 * within.y as f32).min(1.0) };
            lit * (0.62 + 0.24 * shade + 0.14 * smooth_noise(at, IVec2::splat(32), 8))
        });
        let masonry = grey(&|at| {
            let (shade, within) = courses(at, IVec2::new(16, 8), 9);
            if within.min_element() == 0 {
                0.55
            } else {
                0.62 + 0.26 * shade + 0.12 * smooth_noise(at, IVec2::splat(4), 11)
            }
        });
        Self([plaster, timber, shingles, masonry])
    }

    pub fn apply(&self, building: Building) -> Model {
        let Building { plaster, timber, shingles, masonry } = building;
        let solids = [plaster, timber, shingles, masonry].into_iter().enumerate();
        let parts = solids.filter(|(_, builder)| !builder.mesh.indices.is_empty()).map(
            |(material, MeshBuilder { mut mesh, .. })| {
                mesh.uvs =
                    mesh.positions.iter().zip(&mesh.normals).map(|(at, normal)| planar_uv(*at, *normal)).collect();
                Part::new(mesh, material)
            },
        );
        Model { parts: parts.collect(), materials: self.0.to_vec(), ..Model::default() }
    }
}

/// U runs level along a flat face, and V down its slope.
fn planar_uv(at: Vec3, normal: Vec3) -> Vec2 {
    let along = if normal.y.abs() < 0.999 { Vec3::Y.cross(normal).normalize() } else { Vec3::X };
    Vec2::new(at.dot(along), at.dot(along.cross(normal))) / TILE
}
