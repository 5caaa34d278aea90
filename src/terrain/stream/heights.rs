//! The height source that reads through the cache of tiles.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, Condvar, Mutex, MutexGuard};

use glam::{IVec2, UVec2};

use super::cache::{Admission, Cache, Lookup};
use super::cached_tile::CachedTile;
use super::{StreamSettings, StreamStats};
use crate::formats::FormatError;
use crate::formats::oro::{Layout, NO_RANGE, Pyramid, Tile, TileKey, union};
use crate::terrain::{HeightSource, Region, SourceError, Urgency, Voids, last_sample};

/// `bounds` looks at up to this many tiles along each side of a region, and at coarser ones for a larger region.
const BOUNDS_TILES: u32 = 6;
/// It looks inside the resident tiles of a region that touches at most this many.
const DETAILED_BOUNDS_TILES: u32 = 4;

/// A [`HeightSource`] that decodes the tiles of a [`Pyramid`] as they are needed.
///
/// [`read`](HeightSource::read) decodes whatever is missing on the calling thread. [`request`](HeightSource::request)
/// only queues it, for threads that the host supplies: see [`decode_next`](Self::decode_next), [`work`](Self::work)
/// and [`spawn_workers`](Self::spawn_workers). Clones share one cache.
///
/// ```no_run
/// use orogen::formats::oro::Pyramid;
/// use orogen::glam::IVec2;
/// use orogen::terrain::stream::{StreamSettings, StreamedHeights};
/// use orogen::terrain::{HeightSource, Region, Urgency};
///
/// let heights = StreamedHeights::new(Pyramid::open("alps.oro")?, &StreamSettings::default());
/// let _workers = heights.spawn_workers(2)?;
///
/// let region = Region::new(IVec2::ZERO, IVec2::splat(64));
/// let mut samples = vec![0.0; region.len()];
/// if heights.request(0, region, Urgency::Now) {
///     heights.read(0, region, &mut samples)?;
/// }
/// # Ok::<(), orogen::terrain::SourceError>(())
/// ```
#[derive(Clone)]
pub struct StreamedHeights {
    pub(super) shared: Arc<Shared>,
}

pub(super) struct Shared {
    pyramid: Pyramid,
    voids: Voids,
    /// Held only for bookkeeping: never while a tile is read from the file, decoded, copied or freed.
    cache: Mutex<Cache>,
    pub work_changed: Condvar,
}

impl StreamedHeights {
    /// What one tile takes of the cache.
    pub const TILE_BYTES: usize = CachedTile::MAX_BYTES;

    /// Starts with an empty cache, and no thread.
    pub fn new(pyramid: Pyramid, settings: &StreamSettings) -> Self {
        let cache = Mutex::new(Cache::new(pyramid.layout().clone(), settings.cache_bytes / Self::TILE_BYTES));
        Self { shared: Arc::new(Shared { pyramid, voids: settings.voids, cache, work_changed: Condvar::new() }) }
    }

    /// The file that is streamed.
    pub fn pyramid(&self) -> &Pyramid {
        &self.shared.pyramid
    }

    /// The state of the cache.
    pub fn stats(&self) -> StreamStats {
        self.cache().stats()
    }

    fn layout(&self) -> &Layout {
        self.pyramid().layout()
    }

    fn full_size(&self) -> UVec2 {
        self.pyramid().info().size.into()
    }

