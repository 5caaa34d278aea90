//! Gives voids heights that carry on the slopes around them, in time linear in the size of the map.
//!
//! The data is pulled up a pyramid until no void is left and pushed back down (Gortler, Grzeszczuk, Szeliski and
//! Cohen, "The Lumigraph", 1996). On the way down each level is relaxed towards a spline in tension, so ridges and
//! valleys run on into a void, where a membrane would leave a crease round a dent.

use glam::UVec2;

use super::{NO_RANGE, spline, widen};

/// The spline's tension between neighbouring samples. It bends like a plate over the first few samples of a void and
/// like a membrane farther in, so a steep rim cannot throw a mountain up in the middle.
const TENSION: f32 = 0.02;
/// Only voids in or beside a block of `2^REACH_LEVELS` cells that holds data are relaxed. Those farther in have had
/// their turn at a coarser level, which makes a sea of voids cost little more than its coast.
const REACH_LEVELS: usize = 3;
/// How far a void may rise above or sink below its rim, as a share of the rim's own range.
const OVERSHOOT: f32 = 0.5;

/// Which cells of one level of the pyramid hold any data.
struct Coverage {
    columns: usize,
    rows: usize,
    known: Vec<bool>,
}

/// Replaces every height that is not finite. At least one must be finite.
pub(super) fn fill_voids(size: UVec2, heights: &mut [f32]) {
    let known = heights.iter().map(|height| height.is_finite()).collect();
    let mut pyramid = vec![Coverage { columns: size.x as usize, rows: size.y as usize, known }];
    while let Some(top) = pyramid.last().filter(|top| top.known.len() > 1 && top.known.contains(&false)) {
        pyramid.push(top.halved());
    }
    // On a slope, the mean of a half-void cell is not the height at its centre. The second round corrects that,
    // because it averages over what the first one filled in.
    for _ in 0..2 {
        pull_push(&pyramid, heights, TENSION);
    }
    limit_overshoot(pyramid.swap_remove(0), heights);
}

/// Fills the voids of `heights`, whose coverage is the first of `pyramid`.
fn pull_push(pyramid: &[Coverage], heights: &mut [f32], tension: f32) {
    let [fine, coarse, ..] = pyramid else { return };
    let mean = |cell| {
        let finite = fine.children(cell).map(|child| heights[child]).filter(|height| height.is_finite());
        let (sum, count) = finite.fold((0.0, 0.0), |(sum, count), height| (sum + f64::from(height), count + 1.0));
        (sum / count) as f32
    };
    let mut means: Vec<f32> = coarse.cells().map(mean).collect();
    // Against bending, tension grows with the square of the cell's width.
    pull_push(&pyramid[1..], &mut means, tension * 4.0);

    let reach = REACH_LEVELS.min(pyramid.len() - 1);
    let blocks = &pyramid[reach];
    let near_data: Vec<bool> = blocks.cells().map(|cell| blocks.around(cell).any(|at| blocks.known[at])).collect();
    let mut free = Vec::new();
    for (index, [x, y]) in fine.cells().enumerate().filter(|&(index, _)| !fine.known[index]) {
        heights[index] = coarse.interpolate(&means, [x, y]);
        if near_data[(y >> reach) * blocks.columns + (x >> reach)] {
            free.push(index as u32);
        }
    }
    spline::relax(heights, fine.columns, &free, tension);
}

/// Eases each void into the range that its own rim allows, so one in a lake or the sea is exactly level.
fn limit_overshoot(mut coverage: Coverage, heights: &mut [f32]) {
    let valid = heights.iter().zip(&coverage.known).filter(|(_, known)| **known);
    let [lowest, highest] = valid.map(|(&height, _)| [height; 2]).fold(NO_RANGE, widen);
    let mut members = Vec::new();
    for seed in 0..heights.len() {
        if coverage.known[seed] {
            continue;
        }
        let [low, high] = flood(&mut coverage, seed, heights, &mut members);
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

/// Lists the void around `seed` in `members`, marks it as known, and returns the range of its rim.
fn flood(coverage: &mut Coverage, seed: usize, heights: &[f32], members: &mut Vec<u32>) -> [f32; 2] {
    let (columns, rows) = (coverage.columns, coverage.rows);
    let around = |member: u32| neighbourhood([member as usize % columns, member as usize / columns], columns, rows);
    members.clear();
    members.push(seed as u32);
    coverage.known[seed] = true;
    let mut next = 0;
    while let Some(&member) = members.get(next) {
        next += 1;
        around(member).for_each(|at| {
            if !std::mem::replace(&mut coverage.known[at], true) {
                members.push(at as u32);
            }
        });
    }
    // Unmarked for a moment, to tell the void from its rim. No other void touches it, even at a corner.
    members.iter().for_each(|&member| coverage.known[member as usize] = false);
    let rim = members.iter().flat_map(|&member| around(member)).filter(|&at| coverage.known[at]);
    let range = rim.map(|at| [heights[at]; 2]).fold(NO_RANGE, widen);
    members.iter().for_each(|&member| coverage.known[member as usize] = true);
    range
}

/// The indices of a cell and of its eight neighbours, where they exist.
fn neighbourhood([x, y]: [usize; 2], columns: usize, rows: usize) -> impl Iterator<Item = usize> {
    let span = |at: usize, count: usize| at.saturating_sub(1)..(at + 2).min(count);
    span(y, rows).flat_map(move |y| span(x, columns).map(move |x| y * columns + x))
}

impl Coverage {
    fn halved(&self) -> Self {
        let mut half = Self { columns: self.columns.div_ceil(2), rows: self.rows.div_ceil(2), known: Vec::new() };
        half.known = half.cells().map(|cell| self.children(cell).any(|child| self.known[child])).collect();
        half
    }

    fn cells(&self) -> impl Iterator<Item = [usize; 2]> + use<> {
        let columns = self.columns;
        (0..self.rows).flat_map(move |y| (0..columns).map(move |x| [x, y]))
    }

    fn around(&self, cell: [usize; 2]) -> impl Iterator<Item = usize> {
        neighbourhood(cell, self.columns, self.rows)
    }

    /// The indices here of the four cells under a cell of the next level. An odd last row or column counts twice.
    fn children(&self, [x, y]: [usize; 2]) -> impl Iterator<Item = usize> {
        let (west, east) = (2 * x, (2 * x + 1).min(self.columns - 1));
        let (north, south) = (2 * y * self.columns, (2 * y + 1).min(self.rows - 1) * self.columns);
        [north + west, north + east, south + west, south + east].into_iter()
    }

    /// This level's `heights` at a cell of the finer one. Repeated, the weights give a quadratic B-spline.
    fn interpolate(&self, heights: &[f32], [x, y]: [usize; 2]) -> f32 {
        let nearest_two = |at: usize, count: usize| {
            [at / 2, if at.is_multiple_of(2) { (at / 2).saturating_sub(1) } else { (at / 2 + 1).min(count - 1) }]
        };
        let blend = |[near, far]: [f32; 2]| near + (far - near) * 0.25;
        let columns = nearest_two(x, self.columns);
        blend(nearest_two(y, self.rows).map(|y| blend(columns.map(|x| heights[y * self.columns + x]))))
    }
}
