//! Which blocks cover the space round the eye: octrees whose leaves differ by at most one level across any face.

use std::collections::HashMap;

use glam::DVec3;

use super::block::{BlockId, SampleBox};
use crate::view::Bounds;

/// A block is merged or dropped this much further away than it was split or added, so that an eye which hovers at the
/// threshold changes nothing.
const HYSTERESIS: f64 = 1.2;

/// What the tree should become. Lengths are in cells.
#[derive(Clone, Copy)]
pub(super) struct LodTarget {
    pub eye: DVec3,
    pub detail: f64,
    pub range: f64,
    pub extent: SampleBox,
}

impl LodTarget {
    /// From the eye. It is always above zero, so that a small enough `detail` or `range` selects no block at all.
    pub fn distance(&self, block: BlockId) -> f64 {
        block.samples().bounds().distance(self.eye) + 1.0
    }

    fn splits(&self, block: BlockId, slack: f64) -> bool {
        let is_near = self.distance(block) < slack * self.detail * f64::from(block.side());
        is_near && block.level > 0 && block.samples().intersection(self.extent).has_cells()
    }
}

pub(super) struct Octree {
    top_level: u32,
    /// Whether each block is split.
    nodes: HashMap<BlockId, bool>,
    /// Blocks in the order in which to deal with them.
    queue: Vec<(u64, BlockId)>,
}

/// Roughly how many blocks one update may leave to be meshed.
#[derive(Clone, Copy)]
pub(super) struct MeshingBudget {
    pub coarsening: u64,
    pub refining: u64,
}

/// Counts the blocks that changes to the tree leave to be meshed.
struct MeshingCost<F> {
    needs_meshing: F,
    spent: u64,
    changed: bool,
}

impl<F: Fn(BlockId) -> bool> MeshingCost<F> {
    fn add(&mut self, block: BlockId) {
        self.spent += u64::from((self.needs_meshing)(block));
        self.changed = true;
    }
}

impl Octree {
    pub fn new(levels: u32, capacity: usize) -> Self {
        Self { top_level: levels - 1, nodes: HashMap::with_capacity(2 * capacity), queue: Vec::with_capacity(capacity) }
    }

    /// In no particular order.
    pub fn leaves(&self) -> impl Iterator<Item = BlockId> {
        self.nodes.iter().filter(|(_, is_split)| !**is_split).map(|(block, _)| *block)
    }

    pub fn is_leaf(&self, block: BlockId) -> bool {
        self.nodes.get(&block) == Some(&false)
    }

    /// Whether the leaf `block` meets a coarser one across its outward face on `axis`.
    pub fn needs_seam(&self, block: BlockId, axis: usize) -> bool {
        self.is_leaf(block.outward(axis).parent())
    }

    /// Merges and splits nodes towards `target`, and returns whether anything changed. It merges the farthest first and
    /// splits the nearest first. Only the new leaves for which `needs_meshing` is true count against the budget.
    pub fn update(
        &mut self,
        target: &LodTarget,
        budget: MeshingBudget,
        needs_meshing: impl Fn(BlockId) -> bool,
    ) -> bool {
        let (top, before) = (self.top_level, self.nodes.len());
        self.nodes.retain(|block, _| target.distance(ancestor(*block, top)) < HYSTERESIS * target.range);
        let mut cost = MeshingCost { needs_meshing, spent: 0, changed: self.nodes.len() != before };
        for level in 1..=top {
            self.enqueue(target, |block, is_split| {
                is_split && block.level == level && !target.splits(block, HYSTERESIS)
            });
            while let Some((_, block)) = self.queue.pop().filter(|_| cost.spent < budget.coarsening) {
                self.try_merge(block, &mut cost);
            }
        }

        cost.spent = 0;
        let reach = SampleBox::around(Bounds { min: target.eye - target.range, max: target.eye + target.range });
        let roots = reach.intersection(target.extent).blocks(top);
        let absent = roots.filter(|root| target.distance(*root) < target.range && !self.nodes.contains_key(root));
        self.queue.clear();
        self.queue.extend(absent.map(|root| (target.distance(root).to_bits(), root)));
        self.queue.sort_unstable_by(|a, b| b.cmp(a));
        // Half is left for detail, which should not wait for the horizon.
        while let Some((_, root)) = self.queue.pop().filter(|_| cost.spent < budget.refining.div_ceil(2)) {
            self.nodes.insert(root, false);
            cost.add(root);
            self.balance(root, &mut cost);
        }

        self.enqueue(target, |block, is_split| !is_split && target.splits(block, 1.0));
        self.queue.reverse();
        let limit = budget.refining.max(cost.spent + 1);
        while let Some((_, block)) = self.queue.pop().filter(|_| cost.spent < limit) {
            self.split(block, &mut cost);
            for child in block.children().into_iter().filter(|child| target.splits(*child, 1.0)) {
                let entry = (target.distance(child).to_bits(), child);
                self.queue.insert(self.queue.partition_point(|queued| *queued > entry), entry);
            }
        }
        cost.changed
    }

