//! Finds the blocks that may be visible from anywhere in one square of the map.
//!
//! The map is treated as upright columns. A *sweep* moves outwards from the square's centre, one row of columns at a
//! time, and covers a quarter of the compass. That quarter is divided into narrow wedges called *beams*. Each beam
//! keeps its *horizon*, the steepest slope that nearer ground is known to block. A column that rises above it is
//! visible.
//!
//! The result is conservative. A column occludes only up to its lowest point, but is a target up to its highest.
//! Occluders are also shrunk by half the square's side, so that what they hide from the centre they hide from all of
//! the square (Wonka, Wimmer and Schmalstieg, 2000). Columns are one cell wide near the square, and up to a block wide
//! far from it.

use std::ops::Range;

use glam::{IVec2, Vec4};

use super::BlockMap;
use super::constants::BLOCK_SHIFT;
use super::grid::Grid;

/// The map in columns of one width. Its rows are the lines that a sweep crosses.
struct Columns {
    /// The highest point of each column.
    targets: Grid<f32>,
    /// The lowest ground near each column's edge along the line.
    occluders: Grid<f32>,
}

pub(super) struct Horizons {
    /// For sweeps along z and then, transposed, along x: columns of 1, 2, 4, 8 and 16 cells.
    columns: [Vec<Columns>; 2],
    last: IVec2,
    blocks: IVec2,
    max_height: f32,
    /// Columns double in width each time that they are 2 to this power of themselves away.
    widening_shift: u32,
}

impl Horizons {
    /// For squares of twice `radius` cells a side.
    pub fn new(map: &BlockMap, radius: i32) -> Self {
        let erode_rows = |grid: &Grid<f32>| {
            Grid::from_fn(grid.size, |at| grid.fold(at - IVec2::X * radius, at + IVec2::X * radius, f32::min))
        };
        let mut eroded = erode_rows(&erode_rows(map.lowest()).transposed());
        let height_epsilon = map.height_epsilon();
        eroded.values.iter_mut().for_each(|height| *height -= height_epsilon);
        let along_x = columns(&eroded, &map.highest().transposed());
        Self {
            columns: [columns(&eroded.transposed(), map.highest()), along_x],
            last: map.last(),
            blocks: map.blocks(),
            max_height: map.range()[1],
            // Widening sooner is faster, and narrow columns gain little where wide squares have shrunk the occluders.
            widening_shift: 6 - radius.ilog2().min(2),
        }
    }

    /// Sets bit `band` in `visible`, which has a byte for each block, if an eye in the square around `centre` may see
    /// the block from no higher than `eye_heights[band]`. Those heights rise with the band.
    pub fn mark_visible(&self, centre: IVec2, eye_heights: Vec4, visible: &mut [u8]) {
        let (flip, row) = (|at: IVec2| IVec2::new(at.y, at.x), self.blocks.x as usize);
        let mut horizons = Vec::with_capacity(2 << self.widening_shift);
        for (columns, is_transposed) in self.columns.iter().zip([false, true]) {
            let [centre, last] = [centre, self.last].map(|at| if is_transposed { flip(at) } else { at });
            let block_strides = if is_transposed { [row, 1] } else { [1, row] };
            for forward in [-1, 1] {
                let (max_height, widening_shift) = (self.max_height, self.widening_shift);
                Sweep { columns, centre, last, forward, block_strides, eye_heights, max_height, widening_shift }
                    .run(&mut horizons, visible);
            }
        }
    }
}

fn columns(eroded: &Grid<f32>, highest: &Grid<f32>) -> Vec<Columns> {
    let of_width = |width: i32| {
        let targets = highest.squares(width, f32::max);
        let occluder = |at: IVec2| eroded.fold(at * width, (at + IVec2::X) * width, f32::min);
        Columns { occluders: Grid::from_fn(targets.size + IVec2::Y, occluder), targets }
    };
    (0..=BLOCK_SHIFT).map(|shift| of_width(1 << shift)).collect()
}

/// A quarter of the compass, in coordinates in which it advances along y.
struct Sweep<'a> {
    columns: &'a [Columns],
    centre: IVec2,
    last: IVec2,
    forward: i32,
    block_strides: [usize; 2],
    eye_heights: Vec4,
    max_height: f32,
    widening_shift: u32,
}

/// The row of columns that a sweep has reached.
struct ColumnRow {
    /// In cells, to its near side.
    distance: i32,
    /// Columns are 2 to this power cells wide.
    column_shift: u32,
    /// There are 2 to this power beams on each side of straight ahead.
    beam_shift: u32,
    /// Those that are not finished.
    beams: Range<usize>,
}

