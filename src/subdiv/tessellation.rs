//! A surface's triangles, brought back to the host.

use std::sync::Arc;

use bytemuck::{Pod, pod_read_unaligned};
use glam::{DAffine3, Vec2, Vec3, Vec4};

use super::constants::ROOT_MASK;
use super::displacement::from_half;
use super::surface::Surface;
use super::uniforms::{RefineState, VertexAttributes};
use crate::error::{Error, Result};
use crate::formats::model::{MeshData, WorldMesh};
use crate::gpu::{Device, Download, Frame, Gpu};

const UNUSED: u32 = u32::MAX;

/// The triangles of one surface, as they are drawn, and in the same order on every run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tessellation {
    /// In the cage's space. Normals and tangents are the limit surface's, before displacement. Each face has its own
    /// vertices along the cage's edges, at exactly the positions of its neighbours'.
    pub mesh: MeshData,
    /// For each vertex, the first that is the same point of the surface.
    pub welds: Vec<u32>,
    /// Where the surface stood.
    pub transform: DAffine3,
}

impl Tessellation {
    /// The same triangles in the world, sharing one vertex at each point, and with no normals.
    pub fn welded(&self) -> WorldMesh {
        let (mut world, mut numbers) = (WorldMesh::default(), Vec::<u32>::with_capacity(self.welds.len()));
        for (first, position) in self.welds.iter().zip(&self.mesh.positions) {
            numbers.push(numbers.get(*first as usize).copied().unwrap_or_else(|| {
                world.positions.push(self.transform.transform_point3(position.as_dvec3()));
                world.positions.len() as u32 - 1
            }));
        }
        let order = if self.transform.matrix3.determinant() < 0.0 { [0, 2, 1] } else { [0, 1, 2] };
        let triangles = self.mesh.indices.as_chunks::<3>().0.iter();
        world.triangles = triangles.map(|corners| order.map(|at| numbers[corners[at] as usize])).collect();
        world
    }
}

/// A [`Tessellation`] on its way from the device.
pub struct PendingTessellation {
    download: Download,
    /// The bytes of the state, root coordinates, seams, positions, attributes and indices.
    sizes: [usize; 6],
    welds: Arc<[u32]>,
    centre: Vec3,
    transform: DAffine3,
}

impl PendingTessellation {
    pub(super) fn record(frame: &mut Frame<'_>, device: &Arc<Device>, surface: &Surface) -> Result<Self> {
        if !surface.is_refined() {
            return Err(Error::Misuse("a surface cannot be downloaded before a complete `prepare`"));
        }
        let pools = &surface.pools;
        let buffers =
            [&pools.state, &pools.root_coords, &pools.seams, &pools.positions, &pools.attributes, &pools.indices];
        let mut download = Download::new(device, "tessellation", buffers.iter().map(|buffer| buffer.size).sum())?;
        frame.scope(c"subdivision download", |frame| download.record(frame, &buffers.map(|all| (all, 0..all.size))));
        let sizes = buffers.map(|buffer| buffer.size as usize);
        Ok(Self { download, sizes, welds: surface.welds.clone(), centre: surface.centre, transform: surface.transform })
    }

    /// `None` until `gpu` has been told that the frame which asked for it has completed.
    pub fn read(&mut self, gpu: &Gpu) -> Result<Option<Tessellation>> {
        let Some(mut bytes) = self.download.arrived(gpu)? else { return Ok(None) };
        let [state, root_coords, seams, positions, attributes, indices] =
            self.sizes.map(|size| bytes.split_off(..size).unwrap_or_default());
        let state: RefineState = pod_read_unaligned(state);
        let mut triangles: Vec<[u32; 3]> = list(indices, state.triangles);
        let kept = renumber(&mut triangles, &list(root_coords, state.vertices));

        let mut points: Vec<_> = self.welds.iter().copied().chain(self.welds.len() as u32..state.vertices).collect();
        list(seams, state.seams).into_iter().for_each(|first: u32| points[first as usize + 1] = first);
        let mut firsts = vec![None; points.len()];
        let first = |(number, vertex): (u32, &usize)| *firsts[points[*vertex] as usize].get_or_insert(number);

        let (positions, attributes) =
            (list::<Vec3>(positions, state.vertices), list::<VertexAttributes>(attributes, state.vertices));
        let mut mesh =
            MeshData::new(kept.iter().map(|at| positions[*at] + self.centre).collect(), triangles.into_flattened());
        kept.iter().for_each(|vertex| push_attributes(&mut mesh, &attributes[*vertex]));
        Ok(Some(Tessellation { mesh, welds: (0..).zip(&kept).map(first).collect(), transform: self.transform }))
    }
}

fn list<T: Pod>(bytes: &[u8], count: u32) -> Vec<T> {
    bytes.chunks_exact(size_of::<T>()).take(count as usize).map(pod_read_unaligned).collect()
}

/// Threads add vertices and triangles in any order. This sorts both by place, and returns the vertices in use.
fn renumber(triangles: &mut [[u32; 3]], root_coords: &[[u32; 2]]) -> Vec<usize> {
    let mut numbers = vec![UNUSED; root_coords.len()];
    triangles.as_flattened().iter().for_each(|vertex| numbers[*vertex as usize] = 0);
    let mut kept: Vec<_> = (0..root_coords.len()).filter(|vertex| numbers[*vertex] != UNUSED).collect();
    kept.sort_by_cached_key(|vertex| (root_coords[*vertex][0] & ROOT_MASK, root_coords[*vertex][1]));
    (0..).zip(&kept).for_each(|(number, vertex)| numbers[*vertex] = number);
    triangles.as_flattened_mut().iter_mut().for_each(|vertex| *vertex = numbers[*vertex as usize]);
    triangles.sort_unstable();
    kept
}

fn push_attributes(mesh: &mut MeshData, attributes: &VertexAttributes) {
    let folded = Vec2::from(attributes.normal.map(f32::from)) / 32767.0;
    let z = 1.0 - folded.abs().element_sum();
    let normal = (folded + z.min(0.0) * folded.signum()).extend(z).normalize();
    let [along_u, along_v] = [0, 1].map(|axis| Vec3::from(attributes.tangents.map(|pair| from_half(pair[axis]))));
    // V runs down the picture, and the bitangent up it.
    let handedness = -normal.cross(along_u).dot(along_v).signum();
    let color = Vec4::from(attributes.color.map(f32::from)) / 255.0;
    mesh.normals.push(normal);
    mesh.uvs.push(attributes.uv);
    mesh.tangents.push(along_u.try_normalize().unwrap_or_else(|| normal.any_orthonormal_vector()).extend(handedness));
    mesh.colors.push(color * color);
}
