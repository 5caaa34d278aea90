//! Invented terrain of any size, cheap enough that baking it measures the baker.
//!
//! Two repeating sheets of ridges, of different periods, are laid over each other. Noise that never repeats sets the
//! height of the land and how much of the ridges shows, from plains to high mountains.

use orogen::formats::{FormatError, Raster, RasterInfo};
use orogen::glam::{IVec2, Vec2};
use rayon::prelude::*;

/// Metres between samples.
const SPACING: f64 = 30.0;
/// The slow noise is evaluated this many samples apart and interpolated.
const SPAN: usize = 64;
/// Multiples of `SPAN`, so that no span wraps, and otherwise coprime, so that their sum repeats rarely.
const SHEET_PERIODS: [usize; 2] = [33 * SPAN, 23 * SPAN];

/// Whole metres.
pub struct Generated {
    info: RasterInfo,
    sheets: [Vec<f32>; 2],
}

impl Generated {
    pub fn new(size: [u32; 2]) -> Self {
        let mut info = RasterInfo::new(size, [SPACING; 2]);
        info.notes.push("The heights are generated, not measured.".into());
        Self { info, sheets: SHEET_PERIODS.map(ridge_sheet) }
    }

    /// `north` and `south` are the rows of slow noise on either side of `row`.
    fn fill_row(&self, row: usize, [north, south]: [&[Vec2]; 2], heights: &mut [f32]) {
        let land = |column: usize| north[column / SPAN].lerp(south[column / SPAN], (row % SPAN) as f32 / SPAN as f32);
        let mut west = land(0);
        for (span, column) in heights.chunks_mut(SPAN).zip((0..).step_by(SPAN)) {
            let east = land(column + SPAN);
            let slope = (east - west) / SPAN as f32;
            let [first, second] = [0, 1].map(|sheet| {
                let period = SHEET_PERIODS[sheet];
                &self.sheets[sheet][row % period * period + column % period..][..SPAN]
            });
            for (((height, first), second), step) in span.iter_mut().zip(first).zip(second).zip(0..SPAN as i32) {
                let (base, relief) = (west.x + slope.x * step as f32, west.y + slope.y * step as f32);
                *height = whole(base + relief * (first + second));
            }
            west = east;
        }
    }
}

impl Raster for Generated {
    fn info(&self) -> &RasterInfo {
        &self.info
    }

    fn read_rows(&mut self, first_row: u32, heights: &mut [f32]) -> Result<(), FormatError> {
        let (width, first_row) = (self.info.size[0] as usize, first_row as usize);
        let lines = first_row / SPAN..=(first_row + heights.len() / width).div_ceil(SPAN);
        let sample_line = |line| (0..=width.div_ceil(SPAN)).map(|step| land(step * SPAN, line * SPAN)).collect();
        let lines: Vec<Vec<Vec2>> = lines.into_par_iter().map(sample_line).collect();
        heights.par_chunks_mut(width).enumerate().for_each(|(offset, heights)| {
            let line = (first_row + offset) / SPAN - first_row / SPAN;
            self.fill_row(first_row + offset, [&lines[line], &lines[line + 1]], heights);
        });
        Ok(())
    }
}

/// Rounds by adding a number that leaves no room for a fraction, which vectorises where `round` does not.
fn whole(height: f32) -> f32 {
    const NO_FRACTION_BITS: f32 = (3 << 22) as f32;
    height + NO_FRACTION_BITS - NO_FRACTION_BITS
}

/// The height of the valley floors in `x`, and the scale of the ridges in `y`.
fn land(column: usize, row: usize) -> Vec2 {
    let at = Vec2::new(column as f32, row as f32);
    let uplift = noise(at / 9000.0 + 0.37, 1 << 20, 101) + 0.7 * noise(at / 2300.0 + 0.61, 1 << 20, 102);
    let ruggedness = (0.45 + 1.2 * uplift).clamp(0.0, 1.0);
    let ruggedness = ruggedness * ruggedness * (3.0 - 2.0 * ruggedness);
    Vec2::new(500.0 + 350.0 * uplift, 50.0 + 1000.0 * ruggedness)
}

/// Ridged noise, from 0 to about 1.5, that repeats every `period` samples. Each octave is rough only on the heights of
/// the last, which leaves the valleys smooth.
fn ridge_sheet(period: usize) -> Vec<f32> {
    let height = |index: usize| {
        let at = Vec2::new((index % period) as f32, (index / period) as f32) / period as f32;
        let (mut sum, mut amplitude, mut weight) = (0.0, 0.8, 1.0);
        for (cells, octave) in [5, 11, 23, 47, 97, 199, 401].into_iter().zip(0..) {
            let ridge = (1.0 - 1.5 * noise(at * cells as f32, cells, period as u32 + octave).abs()).powi(2);
            sum += amplitude * weight * ridge;
            weight = (1.6 * weight * ridge).clamp(0.1, 1.0);
            amplitude *= 0.45;
        }
        sum
    };
    (0..period * period).into_par_iter().map(height).collect()
}

/// Gradient noise within about 0.7 of zero, for `at` that is not negative. It repeats every `period` cells.
fn noise(at: Vec2, period: i32, seed: u32) -> f32 {
    let cell = at.as_ivec2();
    let inside = at - cell.as_vec2();
    let corner = |offset: IVec2| {
        let wrapped = cell + offset;
        let [x, y] = wrapped.to_array().map(|index| if index >= period { index - period } else { index } as u32);
        let mut hash = x.wrapping_mul(0x9e37_79b1) ^ y.wrapping_mul(0x85eb_ca77) ^ seed.wrapping_mul(0xc2b2_ae3d);
        hash = (hash ^ hash >> 15).wrapping_mul(0x2c1b_3c6d);
        hash = (hash ^ hash >> 13).wrapping_mul(0x297a_2d39);
        let gradient = Vec2::new(f32::from(hash as i16), f32::from((hash >> 16) as i16)) / 32768.0;
        gradient.dot(inside - offset.as_vec2())
    };
    let fade = inside * inside * inside * (inside * (inside * 6.0 - 15.0) + 10.0);
    let along = |y| corner(IVec2::new(0, y)) * (1.0 - fade.x) + corner(IVec2::new(1, y)) * fade.x;
    along(0) * (1.0 - fade.y) + along(1) * fade.y
}
