//! Compute programs: one descriptor set, and push constants.

use std::sync::Arc;

use ash::vk;

use crate::error::Result;
use crate::gpu::{Bindings, Device, Owned, Shader, Specialization};

pub(crate) struct ComputeProgram {
    device: Arc<Device>,
    shader: Shader,
    specialization: Specialization,
    generation: u64,
    pub(in crate::gpu) pipeline: Owned<vk::Pipeline>,
    pub(in crate::gpu) layout: Owned<vk::PipelineLayout>,
    _set_layout: Arc<Owned<vk::DescriptorSetLayout>>,
}

impl ComputeProgram {
    pub const PUSH_BYTES: u32 = 128;
    /// Shaders declare groups of this many invocations in x and in y.
    pub const GROUP_SIDE: u32 = crate::gpu::shader_constant!("common/constants.glsl", GROUP_SIDE) as u32;

    pub fn new(device: &Arc<Device>, shader: Shader, bindings: &Bindings) -> Result<Self> {
        Self::specialized(device, shader, bindings, &Specialization::default())
    }

    pub fn specialized(
        device: &Arc<Device>,
        shader: Shader,
        bindings: &Bindings,
        specialization: &Specialization,
    ) -> Result<Self> {
        let push =
            vk::PushConstantRange { stage_flags: vk::ShaderStageFlags::COMPUTE, offset: 0, size: Self::PUSH_BYTES };
        let layout = super::layout(device, shader.name, &[bindings.layout.raw], &[push])?;
        let generation = device.shaders.generation();
        let pipeline = build(device, &shader, specialization, &layout)?;
        Ok(Self {
            device: device.clone(),
            shader,
            specialization: specialization.clone(),
            generation,
            pipeline,
            layout,
            _set_layout: bindings.layout.clone(),
        })
    }

    /// Rebuilds the pipeline if shaders were reloaded. If so, whatever the old one computed is stale.
    pub fn refresh(&mut self) -> bool {
        let generation = self.device.shaders.generation();
        let reloaded = std::mem::replace(&mut self.generation, generation) != generation;
        if reloaded {
            super::replace_or_keep(
                &mut self.pipeline,
                self.shader.name,
                build(&self.device, &self.shader, &self.specialization, &self.layout),
            );
        }
        reloaded
    }
}

fn build(
    device: &Arc<Device>,
    shader: &Shader,
    specialization: &Specialization,
    layout: &Owned<vk::PipelineLayout>,
) -> Result<Owned<vk::Pipeline>> {
    let module = specialization.module(device, shader)?;
    let created = specialization.with_info(|constants| {
        let stage = super::stage(vk::ShaderStageFlags::COMPUTE, &module).specialization_info(constants);
        let info = vk::ComputePipelineCreateInfo::default().stage(stage).layout(layout.raw);
        // SAFETY: the module and layout are live, and the shader uses only what the layout declares.
        unsafe { device.raw.create_compute_pipelines(device.pipeline_cache, &[info], None) }
    });
    Owned::new(device, shader.name, super::single(created))
}
