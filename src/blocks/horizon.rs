//! Which blocks may be seen from anywhere in a square of the map, by sweeping horizons outwards from its centre.
//!
//! Each bounding column occludes only up to its lowest point and is a target up to its highest. Occluders are first
//! shrunk by half the square's side, so that what they hide from the centre they hide from all of the square
//! (Wonka, Wimmer and Schmalstieg, 2000). Columns are one cell wide near the square, and up to a block wide far from it.

use std::ops::Range;

use glam::{IVec2, Vec4};

use super::field::Field;
use super::{BLOCK_SHIFT, BlockMap};

/// The map in columns of one width. Its rows are the lines that a sweep crosses.
struct Columns {
    /// The highest point of each column.
    tops: Field<f32>,
    /// The lowest ground near each column's edge along the line.
    walls: Field<f32>,
}

pub(super) struct Horizons {
    /// For sweeps along z and then, transposed, along x: columns of 1, 2, 4, 8 and 16 cells.
    columns: [Vec<Columns>; 2],
    last: IVec2,
    blocks: IVec2,
    summit: f32,
    /// Columns double in width each time that they are 2 to this power of themselves away.
    widening_shift: u32,
}

impl Horizons {
    /// For squares of twice `radius` cells a side.
    pub fn new(map: &BlockMap, radius: i32) -> Self {
        let erode_rows = |field: &Field<f32>| {
            Field::from_fn(field.size, |at| field.fold(at - IVec2::X * radius, at + IVec2::X * radius, f32::min))
        };
        let mut floor = erode_rows(&erode_rows(map.lowest()).transposed());
        let rounding = map.rounding();
        floor.values.iter_mut().for_each(|height| *height -= rounding);
        let along_x = columns(&floor, &map.highest().transposed());
        Self {
            columns: [columns(&floor.transposed(), map.highest()), along_x],
            last: map.last(),
            blocks: map.blocks(),
            summit: map.range()[1],
            // Each step down is 2.4 times faster. Narrow columns gain little where wide squares have blurred the walls.
            widening_shift: 6 - radius.ilog2().min(2),
        }
    }

    /// Sets bit `band` in `seen`, which has a byte for each block, if an eye in the square around `centre` may see
    /// the block from no higher than `ceilings[band]`. Ceilings rise with the band.
    pub fn mark(&self, centre: IVec2, ceilings: Vec4, seen: &mut [u8]) {
        let (flip, row) = (|at: IVec2| IVec2::new(at.y, at.x), self.blocks.x as usize);
        let frames = [(centre, self.last, [1, row]), (flip(centre), flip(self.last), [row, 1])];
        let mut horizons = Vec::with_capacity(2 << self.widening_shift);
        for (columns, (centre, last, block_strides)) in self.columns.iter().zip(frames) {
            for forward in [-1, 1] {
                let (summit, widening_shift) = (self.summit, self.widening_shift);
                Sweep { columns, centre, last, forward, block_strides, ceilings, summit, widening_shift }
                    .run(&mut horizons, seen);
            }
        }
    }
}