    /// Queues the chosen nodes, farthest last. The bits of a positive number sort as it does.
    fn enqueue(&mut self, target: &LodTarget, is_chosen: impl Fn(BlockId, bool) -> bool) {
        let chosen = self.nodes.iter().filter(|(block, is_split)| is_chosen(**block, **is_split));
        self.queue.clear();
        self.queue.extend(chosen.map(|(block, _)| (target.distance(*block).to_bits(), *block)));
        self.queue.sort_unstable();
    }

    fn is_split(&self, block: BlockId) -> bool {
        self.nodes.get(&block) == Some(&true)
    }

    /// Whether anything in it or against its faces is two levels finer than it.
    fn must_be_split(&self, block: BlockId) -> bool {
        block.level > 1 && block.children().into_iter().flat_map(BlockId::neighbours).any(|near| self.is_split(near))
    }

    fn try_merge(&mut self, block: BlockId, cost: &mut MeshingCost<impl Fn(BlockId) -> bool>) {
        if !self.must_be_split(block) {
            block.children().iter().for_each(|child| _ = self.nodes.remove(child));
            self.nodes.insert(block, false);
            cost.add(block);
        }
    }

    /// Splits `block`, and first whatever would then be too coarse beside it.
    fn split(&mut self, block: BlockId, cost: &mut MeshingCost<impl Fn(BlockId) -> bool>) {
        if self.is_split(block) || !self.nodes.contains_key(&ancestor(block, self.top_level)) {
            return;
        }
        if block.level < self.top_level {
            block.neighbours().for_each(|neighbour| self.split(neighbour.parent(), cost));
        }
        self.nodes.insert(block, true);
        for child in block.children() {
            self.nodes.insert(child, false);
            cost.add(child);
        }
    }

    /// Splits a new block as far as the finer ones beside it require.
    fn balance(&mut self, block: BlockId, cost: &mut MeshingCost<impl Fn(BlockId) -> bool>) {
        if self.must_be_split(block) {
            self.split(block, cost);
            block.children().into_iter().for_each(|child| self.balance(child, cost));
        }
    }
}

fn ancestor(block: BlockId, level: u32) -> BlockId {
    BlockId { level, at: block.at.map(|at| at >> (level - block.level)) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn leaves_stay_within_a_level_of_their_neighbours_and_reach_the_target_on_any_budget() {
        let (mut tree, mut random, mut eye) = (Octree::new(4, 0), Random::new(5), DVec3::ZERO);
        for step in 0..40 {
            eye += DVec3::from([(); 3].map(|()| random.range(-90.0, 90.0)));
            let target = LodTarget {
                eye,
                detail: random.range(0.5, 1.0),
                range: random.range(40.0, 300.0),
                extent: SampleBox::WORLD,
            };
            let blocks = random.range(1.0, 60.0) as u64;
            let budget = MeshingBudget { coarsening: blocks, refining: blocks };
            while tree.update(&target, budget, |_| true) && step % 8 == 0 {}
            for leaf in tree.leaves() {
                for beside in leaf.neighbours() {
                    let holder = (beside.level..4).find(|level| tree.nodes.contains_key(&ancestor(beside, *level)));
                    assert!(holder.is_none_or(|level| level <= leaf.level + 1), "{leaf:?} at step {step}");
                }
                assert!(step % 8 != 0 || !target.splits(leaf, 1.0));
            }
            let split = tree.nodes.values().filter(|is_split| **is_split).count();
            assert_eq!(tree.nodes.keys().filter(|block| block.level < 3).count(), 8 * split);
            assert!(
                step % 8 != 0 || tree.leaves().any(|leaf| leaf.level == 0),
                "the eye's block is not of the finest level"
            );
        }
    }
}
