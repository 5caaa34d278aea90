//! Ribs and gullies for wide voids in rough ground, where a bare spline would stand out as a blur.
//!
//! Their height follows the roughness of the ground round the void and the slope of the spline, and they fade to
//! nothing at the rim. Voids in smooth or level ground, and narrow ones anywhere, keep the bare spline.

use glam::{FloatExt, IVec2, Vec2};

use super::depths::Depths;
use crate::noise::value_noise;

/// Samples from one rib to the next, for each octave.
const WAVELENGTHS: [f32; 3] = [3.7, 7.9, 16.3];
/// An octave's height is this times the ground's roughness times its wavelength. It suits 90 m cells in the Alps.
const GAIN: f32 = 1.6;
/// The most roughness for each metre that the spline falls in a sample, so that relief seldom makes a pit.
const ROUGHNESS_PER_SLOPE: f32 = 0.125;
/// Rounding heights to whole metres makes any ground this rough.
const ROUNDING_ROUGHNESS: f32 = 0.5;
/// No relief is made this far from data: such a void is the sea or the edge of a survey, not a radar shadow.
const REACH: u8 = 48;

/// Adds relief to the void made of `members`.
pub(super) fn add(depths: &Depths, members: &[u32], heights: &mut [f32]) {
    let depth = |at: &usize| depths.steps[*at];
    let members = members.iter().map(|&member| member as usize);
    let mut inside = members.clone().filter(|at| (2..REACH).contains(&depth(at))).peekable();
    if inside.peek().is_none() {
        return;
    }
    let roughness = roughness_around(depths, members.filter(|at| depth(at) == 1), heights) - ROUNDING_ROUGHNESS;
    if roughness <= 0.0 {
        return;
    }
    // Gathered first, so that every slope is the bare spline's.
    let relief: Vec<_> = inside.map(|at| (at, relief_at(depths, at, roughness, heights))).collect();
    relief.into_iter().for_each(|(at, relief)| heights[at] += relief);
}

/// The median departure from a cubic, in the data that leads up to `edge` along rows and columns.
fn roughness_around(depths: &Depths, edge: impl Iterator<Item = usize>, heights: &[f32]) -> f32 {
    let Depths { columns, rows, .. } = *depths;
    let departure = |at: usize, [dx, dy]: [isize; 2]| {
        let mut difference = 0.0;
        for (distance, weight) in (1..).zip([1.0, -4.0, 6.0, -4.0, 1.0]) {
            let x = (at % columns).checked_add_signed(dx * distance).filter(|&x| x < columns)?;
            let y = (at / columns).checked_add_signed(dy * distance).filter(|&y| y < rows)?;
            let index = Some(y * columns + x).filter(|&index| depths.is_data(index))?;
            difference += weight * heights[index];
        }
        Some(f32::abs(difference / 6.0))
    };
    let outwards = |at| [[1, 0], [-1, 0], [0, 1], [0, -1]].map(|direction| departure(at, direction));
    let mut departures: Vec<f32> = edge.flat_map(outwards).flatten().collect();
    let middle = departures.len() / 2;
    if departures.is_empty() { 0.0 } else { *departures.select_nth_unstable_by(middle, f32::total_cmp).1 }
}

fn relief_at(depths: &Depths, at: usize, roughness: f32, heights: &[f32]) -> f32 {
    let columns = depths.columns;
    let (x, y) = (at % columns, at / columns);
    let across = heights[at + usize::from(x + 1 < columns)] - heights[at - usize::from(x > 0)];
    let beside = |index: Option<usize>| *index.and_then(|index| heights.get(index)).unwrap_or(&heights[at]);
    let down = beside(Some(at + columns)) - beside(at.checked_sub(columns));
    let slope = across.hypot(down) / 2.0;
    let depth = f32::from(depths.steps[at] - 1);
    let fade_far = (2.0 - 2.0 * depth / f32::from(REACH - 1)).smoothstep(0.0, 1.0);
    let octave = |wavelength: f32| {
        // Turned off the grid's axes, which would otherwise show in the ribs.
        let [u, v] = [0.8 * x as f32 + 0.6 * y as f32, 0.8 * y as f32 - 0.6 * x as f32].map(|t| t / wavelength);
        let rib = 0.4 - value_noise(Vec2::new(u + wavelength, v), lattice).abs();
        rib * wavelength * (2.5 * depth / wavelength).smoothstep(0.0, 1.0)
    };
    GAIN * roughness.min(slope * ROUGHNESS_PER_SLOPE) * fade_far * WAVELENGTHS.map(octave).iter().sum::<f32>()
}

/// From -1 to 1. It is not `crate::hash::hash`, because other bits would give every filled void other heights.
fn lattice(point: IVec2) -> f32 {
    let seed = (i64::from(point.x) << 32 ^ i64::from(point.y)) as u64;
    let mixed = (0..2).fold(seed, |bits, _| (bits ^ bits >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    (mixed >> 32) as i32 as f32 / i32::MAX as f32
}
