//! The one index buffer: a triangle strip for each level, followed by its skirts.

use std::ops::Range;

use super::LEVELS;
use super::constants::{BLOCK_CELLS, BLOCK_VERTICES, SKIRT_STRIDE};

const CELLS: u16 = BLOCK_CELLS as u16;

#[derive(Clone, Debug)]
pub(super) struct Strip {
    pub indices: Range<u32>,
    /// Without the degenerate ones that join its rows.
    pub triangles: u32,
}

/// The indices, and for each level the strips without and with skirts.
pub(super) fn strips() -> (Vec<u16>, [[Strip; 2]; LEVELS]) {
    let (mut all, vertex) = (Vec::new(), |x: u16, z: u16| z * BLOCK_VERTICES + x);
    let strips = std::array::from_fn(|level| {
        let (step, mut strip) = (1 << level, Vec::new());
        let (cells, along) = (u32::from(CELLS / step), || (0..=CELLS).step_by(step.into()));
        for z in along().skip(1) {
            join(&mut strip, along().map(|x| [vertex(x, z), vertex(x, z - step)]));
        }
        let without_skirts = strip.len();
        // Clockwise from the north-west corner, so that each skirt faces outwards.
        for side in 0..4 {
            let top = |at| [vertex(at, 0), vertex(CELLS, at), vertex(CELLS - at, CELLS), vertex(0, CELLS - at)][side];
            join(&mut strip, along().map(|at| [top(at), top(at) + SKIRT_STRIDE * (side as u16 + 1)]));
        }
        let first = all.len() as u32;
        all.extend(&strip);
        [(without_skirts, 2 * cells * cells), (strip.len(), 2 * cells * (cells + 4))]
            .map(|(length, triangles)| Strip { indices: first..first + length as u32, triangles })
    });
    (all, strips)
}

/// Appends a row, given as the vertices to its right and left. Each row starts at an odd place, which makes its
/// triangles counter-clockwise with the diagonal from north-west to south-east.
fn join(strip: &mut Vec<u16>, row: impl Iterator<Item = [u16; 2]>) {
    let mut row = row.flatten().peekable();
    strip.extend(strip.last().copied());
    strip.extend(row.peek());
    strip.extend(row);
}

#[cfg(test)]
mod tests {
    use glam::IVec2;

    use super::*;
    use crate::terrain::{Region, TRIANGLES};

    #[test]
    fn each_strip_is_its_levels_triangles_wound_alike() {
        let (indices, strips) = strips();
        let unroll = |strip: &Strip| -> Vec<[u16; 3]> {
            let windows = indices[strip.indices.start as usize..strip.indices.end as usize].array_windows();
            let wound = windows.enumerate().map(|(at, &[a, b, c])| if at % 2 == 0 { [a, b, c] } else { [b, a, c] });
            wound.filter(|[a, b, c]| a != b && b != c && a != c).collect()
        };
        for (level, [bare, skirted]) in strips.iter().enumerate() {
            let triangles = unroll(bare);
            assert_eq!([triangles.len(), unroll(skirted).len()], [bare, skirted].map(|strip| strip.triangles as usize));
            for cell in Region::new(IVec2::ZERO, IVec2::splat(16 >> level)).samples() {
                for corners in TRIANGLES {
                    let [a, b, c] =
                        corners.map(|corner| ((cell + corner) << level as u32).dot(IVec2::new(1, 17)) as u16);
                    assert!([[a, b, c], [b, c, a], [c, a, b]].iter().any(|turned| triangles.contains(turned)));
                }
            }
        }
    }
}
