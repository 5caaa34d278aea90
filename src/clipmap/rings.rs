//! The rings that are drawn, with the bounds of their pieces, and culling them to a list of instances.

use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};

use super::layout::{Footprint, Layout, Piece};
use super::uniforms::Instance;
use crate::terrain::{Patch, Region, Terrain};
use crate::view::{Bounds, Frustum};

#[derive(Default)]
struct Ring {
    samples: Region,
    /// Where the ring inside it stood when its pieces were placed.
    finer: Option<Region>,
    /// Those wholly off the map are left out.
    pieces: Vec<(Piece, Bounds)>,
}

pub(super) struct Rings {
    pub layout: Layout,
    rings: Vec<Ring>,
    /// Where the rings are centred, in cells of level 0.
    pub viewer: DVec2,
    /// The finest level that is drawn, plus how far it has blended into the next. The number of levels means none.
    pub finest: f32,
}

impl Rings {
    pub fn new(layout: Layout, levels: u32) -> Self {
        let ring = |_| Ring { pieces: Vec::with_capacity(Layout::MAX_PIECES), ..Ring::default() };
        Self { layout, rings: (0..levels).map(ring).collect(), viewer: DVec2::ZERO, finest: levels as f32 }
    }

    pub fn levels(&self) -> u32 {
        self.rings.len() as u32
    }

    /// The levels that are drawn, finest first.
    pub fn active(&self) -> std::ops::Range<u32> {
        self.finest as u32..self.levels()
    }

    pub fn invalidate_bounds(&mut self) {
        self.rings.iter_mut().for_each(|ring| ring.samples = Region::default());
    }

    /// Places the pieces of an active ring again if it, or the one inside it, has moved.
    /// The source can bound only its own samples, so a synthesised level takes tighter bounds from `patch`.
    pub fn place_pieces(&mut self, terrain: &Terrain, level: u32, patch: Option<&Patch>) {
        let (layout, has_coarser) = (self.layout, level + 1 < self.levels());
        let samples = layout.ring(level, self.viewer);
        let finer = (level > self.active().start).then(|| layout.ring(level - 1, self.viewer));
        let ring = &mut self.rings[level as usize];
        if (ring.samples, ring.finer) == (samples, finer) {
            return;
        }
        (ring.samples, ring.finer) = (samples, finer);
        ring.pieces.clear();
        layout.pieces(samples, finer, has_coarser, |piece| {
            if let Some(drawn) = on_map(vertex_extent(terrain, level), samples, piece.samples) {
                // The coarser samples around a piece bound both it and what it blends into.
                let heights = match patch {
                    Some(patch) => patch.synthesised_bounds(terrain, drawn.coarser(patch.level - level)),
                    None => terrain.bounds(level + 1, drawn.coarser(1)),
                };
                let [low, high] = heights.map(|height| terrain.settings().origin.y + f64::from(height));
                ring.pieces.push((piece, world_bounds(terrain, level, drawn, low, high)));
            }
        });
    }

    /// Lists what `frustum` may see, nearest first, by footprint.
    pub fn cull(
        &self,
        terrain: &Terrain,
        frustum: Option<&Frustum>,
        lists: &mut [Vec<Instance>; Footprint::ALL.len()],
    ) {
        lists.iter_mut().for_each(Vec::clear);
        for level in self.active() {
            let (ring, extent) = (&self.rings[level as usize], vertex_extent(terrain, level));
            for &(piece, bounds) in
                ring.pieces.iter().filter(|(_, bounds)| frustum.is_none_or(|view| view.may_see(bounds)))
            {
                let instance = |samples: Region| Instance::new(level, self.layout.ends(Piece { samples, ..piece }));
                let list = &mut lists[piece.footprint as usize];
                if piece.footprint != Footprint::Block {
                    list.push(instance(piece.samples));
                    continue;
                }
                let cutting = frustum.filter(|view| !view.contains(&bounds));
                let shows = |drawn: Region| {
                    cutting.is_none_or(|view| {
                        view.may_see(&world_bounds(terrain, level, drawn, bounds.min.y, bounds.max.y))
                    })
                };
                let tiles = self.layout.tiles(piece.samples);
                list.extend(tiles.filter(|tile| on_map(extent, ring.samples, *tile).is_some_and(shows)).map(instance));
            }
        }
    }

    /// Whether `point` is higher than the whole of a piece that it stands over. It needs no heights read.
    pub fn is_well_above(&self, point: DVec3) -> bool {
        let is_under = |bounds: &Bounds| {
            point.y > bounds.max.y && point.xz().clamp(bounds.min.xz(), bounds.max.xz()) == point.xz()
        };
        let mut pieces = self.active().take(1).flat_map(|level| &self.rings[level as usize].pieces);
        pieces.any(|(_, bounds)| is_under(bounds))
    }
}

#[inline]
fn world_bounds(terrain: &Terrain, level: u32, vertices: Region, low: f64, high: f64) -> Bounds {
    let corner =
        |sample: IVec2, height: f64| terrain.to_world(terrain.finest_sample(level, sample), 0.0).with_y(height);
    // At the map's edge, blending moves a vertex inwards by up to a cell.
    Bounds { min: corner(vertices.start & !1, low), max: corner(vertices.end - 1, high) }
}

/// The vertices that a level can have. They reach to the coarser level's last sample, which they blend towards.
pub(super) fn vertex_extent(terrain: &Terrain, level: u32) -> Region {
    terrain.extent(level as i32 + 1).finer(1)
}

/// The vertices of a `piece` of `ring` that are within `extent`, if there is anything to draw between them.
fn on_map(extent: Region, ring: Region, piece: Region) -> Option<Region> {
    let drawn = Region::new(ring.start + piece.start, ring.start + piece.end).intersection(extent);
    // On the map's edge, a side of the perimeter would have no coarser ring to meet, and would stand up as a fin.
    let is_inner_line = drawn.size().cmpeq(IVec2::ONE) & drawn.start.cmpgt(extent.start) & drawn.end.cmplt(extent.end);
    (drawn.size().cmpgt(IVec2::ONE) | is_inner_line).all().then_some(drawn)
}
