//! The exact Euclidean distance transform, an axis at a time (Felzenszwalb and Huttenlocher, 2012).

use glam::UVec3;
use rayon::prelude::*;

use crate::error::{Error, Result};

/// Keeps the sum of three squares inside 32 bits.
pub(super) const MAX_SIDE: u32 = 16_384;
/// The distance to a solid cell where there is none.
const FAR: u32 = u32::MAX;
/// Columns are copied out this many at a time, which is a cache line of each row.
const COLUMNS_AT_ONCE: usize = 16;
/// The cells of a layer that one task follows through all the layers.
const BAND: usize = 4096;

/// The squared distance from each cell's centre to the nearest solid cell's, in cells; `u32::MAX` if none is solid.
///
/// Cells are in order of x, then y, then z, and `tile` says whether the grid repeats along x and along y. The result is
/// exact, and takes time in proportion to the cells. The work is shared among the threads of the current `rayon` pool.
///
/// ```
/// let solid = [true, false, false, false];
/// let distances = orogen::relief::squared_distances([4, 1, 1].into(), &solid, [true, false])?;
/// assert_eq!(distances, [0, 1, 4, 1]);
/// # Ok::<(), orogen::Error>(())
/// ```
#[doc(hidden)]
pub fn squared_distances(size: UVec3, solid: &[bool], tile: [bool; 2]) -> Result<Vec<u32>> {
    check_grid("grid", size, MAX_SIDE, solid.len())?;
    let (width, area) = (size.x as usize, size.x as usize * size.y as usize);
    let mut distances = vec![0; solid.len()];
    through_layers(&mut distances, solid, area);
    distances.par_chunks_mut(area).for_each_init(Envelope::default, |envelope, layer| {
        layer.chunks_mut(width).for_each(|row| envelope.apply(row, tile[0]));
        down_columns(layer, width, envelope, tile[1]);
    });
    Ok(distances)
}

pub(super) fn check_grid(name: &str, size: UVec3, max_side: u32, count: usize) -> Result<()> {
    let sides = format!("{} x {} x {}", size.x, size.y, size.z);
    if size.min_element() == 0 || size.max_element() > max_side {
        return Err(Error::InvalidSetting(format!("the {name} is {sides}; keep each side from 1 to {max_side}")));
    }
    let expected = size.as_u64vec3().element_product();
    if expected != count as u64 {
        return Err(Error::InvalidSetting(format!("a {name} of {sides} has {expected} values, not {count}")));
    }
    Ok(())
}

/// Along the first axis a sweep each way is enough, and whole rows sweep together in vector registers.
fn through_layers(distances: &mut [u32], solid: &[bool], area: usize) {
    let mut bands: Vec<Vec<_>> = (0..area.div_ceil(BAND)).map(|_| Vec::new()).collect();
    for (distances, solid) in distances.chunks_mut(area).zip(solid.chunks(area)) {
        let pieces = distances.chunks_mut(BAND).zip(solid.chunks(BAND));
        bands.iter_mut().zip(pieces).for_each(|(band, piece)| band.push(piece));
    }
    bands.into_par_iter().for_each(|mut layers| {
        let mut steps = [MAX_SIDE; BAND];
        for (distances, solid) in &mut layers {
            for ((distance, solid), steps) in distances.iter_mut().zip(*solid).zip(&mut steps) {
                *steps = if *solid { 0 } else { *steps + 1 };
                *distance = *steps;
            }
        }
        for (distances, _) in layers.iter_mut().rev() {
            for (distance, steps) in distances.iter_mut().zip(&mut steps) {
                *steps = (*steps + 1).min(*distance);
                *distance = if *steps < MAX_SIDE { *steps * *steps } else { FAR };
            }
        }
    });
}

fn down_columns(layer: &mut [u32], width: usize, envelope: &mut Envelope, tile: bool) {
    let height = layer.len() / width;
    let mut columns = vec![0; COLUMNS_AT_ONCE * height];
    for first in (0..width).step_by(COLUMNS_AT_ONCE) {
        let taken = first..width.min(first + COLUMNS_AT_ONCE);
        for (y, row) in layer.chunks(width).enumerate() {
            row[taken.clone()].iter().enumerate().for_each(|(x, value)| columns[x * height + y] = *value);
        }
        columns.chunks_mut(height).take(taken.len()).for_each(|column| envelope.apply(column, tile));
        for (y, row) in layer.chunks_mut(width).enumerate() {
            row[taken.clone()].iter_mut().enumerate().for_each(|(x, value)| *value = columns[x * height + y]);
        }
    }
}

/// The lowest of the parabolas `line[i] + (x - i)²`.
#[derive(Default)]
struct Envelope {
    /// Each parabola that is lowest somewhere, as `(i, line[i] + i²)`. These points form a lower convex hull, so finding
    /// them needs no division.
    hull: Vec<(i64, i64)>,
}

impl Envelope {
    fn apply(&mut self, line: &mut [u32], tile: bool) {
        let (least, most) = line.iter().fold((FAR, 0), |(least, most), value| (least.min(*value), most.max(*value)));
        if least == most {
            return;
        }
        // No parabola matters beyond the lowest one, so a ring is a line that starts and ends there.
        let start = if tile { line.iter().position(|value| *value == least).unwrap_or(0) } else { 0 };
        line.rotate_left(start);
        self.build(line, tile.then_some(least));
        let mut lowest = 0;
        for (x, value) in (0_i64..).zip(line.iter_mut()) {
            let height = |(i, lifted): (i64, i64)| lifted - 2 * i * x;
            while self.hull.get(lowest + 1).is_some_and(|next| height(*next) <= height(self.hull[lowest])) {
                lowest += 1;
            }
            *value = (height(self.hull[lowest]) + x * x) as u32;
        }
        line.rotate_right(start);
    }

    fn build(&mut self, line: &[u32], end: Option<u32>) {
        self.hull.clear();
        let mut add = |i: i64, value: u32| {
            let lifted = i64::from(value) + i * i;
            while let [.., a, b] = self.hull[..]
                && (b.1 - a.1) * (i - b.0) >= (lifted - b.1) * (b.0 - a.0)
            {
                self.hull.pop();
            }
            self.hull.push((i, lifted));
        };
        (0..).zip(line.iter().chain(&end)).filter(|(_, value)| **value != FAR).for_each(|(i, value)| add(i, *value));
    }
}
