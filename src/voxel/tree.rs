//! Which blocks cover the space round the eye: octrees whose leaves differ by at most one level across any face.

use std::collections::HashMap;

use glam::DVec3;

use super::block::{BlockId, Span};
use crate::view::Bounds;

/// A block is given up this much further away than it was taken on, so that an eye on the border changes nothing.
const HYSTERESIS: f64 = 1.2;

/// What the tree should become. Lengths are in cells.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub eye: DVec3,
    pub detail: f64,
    pub range: f64,
    pub extent: Span,
}

impl Goal {
    /// Above zero, so that a small enough goal wants nothing.
    pub fn distance(&self, block: BlockId) -> f64 {
        block.span().bounds().distance(self.eye) + 1.0
    }

    fn splits(&self, block: BlockId, slack: f64) -> bool {
        let is_near = self.distance(block) < slack * self.detail * f64::from(block.side());
        is_near && block.level > 0 && block.span().within(self.extent).has_cells()
    }
}

pub(super) struct Tree {
    top_level: u32,
    /// Whether each block is split.
    nodes: HashMap<BlockId, bool>,
    /// Blocks in the order in which to deal with them.
    queue: Vec<(u64, BlockId)>,
}

/// Counts the meshing that changes to the tree will cause.
struct Spending<F> {
    cost: F,
    spent: u64,
    changed: bool,
}

impl<F: Fn(BlockId) -> bool> Spending<F> {
    fn on(&mut self, block: BlockId) {
        self.spent += u64::from((self.cost)(block));
        self.changed = true;
    }
}

impl Tree {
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

    /// Moves towards `goal`, and returns whether anything changed. It stops coarsening after about `allowances[0]`
    /// blocks for which `is_costly`, and refining after `allowances[1]` more, having taken the nearest first.
    pub fn approach(&mut self, goal: &Goal, allowances: [u64; 2], is_costly: impl Fn(BlockId) -> bool) -> bool {
        let (top, before) = (self.top_level, self.nodes.len());
        self.nodes.retain(|block, _| goal.distance(ancestor(*block, top)) < HYSTERESIS * goal.range);
        let mut spending = Spending { cost: is_costly, spent: 0, changed: self.nodes.len() != before };
        for level in 1..=top {
            self.enqueue(goal, |block, is_split| is_split && block.level == level && !goal.splits(block, HYSTERESIS));
            while let Some((_, block)) = self.queue.pop().filter(|_| spending.spent < allowances[0]) {
                self.try_merge(block, &mut spending);
            }
        }

        spending.spent = 0;
        let reach = Span::around(Bounds { min: goal.eye - goal.range, max: goal.eye + goal.range });
        let roots = reach.within(goal.extent).blocks(top);
        let absent = roots.filter(|root| goal.distance(*root) < goal.range && !self.nodes.contains_key(root));
        self.queue.clear();
        self.queue.extend(absent.map(|root| (goal.distance(root).to_bits(), root)));
        self.queue.sort_unstable_by(|a, b| b.cmp(a));
        // Half is left for detail, which should not wait for the horizon.
        while let Some((_, root)) = self.queue.pop().filter(|_| spending.spent < allowances[1].div_ceil(2)) {
            self.nodes.insert(root, false);
            spending.on(root);
            self.conform(root, &mut spending);
        }

        self.enqueue(goal, |block, is_split| !is_split && goal.splits(block, 1.0));
        self.queue.reverse();
        let allowance = allowances[1].max(spending.spent + 1);
        while let Some((_, block)) = self.queue.pop().filter(|_| spending.spent < allowance) {
            self.split(block, &mut spending);
            for child in block.children().into_iter().filter(|child| goal.splits(*child, 1.0)) {
                let entry = (goal.distance(child).to_bits(), child);
                self.queue.insert(self.queue.partition_point(|queued| *queued > entry), entry);
            }
        }
        spending.changed
    }

    /// Queues the chosen nodes, farthest last. The bits of a positive number sort as it does.
    fn enqueue(&mut self, goal: &Goal, is_chosen: impl Fn(BlockId, bool) -> bool) {
        let chosen = self.nodes.iter().filter(|(block, is_split)| is_chosen(**block, **is_split));
        self.queue.clear();
        self.queue.extend(chosen.map(|(block, _)| (goal.distance(*block).to_bits(), *block)));
        self.queue.sort_unstable();
    }

    fn is_split(&self, block: BlockId) -> bool {
        self.nodes.get(&block) == Some(&true)
    }

    /// Whether anything in it or against its faces is two levels finer than it.
    fn must_be_split(&self, block: BlockId) -> bool {
        block.level > 1 && block.children().into_iter().flat_map(BlockId::neighbours).any(|near| self.is_split(near))
    }

    fn try_merge(&mut self, block: BlockId, spending: &mut Spending<impl Fn(BlockId) -> bool>) {
        if !self.must_be_split(block) {
            block.children().iter().for_each(|child| _ = self.nodes.remove(child));
            self.nodes.insert(block, false);
            spending.on(block);
        }
    }

    /// Splits `block`, and first whatever would then be too coarse beside it.
    fn split(&mut self, block: BlockId, spending: &mut Spending<impl Fn(BlockId) -> bool>) {
        if self.is_split(block) || !self.nodes.contains_key(&ancestor(block, self.top_level)) {
            return;
        }
        if block.level < self.top_level {
            block.neighbours().for_each(|neighbour| self.split(neighbour.parent(), spending));
        }
        self.nodes.insert(block, true);
        for child in block.children() {
            self.nodes.insert(child, false);
            spending.on(child);
        }
    }

    /// Splits a new block as far as the finer ones beside it require.
    fn conform(&mut self, block: BlockId, spending: &mut Spending<impl Fn(BlockId) -> bool>) {
        if self.must_be_split(block) {
            self.split(block, spending);
            block.children().into_iter().for_each(|child| self.conform(child, spending));
        }
    }
}

fn ancestor(block: BlockId, level: u32) -> BlockId {
    BlockId { level, at: block.at.map(|at| at >> (level - block.level)) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn leaves_stay_within_a_level_of_their_neighbours_and_reach_the_goal_on_any_allowance() {
        let (mut tree, mut random, mut eye) = (Tree::new(4, 0), Random::new(5), DVec3::ZERO);
        for step in 0..40 {
            eye += DVec3::from([(); 3].map(|()| random.range(-90.0, 90.0)));
            let goal =
                Goal { eye, detail: random.range(0.5, 1.0), range: random.range(40.0, 300.0), extent: Span::WORLD };
            let allowances = [random.range(1.0, 60.0) as u64; 2];
            while tree.approach(&goal, allowances, |_| true) && step % 8 == 0 {}
            for leaf in tree.leaves() {
                for beside in leaf.neighbours() {
                    let holder = (beside.level..4).find(|level| tree.nodes.contains_key(&ancestor(beside, *level)));
                    assert!(holder.is_none_or(|level| level <= leaf.level + 1), "{leaf:?} at step {step}");
                }
                assert!(step % 8 != 0 || !goal.splits(leaf, 1.0));
            }
            let split = tree.nodes.values().filter(|is_split| **is_split).count();
            assert_eq!(tree.nodes.keys().filter(|block| block.level < 3).count(), 8 * split);
        }
    }
}
