//! A graphics pipeline of the engine's own, with push constants and reversed depth.

use std::io::Cursor;

use ash::vk;

use super::{COLOR_FORMAT, DEPTH_FORMAT, Engine, Result};

pub struct Pipeline {
    device: ash::Device,
    layout: vk::PipelineLayout,
    raw: vk::Pipeline,
}

impl Pipeline {
    pub fn new(
        engine: &Engine,
        vertex_shader: &[u8],
        input: &vk::PipelineVertexInputStateCreateInfo<'_>,
    ) -> Result<Self> {
        let (device, colors) = (engine.device.clone(), usize::from(!engine.depth_only));
        let push = [vk::PushConstantRange { stage_flags: vk::ShaderStageFlags::VERTEX, offset: 0, size: 128 }];
        let shaders = [
            (vk::ShaderStageFlags::VERTEX, vertex_shader),
            (vk::ShaderStageFlags::FRAGMENT, include_bytes!("../../glsl/spv/examples/tint.frag.spv")),
        ];
        let assembly =
            vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let (scissors, size) = ([engine.area()], engine.area().extent);
        let viewports = [vk::Viewport::default().width(size.width as f32).height(size.height as f32).max_depth(1.0)];
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewports(&viewports).scissors(&scissors);
        let raster =
            vk::PipelineRasterizationStateCreateInfo::default().cull_mode(vk::CullModeFlags::BACK).line_width(1.0);
        let samples =
            vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(vk::SampleCountFlags::TYPE_1);
        let depth = vk::PipelineDepthStencilStateCreateInfo::default().depth_test_enable(true).depth_write_enable(true);
        let depth = depth.depth_compare_op(vk::CompareOp::GREATER);
        let opaque = [vk::PipelineColorBlendAttachmentState::default().color_write_mask(vk::ColorComponentFlags::RGBA)];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&opaque[..colors]);
        let mut formats =
            vk::PipelineRenderingCreateInfo::default().color_attachment_formats(&[COLOR_FORMAT][..colors]);
        formats = formats.depth_attachment_format(DEPTH_FORMAT);
        // SAFETY: the shaders are committed SPIR-V that uses only `input` and these push constants.
        unsafe {
            let layout = device
                .create_pipeline_layout(&vk::PipelineLayoutCreateInfo::default().push_constant_ranges(&push), None)?;
            let mut stages = Vec::new();
            for (stage, bytes) in shaders.into_iter().take(1 + colors) {
                let code = ash::util::read_spv(&mut Cursor::new(bytes))?;
                let module = device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None)?;
                stages.push(vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module).name(c"main"));
            }
            let info = vk::GraphicsPipelineCreateInfo::default().stages(&stages).layout(layout).push_next(&mut formats);
            let info = info.vertex_input_state(input).input_assembly_state(&assembly).viewport_state(&viewport);
            let info = info.rasterization_state(&raster).multisample_state(&samples).depth_stencil_state(&depth);
            let created =
                device.create_graphics_pipelines(vk::PipelineCache::null(), &[info.color_blend_state(&blend)], None);
            stages.iter().for_each(|stage| device.destroy_shader_module(stage.module, None));
            Ok(Self { raw: created.map_err(|(_, error)| error)?[0], layout, device })
        }
    }

    /// # Safety
    /// `commands` is inside the engine's rendering scope.
    pub unsafe fn bind(&self, commands: vk::CommandBuffer, constants: &[u8]) {
        // SAFETY: the caller vouches for the command buffer.
        unsafe {
            self.device.cmd_bind_pipeline(commands, vk::PipelineBindPoint::GRAPHICS, self.raw);
            self.device.cmd_push_constants(commands, self.layout, vk::ShaderStageFlags::VERTEX, 0, constants);
        }
    }
}

impl Drop for Pipeline {
    fn drop(&mut self) {
        // SAFETY: nothing uses them once the device is idle.
        unsafe {
            let _ = self.device.device_wait_idle();
            self.device.destroy_pipeline(self.raw, None);
            self.device.destroy_pipeline_layout(self.layout, None);
        }
    }
}
