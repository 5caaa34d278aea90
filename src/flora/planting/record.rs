//! Plants as the device holds them: pages of a header and some records. `glsl/flora/pool.glsl` reads them.

use std::f32::consts::TAU;

use glam::{DVec3, IVec2, Vec3Swizzles};

use super::Plant;

pub(in crate::flora) const HEADER_WORDS: u32 = 4;
pub(in crate::flora) const PLANT_WORDS: u32 = 5;
/// What is planted late dissolves in over this many frames.
pub(in crate::flora) const FADE_FRAMES: u32 = 16;

/// `floor` is the whole metres over the grid's origin that heights count from. Plants whose rank is `settled` or more
/// dissolve in from the frame `born`, which is counted modulo 2^15.
pub(super) fn header(cell: IVec2, floor: i32, count: usize, settled: u32, born: u32) -> [u32; HEADER_WORDS as usize] {
    [cell.x as u32, cell.y as u32, floor as u32, count as u32 | settled << 8 | born << 17]
}

/// `corner` is the cell's, at its floor.
pub(super) fn record(plant: &Plant, corner: DVec3, cell_size: f64) -> [u32; PLANT_WORDS as usize] {
    let bytes = |bytes: [f32; 4]| u32::from_le_bytes(bytes.map(|byte| (byte + 0.5) as u8));
    let nibbles = |shares: [f32; 2]| shares.map(|share| f32::from((15.0 * share + 0.5) as u8));
    let offset = plant.position - corner;
    let [x, z] = (offset.xz() / cell_size * 65536.0).as_u16vec2().to_array().map(u32::from);
    let (normal, tint) = (plant.normal * 127.0 + 127.0, (plant.tint * 0.25).map(f32::sqrt) * 255.0);
    let [terrain, trees] = [plant.past_terrain, plant.past_trees].map(nibbles).map(|[low, high]| low + 16.0 * high);
    let turn = f32::from(((plant.turn / TAU).rem_euclid(1.0) * 256.0 + 0.5) as u32 as u8);
    let species = plant.species as f32 + if plant.on_terrain { 128.0 } else { 0.0 };
    [
        x | z << 16,
        (offset.y as f32).to_bits(),
        bytes([normal.x, normal.z, terrain, trees]),
        bytes([tint.x, tint.y, tint.z, species]),
        bytes([turn, plant.scale.log2() * 42.0 + 127.0, distance_code(plant.transitions[2]), plant.rank.into()]),
    ]
}

fn distance_code(metres: f32) -> f32 {
    ((metres + 1.0).log2() * 15.0).round().min(255.0)
}

/// The distance at which the device takes up a plant's impostor, given the one that was asked for.
pub(super) fn stored_distance(metres: f32) -> f32 {
    (distance_code(metres) / 15.0).exp2() - 1.0
}
