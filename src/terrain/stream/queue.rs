//! The tiles that were requested and are still missing.

use std::cmp::Reverse;

use crate::formats::oro::TileKey;
use crate::terrain::Urgency;

/// Time in the stream is the count of requests so far, since it is not told of frames. This many make a dozen frames
/// of a large clipmap: a job that was not asked for in that time is dropped, and a tile that was not is fair to evict.
pub(super) const RECENT: u64 = 512;
/// A tile is also fair to evict for a job that was asked for this often while the tile was not.
const PATIENCE: u32 = 8;
/// More than workers could finish before the oldest went stale.
const CAPACITY: usize = 256;

#[derive(Clone, Copy)]
pub(super) struct Job {
    pub key: TileKey,
    queued_at: u64,
    asked_at: u64,
    /// When it was last asked for with [`Urgency::Now`].
    needed_at: u64,
    asks: u32,
    /// When the last two rounds of `PATIENCE` asks began, the older first.
    rounds: [u64; 2],
}

impl Job {
    pub fn new(key: TileKey, urgency: Urgency, now: u64) -> Self {
        let mut job = Self { key, queued_at: now, asked_at: now, needed_at: 0, asks: 0, rounds: [0; 2] };
        job.ask(urgency, now);
        job
    }

    pub fn ask(&mut self, urgency: Urgency, now: u64) {
        if self.asks == 0 {
            self.rounds = [self.rounds[1], now];
        }
        self.asks = (self.asks + 1) % PATIENCE;
        self.asked_at = now;
        if urgency == Urgency::Now {
            self.needed_at = now;
        }
    }

    pub fn is_stale(&self, now: u64) -> bool {
        self.asked_at + RECENT < now
    }

    pub fn is_needed(&self, now: u64) -> bool {
        self.needed_at + RECENT >= now
    }

    /// Tiles that were last used before this time are no longer in use, as far as this job can tell.
    pub fn cutoff(&self, now: u64) -> u64 {
        self.rounds[0].max(now - RECENT)
    }

    /// Greater goes first.
    pub fn priority(&self, now: u64) -> impl Ord + use<> {
        (!self.is_stale(now), self.is_needed(now), self.key.level, Reverse(self.queued_at))
    }
}

/// Unordered, since priorities change with time and it is short enough to search.
pub(super) struct Queue {
    pub jobs: Vec<Job>,
}

impl Queue {
    pub fn new() -> Self {
        Self { jobs: Vec::with_capacity(CAPACITY) }
    }

    pub fn is_full(&self) -> bool {
        self.jobs.len() == CAPACITY
    }

    /// The place of the least urgent job, if `rival` goes before it.
    pub fn weakest_below(&self, rival: &Job, now: u64) -> Option<usize> {
        let (place, weakest) = self.jobs.iter().enumerate().min_by_key(|(_, job)| job.priority(now))?;
        (weakest.priority(now) < rival.priority(now)).then_some(place)
    }
}
