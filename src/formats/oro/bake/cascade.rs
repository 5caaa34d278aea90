//! Turns the source's rows, north to south, into the rows of coarser levels, with heights for the voids near data.
//!
//! A void of a coarser level takes the mean of its known neighbours in the finer one, so data reaches twice as far
//! into a void with each level. The codec's interpolation fills in between. This is the pull of a pull-push fill.

use std::sync::Arc;

use crate::formats::oro::layout::Layout;

/// One row of a level.
pub(super) struct Row {
    /// NaN in the voids that have no data near them.
    pub filled: Vec<f32>,
    /// Empty if there are none.
    pub voids: Vec<bool>,
}

impl Row {
    pub fn new(filled: Vec<f32>, voids: Vec<bool>) -> Self {
        Self { filled, voids: if any(&voids) { voids } else { Vec::new() } }
    }

    /// Infinite heights count as voids, since nothing could draw them.
    pub fn from_source(heights: &[f32]) -> Self {
        if heights.iter().fold(true, |all, height| all & height.is_finite()) {
            return Self { filled: heights.to_vec(), voids: Vec::new() };
        }
        let filled = heights.iter().map(|&height| if height.is_finite() { height } else { f32::NAN }).collect();
        Self { filled, voids: heights.iter().map(|height| !height.is_finite()).collect() }
    }
}

/// Without an early exit, so that it vectorises.
pub(super) fn any(voids: &[bool]) -> bool {
    voids.iter().fold(false, |any, &void| any | void)
}

struct Stage {
    last_row: u32,
    next_row: u32,
    /// The last two rows, the older first.
    recent: [Option<Arc<Row>>; 2],
}

pub(super) struct Cascade {
    stages: Vec<Stage>,
}

impl Cascade {
    /// Makes the levels up to `coarsest`.
    pub fn new(layout: &Layout, coarsest: u32) -> Self {
        let stage = |level| Stage { last_row: layout.last_sample(level).y, next_row: 0, recent: [None, None] };
        Self { stages: (0..coarsest).map(stage).collect() }
    }

    /// Takes the next row of `level`, and appends it and every coarser row that it completes to `finished`.
    pub fn push(&mut self, level: u32, row: Row, finished: &mut Vec<(u32, Arc<Row>)>) {
        let row = Arc::new(row);
        finished.push((level, row.clone()));
        let Some(stage) = self.stages.get_mut(level as usize) else { return };
        let [older, newer] = std::mem::take(&mut stage.recent);
        let centre = newer.as_deref().filter(|_| stage.next_row % 2 == 1);
        let inner = centre.map(|centre| halve(older.as_deref(), centre, Some(&row)));
        let edge = (stage.next_row == stage.last_row).then(|| halve(newer.as_deref(), &row, None));
        stage.recent = [newer, Some(row)];
        stage.next_row += 1;
        for coarser in [inner, edge].into_iter().flatten() {
            self.push(level + 1, coarser, finished);
        }
    }
}

/// Keeps every second sample of `row`, and its last.
fn halve(north: Option<&Row>, row: &Row, south: Option<&Row>) -> Row {
    let (mut filled, voids) = (every_second(&row.filled), every_second(&row.voids));
    if !voids.is_empty() {
        for (column, height) in filled.iter_mut().enumerate().filter(|(_, height)| height.is_nan()) {
            *height = estimate([north, Some(row), south], (2 * column).min(row.filled.len() - 1));
        }
    }
    Row::new(filled, voids)
}

fn every_second<T: Copy>(samples: &[T]) -> Vec<T> {
    let mut kept = Vec::with_capacity(samples.len() / 2 + 1);
    kept.extend(samples.as_chunks::<2>().0.iter().map(|pair| pair[0]));
    kept.extend(samples.last());
    kept
}

/// A height for the middle of three rows at `column`; NaN if no neighbour is known.
fn estimate(rows: [Option<&Row>; 3], column: usize) -> f32 {
    let at = |[x, y]: [usize; 2]| {
        let height = rows[y].and_then(|row| row.filled.get((column + x).wrapping_sub(1)));
        height.map_or(f64::NAN, |&height| height.into())
    };
    let opposites = [[0, 0], [1, 0], [2, 0], [0, 1]].map(|[x, y]| [at([x, y]), at([2 - x, 2 - y])]);
    // Neighbours on opposite sides cancel the slope; one alone can only extend its own height.
    let across = known_mean(opposites.map(|[a, b]| (a + b) / 2.0));
    (if across.is_nan() { known_mean(opposites.into_iter().flatten()) } else { across }) as f32
}

/// The mean of those that are not NaN; NaN if all are.
pub(super) fn known_mean(heights: impl IntoIterator<Item = f64>) -> f64 {
    let known = heights.into_iter().filter(|height| !height.is_nan());
    let (sum, count) = known.fold((0.0, 0.0), |(sum, count), height| (sum + height, count + 1.0));
    sum / count
}
