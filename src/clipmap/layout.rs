//! Where each level's ring stands, and the pieces that it is made of. The names of the pieces are the chapter's.
//!
//! A ring is `n` samples wide. Along each axis it has two square *blocks*, a *fix-up* strip two cells wide, and two
//! more blocks. The middle four blocks are left out to make room for the finer ring. That ring is one cell too small
//! for the hole, and an L-shaped *trim* fills the rest. A *footprint* is the mesh that all pieces of one shape share.

use glam::{DVec2, IVec2};

use crate::terrain::Region;

/// The shapes that pieces are drawn with, in drawing order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Footprint {
    /// Drawn as one or more square tiles.
    Block,
    /// Two cells wide, and a block long from north to south.
    FixUpColumn,
    FixUpRow,
    /// Where the fix-ups of the finest ring cross.
    Centre,
    TrimColumn,
    TrimRow,
    /// Triangles of no area along one side of the outer edge, which close its T-junctions with the coarser ring.
    Perimeter,
}

impl Footprint {
    pub const ALL: [Self; 7] = [
        Self::Block,
        Self::FixUpColumn,
        Self::FixUpRow,
        Self::Centre,
        Self::TrimColumn,
        Self::TrimRow,
        Self::Perimeter,
    ];
}

/// A footprint at a place in its ring.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Piece {
    pub footprint: Footprint,
    /// Its vertices, counted from the ring's first.
    pub samples: Region,
}

/// The measures that follow from the clipmap's size.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    /// Samples along a ring: one less than a power of two.
    pub n: i32,
}

impl Layout {
    /// The most pieces in a ring: the finest has 16 blocks, 8 fix-ups, a centre and four sides.
    pub const MAX_PIECES: usize = 29;

    fn block_cells(self) -> i32 {
        (self.n + 1) / 4 - 1
    }

    /// Blocks are culled again as tiles of 16 cells or more, because about half of those in view reach out of it.
    pub fn tiles_along_block(self) -> i32 {
        ((self.n + 1) / 64).clamp(1, 4)
    }

    /// The cells of the mesh behind `footprint`.
    pub fn cells(self, footprint: Footprint) -> IVec2 {
        let block = self.block_cells();
        match footprint {
            Footprint::Block => IVec2::splat(((block + 1) / self.tiles_along_block()).min(block)),
            Footprint::FixUpColumn => IVec2::new(2, block),
            Footprint::FixUpRow => IVec2::new(block, 2),
            Footprint::Centre => IVec2::splat(2),
            Footprint::TrimColumn => IVec2::new(1, 2 * block + 1),
            Footprint::TrimRow => IVec2::new(2 * block + 2, 1),
            Footprint::Perimeter => IVec2::new(self.n - 1, 0),
        }
    }

    /// The side of a texture of heights or shading. They span a ring at twice its resolution.
    pub fn texture_side(self) -> i32 {
        2 * (self.n + 1)
    }

    /// A ring's edge is at least this many cells from the viewer, wherever the ring has snapped to.
    pub fn reach(self) -> i32 {
        (self.n - 1) / 2 - 1
    }

    /// The cells over which a ring blends into the next, ending at [`reach`](Self::reach).
    pub fn transition_width(self) -> f32 {
        self.n as f32 / 10.0
    }

    /// The samples of the ring of `level` around `viewer`, who is given in cells of level 0.
    /// Its corners are even, so they are samples of the coarser level too.
    pub fn ring(self, level: u32, viewer: DVec2) -> Region {
        let start = (viewer.floor().as_ivec2() >> (level + 1)) * 2 - self.reach();
        Region::new(start, start + self.n)
    }

