//! Changing one thing at a time between draws, for programs made by [`GraphicsProgram::with_streams`].
//! [`Pass::bind`] comes first, and what it bound stays.

use ash::vk;
use bytemuck::Pod;

use super::{Bindings, Buffer, Commands, GraphicsProgram, Pass, Tally, Variant};
use crate::error::Result;

/// Where a vertex binding reads.
#[derive(Clone, Copy)]
pub(crate) struct VertexStream<'a> {
    pub buffer: &'a Buffer,
    pub offset: u64,
    /// With zero, every vertex reads the same element.
    pub stride: u64,
}

impl Pass<'_, '_> {
    /// Binds another pipeline of a program whose sets have the layouts of the bound one's.
    pub(crate) fn switch_pipeline(&mut self, program: &mut GraphicsProgram, variant: Variant) -> Result<()> {
        let pipeline = program.pipeline(&self.target, variant)?;
        let Commands { device, raw } = self.frame.commands();
        // SAFETY: inside a scope that the pipeline was built for.
        unsafe { device.raw.cmd_bind_pipeline(raw, vk::PipelineBindPoint::GRAPHICS, pipeline) };
        Ok(())
    }

    /// `offsets` has one for each `Binding::Constants`.
    pub(crate) fn bind_set(&mut self, program: &GraphicsProgram, set: u32, bindings: &Bindings, offsets: &[u32]) {
        let (Commands { device, raw }, point) = (self.frame.commands(), vk::PipelineBindPoint::GRAPHICS);
        // SAFETY: recording; callers pass bindings like those that the program was made with, and offsets inside them.
        unsafe { device.raw.cmd_bind_descriptor_sets(raw, point, program.layout.raw, set, &[bindings.set], offsets) };
    }

    /// Sets the vertex shader's push constants from their start.
    pub(crate) fn push<T: Pod>(&mut self, program: &GraphicsProgram, constants: &T) {
        const { assert!(size_of::<T>() <= GraphicsProgram::PUSH_BYTES as usize) };
        let (Commands { device, raw }, stage) = (self.frame.commands(), vk::ShaderStageFlags::VERTEX);
        // SAFETY: recording, and the constants fit the program's range.
        unsafe { device.raw.cmd_push_constants(raw, program.layout.raw, stage, 0, bytemuck::bytes_of(constants)) };
    }

    pub(crate) fn set_faces(&mut self, culled: vk::CullModeFlags, front: vk::FrontFace) {
        let Commands { device, raw } = self.frame.commands();
        // SAFETY: recording, and both are dynamic in every pipeline.
        unsafe {
            device.raw.cmd_set_cull_mode(raw, culled);
            device.raw.cmd_set_front_face(raw, front);
        }
    }

    /// Binds `streams` from vertex binding 0 on.
    pub(crate) fn bind_streams<const N: usize>(&mut self, streams: [VertexStream<'_>; N]) {
        self.bind_streams_from(0, streams);
    }

    pub(crate) fn bind_streams_from<const N: usize>(&mut self, first: u32, streams: [VertexStream<'_>; N]) {
        let buffers = streams.map(|stream| stream.buffer.raw());
        let (offsets, strides) = (streams.map(|stream| stream.offset), streams.map(|stream| stream.stride));
        let Commands { device, raw } = self.frame.commands();
        // SAFETY: recording, strides are dynamic in the bound pipeline, and callers pass offsets inside the buffers.
        unsafe { device.raw.cmd_bind_vertex_buffers2(raw, first, &buffers, &offsets, None, Some(&strides)) };
    }

    pub(crate) fn bind_indices(&mut self, buffer: &Buffer, kind: vk::IndexType) {
        let Commands { device, raw } = self.frame.commands();
        // SAFETY: recording, and every buffer in device memory may hold indices.
        unsafe { device.raw.cmd_bind_index_buffer(raw, buffer.raw(), 0, kind) };
    }

    /// Draws the command at `offset` in `commands`, which is in `Use::Indirect`. Each of its instances has `triangles`,
    /// and `count` is a tally of this frame that starts with their number.
    pub(crate) fn draw_indirect(&mut self, commands: &Buffer, offset: u64, count: Tally, triangles: u32) {
        let Commands { device, raw } = self.frame.commands();
        // SAFETY: a pipeline and geometry are bound, and callers keep the command's ranges within what they bound.
        unsafe { device.raw.cmd_draw_indexed_indirect(raw, commands.raw(), offset, 1, 0) };
        self.count_by_device(count, triangles.into());
    }

    pub(super) fn count_by_device(&mut self, count: Tally, triangles: u64) {
        self.frame.weigh(count, triangles);
        self.frame.stats.indirect_draws += 1;
        self.count(0);
    }

    /// Draws a strip of `vertices` for each of `instances`, with no indices.
    pub(crate) fn draw_strips(&mut self, vertices: u32, instances: std::ops::Range<u32>) {
        let (Commands { device, raw }, count) = (self.frame.commands(), instances.len() as u32);
        // SAFETY: a pipeline for strips is bound, and callers take the instances from what they bound.
        unsafe { device.raw.cmd_draw(raw, vertices, count, 0, instances.start) };
        self.count(u64::from(vertices - 2) * u64::from(count));
    }

    /// Makes the area black and empty again.
    pub(crate) fn clear(&mut self) {
        self.clear_area(self.area);
    }

    /// The same for `rect`, which lies inside the area.
    pub(crate) fn clear_area(&mut self, rect: vk::Rect2D) {
        let far = vk::ClearDepthStencilValue { depth: self.target.depth.far(), stencil: 0 };
        let black = vk::ClearColorValue { float32: [0.0, 0.0, 0.0, 1.0] };
        let attachments = [
            (vk::ImageAspectFlags::DEPTH, vk::ClearValue { depth_stencil: far }),
            (vk::ImageAspectFlags::COLOR, vk::ClearValue { color: black }),
        ]
        .map(|(aspect_mask, clear_value)| vk::ClearAttachment {
            aspect_mask,
            color_attachment: 0,
            clear_value,
        });
        let (Commands { device, raw }, count) = (self.frame.commands(), 1 + usize::from(self.target.has_color()));
        let area = vk::ClearRect { rect, base_array_layer: 0, layer_count: 1 };
        // SAFETY: inside a scope that has these attachments, and the area lies inside it.
        unsafe { device.raw.cmd_clear_attachments(raw, &attachments[..count], &[area]) };
    }
}
