//! Chooses a view's blocks, nearest first, and merges them into runs of instances.

use glam::{IVec2, Vec3Swizzles};

use super::levels::Tolerance;
use super::map::Holes;
use super::sets::VisibleSet;
use super::{BlockDiagnostics, BlockMap, BlockStats, VisibleSets};
use crate::view::{Frustum, View};

/// The bits of each of a block's coordinates.
const COORDINATE_BITS: u32 = 10;

/// Blocks that one instanced draw covers. An instance's number says all that the vertex shader needs to know, so no
/// list goes to the device: the block's place on a Z curve, two bits that mirror the curve, and four for skirts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Run {
    pub first: u32,
    pub count: u32,
    pub level: u8,
    pub has_skirts: bool,
}

/// The curve is mirrored to lead away from the eye, so that blocks in order from near to far have rising numbers.
fn instance(block: IVec2, eye_block: IVec2, skirts: u32) -> u32 {
    let spread = |at: i32, eye: i32| {
        let bits = (if at < eye { !at } else { at }) as u32 & ((2 << COORDINATE_BITS) - 1);
        let steps = [(8, 0x00ff_00ff), (4, 0x0f0f_0f0f), (2, 0x3333_3333), (1, 0x5555_5555)];
        steps.into_iter().fold(bits, |bits, (shift, mask)| (bits | bits << shift) & mask)
    };
    spread(block.x, eye_block.x) | spread(block.y, eye_block.y) << 1 | skirts << (2 * COORDINATE_BITS + 2)
}

/// What is the same for every view of a frame.
pub(super) struct Culler<'a> {
    pub map: &'a BlockMap,
    pub sets: Option<&'a VisibleSets>,
    pub tolerance: &'a Tolerance,
    pub diagnostics: BlockDiagnostics,
}

impl Culler<'_> {
    /// Fills `runs`, which has room for every block. Returns the counts, and whether back faces are all hidden.
    pub fn choose(&self, view: &View, runs: &mut Vec<Run>) -> (BlockStats, bool) {
        let BlockDiagnostics { no_culling, frustum_only, .. } = self.diagnostics;
        let is_above_at = |eye| self.map.starts_above_ground(view, eye, self.tolerance);
        let (eye, is_above) = (view.frustum.eye(), is_above_at(view.eye()));
        // The two differ in a view that is culled like another.
        let culled_from_above = if eye == view.eye() { is_above } else { is_above_at(eye) };
        let occludes = culled_from_above && !no_culling && !frustum_only;
        let nearest = if view.is_perspective() { eye } else { eye + view.backward.as_dvec3() * 1e15 };
        let mut walk = Walk {
            culler: self,
            frustum: &view.frustum,
            eye_block: self.map.block_at(self.map.to_cells(nearest.xz())),
            set: self.sets.filter(|_| occludes).and_then(|sets| sets.at(self.map, eye)),
            uses_cones: occludes && self.map.holes.is_none(),
            met_hole: false,
            stats: BlockStats::default(),
            runs,
        };
        walk.all(no_culling);
        // Through a hole that may show, so may anything: the set was baked for ground without them.
        if walk.met_hole && walk.set.take().is_some() {
            walk.all(no_culling);
        }
        (walk.stats, is_above && self.map.holes.is_none())
    }
}

struct Walk<'a> {
    culler: &'a Culler<'a>,
    frustum: &'a Frustum,
    eye_block: IVec2,
    set: Option<VisibleSet<'a>>,
    uses_cones: bool,
    met_hole: bool,
    stats: BlockStats,
    runs: &'a mut Vec<Run>,
}

impl Walk<'_> {
    fn all(&mut self, is_inside: bool) {
        self.runs.clear();
        self.stats = BlockStats { used_visible_set: self.set.is_some(), ..BlockStats::default() };
        self.node(self.culler.map.tree.len() - 1, IVec2::ZERO, is_inside);
    }

    fn node(&mut self, tier: usize, node: IVec2, mut is_inside: bool) {
        let Culler { map, tolerance, .. } = *self.culler;
        if !is_inside {
            let mut bounds = map.bounds(tier, node);
            if map.levels.is_some() {
                let furthest = (bounds.min - tolerance.eye).abs().max((bounds.max - tolerance.eye).abs()).length();
                bounds.min.y -= Tolerance::SKIRT * tolerance.at(furthest);
            }
            if !self.frustum.may_see(&bounds) {
                return;
            }
            is_inside = tier > 0 && self.frustum.contains(&bounds);
        }
        if tier == 0 {
            return self.block(node);
        }
        let nearest = IVec2::from(self.eye_block.cmpge((2 * node + 1) << (tier as u32 - 1)));
        for corner in [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE] {
            let child = 2 * node + (corner ^ nearest);
            if child.cmplt(map.tree[tier - 1].size).all() {
                self.node(tier - 1, child, is_inside);
            }
        }
    }

    fn block(&mut self, block: IVec2) {
        let Culler { map, tolerance, .. } = *self.culler;
        if self.set.is_some_and(|set| !set.contains(map.block_holes.region().index_of(block))) {
            self.stats.hidden_blocks += 1;
            return;
        }
        self.met_hole |= map.block_holes[block] != Holes::None;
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
