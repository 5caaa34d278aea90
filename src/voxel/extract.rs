//! Brings the finest mesh of a field back to the CPU.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DVec3, I64Vec3, U16Vec3};

use super::block::{BlockId, Vertex};
use super::constants::{CELLS, EDGE_STEPS};
use super::mesher::{FinishedMesh, Mesher, MesherSettings};
use super::{Method, VoxelField};
use crate::error::{Error, Result};
use crate::formats::model::WorldMesh;
use crate::gpu::{Buffer, Device, Frame, Gpu, MemoryUse, Requirements};

/// More blocks than this could give gigabytes of triangles.
const MAX_BLOCKS: f64 = 262_144.0;

/// What an [`Extractor`] made.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Extraction {
    /// One mesh, in which blocks share the vertices on their faces.
    pub mesh: WorldMesh,
    /// For each vertex, the share of the ambient light that reaches it.
    pub openness: Vec<f32>,
    /// The blocks that the device evaluated.
    pub blocks: u32,
    /// Those of them that had a surface.
    pub surface_blocks: u32,
    /// The vertices that it made, before those in the same place were joined.
    pub generated_vertices: u64,
    /// Blocks that overflowed their space and were meshed again.
    pub overflowed_blocks: u64,
    /// Blocks in which the density was NaN, which counts as air.
    pub nan_blocks: u64,
}

/// Meshes regions of a field on the device and reads the triangles back, for export, physics or planting.
pub struct Extractor {
    device: Arc<Device>,
    field: VoxelField,
    mesher: Mesher,
    /// What has come back so far.
    partial: Option<Extraction>,
    /// The vertices that another block may have too, by their steps from the lattice's origin.
    shared: HashMap<I64Vec3, u32>,
    /// The latest block's vertices in the mesh.
    numbers: Vec<u32>,
}

impl Extractor {
    /// The device features and limits that extraction needs, and those that it can use.
    pub const REQUIREMENTS: Requirements = super::Voxels::REQUIREMENTS;

    /// Creates the meshing pipelines for a copy of `field`, so later edits to it are not seen.
    pub fn new(gpu: &Gpu, field: &VoxelField, method: Method) -> Result<Self> {
        gpu.require("extracting voxels", &Self::REQUIREMENTS)?;
        let settings = MesherSettings { method, levels: 1, max_edits: field.edits.len(), memory: MemoryUse::Readback };
        let mesher = Mesher::new(&gpu.device, field, &settings)?;
        let (device, field) = (gpu.device.clone(), field.clone());
        Ok(Self { device, field, mesher, partial: None, shared: HashMap::new(), numbers: Vec::new() })
    }

    /// Starts on the blocks that touch `region`, a box in the world given by two corners. `None` asks for the whole of
    /// a bounded field.
    pub fn start(&mut self, region: Option<[DVec3; 2]>) -> Result<()> {
        if self.partial.is_some() {
            return Err(Error::Misuse("an Extractor takes one region at a time; wait for its result"));
        }
        let cells = self.field.cells_in(region)?;
        if cells.block_count(0) > MAX_BLOCKS {
            return Err(Error::InvalidSetting(format!("the region has over {MAX_BLOCKS} blocks; name a smaller one")));
        }
        self.mesher
            .request(cells.blocks(0).filter(|block| self.field.may_have_surface(*block, self.field.edits.len())));
        (self.mesher.overflows, self.mesher.nan_blocks, self.partial) = (0, 0, Some(Extraction::default()));
        Ok(())
    }

    /// Call it once a frame, outside rendering, until it gives the result.
    pub fn prepare(&mut self, frame: &mut Frame<'_>) -> Result<Option<Extraction>> {
        frame.check_device(&self.device)?;
        let Self { field, mesher, shared, numbers, .. } = self;
        let result = self.partial.as_mut().ok_or(Error::Misuse("Extractor::start must come before prepare"))?;
        frame.cpu_scope("voxel extraction", |frame| {
            while let Some((finished, workspace)) = mesher.take_finished(frame)? {
                Welder { field, result, shared, numbers }.add(&finished, workspace)?;
            }
            if mesher.upload(frame, field)? {
                mesher.start(frame, field, &field.edits, u32::MAX);
            }
            Ok::<_, Error>(())
        })?;
        if mesher.pending() > 0 {
            return Ok(None);
        }
        (result.overflowed_blocks, result.nan_blocks) = (mesher.overflows, mesher.nan_blocks);
        shared.clear();
        Ok(self.partial.take())
    }
}

/// Appends the meshes of blocks to the result, and merges the vertices that they share.
struct Welder<'a> {
    field: &'a VoxelField,
    result: &'a mut Extraction,
    shared: &'a mut HashMap<I64Vec3, u32>,
    numbers: &'a mut Vec<u32>,
}

impl Welder<'_> {
    fn add(&mut self, &FinishedMesh { block, first, counts, .. }: &FinishedMesh, workspace: &mut Buffer) -> Result<()> {
        self.result.blocks += 1;
        self.result.surface_blocks += u32::from(counts.x > 0);
        self.result.generated_vertices += u64::from(counts.x);
        self.numbers.clear();
        // SAFETY: the frame that wrote these records has completed, and no later one has been given them.
        let vertices = unsafe { workspace.items(first.x..first.x + counts.x) }?;
        vertices.for_each(|vertex| self.add_vertex(block, vertex, counts.y == 0));
        if counts.y == 0 {
            self.result.mesh.triangles.extend_from_slice(self.numbers.as_chunks().0);
        }
        // SAFETY: the same.
        let triangles = unsafe { workspace.items::<[u32; 3]>(first.y..first.y + counts.y) }?;
        let number = |index: u32| self.numbers.get(index as usize).copied().unwrap_or_default();
        self.result.mesh.triangles.extend(triangles.map(|triangle| triangle.map(number)));
        Ok(())
    }

    fn add_vertex(&mut self, block: BlockId, vertex: Vertex, may_repeat: bool) {
        let Extraction { mesh, openness, .. } = &mut *self.result;
        let steps = block.samples().low.as_i64vec3() * i64::from(EDGE_STEPS) + vertex.steps.as_i64vec3();
        let on_face = (vertex.steps % (CELLS * EDGE_STEPS) as u16).cmpeq(U16Vec3::ZERO).any();
        let next = mesh.positions.len() as u32;
        let number = if on_face || may_repeat { *self.shared.entry(steps).or_insert(next) } else { next };
        self.numbers.push(number);
        if number == next {
            mesh.positions.push(self.field.to_world(steps.as_dvec3() / f64::from(EDGE_STEPS)));
            mesh.normals.push(self.field.to_world_axes.as_mat3() * vertex.unit_normal());
            openness.push(f32::from(vertex.openness) / f32::from(u16::MAX));
        }
    }
}
