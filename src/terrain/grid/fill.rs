//! Gives voids heights that carry on the slopes around them, in time linear in the size of the map.
//!
//! The data is pulled up a pyramid until no void is left and pushed back down (Gortler, Grzeszczuk, Szeliski and
//! Cohen, "The Lumigraph", 1996). On the way down each level is relaxed towards a spline in tension, so ridges and
//! valleys run on into a void, where a membrane would leave a crease round a dent.

use glam::UVec2;

use super::depths::Depths;
use super::{relief, spline};
use crate::terrain::range::{NO_RANGE, widen};

/// The spline's tension between neighbouring samples. It bends like a plate over the first few samples of a void and
/// like a membrane farther in, so a steep rim cannot throw a mountain up in the middle.
const TENSION: f32 = 0.02;
/// Steps of relaxation on each level. They settle what spans about ten cells; coarser levels have settled the rest.
const STEPS: usize = 40;
/// Only cells this near to data are relaxed. Those farther in have had their turn at a coarser level, which makes a
/// sea of voids cost little more than its coast.
const REACH: u8 = 20;
/// How far a void may rise above or sink below its rim, as a share of the rim's own range.
const OVERSHOOT: f32 = 0.5;

/// Replaces every height that is not finite. At least one must be finite.
pub(super) fn fill_voids(size: UVec2, heights: &mut [f32]) {
    let depths = Depths::new(heights, size.x as usize);
    pull_push(&depths, heights, TENSION);
    finish_each_void(&depths, heights);
}

fn pull_push(depths: &Depths, heights: &mut [f32], tension: f32) {
    let mut coarse = halve(heights, depths.columns);
    let coarse_size = [depths.columns, depths.rows].map(|count| count.div_ceil(2));
    if coarse.iter().any(|height| height.is_nan()) {
        // Against bending, tension grows with the square of the cell's width.
        pull_push(&Depths::new(&coarse, coarse_size[0]), &mut coarse, tension * 4.0);
    }
    let mut free = Vec::new();
    for (y, steps) in depths.steps.chunks_exact(depths.columns).enumerate() {
        for (x, &depth) in steps.iter().enumerate().filter(|&(_, &depth)| depth > 0) {
            let at = y * depths.columns + x;
            heights[at] = interpolate(&coarse, coarse_size, [x, y]);
            if depth <= REACH {
                free.push(at as u32);
            }
        }
    }
    spline::relax(heights, depths.columns, free, tension, STEPS);
}

/// The mean of each square of four heights, or NaN for a void. An odd last row or column counts twice.
///
/// On a slope, the mean of a part of a square is not the height at its centre. So a square that has a void stays one,
/// unless no whole square is beside it and its data would otherwise be lost.
fn halve(heights: &[f32], columns: usize) -> Vec<f32> {
    let size = [columns, heights.len() / columns].map(|count| count.div_ceil(2));
    let (mut means, mut whole) = (Vec::with_capacity(size[0] * size[1]), Vec::with_capacity(size[0] * size[1]));
    for rows in heights.chunks(2 * columns) {
        for (north, south) in rows[..columns].chunks(2).zip(rows[rows.len() - columns..].chunks(2)) {
            // In double precision, so that the mean of equal heights is that height.
            let (mut sum, mut count) = (0.0, 0.0);
            for height in [north[0], north[north.len() - 1], south[0], south[south.len() - 1]] {
                if height.is_finite() {
                    (sum, count) = (sum + f64::from(height), count + 1.0);
                }
            }
            means.push((sum / count) as f32);
            whole.push(count == 4.0);
        }
    }
    for (at, mean) in means.iter_mut().enumerate() {
        if !whole[at] && !mean.is_nan() && around(at, size).any(|beside| whole[beside]) {
            *mean = f32::NAN;
        }
    }
    means
}

/// The `coarse` level at a cell of the finer one. Repeated, the weights give a quadratic B-spline.
fn interpolate(coarse: &[f32], [columns, rows]: [usize; 2], [x, y]: [usize; 2]) -> f32 {
    let nearest_two = |at: usize, count: usize| {
        (at / 2, if at.is_multiple_of(2) { (at / 2).saturating_sub(1) } else { (at / 2 + 1).min(count - 1) })
    };
    let ((near_x, far_x), (near_y, far_y)) = (nearest_two(x, columns), nearest_two(y, rows));
    let blend = |near: f32, far: f32| near + (far - near) * 0.25;
    let along = |y: usize| blend(coarse[y * columns + near_x], coarse[y * columns + far_x]);
    blend(along(near_y), along(far_y))
}

/// Gives each void its relief, and eases it into the range that its own rim allows, so that one in a lake or the sea
/// is exactly level.
fn finish_each_void(depths: &Depths, heights: &mut [f32]) {
    let valid = heights.iter().zip(&depths.steps).filter(|(_, depth)| **depth == 0);
    let [lowest, highest] = valid.map(|(&height, _)| [height; 2]).fold(NO_RANGE, widen);
    let mut seen = vec![false; heights.len()];
    let mut members = Vec::new();
    for seed in (0..heights.len()).filter(|&seed| !depths.is_data(seed)) {
        if seen[seed] {
            continue;
        }
        let [low, high] = flood(depths, heights, seed, &mut seen, &mut members);
        relief::add(depths, &members, heights);
        let margin = high * OVERSHOOT - low * OVERSHOOT;
        let (below, above) = (margin.min(low - lowest), margin.min(highest - high));
        let ease = |excess: f32, room: f32| if room > 0.0 { room * (excess / room).tanh() } else { 0.0 };
        for &member in &members {
            let height = &mut heights[member as usize];
            let eased = match *height {
                height if height > high => high + ease(height - high, above),
                height if height < low => low - ease(low - height, below),
                height => height,
            };
            // Heights near the limits of f32 overflow on the way.
            *height = if eased.is_nan() { low } else { eased.clamp(lowest, highest) };
        }
    }
}

/// Lists the void around `seed` in `members`, marks it as `seen`, and returns the range of its rim.
fn flood(depths: &Depths, heights: &[f32], seed: usize, seen: &mut [bool], members: &mut Vec<u32>) -> [f32; 2] {
    members.clear();
    members.push(seed as u32);
    seen[seed] = true;
    let mut rim = NO_RANGE;
    let mut next = 0;
    while let Some(&member) = members.get(next) {
        next += 1;
        around(member as usize, [depths.columns, depths.rows]).for_each(|at| {
            if depths.is_data(at) {
                rim = widen(rim, [heights[at]; 2]);
            } else if !seen[at] {
                seen[at] = true;
                members.push(at as u32);
            }
        });
    }
    rim
}

/// The indices of a cell and of its eight neighbours, where they exist.
fn around(index: usize, [columns, rows]: [usize; 2]) -> impl Iterator<Item = usize> {
    let span = |at: usize, count: usize| at.saturating_sub(1)..(at + 2).min(count);
    let across = span(index % columns, columns);
    span(index / columns, rows).flat_map(move |y| y * columns + across.start..y * columns + across.end)
}
