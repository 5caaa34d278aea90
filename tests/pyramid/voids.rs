//! The ground that fills voids.

use orogen::formats::oro::Pyramid;
use orogen::glam::IVec2;
use orogen::terrain::stream::{StreamSettings, StreamedHeights};
use orogen::terrain::{HeightSource, Region};

use crate::support::*;

#[test]
fn level_ground_stays_exactly_level() {
    let patterns: [fn(u32, u32) -> bool; 4] = [
        |x, y| x.is_multiple_of(2) && y.is_multiple_of(2),
        |x, y| x < 9 || y < 9 || x > 590 || y > 250,
        |x, _| x < 560,
        |x, y| (x, y) != (301, 77),
    ];
    for (is_void, max_error) in patterns.into_iter().flat_map(|pattern| [(pattern, 0.0), (pattern, 3.0)]) {
        let baked = Map::new([600, 260], |x, y| if is_void(x, y) { f32::NAN } else { 731.37 }).bake(max_error);
        let source = stream(&baked.path, 64);
        assert_eq!(source.bounds(inside_tile(0, 0)), [731.37; 2]);
        for level in 0..12 {
            assert!(read(&source, level, whole(&source, level)).iter().all(|&height| height == 731.37));
        }
        assert_eq!(source.bounds(inside_tile(0, 0)), [731.37; 2]);
        assert_eq!(source.bounds(whole(&source, 0)), [731.37; 2]);
    }
}

#[test]
fn a_void_in_a_slope_is_filled_with_the_slope() {
    let slope = |sample: IVec2| (2 * sample.x + sample.y) as f32;
    // It covers the corner of four tiles, which is a sample of every level up to the eighth.
    let is_void = |sample: IVec2| sample.distance_squared(IVec2::new(250, 265)) < 60 * 60;
    let map = Map::new([500, 480], |x, y| {
        let sample = IVec2::new(x as i32, y as i32);
        if is_void(sample) { f32::NAN } else { slope(sample) }
    });
    let baked = map.bake(0.0);
    let region = Region::new(IVec2::splat(180), IVec2::splat(340));
    let heights = read(&stream(&baked.path, 64), 0, region);
    let miss = |sample: IVec2| heights[region.index_of(sample)] - slope(sample);
    for sample in region.samples().filter(|&sample| is_void(sample)) {
        // The ground falls 270 m across the void, and the fill is in whole metres like the data.
        assert!(miss(sample).abs() <= 12.0, "{} m off at {sample}", miss(sample));
        for step in [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y] {
            assert!((miss(sample) - miss(sample + step)).abs() <= 2.0, "a step at {sample}");
        }
    }
}

#[test]
fn a_sea_of_voids_costs_next_to_nothing() {
    let island = Map::new([200, 200], whole_metres).bake(0.0);
    let in_sea = Map::new([800, 800], |x, y| if x.max(y) < 200 { whole_metres(x, y) } else { f32::NAN }).bake(0.0);
    assert!(10 * in_sea.report.bytes < 13 * island.report.bytes, "{:?} {:?}", in_sea.report, island.report);
}

#[test]
fn voids_are_holes_only_when_asked() {
    let baked = Map::new([9, 9], |x, y| if x == 4 { f32::INFINITY } else { y as f32 }).bake(0.0);
    let filled = StreamedHeights::new(Pyramid::open(&baked.path).unwrap(), &StreamSettings::default());
    let mut holes = [true; 81];
    filled.read_holes(0, whole(&filled, 0), &mut holes).unwrap();
    assert!(!filled.has_holes() && holes == [false; 81]);
    assert!(stream(&baked.path, 8).has_holes());
    assert!(!stream(&Map::new([9, 9], whole_metres).bake(0.0).path, 8).has_holes());
}
