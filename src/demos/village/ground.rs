//! What lies on the ground: the lanes' gravel, and the lake.

use glam::{IVec2, Vec2, Vec3, vec2, vec3};

use super::materials::{smooth_noise, textured, white_noise};
use super::plan::LANE_HALF_WIDTH;
use crate::demos::mesh_builder::rgb;
use crate::formats::model::{AlphaMode, Material, MeshData, Model};

/// A grid of quads over `rows` of `columns` vertices, facing up if the columns run east and the rows south.
fn add_grid(mesh: &mut MeshData, columns: u32, rows: impl Iterator<Item = Vec3>) {
    let first = mesh.positions.len() as u32;
    mesh.positions.extend(rows);
    for corner in (first..(mesh.positions.len() as u32).saturating_sub(columns))
        .filter(|at| !(at - first + 1).is_multiple_of(columns))
    {
        mesh.indices.extend([0, columns, 1, 1, columns, columns + 1].map(|step| corner + step));
    }
}

/// Two ruts of gravel with ragged edges, a little above the ground.
pub(super) fn lanes(lanes: &[Vec<Vec2>], height: &dyn Fn(Vec2) -> f32) -> Model {
    const ACROSS: [f32; 3] = [1.0, 0.0, -1.0];
    let mut mesh = MeshData::default();
    for (number, lane) in lanes.iter().enumerate() {
        // Each lane has a height of its own, so that crossings do not flicker.
        let lift = 0.09 + 0.015 * number as f32;
        let rows = lane.windows(2).flat_map(|pair| {
            let side = (pair[1] - pair[0]).normalize_or_zero().perp() * LANE_HALF_WIDTH;
            ACROSS.map(|share| pair[0] + side * share).map(|at| vec3(at.x, height(at) + lift, at.y))
        });
        add_grid(&mut mesh, 3, rows);
        mesh.uvs.extend((1..lane.len()).flat_map(|row| ACROSS.map(|share| vec2(0.5 + 0.5 * share, 0.3 * row as f32))));
    }
    mesh.generate_smooth_normals();
    let gravel = textured(|at| {
        let (from_middle, ragged) = ((at.x as f32 - 63.5).abs() / 64.0, smooth_noise(at, IVec2::new(8, 16), 1));
        let rut =
            1.0 - (from_middle - 0.47).abs() / 0.47 + 0.5 * (ragged - 0.6) + 0.3 * (white_noise(at.x, at.y, 2) - 0.5);
        let shade = 0.72 + 0.16 * white_noise(at.x, at.y, 3) + 0.12 * smooth_noise(at, IVec2::new(4, 32), 4);
        let color = vec3(0.42, 0.43, 0.24).lerp(vec3(0.74, 0.68, 0.57), (2.2 * rut).clamp(0.0, 1.0)) * shade;
        [color.x, color.y, color.z, f32::from(from_middle < 0.5 || rut > 0.12)]
    });
    Model::new(mesh, Material { alpha: AlphaMode::Mask(0.5), ..gravel })
}

/// A level plane at zero, which shows wherever the ground is lower: pale in the shallows and deep green beyond.
pub(super) fn lake(height: &dyn Fn(Vec2) -> f32) -> Model {
    const CELLS: IVec2 = IVec2::new(40, 56);
    const CELL: Vec2 = vec2(45.0, 90.0);
    let place = |x: i32, z: i32| vec2((x - 8) as f32, (z - CELLS.y / 2) as f32) * CELL;
    let mut mesh = MeshData::default();
    let corners = (0..=CELLS.y).flat_map(|z| (0..=CELLS.x).map(move |x| place(x, z)));
    add_grid(&mut mesh, CELLS.x as u32 + 1, corners.map(|at| vec3(at.x, 0.0, at.y)));
    let color =
        |at: &Vec3| rgb(0x3f8a7c).lerp(rgb(0x0c5060), (-height(vec2(at.x, at.z)) / 2.5).clamp(0.0, 1.0)).extend(1.0);
    mesh.colors = mesh.positions.iter().map(color).collect();
    mesh.normals = vec![Vec3::Y; mesh.positions.len()];
    Model::new(mesh, Material { roughness: 0.55, ..Material::default() })
}
