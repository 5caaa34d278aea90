//! The triangles that rays start from: the meshes themselves and, for a slab, its sides and underside.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{Mat2, Mat3, Vec3, Vec4};

use super::ReliefSurface;
use super::borders::{open_edges, uv_limits};
use super::frames::{TangentFrame, tangent_frames};
use crate::formats::model::{MeshData, enclose};

/// Frames that differ by less than this share of their length are one.
const FRAME_TOLERANCE: f32 = 1e-3;

/// The inputs of `glsl/relief/shell.vert`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Vertex {
    pub position: Vec3,
    /// U, V, and depth from 0 to 1.
    pub uvw: Vec3,
    /// The change of position with each of those.
    pub frame: [Vec3; 3],
    /// Under a convex mesh a metre spans more UV than it does on the surface. This 2 × 2 matrix is how much more, at
    /// the full depth.
    pub uv_stretch: [f32; 4],
    /// How far the mesh drops below its tangent plane, in units of the relief's depth: the factors of U², UV and V².
    pub curvature: Vec3,
    /// The least UV, then the greatest.
    pub limits: [f32; 4],
}

impl Vertex {
    fn new(position: Vec3, uvw: Vec3, frame: &TangentFrame, depth: f32) -> Self {
        let ([u, v], shape_operator) = (frame.along, frame.shape_operator);
        let [turn_u, turn_v] = [shape_operator.x_axis, shape_operator.y_axis].map(|by| u * by.x + v * by.y);
        let curvature = Vec3::new(u.dot(turn_u), u.dot(turn_v) + v.dot(turn_u), v.dot(turn_v)) / (2.0 * depth);
        let (frame, uv_stretch) = ([u, v, -frame.normal * depth], (shape_operator * depth).to_cols_array());
        Self { position, uvw, frame, uv_stretch, curvature, limits: [0.0; 4] }
    }

    /// The point under it, at the full depth.
    fn at_full_depth(&self) -> Self {
        let ([u, v, down], shrunk) = (self.frame, Mat2::IDENTITY - Mat2::from_cols_array(&self.uv_stretch));
        let [u, v] = [shrunk.x_axis, shrunk.y_axis].map(|by| u * by.x + v * by.y);
        Self { position: self.position + down, uvw: self.uvw.with_z(1.0), frame: [u, v, down], ..*self }
    }
}

/// One mesh of a surface.
pub(super) struct Piece {
    pub indices: Range<u32>,
    /// The box round it, down to the full depth.
    pub bounds: [Vec3; 2],
    /// If it is a parallelogram with even UVs, a vertex whose frame holds throughout.
    pub uniform_frame: Option<u32>,
}

#[derive(Default)]
pub(super) struct Shell {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
    pub pieces: Vec<Piece>,
}

impl Shell {
    pub fn new(surface: &ReliefSurface) -> Result<Self, String> {
        let mut shell = Self::default();
        for (index, mesh) in surface.meshes.iter().enumerate() {
            mesh.check().map_err(|cause| format!("mesh {index}: {cause}"))?;
            if mesh.uvs.is_empty() && !mesh.indices.is_empty() {
                return Err(format!("mesh {index} has no UVs; unwrap it"));
            }
            let mut mesh = Cow::Borrowed(mesh);
            if mesh.normals.is_empty() {
                mesh.to_mut().generate_smooth_normals();
            }
            shell.add(&mesh, surface.depth, surface.sides);
        }
        if shell.pieces.is_empty() { Err("it has no triangle with any area".into()) } else { Ok(shell) }
    }

    pub fn is_curved(&self) -> bool {
        self.vertices.iter().any(|vertex| vertex.uv_stretch.iter().any(|factor| factor.abs() > 1e-5))
    }

    fn add(&mut self, mesh: &MeshData, depth: f32, sides: bool) {
        let (mut vertices, mut triangles) = top(mesh, depth);
        let positions: Vec<_> = vertices.iter().map(|vertex| vertex.position).collect();
        let uvs: Vec<_> = vertices.iter().map(|vertex| vertex.uvw.truncate()).collect();
        let open = open_edges(&positions, &triangles);
        for (vertex, limits) in vertices.iter_mut().zip(uv_limits(&positions, &uvs, &triangles, &open)) {
            vertex.limits = limits.to_array();
        }
        let Some(bounds) =
            enclose(vertices.iter().flat_map(|vertex| [vertex.position, vertex.at_full_depth().position]))
        else {
            return;
        };
        let (first, start) = (self.vertices.len() as u32, self.indices.len() as u32);
        let uniform_frame = is_parallelogram(&vertices, &triangles).then_some(first);
        if sides {
            let below = vertices.len() as u32;
            vertices.extend_from_within(..);
            vertices[below as usize..].iter_mut().for_each(|vertex| *vertex = vertex.at_full_depth());
            let underside: Vec<_> = triangles.iter().map(|&[a, b, c]| [a + below, c + below, b + below]).collect();
            triangles.extend(open.iter().flat_map(|&[a, b]| [[b, a, a + below], [b, a + below, b + below]]));
            triangles.extend(underside);
        }
        self.vertices.extend(vertices);
        self.indices.extend(triangles.iter().flatten().map(|vertex| first + vertex));
        self.pieces.push(Piece { indices: start..self.indices.len() as u32, bounds, uniform_frame });
    }
}

/// The mesh, with a vertex for each frame that a vertex of it has.
fn top(mesh: &MeshData, depth: f32) -> (Vec<Vertex>, Vec<[u32; 3]>) {
    let (frames, triangles) = tangent_frames(mesh);
    let (mut vertices, mut numbers) = (Vec::new(), HashMap::new());
    let mut number = |(vertex, frame): (u32, u32)| {
        *numbers.entry((vertex, frame)).or_insert_with(|| {
            let (position, uv) = (mesh.positions[vertex as usize], mesh.uvs[vertex as usize]);
            vertices.push(Vertex::new(position, uv.extend(0.0), &frames[frame as usize], depth));
            vertices.len() as u32 - 1
        })
    };
    let triangles = triangles.into_iter().map(|corners| corners.map(&mut number)).collect();
    (vertices, triangles)
}

/// Whether one frame takes every UV to its position, and the triangles fill their limits.
fn is_parallelogram(vertices: &[Vertex], triangles: &[[u32; 3]]) -> bool {
    let Vertex { position, uvw, frame: [u, v, down], limits, .. } = vertices[0];
    let (frame, limits) = (Mat3::from_cols(u, v, down), Vec4::from(limits));
    let agrees = |vertex: &Vertex| {
        let step = vertex.position - position;
        step.distance(frame * (vertex.uvw - uvw)) <= FRAME_TOLERANCE * step.length()
            && vertex.frame[2].distance(down) <= FRAME_TOLERANCE * down.length()
    };
    let area = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|vertex| vertices[vertex as usize].uvw.truncate());
        0.5 * (b - a).perp_dot(c - a).abs()
    };
    let whole = (limits.z - limits.x) * (limits.w - limits.y);
    vertices.iter().all(agrees) && (triangles.iter().map(area).sum::<f32>() - whole).abs() <= FRAME_TOLERANCE * whole
}
