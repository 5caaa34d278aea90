//! A complete binary tree of boxes over an array whose neighbours are near each other.

use glam::DVec3;

use crate::view::{Bounds, Frustum};

/// Node 1 is the root, the children of node `n` are `2n` and `2n + 1`, and the leaves fill the second half.
#[derive(Default)]
pub(crate) struct BoxTree {
    nodes: Vec<Bounds>,
}

impl BoxTree {
    fn first_leaf(&self) -> usize {
        self.nodes.len() / 2
    }

    pub fn clear(&mut self) {
        self.nodes.fill(Bounds::EMPTY);
    }

    pub fn root(&self) -> Bounds {
        self.nodes.get(1).copied().unwrap_or(Bounds::EMPTY)
    }

    pub fn leaf(&self, leaf: usize) -> Bounds {
        self.nodes.get(self.first_leaf() + leaf).copied().unwrap_or(Bounds::EMPTY)
    }

    pub fn set(&mut self, leaf: usize, bounds: Bounds) {
        if leaf >= self.first_leaf() {
            let old = std::mem::replace(&mut self.nodes, vec![Bounds::EMPTY; 2 * (leaf + 1).next_power_of_two()]);
            old[old.len() / 2..].iter().enumerate().for_each(|(leaf, bounds)| self.set(leaf, *bounds));
        }
        let mut node = self.first_leaf() + leaf;
        self.nodes[node] = bounds;
        while node > 1 {
            node /= 2;
            self.nodes[node] = self.nodes[2 * node].union(self.nodes[2 * node + 1]);
        }
    }

    /// The least `distance` of any leaf from `point`. The search stops at the first that is within `enough`.
    pub fn nearest(&self, point: DVec3, enough: f64, distance: &impl Fn(usize) -> f64) -> f64 {
        let mut least = f64::INFINITY;
        self.approach(1, point, enough, distance, &mut least);
        least
    }

    fn approach(&self, node: usize, point: DVec3, enough: f64, distance: &impl Fn(usize) -> f64, least: &mut f64) {
        let gap = |node: usize| self.nodes.get(node).map_or(f64::INFINITY, |bounds| bounds.distance(point));
        if *least <= enough || gap(node) >= *least {
            return;
        }
        if let Some(leaf) = node.checked_sub(self.first_leaf()) {
            *least = least.min(distance(leaf));
            return;
        }
        let nearer = 2 * node + usize::from(gap(2 * node + 1) < gap(2 * node));
        [nearer, nearer ^ 1].into_iter().for_each(|child| self.approach(child, point, enough, distance, least));
    }

    /// Calls `found`, in order, with each leaf that may show, and with `frustum` again if the leaf crosses its edge.
    pub fn visit(&self, frustum: Option<&Frustum>, found: &mut impl FnMut(usize, Option<&Frustum>)) {
        self.descend(1, frustum, found);
    }

    fn descend(&self, node: usize, frustum: Option<&Frustum>, found: &mut impl FnMut(usize, Option<&Frustum>)) {
        let Some(bounds) = self.nodes.get(node).filter(|bounds| !bounds.is_empty()) else { return };
        if frustum.is_some_and(|frustum| !frustum.may_see(bounds)) {
            return;
        }
        let frustum = frustum.filter(|frustum| !frustum.contains(bounds));
        match node.checked_sub(self.first_leaf()) {
            Some(leaf) => found(leaf, frustum),
            None => (2 * node..2 * node + 2).for_each(|child| self.descend(child, frustum, found)),
        }
    }
}
