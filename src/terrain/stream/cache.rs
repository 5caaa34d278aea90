//! Which tiles are resident, which to decode next, and which to drop for them.
//!
//! Plain least-recently-used eviction would decode for ever once a view needs more tiles than fit. So a queued tile
//! may only replace one that is out of use, or less important than itself; otherwise it waits.

use std::iter::successors;
use std::sync::Arc;

use super::StreamStats;
use super::cached_tile::CachedTile;
use super::queue::{Job, Queue, RECENT};
use crate::formats::FormatError;
use crate::formats::oro::{Layout, TileKey};
use crate::terrain::Urgency;

/// Where a tile is. The numbers are indices into the queue, the slots and the errors.
#[derive(Clone, Copy, PartialEq)]
enum TileState {
    Absent,
    Queued(u32),
    /// A worker has promised to decode it.
    Claimed,
    Resident(u32),
    Damaged(u32),
}

struct Slot {
    key: TileKey,
    resident: Arc<CachedTile>,
    used_at: u64,
    /// Orders the uses of one instant, of which there are many if the host reads without requesting.
    use_number: u64,
    /// When it was last read, or requested with [`Urgency::Now`].
    needed_at: u64,
}

pub(super) enum Lookup {
    Resident(Arc<CachedTile>),
    Damaged(Arc<FormatError>),
    Missing,
}

/// Why a tile is wanted, which decides what it may push out of a full cache.
#[derive(Clone, Copy)]
pub(super) enum Admission {
    /// A caller is waiting for it.
    Read,
    /// It may replace a tile unused since `cutoff`, and if it `is_needed` now, a less important one.
    Requested { cutoff: u64, is_needed: bool },
    /// It predicts a requested tile, and is kept only if there is room to spare.
    Ancestor,
}

impl Admission {
    fn of(job: &Job, now: u64) -> Self {
        Self::Requested { cutoff: job.cutoff(now), is_needed: job.is_needed(now) }
    }

    /// A reader's ancestors are kept like its tiles: time stands still for a host that never makes a request.
    pub fn for_ancestor(self) -> Self {
        if matches!(self, Self::Read) { self } else { Self::Ancestor }
    }
}

/// A worker's promise to load a job's tile.
pub(super) struct Claim {
    pub key: TileKey,
    pub admission: Admission,
    /// The level of the coarsest ancestor that was missing too.
    coarsest: u32,
}

/// The slots that are first in line for eviction, each by one measure.
struct Victims {
    least_used: usize,
    least_needed: usize,
    finest: usize,
}

pub(super) struct Cache {
    layout: Layout,
    /// For each tile of the file.
    states: Vec<TileState>,
    slots: Vec<Slot>,
    capacity: usize,
    queue: Queue,
    errors: Vec<Arc<FormatError>>,
    /// Counts requests. It starts late enough that time zero is long ago.
    now: u64,
    uses: u64,
    stats: StreamStats,
    pub idle_workers: usize,
}

impl Cache {
    pub fn new(layout: Layout, capacity: usize) -> Self {
        let capacity = capacity.min(layout.tile_count());
        Self {
            states: vec![TileState::Absent; layout.tile_count()],
            slots: Vec::with_capacity(capacity),
            capacity,
            layout,
            queue: Queue::new(),
            errors: Vec::new(),
            now: RECENT + 1,
            uses: 0,
            stats: StreamStats::default(),
            idle_workers: 0,
        }
    }

    pub fn stats(&self) -> StreamStats {
        StreamStats { resident_tiles: self.slots.len(), queued: self.queue.jobs.len(), ..self.stats }
    }

    pub fn has_jobs(&self) -> bool {
        !self.queue.jobs.is_empty()
    }

    /// The tile if it is resident, without counting that as a use.
    pub fn peek(&self, key: TileKey) -> Option<Arc<CachedTile>> {
        let TileState::Resident(slot) = self.state(key) else { return None };
        Some(self.slots[slot as usize].resident.clone())
    }

    pub fn look_up(&mut self, key: TileKey, admission: Admission) -> Lookup {
        match self.state(key) {
            TileState::Resident(slot) => {
                let urgency = if matches!(admission, Admission::Read) { Urgency::Now } else { Urgency::Ahead };
                self.touch(slot, urgency);
                Lookup::Resident(self.slots[slot as usize].resident.clone())
            }
            TileState::Damaged(error) => Lookup::Damaged(self.errors[error as usize].clone()),
            _ => Lookup::Missing,
        }
    }

