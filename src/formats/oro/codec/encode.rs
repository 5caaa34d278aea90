//! A tile's heights to its bytes.

use std::num::Wrapping;

use super::FIRST_RUN_CONTEXT;
use super::bits::BitWriter;
use super::cpu::accelerated;
use super::entropy::SymbolWriter;
use super::lattice::{Lattice, correction, round};
use super::precision::{Precision, Tolerance};
use super::predict::{LANES, Lanes, Number, Residuals, Strip, refine};
use super::tile::{Tile, TileFrame, height_range};
use crate::formats::oro::layout::TILE_SIDE;

/// The source's samples under a tile, row by row, at the tile's stored size.
#[derive(Default)]
pub(crate) struct Patch {
    /// NaN in voids.
    pub heights: Vec<f32>,
    /// Empty if there is no void. Otherwise `heights` with some voids filled; the rest take whatever is predicted.
    pub filled: Vec<f32>,
}

/// How far decoded heights lie from the source's.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Deviation {
    pub largest: f64,
    pub sum_of_squares: f64,
}

impl Deviation {
    /// Over the first `size` columns and rows of a tile. Voids count for nothing.
    pub fn of(tile: &Tile, patch: &Patch, [columns, rows]: [usize; 2]) -> Self {
        // Each column adds up by itself, which lets the loop vectorise.
        let (mut largest, mut squares) = ([0.0; TILE_SIDE], [0.0; TILE_SIDE]);
        accelerated(
            #[inline(always)]
            || {
                for (decoded, source) in
                    tile.heights.chunks(tile.width).zip(patch.heights.chunks(tile.width)).take(rows)
                {
                    let (decoded, source) = (&decoded[..columns], &source[..columns]);
                    for i in 0..columns.min(TILE_SIDE) {
                        let error = (f64::from(decoded[i]) - f64::from(source[i])).abs();
                        let error = if error > 0.0 { error } else { 0.0 };
                        largest[i] = if error > largest[i] { error } else { largest[i] };
                        squares[i] += error * error;
                    }
                }
            },
        );
        Self { largest: largest.into_iter().fold(0.0, f64::max), sum_of_squares: squares.into_iter().sum() }
    }

    pub fn merge(self, other: Self) -> Self {
        Self { largest: self.largest.max(other.largest), sum_of_squares: self.sum_of_squares + other.sum_of_squares }
    }
}

/// Working memory that one thread reuses from tile to tile.
#[derive(Default)]
pub(crate) struct Encoder {
    symbols: SymbolWriter,
}

impl Encoder {
    /// Returns the bytes, and the tile that they decode to. Each sample that is not inherited ends within the
    /// tolerance of the patch, and bit for bit the same if that is zero.
    pub fn encode(&mut self, patch: &Patch, frame: &TileFrame, tolerance: Tolerance) -> (Vec<u8>, Tile) {
        let max_error = tolerance.max_error;
        let has_voids = !patch.filled.is_empty();
        let targets = if has_voids { &patch.filled } else { &patch.heights };
        let largest = largest_height(targets, frame, has_voids);
        let precision = Precision::choose(&patch.heights, has_voids, largest, tolerance);

        let voids = if has_voids { self.write_voids(&patch.heights) } else { Vec::new() };
        let width = frame.size.x as usize;
        let heights =
            refine(frame, precision, &mut Quantiser { targets, width, precision, symbols: &mut self.symbols });
        let mut tile = Tile::new(width, heights, voids);
        let has_corrections = needs_corrections(&tile, &patch.heights, max_error);
        if has_corrections {
            self.write_corrections(&mut tile, &patch.heights, precision.lattice, max_error);
        }
        tile.repeat_edges(frame.cells);

        let mut head = BitWriter::default();
        head.write(has_voids.into(), 1);
        head.write(has_corrections.into(), 1);
        precision.lattice.write(&mut head);
        head.write_number(precision.quantum as u32 / 2);
        (self.symbols.finish(head), tile)
    }

    fn write_voids(&mut self, heights: &[f32]) -> Vec<u64> {
        if heights[0].is_nan() {
            self.symbols.push(FIRST_RUN_CONTEXT, 0);
        }
        for run in heights.chunk_by(|a, b| a.is_nan() == b.is_nan()) {
            self.symbols.push(FIRST_RUN_CONTEXT + u8::from(run[0].is_nan()), run.len() as i32);
        }
        let word =
            |heights: &[f32]| heights.iter().rev().fold(0, |word, height| word << 1 | u64::from(height.is_nan()));
        heights.chunks(64).map(word).collect()
    }

    fn write_corrections(&mut self, tile: &mut Tile, source: &[f32], lattice: Lattice, max_error: f32) {
        let mut places = Vec::new();
        for row in 0..tile.rows() {
            tile.correctable(row, &mut places);
            for &index in &places {
                let near = tile.heights[index];
                if is_too_far(near, source[index], max_error) {
                    tile.heights[index] = source[index];
                }
                self.symbols.push(lattice.correction_context(near), correction(near, tile.heights[index]));
            }
        }
    }
}

/// The largest magnitude that the lattice must reach. In voids the parent's heights are all there is.
fn largest_height(targets: &[f32], frame: &TileFrame, has_voids: bool) -> f32 {
    let inherited = (0..if has_voids { frame.inherited_size()[1] } else { 0 }).map(|row| frame.inherited_row(row));
    let extremes = inherited.chain([targets]).flat_map(height_range);
    extremes.filter(|height| height.is_finite()).map(f32::abs).fold(0.0, f32::max)
}

#[inline(always)]
fn is_too_far(decoded: f32, source: f32, max_error: f32) -> bool {
    if max_error == 0.0 {
        (decoded.to_bits() != source.to_bits()) & !source.is_nan()
    } else {
        (f64::from(decoded) - f64::from(source)).abs() > f64::from(max_error)
    }
}

/// Inherited samples are checked too, which is quicker than skipping them and harmless: they already meet the bound.
fn needs_corrections(tile: &Tile, source: &[f32], max_error: f32) -> bool {
    accelerated(
        #[inline(always)]
        || {
            let mut any = false;
            for (&decoded, &source) in tile.heights.iter().zip(source) {
                any |= is_too_far(decoded, source, max_error);
            }
            any
        },
    )
}

struct Quantiser<'a> {
    targets: &'a [f32],
    width: usize,
    precision: Precision,
    symbols: &'a mut SymbolWriter,
}

impl Residuals for Quantiser<'_> {
    #[inline(always)]
    fn fill(&mut self, strip: Strip, predictions: &Lanes<Number>, contexts: &Lanes<u8>, residuals: &mut Lanes<i32>) {
        let row = &self.targets[strip.row * self.width..][strip.first_column..self.width];
        let mut targets = [f32::NAN; LANES];
        let (pairs, last) = row.as_chunks::<2>();
        targets.iter_mut().zip(pairs).for_each(|(target, pair)| *target = pair[0]);
        targets[pairs.len()..][..last.len()].copy_from_slice(last);

        let (lattice, per_quantum) = (self.precision.lattice, 1.0 / f64::from(self.precision.quantum));
        for i in 0..LANES {
            let miss = Wrapping(lattice.index(targets[i])) - predictions[i];
            let residual = round(f64::from(miss.0) * per_quantum);
            residuals[i] = if targets[i].is_nan() { 0 } else { residual };
        }
        self.symbols.push_batch(contexts, residuals, strip.count);
    }
}
