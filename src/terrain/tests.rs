//! Queries and bounds against brute force.

use std::sync::Arc;

use glam::{DVec2, DVec3, IVec2, UVec2};

use super::*;
use crate::random::Random;
use crate::testing::{placed, rough_grid};

fn terrains() -> Vec<Terrain> {
    let settings =
        TerrainSettings { origin: DVec3::new(5e5, 30.0, -5e6), spacing: DVec2::new(6.0, 9.0), ..Default::default() };
    let detailed = TerrainSettings { detail_levels: 3, roughness: 2.0, ..settings };
    vec![
        Terrain::new(rough_grid(UVec2::new(37, 22)), &settings).unwrap(),
        Terrain::new(rough_grid(UVec2::new(37, 22)), &detailed).unwrap(),
        Terrain::fractal(&settings, 1.0).unwrap(),
    ]
}

#[test]
fn heights_follow_the_diagonal_of_a_checkerboard() {
    let board = HeightGrid::from_fn(UVec2::splat(4), |at| if (at.x + at.y) % 2 == 0 { 1.0 } else { -1.0 }).unwrap();
    let terrain = placed(Arc::new(board), 2.0);
    // Bilinear interpolation would give zero at both centres.
    assert_eq!(terrain.height_at(1.0, 1.0).unwrap(), Some(1.0));
    assert_eq!(terrain.height_at(3.0, 1.0).unwrap(), Some(-1.0));
    assert_eq!(terrain.height_at(1.0, 0.5).unwrap(), Some(0.5));
    assert_eq!(terrain.height_at(6.0, 6.0).unwrap(), Some(1.0));
    for (x, z) in [(-0.01, 1.0), (1.0, 6.01), (f64::NAN, 1.0), (1.0, f64::INFINITY)] {
        assert_eq!(terrain.height_at(x, z).unwrap(), None);
    }
}

#[test]
fn rays_stop_where_marching_first_crosses_the_ground() {
    let mut random = Random::new(2);
    for terrain in terrains() {
        let mut hits = 0;
        for _ in 0..40 {
            let over = terrain.settings().origin + DVec3::new(random.range(0.0, 216.0), 0.0, random.range(0.0, 189.0));
            let start = over.with_y(terrain.height_at(over.x, over.z).unwrap().unwrap() + random.range(0.5, 20.0));
            let direction =
                DVec3::new(random.range(-1.0, 1.0), random.range(-0.8, 0.1), random.range(-1.0, 1.0)).normalize();
            let hit = terrain.raycast(start, direction, 150.0).unwrap();
            let clearance = |point: DVec3| terrain.height_at(point.x, point.z).unwrap().map(|ground| point.y - ground);
            let free = hit.map_or(150.0, |hit| hit.distance);
            assert!(
                (0..200)
                    .filter_map(|step| clearance(start + direction * free * f64::from(step) / 200.0))
                    .all(|gap| gap > 0.0)
            );
            if let Some(hit) = hit {
                assert!(
                    clearance(hit.position).unwrap().abs() < 1e-4
                        && hit.normal.y > 0.0
                        && hit.normal.dot(direction) < 0.0
                );
                hits += 1;
            }
        }
        assert!(hits > 10, "{hits}");
    }
}

#[test]
fn rays_along_grid_lines_and_over_level_ground_hit() {
    let terrain = placed(Arc::new(HeightGrid::from_fn(UVec2::new(9, 6), |_| -430.0).unwrap()), 1.0);
    for (x, z) in [(0.0, 0.0), (4.0, 4.0), (8.0, 5.0), (2.5, 2.5)] {
        let hit = terrain.raycast(DVec3::new(x, 0.0, z), DVec3::NEG_Y, f64::INFINITY).unwrap().unwrap();
        assert_eq!((hit.distance, hit.normal), (430.0, DVec3::Y));
    }
    assert_eq!(terrain.raycast(DVec3::new(8.1, 0.0, 1.0), DVec3::NEG_Y, 1e9).unwrap(), None);
    assert_eq!(terrain.raycast(DVec3::ONE, DVec3::NEG_Y, 430.0).unwrap(), None);
    assert_eq!(terrain.raycast(DVec3::ONE, DVec3::ZERO, 1e9).unwrap(), None);
}

#[test]
fn bounds_hold_every_finer_sample() {
    let mut random = Random::new(3);
    for terrain in terrains() {
        for _ in 0..200 {
            let level = random.range(1.0, 5.0) as u32;
            let cell = terrain
                .extent(level as i32)
                .nearest(IVec2::new(random.range(-9.0, 40.0) as i32, random.range(-9.0, 20.0) as i32));
            let corners = Region::inclusive(cell, cell + 1);
            let mut bounds = vec![terrain.bounds(level, corners)];
            if level <= terrain.detail_levels() {
                bounds.push(
                    Patch::read(&terrain, level, corners.grown(2)).unwrap().synthesised_bounds(&terrain, corners),
                );
            }
            let finest = Patch::read(&terrain, 0, corners.finer(level)).unwrap();
            assert!(finest.iter().next().is_some() && bounds.as_flattened().iter().all(|bound| bound.is_finite()));
            assert!(bounds.iter().all(|[low, high]| finest.iter().all(|(_, height)| (*low..=*high).contains(&height))));
        }
    }
}

#[test]
fn detail_keeps_the_data_and_roughens_what_lies_between() {
    let [plain, detailed, _] = &terrains()[..] else { unreachable!() };
    let smooth =
        Terrain::new(plain.source().clone(), &TerrainSettings { roughness: 0.0, ..*detailed.settings() }).unwrap();
    let at = |terrain: &Terrain, x: f64, z: f64| terrain.height_at(5e5 + 6.0 * x, -5e6 + 9.0 * z).unwrap().unwrap();
    let mut change = 0.0;
    for sample in Region::new(IVec2::ZERO, IVec2::new(36, 21)).samples().map(|sample| sample.as_dvec2()) {
        assert_eq!(at(detailed, sample.x, sample.y), at(plain, sample.x, sample.y));
        change += (at(detailed, sample.x + 0.4, sample.y + 0.6) - at(&smooth, sample.x + 0.4, sample.y + 0.6)).abs();
    }
    assert!((0.1..3.0).contains(&(change / 756.0)), "{change}");
}

#[test]
fn settings_out_of_range_are_named() {
    let base = TerrainSettings::default();
    for (name, settings) in [
        ("spacing", TerrainSettings { spacing: DVec2::new(1.0, 0.0), ..base }),
        ("origin", TerrainSettings { origin: DVec3::NAN, ..base }),
        ("detail_levels", TerrainSettings { detail_levels: 99, ..base }),
        ("detail_levels", TerrainSettings { detail_levels: 16, ..base }),
        ("roughness", TerrainSettings { roughness: -1.0, ..base }),
    ] {
        let error = Terrain::new(rough_grid(UVec2::new(5000, 2)), &settings).err().unwrap().to_string();
        assert!(error.contains(name), "{error}");
    }
}
