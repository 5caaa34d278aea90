//! Generates levels of detail with meshoptimizer, and measures how far each strays.

use std::collections::HashMap;

use glam::{DVec3, Vec3, Vec4};
use meshopt::{SimplifyOptions, SimplifyVertex};

use crate::mesh::layout::vertex::{Vertices, unpack_normal};
use crate::mesh::spatial::extent::Extent;
use crate::mesh::spatial::order::sort_spatially;
use crate::mesh::spatial::tree::BoxTree;
use crate::view::Bounds;

/// A level that keeps more than this share of the triangles of the one before is not worth its memory.
const MOST_KEPT: f32 = 0.85;
/// No level aims further than this share of its surface's radius, past which nothing of the shape is left.
const LARGEST_ERROR: f32 = 0.5;
/// How much a change in the normal and in the colour counts, beside one of position.
const ATTRIBUTE_WEIGHTS: [f32; 7] = [0.25, 0.25, 0.25, 1.0, 1.0, 1.0, 1.0];
/// meshoptimizer's estimate is a mean over area, and so all but misses the loss of something thin. A vertex that ends
/// up this many times further away than that is locked, and the level made again.
const STRAY: f32 = 3.0;
const RETRIES: usize = 2;

/// The indices and error of ever coarser levels. Each is made from the finest, so that errors do not add up.
pub(crate) fn coarser_levels(vertices: &Vertices, finest: &[u32], most: u32) -> Vec<(Vec<u32>, f32)> {
    let mut levels: Vec<(Vec<u32>, f32)> = Vec::new();
    if most == 0 {
        return levels;
    }
    let radius = Extent::around(vertices.positions.iter().copied()).unwrap_or_default().radius();
    let (source, seams) = (Source { vertices, finest, attributes: attributes(vertices), radius }, seams(vertices));
    while levels.len() < most as usize {
        let (last_count, last_error) = levels.last().map_or((finest.len(), 0.0), |(kept, error)| (kept.len(), *error));
        let (mut kept, error) = source.level(last_count / 6 * 3, seams.clone());
        if kept.is_empty() || kept.len() as f32 > MOST_KEPT * last_count as f32 {
            break;
        }
        meshopt::optimize_vertex_cache_in_place(&mut kept, vertices.positions.len());
        levels.push((kept, error.max(last_error)));
    }
    levels
}

struct Source<'a> {
    vertices: &'a Vertices,
    finest: &'a [u32],
    attributes: Vec<[f32; ATTRIBUTE_WEIGHTS.len()]>,
    radius: f32,
}

impl Source<'_> {
    /// About `wanted` indices, and their measured error.
    fn level(&self, wanted: usize, mut flags: Vec<SimplifyVertex>) -> (Vec<u32>, f32) {
        let mut retries = 0..RETRIES;
        loop {
            let (kept, estimate) = self.simplify(wanted, &flags);
            // Below this, a distance is rounding.
            let estimate = estimate.max(1e-5 * self.radius);
            let distances = distances(&self.vertices.positions, &kept, estimate);
            let error = distances.iter().copied().fold(estimate, f32::max);
            if error <= STRAY * estimate || retries.next().is_none() {
                return (kept, error);
            }
            for (flag, _) in flags.iter_mut().zip(distances).filter(|(_, distance)| *distance > STRAY * estimate) {
                *flag |= SimplifyVertex::Lock;
            }
        }
    }

    fn simplify(&self, wanted: usize, flags: &[SimplifyVertex]) -> (Vec<u32>, f32) {
        // Open edges stay, or cracks would open towards other surfaces; so do the rims of sheets that are two faces
        // back to back. Creases may close, or a faceted model could lose no triangle at all.
        let mut options = SimplifyOptions::LockBorder | SimplifyOptions::PreserveFolds | SimplifyOptions::Permissive;
        options |= SimplifyOptions::ErrorAbsolute | SimplifyOptions::ErrorClamped;
        // Long triangles bend badly.
        options.set(SimplifyOptions::Regularize, !self.vertices.skin.is_empty());
        let mut estimate = 0.0;
        let kept = meshopt::simplify_with_attributes_and_locks_decoder::<[f32; 3]>(
            self.finest,
            bytemuck::cast_slice(&self.vertices.positions),
            self.attributes.as_flattened(),
            &ATTRIBUTE_WEIGHTS,
            size_of_val(&ATTRIBUTE_WEIGHTS),
            flags,
            wanted,
            LARGEST_ERROR * self.radius,
            options,
            Some(&mut estimate),
        );
        (kept, estimate)
    }
}

