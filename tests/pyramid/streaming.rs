//! The cache, its queue and its workers.

use std::sync::LazyLock;
use std::sync::atomic::AtomicBool;
use std::thread;
use std::time::{Duration, Instant};

use orogen::glam::IVec2;
use orogen::terrain::Urgency::{Ahead, Now};
use orogen::terrain::stream::StreamedHeights;
use orogen::terrain::{HeightSource, Region};

use crate::allocations::counted;
use crate::support::*;

/// 8 x 2 tiles, under levels of 4, 2 and then eight of one tile.
static MAP: LazyLock<(Map, Vec<u8>)> = LazyLock::new(|| {
    let map = Map::new([2000, 280], whole_metres);
    let bytes = std::fs::read(&map.bake(0.0).path).unwrap();
    (map, bytes)
});

fn open(tiles: usize) -> (StreamedHeights, tempfile::NamedTempFile) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, &MAP.1).unwrap();
    (stream(file.path(), tiles), file)
}

fn assert_exact(source: &StreamedHeights, level: u32, region: Region) {
    let expected = region.samples().map(|sample| MAP.0.at((sample << level).min(IVec2::new(1999, 279))));
    assert!(expected.eq(read(source, level, region)), "{region:?} of level {level}");
}

fn some_region(source: &StreamedHeights, level: u32, seed: u32) -> Region {
    let all = whole(source, level);
    let pick = |salt, below: IVec2| IVec2::from([0, 1].map(|axis| (hash(axis, salt, seed) >> 1) as i32)) % below;
    let start = pick(0, all.end);
    Region::inclusive(start, start + pick(1, IVec2::splat(1 << (seed % 11)))).intersection(all)
}

fn wait_until_ready(source: &StreamedHeights, level: u32, region: Region) {
    let start = Instant::now();
    while !source.request(level, region, Now) {
        assert!(start.elapsed() < Duration::from_secs(120), "{source:?} never loaded {region:?}");
        thread::yield_now();
    }
}

fn drain(source: &StreamedHeights) {
    while source.decode_next() {}
}

#[test]
fn a_request_only_queues() {
    let (source, _file) = open(64);
    let region = Region::new(IVec2::new(250, 0), IVec2::new(260, 270));
    assert!(!source.decode_next());
    assert!(!source.request(0, region, Now) && !source.request(0, region, Now));
    assert_eq!((source.stats().queued, source.stats().tiles_decoded), (4, 0));
    drain(&source);
    assert!(source.request(0, region, Now));
    assert_exact(&source, 0, region);
    // The four tiles, and one ancestor on each level above.
    assert_eq!((source.stats().queued, source.stats().tiles_decoded), (0, 4 + 10));
}

#[test]
fn now_goes_before_ahead_and_coarse_before_fine() {
    let (source, _file) = open(64);
    let wishes = [(1, inside_tile(3, 0), Ahead), (0, inside_tile(0, 0), Now), (1, inside_tile(2, 0), Now)];
    let ready = || wishes.map(|(level, region, urgency)| source.request(level, region, urgency));
    for expected in [[false; 3], [false, false, true], [false, true, true], [true; 3]] {
        assert_eq!(ready(), expected);
        source.decode_next();
    }
}

#[test]
fn a_request_that_is_not_repeated_is_dropped() {
    let (source, _file) = open(64);
    assert_exact(&source, 0, inside_tile(0, 0));
    assert!(!source.request(0, inside_tile(7, 1), Now));
    assert!((0..1000).all(|_| source.request(0, inside_tile(0, 0), Now)));
    assert!(!source.decode_next());
    assert_eq!(source.stats().queued, 0);
}

#[test]
fn a_full_queue_keeps_the_most_urgent() {
    let baked = Map::new([256 * 300, 1], whole_metres).bake(8.0);
    let source = stream(&baked.path, 1000);
    assert!(!source.request(0, whole(&source, 0), Ahead));
    let queued = source.stats().queued;
    assert!((100..300).contains(&queued));
    let last = Region::inclusive(IVec2::new(256 * 300 - 1, 0), IVec2::new(256 * 300 - 1, 0));
    assert!(!source.request(0, last, Now) && source.stats().queued == queued);
    assert!(source.decode_next() && source.request(0, last, Now));
}

#[test]
fn workers_and_readers_share_a_small_cache() {
    let (source, _file) = open(14);
    let stop = AtomicBool::new(false);
    let workers = source.spawn_workers(2).unwrap();
    thread::scope(|scope| {
        scope.spawn(|| source.work(&stop));
        let reader = |first: u32, waits: bool| {
            let source = &source;
            move || {
                for seed in first..first + 30 {
                    let (level, region) = (seed % 3, some_region(source, seed % 3, seed));
                    if waits {
                        wait_until_ready(source, level, region);
                    }
                    assert_exact(source, level, region);
                    assert!(source.stats().resident_bytes <= 14 * StreamedHeights::TILE_BYTES);
                }
            }
        };
        let outcomes = [scope.spawn(reader(0, true)), scope.spawn(reader(100, false))].map(|thread| thread.join());
        source.stop_work(&stop);
        assert!(outcomes.iter().all(Result::is_ok));
    });
    drop(workers);
    assert!(source.stats().tiles_evicted > 0);
}

