//! Which blocks may be seen from anywhere in a square of the map, by sweeping horizons outwards from its centre.
//!
//! Each bounding column occludes only up to its lowest point and is a target up to its highest. Occluders are first
//! shrunk by half the square's side, so that what they hide from the centre they hide from all of the square
//! (Wonka, Wimmer and Schmalstieg, 2000). Columns are one cell wide near the square, and up to a block wide far from it.

use glam::{IVec2, Vec4};

use super::field::Field;
use super::{BLOCK_SHIFT, BlockMap};

/// A quarter of the compass has twice 2 to this power beams. Each is a cell wide at 2 to this power cells.
const BEAM_SHIFT: u32 = 6;
const BEAMS: usize = 2 << BEAM_SHIFT;
/// Columns double in width when they are this many of the wider ones away.
const COLUMNS_BEFORE_WIDENING: i32 = 32;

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
        }
    }

    /// Sets bit `band` in `seen`, which has a byte for each block, if an eye in the square around `centre` may see
    /// the block from no higher than `ceilings[band]`. Ceilings rise with the band.
    pub fn mark(&self, centre: IVec2, ceilings: Vec4, seen: &mut [u8]) {
        let (flip, row) = (|at: IVec2| IVec2::new(at.y, at.x), self.blocks.x as usize);
        let frames = [(centre, self.last, [1, row]), (flip(centre), flip(self.last), [row, 1])];
        for (columns, (centre, last, block_strides)) in self.columns.iter().zip(frames) {
            for forward in [-1, 1] {
                Sweep { columns, centre, last, forward, block_strides, ceilings, summit: self.summit }.run(seen);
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
}

impl Sweep<'_> {
    fn run(&self, seen: &mut [u8]) {
        // For each beam and band: the steepest rise, for each cell of y, that is known to be blocked.
        let mut horizons = [Vec4::NEG_INFINITY; BEAMS];
        let (mut distance, mut shift, mut beams) = (0, 0, 0..BEAMS);
        // Where a beam's first edge crosses a line, in cells with BEAM_SHIFT bits of fraction.
        let edge =
            |beam: usize, distance: i32| (self.centre.x << BEAM_SHIFT) + (beam as i32 - BEAMS as i32 / 2) * distance;
        loop {
            let line = self.centre.y + self.forward * distance;
            let has_left_the_map = if self.forward > 0 { line >= self.last.y } else { line <= 0 };
            if has_left_the_map {
                return;
            }
            if shift < BLOCK_SHIFT && distance >= COLUMNS_BEFORE_WIDENING << (shift + 1) && line % (2 << shift) == 0 {
                shift += 1;
            }
            let (Columns { tops, walls }, beyond) = (&self.columns[shift as usize], distance + (1 << shift));
            let row = (line >> shift) - i32::from(self.forward < 0);
            let (tops, walls) = (tops.row(row), walls.row(line >> shift));
            let (per_near, per_far) = ((distance as f32).max(1e-6).recip(), (beyond as f32).recip());
            // What lies above the eye looks highest at its near side, and what lies below at its far side.
            let steepest = |height: f32, per_far: f32| {
                let rise = Vec4::splat(height) - self.ceilings;
                (rise * per_near).max(rise * per_far)
            };
            // Beams at either side are finished once they have left the map, or are blocked above all of it.
            let summit = steepest(self.summit, 0.0);
            let is_finished = |beam: usize| {
                edge(beam + 1, distance) < 0
                    || edge(beam, distance) > self.last.x << BEAM_SHIFT
                    || horizons[beam].cmpgt(summit).all()
            };
            beams.start += beams.clone().take_while(|beam| is_finished(*beam)).count();
            beams.end -= beams.clone().rev().take_while(|beam| is_finished(*beam)).count();
            if beams.is_empty() {
                return;
            }
            let last_column = tops.len() as i32 - 1;
            let column = |at: i32| (at >> (BEAM_SHIFT + shift)).min(last_column).max(0) as usize;
            let first_block = (row >> (BLOCK_SHIFT - shift)) as usize * self.block_strides[1];
            for beam in beams.clone() {
                let (from, to, horizon) = (edge(beam, distance), edge(beam + 1, distance), &mut horizons[beam]);
                if distance > 0 {
                    let wall = (column(from)..column(to - 1) + 1).fold(f32::MAX, |low, at| lesser(low, walls[at]));
                    *horizon = horizon.max((Vec4::splat(wall) - self.ceilings) * per_near);
                }
                for at in column(from.min(edge(beam, beyond)))..column(to.max(edge(beam + 1, beyond)) - 1) + 1 {
                    let bands = steepest(tops[at], per_far).cmpge(*horizon).bitmask();
                    seen[first_block + (at >> (BLOCK_SHIFT - shift)) * self.block_strides[0]] |= bands as u8;
                }
            }
            distance = beyond;
        }
    }
}

/// One instruction, which `f32::min` is not, for its care over NaN.
#[inline]
fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}