    pub(super) fn cache(&self) -> MutexGuard<'_, Cache> {
        crate::sync::lock(&self.shared.cache)
    }

    /// The tile, decoded now if need be, after those of its ancestors that are missing too.
    pub(super) fn load(&self, key: TileKey, admission: Admission) -> Result<Arc<CachedTile>, Arc<FormatError>> {
        let lookup = self.cache().look_up(key, admission);
        match lookup {
            Lookup::Resident(resident) => return Ok(resident),
            Lookup::Damaged(error) => return Err(error),
            Lookup::Missing => {}
        }
        let parent = self.layout().parent(key).map(|parent| self.load(parent, admission.for_ancestor())).transpose();
        let outcome = parent.and_then(|parent| {
            let tile = self.pyramid().decode(key, parent.as_ref().map(|parent| &parent.tile))?;
            Ok(Arc::new(CachedTile::new(tile, key.level)))
        });
        let mut cache = self.cache();
        let evicted = cache.store(key, outcome.clone(), admission);
        self.unlock_and_wake(cache);
        drop(evicted);
        outcome
    }

    pub(super) fn unlock_and_wake(&self, cache: MutexGuard<'_, Cache>) {
        let is_worth_waking = cache.idle_workers > 0 && cache.has_jobs();
        drop(cache);
        if is_worth_waking {
            self.shared.work_changed.notify_all();
        }
    }

    /// The part of `region` that is on the map at `level`.
    fn clip(&self, level: u32, region: Region) -> Region {
        region.intersection(Region::inclusive(IVec2::ZERO, last_sample(self.full_size(), level)))
    }

    /// The tiles that a region of the map is read from.
    fn tiles(&self, level: u32, region: Region) -> impl ExactSizeIterator<Item = TileKey> + use<> {
        self.layout().owners(level.min(self.layout().top()), region.start.as_uvec2(), (region.end - 1).as_uvec2())
    }

    /// Calls `copy` for each run of `region` that lies in one row of one tile, with the run's place in the tile and
    /// its part of `out`.
    fn gather<T>(
        &self,
        level: u32,
        region: Region,
        out: &mut [T],
        copy: impl Fn(&Tile, Range<usize>, &mut [T]),
    ) -> Result<(), SourceError> {
        if region.is_empty() || self.clip(level, region) != region || out.len() != region.len() {
            let cause = format!("cannot read {region:?} of level {level} into {} samples; stay on the map", out.len());
            return Err(FormatError::invalid(self.pyramid().path(), cause).into());
        }
        let stride = region.size().x as usize;
        for key in self.tiles(level, region) {
            let tile = &self.load(key, Admission::Read)?.tile;
            if level > key.level {
                // All that is left above the coarsest stored level is its corners.
                for (sample, out) in region.samples().zip(out.chunks_mut(1)) {
                    let corner = sample.as_uvec2() * self.layout().last_sample(key.level);
                    let place = corner.y as usize * tile.width + corner.x as usize;
                    copy(tile, place..place + 1, out);
                }
                continue;
            }
            let owned = self.owned(key);
            let part = owned.intersection(region);
            let (first, [columns, rows]) =
                (part.start - owned.start, part.size().to_array().map(|count| count as usize));
            let (from, to) = (first.y as usize * tile.width + first.x as usize, region.index_of(part.start));
            for row in 0..rows {
                let from = from + row * tile.width;
                copy(tile, from..from + columns, &mut out[to + row * stride..][..columns]);
            }
        }
        Ok(())
    }

    /// The samples that are read from a tile.
    fn owned(&self, key: TileKey) -> Region {
        Region::new(key.first_sample().as_ivec2(), (key.first_sample() + self.layout().owned_size(key)).as_ivec2())
    }

    /// Bounds for the part of `region` in a tile of level 0.
    fn detailed_bounds(&self, key: TileKey, region: Region) -> [f32; 2] {
        let resident = self.cache().peek(key);
        let owned = self.owned(key);
        let part = owned.intersection(region);
        let [first, last] = [part.start, part.end - 1].map(|sample| (sample - owned.start).as_uvec2());
        resident.map_or_else(|| self.pyramid().tile_bounds(key), |resident| resident.bounds(first, last))
    }
}

impl HeightSource for StreamedHeights {
    fn size(&self) -> Option<UVec2> {
        Some(self.full_size())
    }

    fn read(&self, level: u32, region: Region, heights: &mut [f32]) -> Result<(), SourceError> {
        self.gather(level, region, heights, |tile, run, out| match out {
            // Clipmaps read many columns, where a call to copy each sample would cost more than the sample.
            [only] => *only = tile.heights[run.start],
            _ => out.copy_from_slice(&tile.heights[run]),
        })
    }

    fn bounds(&self, region: Region) -> [f32; 2] {
        let last_of_map = last_sample(self.full_size(), 0);
        let [first, last] = [region.start, region.end.saturating_sub(IVec2::ONE).max(region.start)]
            .map(|sample| sample.clamp(IVec2::ZERO, last_of_map));
        let region = Region::inclusive(first, last);
        let [first, last] = [first, last].map(|sample| self.layout().owner(0, sample.as_uvec2()).at);
        if (last - first + 1).element_product() <= DETAILED_BOUNDS_TILES {
            return self.tiles(0, region).map(|key| self.detailed_bounds(key, region)).fold(NO_RANGE, union);
        }
        let fits = |level: &u32| ((last >> *level) - (first >> *level)).max_element() < BOUNDS_TILES;
        let level = (0..self.layout().top()).find(fits).unwrap_or(self.layout().top());
        let tiles = TileKey::rectangle(level, first >> level, last >> level);
        tiles.map(|key| self.pyramid().tile_bounds(key)).fold(NO_RANGE, union)
    }

    fn has_holes(&self) -> bool {
        self.shared.voids == Voids::Holes && self.pyramid().summary().missing > 0
    }

    fn read_holes(&self, level: u32, region: Region, holes: &mut [bool]) -> Result<(), SourceError> {
        holes.fill(false);
        if !self.has_holes() {
            return Ok(());
        }
        self.gather(level, region, holes, |tile, run, out| tile.find_voids(run, |place| out[place] = true))
    }

    fn request(&self, level: u32, region: Region, urgency: Urgency) -> bool {
        let region = self.clip(level, region);
        if region.is_empty() {
            return true;
        }
        let mut cache = self.cache();
        let is_ready = cache.request(self.tiles(level, region), urgency);
        if !is_ready {
            self.unlock_and_wake(cache);
        }
        is_ready
    }
}

impl fmt::Debug for StreamedHeights {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = out.debug_struct("StreamedHeights");
        out.field("path", &self.pyramid().path()).field("stats", &self.stats()).finish_non_exhaustive()
    }
}
