//! Culling on the CPU: the slots that a view needs, joined into the fewest ranges (*GPU Gems 2*, chapter 4).

use std::ops::Range;

use super::clusters::{Class, InstanceSet};
use super::detail::Detail;
use super::shape::Shape;
use crate::view::Frustum;

/// The least that is culled on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Grain {
    Batch,
    Cluster,
    Instance,
}

/// Neighbouring slots that can share a draw.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Run {
    pub slots: Range<u32>,
    pub level: usize,
    pub class: Class,
}

/// With no `frustum`, everything is in view.
pub(super) fn find_runs(
    set: &InstanceSet,
    shape: &Shape,
    (frustum, grain): (Option<&Frustum>, Grain),
    detail: &Detail,
    runs: &mut Vec<Run>,
) {
    runs.clear();
    let mut join = |run: Run| match runs.last_mut() {
        Some(last) if (last.slots.end, last.level, last.class) == (run.slots.start, run.level, run.class) => {
            last.slots.end = run.slots.end;
        }
        _ => runs.push(run),
    };
    let frustum = frustum.filter(|frustum| grain != Grain::Batch || !frustum.may_see(&set.tree.root()));
    set.tree.visit(frustum, &mut |index, crossed| {
        let (cluster, crossed) = (&set.clusters[index], crossed.filter(|_| grain == Grain::Instance));
        let (class, common_level) = (cluster.class, detail.common_level(shape, cluster, &set.tree.leaf(index)));
        if let (None, Some(level)) = (crossed, common_level) {
            return join(Run { slots: cluster.slots(), level, class });
        }
        for slot in cluster.slots() {
            let record = &set.records[slot as usize];
            if crossed.is_none_or(|frustum| frustum.may_see(&shape.extent.in_world(record))) {
                let level = common_level.unwrap_or_else(|| detail.level(shape, record));
                join(Run { slots: slot..slot + 1, level, class });
            }
        }
    });
}
