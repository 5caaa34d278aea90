//! A stream's settings and statistics.

use crate::terrain::Voids;

/// How to make [`StreamedHeights`](super::StreamedHeights).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StreamSettings {
    /// The most memory for decoded tiles; 128 MiB by default. Each takes
    /// [`TILE_BYTES`](super::StreamedHeights::TILE_BYTES).
    pub cache_bytes: usize,
    /// What to show where the source had no data.
    pub voids: Voids,
}

impl Default for StreamSettings {
    fn default() -> Self {
        Self { cache_bytes: 128 << 20, voids: Voids::default() }
    }
}

/// What [`StreamedHeights`](super::StreamedHeights) holds and has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct StreamStats {
    /// The memory of the tiles in the cache; never more than [`StreamSettings::cache_bytes`].
    pub resident_bytes: usize,
    /// The tiles in the cache.
    pub resident_tiles: usize,
    /// The tiles that wait for a worker, or for room in the cache.
    pub queued: usize,
    /// The tiles decoded so far, on any thread.
    pub tiles_decoded: u64,
    /// The tiles that were dropped to make room.
    pub tiles_evicted: u64,
    /// The tiles that could not be read or decoded, without those that depend on them.
    pub tiles_damaged: u64,
}
