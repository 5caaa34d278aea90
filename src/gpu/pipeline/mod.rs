//! Programs: shaders with their layout, and the pipelines built from them.

mod compute;
mod graphics;
mod state;

use std::sync::Arc;

use ash::prelude::VkResult;
use ash::vk;

pub(crate) use compute::ComputeProgram;
pub(crate) use graphics::GraphicsProgram;
pub(crate) use state::{DepthUse, GraphicsState, Variant, vertex_attribute};

use super::{Device, Owned};
use crate::error::Result;

pub(super) fn layout(
    device: &Arc<Device>,
    name: &str,
    sets: &[vk::DescriptorSetLayout],
    push: &[vk::PushConstantRange],
) -> Result<Owned<vk::PipelineLayout>> {
    let info = vk::PipelineLayoutCreateInfo::default().set_layouts(sets).push_constant_ranges(push);
    // SAFETY: the set layouts are live, and no range passes the 128 bytes that every device has.
    Owned::new(device, name, unsafe { device.raw.create_pipeline_layout(&info, None) })
}

pub(super) fn stage<'a>(
    stage: vk::ShaderStageFlags,
    module: &Owned<vk::ShaderModule>,
) -> vk::PipelineShaderStageCreateInfo<'a> {
    vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module.raw).name(c"main")
}

pub(super) fn single(created: Result<Vec<vk::Pipeline>, (Vec<vk::Pipeline>, vk::Result)>) -> VkResult<vk::Pipeline> {
    created.map(|pipelines| pipelines[0]).map_err(|(_, result)| result)
}

/// Puts a pipeline built from reloaded shaders in the place of `current`, or keeps that one if the build failed.
fn replace_or_keep(current: &mut Owned<vk::Pipeline>, name: &str, rebuilt: Result<Owned<vk::Pipeline>>) {
    match rebuilt {
        Ok(pipeline) => *current = pipeline,
        Err(error) => log::error!("keeping the old pipeline for {name}: {error}"),
    }
}
