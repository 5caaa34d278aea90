//! The in-memory grid: levels, bounds, edits and the filling of voids.

use orogen::glam::{IVec2, UVec2, ivec2, uvec2};
use orogen::terrain::{GridError, HeightGrid};
use orogen::terrain::{HeightSource, Region, Voids, last_sample};
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::memory;
use crate::support::*;
use crate::writers::hgt;

fn whole(grid: &HeightGrid, level: u32) -> Region {
    Region::inclusive(IVec2::ZERO, last_sample(grid.size().unwrap(), level))
}

fn read(grid: &HeightGrid, level: u32, region: Region) -> Vec<f32> {
    let mut heights = vec![f32::NAN; region.len()];
    grid.read(level, region, &mut heights).unwrap();
    heights
}

fn range(heights: &[f32]) -> [f32; 2] {
    [f32::min, f32::max].map(|pick| heights.iter().copied().reduce(pick).unwrap())
}

/// The ground `height`, with the samples where `void` holds cut out and filled again.
fn refill(size: UVec2, height: impl Fn(IVec2) -> f32, void: impl Fn(IVec2) -> bool) -> impl Fn(IVec2) -> f32 {
    let grid = HeightGrid::from_fn(size, |at| if void(at) { f32::NAN } else { height(at) }).unwrap();
    let region = whole(&grid, 0);
    let heights = read(&grid, 0, region);
    assert!(region.samples().all(|at| void(at) || heights[region.index_of(at)] == height(at)), "data is never changed");
    move |at| heights[region.index_of(at)]
}

#[test]
fn every_level_takes_its_samples_from_the_finest_and_ends_on_the_edge() {
    let height = |at: IVec2| (at.y * 100 + at.x) as f32;
    for size in [uvec2(1, 1), uvec2(1, 6), uvec2(33, 17), uvec2(38, 21)] {
        let grid = HeightGrid::from_fn(size, height).unwrap();
        for level in [0, 1, 2, 5, 30] {
            let region = Region::new(whole(&grid, level).end / 3, whole(&grid, level).end);
            let finest = |at: IVec2| (at << level).min(size.as_ivec2() - 1);
            assert_eq!(read(&grid, level, region), region.samples().map(finest).map(height).collect::<Vec<_>>());
        }
        let outside = grid.read(0, Region::new(IVec2::NEG_ONE, IVec2::ZERO), &mut [0.0]).unwrap_err();
        assert!(outside.to_string().contains("off the map"), "{outside}");
    }
}

#[test]
fn bounds_hold_and_stay_tight_through_edits() {
    let mut random = TestRng::deterministic_rng(RngAlgorithm::XorShift);
    let size = ivec2(301, 187);
    let grid = HeightGrid::from_fn(size.as_uvec2(), |at| (at.x - 2 * at.y) as f32 + random.random::<f32>()).unwrap();
    for round in 0..300 {
        let start = ivec2(random.random_range(0..size.x), random.random_range(0..size.y));
        let side = random.random_range(1..2 << (round % 8));
        let region = Region::new(start, start + side).intersection(whole(&grid, 0));
        if round % 3 == 0 {
            grid.write(region, &vec![random.random_range(-900.0..900.0); region.len()]).unwrap();
        }
        let margin = 3.max(side / 5);
        let around = Region::new(region.start - margin, region.end + margin).intersection(whole(&grid, 0));
        let ([low, high], inner, outer) =
            (grid.bounds(region), range(&read(&grid, 0, region)), range(&read(&grid, 0, around)));
        assert!((outer[0]..=inner[0]).contains(&low) && (inner[1]..=outer[1]).contains(&high), "{region:?}");
    }
    grid.write(whole(&grid, 0), &vec![5.0; whole(&grid, 0).len()]).unwrap();
    assert_eq!(grid.bounds(Region::new(IVec2::MIN, IVec2::MAX)), [5.0; 2]);
}

#[test]
fn reading_and_bounding_allocate_nothing() {
    let grid = HeightGrid::from_fn(UVec2::splat(200), |at| at.x as f32).unwrap();
    let (region, mut heights) = (Region::new(IVec2::ZERO, IVec2::splat(50)), [0.0; 2500]);
    let peak = memory::peak_here(|| {
        grid.read(1, region, &mut heights).unwrap();
        assert_eq!(grid.bounds(whole(&grid, 0)), [0.0, 199.0]);
    });
    assert_eq!(peak, 0);
}

#[test]
fn bad_grids_and_edits_are_errors() {
    let new = |size, heights| HeightGrid::new(size, heights, Voids::Fill).unwrap_err();
    assert_eq!(new(uvec2(2, 2), vec![0.0; 3]), GridError::WrongLength { expected: 4, actual: 3 });
    assert_eq!(new(uvec2(2, 1), vec![f32::NAN, f32::INFINITY]), GridError::NoValidSample);
    assert_eq!(HeightGrid::from_fn(uvec2(0, u32::MAX), |_| 0.0).unwrap_err(), GridError::NoValidSample);
    assert_eq!(HeightGrid::from_fn(UVec2::MAX, |_| 0.0).unwrap_err(), GridError::TooLarge(UVec2::MAX));
    let grid = HeightGrid::from_fn(uvec2(2, 1), |_| 1.0).unwrap();
    let off = Region::new(ivec2(1, 0), ivec2(3, 1));
    assert_eq!(grid.write(off, &[0.0; 2]), Err(GridError::OffTheMap(off)));
    assert_eq!(grid.write(whole(&grid, 0), &[0.0, f32::NAN]), Err(GridError::NotFinite(ivec2(1, 0))));
    assert_eq!(read(&grid, 0, whole(&grid, 0)), [1.0; 2]);
}