impl Sweep<'_> {
    /// `horizons` is working space. For each beam and band, it holds the steepest rise over a cell of y that is known
    /// to be blocked.
    fn run(&self, horizons: &mut Vec<Vec4>, visible: &mut [u8]) {
        horizons.clear();
        horizons.resize(2, Vec4::NEG_INFINITY);
        let mut front = ColumnRow { distance: 0, column_shift: 0, beam_shift: 0, beams: 0..2 };
        let length = if self.forward > 0 { self.last.y - self.centre.y } else { self.centre.y };
        while front.distance < length && !front.beams.is_empty() {
            // No beam may grow wider than a column, so either the columns widen or the beams split.
            let (width, line) = (1 << front.column_shift, self.centre.y + self.forward * front.distance);
            let may_widen = front.column_shift < BLOCK_SHIFT && line % (2 * width) == 0;
            if may_widen && front.distance + 2 * width > width << self.widening_shift {
                front.column_shift += 1;
            } else if front.distance + width > width << front.beam_shift {
                horizons.extend_from_within(..);
                (0..horizons.len()).rev().for_each(|beam| horizons[beam] = horizons[beam / 2]);
                (front.beam_shift, front.beams) = (front.beam_shift + 1, 2 * front.beams.start..2 * front.beams.end);
            }
            self.drop_finished_beams(&mut front, horizons);
            self.cross(&front, line, horizons, visible);
            front.distance += 1 << front.column_shift;
        }
    }

    /// Where the first edge of `beam` is at `distance`, in cells with `beam_shift` bits of fraction.
    fn edge(&self, front: &ColumnRow, beam: usize, distance: i32) -> i32 {
        (self.centre.x << front.beam_shift) + (beam as i32 - (1 << front.beam_shift)) * distance
    }

    /// Beams at either side are finished once they have left the map, or are blocked above all of it.
    fn drop_finished_beams(&self, front: &mut ColumnRow, horizons: &[Vec4]) {
        let max_height = (self.max_height - self.eye_heights).max(Vec4::ZERO) / front.distance.max(1) as f32;
        let is_open = |beam: &usize| {
            self.edge(front, beam + 1, front.distance) >= 0
                && self.edge(front, *beam, front.distance) <= self.last.x << front.beam_shift
                && horizons[*beam].cmple(max_height).any()
        };
        let (first, last) = (front.beams.clone().find(is_open), front.beams.clone().rfind(is_open));
        front.beams = first.unwrap_or(0)..last.map_or(0, |last| last + 1);
    }

    /// Raises each horizon by the occluders along `line`, and marks the blocks whose columns behind it rise above.
    fn cross(&self, front: &ColumnRow, line: i32, horizons: &mut [Vec4], visible: &mut [u8]) {
        let ColumnRow { distance, column_shift, beam_shift, .. } = *front;
        let (Columns { targets, occluders }, beyond) =
            (&self.columns[column_shift as usize], distance + (1 << column_shift));
        let (row, to_blocks) = ((line >> column_shift) - i32::from(self.forward < 0), BLOCK_SHIFT - column_shift);
        let (targets, occluders) = (targets.row(row), &occluders.row(line >> column_shift)[..targets.size.x as usize]);
        let visible = &mut visible[(row >> to_blocks) as usize * self.block_strides[1]..];
        // The occluder through the centre is lower than every eye, so with a huge factor it blocks nothing.
        let (per_near, per_far) = ((distance as f32).max(1e-6).recip(), (beyond as f32).recip());
        let (fraction, last_column, stride) =
            (beam_shift + column_shift, targets.len() as i32 - 1, self.block_strides[0]);
        let [mut near, mut far] = [distance, beyond].map(|distance| self.edge(front, front.beams.start, distance));
        let mut column = EdgeColumns::new(near, far, fraction, last_column);
        for horizon in &mut horizons[front.beams.clone()] {
            (near, far) = (near + distance, far + beyond);
            let next = EdgeColumns::new(near, far, fraction, last_column);
            let occluder = Vec4::splat(occluders[column.entered]).min(Vec4::splat(occluders[next.entered]));
            *horizon = horizon.max((occluder - self.eye_heights) * per_near);

            // A beam touches at most three columns, of at most three blocks.
            let (first, last) = (column.first, next.last);
            let middle = (first + last) / 2;
            let target = Vec4::splat(targets[first]).max(Vec4::splat(targets[middle])).max(Vec4::splat(targets[last]));
            // What lies above the eye looks highest at its near side, and what lies below at its far side.
            let rise = target - self.eye_heights;
            let bands = (rise * per_near).max(rise * per_far).cmpge(*horizon).bitmask() as u8;
            if bands != 0 {
                visible[(first >> to_blocks) * stride] |= bands;
                visible[(middle >> to_blocks) * stride] |= bands;
                visible[(last >> to_blocks) * stride] |= bands;
            }
            column = next;
        }
    }
}

/// The columns of one row that a beam's edge touches.
struct EdgeColumns {
    /// The one through which it enters the row.
    entered: usize,
    first: usize,
    last: usize,
}

impl EdgeColumns {
    /// For an edge that enters the row at `near` and leaves it at `far`.
    #[inline(always)]
    fn new(near: i32, far: i32, fraction_bits: u32, last_column: i32) -> Self {
        let near = (near >> fraction_bits).min(last_column).max(0) as usize;
        let far = (far >> fraction_bits).min(last_column).max(0) as usize;
        Self { entered: near, first: near.min(far), last: near.max(far) }
    }
}
