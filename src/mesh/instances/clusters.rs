//! The instances of a batch: one array in k-d order, cut into clusters that are culled and uploaded together.
//!
//! An edit touches one cluster. Additions go to the end and removals leave a gap, until there have been enough of
//! them, or enough motion, to pay for sorting again.

use std::collections::VecDeque;
use std::ops::Range;

use glam::{I16Vec3, Vec3};

use crate::error::{Error, Result};
use crate::handle::{Key, Pool};
use crate::mesh::layout::constants::CLUSTER_SIZE;
use crate::mesh::layout::record::{InstanceRecord, split, squared_stretch};
use crate::mesh::layout::uniforms::ClusterRecord;
use crate::mesh::spatial::extent::Extents;
use crate::mesh::spatial::order::sort_spatially;
use crate::mesh::spatial::tree::BoxTree;
use crate::view::Bounds;

/// Slots, and the copies of a vertex, are counted in 32 bits with room to spare.
const MAX_INSTANCES: usize = 1 << 28;

/// An addition starts a cluster unless it is of the last one's class. A small set may gain this many before a sort.
const SPARE_CLUSTERS: usize = 32;

/// This many edits take about as long as a miss of every cache.
const PREFETCH_DISTANCE: u32 = 12;

/// What the instances of one draw must share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Class {
    /// Zero, but for the objects of the pool.
    pub group: u32,
    pub is_mirrored: bool,
    /// Zero, unless their vertices are baked, and so relative to it.
    cell: [i16; 3],
}

impl Class {
    #[inline]
    fn of(instance: &InstanceRecord, group: u32, by_cell: bool) -> Self {
        Self {
            group,
            is_mirrored: instance.is_mirrored(),
            cell: if by_cell { instance.traits.cell.into() } else { [0; 3] },
        }
    }

    pub fn cell(self) -> I16Vec3 {
        self.cell.into()
    }
}

/// What is known of all the instances in a cluster.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Summary {
    /// The least and the most.
    pub stretches: [f32; 2],
    pub has_pinned_levels: bool,
    pub is_playing: bool,
}

