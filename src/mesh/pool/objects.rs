//! The pool's objects on the CPU, which follow the instances of its batches.

use super::buffers::PoolBuffers;
use super::casters::{CasterLog, MOVING};
use super::surfaces::SurfaceTable;
use crate::error::Result;
use crate::gpu::{Device, Frame};
use crate::handle::Key;
use crate::mesh::ModelId;
use crate::mesh::instances::clusters::InstanceSet;
use crate::mesh::instances::runs::Run;
use crate::mesh::instances::tracked::Tracked;
use crate::mesh::layout::record::{InstanceRecord, RECORD_BYTES};
use crate::mesh::model::shape::Shape;
use crate::mesh::resources::resident::Resident;
use crate::mesh::resources::shared::Shared;
use crate::mesh::spatial::extent::Extents;

/// The index that stands for the pool where others name a batch.
pub(crate) const POOL_INDEX: u32 = u32::MAX;

/// With 64 bytes each, and 20 more for each view, this many take about 600 MB under three cascades.
const MAX_OBJECTS: u64 = 1 << 22;

#[derive(Clone, Copy)]
struct Member {
    key: Key,
    /// Its triangles, for as long as its shadow can be cached.
    still_triangles: Option<u32>,
}

/// The objects of one batch.
pub(crate) struct Members {
    model: ModelId,
    pieces: usize,
    /// By the index of the instance's handle, and then by piece.
    objects: Vec<Option<Member>>,
    pub count: usize,
    /// The indices of the instances that have gone since the last update.
    pub removed: Vec<u32>,
}

pub(crate) struct ObjectPool {
    pub objects: InstanceSet,
    pub surfaces: SurfaceTable,
    pub casters: CasterLog,
    /// `None` while there are no objects, or no memory for them.
    pub buffers: Option<PoolBuffers>,
    /// Only while occlusion culling walks its objects.
    pub tracked: Option<Tracked>,
    /// What the view being drawn needs of it, if the CPU culls.
    pub runs: Vec<Run>,
}

impl ObjectPool {
    pub fn new() -> Self {
        let (objects, surfaces) = (InstanceSet::new(), SurfaceTable::default());
        Self { objects, surfaces, casters: CasterLog::new(), buffers: None, tracked: None, runs: Vec::new() }
    }

    /// How many objects a batch of `model` may have, those among its `members` included.
    pub fn room(&self, device: &Device, id: ModelId, model: &Resident, members: Option<&Members>) -> usize {
        if model.in_slab.is_none() || (members.is_none() && !self.surfaces.can_hold(device, id, model)) {
            return 0;
        }
        // Half of a storage buffer's range, since the array has gaps and room to grow.
        let addressed = u64::from(device.limits.max_storage_buffer_range) / RECORD_BYTES / 2;
        let most = MAX_OBJECTS.min(addressed).min(device.limits.max_draw_indirect_count.into()) as usize;
        most.saturating_sub(self.objects.len() - members.map_or(0, |members| members.count))
    }

    /// Admits a batch, with no objects yet.
    pub fn join(&mut self, shared: &Shared, id: ModelId, model: &Resident) -> Members {
        self.surfaces.hold(shared, id, model);
        let pieces = model.shape.solid_pieces().len();
        Members { model: id, pieces, objects: Vec::new(), count: 0, removed: Vec::new() }
    }

    pub fn leave(&mut self, members: Members) -> Result<()> {
        members.objects.into_iter().flatten().try_for_each(|member| self.remove(member))?;
        self.surfaces.release(members.model);
        self.buffers.take_if(|_| self.objects.len() == 0);
        Ok(())
    }

    fn add(&mut self, object: InstanceRecord, group: u32, still_triangles: Option<u32>) -> Result<Member> {
        let key = self.objects.add(object, if still_triangles.is_some() { group } else { group | MOVING })?;
        still_triangles.inspect(|triangles| self.casters.add(self.surfaces.in_world(&object), *triangles));
        self.tracked.iter_mut().for_each(|tracked| tracked.touch(key.index));
        Ok(Member { key, still_triangles })
    }

    /// An object that has changed once is taken for a moving one from then on.
    fn change(&mut self, member: Member, object: InstanceRecord, group: u32) -> Result<Member> {
        if member.still_triangles.is_some() && *self.objects.get(member.key)? != object {
            self.remove(member)?;
            return self.add(object, group, None);
        }
        self.tracked.iter_mut().for_each(|tracked| tracked.touch(member.key.index));
        self.objects.change(member.key, |old| *old = object).map(|()| member)
    }

