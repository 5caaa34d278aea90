//! The chapter's three methods: geometry shaders whose output transform feedback captures.
//!
//! The chapter waits for a stream query in order to skip empty blocks. Here each later pass draws as many points as
//! the one before it listed, which is none for an empty block, and the queries only report sizes afterwards.

use std::mem::offset_of;
use std::sync::Arc;

use ash::vk;
use glam::UVec2;

use super::batch::{BatchBuffers, JobBlock, JobCounters};
use super::block::RECORD_BYTES;
use super::constants::{
    BATCH_MAX_JOBS, CELLS, CUBE_MAX_TRIANGLES, INDEX_MAP_WIDTH, ROWS, SAMPLES, TRIANGLES, VERTICES,
};
use super::gpu_field::GpuField;
use super::{Method, VoxelField};
use crate::error::Result;
use crate::gpu::{
    self, Binding, Bindings, Capture, Commands, Device, FeedbackCommands, FeedbackPass, FeedbackProgram, Filter, Image,
    ImageShape, Owned, Points, StreamedList, Use, shader,
};

const INDEX_FORMAT: vk::Format = vk::Format::R32_UINT;
const INDEX_MAP_SIZE: UVec2 = UVec2::new(INDEX_MAP_WIDTH, ROWS);

/// Where a pass's points come from.
#[derive(Clone, Copy)]
enum Input {
    AllCells,
    List(usize),
}

/// Where its output goes.
#[derive(Clone, Copy)]
enum Output {
    List(usize),
    IndexMap,
    /// The job's vertices or its triangles.
    Part(usize),
}

struct Step {
    program: FeedbackProgram,
    input: Input,
    output: Output,
}

pub(super) struct FeedbackPasses {
    commands: FeedbackCommands,
    bindings: Bindings,
    steps: Vec<Step>,
    /// Triangles or cells, and edges.
    lists: [StreamedList; 2],
    index_map: Image,
    _sampler: Owned<vk::Sampler>,
}

impl FeedbackPasses {
    pub const NEEDED_BY: &str = "meshing voxels by transform feedback";

    pub fn new(device: &Arc<Device>, field: &VoxelField, gpu_field: &GpuField, buffers: &BatchBuffers) -> Result<Self> {
        let commands = FeedbackCommands::new(device, Self::NEEDED_BY, 2 * BATCH_MAX_JOBS as u32)?;
        let usage = vk::ImageUsageFlags::COLOR_ATTACHMENT | vk::ImageUsageFlags::SAMPLED;
        let index_map = Image::new(device, "vertex index map", ImageShape::flat(INDEX_FORMAT, INDEX_MAP_SIZE), usage)?;
        let sampler = gpu::sampler(device, "vertex index map", Filter::Nearest)?;
        let bindings = buffers.bindings(gpu_field, &[Binding::Sampled(&index_map, &sampler)]);
        let bindings = Bindings::for_stages(device, "voxel feedback", Some(FeedbackProgram::STAGES), &bindings)?;

        use FeedbackPass::{Splat, Stream};
        let (cells, listed) = (shader!("voxel/cells.vert"), shader!("voxel/listed.vert"));
        let splat = Splat(shader!("voxel/splat.frag"), INDEX_FORMAT, INDEX_MAP_SIZE);
        let (all, [first, second]) = (Input::AllCells, [0, 1].map(Input::List));
        let specialization = gpu_field.specialization(field);
        let step = |vertex, pass, input, output| -> Result<Step> {
            let is_listed = matches!(input, Input::List(_));
            Ok(Step {
                program: FeedbackProgram::new(device, vertex, is_listed, pass, &bindings, &specialization)?,
                input,
                output,
            })
        };
        let [vertices, triangles] = [VERTICES, TRIANGLES].map(Output::Part);
        let steps = match gpu_field.method {
            Method::FeedbackCells => vec![step(cells, Stream(shader!("voxel/whole_cells.geom")), all, vertices)?],
            Method::FeedbackTriangles => vec![
                step(cells, Stream(shader!("voxel/list_triangles.geom")), all, Output::List(0))?,
                step(shader!("voxel/triangle.vert"), Stream(shader!("voxel/triangle.geom")), first, vertices)?,
            ],
            _ => vec![
                step(cells, Stream(shader!("voxel/list_cells.geom")), all, Output::List(0))?,
                step(listed, Stream(shader!("voxel/list_vertices.geom")), first, Output::List(1))?,
                step(
                    shader!("voxel/shared_vertex.vert"),
                    Stream(shader!("voxel/shared_vertex.geom")),
                    second,
                    vertices,
                )?,
                step(shader!("voxel/splat.vert"), splat, second, Output::IndexMap)?,
                step(listed, Stream(shader!("voxel/cell_indices.geom")), first, triangles)?,
            ],
        };
        let list = |most| StreamedList::new(device, "voxel markers", most);
        Ok(Self {
            steps,
            lists: [list(CUBE_MAX_TRIANGLES * CELLS.pow(3) as u32)?, list(3 * SAMPLES.pow(3))?],
            commands,
            bindings,
            index_map,
            _sampler: sampler,
        })
    }

    /// Meshes `job`, which has this `number` in its batch, and copies its counts into `slot` of the counters.
    pub fn record(&self, commands: Commands<'_>, buffers: &BatchBuffers, number: u32, job: &JobBlock, slot: u32) {
        const STREAMING: [Use; 2] = [Use::Feedback, Use::FeedbackInput];
        for Step { program, input, output } in &self.steps {
            let points = match *input {
                Input::AllCells => Points::Numbered(SAMPLES.pow(3)),
                Input::List(list) => Points::Listed(&self.lists[list]),
            };
            let draw = |capture| self.commands.draw(commands, program, &self.bindings, number, points, capture);
            match *output {
                Output::List(list) => draw(Capture::List(&self.lists[list])),
                Output::IndexMap => {
                    commands.image_barrier(&self.index_map, Use::FeedbackInput, Use::ColorAttachment);
                    draw(Capture::Texels(&self.index_map));
                    commands.image_barrier(&self.index_map, Use::ColorAttachment, Use::FeedbackInput);
                }
                Output::Part(part) => {
                    let [start, length] =
                        [job.first[part], job.capacity[part]].map(|records| RECORD_BYTES * u64::from(records));
                    let query = 2 * number + part as u32;
                    draw(Capture::Counted(&buffers.workspace, start..start + length, query));
                    let offset =
                        JobCounters::BYTES * u64::from(slot) + (offset_of!(JobCounters, streamed) + 8 * part) as u64;
                    self.commands.copy_counts(commands, query, &buffers.counters, offset);
                }
            }
            commands.buffers_barrier(&STREAMING, &STREAMING);
        }
    }

    /// Call it once, before the first `record`.
    pub fn initialize(&self, commands: Commands<'_>) {
        commands.image_barrier(&self.index_map, Use::Nothing, Use::FeedbackInput);
    }
}
