//! Builds a whole hierarchy from the top, by the surface area heuristic over bins (Wald, "On fast Construction of
//! SAH-based Bounding Volume Hierarchies", 2007).

use super::hierarchy::{Hierarchy, NO_NODE, Node, area};
use crate::view::Bounds;

const BINS: usize = 16;
/// Below this depth ranges are halved, which bounds the recursion however the objects lie.
const DEEPEST_CHOICE: u32 = 48;

impl Hierarchy {
    /// Objects keep their nodes, and all the others are made anew.
    pub(super) fn rebuild(&mut self) {
        let mut objects = Vec::new();
        for node in 0..self.nodes.len() as u32 {
            match self.node(node).count {
                0 => {}
                1 => objects.push((self.node(node).bounds, node)),
                _ => self.release(node),
            }
        }
        let root = self.build(&mut objects, 0);
        self.replace(NO_NODE, NO_NODE, root);
    }

    fn build(&mut self, objects: &mut [(Bounds, u32)], depth: u32) -> u32 {
        if let [(_, object)] = objects {
            return *object;
        }
        let middle = split(objects, depth < DEEPEST_CHOICE);
        let (before, after) = objects.split_at_mut(middle);
        let children = [self.build(before, depth + 1), self.build(after, depth + 1)];
        let node = self.allocate(Node { bounds: Bounds::EMPTY, parent: NO_NODE, children, count: 0 });
        children.into_iter().for_each(|child| self.nodes[child as usize].parent = node);
        self.fit(node);
        node
    }
}

/// Orders `objects` into two groups, neither empty, and returns where the second starts.
fn split(objects: &mut [(Bounds, u32)], may_choose: bool) -> usize {
    let centre = |(bounds, _): &(Bounds, u32)| Bounds { min: bounds.centre(), max: bounds.centre() };
    let centres = objects.iter().map(centre).fold(Bounds::EMPTY, Bounds::union);
    let axis = (centres.max - centres.min).max_position();
    let (start, scale) = (centres.min[axis], BINS as f64 / (centres.max - centres.min)[axis]);
    let along = |(bounds, _): &(Bounds, u32)| 0.5 * (bounds.min[axis] + bounds.max[axis]);

    let mut middle = objects.len() / 2;
    if may_choose && objects.len() > 2 {
        let mut bins = [(Bounds::EMPTY, 0); BINS];
        for object in objects.iter() {
            let bin = &mut bins[(((along(object) - start) * scale) as usize).min(BINS - 1)];
            *bin = (bin.0.union(object.0), bin.1 + 1);
        }
        middle = cheapest_cut(bins).unwrap_or(middle);
    }
    objects.select_nth_unstable_by(middle, |a, b| along(a).total_cmp(&along(b)));
    middle
}

/// The number of objects before the best cut between two bins, if any cut has objects on both sides.
fn cheapest_cut(bins: [(Bounds, usize); BINS]) -> Option<usize> {
    let join = |a: (Bounds, usize), b: (Bounds, usize)| (a.0.union(b.0), a.1 + b.1);
    let (mut up_to, mut from) = (bins, bins);
    for bin in 1..BINS {
        up_to[bin] = join(up_to[bin - 1], bins[bin]);
        from[BINS - 1 - bin] = join(from[BINS - bin], bins[BINS - 1 - bin]);
    }
    let cuts = up_to.iter().zip(&from[1..]).filter(|(before, after)| before.1 > 0 && after.1 > 0);
    let cost = |(bounds, count): &(Bounds, usize)| area(*bounds) * *count as f64;
    let costs = cuts.map(|(before, after)| (cost(before) + cost(after), before.1));
    costs.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, count)| count)
}
