//! The table of maximum displacement, which tells the flatness test how much a displacement map bends a quad.
//!
//! Each root has a quadtree. A node holds how far the heights within it stray from the bilinear blend of the heights at
//! its corners. `most_displacement` in `glsl/subdiv/height.glsl` reads it.

use std::collections::HashMap;

use glam::{Vec2, Vec4};

use super::displacement::HeightSampler;
use super::net::{Net, Ring};
use super::uniforms::CageRoot;
use crate::formats::model::Cage;

/// Roots are sampled once a texel, unless that would take more than this in all.
const MAX_SAMPLES: u64 = 1 << 24;
/// The samples along a cell of a table's last level.
const CELL: usize = 4;

/// Appends the tables to `words`, and tells each root where its own is. Roots with the same UVs share one.
pub(super) fn tabulate(sampler: HeightSampler<'_>, roots: &mut [CageRoot], words: &mut Vec<u32>) {
    let key = |root: &CageRoot| bytemuck::cast::<_, [u32; 8]>([root.us, root.vs]);
    let distinct: HashMap<_, _> = roots.iter().map(|root| (key(root), texels_along(sampler, root))).collect();
    let samples =
        |texels: f32, thinning: u32| ((texels.min(1e9) as usize + 1).next_power_of_two() >> thinning).max(CELL);
    let fits = |thinning: &u32| {
        distinct.values().map(|texels| (samples(*texels, *thinning) as f64).powi(2)).sum::<f64>() <= MAX_SAMPLES as f64
    };
    let (thinning, slope_changes, mut made) =
        ((0..31).find(fits).unwrap_or(31), sampler.slope_changes(), HashMap::new());
    for root in roots {
        (root.table, root.table_levels) = *made.entry(key(root)).or_insert_with(|| {
            let (first, texels) = (words.len() as u32, distinct[&key(root)]);
            let grid = Grid::new(sampler, &slope_changes, root, samples(texels, thinning));
            (first, grid.write_table(texels, words))
        });
    }
}

fn texels_along(sampler: HeightSampler<'_>, root: &CageRoot) -> f32 {
    let corner = |at: usize| Vec2::new(root.us[at], root.vs[at]) * sampler.map.size.as_vec2();
    [[0, 1], [2, 3], [0, 2], [1, 3]].map(|[from, to]| corner(from).distance(corner(to))).into_iter().fold(0.0, f32::max)
}

fn uv_at(root: &CageRoot, u: f32, v: f32) -> Vec2 {
    let share = Vec4::new((1.0 - u) * (1.0 - v), u * (1.0 - v), (1.0 - u) * v, u * v);
    Vec2::new(root.us.dot(share), root.vs.dot(share))
}

/// A root's heights, with both ends of each row and column.
struct Grid {
    side: usize,
    heights: Vec<f32>,
    /// The largest change of slope near each sample.
    slope_changes: Vec<f32>,
}

impl Grid {
    fn new(sampler: HeightSampler<'_>, slope_changes: &[f32], root: &CageRoot, side: usize) -> Self {
        let sample = |at: usize| {
            let (u, v) = ((at % (side + 1)) as f32 / side as f32, (at / (side + 1)) as f32 / side as f32);
            let footprint @ [(a, _), (b, _), (c, _), (d, _)] = sampler.footprint(uv_at(root, u, v));
            (
                sampler.height(&footprint),
                slope_changes[a].max(slope_changes[b]).max(slope_changes[c]).max(slope_changes[d]),
            )
        };
        let (heights, slope_changes) = (0..(side + 1).pow(2)).map(sample).unzip();
        Self { side, heights, slope_changes }
    }

    /// Returns the number of levels. After them, the last one's cells come again with what bounds any finer node.
    fn write_table(&self, texels: f32, words: &mut Vec<u32>) -> u32 {
        let levels = (self.side / CELL).ilog2() + 1;
        // A bend between two samples hides at most a quarter of their distance, times its change of slope.
        let hidden = 0.25 * texels / self.side as f32;
        for level in 0..levels {
            let cells = self.cells(self.side >> level);
            words.extend(cells.map(|[error, slope_change]| (error + hidden * slope_change).min(1.0).to_bits()));
        }
        words.extend(
            self.cells(CELL)
                .map(|[_, slope_change]| (0.25 * texels * slope_change).min(2.0 * self.side as f32).to_bits()),
        );
        levels
    }

    /// The largest error and change of slope of each cell of `size` samples, in reading order.
    fn cells(&self, size: usize) -> impl Iterator<Item = [f32; 2]> {
        let (across, stride) = (self.side / size, self.side + 1);
        (0..across * across).map(move |cell| {
            let first = (cell / across * stride + cell % across) * size;
            let [a, b, c, d] = [0, size, size * stride, size * stride + size].map(|at| self.heights[first + at]);
            let (mut error, mut slope_change) = (0.0_f32, 0.0_f32);
            for row in 0..size + 1 {
                let (start, down) = (first + row * stride, row as f32 / size as f32);
                let left = a + (c - a) * down;
                let slope = (b + (d - b) * down - left) / size as f32;
                for column in 0..size + 1 {
                    error = error.max((self.heights[start + column] - left - slope * column as f32).abs());
                    slope_change = slope_change.max(self.slope_changes[start + column]);
                }
            }
            [error, slope_change]
        })
    }
}

/// Finds how far welding must move each root's sides: where heights differ across a UV seam, or normals across a
/// crease.
pub(super) fn measure_gaps(sampler: HeightSampler<'_>, net: &Net, roots: &mut [CageRoot]) {
    let height = |uv| sampler.map.offset + sampler.map.scale * sampler.height(&sampler.footprint(uv));
    for corner in 0..roots.len() {
        let Some(other) = net.adjacency.clockwise(corner as u32) else { continue };
        let (root, below) = (roots[corner], roots[other as usize]);
        let is_sharp = net.sharpness(corner as u32) >= Cage::SHARP;
        if !is_sharp && [0.0, 1.0].into_iter().all(|end| uv_at(&root, end, 0.0) == uv_at(&below, 0.0, end)) {
            continue;
        }
        let samples = texels_along(sampler, &root).max(texels_along(sampler, &below)).clamp(1.0, 256.0) as u32;
        let gap = |at: u32| {
            let along = at as f32 / samples as f32;
            let (one, other) = (height(uv_at(&root, along, 0.0)), height(uv_at(&below, 0.0, along)));
            0.5 * if is_sharp { one.abs() + other.abs() } else { (one - other).abs() }
        };
        let widest = (0..=samples).map(gap).fold(0.0, f32::max);
        (roots[corner].gaps.y, roots[other as usize].gaps.x) = (widest, widest);
    }
    let mut ring = Ring::default();
    for corner in 0..roots.len() {
        net.ring(corner as u32, &mut ring);
        let of_point = if ring.point_sharpness >= Cage::SHARP && ring.corners.len() > 1 {
            height(uv_at(&roots[corner], 0.0, 0.0)).abs()
        } else {
            0.0
        };
        roots[corner].gaps.z = ring.corners.iter().map(|at| 2.0 * roots[*at as usize].gaps.y).fold(of_point, f32::max);
    }
}
