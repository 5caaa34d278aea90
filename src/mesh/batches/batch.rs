//! A batch: instances of one model, the method that draws them, and what that keeps on the device.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::baked::Baked;
use super::records::Records;
use super::storage::Storage;
use crate::error::{Error, Result};
use crate::formats::Picture;
use crate::gpu::{Frame, Use};
use crate::handle::Key;
use crate::mesh::ModelId;
use crate::mesh::instances::clusters::InstanceSet;
use crate::mesh::instances::runs::{Granularity, Run};
use crate::mesh::instances::tracked::Tracked;
use crate::mesh::model::poses::Clock;
use crate::mesh::model::shape::Shape;
use crate::mesh::pool::objects::{Members, ObjectPool};
use crate::mesh::resources::resident::Resident;
use crate::mesh::resources::shared::Shared;
use crate::mesh::{BatchStats, Batching, MeshSettings};
use crate::visibility::Hierarchy;

/// Up to here, draws cost less than a buffer does, and each piece is culled on its own.
const FEW_INSTANCES: usize = 4;

/// From here a batch repays culling passes of its own, and its instances then move at half the cost.
const MANY_INSTANCES: usize = 1 << 16;

/// Records are small, so even a small batch has room for this many more.
const SPARE_RECORDS: usize = 16;

/// A method, and the room that was made for it.
pub(crate) struct Plan {
    pub method: Batching,
    pub storage: Storage,
    slots: usize,
    clusters: usize,
    wants_gpu_culling: bool,
    pub is_fallback: bool,
    /// Whether what never changes has arrived.
    has_constants: bool,
    /// Whether the last frame had no room for all that had changed.
    is_behind: bool,
    /// Whether baked vertices are still those of an earlier time.
    needs_posing: bool,
}

pub(crate) struct Batch {
    pub model: ModelId,
    asked: Batching,
    pub set: InstanceSet,
    /// By the index of the instance's handle.
    light_maps: BTreeMap<u32, Arc<Picture>>,
    /// `None` until a commit finds something to draw, and again when it must be made anew.
    pub plan: Option<Plan>,
    /// What the view being drawn needs of it.
    pub runs: Vec<Run>,
    /// Only while occlusion culling walks its instances.
    pub tracked: Option<Tracked>,
    /// Only while it is pooled.
    pub members: Option<Members>,
}

/// Room to grow by an eighth, which keeps an instanced batch under 80 bytes an instance.
fn with_room(count: usize) -> usize {
    count + count / 8
}

impl Batch {
    pub fn new(model: ModelId, asked: Batching) -> Self {
        let (set, light_maps) = (InstanceSet::new(), BTreeMap::new());
        Self { model, asked, set, light_maps, plan: None, runs: Vec::new(), tracked: None, members: None }
    }

    /// Notes that an instance has come, changed or gone.
    pub fn touch(&mut self, key: Key) {
        self.tracked.iter_mut().for_each(|tracked| tracked.touch(key.index));
    }

    pub fn remove(&mut self, key: Key) -> Result<()> {
        self.set.remove(key)?;
        self.members.iter_mut().for_each(|members| members.removed.push(key.index));
        if self.light_maps.remove(&key.index).is_some() {
            self.plan = None;
        }
        Ok(())
    }

    pub fn set_light_map(&mut self, key: Key, map: Option<Arc<Picture>>) -> Result<()> {
        self.set.check(key)?;
        if !self.asked.is_baked() && self.asked != Batching::Auto {
            return Err(Error::Misuse("light maps need a batch that is static, dynamic, segments or auto"));
        }
        let has_map = map.is_some();
        let old = match map {
            Some(map) => self.light_maps.insert(key.index, map),
            None => self.light_maps.remove(&key.index),
        };
        if has_map || old.is_some() {
            self.plan = None;
        }
        Ok(())
    }

    /// Drops all that was made from its model, and keeps its instances. The next commit makes it again.
    pub fn forget_model(&mut self, hierarchy: &mut Hierarchy, pool: &mut ObjectPool) -> Result<()> {
        self.plan = None;
        self.set.forget_bounds();
        self.tracked.take().map_or(Ok(()), |tracked| tracked.leave(hierarchy))?;
        self.members.take().map_or(Ok(()), |members| pool.leave(members))
    }

