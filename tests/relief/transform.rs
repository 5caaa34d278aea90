//! The distance transform and the distance map, against brute force.

use orogen::glam::{IVec3, UVec2, UVec3};
use orogen::relief::{DistanceMap, DistanceMapSettings, squared_distances};

use crate::common::Random;
use crate::fields::Field;

const TILINGS: [[bool; 2]; 4] = [[false, false], [true, false], [false, true], [true, true]];

fn cells(size: UVec3) -> Vec<IVec3> {
    let cell = |index: u32| UVec3::new(index % size.x, index / size.x % size.y, index / size.x / size.y).as_ivec3();
    (0..size.element_product()).map(cell).collect()
}

/// The least square of the distance to one of `others`, with `less` taken off along each axis.
fn brute_force(cell: IVec3, others: &[IVec3], size: UVec3, tile: [bool; 2], less: i32) -> u32 {
    let along = |apart: i32, side: u32, tile: bool| {
        let apart = if tile { apart.abs().min(side as i32 - apart.abs()) } else { apart.abs() };
        (apart - less).max(0).pow(2) as u32
    };
    let square = |to: &IVec3| {
        along(cell.x - to.x, size.x, tile[0]) + along(cell.y - to.y, size.y, tile[1]) + along(cell.z - to.z, 0, false)
    };
    others.iter().map(square).min().unwrap_or(u32::MAX)
}

#[test]
fn the_transform_equals_brute_force() {
    let mut random = Random(1);
    let sizes = [[1, 1, 1], [1, 9, 1], [37, 1, 2], [2, 2, 30], [19, 17, 5], [70, 61, 2]].map(UVec3::from);
    for (size, tile) in sizes.into_iter().flat_map(|size| TILINGS.map(|tile| (size, tile))) {
        for wanted in [0.0, 2.0, 9.0, 60.0] {
            let all = cells(size);
            let solid: Vec<_> = all.iter().map(|_| random.range(0.0, all.len() as f64) < wanted).collect();
            let solids: Vec<_> = all.iter().zip(&solid).filter(|(_, solid)| **solid).map(|(cell, _)| *cell).collect();
            let expected: Vec<_> = all.iter().map(|cell| brute_force(*cell, &solids, size, tile, 0)).collect();
            assert!(squared_distances(size, &solid, tile).unwrap() == expected, "{size} {tile:?} {wanted}");
        }
    }
}

#[test]
fn the_longest_line_does_not_overflow() {
    let solid: Vec<_> = (0..16_384).map(|index| index == 0).collect();
    for size in [[16_384, 1, 1], [1, 16_384, 1], [1, 1, 16_384]] {
        let distances = squared_distances(size.into(), &solid, [false; 2]).unwrap();
        assert!(distances.into_iter().eq((0..16_384).map(|index| index * index)));
    }
}

#[test]
fn a_map_holds_the_gap_to_the_nearest_occupied_cell_rounded_down() {
    let mut random = Random(2);
    for tile in TILINGS {
        let heights =
            Field::heights([23, 18], |_, _| if random.range(0.0, 1.0) < 0.02 { random.range(0.0, 1.0) } else { 0.0 });
        let voxels = Field::voxels([21, 16, 9], |_| if random.range(0.0, 1.0) < 0.003 { 128 } else { 127 });
        for mut field in [heights, voxels] {
            field.settings.tile = tile;
            let map = field.bake();
            let (occupied, open): (Vec<_>, Vec<_>) =
                cells(map.cells()).into_iter().partition(|cell| map.clearance(cell.as_uvec3()).is_none());
            assert!(!occupied.is_empty() && open.len() > 5 * occupied.len());
            for cell in open {
                let gap = (brute_force(cell, &occupied, map.cells(), tile, 1) as f32).sqrt();
                assert_eq!(map.clearance(cell.as_uvec3()), Some((4.0 * gap).floor() / 4.0), "{cell} {tile:?}");
            }
        }
    }
}

#[test]
fn bad_sizes_are_refused_by_name() {
    let mut huge = DistanceMapSettings::default();
    huge.cells = Some(UVec3::splat(2048));
    for (result, cause) in [
        (DistanceMap::from_heights(UVec2::ZERO, vec![], &Default::default()), "0 x 0"),
        (DistanceMap::from_heights(UVec2::new(3, 2), vec![0; 5], &Default::default()), "6 values, not 5"),
        (DistanceMap::from_heights(UVec2::ONE, vec![0], &huge), "134217728"),
        (DistanceMap::from_voxels(UVec3::splat(u32::MAX), vec![0], &Default::default()), "1 to 2048"),
    ] {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