    /// Queues whichever of `tiles` are missing, and says whether none is.
    pub fn request(&mut self, tiles: impl ExactSizeIterator<Item = TileKey>, urgency: Urgency) -> bool {
        self.now += 1;
        if tiles.len() > self.capacity {
            return false;
        }
        let (mut is_ready, mut has_room) = (true, true);
        for key in tiles {
            let place = self.state(key);
            match place {
                TileState::Resident(slot) => self.touch(slot, urgency),
                TileState::Queued(job) => self.queue.jobs[job as usize].ask(urgency, self.now),
                // The tiles of one request rank alike, so once one is turned away the rest would be.
                TileState::Absent if has_room => has_room = self.enqueue(Job::new(key, urgency, self.now)),
                TileState::Absent | TileState::Claimed | TileState::Damaged(_) => {}
            }
            is_ready &= matches!(place, TileState::Resident(_) | TileState::Damaged(_));
        }
        is_ready
    }

    /// Takes the most urgent job that can be done now. The caller must [`release`](Self::release) it.
    pub fn claim(&mut self) -> Option<Claim> {
        for place in (0..self.queue.jobs.len()).rev() {
            if self.queue.jobs[place].is_stale(self.now) {
                self.set_state(self.queue.jobs[place].key, TileState::Absent);
            }
        }
        if !self.has_jobs() {
            return None;
        }
        let job = self.most_urgent_job()?;
        let coarsest = self.missing_ancestry(job.key).last()?.level;
        let claim = Claim { key: job.key, admission: Admission::of(&job, self.now), coarsest };
        self.set_state(job.key, TileState::Claimed);
        // An ancestor with a job of its own keeps it, in case there is no room to spare for it as an ancestor.
        self.replace_states(&claim, TileState::Absent, TileState::Claimed);
        Some(claim)
    }

    fn most_urgent_job(&self) -> Option<Job> {
        let victims = (self.slots.len() == self.capacity).then(|| self.victims());
        let has_room = |job: &Job| {
            victims.as_ref().is_none_or(|all| self.victim(all, job.key.level, Admission::of(job, self.now)).is_some())
        };
        // A job whose ancestor is being decoded waits for it, rather than decode it again.
        let is_blocked = |job: &Job| self.missing_ancestry(job.key).any(|key| self.state(key) == TileState::Claimed);
        let mut best: Option<Job> = None;
        for job in &self.queue.jobs {
            let is_better = best.is_none_or(|best| job.priority(self.now) > best.priority(self.now));
            if is_better && has_room(job) && !is_blocked(job) {
                best = Some(*job);
            }
        }
        best
    }

    /// Ends a claim, whether or not its tiles found room.
    pub fn release(&mut self, claim: &Claim) {
        self.replace_states(claim, TileState::Claimed, TileState::Absent);
    }

    fn replace_states(&mut self, claim: &Claim, old: TileState, new: TileState) {
        let first = claim.key;
        for key in (first.level..=claim.coarsest).map(|level| TileKey { level, at: first.at >> (level - first.level) })
        {
            if self.state(key) == old {
                self.set_state(key, new);
            }
        }
    }

    /// Records how decoding ended. Returns a tile that was evicted, for the caller to free outside the lock.
    pub fn store(
        &mut self,
        key: TileKey,
        outcome: Result<Arc<CachedTile>, Arc<FormatError>>,
        admission: Admission,
    ) -> Option<Arc<CachedTile>> {
        self.stats.tiles_decoded += u64::from(outcome.is_ok());
        match (self.state(key), outcome) {
            // Another thread was quicker.
            (TileState::Resident(_) | TileState::Damaged(_), _) => None,
            (_, Ok(resident)) => self.admit(key, resident, admission),
            (_, Err(error)) => {
                let inherited = self.layout.parent(key).map(|parent| self.state(parent));
                let place = inherited.filter(|place| matches!(place, TileState::Damaged(_))).unwrap_or_else(|| {
                    self.stats.tiles_damaged += 1;
                    self.errors.push(error);
                    TileState::Damaged(self.errors.len() as u32 - 1)
                });
                self.set_state(key, place);
                None
            }
        }
    }

