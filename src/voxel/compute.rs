//! The compute passes over a batch. Every method takes its density and its seams from here.

use std::ffi::CStr;
use std::sync::Arc;

use glam::UVec2;

use super::batch::{GROUPS_OFFSETS, HEADER_WORDS, ROWS, SAMPLES, Scratch};
use super::block::MARGIN;
use super::resident::ResidentField;
use super::{Method, VoxelField};
use crate::error::Result;
use crate::gpu::{Binding, Bindings, Buffer, ComputeProgram, Device, Frame, Groups, Use, shader};

const GROUP: u32 = 64;
const ROW_GROUPS: u32 = ROWS.div_ceil(GROUP);

/// How many groups a pass has.
#[derive(Clone, Copy)]
enum Size {
    /// This many for each job.
    Each(u32),
    /// One for the batch.
    One,
    /// What the schedule says, at this offset.
    Scheduled(usize),
}

pub(super) struct ComputePasses {
    bindings: Bindings,
    /// Each with its shader's name.
    programs: Vec<(&'static str, ComputeProgram)>,
    /// Each pass's name, program and size.
    steps: Vec<(&'static CStr, usize, Size)>,
    /// What the scratch memory's header starts as.
    header: [u32; HEADER_WORDS],
}

impl ComputePasses {
    pub fn new(
        device: &Arc<Device>,
        (field, resident): (&VoxelField, &ResidentField),
        (scratch, workspace): (&Scratch, &Buffer),
        method: Method,
    ) -> Result<Self> {
        let outputs = [Binding::ComputeStorage(&scratch.words), Binding::ComputeStorage(workspace)];
        let readers = Some(ash::vk::ShaderStageFlags::COMPUTE);
        let bindings = Bindings::for_stages(device, "voxel meshing", readers, &scratch.bindings(resident, &outputs))?;
        let (meshes, specialization) = (method == Method::Compute, resident.specialization(field));
        let [margins, vertices, indices] = GROUPS_OFFSETS.map(Size::Scheduled);
        let passes = [
            (true, c"voxel samples", shader!("voxel/samples.comp"), Size::Each(ROW_GROUPS)),
            (meshes, c"voxel count", shader!("voxel/count.comp"), Size::Each(ROW_GROUPS)),
            (meshes, c"voxel scan", shader!("voxel/scan.comp"), Size::Each(1)),
            (true, c"voxel seams", shader!("voxel/seams.comp"), Size::Each(1)),
            (true, c"voxel schedule", shader!("voxel/schedule.comp"), Size::One),
            (meshes, c"voxel list", shader!("voxel/list.comp"), Size::Each(ROW_GROUPS)),
            (true, c"voxel margins", shader!("voxel/samples.comp"), margins),
            (true, c"voxel vertices", shader!("voxel/vertices.comp"), vertices),
            (meshes, c"voxel indices", shader!("voxel/indices.comp"), indices),
        ];
        let (mut programs, mut steps) = (Vec::<(&str, _)>::new(), Vec::new());
        for (_, name, shader, size) in passes.into_iter().filter(|(is_used, ..)| *is_used) {
            let program = programs.iter().position(|(built, _)| *built == shader.name).unwrap_or(programs.len());
            if program == programs.len() {
                programs.push((shader.name, ComputeProgram::specialized(device, shader, &bindings, &specialization)?));
            }
            steps.push((name, program, size));
        }

        let margin = if field.recipe.has_occlusion() { MARGIN as u32 } else { 1 };
        let mut header = [0; HEADER_WORDS];
        header[0] = ((SAMPLES + 2 * margin).pow(2) + ROWS).div_ceil(GROUP);
        GROUPS_OFFSETS.into_iter().for_each(|offset| header[offset / 4 + 2] = 1);
        Ok(Self { programs, steps, bindings, header })
    }

    /// Leaves the scratch memory and the workspace in `Use::ComputeStorage`.
    pub fn record(&self, frame: &mut Frame<'_>, scratch: &Scratch, jobs: u32) {
        const WORKING: [Use; 3] = [Use::ComputeStorage, Use::ComputeInput, Use::Indirect];
        let commands = frame.commands();
        commands.buffers_barrier(
            &[Use::ComputeStorage, Use::Indirect, Use::CopySource],
            &[Use::Update, Use::ComputeStorage],
        );
        commands.update_buffer(&scratch.words, 0, &self.header);
        commands.buffers_barrier(&[Use::Update], &WORKING);
        for (name, program, size) in &self.steps {
            let (_, program) = &self.programs[*program];
            frame.scope(name, |frame| {
                match *size {
                    Size::Each(count) => {
                        frame.bind_compute(program, &self.bindings);
                        frame.dispatch(program, &[jobs, 0], UVec2::new(count, jobs) * ComputeProgram::GROUP_SIDE);
                    }
                    Size::One => frame.run_groups(program, &self.bindings, &[jobs, 0], Groups::Count(1)),
                    Size::Scheduled(offset) => {
                        frame.run_groups(program, &self.bindings, &[jobs, 1], Groups::At(&scratch.words, offset))
                    }
                }
                frame.commands().buffers_barrier(&WORKING, &WORKING);
            });
        }
    }
}
