//! Keeps the blocks round the eye meshed.
//!
//! It works in waves. A wave takes the edits so far, changes the tree a little, and meshes the leaves that this leaves
//! unknown. Only when all of them are ready is the new tree shown, so no frame has blocks that disagree at a face.

use std::sync::Arc;

use glam::DVec3;

use super::block::{BlockId, CELLS};
use super::mesher::Mesher;
use super::shown::Shown;
use super::store::{Record, Store};
use super::tree::{Goal, Tree};
use super::{VoxelField, VoxelSettings, VoxelStats};
use crate::error::Result;
use crate::gpu::{Device, Frame, MemoryUse, Use};

/// The lists are made for this many blocks, and the record is trimmed to it unless the tree is over half as large.
const BLOCKS: usize = 8192;
/// The most of the largest blocks between the eye and the end of the range.
const MAX_RANGE: f64 = 16.0;
/// A tree may have this share of the pool. The rest lets its successor be made while it is shown.
const POOL_SHARE: f64 = 0.75;
/// What a full pool does to the distances of detail.
const RETREAT: f64 = 0.8;
/// The tree is looked at again when the eye has moved by this many cells.
const NOTICED_MOVE: f64 = 2.0;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// Nothing needs doing while the eye is about here.
    Settled(DVec3),
    /// `was_cramped` says that the pool could not hold the last wave.
    Planning {
        was_cramped: bool,
    },
    Meshing {
        fades: bool,
        is_starved: bool,
    },
}

pub(super) struct World {
    pub mesher: Mesher,
    pub store: Store,
    pub shown: Shown,
    tree: Tree,
    settings: VoxelSettings,
    phase: Phase,
    /// How many edits the record takes into account.
    edits: usize,
    /// Whether the shaders have changed since the record was made.
    is_outdated: bool,
    /// The share of the distances that the pool allows, and where the eye was when it last changed.
    reach: (f64, DVec3),
    /// The records of the pool that the latest tree has.
    tree_records: u32,
    empty_blocks: u32,
    unknown: Vec<(u64, BlockId)>,
}

impl World {
    pub fn new(device: &Arc<Device>, field: &VoxelField, settings: &VoxelSettings) -> Result<Self> {
        let limits = (settings.levels, settings.max_edits as usize);
        Ok(Self {
            mesher: Mesher::new(device, field, settings.method, limits, MemoryUse::Device)?,
            store: Store::new(device, settings.pool_bytes, BLOCKS + BLOCKS / 2)?,
            shown: Shown::new(settings.fade_frames, BLOCKS),
            tree: Tree::new(settings.levels, BLOCKS),
            settings: settings.clone(),
            phase: Phase::Planning { was_cramped: false },
            edits: 0,
            is_outdated: false,
            reach: (1.0, DVec3::ZERO),
            tree_records: 0,
            empty_blocks: 0,
            unknown: Vec::with_capacity(BLOCKS),
        })
    }

    /// Has the next wave mesh everything again, with new pipelines.
    pub fn mark_outdated(&mut self) {
        self.is_outdated = true;
    }

    /// `eye` is in cells. The field has been uploaded.
    pub fn update(&mut self, frame: &mut Frame<'_>, field: &VoxelField, eye: DVec3) -> Result<VoxelStats> {
        self.shown.advance(&mut self.store);
        self.collect(frame, eye)?;
        let has_news = self.is_outdated || self.edits < field.edits.len();
        if matches!(self.phase, Phase::Settled(at) if has_news || at.distance(eye) > NOTICED_MOVE) {
            self.phase = Phase::Planning { was_cramped: false };
        }
        // Twice, since a wave that needs no meshing is ready at once.
        for _ in 0..2 {
            self.finish_wave(eye);
            if let Phase::Planning { was_cramped } = self.phase {
                self.plan(field, eye, was_cramped)?;
            }
        }
        let budget = self.settings.budget.unwrap_or(u32::MAX);
        let started_blocks = self.mesher.start(frame, field, &field.edits[..self.edits], budget);
        self.shown.sort(eye);
        Ok(VoxelStats {
            complete: matches!(self.phase, Phase::Settled(_)) && !self.shown.is_fading(),
            started_blocks,
            pending_blocks: self.mesher.pending() as u32,
            shown_blocks: self.shown.blocks,
            vertices: self.shown.vertices,
            triangles: self.shown.triangles,
            empty_blocks: self.empty_blocks,
            pool_bytes_used: self.store.used_bytes(),
            pool_full: self.reach.0 < 1.0,
            evicted_blocks: self.store.evictions,
            overflowed_blocks: self.mesher.overflows,
            nan_blocks: self.mesher.nan_blocks,
        })
    }

