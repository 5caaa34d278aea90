//! The constant meshes that every ring is drawn with: 16-bit grid coordinates and 16-bit indices.

use std::collections::HashMap;
use std::ops::Range;

use glam::IVec2;

use super::layout::{Footprint, Layout};
use crate::terrain::TRIANGLES;

/// Grids are drawn in bands at most this many cells wide, so that a row's vertices are still in a 20-entry cache when
/// the next row needs them.
const BAND_CELLS: i32 = 8;

/// One footprint's share of the buffers.
#[derive(Clone, Debug)]
pub(super) struct Mesh {
    pub indices: Range<u32>,
    pub first_vertex: i32,
}

#[derive(Default)]
pub(super) struct Footprints {
    pub vertices: Vec<[u16; 2]>,
    pub indices: Vec<u16>,
    /// In the order of [`Footprint::ALL`].
    pub meshes: Vec<Mesh>,
}

impl Footprints {
    pub fn new(layout: Layout) -> Self {
        let mut footprints = Self::default();
        for footprint in Footprint::ALL {
            match footprint {
                Footprint::Perimeter => footprints.push(perimeter(layout.n - 1)),
                _ => footprints.push(grid(layout.cells(footprint))),
            }
        }
        footprints
    }

    /// Numbers vertices as they are first used, so they are also fetched in order.
    fn push(&mut self, corners: impl Iterator<Item = IVec2>) {
        let (first_vertex, first_index) = (self.vertices.len(), self.indices.len() as u32);
        let mut numbers = HashMap::new();
        for corner in corners {
            self.indices.push(*numbers.entry(corner).or_insert_with(|| {
                self.vertices.push(corner.as_u16vec2().to_array());
                (self.vertices.len() - 1 - first_vertex) as u16
            }));
        }
        self.meshes.push(Mesh { indices: first_index..self.indices.len() as u32, first_vertex: first_vertex as i32 });
    }
}

fn grid(cells: IVec2) -> impl Iterator<Item = IVec2> {
    let bands = (0..cells.x).step_by(BAND_CELLS as usize).map(move |start| start..(start + BAND_CELLS).min(cells.x));
    let cells = bands.flat_map(move |band| (0..cells.y).flat_map(move |y| band.clone().map(move |x| IVec2::new(x, y))));
    cells.flat_map(|cell| TRIANGLES.into_iter().flatten().map(move |corner| cell + corner))
}

/// A triangle for each two cells of a side, wound so that it faces up whenever it has a gap to fill. It lies on the
/// diagonal, and a piece with no width or no length flattens it onto a side.
fn perimeter(cells: i32) -> impl Iterator<Item = IVec2> {
    (0..cells).step_by(2).flat_map(|start| [0, 2, 1].map(|step| IVec2::splat(start + step)))
}

#[cfg(test)]
mod tests {
    use std::collections::{HashSet, VecDeque};

    use super::*;

    #[test]
    fn indices_fit_16_bits_and_reuse_a_small_cache() {
        for n in [255, 1023] {
            let footprints = Footprints::new(Layout { n });
            assert!(footprints.vertices.len() < usize::from(u16::MAX));
            let block = &footprints.indices[..footprints.meshes[0].indices.end as usize];
            let mut cache = VecDeque::new();
            let mut misses = 0;
            for index in block {
                if !cache.contains(index) {
                    cache.push_front(*index);
                    cache.truncate(20);
                    misses += 1;
                }
            }
            // Whole rows would miss once a triangle; the least possible is 0.5.
            assert!(f64::from(misses) / (block.len() as f64 / 3.0) < 0.61);
        }
    }

    #[test]
    fn the_perimeter_leaves_only_edges_of_the_coarser_grid_open() {
        let mut corners: Vec<_> = grid(IVec2::splat(14)).collect();
        let layout = Layout { n: 15 };
        layout.pieces(Default::default(), None, true, |piece| {
            if let (Footprint::Perimeter, [from, to]) = (piece.footprint, layout.ends(piece)) {
                corners.extend(perimeter(14).map(|at| from + (to - from).signum() * at));
            }
        });
        let edges: HashSet<_> =
            corners.chunks(3).flat_map(|at| [(at[0], at[1]), (at[1], at[2]), (at[2], at[0])]).collect();
        assert_eq!(edges.len(), corners.len());
        let open: Vec<_> = edges.iter().filter(|(from, to)| !edges.contains(&(*to, *from))).collect();
        assert_eq!(open.len(), 4 * 7);
        assert!(open.iter().all(|(from, to)| (*from | *to) & 1 == IVec2::ZERO));
    }
}
