//! Plants as the device holds them: pages of a header and some records. `glsl/flora/pool.glsl` reads them.

use std::f32::consts::TAU;

use glam::{DVec3, IVec2, Vec3Swizzles};

use super::Plant;
use crate::flora::constants::{
    DISTANCE_STEPS_PER_OCTAVE, FADE_START_SHIFT, HEADER_WORDS, MAX_COLOR, NORMAL_STEPS, ON_TERRAIN_BIT,
    OPAQUE_RANKS_SHIFT, PLANT_WORDS, SCALE_STEPS_PER_OCTAVE, SUNLIGHT_STEPS, TURN_STEPS, UNIT_SCALE_CODE,
};

/// A page's header. Its plants' heights count from `floor`, which is in whole metres over the grid's origin.
/// Plants whose rank is `opaque_ranks` or more dissolve in from the frame `fade_start`, of which only the low bits
/// are kept.
pub(super) fn header(
    cell: IVec2,
    floor: i32,
    count: usize,
    opaque_ranks: u32,
    fade_start: u32,
) -> [u32; HEADER_WORDS as usize] {
    [
        cell.x as u32,
        cell.y as u32,
        floor as u32,
        count as u32 | opaque_ranks << OPAQUE_RANKS_SHIFT | fade_start << FADE_START_SHIFT,
    ]
}

/// `corner` is the cell's, at its floor.
pub(super) fn record(plant: &Plant, corner: DVec3, cell_size: f64) -> [u32; PLANT_WORDS as usize] {
    let bytes = |bytes: [f32; 4]| u32::from_le_bytes(bytes.map(|byte| (byte + 0.5) as u8));
    let nibbles = |shares: [f32; 2]| shares.map(|share| f32::from((SUNLIGHT_STEPS * share + 0.5) as u8));
    let offset = plant.position - corner;
    let [x, z] = (offset.xz() / cell_size * 65536.0).as_u16vec2().to_array().map(u32::from);
    let (normal, tint) = (plant.normal * NORMAL_STEPS + NORMAL_STEPS, (plant.tint / MAX_COLOR).map(f32::sqrt) * 255.0);
    let [terrain, trees] =
        [plant.past_terrain, plant.past_trees].map(nibbles).map(|[low, high]| low + (SUNLIGHT_STEPS + 1.0) * high);
    let turn = f32::from(((plant.turn / TAU).rem_euclid(1.0) * TURN_STEPS + 0.5) as u32 as u8);
    let scale = plant.scale.log2() * SCALE_STEPS_PER_OCTAVE + UNIT_SCALE_CODE;
    let species = plant.species as f32 + if plant.on_terrain { ON_TERRAIN_BIT } else { 0.0 };
    [
        x | z << 16,
        (offset.y as f32).to_bits(),
        bytes([normal.x, normal.z, terrain, trees]),
        bytes([tint.x, tint.y, tint.z, species]),
        bytes([turn, scale, distance_code(plant.transitions[2]), plant.rank.into()]),
    ]
}

fn distance_code(metres: f32) -> f32 {
    ((metres + 1.0).log2() * DISTANCE_STEPS_PER_OCTAVE).round().min(255.0)
}

/// The distance at which the shaders change to a plant's impostor, once the one that was asked for is quantised.
pub(super) fn stored_distance(metres: f32) -> f32 {
    (distance_code(metres) / DISTANCE_STEPS_PER_OCTAVE).exp2() - 1.0
}