impl Summary {
    fn of(records: &[InstanceRecord]) -> Self {
        let mut summary = Self { stretches: [f32::MAX, 0.0], ..Self::default() };
        for record in records {
            let ([least, most], squared) = (summary.stretches, squared_stretch(record.in_cell().matrix3));
            // Cheaper than `min` and `max`, which take care over NaN.
            summary.stretches =
                [if squared < least { squared } else { least }, if squared > most { squared } else { most }];
            summary.has_pinned_levels |= record.pinned_level().is_some();
            summary.is_playing |= record.is_playing();
        }
        Self { stretches: summary.stretches.map(f32::sqrt), ..summary }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cluster {
    first: u32,
    count: u32,
    pub class: Class,
    pub summary: Summary,
    /// A bit for each instance of which the device has an old copy, or none.
    unsent: u128,
    is_queued: bool,
    needs_refit: bool,
}

impl Cluster {
    pub fn slots(&self) -> Range<u32> {
        self.first..self.first + self.count
    }
}

#[derive(Clone, Copy)]
struct Place {
    cluster: u32,
    slot: u32,
}

pub(crate) struct InstanceSet {
    /// By slot. Slots outside every cluster are gaps.
    pub records: Vec<InstanceRecord>,
    /// By slot, the index of its handle.
    pub owners: Vec<u32>,
    places: Pool<Place>,
    pub clusters: Vec<Cluster>,
    pub tree: BoxTree,
    to_refit: Vec<u32>,
    to_send: VecDeque<u32>,
    /// Whether slots have been filled, emptied or reordered since the device last had all of them.
    is_rearranged: bool,
    by_cell: bool,
    /// The clusters that are mirrored.
    mirrored: usize,
    /// Since the last sort: instances that came or went, and those that changed where they were.
    turnover: usize,
    changes: usize,
    /// The sum of the clusters' diagonals, now and just after the last sort.
    spread: f64,
    sorted_spread: f64,
    sorted_clusters: usize,
}

impl InstanceSet {
    pub fn new() -> Self {
        Self {
            records: Vec::new(),
            owners: Vec::new(),
            places: Pool::new("InstanceId"),
            clusters: Vec::new(),
            tree: BoxTree::default(),
            to_refit: Vec::new(),
            to_send: VecDeque::new(),
            is_rearranged: false,
            by_cell: false,
            mirrored: 0,
            turnover: 0,
            changes: 0,
            spread: 0.0,
            sorted_spread: 0.0,
            sorted_clusters: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    /// Whether any cluster is not mirrored, and whether any is.
    pub fn handedness(&self) -> [bool; 2] {
        [self.mirrored < self.clusters.len(), self.mirrored > 0]
    }

    pub fn check(&self, key: Key) -> Result<()> {
        self.places.get(key).map(|_| ())
    }

    pub fn get(&self, key: Key) -> Result<&InstanceRecord> {
        self.places.get(key).map(|place| &self.records[place.slot as usize])
    }

    /// The slot and class of the instance whose handle has the index `owner`.
    pub fn find(&self, owner: u32) -> Option<(u32, Class)> {
        self.places.at(owner).map(|place| (place.slot, self.clusters[place.cluster as usize].class))
    }

    pub fn add(&mut self, record: InstanceRecord, group: u32) -> Result<Key> {
        if self.len() >= MAX_INSTANCES {
            return Err(Error::Unsupported(format!("a batch holds at most {MAX_INSTANCES} instances")));
        }
        let key = self.places.insert(Place { cluster: 0, slot: 0 });
        self.append(record, group, key.index);
        Ok(key)
    }

    #[inline]
    pub fn change(&mut self, key: Key, change: impl FnOnce(&mut InstanceRecord)) -> Result<()> {
        let place = *self.places.get(key)?;
        // Hosts mostly edit in the order in which they added, which the sort has scattered over memory.
        if let Some(later) = self.places.at(key.index + PREFETCH_DISTANCE) {
            self.records[later.slot as usize].prefetch();
        }
        let mut record = self.records[place.slot as usize];
        change(&mut record);
        let class = self.clusters[place.cluster as usize].class;
        if Class::of(&record, class.group, self.by_cell) != class {
            self.vacate(place);
            self.append(record, class.group, key.index);
        } else if std::mem::replace(&mut self.records[place.slot as usize], record) != record {
            self.changes += 1;
            self.touch(place);
        }
        Ok(())
    }

    pub fn remove(&mut self, key: Key) -> Result<()> {
        let place = self.places.remove(key)?;
        self.vacate(place);
        Ok(())
    }

    fn append(&mut self, record: InstanceRecord, group: u32, owner: u32) {
        let (class, slot) = (Class::of(&record, group, self.by_cell), self.records.len() as u32);
        let has_room = |last: &Cluster| last.slots().end == slot && (last.count as usize) < CLUSTER_SIZE;
        match self.clusters.last_mut() {
            Some(last) if last.class == class && has_room(last) => last.count += 1,
            _ => {
                let summary = Summary::default();
                let (is_queued, needs_refit) = (false, false);
                self.clusters.push(Cluster {
                    first: slot,
                    count: 1,
                    class,
                    summary,
                    unsent: 0,
                    is_queued,
                    needs_refit,
                });
                self.mirrored += usize::from(class.is_mirrored);
            }
        }
        self.records.push(record);
        self.owners.push(owner);
        self.settle(Place { cluster: self.clusters.len() as u32 - 1, slot });
    }

    /// The cluster's last instance fills the place, so that no bound grows.
    fn vacate(&mut self, place: Place) {
        let cluster = &mut self.clusters[place.cluster as usize];
        cluster.count -= 1;
        let (last, slot) = (cluster.slots().end as usize, place.slot as usize);
        (self.records[slot], self.owners[slot]) = (self.records[last], self.owners[last]);
        self.settle(place);
    }

    /// Tells the owner of a slot where it now is.
    fn settle(&mut self, place: Place) {
        if let Some(known) = self.places.at_mut(self.owners[place.slot as usize]) {
            *known = place;
        }
        self.turnover += 1;
        self.is_rearranged = true;
        self.touch(place);
    }

    #[inline]
    fn touch(&mut self, place: Place) {
        let cluster = &mut self.clusters[place.cluster as usize];
        let bit = 1 << (place.slot - cluster.first);
        if !std::mem::replace(&mut cluster.needs_refit, true) {
            self.to_refit.push(place.cluster);
        }
        self.queue(place.cluster, bit);
    }

    #[inline]
    fn queue(&mut self, index: u32, members: u128) {
        let cluster = &mut self.clusters[index as usize];
        cluster.unsent |= members;
        if !std::mem::replace(&mut cluster.is_queued, true) {
            self.to_send.push_back(index);
        }
    }

    /// For a model whose extent has changed. The next [`arrange`](Self::arrange) bounds every cluster again.
    pub fn forget_bounds(&mut self) {
        self.clusters.iter_mut().for_each(|cluster| cluster.needs_refit = true);
        self.to_refit.clear();
        self.to_refit.extend(0..self.clusters.len() as u32);
    }

    /// Whether enough have come or gone to leave many gaps, or many clusters that are nearly empty.
    pub fn has_turned_over(&self) -> bool {
        4 * self.turnover > self.len() || self.clusters.len() > 2 * self.sorted_clusters + SPARE_CLUSTERS
    }

    /// Brings the bounds up to date, and sorts if that is due. Returns whether it was.
    pub fn arrange(&mut self, extents: &impl Extents, by_cell: bool) -> bool {
        let has_drifted = self.changes > self.len() && self.spread > 2.0 * self.sorted_spread;
        let is_due = by_cell != self.by_cell || self.has_turned_over() || (has_drifted && self.clusters.len() > 2);
        if is_due {
            self.by_cell = by_cell;
            self.sort(extents);
        }
        self.refit(extents);
        is_due
    }

    /// Closes the gaps, and restores the k-d order.
    fn sort(&mut self, extents: &impl Extents) {
        let slots = self.clusters.iter().flat_map(|cluster| cluster.slots().map(|slot| (cluster.class.group, slot)));
        let class_of = |group: u32, slot: u32| Class::of(&self.records[slot as usize], group, self.by_cell);
        let mut classed: Vec<_> = slots.map(|(group, slot)| (class_of(group, slot), slot)).collect();
        classed.sort_unstable();
        let (records, owners) = (std::mem::take(&mut self.records), std::mem::take(&mut self.owners));
        (self.records, self.owners) = (Vec::with_capacity(classed.len()), Vec::with_capacity(classed.len()));
        self.clusters.clear();
        self.to_refit.clear();
        self.to_send.clear();
        self.tree.clear();
        (self.mirrored, self.spread) = (0, 0.0);
        for class in classed.chunk_by(|a, b| a.0 == b.0) {
            let origin = extents.anchor(&records[class[0].1 as usize]);
            let from_origin =
                |&(_, slot): &(Class, u32)| ((extents.anchor(&records[slot as usize]) - origin).as_vec3(), slot);
            let mut points: Vec<(Vec3, u32)> = class.iter().map(from_origin).collect();
            sort_spatially(&mut points, CLUSTER_SIZE);
            for cluster in points.chunks_mut(CLUSTER_SIZE) {
                cluster.sort_by_key(|(_, slot)| extents.mesh(&records[*slot as usize]));
            }
            points
                .iter()
                .for_each(|&(_, slot)| self.append(records[slot as usize], class[0].0.group, owners[slot as usize]));
        }
        self.refit(extents);
        (self.turnover, self.changes, self.sorted_spread) = (0, 0, self.spread);
        self.sorted_clusters = self.clusters.len();
    }

    fn refit(&mut self, extents: &impl Extents) {
        let diagonal = |bounds: Bounds| if bounds.is_empty() { 0.0 } else { bounds.min.distance(bounds.max) };
        for index in self.to_refit.drain(..).map(|index| index as usize) {
            let cluster = &mut self.clusters[index];
            let records = &self.records[cluster.first as usize..][..cluster.count as usize];
            let cells = records.chunk_by(|one, next| one.traits.cell == next.traits.cell);
            let bounds = cells.map(|records| extents.in_one_cell(records)).fold(Bounds::EMPTY, Bounds::union);
            (cluster.summary, cluster.needs_refit) = (Summary::of(records), false);
            self.spread += diagonal(bounds) - diagonal(self.tree.leaf(index));
            self.tree.set(index, bounds);
        }
    }

    /// A cluster as the culling passes read it.
    pub fn cluster_record(&self, index: usize) -> ClusterRecord {
        let (cluster, bounds) = (&self.clusters[index], self.tree.leaf(index));
        let (cell, centre) = split(bounds.centre());
        ClusterRecord {
            cell: cell.as_ivec3(),
            first: cluster.first,
            centre,
            count: cluster.count,
            half_size: (0.5 * (bounds.max - bounds.min)).as_vec3() + f32::EPSILON * centre.abs(),
            kind: cluster.class.is_mirrored.into(),
        }
    }

    /// For a device that has nothing yet.
    pub fn queue_all(&mut self) {
        self.is_rearranged = true;
        (0..self.clusters.len() as u32).for_each(|index| self.queue(index, u128::MAX));
    }

    /// For a device whose copies were posed for another time.
    pub fn queue_playing(&mut self) {
        for index in 0..self.clusters.len() {
            if self.clusters[index].summary.is_playing {
                self.queue(index as u32, u128::MAX);
            }
        }
    }

    pub fn has_unsent(&self) -> bool {
        !self.to_send.is_empty()
    }

    /// The cluster that has waited longest, and its next run of slots to send, which may be empty.
    /// The flag says that nothing more of the cluster waits.
    pub fn take_unsent(&mut self, most: u32) -> Option<(usize, Range<u32>, bool)> {
        let index = *self.to_send.front()? as usize;
        let cluster = &mut self.clusters[index];
        let lowest = |bits: u32| u128::MAX.unbounded_shr(u128::BITS - bits);
        cluster.unsent &= lowest(cluster.count);
        let start = cluster.unsent.trailing_zeros().min(cluster.count);
        let end = start + cluster.unsent.unbounded_shr(start).trailing_ones().min(most);
        cluster.unsent &= !lowest(end);
        cluster.is_queued = cluster.unsent != 0;
        self.to_send.pop_front_if(|_| !cluster.is_queued);
        Some((index, cluster.first + start..cluster.first + end, !cluster.is_queued))
    }

    /// Notes that the device has all that was taken.
    pub fn confirm_sent(&mut self) {
        self.is_rearranged = false;
    }

    /// Whether the device has, for every slot, that instance or an older copy of it.
    pub fn is_on_device(&self) -> bool {
        !self.is_rearranged
    }
}