    fn remove(&mut self, Member { key, still_triangles }: Member) -> Result<()> {
        if let Some(triangles) = still_triangles {
            self.casters.remove(self.surfaces.in_world(self.objects.get(key)?), triangles);
        }
        self.tracked.iter_mut().for_each(|tracked| tracked.touch(key.index));
        self.objects.remove(key)
    }

    /// Notes that those of a batch's objects that have `material` cast another shadow now.
    pub fn touch_casters(&mut self, members: &Members, shape: &Shape, material: usize) {
        for (member, piece) in members.objects.iter().zip(shape.solid_pieces().iter().cycle()) {
            if let Some(Member { key, still_triangles: Some(_) }) = *member
                && shape.surfaces[piece.surface].material == material
                && let Ok(object) = self.objects.get(key)
            {
                self.casters.touch(self.surfaces.in_world(object));
            }
        }
    }

    /// Takes in what has come, changed or gone among a batch's `instances`.
    pub fn update(&mut self, members: &mut Members, instances: &mut InstanceSet, model: &Resident) -> Result<()> {
        let Members { model: id, pieces, objects, count, removed } = members;
        for owner in removed.drain(..) {
            for member in objects.iter_mut().skip(owner as usize * *pieces).take(*pieces).filter_map(Option::take) {
                self.remove(member)?;
                *count -= 1;
            }
        }
        if !instances.has_unsent() {
            return Ok(());
        }
        while let Some((_, slots, _)) = instances.take_unsent(u32::MAX) {
            for slot in slots.map(|slot| slot as usize) {
                let first = instances.owners[slot] as usize * *pieces;
                objects.resize(objects.len().max(first + *pieces), None);
                for (known, piece) in objects[first..].iter_mut().zip(model.shape.solid_pieces()) {
                    let Some(surface) = self.surfaces.placed(*id)[piece.surface] else { continue };
                    let object = instances.records[slot].object(piece.placement(), surface.row);
                    *known = Some(match *known {
                        Some(member) => self.change(member, object, surface.group)?,
                        None => {
                            // Its level of detail, if it has several, changes as the camera moves.
                            let has_one_level = self.surfaces.row_of(&object).level_count == 1;
                            let source = &model.shape.surfaces[piece.surface];
                            let is_still = has_one_level && !model.shape.materials[source.material].has_lent_mask();
                            let triangles = source.indices.len() as u32 / 3;
                            self.add(object, surface.group, is_still.then_some(triangles)).inspect(|_| *count += 1)?
                        }
                    });
                }
            }
        }
        Ok(())
    }

    /// Sorts and bounds the objects, and makes room for them on the device.
    pub fn commit(&mut self, shared: &Shared) -> Result<()> {
        let is_sorted_anew = self.objects.arrange(&self.surfaces, false);
        self.buffers.take_if(|buffers| !buffers.suits(&self.objects, &self.surfaces));
        match &mut self.buffers {
            Some(buffers) => buffers.has_history &= !is_sorted_anew,
            None if self.objects.len() > 0 => {
                self.buffers = Some(PoolBuffers::new(shared, &self.objects, &self.surfaces)?);
                self.objects.queue_all();
                self.surfaces.unsent = (0..self.surfaces.rows.len() as u32).collect();
            }
            None => {}
        }
        Ok(())
    }

    pub fn has_unsent(&self) -> bool {
        let is_changed = self.objects.has_unsent() || !self.surfaces.unsent.is_empty();
        self.buffers.as_ref().is_some_and(|buffers| is_changed || buffers.is_behind)
    }

    /// Sends as much as this frame has room for, and adds the objects to `sent`. Buffers are in `Use::CopyDestination`.
    pub fn send(&mut self, frame: &mut Frame<'_>, sent: &mut u64) -> Result<()> {
        let Some(buffers) = &mut self.buffers else { return Ok(()) };
        buffers.send(frame, &mut self.objects, &mut self.surfaces, sent)
    }

    /// Its buffers, if the device has enough of it to draw.
    pub fn drawable(&self) -> Option<&PoolBuffers> {
        self.buffers.as_ref().filter(|_| self.objects.is_on_device())
    }

    /// Whether the device has all of it, as it now is.
    pub fn is_complete(&self) -> bool {
        self.objects.len() == 0 || (self.drawable().is_some() && !self.has_unsent())
    }
}

impl Members {
    /// Its share of the pool's records.
    pub fn memory_bytes(&self) -> u64 {
        self.count as u64 * RECORD_BYTES
    }
}