#[test]
fn the_least_recently_used_tile_goes_first() {
    let (source, _file) = open(4);
    let visit = |column| {
        let before = source.stats().tiles_decoded;
        assert_exact(&source, 0, inside_tile(column, 0));
        source.stats().tiles_decoded - before
    };
    // Tiles 0 and 1 share a parent, and the row below them too.
    assert_eq!([0, 1, 0].map(visit), [11, 1, 0]);
    (0..2).for_each(|column| assert_exact(&source, 0, inside_tile(column, 1)));
    assert_eq!([0, 1].map(visit), [0, 1]);
    assert_eq!(source.stats().resident_tiles, 4);
}

#[test]
fn a_view_too_large_for_the_cache_settles_on_its_coarser_levels() {
    let (source, _file) = open(8);
    let frame = || {
        let fine: Vec<_> = (0..8).map(|column| source.request(0, inside_tile(column, 0), Now)).collect();
        let coarse = [1, 2].map(|level| source.request(level, whole(&source, level), Now));
        source.request(0, inside_tile(0, 1), Ahead);
        drain(&source);
        (fine.into_iter().filter(|&is_ready| is_ready).count(), coarse)
    };
    (0..30).for_each(|_| _ = frame());
    let settled = source.stats();
    assert!((0..200).all(|_| frame() == (2, [true; 2])));
    assert_eq!(source.stats().tiles_decoded, settled.tiles_decoded);

    // Once the view moves on, its tiles give way within a few frames.
    let elsewhere = Region::new(IVec2::new(0, 260), IVec2::new(2000, 270));
    assert!((0..20).any(|_| {
        drain(&source);
        source.request(0, elsewhere, Now)
    }));
}

#[test]
fn with_no_cache_nothing_is_ready_but_everything_can_be_read() {
    let (source, _file) = open(0);
    assert!(!source.request(0, inside_tile(3, 1), Now) && !source.decode_next());
    assert_exact(&source, 0, inside_tile(3, 1));
    assert_eq!(source.stats().resident_bytes, 0);
}

#[test]
fn the_render_threads_calls_allocate_nothing() {
    let (source, _file) = open(64);
    let region = Region::new(IVec2::new(100, 0), IVec2::new(612, 280));
    let (mut heights, mut holes) = (read(&source, 0, region), vec![false; region.len()]);
    let decoded = source.stats().tiles_decoded;
    let ((), bytes) = counted(|| {
        assert!(source.request(0, region, Now) && source.request(30, whole(&source, 30), Now));
        assert!(!source.request(0, whole(&source, 0), Ahead));
        source.read(0, region, &mut heights).unwrap();
        source.read(30, whole(&source, 30), &mut heights[..4]).unwrap();
        source.read_holes(0, region, &mut holes).unwrap();
        assert!([region, inside_tile(1, 0), inside_tile(7, 1)].iter().all(|&part| source.bounds(part).is_sorted()));
    });
    assert_eq!((bytes, source.stats().tiles_decoded), (0, decoded));
}

#[test]
fn bounds_hold_and_tighten_once_tiles_are_resident() {
    let baked = Map::new([2000, 280], |x, y| if x % 300 < 70 { f32::NAN } else { whole_metres(x, y) }).bake(6.0);
    let (cold, warm) = (stream(&baked.path, 0), stream(&baked.path, 64));
    let all = whole(&warm, 0);
    let heights = read(&warm, 0, all);
    let range = |region: Region| {
        let heights = region.samples().map(|sample| heights[all.index_of(sample)]);
        heights.fold([f32::MAX, f32::MIN], |[low, high], height| [low.min(height), high.max(height)])
    };
    for region in (0..400).map(|seed| some_region(&warm, 0, seed)).chain([all]) {
        let ([low, high], cold, warm) = (range(region), cold.bounds(region), warm.bounds(region));
        assert!([cold[0], warm[0], low, high, warm[1], cold[1]].is_sorted(), "{region:?}");
        if region.size().max_element() <= 256 {
            let [low, high] = range(Region::new(region.start - 16, region.end + 16).intersection(all));
            assert!([low, warm[0], warm[1], high].is_sorted(), "{region:?}");
        }
    }
}

#[test]
fn a_region_off_the_map_is_an_error_and_never_a_panic() {
    let (source, _file) = open(64);
    let beyond =
        [Region::new(IVec2::splat(-2), IVec2::ZERO), Region::new(IVec2::MAX - 2, IVec2::MAX), Region::default()];
    for region in beyond {
        assert!(source.read(0, region, &mut [0.0; 4]).unwrap_err().to_string().contains("stay on the map"));
        assert!(source.request(0, region, Now) && source.bounds(region).is_sorted());
    }
    assert!(source.read(0, inside_tile(0, 0), &mut [0.0; 4]).unwrap_err().to_string().contains("into 4 samples"));
}
