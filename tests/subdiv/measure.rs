//! Judging triangles: whether they are closed, and how far they lie from a finer surface.

use std::collections::HashMap;

use orogen::formats::model::MeshData;
use orogen::glam::{DVec3, IVec2, Vec3};
use orogen::subdiv::Tessellation;
use orogen::view::View;

/// Checks that no edge is used twice the same way, that no triangle is flat and that copies of a vertex agree to the
/// bit. Returns the number of edges with only one face.
pub fn open_edges(tessellation: &Tessellation) -> usize {
    let (mesh, welded) = (&tessellation.mesh, tessellation.welded());
    mesh.check().unwrap();
    assert!(tessellation.welds.iter().zip(&mesh.positions).all(|(first, own)| mesh.positions[*first as usize] == *own));
    let mut edges = Vec::new();
    for triangle in &welded.triangles {
        let [a, b, c] = triangle.map(|vertex| welded.positions[vertex as usize]);
        assert!((b - a).cross(c - a).length() > 1e-6 * (b - a).length() * (c - a).length(), "flat: {a} {b} {c}");
        edges.extend([0, 1, 2].map(|at| (triangle[at], triangle[(at + 1) % 3])));
    }
    edges.sort_unstable();
    assert!(edges.windows(2).all(|pair| pair[0] != pair[1]), "an edge has more than two faces");
    edges.iter().filter(|(from, to)| edges.binary_search(&(*to, *from)).is_err()).count()
}

/// The depth of a point, if it is on the screen.
pub fn depth_in(view: &View, point: DVec3) -> Option<f32> {
    let clip = view.clip_from_relative() * (point - view.eye()).as_vec3().extend(1.0);
    (clip.x.abs().max(clip.y.abs()) <= clip.w && (0.0..=clip.w).contains(&clip.z)).then_some(clip.w)
}

/// The vertices of a fine tessellation, by their UVs, which must tell every face apart.
pub struct Reference<'a> {
    mesh: &'a MeshData,
    cells: HashMap<IVec2, Vec<usize>>,
}

impl<'a> Reference<'a> {
    const CELLS: f32 = 32.0;

    pub fn new(Tessellation { mesh, .. }: &'a Tessellation) -> Self {
        let mut cells = HashMap::<_, Vec<_>>::new();
        for (vertex, uv) in mesh.uvs.iter().enumerate() {
            cells.entry((uv * Self::CELLS).as_ivec2()).or_default().push(vertex);
        }
        Self { mesh, cells }
    }

    /// The furthest that any of its points on the screen is from the triangles round its UV, in pixels at its depth.
    /// A distance along the line of sight counts in full. Also, how many points were measured.
    pub fn screen_error(&self, coarse: &Tessellation, view: &View) -> (f32, usize) {
        let in_world = |point: &Vec3| coarse.transform.transform_point3(point.as_dvec3());
        let shown = |point: DVec3| depth_in(view, point).map(|depth| (point, depth, f64::INFINITY));
        let mut points: Vec<_> = self.mesh.positions.iter().map(in_world).map(shown).collect();
        for triangle in coarse.mesh.indices.as_chunks::<3>().0 {
            let [a, b, c] = triangle.map(|vertex| coarse.mesh.uvs[vertex as usize]);
            let corners = triangle.map(|vertex| in_world(&coarse.mesh.positions[vertex as usize]));
            let (low, high) = (a.min(b).min(c), a.max(b).max(c));
            let (low, high) = (low - 0.15 * (high - low), high + 0.15 * (high - low));
            let [first, last] = [low, high].map(|end| (end * Self::CELLS).as_ivec2());
            let cells = (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| IVec2::new(x, y)));
            for &vertex in cells.filter_map(|cell| self.cells.get(&cell)).flatten() {
                let uv = self.mesh.uvs[vertex];
                if let Some((point, _, nearest)) = points[vertex].as_mut().filter(|_| uv.clamp(low, high) == uv) {
                    *nearest = nearest.min(distance(*point, corners));
                }
            }
        }
        let focal = 0.5 * view.size().y as f32 * view.clip_from_relative().row(1).truncate().length();
        let errors = points.iter().flatten().map(|(_, depth, nearest)| *nearest as f32 * focal / depth);
        (errors.clone().fold(0.0, f32::max), errors.count())
    }
}

fn distance(point: DVec3, [a, b, c]: [DVec3; 3]) -> f64 {
    let (normal, edges) = ((b - a).cross(c - a).normalize(), [(a, b), (b, c), (c, a)]);
    if edges.iter().all(|(from, to)| (to - from).cross(point - from).dot(normal) >= 0.0) {
        return (point - a).dot(normal).abs();
    }
    let to_edge = |(from, to): (DVec3, DVec3)| {
        point.distance(from.lerp(to, ((point - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0)))
    };
    edges.map(to_edge).into_iter().fold(f64::MAX, f64::min)
}