    pub fn stats(&self) -> BatchStats {
        let gpu_memory_bytes = self.plan.as_ref().map_or(0, |plan| plan.storage.memory_bytes())
            + self.members.as_ref().map_or(0, Members::memory_bytes);
        BatchStats {
            method: self.plan.as_ref().map(|plan| plan.method),
            instances: self.set.len() as u32,
            gpu_memory_bytes,
        }
    }

    /// Sorts and bounds the instances, and makes room for them. Returns whether that took a new plan.
    pub fn commit(
        &mut self,
        shared: &Shared,
        pool: &ObjectPool,
        model: &Resident,
        settings: &MeshSettings,
    ) -> Result<bool> {
        let objects = self.set.len() * model.shape.solid_pieces().len();
        let is_settled = self.members.as_ref().is_some_and(|members| members.count == objects);
        let can_pool = is_settled || objects <= pool.room(&shared.device, self.model, model, self.members.as_ref());
        self.replan(shared, model, settings, can_pool)
    }

    /// Makes the pool hold what the last commit planned for it.
    pub fn update_pool(&mut self, shared: &Shared, pool: &mut ObjectPool, model: &Resident) -> Result<()> {
        if !self.is_pooled() {
            return self.members.take().map_or(Ok(()), |members| pool.leave(members));
        }
        let members = self.members.get_or_insert_with(|| pool.join(shared, self.model, model));
        pool.update(members, &mut self.set, model)
    }

    pub fn is_pooled(&self) -> bool {
        self.plan.as_ref().is_some_and(|plan| plan.method == Batching::Pooled)
    }

    fn replan(&mut self, shared: &Shared, model: &Resident, settings: &MeshSettings, can_pool: bool) -> Result<bool> {
        let shape = &model.shape;
        if let Some(plan) = &self.plan {
            // The pool bounds its own objects, so only blended pieces need a pooled batch's bounds.
            if !self.is_pooled() || !shape.blended_pieces().is_empty() || self.set.has_turned_over() {
                self.set.arrange(&shape.extent, plan.method.is_baked());
            }
            if self.suits(plan, settings, can_pool) {
                return Ok(false);
            }
        }
        self.plan = None;
        if self.set.len() == 0 {
            return Ok(false);
        }
        let wanted = match self.asked {
            _ if shape.solid_pieces().is_empty() => Batching::Individual,
            Batching::Auto if !self.light_maps.is_empty() => Batching::Segments,
            Batching::Auto if can_pool && self.set.len() < MANY_INSTANCES => Batching::Pooled,
            Batching::Auto if self.set.len() <= FEW_INSTANCES => Batching::Individual,
            Batching::Auto => Batching::Instanced,
            Batching::Pooled if !can_pool => Batching::Instanced,
            asked => asked,
        };
        self.set.arrange(&shape.extent, wanted.is_baked());
        let slots = match wanted {
            Batching::Constants | Batching::Instanced => with_room(self.set.records.len()) + SPARE_RECORDS,
            Batching::Dynamic => with_room(self.set.records.len()) + 1,
            _ => self.set.records.len(),
        };
        let bytes = match wanted {
            Batching::Constants => Records::constants_bytes(&shared.device, shape, slots as u32),
            _ if wanted.is_baked() => Baked::bytes(&shared.device, shape, slots as u32, !self.light_maps.is_empty()),
            _ => Some(0),
        };
        let is_fallback = bytes.is_none_or(|bytes| bytes > settings.max_batch_bytes);
        if is_fallback {
            log::warn!("{wanted:?} batching of {slots} instances would pass max_batch_bytes; they are instanced");
            self.set.arrange(&shape.extent, false);
        }
        let method = if is_fallback { Batching::Instanced } else { wanted };

        let clusters = with_room(self.set.clusters.len()) + 8;
        let wants_gpu_culling = self.wants_gpu_culling(method, settings);
        let storage = match method {
            Batching::Individual | Batching::Pooled => Storage::Nothing,
            Batching::Constants => Storage::Records(Records::for_constants(shared, shape, slots as u32)?.into()),
            _ if method.is_baked() => Storage::Baked(Baked::new(shared, shape, slots as u32, &self.light_maps)?.into()),
            _ => {
                let clusters = wants_gpu_culling.then_some(clusters as u32);
                Storage::Records(Records::for_instancing(shared, model, slots as u32, clusters)?.into())
            }
        };
        self.set.queue_all();
        self.plan = Some(Plan {
            method,
            storage,
            slots,
            clusters,
            wants_gpu_culling,
            is_fallback: is_fallback || (self.asked == Batching::Pooled && method == Batching::Instanced),
            has_constants: false,
            is_behind: false,
            needs_posing: false,
        });
        Ok(true)
    }

