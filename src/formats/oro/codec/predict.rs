//! Refines a parent's samples into a tile. The encoder runs the same code as the decoder, so they cannot drift apart.
//!
//! New samples are predicted by four-point interpolation, as in Asirvatham and Hoppe, "Terrain Rendering Using
//! GPU-Based Geometry Clipmaps" (GPU Gems 2, chapter 2), and then nudged by how far off that was at the new samples
//! around them. Nothing depends on the sample to the west, so whole rows vectorise.

use std::num::Wrapping;

use super::FIRST_CORRECTION_CONTEXT;
use super::cpu::accelerated;
use super::entropy::BATCH;
use super::lattice::clamp;
use super::precision::Precision;
use super::tile::TileFrame;

/// Overflow needs heights at both ends of the lattice side by side, and then only spoils a prediction.
pub(super) type Number = Wrapping<i32>;

/// The most samples of one kind in a row, rounded up to whole vectors.
pub(super) const LANES: usize = BATCH;
pub(super) type Lanes<T> = [T; LANES];
/// Sample `i` stands at `i + 1`, with room on either side for its neighbours.
type Padded = [Number; LANES + 4];

const ZERO: Number = Wrapping(0);
/// Predictions are in sixteenths of a lattice step, which makes the four-point weights exact.
const FRACTION_BITS: usize = 4;
/// Keeps a sum of magnitudes exact as a float.
const LARGEST_MAGNITUDE: u32 = 1 << 19;

/// Every second sample of one row of the tile.
#[derive(Clone, Copy)]
pub(super) struct Strip {
    pub row: usize,
    pub first_column: usize,
    pub count: usize,
}

/// Where residuals come from: the source's heights, or the file.
pub(super) trait Residuals {
    /// Sets the first `strip.count` residuals, in quanta. The rest become zero.
    fn fill(&mut self, strip: Strip, predictions: &Lanes<Number>, contexts: &Lanes<u8>, residuals: &mut Lanes<i32>);
}

/// A finished strip. Its misses and magnitudes are zero outside the tile.
struct Coded {
    indices: Lanes<Number>,
    /// How far each sample lies from the plain four-point prediction.
    misses: Padded,
    /// The sizes of the residuals, which foretell those of their neighbours.
    magnitudes: Padded,
}

impl Coded {
    const OUTSIDE: Self = Self { indices: [ZERO; LANES], misses: [ZERO; LANES + 4], magnitudes: [ZERO; LANES + 4] };

    /// The magnitudes at and beside sample `i`, with a total weight of four.
    #[inline(always)]
    fn around(&self, i: usize) -> Number {
        self.magnitudes[i] + (self.magnitudes[i + 1] << 1) + self.magnitudes[i + 2]
    }
}

/// What is known of a strip before its residuals.
struct Prediction {
    four_point: Lanes<Number>,
    nudge: Lanes<Number>,
    /// About eight times the size that a residual is likely to have.
    activity: Lanes<Number>,
}

/// Kept from strip to strip only to save clearing it.
struct Scratch {
    predictions: Lanes<Number>,
    contexts: Lanes<u8>,
    residuals: Lanes<i32>,
    pairs: Lanes<[f32; 2]>,
}

struct Refiner<'a, R> {
    frame: &'a TileFrame<'a>,
    precision: Precision,
    residuals: &'a mut R,
    prediction: Prediction,
    scratch: Scratch,
    heights: Vec<f32>,
}

/// The heights of a tile, row by row, before corrections.
pub(super) fn refine(frame: &TileFrame, precision: Precision, residuals: &mut impl Residuals) -> Vec<f32> {
    accelerated(
        #[inline(always)]
        || refine_rows(frame, precision, residuals),
    )
}

