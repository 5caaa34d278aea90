//! Keeps the blocks around the eye meshed as the eye moves and the field is edited.
//!
//! It works in *rounds*, each of which may take several frames. A round takes in the edits so far, splits and merges a
//! few nodes of the octree, and meshes the leaves that are not in the cache. The new octree is drawn only when all of
//! those are ready, so no frame has neighbouring blocks that disagree at a face.

use std::sync::Arc;

use glam::DVec3;

use super::block::BlockId;
use super::cache::{CacheEntry, MeshCache};
use super::constants::CELLS;
use super::draw_list::DrawList;
use super::mesher::{Mesher, MesherSettings};
use super::octree::{LodTarget, MeshingBudget, Octree};
use super::{VoxelField, VoxelSettings, VoxelStats};
use crate::error::Result;
use crate::gpu::{Device, Frame, MemoryUse, Use};

/// The lists have room for this many blocks, and the cache is trimmed to it unless the tree is over half as large.
const CAPACITY: usize = 8192;
/// The longest range, in widths of the largest block.
const MAX_RANGE: f64 = 16.0;
/// A tree may have this share of the pool. The rest lets its successor be made while it is shown.
const POOL_SHARE: f64 = 0.75;
/// Each time that the pool is full, the distances of detail are multiplied by this.
const DETAIL_CUT: f64 = 0.8;
/// The tree is looked at again when the eye has moved by this many cells.
const REPLAN_DISTANCE: f64 = 2.0;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// Nothing needs doing while the eye is about here.
    Idle(DVec3),
    /// `pool_was_full` says that the pool could not hold the last round.
    Planning { pool_was_full: bool },
    /// Waiting for the round's meshes. `is_pool_full` says that one of them has found no room.
    Meshing { fades: bool, is_pool_full: bool },
}

pub(super) struct Streamer {
    pub mesher: Mesher,
    pub cache: MeshCache,
    pub draw_list: DrawList,
    tree: Octree,
    settings: VoxelSettings,
    phase: Phase,
    /// How many of the field's edits the cache takes into account.
    edits: usize,
    /// Whether the shaders have changed since the cached meshes were made.
    is_outdated: bool,
    /// What the distances of detail are multiplied by so that the meshes fit the pool: 1 if they fit as asked.
    detail_scale: f64,
    /// Where the eye was when that last changed.
    scaled_at: DVec3,
    /// How many records of the pool the latest tree takes.
    tree_records: u32,
    empty_blocks: u32,
    /// Working space: leaves, each after the bits of its distance so that they sort nearest first.
    to_mesh: Vec<(u64, BlockId)>,
}

impl Streamer {
    pub fn new(device: &Arc<Device>, field: &VoxelField, settings: &VoxelSettings) -> Result<Self> {
        let VoxelSettings { method, levels, max_edits, .. } = *settings;
        let meshing = MesherSettings { method, levels, max_edits: max_edits as usize, memory: MemoryUse::Device };
        Ok(Self {
            mesher: Mesher::new(device, field, &meshing)?,
            cache: MeshCache::new(device, settings.pool_bytes, CAPACITY + CAPACITY / 2)?,
            draw_list: DrawList::new(settings.fade_frames, CAPACITY),
            tree: Octree::new(settings.levels, CAPACITY),
            settings: settings.clone(),
            phase: Phase::Planning { pool_was_full: false },
            edits: 0,
            is_outdated: false,
            detail_scale: 1.0,
            scaled_at: DVec3::ZERO,
            tree_records: 0,
            empty_blocks: 0,
            to_mesh: Vec::with_capacity(CAPACITY),
        })
    }

    /// Has the next round mesh everything again, with new pipelines.
    pub fn mark_outdated(&mut self) {
        self.is_outdated = true;
    }

