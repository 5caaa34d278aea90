//! Triangles of one material, in the order that suits a GPU's caches, with their levels of detail.

use std::ops::Range;

use meshopt::SimplifyOptions;

use super::extent::Extent;
use super::merge::Group;
use super::options::Options;
use super::vertex::Vertices;

/// A level that keeps more than this share of the triangles of the one before is not worth its memory.
const MOST_KEPT: f32 = 0.85;
/// No level strays further than this share of its surface's radius, past which nothing of the shape is left.
const LARGEST_ERROR: f32 = 0.5;

pub(super) struct Surface {
    pub vertices: Vertices,
    /// Those of every level, finest first.
    pub indices: Vec<u32>,
    levels: Vec<Level>,
    /// An index into the model's looks.
    pub look: usize,
    pub options: Options,
}

#[derive(Clone, Debug)]
pub(super) struct Level {
    pub indices: Range<u32>,
    /// How far it strays from the finest, in the surface's own units.
    pub error: f32,
}

impl Surface {
    pub fn new(group: Group, most_levels: u32) -> Self {
        let Group { mut vertices, mut indices, look, options, .. } = group;
        // The order of blended triangles shows, so it stays as it was made.
        if !options.contains(Options::BLENDED) {
            meshopt::optimize_vertex_cache_in_place(&mut indices, vertices.positions.len());
        }
        order_by_first_use(&mut vertices, &mut indices);
        let levels = vec![Level { indices: 0..indices.len() as u32, error: 0.0 }];
        let mut surface = Self { vertices, indices, levels, look, options };
        surface.simplify(most_levels);
        surface
    }

    pub fn vertex_count(&self) -> u64 {
        self.vertices.positions.len() as u64
    }

    pub fn levels(&self) -> &[Level] {
        &self.levels
    }

    /// The coarsest stands in for those that it lacks.
    pub fn level(&self, level: usize) -> &Level {
        &self.levels[level.min(self.levels.len() - 1)]
    }

    /// Every level is made from the finest, so that its error is measured against the true shape.
    fn simplify(&mut self, most_levels: u32) {
        let positions: &[[f32; 3]] = bytemuck::cast_slice(&self.vertices.positions);
        let limit =
            LARGEST_ERROR * Extent::around(self.vertices.positions.iter().copied()).unwrap_or_default().radius();
        let (finest, mut last) = (self.indices.len(), self.levels[0].clone());
        for _ in 1..most_levels {
            // Open edges stay, or cracks would open towards other surfaces. Seams in normals and UVs may close, or
            // a faceted model could lose no triangle at all.
            let mut options = SimplifyOptions::ErrorAbsolute | SimplifyOptions::LockBorder;
            options.set(SimplifyOptions::Permissive, self.vertices.uvs.is_empty());
            let (wanted, mut error) = (last.indices.len() / 6 * 3, 0.0);
            let source = &self.indices[..finest];
            let mut kept = meshopt::simplify_decoder(source, positions, wanted, limit, options, Some(&mut error));
            if kept.is_empty() || kept.len() as f32 > MOST_KEPT * last.indices.len() as f32 {
                break;
            }
            meshopt::optimize_vertex_cache_in_place(&mut kept, positions.len());
            self.indices.extend(kept);
            last = Level { indices: last.indices.end..self.indices.len() as u32, error: error.max(last.error) };
            self.levels.push(last.clone());
        }
    }
}

/// Puts vertices in the order in which they are fetched, and drops those that no triangle uses.
fn order_by_first_use(vertices: &mut Vertices, indices: &mut [u32]) {
    let (mut new_place, mut kept) = (vec![u32::MAX; vertices.positions.len()], Vec::new());
    for index in indices {
        let place = &mut new_place[*index as usize];
        if *place == u32::MAX {
            *place = kept.len() as u32;
            kept.push(*index);
        }
        *index = *place;
    }
    gather(&mut vertices.positions, &kept);
    gather(&mut vertices.shading, &kept);
    gather(&mut vertices.uvs, &kept);
    gather(&mut vertices.tangents, &kept);
    gather(&mut vertices.skin, &kept);
}

fn gather<T: Copy>(stream: &mut Vec<T>, kept: &[u32]) {
    *stream = kept.iter().filter_map(|vertex| stream.get(*vertex as usize).copied()).collect();
}
