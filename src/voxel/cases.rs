//! The case tables of marching cubes (Lorensen and Cline, 1987) and of the seams between levels, generated.
//!
//! On each face of a cell, the surface cuts off every run of solid corners. That depends on the face alone, so the two
//! cells that share one always agree. The cuts join into loops, and each loop is filled with triangles.
//!
//! A seam cell is Lengyel's transition cell (2010) with no thickness: four fine squares on one side, and the coarse
//! square that they make up on the other.

use std::sync::LazyLock;

use glam::{UVec3, Vec3};

use super::constants::{
    CUBE_AXIS_SHIFT, CUBE_CASE_COUNT, CUBE_CASE_WORDS, CUBE_COUNT_SHIFT, SEAM_CASE_WORDS, SEAM_COUNT_SHIFT,
};

/// The cube's cases and then the seam cell's, as `glsl/voxel/batch.glsl` and `seams.comp` read them.
pub(super) static WORDS: LazyLock<Vec<u32>> = LazyLock::new(|| {
    let (cube, seam) = (Cell::cube(), Cell::seam());
    (0..CUBE_CASE_COUNT)
        .flat_map(|case| cube_words(&cube, case))
        .chain((0..512).flat_map(|case| seam_words(&seam, case)))
        .collect()
});

/// The triangles of a cube whose corner `x + 2y + 4z` is solid if that bit is set. Each vertex is the corner that its
/// edge starts at, and the edge's axis.
pub(super) fn cube_triangles(case: u8) -> impl Iterator<Item = [(UVec3, usize); 3]> {
    let words = &WORDS[CUBE_CASE_WORDS * usize::from(case)..];
    let edge = |byte: u32| (cube_corner(byte as usize), (byte >> CUBE_AXIS_SHIFT & 3) as usize);
    words[..words[0] as usize >> CUBE_COUNT_SHIFT].iter().map(move |word| [0, 8, 16].map(|shift| edge(word >> shift)))
}

pub(super) fn cube_corner(corner: usize) -> UVec3 {
    UVec3::from([0, 1, 2].map(|axis| corner as u32 >> axis & 1))
}

fn cube_words(cube: &Cell, case: u32) -> [u32; CUBE_CASE_WORDS] {
    let triangles = cube.triangles(case);
    let name = |edge: usize| {
        let [start, end] = cube.edges[edge];
        start as u32 | (start ^ end).ilog2() << CUBE_AXIS_SHIFT
    };
    let mut words = [0; CUBE_CASE_WORDS];
    words.iter_mut().zip(&triangles).for_each(|(word, triangle)| *word = packed(triangle.map(name)));
    words[0] |= (triangles.len() as u32) << CUBE_COUNT_SHIFT;
    words
}

/// The crossed edges as bits with the number of triangles above them, and then triangles of ranks among those edges.
fn seam_words(seam: &Cell, case: u32) -> [u32; SEAM_CASE_WORDS] {
    let triangles = seam.triangles(with_coarse_corners(case));
    let crossed = triangles.as_flattened().iter().fold(0_u32, |bits, edge| bits | 1 << edge);
    let rank = |edge: usize| (crossed & ((1 << edge) - 1)).count_ones();
    let mut words = [crossed | (triangles.len() as u32) << SEAM_COUNT_SHIFT; SEAM_CASE_WORDS];
    words[1..].iter_mut().zip(&triangles).for_each(|(word, triangle)| *word = packed(triangle.map(rank)));
    words
}

const COARSE_CORNERS: [usize; 4] = [0, 2, 6, 8];

fn with_coarse_corners(case: u32) -> u32 {
    (9..).zip(COARSE_CORNERS).fold(case, |all, (copy, corner)| all | (case >> corner & 1) << copy)
}

fn packed([a, b, c]: [u32; 3]) -> u32 {
    a | b << 8 | c << 16
}

struct Cell {
    corners: Vec<Vec3>,
    edges: Vec<[usize; 2]>,
    /// Anticlockwise from outside.
    faces: Vec<Vec<usize>>,
    /// What a triangle's side costs if it crosses a face, where the next cell might put one too.
    face_cost: f32,
}

impl Cell {
    fn cube() -> Self {
        let along = |axis: usize| (0..8).filter(move |start| start & axis == 0).map(move |start| [start, start | axis]);
        let faces = [[1, 2, 4], [2, 4, 1], [4, 1, 2]]
            .into_iter()
            .flat_map(|[u, v, w]| [vec![0, v, u | v, u], vec![w, w | u, w | u | v, w | v]]);
        Self {
            corners: (0..8).map(|corner| cube_corner(corner).as_vec3()).collect(),
            edges: [1, 2, 4].into_iter().flat_map(along).collect(),
            faces: faces.collect(),
            face_cost: 100.0,
        }
    }

