//! Which cells of a distance map the surface may pass through.

use std::ops::RangeInclusive;

use glam::{UVec2, UVec3};
use rayon::prelude::*;

/// The index that stands for `index` on an axis of `count`, which repeats or is clamped.
fn within(index: isize, count: usize, tile: bool) -> usize {
    (if tile { index.rem_euclid(count as isize) } else { index.clamp(0, count as isize - 1) }) as usize
}

/// The cells of a grid of `cells` that heights reach into. The layers run from `range[1]` down to `range[0]`.
///
/// Cell 0 starts at the centre of texel 0. What lies flat at `range[0]` occupies nothing, since every ray ends there.
pub(super) fn under_heights(size: UVec2, heights: &[u16], cells: UVec3, range: [u32; 2], tile: [bool; 2]) -> Vec<bool> {
    let spans = |axis: usize| -> Vec<Vec<usize>> {
        let (texels, cells) = (size[axis] as usize, cells[axis] as usize);
        let span = |cell: usize| cell * texels / cells..=((cell + 1) * texels).div_ceil(cells);
        (0..cells).map(|cell| span(cell).map(|texel| within(texel as isize, texels, tile[axis])).collect()).collect()
    };
    let (columns, rows, width) = (spans(0), spans(1), size.x as usize);
    let mut highest = vec![0; columns.len() * rows.len()];
    highest.par_chunks_mut(columns.len()).zip(&rows).for_each(|(highest, rows)| {
        for row in rows.iter().map(|row| &heights[row * width..][..width]) {
            for (highest, columns) in highest.iter_mut().zip(&columns) {
                *highest = columns.iter().fold(*highest, |highest, column| row[*column].max(highest));
            }
        }
    });
    let mut occupied = vec![false; highest.len() * cells.z as usize];
    occupied.par_chunks_mut(highest.len()).enumerate().for_each(|(layer, occupied)| {
        let bottom = range[0] + (range[1] - range[0]) * (cells.z - 1 - layer as u32) / cells.z;
        occupied.iter_mut().zip(&highest).for_each(|(occupied, highest)| *occupied = u32::from(*highest) > bottom);
    });
    occupied
}

/// Sets each cell that has a set one at any of `offsets` from it, along all three axes at once. They lie in -1..=1.
pub(super) fn spread(size: UVec3, set: &[bool], offsets: RangeInclusive<isize>, tile: [bool; 2]) -> Vec<bool> {
    let [width, height, layers] = size.to_array().map(|side| side as usize);
    let include = |into: &mut [bool], from: &[bool]| into.iter_mut().zip(from).for_each(|(into, from)| *into |= from);
    let mut result = vec![false; set.len()];
    result.par_chunks_mut(width * height).enumerate().for_each(|(z, layer)| {
        // The row with a neighbour at each end.
        let mut padded = vec![false; width + 2];
        for (y, row) in layer.chunks_mut(width).enumerate() {
            padded.fill(false);
            for (dz, dy) in offsets.clone().flat_map(|dz| offsets.clone().map(move |dy| (dz, dy))) {
                let (z, y) = (within(z as isize + dz, layers, false), within(y as isize + dy, height, tile[1]));
                include(&mut padded[1..], &set[(z * height + y) * width..][..width]);
            }
            if tile[0] {
                (padded[0], padded[width + 1]) = (padded[width], padded[1]);
            }
            offsets.clone().for_each(|dx| include(row, &padded[(1 + dx) as usize..]));
        }
    });
    result
}