#[inline(always)]
fn refine_rows(frame: &TileFrame, precision: Precision, residuals: &mut impl Residuals) -> Vec<f32> {
    let [columns, rows] = frame.inherited_size();
    let prediction = Prediction { four_point: [ZERO; LANES], nudge: [ZERO; LANES], activity: [ZERO; LANES] };
    let scratch =
        Scratch { predictions: [ZERO; LANES], contexts: [0; LANES], residuals: [0; LANES], pairs: [[0.0; 2]; LANES] };
    let heights = Vec::with_capacity(frame.samples());
    let mut refiner = Refiner { frame, precision, residuals, prediction, scratch, heights };
    let parent = ParentWindow::new(frame, precision);
    let mut strips = [Coded::OUTSIDE; 4];
    // Samples between two parents in a row, north and south of a cell; between two in a column; in the cell's centre.
    let [mut north, mut south, between, centres] = strips.each_mut();
    let mut column_midpoints = [ZERO; LANES + 4];

    for row in 0..rows {
        refiner.prediction.along_row(parent.rows(row), north, centres, precision.quantum);
        refiner.code(Strip { row: 2 * row, first_column: 1, count: columns - 1 }, south);
        if row > 0 {
            let [a, b, c, d] = parent.rows(row - 1);
            for i in 0..LANES + 4 {
                column_midpoints[i] = midpoint(a[i], b[i], c[i], d[i]);
            }
            refiner.prediction.along_column(&column_midpoints, [north, south], between, columns);
            refiner.code(Strip { row: 2 * row - 1, first_column: 0, count: columns }, between);
            refiner.prediction.centres(&column_midpoints, [north, south], between, centres);
            refiner.code(Strip { row: 2 * row - 1, first_column: 1, count: columns - 1 }, centres);
            refiner.append_new_row(between, centres);
        }
        refiner.append_inherited_row(frame.inherited_row(row), south);
        (north, south) = (south, north);
    }
    refiner.heights
}

/// The weights -1/16, 9/16, 9/16, -1/16, arranged to keep the sums small.
#[inline(always)]
fn midpoint(a: Number, b: Number, c: Number, d: Number) -> Number {
    ((b + c) >> 1) + ((b - a + c - d) >> 4)
}

#[inline(always)]
fn magnitude(value: Number) -> Number {
    Wrapping(value.0.unsigned_abs().min(LARGEST_MAGNITUDE) as i32)
}

// The nudges' weights are least-squares fits to SRTM tiles, rounded to sixteenths.
impl Prediction {
    #[inline(always)]
    fn along_row(&mut self, parents: [&Padded; 4], north: &Coded, centres: &Coded, quantum: i32) {
        let [above, row, below, _] = parents;
        let to_quanta = FRACTION_BITS + 1 + quantum.ilog2() as usize;
        for i in 0..LANES {
            self.four_point[i] = midpoint(row[i], row[i + 1], row[i + 2], row[i + 3]);
            self.nudge[i] = ZERO;
            // The parent's curvature is the only sign of rough ground that lies ahead.
            let along = row[i] - row[i + 1] - row[i + 2] + row[i + 3];
            let across = above[i + 1] + above[i + 2] + below[i + 1] + below[i + 2] - ((row[i + 1] + row[i + 2]) << 1);
            let roughness = magnitude(along >> to_quanta) + magnitude(across >> to_quanta);
            self.activity[i] = north.around(i) + (centres.around(i) >> 1) + (roughness >> 1);
        }
    }

    #[inline(always)]
    fn along_column(&mut self, midpoints: &Padded, [north, south]: [&Coded; 2], previous: &Coded, columns: usize) {
        let overshoot = |i: usize| (previous.misses[i + 1] >> 2) + (previous.misses[i + 1] >> 4);
        for i in 0..LANES {
            self.four_point[i] = midpoints[i + 1];
            let diagonals = north.misses[i] + north.misses[i + 1] + south.misses[i] + south.misses[i + 1];
            self.nudge[i] = (diagonals >> 3) - overshoot(i);
            let diagonals =
                north.magnitudes[i] + north.magnitudes[i + 1] + south.magnitudes[i] + south.magnitudes[i + 1];
            self.activity[i] = previous.around(i) + diagonals;
        }
        // A shared edge looks only along itself, so that both of its tiles decode it alike and leave no seam.
        for edge in [0, columns - 1] {
            self.nudge[edge] = -overshoot(edge);
        }
    }

    #[inline(always)]
    fn centres(&mut self, midpoints: &Padded, [north, south]: [&Coded; 2], sides: &Coded, previous: &Coded) {
        for i in 0..LANES {
            self.four_point[i] = midpoint(midpoints[i], midpoints[i + 1], midpoints[i + 2], midpoints[i + 3]);
            let vertical = north.misses[i + 1] + south.misses[i + 1];
            let (near, far) = (sides.misses[i + 1] + sides.misses[i + 2], sides.misses[i] + sides.misses[i + 3]);
            self.nudge[i] = (vertical >> 1) - (vertical >> 3) + (near >> 1) - (far >> 4);
            let adjacent =
                north.magnitudes[i + 1] + south.magnitudes[i + 1] + sides.magnitudes[i + 1] + sides.magnitudes[i + 2];
            self.activity[i] = previous.around(i) + (adjacent >> 1);
        }
    }
}

