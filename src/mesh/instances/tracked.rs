//! Keeps a batch's instances in the hierarchy that occlusion culling walks.

use super::clusters::InstanceSet;
use crate::error::Result;
use crate::mesh::spatial::extent::Extents;
use crate::view::Bounds;
use crate::visibility::{Hierarchy, ObjectId};

#[derive(Clone, Copy, Default)]
struct Entry {
    object: Option<ObjectId>,
    is_changed: bool,
}

#[derive(Default)]
pub(crate) struct Tracked {
    /// By the index of the instance's handle.
    entries: Vec<Entry>,
    changed: Vec<u32>,
}

/// The indices of the batch's handle and the instance's in an object's key.
pub(crate) fn from_key(key: u64) -> [u32; 2] {
    [(key >> 32) as u32, key as u32]
}

impl Tracked {
    /// With all of `set` still to be inserted.
    pub fn new(set: &InstanceSet) -> Self {
        let mut tracked = Self::default();
        set.clusters
            .iter()
            .flat_map(|cluster| cluster.slots())
            .for_each(|slot| tracked.touch(set.owners[slot as usize]));
        tracked
    }

    /// Notes that an instance has come, changed or gone.
    pub fn touch(&mut self, owner: u32) {
        self.entries.resize(self.entries.len().max(owner as usize + 1), Entry::default());
        if !std::mem::replace(&mut self.entries[owner as usize].is_changed, true) {
            self.changed.push(owner);
        }
    }

    /// Brings `hierarchy` up to date for the batch with the index `batch`.
    pub fn update(
        &mut self,
        hierarchy: &mut Hierarchy,
        batch: u32,
        set: &InstanceSet,
        extents: &impl Extents,
    ) -> Result<()> {
        while let Some(&owner) = self.changed.last() {
            let entry = &mut self.entries[owner as usize];
            let bounds = set.find(owner).map(|(slot, _)| extents.in_world(&set.records[slot as usize]));
            // A transform near the largest `f32` overflows.
            let bounds =
                bounds.map(|bounds| if (bounds.max - bounds.min).is_finite() { bounds } else { Bounds::EVERYWHERE });
            let key = u64::from(batch) << 32 | u64::from(owner);
            let object = match (entry.object, bounds) {
                (Some(object), Some(Bounds { min, max })) => hierarchy.set(object, min, max).map(|()| Some(object))?,
                (None, Some(Bounds { min, max })) => Some(hierarchy.insert(key, min, max)?),
                (Some(object), None) => hierarchy.remove(object).map(|()| None)?,
                (None, None) => None,
            };
            *entry = Entry { object, is_changed: false };
            self.changed.pop();
        }
        Ok(())
    }

    pub fn leave(self, hierarchy: &mut Hierarchy) -> Result<()> {
        self.entries.iter().filter_map(|entry| entry.object).try_for_each(|object| hierarchy.remove(object))
    }
}
