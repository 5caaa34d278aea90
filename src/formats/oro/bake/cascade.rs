//! Turns the source's rows, north to south, into the rows of coarser levels, with heights for the voids near data.
//!
//! A void of a coarser level takes its height from a plane through its known neighbours in the finer one, so data
//! reaches twice as far into a void with each level. The codec's interpolation fills in between.

use std::collections::VecDeque;
use std::sync::Arc;

use glam::{DMat3, DVec3};

use crate::formats::oro::layout::Layout;

/// The plane is fitted to the samples within this many columns and rows.
const REACH: usize = 2;
/// Holds the plane level where its samples say little of the slope, and keeps it from shooting far into a void.
const SLOPE_DAMPING: f64 = 0.05;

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
    rows_taken: u32,
    rows_made: u32,
    /// The last few rows that were taken.
    recent: VecDeque<Arc<Row>>,
}

impl Stage {
    fn take(&mut self, row: Arc<Row>) {
        if self.recent.len() > 2 * REACH {
            self.recent.pop_front();
        }
        self.recent.push_back(row);
        self.rows_taken += 1;
    }

    /// The next coarser row, once the rows around it are in. It keeps every second sample, and the last.
    fn make(&mut self) -> Option<Row> {
        let centre = (2 * self.rows_made).min(self.last_row);
        if self.rows_made > self.last_row.div_ceil(2) || self.rows_taken <= (centre + REACH as u32).min(self.last_row) {
            return None;
        }
        self.rows_made += 1;
        let centre = self.recent.len() - (self.rows_taken - centre) as usize;
        let row = &self.recent[centre];
        let (mut filled, voids) = (every_second(&row.filled), every_second(&row.voids));
        if !voids.is_empty() {
            for (column, height) in filled.iter_mut().enumerate().filter(|(_, height)| height.is_nan()) {
                *height = self.estimate((2 * column).min(row.filled.len() - 1), centre).unwrap_or(f32::NAN);
            }
        }
        Some(Row::new(filled, voids))
    }

    /// A height for a void in one of the recent rows, if a sample next to it is known.
    fn estimate(&self, column: usize, row: usize) -> Option<f32> {
        // Fitting differences from one of the heights keeps level ground exactly level.
        let (_, reference) = self.known_around(column, row, 1).next()?;
        // Least squares, weighted by inverse square distance.
        let (mut normal, mut moments) = (DMat3::from_diagonal(DVec3::new(1.0, 1.0, 0.0) * SLOPE_DAMPING), DVec3::ZERO);
        for (offset, height) in self.known_around(column, row, REACH) {
            let weighted = offset / offset.truncate().length_squared();
            normal += DMat3::from_cols(weighted * offset.x, weighted * offset.y, weighted);
            moments += weighted * (height - reference);
        }
        Some(((reference + (normal.inverse() * moments).z) as f32).clamp(f32::MIN, f32::MAX))
    }

    /// The known heights within `reach` of a sample, each with its offset in columns and rows, and a `z` of one.
    fn known_around(&self, column: usize, row: usize, reach: usize) -> impl Iterator<Item = (DVec3, f64)> {
        let span = move |centre: usize, count: usize| centre.saturating_sub(reach)..count.min(centre + reach + 1);
        span(row, self.recent.len()).flat_map(move |y| {
            let heights = &self.recent[y].filled;
            let known = span(column, heights.len()).filter(|&x| !heights[x].is_nan());
            known.map(move |x| (DVec3::new(x as f64 - column as f64, y as f64 - row as f64, 1.0), heights[x].into()))
        })
    }
}

pub(super) struct Cascade {
    stages: Vec<Stage>,
}

impl Cascade {
    /// Makes the levels up to `coarsest`.
    pub fn new(layout: &Layout, coarsest: u32) -> Self {
        let stage = |level| Stage {
            last_row: layout.last_sample(level).y,
            rows_taken: 0,
            rows_made: 0,
            recent: VecDeque::new(),
        };
        Self { stages: (0..coarsest).map(stage).collect() }
    }

    /// Takes the next row of `level`, and appends it and every coarser row that it completes to `finished`.
    pub fn push(&mut self, level: u32, row: Row, finished: &mut Vec<(u32, Arc<Row>)>) {
        let row = Arc::new(row);
        finished.push((level, row.clone()));
        let Some(stage) = self.stages.get_mut(level as usize) else { return };
        stage.take(row);
        while let Some(coarser) = self.stages[level as usize].make() {
            self.push(level + 1, coarser, finished);
        }
    }
}

fn every_second<T: Copy>(samples: &[T]) -> Vec<T> {
    let mut kept = Vec::with_capacity(samples.len() / 2 + 1);
    kept.extend(samples.as_chunks::<2>().0.iter().map(|pair| pair[0]));
    kept.extend(samples.last());
    kept
}
