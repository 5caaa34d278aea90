//! Where a mesh ends: its open edges, and the UVs beyond which a ray has left it.

use std::collections::HashSet;

use glam::{Vec2, Vec3, Vec4};

use super::constants::UNBOUNDED;
use super::frames::bits;

/// The directed edges that no triangle runs the other way, judged by position so that seams do not count.
pub(super) fn open_edges(positions: &[Vec3], triangles: &[[u32; 3]]) -> Vec<[u32; 2]> {
    let edges = || triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let placed = |edge: [u32; 2]| edge.map(|vertex| bits(positions[vertex as usize]));
    let all: HashSet<_> = edges().map(placed).collect();
    edges().filter(|&[a, b]| !all.contains(&placed([b, a]))).collect()
}

/// For each vertex, the least and the greatest UV of its island. A side that no open edge reaches is unbounded.
pub(super) fn uv_limits(positions: &[Vec3], uvs: &[Vec2], triangles: &[[u32; 3]], open: &[[u32; 2]]) -> Vec<Vec4> {
    let island = islands(positions, uvs, triangles);
    let mut boxes = vec![[Vec2::INFINITY, Vec2::NEG_INFINITY]; uvs.len()];
    for (uv, island) in uvs.iter().zip(&island) {
        let [low, high] = boxes[*island];
        boxes[*island] = [low.min(*uv), high.max(*uv)];
    }
    let mut limits = vec![[Vec2::splat(-UNBOUNDED), Vec2::splat(UNBOUNDED)]; uvs.len()];
    for &[a, b] in open {
        let (island, [a, b]) = (island[a as usize], [a, b].map(|vertex| uvs[vertex as usize]));
        for (end, axis) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            // An edge that meets a side squarely, as a tube's rim meets its seam, does not close that side.
            let (side, span) = (boxes[island][end][axis], (b - a).abs());
            if (a[axis] == side || b[axis] == side) && span[1 - axis] > 1e-3 * span[axis] {
                limits[island][end][axis] = side;
            }
        }
    }
    island.into_iter().map(|island| limits[island]).map(|[low, high]| Vec4::new(low.x, low.y, high.x, high.y)).collect()
}

/// For each vertex, one vertex that stands for all those joined to it with no jump in UV.
fn islands(positions: &[Vec3], uvs: &[Vec2], triangles: &[[u32; 3]]) -> Vec<usize> {
    fn root(parents: &mut [usize], mut vertex: usize) -> usize {
        while parents[vertex] != vertex {
            parents[vertex] = parents[parents[vertex]];
            vertex = parents[vertex];
        }
        vertex
    }
    let mut first = std::collections::HashMap::new();
    let twin = |vertex: usize| *first.entry([positions[vertex], uvs[vertex].extend(0.0)].map(bits)).or_insert(vertex);
    let mut parents: Vec<_> = (0..uvs.len()).map(twin).collect();
    for triangle in triangles {
        let [a, b, c] = triangle.map(|vertex| root(&mut parents, vertex as usize));
        (parents[b], parents[c]) = (a, a);
    }
    (0..uvs.len()).map(|vertex| root(&mut parents, vertex)).collect()
}
