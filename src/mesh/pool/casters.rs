//! Keeps track of the objects whose shadows can be cached: those that have never changed, and have one level of detail.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::mesh::instances::clusters::Class;
use crate::shadow::StillCasters;
use crate::view::Bounds;

/// Set in the group of every other object, so that those have clusters and multi-draws of their own.
pub(crate) const MOVING: u32 = 1 << 31;

/// Fewer triangles are drawn again in about the time that copying the maps takes.
const LEAST_TRIANGLES: u64 = 1 << 18;

impl Class {
    pub fn is_still(self) -> bool {
        self.group & MOVING == 0
    }

    /// Its place in the table of groups.
    pub fn group_index(self) -> u32 {
        self.group & !MOVING
    }
}

pub(crate) struct CasterLog {
    triangles: u64,
    version: u64,
    /// Round all that has come or gone since that version.
    changed: Bounds,
}

fn new_version() -> u64 {
    static VERSIONS: AtomicU64 = AtomicU64::new(0);
    VERSIONS.fetch_add(1, Relaxed)
}

impl CasterLog {
    pub fn new() -> Self {
        Self { triangles: 0, version: new_version(), changed: Bounds::EMPTY }
    }

    pub fn add(&mut self, bounds: Bounds, triangles: u32) {
        self.triangles += u64::from(triangles);
        self.touch(bounds);
    }

    pub fn remove(&mut self, bounds: Bounds, triangles: u32) {
        self.triangles -= u64::from(triangles);
        self.touch(bounds);
    }

    /// Notes that what lies in `bounds` casts another shadow now.
    pub fn touch(&mut self, bounds: Bounds) {
        let is_finite = (bounds.max - bounds.min).is_finite();
        self.changed = self.changed.union(if is_finite { bounds } else { Bounds::EVERYWHERE });
    }

    pub fn is_worth_caching(&self) -> bool {
        self.triangles >= LEAST_TRIANGLES
    }

    /// The present state, and what has changed since the last call.
    pub fn take(&mut self) -> StillCasters {
        let (previous_version, changed) = (self.version, std::mem::replace(&mut self.changed, Bounds::EMPTY));
        if !changed.is_empty() {
            self.version = new_version();
        }
        StillCasters { version: self.version, previous_version, changed }
    }
}