    fn admit(&mut self, key: TileKey, resident: Arc<CachedTile>, admission: Admission) -> Option<Arc<CachedTile>> {
        let is_needed = match admission {
            Admission::Read => true,
            Admission::Requested { is_needed, .. } => is_needed,
            Admission::Ancestor => false,
        };
        let bytes = resident.bytes();
        let slot = Slot { key, resident, used_at: 0, use_number: 0, needed_at: 0 };
        let (place, evicted) = if self.slots.len() < self.capacity {
            self.slots.push(slot);
            (self.slots.len() - 1, None)
        } else {
            let victim = self.victim(&self.victims(), key.level, admission)?;
            (victim, Some(std::mem::replace(&mut self.slots[victim], slot)))
        };
        self.set_state(key, TileState::Resident(place as u32));
        self.touch(place as u32, if is_needed { Urgency::Now } else { Urgency::Ahead });
        self.stats.resident_bytes += bytes;
        let evicted = evicted?;
        self.set_state(evicted.key, TileState::Absent);
        self.stats.resident_bytes -= evicted.resident.bytes();
        self.stats.tiles_evicted += 1;
        Some(evicted.resident)
    }

    fn victims(&self) -> Victims {
        let least = |measure: fn(&Slot) -> (u64, u64)| {
            self.slots.iter().enumerate().min_by_key(|(_, slot)| measure(slot)).map_or(0, |(place, _)| place)
        };
        Victims {
            least_used: least(|slot| (slot.used_at, slot.use_number)),
            least_needed: least(|slot| (slot.needed_at, slot.use_number)),
            finest: least(|slot| (slot.key.level.into(), slot.use_number)),
        }
    }

    /// The slot of a full cache that a newcomer of `level` may take.
    fn victim(&self, victims: &Victims, level: u32, admission: Admission) -> Option<usize> {
        let unused_since =
            |cutoff| (self.slots.get(victims.least_used)?.used_at < cutoff).then_some(victims.least_used);
        match admission {
            Admission::Read => unused_since(u64::MAX),
            Admission::Ancestor => unused_since(self.now - RECENT),
            Admission::Requested { cutoff, is_needed: false } => unused_since(cutoff),
            Admission::Requested { cutoff, is_needed: true } => unused_since(cutoff).or_else(|| {
                if self.slots.get(victims.least_needed)?.needed_at < cutoff {
                    return Some(victims.least_needed);
                }
                (self.slots[victims.finest].key.level < level).then_some(victims.finest)
            }),
        }
    }

    /// A tile and its ancestors, up to the first that needs no decoding.
    fn missing_ancestry(&self, key: TileKey) -> impl Iterator<Item = TileKey> {
        let line = successors(Some(key), |&key| self.layout.parent(key));
        line.take_while(|&key| !matches!(self.state(key), TileState::Resident(_) | TileState::Damaged(_)))
    }

    /// Says whether there was room.
    fn enqueue(&mut self, job: Job) -> bool {
        if self.queue.is_full() {
            let Some(weakest) = self.queue.weakest_below(&job, self.now) else { return false };
            self.set_state(self.queue.jobs[weakest].key, TileState::Absent);
        }
        self.set_state(job.key, TileState::Queued(self.queue.jobs.len() as u32));
        self.queue.jobs.push(job);
        true
    }

    fn touch(&mut self, slot: u32, urgency: Urgency) {
        let slot = &mut self.slots[slot as usize];
        self.uses += 1;
        (slot.used_at, slot.use_number) = (self.now, self.uses);
        if urgency == Urgency::Now {
            slot.needed_at = self.now;
        }
    }

    fn state(&self, key: TileKey) -> TileState {
        self.states[self.layout.number(key)]
    }

    /// A tile that was queued leaves the queue.
    fn set_state(&mut self, key: TileKey, place: TileState) {
        if let TileState::Queued(job) = std::mem::replace(&mut self.states[self.layout.number(key)], place) {
            self.queue.jobs.swap_remove(job as usize);
            if let Some(moved) = self.queue.jobs.get(job as usize) {
                self.states[self.layout.number(moved.key)] = TileState::Queued(job);
            }
        }
    }
}