    /// The pieces of `ring`, roughly nearest first. `finer` is the ring inside it, if there is one.
    pub fn pieces(self, ring: Region, finer: Option<Region>, has_coarser: bool, mut emit: impl FnMut(Piece)) {
        let block = self.block_cells();
        let mut place = |footprint, start: IVec2, cells: IVec2| {
            emit(Piece { footprint, samples: Region::inclusive(start, start + cells) })
        };
        // Spans by distance from the middle: the fix-up, the inner blocks, the outer blocks.
        let spans = [(2 * block, 2), (block, block), (2 * block + 2, block), (0, block), (3 * block + 2, block)];
        let is_outer = |span: usize| span >= 3;
        for outer_spans in usize::from(finer.is_some())..=2 {
            for (x, y) in (0..25).map(|at| (at % 5, at / 5)) {
                if usize::from(is_outer(x)) + usize::from(is_outer(y)) == outer_spans {
                    let footprint = match (x, y) {
                        (0, 0) => Footprint::Centre,
                        (0, _) => Footprint::FixUpColumn,
                        (_, 0) => Footprint::FixUpRow,
                        _ => Footprint::Block,
                    };
                    place(footprint, IVec2::new(spans[x].0, spans[y].0), IVec2::new(spans[x].1, spans[y].1));
                }
            }
        }
        if let Some(finer) = finer {
            // The finer ring starts at the hole's first cell or at its second, and the trim takes the one left over.
            let finer_start = finer.start / 2 - ring.start;
            let spare = finer_start.map(|start| if start == block { 3 * block + 1 } else { block });
            place(Footprint::TrimColumn, IVec2::new(spare.x, finer_start.y), self.cells(Footprint::TrimColumn));
            place(Footprint::TrimRow, IVec2::new(block, spare.y), self.cells(Footprint::TrimRow));
        }
        if has_coarser {
            for along in [IVec2::X, IVec2::Y].map(|axis| axis * (self.n - 1)) {
                place(Footprint::Perimeter, IVec2::ZERO, along);
                place(Footprint::Perimeter, self.n - 1 - along, along);
            }
        }
    }

    /// The vertices that the mesh of `piece` runs from and to. Meshes are turned half round so that they are drawn away
    /// from the viewer, and so that the perimeter runs anticlockwise, as the triangles inside it do.
    pub fn ends(self, piece: Piece) -> [IVec2; 2] {
        let (first, last) = (piece.samples.start, piece.samples.end - 1);
        let is_turned = match piece.footprint {
            Footprint::Perimeter => last.y == 0 || first.x > 0,
            _ => (first + last).element_sum() < 2 * (self.n - 1),
        };
        if is_turned { [last, first] } else { [first, last] }
    }

    /// The tiles of `block`, nearest to the ring's middle first. The last of a row may be a cell short.
    pub fn tiles(self, block: Region) -> impl Iterator<Item = Region> {
        let (count, cells) = (self.tiles_along_block(), self.cells(Footprint::Block));
        let before_middle = block.start.cmplt(IVec2::splat(self.reach()));
        Region::new(IVec2::ZERO, IVec2::splat(count)).samples().map(move |tile| {
            let start = block.start + IVec2::select(before_middle, count - 1 - tile, tile) * cells;
            Region::inclusive(start, start + cells).intersection(block)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_and_the_finer_ring_cover_each_cell_once_at_every_offset() {
        for layout in [15, 31, 63, 127, 255].map(|n| Layout { n }) {
            for viewer in Region::new(IVec2::splat(-3), IVec2::ONE).samples().map(|at| at.as_dvec2() + 0.5) {
                for finer in [None, Some(layout.ring(0, viewer))] {
                    let ring = layout.ring(1, viewer);
                    let cells = Region::new(IVec2::ZERO, IVec2::splat(layout.n - 1));
                    let mut covered = vec![0; cells.len()];
                    let mut cover = |samples: Region| {
                        Region::new(samples.start, samples.end - 1)
                            .samples()
                            .for_each(|cell| covered[cells.index_of(cell)] += 1);
                    };
                    layout.pieces(ring, finer, false, |piece| match piece.footprint {
                        Footprint::Block => layout.tiles(piece.samples).for_each(&mut cover),
                        other => {
                            assert_eq!(piece.samples.size() - 1, layout.cells(other));
                            cover(piece.samples);
                        }
                    });
                    if let Some(finer) = finer.map(|finer| finer.coarser(1)) {
                        cover(Region::new(finer.start - ring.start, finer.end - ring.start));
                    }
                    assert!(covered.iter().all(|count| *count == 1), "n = {} at {viewer}", layout.n);
                }
            }
        }
    }

    #[test]
    fn a_ring_is_fully_blended_at_its_edge_and_not_at_all_where_the_finer_one_ends() {
        for layout in [15, 255, 1023].map(|n| Layout { n }) {
            for viewer in (-40..40).map(|step| DVec2::splat(f64::from(step) / 8.0)) {
                let ring = layout.ring(0, viewer);
                assert_eq!(ring.start & 1, IVec2::ZERO);
                for distance in [viewer.x - f64::from(ring.start.x), f64::from(ring.end.x - 1) - viewer.x] {
                    assert!(distance >= layout.reach().into());
                    assert!(distance / 2.0 <= f64::from(layout.reach() as f32 - layout.transition_width()));
                }
            }
        }
    }
}
