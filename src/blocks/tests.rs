//! Visible sets against rays, with no device.

use std::ops::ControlFlow;
use std::sync::Arc;

use glam::{DVec2, DVec3, IVec2, UVec2, Vec3Swizzles};

use super::map::surface;
use super::sets::{Layout, MAX_SET_BYTES};
use super::{BlockMap, BlockMapSettings, VisibleSetSettings, VisibleSets};
use crate::hash::hash;
use crate::noise::gradient_noise;
use crate::random::Random;
use crate::terrain::HeightGrid;
use crate::testing::placed;

/// Whether the line stays above the finest triangles, tested wherever it crosses one of their edges.
fn is_clear(map: &BlockMap, eye: DVec3, target: DVec3) -> bool {
    [DVec2::X, DVec2::Y, DVec2::new(1.0, -1.0)].into_iter().all(|across| {
        let (from, to) = (eye.xz().dot(across), target.xz().dot(across));
        (from.min(to) as i32 - 1..=from.max(to) as i32 + 1).all(|line| {
            let fraction = (f64::from(line) - from) / (to - from);
            let point = eye.lerp(target, fraction);
            !(0.0..1.0 - 1e-9).contains(&fraction) || point.y >= surface(&map.heights, 0, point.xz())
        })
    })
}

#[test]
fn every_block_that_a_ray_reaches_is_in_the_set_of_its_eye() {
    // Lone spires and pits are what sampling by rays would miss. The long map needs every width of column.
    let height = |at: IVec2, hill_cells: f64| {
        let spike = [60.0, -60.0].get(hash(at, 3) as usize % 700).unwrap_or(&0.0);
        (200.0 * gradient_noise(at.as_dvec2() / hill_cells, 1) + spike) as f32
    };
    for (size, side, hill_cells) in [([70, 52], 2, 23.0), ([99, 83], 4, 23.0), ([35, 500], 8, 90.0)] {
        let terrain =
            placed(Arc::new(HeightGrid::from_fn(UVec2::from(size), |at| height(at, hill_cells)).unwrap()), 1.0);
        let map = BlockMap::new(&terrain, &BlockMapSettings::default()).unwrap();
        let settings = VisibleSetSettings { square_cells: Some(side), eye_heights: Some([0.0, 5.0, 40.0, 150.0]) };
        let sets = VisibleSets::bake(&map, &settings, |_, _| ControlFlow::Continue(())).unwrap().unwrap();
        let (mut random, mut left_out) = (Random::new(side), 0);
        for ceiling in [0.0, 5.0, 40.0, 150.0].into_iter().cycle().take(48) {
            // The worst eyes are at the corners of a square, and at the top of a band.
            let square =
                IVec2::from_array(sets.tops.size.to_array().map(|count| random.range(0.0, count.into()) as i32));
            let corner = DVec2::from_array([(); 2].map(|()| random.range(0.0_f64, 2.0).floor() * 0.998 + 0.001));
            let at = ((square.as_dvec2() + corner) * f64::from(side)).min(map.last().as_dvec2());
            let eye = at.extend(f64::from(sets.tops[square] + ceiling)).xzy();
            let set = sets.at(&map, eye).unwrap();
            for sample in map.heights.region().samples() {
                let block = map.block_holes.region().index_of(map.block_at(sample.as_dvec2()));
                if !set.contains(block) {
                    let target = sample.as_dvec2().extend(map.heights[sample].into()).xzy();
                    assert!(!is_clear(&map, eye, target), "{target} from {eye}");
                    left_out += 1;
                }
            }
            assert!(sets.at(&map, eye + DVec3::Y * 151.0).is_none());
        }
        assert!(left_out > 5000, "{left_out} of {size:?}");
    }
}

#[test]
fn the_sets_of_the_largest_maps_fit_their_budget() {
    for size in [[5792, 5792], [16_385, 2047], [2, 16_385]] {
        assert!(4 * Layout::new(size.into(), 2).words() <= MAX_SET_BYTES);
    }
}