    /// `eye` is in cells. The field has been uploaded.
    pub fn update(&mut self, frame: &mut Frame<'_>, field: &VoxelField, eye: DVec3) -> Result<VoxelStats> {
        self.draw_list.advance(&mut self.cache);
        self.collect(frame, eye)?;
        let has_changes = self.is_outdated || self.edits < field.edits.len();
        if matches!(self.phase, Phase::Idle(at) if has_changes || at.distance(eye) > REPLAN_DISTANCE) {
            self.phase = Phase::Planning { pool_was_full: false };
        }
        // Twice, since a round that needs no meshing is ready at once.
        for _ in 0..2 {
            self.finish_round(eye);
            if let Phase::Planning { pool_was_full } = self.phase {
                self.plan(field, eye, pool_was_full)?;
            }
        }
        let budget = self.settings.budget.unwrap_or(u32::MAX);
        let started_blocks = self.mesher.start(frame, field, &field.edits[..self.edits], budget);
        self.draw_list.sort(eye);
        Ok(VoxelStats {
            complete: matches!(self.phase, Phase::Idle(_)) && !self.draw_list.is_fading(),
            started_blocks,
            pending_blocks: self.mesher.pending() as u32,
            shown_blocks: self.draw_list.blocks,
            vertices: self.draw_list.vertices,
            triangles: self.draw_list.triangles,
            empty_blocks: self.empty_blocks,
            pool_bytes_used: self.cache.used_bytes(),
            pool_full: self.detail_scale < 1.0,
            evicted_blocks: self.cache.evictions,
            overflowed_blocks: self.mesher.overflows,
            nan_blocks: self.mesher.nan_blocks,
        })
    }

    /// Moves finished meshes into the pool.
    fn collect(&mut self, frame: &Frame<'_>, eye: DVec3) -> Result<()> {
        let Phase::Meshing { is_pool_full, .. } = &mut self.phase else { return Ok(()) };
        let (commands, cache, mut is_copying) = (frame.commands(), &mut self.cache, false);
        while let Some((finished, workspace)) = self.mesher.take_finished(frame)? {
            if !std::mem::replace(&mut is_copying, true) {
                commands.buffers_barrier(&[Use::DrawInput, Use::CopyDestination], &[Use::CopyDestination]);
            }
            // A sixteenth of the pool at a time, so that most meshes find room at once.
            while !*is_pool_full && !cache.add(commands, &finished, workspace) {
                let (before, share) = (cache.used_bytes(), cache.pool.size / 16);
                let evictable = |block, entry: &CacheEntry| {
                    (entry.mesh.is_some() && !self.tree.is_leaf(block)).then(|| distance(block, eye))
                };
                cache.evict(evictable, |cache| cache.used_bytes() + share <= before);
                *is_pool_full = cache.used_bytes() == before;
            }
        }
        if is_copying {
            commands.buffers_barrier(&[Use::CopyDestination], &[Use::DrawInput]);
        }
        if *is_pool_full {
            self.mesher.cancel_waiting();
        }
        Ok(())
    }

    /// Starts to draw the round's tree, once its meshes are ready and the last fade has ended.
    fn finish_round(&mut self, eye: DVec3) {
        let Phase::Meshing { fades, is_pool_full } = self.phase else { return };
        if self.mesher.pending() > 0 || self.draw_list.is_fading() {
            return;
        }
        self.empty_blocks = self.cache.empty_blocks() as u32;
        let meshes = self.tree.leaves().filter_map(|block| self.cache.get(block)?.mesh);
        self.tree_records = meshes.map(|mesh| mesh.counts.element_sum()).sum();
        let is_too_large = f64::from(self.tree_records) > POOL_SHARE * f64::from(self.cache.capacity());
        if is_too_large || (is_pool_full && self.draw_list.items.is_empty()) {
            if self.detail_scale == 1.0 {
                log::warn!("the voxel pool of {} bytes is full, so detail and range are cut", self.cache.pool.size);
            }
            (self.detail_scale, self.scaled_at) = (self.detail_scale * DETAIL_CUT, eye);
        } else if is_pool_full {
            // The old tree is what stands in the way, as after a teleport.
            self.draw_list.clear(&mut self.cache);
        } else {
            self.draw_list.replace(&self.tree, &mut self.cache, fades);
        }
        self.phase = Phase::Planning { pool_was_full: is_too_large || is_pool_full };
    }

