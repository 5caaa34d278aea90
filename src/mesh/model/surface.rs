//! Triangles of one material, in the order that suits a GPU's caches, with their levels of detail.

use std::ops::Range;

use super::merge::Group;
use super::simplify::coarser_levels;
use crate::mesh::layout::options::Options;
use crate::mesh::layout::vertex::Vertices;
use crate::mesh::spatial::extent::Extent;

pub(crate) struct Surface {
    pub vertices: Vertices,
    /// Those of every level, finest first.
    pub indices: Vec<u32>,
    levels: Vec<Level>,
    /// An index into the model's materials.
    pub material: usize,
    pub options: Options,
    /// Round its vertices, as they are stored.
    pub extent: Extent,
}

#[derive(Clone, Debug)]
pub(crate) struct Level {
    pub indices: Range<u32>,
    /// How far it strays from the finest, in the surface's own units.
    pub error: f32,
}

impl Surface {
    pub fn new(group: Group, most_levels: u32) -> Self {
        let Group { mut vertices, mut indices, mut given_levels, material, options, .. } = group;
        // The order of blended triangles shows, so it stays as it was made.
        if !options.contains(Options::BLENDED) {
            for indices in given_levels.iter_mut().map(|(indices, _)| indices).chain([&mut indices]) {
                meshopt::optimize_vertex_cache_in_place(indices, vertices.positions.len());
            }
        }
        let given_indices = given_levels.iter_mut().flat_map(|(indices, _)| indices);
        order_by_first_use(&mut vertices, indices.iter_mut().chain(given_indices));
        let coarser =
            if given_levels.is_empty() { coarser_levels(&vertices, &indices, most_levels - 1) } else { given_levels };
        let mut levels = vec![Level { indices: 0..indices.len() as u32, error: 0.0 }];
        for (kept, error) in coarser {
            levels.push(Level { indices: indices.len() as u32..(indices.len() + kept.len()) as u32, error });
            indices.extend(kept);
        }
        let extent = Extent::around(vertices.positions.iter().copied()).unwrap_or_default();
        Self { vertices, indices, levels, material, options, extent }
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
}

/// Puts vertices in the order in which they are fetched, and drops those that no triangle uses.
fn order_by_first_use<'a>(vertices: &mut Vertices, indices: impl Iterator<Item = &'a mut u32>) {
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