    fn wants_gpu_culling(&self, method: Batching, settings: &MeshSettings) -> bool {
        method == Batching::Instanced && self.set.len() >= settings.gpu_culling_from as usize
    }

    /// A plan is kept until it is outgrown or three quarters empty, so that a batch does not flip between two.
    fn suits(&self, plan: &Plan, settings: &MeshSettings, can_pool: bool) -> bool {
        let count = self.set.len();
        match plan.storage {
            _ if count == 0 => false,
            _ if self.is_pooled() => can_pool && (self.asked != Batching::Auto || count < 2 * MANY_INSTANCES),
            Storage::Nothing => self.asked != Batching::Auto || count <= FEW_INSTANCES.max(plan.slots),
            _ if self.set.records.len() > plan.slots || 4 * (count + SPARE_RECORDS) < plan.slots => false,
            _ if plan.wants_gpu_culling => self.set.clusters.len() <= plan.clusters,
            _ => !self.wants_gpu_culling(plan.method, settings),
        }
    }

    /// Sends what never changes, and finds what must be posed again for `clock`.
    pub fn begin_upload(&mut self, frame: &mut Frame<'_>, shape: &Shape, clock: Clock) -> Result<()> {
        let Some(plan) = &mut self.plan else { return Ok(()) };
        plan.has_constants = match &mut plan.storage {
            Storage::Nothing => true,
            Storage::Records(records) => records.upload(frame)?,
            Storage::Baked(baked) => {
                plan.needs_posing |= std::mem::replace(&mut baked.clock, clock) != clock && shape.poses.is_some();
                // Starting again before the last round has gone would never finish one.
                if !plan.is_behind && std::mem::take(&mut plan.needs_posing) {
                    self.set.queue_playing();
                }
                baked.upload(frame)?
            }
        };
        Ok(())
    }

    pub fn has_unsent(&self) -> bool {
        self.plan.as_ref().is_some_and(|plan| plan.storage.is_something() && (plan.is_behind || self.set.has_unsent()))
    }

    /// Sends as many changed instances as this frame has room for, and adds them to `sent`.
    /// Its buffers are in `Use::CopyDestination`.
    pub fn send(&mut self, frame: &mut Frame<'_>, shape: &Shape, sent: &mut u64) -> Result<()> {
        let Some(Plan { storage, is_behind, .. }) = &mut self.plan else { return Ok(()) };
        if std::mem::replace(is_behind, true) {
            if !storage.send(frame, 0)? {
                return Ok(());
            }
            // What was left over may be written again below.
            frame.commands().buffers_barrier(&[Use::CopyDestination], &[Use::CopyDestination]);
        }
        while let Some((cluster, slots, is_last)) = self.set.take_unsent(storage.slots_at_once()) {
            *sent += slots.len() as u64;
            storage.write(shape, &self.set, slots, is_last.then_some(cluster));
            if !storage.send(frame, frame.upload_piece_bytes())? {
                return Ok(());
            }
        }
        if storage.send(frame, 0)? {
            *is_behind = false;
            self.set.confirm_sent();
        }
        Ok(())
    }

    /// Its plan, if the device has enough of it to draw.
    pub fn drawable_plan(&self) -> Option<&Plan> {
        self.plan
            .as_ref()
            .filter(|plan| plan.has_constants && (self.set.is_on_device() || !plan.storage.is_something()))
    }

    /// Whether the device has all of it, as it now is.
    pub fn is_complete(&self) -> bool {
        self.drawable_plan().map_or(self.set.len() == 0, |plan| !plan.needs_posing && !self.has_unsent())
    }
}

impl Plan {
    /// What is culled on its own when the CPU does it. Finer costs more draws, and coarser more triangles.
    pub fn granularity(&self) -> Granularity {
        match self.method {
            Batching::Static => Granularity::Batch,
            Batching::Dynamic | Batching::Constants => Granularity::Cluster,
            _ if self.wants_gpu_culling => Granularity::Cluster,
            _ => Granularity::Instance,
        }
    }
}
