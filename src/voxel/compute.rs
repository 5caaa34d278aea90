//! The compute passes that mesh a batch of blocks. The transform-feedback methods use them too, for density and seams.

use std::ffi::CStr;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::UVec2;

use super::batch::BatchBuffers;
use super::constants::{
    BATCH_HEADER_WORDS, FULL_MARGIN, GROUP, INDEX_GROUPS, MARGIN_GROUPS, ROWS, SAMPLES, VERTEX_GROUPS,
};
use super::gpu_field::GpuField;
use super::{Method, VoxelField};
use crate::error::Result;
use crate::gpu::{Binding, Bindings, ComputeProgram, Device, Frame, Groups, Shader, Use, shader};

const ROW_GROUPS: u32 = ROWS.div_ceil(GROUP);

/// The words of the scratch memory at which the schedule pass writes the arguments of a dispatch.
const SCHEDULED: [usize; 3] = [MARGIN_GROUPS, VERTEX_GROUPS, INDEX_GROUPS];

/// `BatchPush` in `glsl/voxel/compute.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct BatchPush {
    job_count: u32,
    /// 1 if the pass runs only on the blocks with a surface, and otherwise 0.
    is_scheduled: u32,
}

/// How many groups a pass has.
#[derive(Clone, Copy)]
enum Size {
    /// This many for each job.
    Each(u32),
    /// One for the batch.
    One,
    /// As many as the schedule pass has written at this word of the scratch memory.
    Scheduled(usize),
}

struct Step {
    name: &'static CStr,
    /// An index into `programs`, since one shader serves two steps.
    program: usize,
    size: Size,
}

pub(super) struct ComputePasses {
    bindings: Bindings,
    /// Each with its shader's name.
    programs: Vec<(&'static str, ComputeProgram)>,
    steps: Vec<Step>,
    /// What the scratch memory's header starts as.
    header: [u32; BATCH_HEADER_WORDS],
}

impl ComputePasses {
    pub fn new(device: &Arc<Device>, field: &VoxelField, gpu_field: &GpuField, buffers: &BatchBuffers) -> Result<Self> {
        let outputs = [&buffers.scratch, &buffers.workspace].map(Binding::ComputeStorage);
        let readers = Some(ash::vk::ShaderStageFlags::COMPUTE);
        let bindings = Bindings::for_stages(device, "voxel meshing", readers, &buffers.bindings(gpu_field, &outputs))?;
        let specialization = gpu_field.specialization(field);
        let (mut programs, mut steps) = (Vec::<(&str, _)>::new(), Vec::new());
        let mut add = |name, shader: Shader, size| -> Result<()> {
            let program = programs.iter().position(|(built, _)| *built == shader.name).unwrap_or(programs.len());
            if program == programs.len() {
                programs.push((shader.name, ComputeProgram::specialized(device, shader, &bindings, &specialization)?));
            }
            steps.push(Step { name, program, size });
            Ok(())
        };

        // The other methods make the body of the mesh by transform feedback, and only the seams here.
        let makes_body = gpu_field.method == Method::Compute;
        let [margins, vertices, indices] = SCHEDULED.map(Size::Scheduled);
        add(c"voxel samples", shader!("voxel/samples.comp"), Size::Each(ROW_GROUPS))?;
        if makes_body {
            add(c"voxel count", shader!("voxel/count.comp"), Size::Each(ROW_GROUPS))?;
            add(c"voxel scan", shader!("voxel/scan.comp"), Size::Each(1))?;
        }
        add(c"voxel seams", shader!("voxel/seams.comp"), Size::Each(1))?;
        add(c"voxel schedule", shader!("voxel/schedule.comp"), Size::One)?;
        if makes_body {
            add(c"voxel list", shader!("voxel/list.comp"), Size::Each(ROW_GROUPS))?;
        }
        add(c"voxel margins", shader!("voxel/samples.comp"), margins)?;
        add(c"voxel vertices", shader!("voxel/vertices.comp"), vertices)?;
        if makes_body {
            add(c"voxel indices", shader!("voxel/indices.comp"), indices)?;
        }

        let margin = if field.params.has_occlusion() { FULL_MARGIN as u32 } else { 1 };
        let mut header = [0; BATCH_HEADER_WORDS];
        header[MARGIN_GROUPS] = ((SAMPLES + 2 * margin).pow(2) + ROWS).div_ceil(GROUP);
        SCHEDULED.into_iter().for_each(|word| header[word + 2] = 1);
        Ok(Self { programs, steps, bindings, header })
    }

    /// Leaves the scratch memory and the workspace in `Use::ComputeStorage`.
    pub fn record(&self, frame: &mut Frame<'_>, buffers: &BatchBuffers, jobs: u32) {
        const WORKING: [Use; 3] = [Use::ComputeStorage, Use::ComputeInput, Use::Indirect];
        let commands = frame.commands();
        commands.buffers_barrier(
            &[Use::ComputeStorage, Use::Indirect, Use::CopySource],
            &[Use::Update, Use::ComputeStorage],
        );
        commands.update_buffer(&buffers.scratch, 0, &self.header);
        commands.buffers_barrier(&[Use::Update], &WORKING);
        for Step { name, program, size } in &self.steps {
            let (_, program) = &self.programs[*program];
            let push = BatchPush { job_count: jobs, is_scheduled: matches!(size, Size::Scheduled(_)).into() };
            frame.scope(name, |frame| {
                match *size {
                    Size::Each(count) => {
                        frame.bind_compute(program, &self.bindings);
                        frame.dispatch(program, &push, UVec2::new(count, jobs) * ComputeProgram::GROUP_SIDE);
                    }
                    Size::One => frame.run_groups(program, &self.bindings, &push, Groups::Count(1)),
                    Size::Scheduled(word) => {
                        frame.run_groups(program, &self.bindings, &push, Groups::At(&buffers.scratch, 4 * word))
                    }
                }
                frame.commands().buffers_barrier(&WORKING, &WORKING);
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::BatchPush;
    use crate::gpu::shader_tests::assert_layout;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(BatchPush: job_count, is_scheduled);
    }
}