#[test]
fn a_flat_tile_with_voids_is_flat_on_every_level_and_holes_are_a_setting() {
    let void =
        |x: u32, y: u32| (x, y) == (0, 8) || (x, y) == (100, 100) || ((20..70).contains(&x) && (30..65).contains(&y));
    let scratch = Scratch::new();
    let heights = open(scratch.write("N10E010.hgt", hgt(101, |x, y| if void(x, y) { i16::MIN } else { 459 })))
        .read_all()
        .unwrap();
    for voids in [Voids::Fill, Voids::Holes] {
        let grid = HeightGrid::new(UVec2::splat(101), heights.clone(), voids).unwrap();
        assert_eq!((grid.bounds(whole(&grid, 0)), grid.has_holes()), ([459.0; 2], voids == Voids::Holes));
        for level in 0..8 {
            let region = whole(&grid, level);
            assert_eq!(range(&read(&grid, level, region)), [459.0; 2]);
            let mut holes = vec![true; region.len()];
            grid.read_holes(level, region, &mut holes).unwrap();
            let finest = region.samples().map(|at| (at << level).min(IVec2::splat(100)).as_uvec2());
            assert_eq!(holes, finest.map(|at| voids == Voids::Holes && void(at.x, at.y)).collect::<Vec<_>>());
        }
    }
}

#[test]
fn a_void_in_a_lake_is_exactly_level_though_mountains_stand_beside_it() {
    let void = Region::new(ivec2(42, 10), ivec2(90, 70));
    let ground = |at: IVec2| if at.x < 41 { 30.0 * pattern(at.x as u32, at.y as u32) as f32 } else { 372.1 };
    let filled = refill(uvec2(100, 80), ground, |at| !void.intersection(Region::inclusive(at, at)).is_empty());
    assert!(void.samples().all(|at| filled(at) == 372.1));
}

#[test]
fn slopes_run_on_through_a_void() {
    let (size, centre) = (uvec2(160, 140), ivec2(77, 69));
    let worst = |radius: i32, ground: &dyn Fn(IVec2) -> f32| {
        let filled = refill(size, ground, |at| at.distance_squared(centre) < radius * radius);
        Region::new(IVec2::ZERO, size.as_ivec2())
            .samples()
            .map(|at| (filled(at) - ground(at)).abs())
            .fold(0.0, f32::max)
    };
    let plane = |at: IVec2| 3.3 * at.x as f32 - 2.1 * at.y as f32;
    for radius in [1, 5, 40] {
        let error = worst(radius, &plane);
        assert!(error < 0.01, "{error} in a void of radius {radius}");
    }
    let error = worst(20, &|at| plane(at).round());
    assert!(error < 1.0, "{error}: whole metres are not taken for rough ground");
    // A membrane would cut this dome off flat, 20 m too low. The peak in the corner leaves room above it.
    let error = worst(10, &|at| {
        plane(at) - 0.2 * at.distance_squared(centre) as f32 + if at == IVec2::ZERO { 5e3 } else { 0.0 }
    });
    assert!(error < 20.0 / 3.0, "{error}");
}

#[test]
fn a_wide_void_in_rough_ground_is_rough_too() {
    let roughness = |bumps: f32| {
        let ground = |at: IVec2| 40.0 * at.x as f32 + bumps * (pattern(at.x as u32, at.y as u32) as f32 / 64.0 - 1.0);
        let filled = refill(UVec2::splat(100), ground, |at| at.distance_squared(IVec2::splat(50)) < 900);
        let bend = |at: IVec2| (filled(at - IVec2::Y) - 2.0 * filled(at) + filled(at + IVec2::Y)).abs();
        Region::new(IVec2::splat(40), IVec2::splat(60)).samples().map(bend).sum::<f32>() / 400.0
    };
    assert!(
        roughness(0.0) < 0.05 && (2.0..20.0).contains(&roughness(8.0)),
        "{} and {}",
        roughness(0.0),
        roughness(8.0)
    );
}

#[test]
fn any_pattern_of_voids_fills_within_the_range_of_the_data() {
    let mut random = TestRng::deterministic_rng(RngAlgorithm::XorShift);
    for case in 0..200 {
        let size = uvec2(random.random_range(1..2 << (case % 7)), random.random_range(1..40));
        let (scale, share) = ([1e-42, 1.0, 4000.0, f32::MAX][case % 4], [0.002, 0.1, 0.5, 0.9, 0.99][case % 5]);
        let mut sample =
            |first| if first || random.random_bool(share) { random.random_range(-1.0..1.0) * scale } else { f32::NAN };
        let heights: Vec<f32> = (0..size.x * size.y).map(|index| sample(index == 0)).collect();
        let [low, high] = range(&heights);
        let grid = HeightGrid::new(size, heights, Voids::Fill).unwrap();
        assert!(read(&grid, 0, whole(&grid, 0)).iter().all(|height| (low..=high).contains(height)), "case {case}");
    }
}