impl<R: Residuals> Refiner<'_, R> {
    #[inline(always)]
    fn code(&mut self, strip: Strip, coded: &mut Coded) {
        let Prediction { four_point, nudge, activity } = &self.prediction;
        let Scratch { predictions, contexts, residuals, .. } = &mut self.scratch;
        for i in 0..LANES {
            predictions[i] = (four_point[i] + nudge[i] + Wrapping(1 << (FRACTION_BITS - 1))) >> FRACTION_BITS;
            contexts[i] = context(activity[i]);
        }
        self.residuals.fill(strip, predictions, contexts, residuals);
        for i in 0..LANES {
            coded.indices[i] = predictions[i] + Wrapping(residuals[i]) * Wrapping(self.precision.quantum);
            let miss = (coded.indices[i] << FRACTION_BITS) - four_point[i];
            coded.misses[i + 1] = if (i as i32) < strip.count as i32 { miss } else { ZERO };
            coded.magnitudes[i + 1] = magnitude(Wrapping(residuals[i]));
        }
    }

    #[inline(always)]
    fn append_new_row(&mut self, even_columns: &Coded, odd_columns: &Coded) {
        let height = self.height_of();
        for i in 0..LANES {
            self.scratch.pairs[i] = [height(even_columns.indices[i]), height(odd_columns.indices[i])];
        }
        self.append_pairs();
    }

    #[inline(always)]
    fn append_inherited_row(&mut self, even_columns: &[f32], odd_columns: &Coded) {
        let height = self.height_of();
        for ((pair, &even), &odd) in self.scratch.pairs.iter_mut().zip(even_columns).zip(&odd_columns.indices) {
            *pair = [even, height(odd)];
        }
        self.append_pairs();
    }

    #[inline(always)]
    fn height_of(&self) -> impl Fn(Number) -> f32 + use<R> {
        let (lattice, range) = (self.precision.lattice, self.frame.range);
        move |index| clamp(lattice.height(index.0), range)
    }

    #[inline(always)]
    fn append_pairs(&mut self) {
        self.heights.extend_from_slice(&self.scratch.pairs.as_flattened()[..self.frame.size.x as usize]);
    }
}

/// Two contexts to the octave, read from the exponent and first fraction bit of a float.
#[inline(always)]
fn context(activity: Number) -> u8 {
    const LARGEST: f32 = (3 << (FIRST_CORRECTION_CONTEXT / 2 - 2)) as f32;
    let activity = (activity + Wrapping(1)).0 as f32;
    let activity = if activity < LARGEST { activity } else { LARGEST };
    ((activity.to_bits() >> 22) as u8).wrapping_sub(254)
}

/// The inherited samples and one more on each side, in sixteenths of this tile's lattice.
struct ParentWindow {
    rows: Vec<Padded>,
}

impl ParentWindow {
    #[inline(always)]
    fn new(frame: &TileFrame, precision: Precision) -> Self {
        let [columns, rows] = frame.inherited_size();
        let [left, top] = frame.corner.to_array().map(|first| first as usize);
        // The span of the window that the parent holds; the rest continues the slope.
        let held = |first: usize, count: usize, size: usize| usize::from(first == 0)..(count + 2).min(size + 1 - first);
        let (held_columns, held_rows) = (held(left, columns, frame.parent.width), held(top, rows, frame.parent.rows()));
        let mut window = vec![[ZERO; LANES + 4]; rows + 3];
        for y in held_rows.clone() {
            let heights = &frame.parent.row(top + y - 1)[left + held_columns.start - 1..];
            let row = &mut window[y];
            for (index, &height) in row[held_columns.clone()].iter_mut().zip(heights) {
                *index = Wrapping(precision.lattice.index(height)) << FRACTION_BITS;
            }
            for [outer, edge, inner] in margins(columns).into_iter().filter(|[x, ..]| !held_columns.contains(x)) {
                row[outer] = (row[edge] << 1) - row[inner];
            }
        }
        for [outer, edge, inner] in margins(rows).into_iter().filter(|[y, ..]| !held_rows.contains(y)) {
            window[outer] = std::array::from_fn(|x| (window[edge][x] << 1) - window[inner][x]);
        }
        Self { rows: window }
    }

    /// Inherited rows `row - 1` to `row + 2`.
    fn rows(&self, row: usize) -> [&Padded; 4] {
        std::array::from_fn(|offset| &self.rows[row + offset])
    }
}

/// For each end of `count` samples that start at 1: the place beyond it, the end itself, and the sample inside it.
fn margins(count: usize) -> [[usize; 3]; 2] {
    [[0, 1, count.min(2)], [count + 1, count, (count - 1).max(1)]]
}
