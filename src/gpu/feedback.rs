//! Draws of points that stream a geometry shader's output into a buffer, or that mark single texels.

use std::ops::Range;
use std::sync::Arc;

use ash::vk;
use glam::UVec2;

use super::{Bindings, Buffer, Commands, Device, Features, Image, Owned, Shader, Specialization, Use, pipeline};
use crate::error::{Error, Result};

/// The stages that see a program's descriptors and its one word of push constants.
const STAGES: vk::ShaderStageFlags =
    vk::ShaderStageFlags::from_raw(vk::ShaderStageFlags::VERTEX.as_raw() | vk::ShaderStageFlags::GEOMETRY.as_raw());

/// What follows a vertex shader.
#[derive(Clone, Copy)]
pub(crate) enum FeedbackPass {
    /// A geometry shader whose output is captured.
    Stream(Shader),
    /// A fragment shader, which writes to an attachment of this format and size.
    Splat(Shader, vk::Format, UVec2),
}

pub(crate) struct FeedbackProgram {
    pipeline: Owned<vk::Pipeline>,
    layout: Owned<vk::PipelineLayout>,
}

impl FeedbackProgram {
    pub const STAGES: vk::ShaderStageFlags = STAGES;

    /// If it `is_listed`, each point reads one word of a list at location 0.
    pub fn new(
        device: &Arc<Device>,
        vertex: Shader,
        is_listed: bool,
        pass: FeedbackPass,
        bindings: &Bindings,
        specialization: &Specialization,
    ) -> Result<Self> {
        let (second, second_stage, format, size) = match pass {
            FeedbackPass::Stream(shader) => (shader, vk::ShaderStageFlags::GEOMETRY, None, UVec2::ONE),
            FeedbackPass::Splat(shader, format, size) => (shader, vk::ShaderStageFlags::FRAGMENT, Some(format), size),
        };
        let push = vk::PushConstantRange { stage_flags: STAGES, offset: 0, size: 4 };
        let layout = pipeline::layout(device, second.name, &[bindings.layout.raw], &[push])?;
        let modules = [specialization.module(device, &vertex)?, specialization.module(device, &second)?];

        let lists = [vk::VertexInputBindingDescription::default().stride(4)];
        let words = [super::vertex_attribute(0, 0, vk::Format::R32_UINT, 0)];
        let input = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&lists[..is_listed.into()])
            .vertex_attribute_descriptions(&words[..is_listed.into()]);
        let points = vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::POINT_LIST);
        let viewports = [vk::Viewport::default().width(size.x as f32).height(size.y as f32).max_depth(1.0)];
        let scissors = [whole(size)];
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewports(&viewports).scissors(&scissors);
        let raster = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
        let raster = raster.rasterizer_discard_enable(format.is_none());
        let samples = vk::PipelineMultisampleStateCreateInfo::default();
        let samples = samples.rasterization_samples(vk::SampleCountFlags::TYPE_1);
        let blends = [vk::PipelineColorBlendAttachmentState::default().color_write_mask(vk::ColorComponentFlags::R)];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&blends[..format.iter().len()]);
        let mut rendering = vk::PipelineRenderingCreateInfo::default().color_attachment_formats(format.as_slice());
        let created = specialization.with_info(|constants| {
            let stages = [(vk::ShaderStageFlags::VERTEX, &modules[0]), (second_stage, &modules[1])]
                .map(|(stage, module)| pipeline::stage(stage, module).specialization_info(constants));
            let info = vk::GraphicsPipelineCreateInfo { layout: layout.raw, ..Default::default() }
                .push_next(&mut rendering)
                .input_assembly_state(&points)
                .vertex_input_state(&input)
                .stages(&stages)
                .rasterization_state(&raster)
                .viewport_state(&viewport)
                .color_blend_state(&blend)
                .multisample_state(&samples);
            // SAFETY: the modules and layout are live, and callers have made a `FeedbackCommands`, which checks features.
            unsafe { device.raw.create_graphics_pipelines(device.pipeline_cache, &[info], None) }
        });
        Ok(Self { pipeline: Owned::new(device, second.name, pipeline::single(created))?, layout })
    }
}

fn whole(size: UVec2) -> vk::Rect2D {
    vk::Extent2D { width: size.x, height: size.y }.into()
}

/// The points of a draw.
#[derive(Clone, Copy)]
pub(crate) enum Points<'a> {
    Numbered(u32),
    /// What an earlier draw listed, in `Use::FeedbackInput`.
    Listed(&'a StreamedList),
}

/// Words that one draw streams out and others draw.
pub(crate) struct StreamedList {
    words: Buffer,
    byte_count: Buffer,
}

impl StreamedList {
    pub fn new(device: &Arc<Device>, name: &'static str, most_words: u32) -> Result<Self> {
        use vk::BufferUsageFlags as Usage;
        let buffer = |size, usage| Buffer::new(device, name, size, usage, super::MemoryUse::Device);
        Ok(Self {
            words: buffer(4 * u64::from(most_words), Usage::TRANSFORM_FEEDBACK_BUFFER_EXT | Usage::VERTEX_BUFFER)?,
            byte_count: buffer(4, Usage::TRANSFORM_FEEDBACK_COUNTER_BUFFER_EXT | Usage::INDIRECT_BUFFER)?,
        })
    }
}