    fn plan(&mut self, field: &VoxelField, eye: DVec3, pool_was_full: bool) -> Result<()> {
        let is_rebuilt = self.is_outdated;
        if is_rebuilt {
            self.mesher.rebuild(field)?;
            self.cache.retain(|_, _| false);
            self.is_outdated = false;
        }
        let is_edited = self.take_edits(field);
        let pool_has_room =
            f64::from(self.tree_records) < POOL_SHARE * DETAIL_CUT.powi(3) * f64::from(self.cache.capacity());
        if pool_has_room && self.scaled_at.distance(eye) > CELLS.into() {
            (self.detail_scale, self.scaled_at) = ((self.detail_scale / DETAIL_CUT).min(1.0), eye);
        }

        // A round lasts about as long as a fade, unless an edit is waiting to be seen.
        let frames = if is_edited { 1 } else { u64::from(self.settings.fade_frames).clamp(4, 16) };
        let blocks = self.settings.budget.map_or(u64::MAX, |budget| frames * u64::from(budget));
        let budget = match pool_was_full {
            true => MeshingBudget { coarsening: u64::MAX, refining: 1 },
            false => MeshingBudget { coarsening: blocks.div_ceil(2), refining: blocks },
        };
        let needs_meshing = |block| self.cache.get(block).is_none() && field.may_have_surface(block, self.edits);
        let is_changed = self.tree.update(&self.target(field, eye), budget, needs_meshing);

        self.list_leaves(eye, |entry| entry.is_some_and(|entry| entry.has_stale_light));
        self.to_mesh.iter().take(blocks.min(1 << 30) as usize).for_each(|(_, block)| self.cache.forget(*block));
        self.list_leaves(eye, |entry| entry.is_none());
        let is_needed = is_changed || is_edited || pool_was_full || !self.to_mesh.is_empty();
        self.trim_cache(eye);
        let empty = self.to_mesh.extract_if(.., |(_, block)| !field.may_have_surface(*block, self.edits));
        empty.for_each(|(_, block)| self.cache.insert_empty(block));
        self.mesher.request(self.to_mesh.iter().map(|(_, block)| *block));
        let fades = is_changed || is_rebuilt || pool_was_full;
        self.phase = if is_needed { Phase::Meshing { fades, is_pool_full: false } } else { Phase::Idle(eye) };
        Ok(())
    }

    /// Forgets the blocks that new edits touch, and marks those whose occlusion rays may meet them.
    fn take_edits(&mut self, field: &VoxelField) -> bool {
        let new = &field.edits[std::mem::replace(&mut self.edits, field.edits.len())..];
        if !new.is_empty() {
            self.cache.retain(|block, entry| {
                let intersects = |region| new.iter().any(|edit| edit.samples().intersects(region));
                entry.has_stale_light |= entry.mesh.is_some() && intersects(field.occlusion_box(block));
                !intersects(if entry.mesh.is_some() { block.samples_with_margin() } else { block.samples() })
            });
        }
        !new.is_empty()
    }

    fn list_leaves(&mut self, eye: DVec3, is_chosen: impl Fn(Option<&CacheEntry>) -> bool) {
        let chosen = self.tree.leaves().filter(|block| is_chosen(self.cache.get(*block)));
        self.to_mesh.clear();
        self.to_mesh.extend(chosen.map(|block| (distance(block, eye).to_bits(), block)));
        self.to_mesh.sort_unstable();
    }

    fn trim_cache(&mut self, eye: DVec3) {
        if self.cache.len() > CAPACITY {
            let kept = (CAPACITY * 3 / 4).max(2 * self.tree.leaves().count());
            let evictable = |block, _: &CacheEntry| (!self.tree.is_leaf(block)).then(|| distance(block, eye));
            self.cache.evict(evictable, |cache| cache.len() <= kept);
        }
    }

    fn target(&self, field: &VoxelField, eye: DVec3) -> LodTarget {
        let (VoxelSettings { levels, detail, range, .. }, extent) = (&self.settings, field.extent);
        let largest = f64::from(CELLS << (levels - 1));
        let asked = range.map(|metres| metres / field.settings.cell_size);
        let range = match extent.block_count(levels - 1) <= CAPACITY as f64 {
            true => asked
                .unwrap_or(f64::MAX)
                .min(extent.bounds().centre().distance(eye) + extent.high.as_dvec3().distance(extent.low.as_dvec3())),
            false => asked.unwrap_or(2.0 * detail * largest).min(MAX_RANGE * largest),
        };
        // Detail goes first, and the horizon only once there is little of that left.
        LodTarget { eye, detail: detail * self.detail_scale, range: range * (4.0 * self.detail_scale).min(1.0), extent }
    }
}

fn distance(block: BlockId, eye: DVec3) -> f64 {
    block.samples().bounds().distance(eye)
}