    /// Moves finished meshes into the pool.
    fn collect(&mut self, frame: &Frame<'_>, eye: DVec3) -> Result<()> {
        let Phase::Meshing { is_starved, .. } = &mut self.phase else { return Ok(()) };
        let (commands, store, mut is_copying) = (frame.commands(), &mut self.store, false);
        while let Some((meshed, workspace)) = self.mesher.take_finished(frame)? {
            if !std::mem::replace(&mut is_copying, true) {
                commands.buffers_barrier(&[Use::DrawInput, Use::CopyDestination], &[Use::CopyDestination]);
            }
            // A sixteenth of the pool at a time, so that most meshes find room at once.
            while !*is_starved && !store.add(commands, &meshed, workspace) {
                let (before, share) = (store.used_bytes(), store.pool.size / 16);
                let spare = |block, record: &Record| {
                    (record.mesh.is_some() && !self.tree.is_leaf(block)).then(|| distance(block, eye))
                };
                store.evict(spare, |store| store.used_bytes() + share <= before);
                *is_starved = store.used_bytes() == before;
            }
        }
        if is_copying {
            commands.buffers_barrier(&[Use::CopyDestination], &[Use::DrawInput]);
        }
        if *is_starved {
            self.mesher.cancel_waiting();
        }
        Ok(())
    }

    /// Shows the wave's tree if its time has come.
    fn finish_wave(&mut self, eye: DVec3) {
        let Phase::Meshing { fades, is_starved } = self.phase else { return };
        if self.mesher.pending() > 0 || self.shown.is_fading() {
            return;
        }
        self.empty_blocks = self.store.empty_blocks() as u32;
        let meshes = self.tree.leaves().filter_map(|block| self.store.get(block)?.mesh);
        self.tree_records = meshes.map(|mesh| mesh.counts.element_sum()).sum();
        let is_too_large = f64::from(self.tree_records) > POOL_SHARE * f64::from(self.store.capacity());
        if is_too_large || (is_starved && self.shown.pieces.is_empty()) {
            if self.reach.0 == 1.0 {
                log::warn!("the voxel pool of {} bytes is full, so detail and range are cut", self.store.pool.size);
            }
            self.reach = (self.reach.0 * RETREAT, eye);
        } else if is_starved {
            // The old tree is what stands in the way, as after a teleport.
            self.shown.clear(&mut self.store);
        } else {
            self.shown.replace(&self.tree, &mut self.store, fades);
        }
        self.phase = Phase::Planning { was_cramped: is_too_large || is_starved };
    }