    /// Corners 0 to 8 are fine, at `u + 3v`; 9 to 12 are the coarse copies. The edges are in the shader's order.
    fn seam() -> Self {
        let along_u = (0..6).map(|edge| edge % 2 + 3 * (edge / 2)).map(|start| [start, start + 1]);
        let along_v = (0..6).map(|edge| 3 * (edge % 2) + edge / 2).map(|start| [start, start + 3]);
        let fine = [0, 1, 3, 4].map(|corner| vec![corner, corner + 3, corner + 4, corner + 1]);
        let sides = [[0, 1, 2, 10, 9], [2, 5, 8, 12, 10], [8, 7, 6, 11, 12], [6, 3, 0, 9, 11]].map(Vec::from);
        let place = |corner: usize| Vec3::new((corner % 3) as f32, (corner / 3) as f32, 0.0);
        Self {
            corners: (0..9).chain(COARSE_CORNERS).map(place).collect(),
            edges: along_u.chain(along_v).chain([[9, 10], [11, 12], [9, 11], [10, 12]]).collect(),
            faces: fine.into_iter().chain(sides).chain([vec![9, 10, 12, 11]]).collect(),
            face_cost: 0.0,
        }
    }

    /// Triangles of edge numbers, anticlockwise from the air.
    fn triangles(&self, solid: u32) -> Vec<[usize; 3]> {
        let mut next = self.cuts(solid);
        let mut triangles = Vec::new();
        for start in 0..next.len() {
            let mut outline = Vec::new();
            while let Some(edge) = next[*outline.last().unwrap_or(&start)].take() {
                outline.push(edge);
            }
            triangles.extend(self.fill(&outline));
        }
        triangles
    }

    /// For each crossed edge, the next one along the surface's outline.
    fn cuts(&self, solid: u32) -> Vec<Option<usize>> {
        let is_solid = |corner: usize| solid >> corner & 1 == 1;
        let edge = |[a, b]: [usize; 2]| self.edges.iter().position(|ends| *ends == [a.min(b), a.max(b)]);
        let mut next = vec![None; self.edges.len()];
        for face in &self.faces {
            let side = |index: usize| [face[index % face.len()], face[(index + 1) % face.len()]];
            for entry in (0..face.len()).filter(|index| side(*index).map(is_solid) == [false, true]) {
                let exit = (entry + 1..).map(side).find(|[_, to]| !is_solid(*to));
                edge(side(entry)).into_iter().for_each(|from| next[from] = exit.and_then(edge));
            }
        }
        next
    }

    /// The triangulation of least area, with each vertex in the middle of its edge.
    fn fill(&self, outline: &[usize]) -> Vec<[usize; 3]> {
        let count = outline.len();
        let ends = |vertex: usize| self.edges[outline[vertex]];
        let place = |vertex: usize| ends(vertex).map(|corner| 0.5 * self.corners[corner]).into_iter().sum::<Vec3>();
        // The least cost of the part of the outline between two vertices, and the apex that has it.
        let mut best = vec![vec![(0.0_f32, 0); count]; count];
        for (first, last) in (2..count).flat_map(|span| (0..count - span).map(move |first| (first, first + span))) {
            let holds_side = |face: &Vec<usize>| ends(first).iter().chain(&ends(last)).all(|end| face.contains(end));
            let of_side = self.face_cost * f32::from(self.faces.iter().any(holds_side));
            let side = place(last) - place(first);
            let cost = |apex: usize| {
                let own = side.cross(place(apex) - place(first)).length() + 0.01 * side.length() + of_side;
                (own + best[first][apex].0 + best[apex][last].0, apex)
            };
            best[first][last] = (first + 1..last).map(cost).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        }
        let (mut triangles, mut parts) = (Vec::new(), vec![(0, count.saturating_sub(1))]);
        while let Some((first, last)) = parts.pop() {
            if last > first + 1 {
                let apex = best[first][last].1;
                triangles.push([first, apex, last].map(|vertex| outline[vertex]));
                parts.extend([(first, apex), (apex, last)]);
            }
        }
        triangles
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::voxel::constants::CUBE_MAX_TRIANGLES;

    #[test]
    fn a_lone_solid_corner_is_cut_off_by_a_triangle_that_faces_away_from_it() {
        for corner in 0..8 {
            let [triangle] = cube_triangles(1 << corner).collect::<Vec<_>>()[..] else { panic!("corner {corner}") };
            let [a, b, c] = triangle.map(|(start, axis)| start.as_vec3() + 0.5 * Vec3::AXES[axis]);
            assert!((b - a).cross(c - a).dot(a - cube_corner(corner).as_vec3()) > 0.0);
        }
    }

    #[test]
    fn every_case_fits_its_words_and_has_exactly_its_cuts_as_its_border() {
        let seam_cases: Vec<_> = (0..512).map(with_coarse_corners).collect();
        for (cell, cases, most) in [
            (Cell::cube(), (0..CUBE_CASE_COUNT).collect(), CUBE_MAX_TRIANGLES as usize),
            (Cell::seam(), seam_cases, SEAM_CASE_WORDS - 1),
        ] {
            for case in cases {
                let triangles = cell.triangles(case);
                assert!(triangles.len() <= most, "case {case}");
                let sides: Vec<_> = triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).collect();
                for (edge, [start, end]) in cell.edges.iter().enumerate() {
                    let border = sides.iter().filter(|(from, to)| *from == edge && !sides.contains(&(*to, *from)));
                    assert_eq!(border.count() as u32, (case >> start ^ case >> end) & 1, "case {case}, edge {edge}");
                }
            }
        }
    }
}