/// Where a draw's output goes.
pub(crate) enum Capture<'a> {
    List(&'a StreamedList),
    /// These bytes of a buffer, with the number of the stream query that counts the output.
    Counted(&'a Buffer, Range<u64>, u32),
    /// An image in `Use::ColorAttachment`, whose other texels become undefined.
    Texels(&'a Image),
}

/// The commands of `VK_EXT_transform_feedback`, with a pool of stream queries.
pub(crate) struct FeedbackCommands {
    extension: ash::ext::transform_feedback::Device,
    queries: Owned<vk::QueryPool>,
}

impl FeedbackCommands {
    pub fn new(device: &Arc<Device>, needed_by: &'static str, queries: u32) -> Result<Self> {
        device.features.require(Features::TRANSFORM_FEEDBACK | Features::GEOMETRY_SHADER, needed_by)?;
        let mut offered = vk::PhysicalDeviceTransformFeedbackPropertiesEXT::default();
        let mut properties = vk::PhysicalDeviceProperties2::default().push_next(&mut offered);
        // SAFETY: a query on the live physical device, which has the extension.
        unsafe { device.instance.get_physical_device_properties2(device.physical, &mut properties) };
        if offered.transform_feedback_queries != vk::TRUE || offered.transform_feedback_draw != vk::TRUE {
            let lacking = "transformFeedbackQueries and transformFeedbackDraw, which the device lacks";
            return Err(Error::Unsupported(format!("{needed_by} needs {lacking}")));
        }
        let info = vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::TRANSFORM_FEEDBACK_STREAM_EXT);
        // SAFETY: the device has such queries.
        let queries = unsafe { device.raw.create_query_pool(&info.query_count(queries), None) };
        Ok(Self {
            extension: ash::ext::transform_feedback::Device::new(&device.instance, &device.raw),
            queries: Owned::new(device, "stream queries", queries)?,
        })
    }

    /// Draws in a rendering scope of its own. `bindings` are those that `program` was built against.
    pub fn draw(
        &self,
        Commands { device, raw }: Commands<'_>,
        program: &FeedbackProgram,
        bindings: &Bindings,
        push: u32,
        points: Points<'_>,
        capture: Capture<'_>,
    ) {
        let (device, extension, point) = (&device.raw, self.extension.fp(), vk::PipelineBindPoint::GRAPHICS);
        let (stream, counter, query, image) = match capture {
            Capture::List(list) => (Some((&list.words, 0..list.words.size)), Some(list.byte_count.raw()), None, None),
            Capture::Counted(buffer, bytes, query) => (Some((buffer, bytes)), None, Some(query), None),
            Capture::Texels(image) => (None, None, None, Some(image)),
        };
        let attachment = image.map(|image| {
            let attachment = vk::RenderingAttachmentInfo::default().image_view(image.view.raw);
            attachment.image_layout(Use::ColorAttachment.layout()).load_op(vk::AttachmentLoadOp::DONT_CARE)
        });
        let area = whole(image.map_or(UVec2::ONE, |image| image.shape.size));
        let scope = vk::RenderingInfo::default().render_area(area).layer_count(1);
        // SAFETY: recording outside rendering. The scope suits the program, everything begun here ends here, callers
        // keep ranges inside their buffers and queries inside the pool, and the device drops output that does not fit.
        unsafe {
            query.inspect(|query| device.cmd_reset_query_pool(raw, self.queries.raw, *query, 1));
            device.cmd_begin_rendering(raw, &scope.color_attachments(attachment.as_slice()));
            device.cmd_bind_pipeline(raw, point, program.pipeline.raw);
            device.cmd_bind_descriptor_sets(raw, point, program.layout.raw, 0, &[bindings.set], &[]);
            device.cmd_push_constants(raw, program.layout.raw, STAGES, 0, &push.to_ne_bytes());
            query.inspect(|query| device.cmd_begin_query(raw, self.queries.raw, *query, Default::default()));
            if let Some((buffer, bytes)) = &stream {
                let size = bytes.end - bytes.start;
                (extension.cmd_bind_transform_feedback_buffers_ext)(raw, 0, 1, &buffer.raw(), &bytes.start, &size);
                (extension.cmd_begin_transform_feedback_ext)(raw, 0, 0, std::ptr::null(), std::ptr::null());
            }
            match points {
                Points::Numbered(count) => device.cmd_draw(raw, count, 1, 0, 0),
                Points::Listed(list) => {
                    device.cmd_bind_vertex_buffers(raw, 0, &[list.words.raw()], &[0]);
                    (extension.cmd_draw_indirect_byte_count_ext)(raw, 1, 0, list.byte_count.raw(), 0, 0, 4);
                }
            }
            if stream.is_some() {
                let (counters, offsets) = match &counter {
                    Some(counter) => (std::ptr::from_ref(counter), std::ptr::from_ref(&0)),
                    None => (std::ptr::null(), std::ptr::null()),
                };
                (extension.cmd_end_transform_feedback_ext)(raw, 0, counter.is_some().into(), counters, offsets);
            }
            query.inspect(|query| device.cmd_end_query(raw, self.queries.raw, *query));
            device.cmd_end_rendering(raw);
        }
    }

    /// Copies two words to `offset` in `buffer`, which is in `Use::CopyDestination`: the points that the draw with this `query`
    /// wrote, and those that it would have written with room enough. Only the device waits for them.
    pub fn copy_counts(&self, Commands { device, raw }: Commands<'_>, query: u32, buffer: &Buffer, offset: u64) {
        assert!(offset + 8 <= buffer.size, "a copy passes the end of its buffer");
        let (pool, wait) = (self.queries.raw, vk::QueryResultFlags::WAIT);
        // SAFETY: recording outside rendering, the query has been ended, and the range was checked.
        unsafe { device.raw.cmd_copy_query_pool_results(raw, pool, query, 1, buffer.raw(), offset, 8, wait) };
    }
}