fn columns(floor: &Field<f32>, highest: &Field<f32>) -> Vec<Columns> {
    let of_width = |width: i32| {
        let tops = highest.squares(width, f32::max);
        let wall = |at: IVec2| floor.fold(at * width, (at + IVec2::X) * width, f32::min);
        Columns { walls: Field::from_fn(tops.size + IVec2::Y, wall), tops }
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
    ceilings: Vec4,
    summit: f32,
    widening_shift: u32,
}

/// The row of columns that a sweep has reached.
struct Strip {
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
    fn run(&self, horizons: &mut Vec<Vec4>, seen: &mut [u8]) {
        horizons.clear();
        horizons.resize(2, Vec4::NEG_INFINITY);
        let mut strip = Strip { distance: 0, column_shift: 0, beam_shift: 0, beams: 0..2 };
        let length = if self.forward > 0 { self.last.y - self.centre.y } else { self.centre.y };
        while strip.distance < length && !strip.beams.is_empty() {
            // No beam may grow wider than a column, so either the columns widen or the beams split.
            let (width, line) = (1 << strip.column_shift, self.centre.y + self.forward * strip.distance);
            let may_widen = strip.column_shift < BLOCK_SHIFT && line % (2 * width) == 0;
            if may_widen && strip.distance + 2 * width > width << self.widening_shift {
                strip.column_shift += 1;
            } else if strip.distance + width > width << strip.beam_shift {
                horizons.extend_from_within(..);
                (0..horizons.len()).rev().for_each(|beam| horizons[beam] = horizons[beam / 2]);
                (strip.beam_shift, strip.beams) = (strip.beam_shift + 1, 2 * strip.beams.start..2 * strip.beams.end);
            }
            self.drop_finished_beams(&mut strip, horizons);
            self.cross(&strip, line, horizons, seen);
            strip.distance += 1 << strip.column_shift;
        }
    }

    /// Where the first edge of `beam` is at `distance`, in cells with `beam_shift` bits of fraction.
    fn edge(&self, strip: &Strip, beam: usize, distance: i32) -> i32 {
        (self.centre.x << strip.beam_shift) + (beam as i32 - (1 << strip.beam_shift)) * distance
    }

    /// Beams at either side are finished once they have left the map, or are blocked above all of it.
    fn drop_finished_beams(&self, strip: &mut Strip, horizons: &[Vec4]) {
        let summit = (self.summit - self.ceilings).max(Vec4::ZERO) / strip.distance.max(1) as f32;
        let is_open = |beam: &usize| {
            self.edge(strip, beam + 1, strip.distance) >= 0
                && self.edge(strip, *beam, strip.distance) <= self.last.x << strip.beam_shift
                && horizons[*beam].cmple(summit).any()
        };
        let (first, last) = (strip.beams.clone().find(is_open), strip.beams.clone().rfind(is_open));
        strip.beams = first.unwrap_or(0)..last.map_or(0, |last| last + 1);
    }

    /// Raises each horizon by the wall along `line`, and marks the blocks of the columns behind it that rise above.
    fn cross(&self, strip: &Strip, line: i32, horizons: &mut [Vec4], seen: &mut [u8]) {
        let Strip { distance, column_shift, beam_shift, .. } = *strip;
        let (Columns { tops, walls }, beyond) = (&self.columns[column_shift as usize], distance + (1 << column_shift));
        let (row, to_blocks) = ((line >> column_shift) - i32::from(self.forward < 0), BLOCK_SHIFT - column_shift);
        let (tops, walls) = (tops.row(row), &walls.row(line >> column_shift)[..tops.size.x as usize]);
        let seen = &mut seen[(row >> to_blocks) as usize * self.block_strides[1]..];
        // The wall through the centre is lower than every eye, so with a huge factor it blocks nothing.
        let (per_near, per_far) = ((distance as f32).max(1e-6).recip(), (beyond as f32).recip());
        let (fraction, last_column, stride) = (beam_shift + column_shift, tops.len() as i32 - 1, self.block_strides[0]);
        let [mut near, mut far] = [distance, beyond].map(|distance| self.edge(strip, strip.beams.start, distance));
        let mut column = columns_of(near, far, fraction, last_column);
        for horizon in &mut horizons[strip.beams.clone()] {
            (near, far) = (near + distance, far + beyond);
            let next = columns_of(near, far, fraction, last_column);
            let wall = Vec4::splat(walls[column[0]]).min(Vec4::splat(walls[next[0]]));
            *horizon = horizon.max((wall - self.ceilings) * per_near);

            // A beam touches at most three columns, of at most three blocks.
            let (first, last) = (column[1], next[2]);
            let middle = (first + last) / 2;
            let top = Vec4::splat(tops[first]).max(Vec4::splat(tops[middle])).max(Vec4::splat(tops[last]));
            // What lies above the eye looks highest at its near side, and what lies below at its far side.
            let rise = top - self.ceilings;
            let bands = (rise * per_near).max(rise * per_far).cmpge(*horizon).bitmask() as u8;
            if bands != 0 {
                seen[(first >> to_blocks) * stride] |= bands;
                seen[(middle >> to_blocks) * stride] |= bands;
                seen[(last >> to_blocks) * stride] |= bands;
            }
            column = next;
        }
    }
}

/// For a beam's edge that enters a strip at `near` and leaves it at `far`: the column that it enters, and the first and
/// last that it touches.
#[inline(always)]
fn columns_of(near: i32, far: i32, fraction_bits: u32, last_column: i32) -> [usize; 3] {
    let near = (near >> fraction_bits).min(last_column).max(0) as usize;
    let far = (far >> fraction_bits).min(last_column).max(0) as usize;
    [near, near.min(far), near.max(far)]
}