    fn plan(&mut self, field: &VoxelField, eye: DVec3, was_cramped: bool) -> Result<()> {
        let is_renewed = self.is_outdated;
        if is_renewed {
            self.mesher.rebuild(field)?;
            self.store.retain(|_, _| false);
            self.is_outdated = false;
        }
        let is_edited = self.take_edits(field);
        let is_roomy = f64::from(self.tree_records) < POOL_SHARE * RETREAT.powi(3) * f64::from(self.store.capacity());
        if is_roomy && self.reach.1.distance(eye) > CELLS.into() {
            self.reach = ((self.reach.0 / RETREAT).min(1.0), eye);
        }

        // A wave lasts about as long as a fade, unless an edit is waiting to be seen.
        let frames = if is_edited { 1 } else { u64::from(self.settings.fade_frames).clamp(4, 16) };
        let allowance = self.settings.budget.map_or(u64::MAX, |budget| frames * u64::from(budget));
        let allowances = if was_cramped { [u64::MAX, 1] } else { [allowance.div_ceil(2), allowance] };
        let is_costly = |block| self.store.get(block).is_none() && field.may_have_surface(block, self.edits);
        let is_changed = self.tree.approach(&self.goal(field, eye), allowances, is_costly);

        self.list_leaves(eye, |record| record.is_some_and(|record| record.has_stale_light));
        self.unknown.iter().take(allowance.min(1 << 30) as usize).for_each(|(_, block)| self.store.forget(*block));
        self.list_leaves(eye, |record| record.is_none());
        let is_needed = is_changed || is_edited || was_cramped || !self.unknown.is_empty();
        self.trim_record(eye);
        let empty = self.unknown.extract_if(.., |(_, block)| !field.may_have_surface(*block, self.edits));
        empty.for_each(|(_, block)| self.store.record_empty(block));
        self.mesher.request(self.unknown.iter().map(|(_, block)| *block));
        let fades = is_changed || is_renewed || was_cramped;
        self.phase = if is_needed { Phase::Meshing { fades, is_starved: false } } else { Phase::Settled(eye) };
        Ok(())
    }

    /// Forgets the blocks that new edits touch, and marks those whose long rays may meet them.
    fn take_edits(&mut self, field: &VoxelField) -> bool {
        let new = &field.edits[std::mem::replace(&mut self.edits, field.edits.len())..];
        if !new.is_empty() {
            self.store.retain(|block, record| {
                let meets = |span| new.iter().any(|edit| edit.span().meets(span));
                record.has_stale_light |= record.mesh.is_some() && meets(field.lit_span(block));
                !meets(if record.mesh.is_some() { block.sampled() } else { block.span() })
            });
        }
        !new.is_empty()
    }

    fn list_leaves(&mut self, eye: DVec3, is_chosen: impl Fn(Option<&Record>) -> bool) {
        let chosen = self.tree.leaves().filter(|block| is_chosen(self.store.get(*block)));
        self.unknown.clear();
        self.unknown.extend(chosen.map(|block| (distance(block, eye).to_bits(), block)));
        self.unknown.sort_unstable();
    }

    fn trim_record(&mut self, eye: DVec3) {
        if self.store.len() > BLOCKS {
            let kept = (BLOCKS * 3 / 4).max(2 * self.tree.leaves().count());
            let spare = |block, _: &Record| (!self.tree.is_leaf(block)).then(|| distance(block, eye));
            self.store.evict(spare, |store| store.len() <= kept);
        }
    }

    fn goal(&self, field: &VoxelField, eye: DVec3) -> Goal {
        let (VoxelSettings { levels, detail, range, .. }, extent) = (&self.settings, field.extent);
        let largest = f64::from(CELLS << (levels - 1));
        let asked = range.map(|metres| metres / field.settings.cell_size);
        let range = match extent.block_count(levels - 1) <= BLOCKS as f64 {
            true => asked
                .unwrap_or(f64::MAX)
                .min(extent.bounds().centre().distance(eye) + extent.high.as_dvec3().distance(extent.low.as_dvec3())),
            false => asked.unwrap_or(2.0 * detail * largest).min(MAX_RANGE * largest),
        };
        // Detail goes first, and the horizon only once there is little of that left.
        Goal { eye, detail: detail * self.reach.0, range: range * (4.0 * self.reach.0).min(1.0), extent }
    }
}

fn distance(block: BlockId, eye: DVec3) -> f64 {
    block.span().bounds().distance(eye)
}
