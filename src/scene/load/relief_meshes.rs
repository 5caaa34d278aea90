//! The meshes that a scene's reliefs are carved into.

use std::f32::consts::{PI, TAU};

use glam::{Affine3A, DVec3, Vec2, Vec3, Vec3Swizzles};

use crate::formats::model::{MeshData, Model};
use crate::relief::parallelogram;
use crate::tube;

/// Faces round a cylinder or a sphere.
const SEGMENTS: u32 = 48;
/// A wall on the ground bends to it at least this often, in metres.
const STRIDE: f64 = 1.5;
/// 150 km of wall.
const MAX_PANELS: f64 = 100_000.0;

/// Stands on the origin, and is `size.x` across and `size.y` high. It has no ends.
pub(super) fn cylinder(size: Vec2) -> MeshData {
    revolve(1, |v| [Vec2::new(0.5, 1.0 - v) * size, Vec2::X])
}

/// Stands on the origin, and is `size.x` across and `size.y` high.
pub(super) fn sphere(size: Vec2) -> MeshData {
    revolve(SEGMENTS / 2, |v| {
        // Exactly zero at both poles, so that the mesh is closed there.
        let outwards = Vec2::new((PI * v.min(1.0 - v)).sin(), (PI * v).cos());
        [0.5 * (outwards + Vec2::Y) * size, (outwards / size).normalize()]
    })
}

/// `profile` gives the point and the normal, as radius and height, at each V.
fn revolve(rows: u32, profile: impl Fn(f32) -> [Vec2; 2]) -> MeshData {
    let mut mesh = MeshData::default();
    for (row, column) in (0..=rows).flat_map(|row| (0..=SEGMENTS).map(move |column| (row, column))) {
        let uv = Vec2::new(column as f32 / SEGMENTS as f32, row as f32 / rows as f32);
        let (sin, cos) = (TAU * uv.x.fract()).sin_cos();
        let [position, normal] = profile(uv.y).map(|flat| Vec3::new(-flat.x * sin, flat.y, -flat.x * cos));
        mesh.positions.push(position);
        mesh.normals.push(normal);
        mesh.uvs.push(uv);
    }
    for quad in tube::quads(0..rows as usize, SEGMENTS as usize) {
        let [a, b, c, d] = quad.map(|corner| corner.ring as u32 * (SEGMENTS + 1) + corner.side as u32);
        // The rows run downwards, which turns each quad over.
        mesh.indices.extend([a, d, b, b, d, c]);
    }
    mesh
}

/// Every part of `model` at rest, scaled.
pub(super) fn of_model(model: &Model, scale: f32) -> Vec<MeshData> {
    let placed = |mesh: &MeshData, transform: Affine3A| {
        let (mut mesh, for_normals) = (mesh.clone(), transform.matrix3.inverse().transpose());
        mesh.positions.iter_mut().for_each(|position| *position = scale * transform.transform_point3(*position));
        mesh.normals.iter_mut().for_each(|normal| *normal = (for_normals * *normal).normalize_or_zero());
        if transform.matrix3.determinant() < 0.0 {
            mesh.indices.as_chunks_mut::<3>().0.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
        mesh
    };
    model.parts.iter().flat_map(|part| part.transforms.iter().map(|at| placed(&part.mesh, *at))).collect()
}

/// An upright slab.
pub(super) struct Fence<'a> {
    /// The metres along it that one U covers, and its height.
    pub size: Vec2,
    pub thickness: f32,
    /// The height to add at a point, if it follows the ground.
    pub ground: Option<&'a dyn Fn(DVec3) -> Result<f64, String>>,
}

impl Fence<'_> {
    /// Panels centred on `line`, relative to its first point. Each is a parallelogram, which is traced exactly; where
    /// the line turns they run into each other, and depth sorts out what shows.
    pub fn along(&self, line: &[DVec3]) -> Result<Vec<MeshData>, String> {
        let mut points = line.to_vec();
        points.dedup_by_key(|point| point.xz());
        let headings: Vec<_> = points.windows(2).map(|ends| (ends[1] - ends[0]).xz().normalize()).collect();
        let half = 0.5 * f64::from(self.thickness);
        // Short of a full mitre, so that a square end stays inside the next run.
        let overrun = |before: usize| match headings.get(before..before.saturating_add(2)) {
            Some([a, b]) => 0.6 * half * (0.5 * a.angle_to(*b).abs()).tan().min(1.0),
            _ => 0.0,
        };
        let (mut panels, mut travelled) = (Vec::new(), 0.0);
        for (run, (ends, heading)) in points.windows(2).zip(&headings).enumerate() {
            let length = (ends[1] - ends[0]).xz().length();
            let [first, last] = [-overrun(run.wrapping_sub(1)), length + overrun(run)];
            let count = if self.ground.is_some() { ((last - first) / STRIDE).ceil() } else { 1.0 };
            if panels.len() as f64 + count > MAX_PANELS {
                return Err(format!("it needs over {MAX_PANELS} panels; shorten it"));
            }
            let front = (half * heading.perp()).extend(0.0).xzy() + DVec3::Y * f64::from(self.size.y);
            let post = |number: u32| {
                let metres = first + (last - first) * f64::from(number) / count;
                let foot = ends[0].lerp(ends[1], metres / length);
                let height = self.ground.map_or(Ok(0.0), |ground| ground(foot))?;
                Ok::<_, String>((
                    (foot + DVec3::Y * height + front - line[0]).as_vec3(),
                    (travelled + metres) / f64::from(self.size.x),
                ))
            };
            for number in 0..count as u32 {
                let ((from, start), (to, end)) = (post(number)?, post(number + 1)?);
                let uvs = [Vec2::X * (start - start.floor()) as f32, Vec2::new((end - start.floor()) as f32, 1.0)];
                panels.push(parallelogram(from, [to - from, Vec3::NEG_Y * self.size.y], uvs));
            }
            travelled += length;
        }
        Ok(panels)
    }
}
