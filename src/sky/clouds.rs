//! The tiling noise that clouds are shaped from.

use glam::{IVec2, UVec2, Vec2};

use super::constants::CLOUD_NOISE_SIDE as SIDE;
use crate::formats::Picture;
use crate::hash::hash;
use crate::terrain::Region;

/// Red is broad heaps and green is fine billows. Both are spread evenly from 0 to 1, so a threshold is a coverage.
pub(super) fn cloud_noise() -> Picture {
    let tile = Region::new(IVec2::ZERO, IVec2::splat(SIDE));
    let layered = |octaves: &[(i32, f32)], seed| {
        let at = |texel: IVec2| octaves.iter().map(|&(cells, weight)| weight * billow(texel, cells, seed)).sum();
        equalise(&tile.samples().map(at).collect::<Vec<f32>>())
    };
    let heaps = layered(&[(3, 0.8), (7, 1.0), (15, 0.55), (31, 0.25)], 1);
    let billows = layered(&[(8, 1.0), (19, 0.6), (43, 0.3)], 2);
    let texels = heaps.into_iter().zip(billows).map(|(heap, billow)| [heap, billow, 0, 255]);
    Picture::whole(UVec2::splat(SIDE as u32), texels.collect())
}

/// A round hump about the nearest of one point in each of `cells` by `cells` (Worley, 1996).
fn billow(texel: IVec2, cells: i32, seed: u32) -> f32 {
    let at = texel.as_vec2() * (cells as f32 / SIDE as f32);
    let (cell, mut nearest) = (at.as_ivec2(), 1.0_f32);
    for y in cell.y - 1..=cell.y + 1 {
        for x in cell.x - 1..=cell.x + 1 {
            let bits = hash(IVec2::new(x.rem_euclid(cells), y.rem_euclid(cells)), seed + 16 * cells as u32);
            let within = Vec2::new(f32::from(bits as u16), f32::from((bits >> 16) as u16)) / 65536.0;
            nearest = nearest.min(at.distance_squared(Vec2::new(x as f32, y as f32) + within));
        }
    }
    -nearest.powf(0.7)
}

/// Each value's rank, as a byte.
fn equalise(values: &[f32]) -> Vec<u8> {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f32::total_cmp);
    values.iter().map(|value| (sorted.partition_point(|other| other < value) * 256 / values.len()) as u8).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_tiles_and_a_threshold_is_a_coverage() {
        let noise = cloud_noise();
        let heap = |x: usize, y: usize| i32::from(noise.pixels()[y * SIDE as usize + x][0]);
        let step = |from, to| (0..SIDE as usize).map(|y| (heap(from, y) - heap(to, y)).abs()).sum::<i32>();
        assert!(step(255, 0) < 2 * step(127, 128) && step(0, 128) > 4 * step(255, 0));
        let covered = noise.pixels().iter().filter(|texel| texel[0] >= 192).count() as f32 / (SIDE * SIDE) as f32;
        assert!((covered - 0.25).abs() < 0.01, "{covered}");
    }
}
