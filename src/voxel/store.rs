//! The pool of meshes, and the record of what is known about each block.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use glam::UVec4;

use super::block::{BlockId, RECORD_BYTES};
use super::mesher::Meshed;
use super::ranges::Ranges;
use crate::error::Result;
use crate::gpu::{Buffer, Commands, Device};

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
pub(super) struct Record {
    /// `None` for a block without a surface.
    pub mesh: Option<Mesh>,
    /// Whether an edit nearby has changed its light, though not its shape.
    pub has_stale_light: bool,
}

pub(super) struct Store {
    pub pool: Buffer,
    space: Ranges,
    records: HashMap<BlockId, Record>,
    /// Meshes that are off the record, and may still be shown.
    retired: Vec<Range<u32>>,
    /// The first record of each mesh that is being shown, in order.
    shown: Vec<u32>,
    spare: Vec<(u64, BlockId)>,
    pub evictions: u64,
}

impl Store {
    /// Its lists have room for `blocks`.
    pub fn new(device: &Arc<Device>, bytes: u64, blocks: usize) -> Result<Self> {
        Ok(Self {
            pool: Buffer::on_device(device, "voxel pool", bytes)?,
            space: Ranges::new((bytes / RECORD_BYTES) as u32, blocks),
            // Half full at most, so that clearing out removed entries needs no new table.
            records: HashMap::with_capacity(2 * blocks),
            retired: Vec::with_capacity(blocks),
            shown: Vec::with_capacity(blocks),
            spare: Vec::with_capacity(blocks),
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
        self.records.len()
    }

    pub fn empty_blocks(&self) -> usize {
        self.records.values().filter(|record| record.mesh.is_none()).count()
    }

    pub fn get(&self, block: BlockId) -> Option<&Record> {
        self.records.get(&block)
    }

    pub fn record_empty(&mut self, block: BlockId) {
        self.records.insert(block, Record { mesh: None, has_stale_light: false });
    }

    /// Copies a mesh into the pool, which is in `Use::CopyDestination`. Returns whether it had room.
    pub fn add(&mut self, commands: Commands<'_>, meshed: &Meshed, workspace: &Buffer) -> bool {
        let Meshed { block, counts, face_triangles, .. } = *meshed;
        if counts == UVec4::ZERO {
            self.record_empty(block);
            return true;
        }
        let Some(first) = self.space.take(counts.element_sum()) else { return false };
        let mut offset = RECORD_BYTES * u64::from(first);
        for part in 0..4 {
            let [start, length] = [meshed.first[part], counts[part]].map(|records| RECORD_BYTES * u64::from(records));
            commands.copy_range(workspace, start..start + length, &self.pool, offset);
            offset += length;
        }
        self.records
            .insert(block, Record { mesh: Some(Mesh { first, counts, face_triangles }), has_stale_light: false });
        true
    }

    /// Lets `keep` change each record, and forgets those for which it returns false.
    pub fn retain(&mut self, mut keep: impl FnMut(BlockId, &mut Record) -> bool) {
        let forgotten = self.records.extract_if(|block, record| !keep(*block, record));
        self.retired.extend(forgotten.filter_map(|(_, record)| record.mesh).map(|mesh| mesh.records()));
        self.release();
    }

    pub fn forget(&mut self, block: BlockId) {
        self.retired.extend(self.records.remove(&block).and_then(|record| record.mesh).map(|mesh| mesh.records()));
    }

    /// Says which meshes must stay as they are, by their first records.
    pub fn set_shown(&mut self, meshes: impl Iterator<Item = u32>) {
        self.shown.clear();
        self.shown.extend(meshes);
        self.shown.sort_unstable();
        self.release();
    }

    fn release(&mut self) {
        let unseen = self.retired.extract_if(.., |records| self.shown.binary_search(&records.start).is_err());
        unseen.for_each(|records| self.space.give_back(records));
    }

    /// Forgets blocks that are not shown, farthest first, until `is_enough`. `distance` is `None` for those to keep.
    pub fn evict(&mut self, distance: impl Fn(BlockId, &Record) -> Option<f64>, is_enough: impl Fn(&Self) -> bool) {
        let is_shown = |record: &Record| record.mesh.is_some_and(|mesh| self.shown.binary_search(&mesh.first).is_ok());
        let unseen = self.records.iter().filter(|(_, record)| !is_shown(record));
        self.spare.clear();
        self.spare.extend(unseen.filter_map(|(block, record)| Some((distance(*block, record)?.to_bits(), *block))));
        self.spare.sort_unstable();
        while let Some((_, block)) = self.spare.pop().filter(|_| !is_enough(self)) {
            if let Some(mesh) = self.records.remove(&block).and_then(|record| record.mesh) {
                self.space.give_back(mesh.records());
                self.evictions += 1;
            }
        }
    }
}
