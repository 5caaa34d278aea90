//! Culling on the CPU: the slots that a view needs, joined into the fewest ranges (*GPU Gems 2*, chapter 4).

use std::ops::Range;

use super::clusters::{Class, InstanceSet};
use super::detail::Detail;
use crate::mesh::model::shape::Shape;
use crate::mesh::spatial::extent::Extents;
use crate::view::Frustum;

/// The least that is culled on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Granularity {
    Batch,
    Cluster,
    Instance,
}

/// Neighbouring slots that can share a draw.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Run {
    pub slots: Range<u32>,
    pub level: usize,
    pub class: Class,
    /// What occlusion culling makes it depend on.
    pub predicate: Option<u32>,
    /// Its place in the order of drawing.
    pub rank: u32,
}

impl Run {
    pub fn new(slots: Range<u32>, level: usize, class: Class) -> Self {
        Self { slots, level, class, predicate: None, rank: 0 }
    }

    /// Takes in `next` if that can be part of the same draw.
    fn absorb(&mut self, next: &Self) -> bool {
        let kind = |run: &Self| (run.level, run.class, run.predicate);
        let joins = self.slots.end == next.slots.start && kind(self) == kind(next);
        if joins {
            (self.slots.end, self.rank) = (next.slots.end, self.rank.min(next.rank));
        }
        joins
    }
}

/// Adds `run` to the last of `runs` if they can share a draw, and otherwise after it.
pub(crate) fn push_run(runs: &mut Vec<Run>, run: Run) {
    if !runs.last_mut().is_some_and(|last| last.absorb(&run)) {
        runs.push(run);
    }
}

/// Joins runs that come in any order, and leaves them in that of their ranks.
pub(crate) fn join_runs(runs: &mut Vec<Run>) {
    runs.sort_unstable_by_key(|run| run.slots.start);
    runs.dedup_by(|next, run| run.absorb(next));
    runs.sort_unstable_by_key(|run| run.rank);
}

/// With no `frustum`, everything is in view.
pub(crate) fn find_runs(
    set: &InstanceSet,
    shape: &Shape,
    frustum: Option<&Frustum>,
    granularity: Granularity,
    detail: &Detail,
    runs: &mut Vec<Run>,
) {
    runs.clear();
    let levels = shape.levels();
    let frustum = frustum.filter(|frustum| granularity != Granularity::Batch || !frustum.may_see(&set.tree.root()));
    set.tree.visit(frustum, &mut |index, crossed| {
        let (cluster, crossed) = (&set.clusters[index], crossed.filter(|_| granularity == Granularity::Instance));
        let (class, common_level) = (cluster.class, detail.common_level(levels, cluster, &set.tree.leaf(index)));
        if let (None, Some(level)) = (crossed, common_level) {
            return push_run(runs, Run::new(cluster.slots(), level, class));
        }
        for slot in cluster.slots() {
            let record = &set.records[slot as usize];
            if crossed.is_none_or(|frustum| frustum.may_see(&shape.extent.in_world(record))) {
                let level = common_level.unwrap_or_else(|| detail.level(levels, record));
                push_run(runs, Run::new(slot..slot + 1, level, class));
            }
        }
    });
}