fn attributes(vertices: &Vertices) -> Vec<[f32; ATTRIBUTE_WEIGHTS.len()]> {
    let unpacked = vertices.shading.iter().map(|shading| {
        let (normal, color) =
            (unpack_normal(shading.normal).normalize(), Vec4::from(shading.color.map(f32::from)) / 255.0);
        [normal.x, normal.y, normal.z, color.x, color.y, color.z, color.w]
    });
    unpacked.collect()
}

/// Protects the vertices that share a position but not its UVs or joints, so that neither a map nor a limb is smeared.
fn seams(vertices: &Vertices) -> Vec<SimplifyVertex> {
    let mut first_at = HashMap::new();
    let identity = |vertex: usize| (vertices.uvs.get(vertex), vertices.skin.get(vertex).map(|skin| skin.joints));
    let flags = vertices.positions.iter().enumerate().map(|(vertex, position)| {
        let first = *first_at.entry((position + 0.0).to_array().map(f32::to_bits)).or_insert(vertex);
        if identity(first) == identity(vertex) { SimplifyVertex::None } else { SimplifyVertex::Protect }
    });
    flags.collect()
}

/// How far each of `positions` lies from the triangles `kept`, or `least` if that is more.
fn distances(positions: &[Vec3], kept: &[u32], least: f32) -> Vec<f32> {
    let triangles = kept.as_chunks::<3>().0;
    let corners = |triangle: u32| triangles[triangle as usize].map(|vertex| positions[vertex as usize].as_dvec3());
    let mut order: Vec<_> =
        (0..triangles.len() as u32).map(|triangle| (corners(triangle)[0].as_vec3(), triangle)).collect();
    sort_spatially(&mut order, 1);
    let mut tree = BoxTree::default();
    for (leaf, (_, triangle)) in order.iter().enumerate().rev() {
        let [a, b, c] = corners(*triangle);
        tree.set(leaf, Bounds { min: a.min(b).min(c), max: a.max(b).max(c) });
    }
    let nearest = |point: DVec3| tree.nearest(point, least.into(), &|leaf| distance(point, corners(order[leaf].1)));
    positions.iter().map(|position| least.max(nearest(position.as_dvec3()) as f32)).collect()
}

fn distance(point: DVec3, [a, b, c]: [DVec3; 3]) -> f64 {
    let (edges, normal) = ([(a, b), (b, c), (c, a)], (b - a).cross(c - a));
    if edges.iter().all(|(from, to)| (to - from).cross(point - from).dot(normal) > 0.0) {
        return (point - a).dot(normal).abs() / normal.length();
    }
    let to_edge = |(from, to): (DVec3, DVec3)| {
        let along = (point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
        point.distance(from.lerp(to, along.clamp(0.0, 1.0)))
    };
    edges.map(to_edge).into_iter().fold(f64::INFINITY, f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lost_vertex_is_measured_from_the_nearest_face_edge_or_corner() {
        // A strip of 20 triangles over x from 0 to 10 and z from 0 to 1.
        let strip: Vec<_> = (0..22).map(|at| Vec3::new((at / 2) as f32, 0.0, (at % 2) as f32)).collect();
        let kept: Vec<_> = (0..20).flat_map(|first| first..first + 3).collect();
        for (lost, expected) in
            [([7.3, -2.0, 0.4], 2.0), ([2.5, 3.0, 5.0], 5.0), ([12.0, 1.0, -2.0], 3.0), ([1.0; 3], 1.5)]
        {
            let positions = [&strip[..], &[lost.into()]].concat();
            assert_eq!(distances(&positions, &kept, 1.5), [&[1.5; 22][..], &[expected]].concat());
        }
    }
}
