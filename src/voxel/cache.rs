//! The meshes of blocks, kept in one device buffer, the *pool*. The cache also remembers the blocks that have no
//! surface.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use glam::UVec4;

use super::block::{BlockId, RECORD_BYTES};
use super::mesher::FinishedMesh;
use crate::error::Result;
use crate::gpu::{Buffer, Commands, Device};
use crate::ranges::RangeAllocator;

/// Vertices, triangles, and the same for the seams, one after the other in the pool.
#[derive(Clone, Copy)]
pub(super) struct Mesh {
    pub first: u32,
    pub counts: UVec4,
    pub face_triangles: [u32; 3],
}

impl Mesh {
    pub fn records(&self) -> Range<u32> {
        self.first..self.first + self.counts.element_sum()
    }
}

#[derive(Clone, Copy)]
pub(super) struct CacheEntry {
    /// `None` for a block without a surface.
    pub mesh: Option<Mesh>,
    /// Whether an edit nearby has changed its light, though not its shape.
    pub has_stale_light: bool,
}

pub(super) struct MeshCache {
    pub pool: Buffer,
    space: RangeAllocator,
    entries: HashMap<BlockId, CacheEntry>,
    /// Meshes that have left the cache, and whose memory is kept for as long as they are pinned.
    retired: Vec<Range<u32>>,
    /// The first record of each mesh that is being drawn, in order.
    pinned: Vec<u32>,
    candidates: Vec<(u64, BlockId)>,
    pub evictions: u64,
}

impl MeshCache {
    /// Its lists have room for `blocks`.
    pub fn new(device: &Arc<Device>, bytes: u64, blocks: usize) -> Result<Self> {
        Ok(Self {
            pool: Buffer::on_device(device, "voxel pool", bytes)?,
            space: RangeAllocator::new((bytes / RECORD_BYTES) as u32, blocks),
            // Half full at most, so that clearing out removed entries needs no new table.
            entries: HashMap::with_capacity(2 * blocks),
            retired: Vec::with_capacity(blocks),
            pinned: Vec::with_capacity(blocks),
            candidates: Vec::with_capacity(blocks),
            evictions: 0,
        })
    }

    pub fn capacity(&self) -> u32 {
        self.space.capacity()
    }

    pub fn used_bytes(&self) -> u64 {
        RECORD_BYTES * u64::from(self.space.used())
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn empty_blocks(&self) -> usize {
        self.entries.values().filter(|entry| entry.mesh.is_none()).count()
    }

    pub fn get(&self, block: BlockId) -> Option<&CacheEntry> {
        self.entries.get(&block)
    }

    pub fn insert_empty(&mut self, block: BlockId) {
        self.entries.insert(block, CacheEntry { mesh: None, has_stale_light: false });
    }

    /// Copies a mesh into the pool, which is in `Use::CopyDestination`. Returns whether it had room.
    pub fn add(&mut self, commands: Commands<'_>, finished: &FinishedMesh, workspace: &Buffer) -> bool {
        let FinishedMesh { block, counts, face_triangles, .. } = *finished;
        if counts == UVec4::ZERO {
            self.insert_empty(block);
            return true;
        }
        let Some(first) = self.space.allocate(counts.element_sum()) else { return false };
        let mut offset = RECORD_BYTES * u64::from(first);
        for part in 0..4 {
            let [start, length] = [finished.first[part], counts[part]].map(|records| RECORD_BYTES * u64::from(records));
            commands.copy_range(workspace, start..start + length, &self.pool, offset);
            offset += length;
        }
        self.entries
            .insert(block, CacheEntry { mesh: Some(Mesh { first, counts, face_triangles }), has_stale_light: false });
        true
    }

    /// Lets `keep` change each entry, and forgets those for which it returns false.
    pub fn retain(&mut self, mut keep: impl FnMut(BlockId, &mut CacheEntry) -> bool) {
        let forgotten = self.entries.extract_if(|block, entry| !keep(*block, entry));
        self.retired.extend(forgotten.filter_map(|(_, entry)| entry.mesh).map(|mesh| mesh.records()));
        self.release();
    }

    pub fn forget(&mut self, block: BlockId) {
        self.retired.extend(self.entries.remove(&block).and_then(|entry| entry.mesh).map(|mesh| mesh.records()));
    }

    /// Keeps the memory of these meshes, named by their first records, from being reused. All others are unpinned.
    pub fn pin(&mut self, meshes: impl Iterator<Item = u32>) {
        self.pinned.clear();
        self.pinned.extend(meshes);
        self.pinned.sort_unstable();
        self.release();
    }

    fn release(&mut self) {
        let unpinned = self.retired.extract_if(.., |records| self.pinned.binary_search(&records.start).is_err());
        unpinned.for_each(|records| self.space.free(records));
    }

    /// Forgets blocks that are not pinned, farthest first, until `is_enough`. `distance` is `None` for those to keep.
    pub fn evict(&mut self, distance: impl Fn(BlockId, &CacheEntry) -> Option<f64>, is_enough: impl Fn(&Self) -> bool) {
        let is_pinned =
            |entry: &CacheEntry| entry.mesh.is_some_and(|mesh| self.pinned.binary_search(&mesh.first).is_ok());
        let unpinned = self.entries.iter().filter(|(_, entry)| !is_pinned(entry));
        self.candidates.clear();
        self.candidates
            .extend(unpinned.filter_map(|(block, entry)| Some((distance(*block, entry)?.to_bits(), *block))));
        self.candidates.sort_unstable();
        while let Some((_, block)) = self.candidates.pop().filter(|_| !is_enough(self)) {
            if let Some(mesh) = self.entries.remove(&block).and_then(|entry| entry.mesh) {
                self.space.free(mesh.records());
                self.evictions += 1;
            }
        }
    }
}
