//! Chooses a view's blocks, nearest first, and merges them into runs of instances.

use glam::{IVec2, Vec3Swizzles};

use super::constants::{COORDINATE_BITS, FIRST_SKIRT_BIT};
use super::levels::LodTolerance;
use super::map::Holes;
use super::sets::VisibleSet;
use super::{BlockDiagnostics, BlockMap, BlockStats, VisibleSets};
use crate::view::{Frustum, View};

/// Blocks with consecutive instance numbers, which one instanced draw covers.
///
/// An instance's number says all that the vertex shader needs to know, so no list goes to the device. From its lowest
/// bits up, it holds the block's Morton code, two bits that say whether that is mirrored, and a bit for each skirt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Run {
    pub first: u32,
    pub count: u32,
    pub level: u8,
    pub has_skirts: bool,
}

/// The Morton order is mirrored to lead away from the eye, so that blocks in order from near to far have rising
/// numbers.
fn instance(block: IVec2, eye_block: IVec2, skirts: u32) -> u32 {
    let spread = |at: i32, eye: i32| {
        let bits = (if at < eye { !at } else { at }) as u32 & ((2 << COORDINATE_BITS) - 1);
        let steps = [(8, 0x00ff_00ff), (4, 0x0f0f_0f0f), (2, 0x3333_3333), (1, 0x5555_5555)];
        steps.into_iter().fold(bits, |bits, (shift, mask)| (bits | bits << shift) & mask)
    };
    spread(block.x, eye_block.x) | spread(block.y, eye_block.y) << 1 | skirts << FIRST_SKIRT_BIT
}

/// The result of culling for one view.
pub(super) struct VisibleBlocks {
    /// Nearest first. It has room for every block of the map.
    pub runs: Vec<Run>,
    pub stats: BlockStats,
    /// Whether the view sees the ground only from above, so that back faces can be culled.
    pub back_faces_are_hidden: bool,
}

impl VisibleBlocks {
    pub fn new(map: &BlockMap) -> Self {
        let runs = Vec::with_capacity(map.blocks().element_product() as usize);
        Self { runs, stats: BlockStats::default(), back_faces_are_hidden: false }
    }
}

/// The inputs of culling that are the same for every view of a frame.
pub(super) struct Culler<'a> {
    pub map: &'a BlockMap,
    pub sets: Option<&'a VisibleSets>,
    pub tolerance: &'a LodTolerance,
    pub diagnostics: BlockDiagnostics,
}

impl Culler<'_> {
    pub fn cull(&self, view: &View, visible: &mut VisibleBlocks) {
        let BlockDiagnostics { no_culling, frustum_only, .. } = self.diagnostics;
        let is_above_at = |eye| self.map.starts_above_ground(view, eye, self.tolerance);
        let (eye, is_above) = (view.frustum.eye(), is_above_at(view.eye()));
        // The two eyes differ when the view borrows another view's frustum for culling.
        let culled_from_above = if eye == view.eye() { is_above } else { is_above_at(eye) };
        let occludes = culled_from_above && !no_culling && !frustum_only;
        let nearest = if view.is_perspective() { eye } else { eye + view.backward.as_dvec3() * 1e15 };
        let mut traversal = Traversal {
            culler: self,
            frustum: &view.frustum,
            eye_block: self.map.block_at(self.map.to_cells(nearest.xz())),
            set: self.sets.filter(|_| occludes).and_then(|sets| sets.at(self.map, eye)),
            uses_cones: occludes && self.map.holes.is_none(),
            found_hole: false,
            stats: BlockStats::default(),
            runs: &mut visible.runs,
        };
        traversal.visit_all(no_culling);
        // The set was baked for ground without holes. If a hole may be visible, anything may be visible through it.
        if traversal.found_hole && traversal.set.take().is_some() {
            traversal.visit_all(no_culling);
        }
        visible.stats = traversal.stats;
        visible.back_faces_are_hidden = is_above && self.map.holes.is_none();
    }
}

/// One descent of the quadtree, which visits the children of each node nearest first.
struct Traversal<'a> {
    culler: &'a Culler<'a>,
    frustum: &'a Frustum,
    eye_block: IVec2,
    set: Option<VisibleSet<'a>>,
    uses_cones: bool,
    found_hole: bool,
    stats: BlockStats,
    runs: &'a mut Vec<Run>,
}

impl Traversal<'_> {
    fn visit_all(&mut self, is_inside: bool) {
        self.runs.clear();
        self.stats = BlockStats { used_visible_set: self.set.is_some(), ..BlockStats::default() };
        self.node(self.culler.map.tree.len() - 1, IVec2::ZERO, is_inside);
    }

    /// `is_inside` says that the node is known to lie wholly inside the frustum.
    fn node(&mut self, tree_level: usize, node: IVec2, mut is_inside: bool) {
        let Culler { map, tolerance, .. } = *self.culler;
        if !is_inside {
            let mut bounds = map.bounds(tree_level, node);
            if map.levels.is_some() {
                let furthest = (bounds.min - tolerance.eye).abs().max((bounds.max - tolerance.eye).abs()).length();
                bounds.min.y -= LodTolerance::SKIRT * tolerance.at(furthest);
            }
            if !self.frustum.may_see(&bounds) {
                return;
            }
            is_inside = tree_level > 0 && self.frustum.contains(&bounds);
        }
        if tree_level == 0 {
            return self.block(node);
        }
        let nearest = IVec2::from(self.eye_block.cmpge((2 * node + 1) << (tree_level as u32 - 1)));
        for corner in [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE] {
            let child = 2 * node + (corner ^ nearest);
            if child.cmplt(map.tree[tree_level - 1].size).all() {
                self.node(tree_level - 1, child, is_inside);
            }
        }
    }

    fn block(&mut self, block: IVec2) {
        let Culler { map, tolerance, .. } = *self.culler;
        if self.set.is_some_and(|set| !set.contains(map.block_holes.region().index_of(block))) {
            self.stats.hidden_blocks += 1;
            return;
        }
        self.found_hole |= map.block_holes[block] != Holes::None;
        if map.block_holes[block] == Holes::All {
            return;
        }
        let level = tolerance.level(map, block);
        let skirts = tolerance.skirts(map, block, level);
        // A skirt can face the eye although its block does not.
        let cone = &map.cones[level as usize][block];
        if self.uses_cones && skirts == 0 && cone.faces_away(&map.bounds(0, block), self.frustum.eye()) {
            self.stats.back_facing_blocks += 1;
            return;
        }
        self.stats.drawn_blocks[level as usize] += 1;
        let (first, level) = (instance(block, self.eye_block, skirts), level as u8);
        match self.runs.last_mut() {
            Some(run) if run.first + run.count == first && run.level == level && run.has_skirts == (skirts != 0) => {
                run.count += 1;
            }
            _ => self.runs.push(Run { first, count: 1, level, has_skirts: skirts != 0 }),
        }
    }
}
