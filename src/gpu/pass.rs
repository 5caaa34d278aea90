//! Drawing, inside the host's rendering scope.

use std::ffi::CStr;
use std::ops::Range;
use std::panic::Location;

use ash::vk;
use bytemuck::Pod;
use glam::UVec2;

use super::shading::HOST_SET;
use super::upload::MAX_CONSTANTS;
use super::{Bindings, Buffer, Commands, Frame, GraphicsProgram, Target, Variant};
use crate::error::{Error, Result};
use crate::view::{Light, View, ViewBlock};

/// A rectangle of the host's rendering scope. Techniques `draw` with it.
pub struct Pass<'p, 'a> {
    pub(crate) frame: &'p mut Frame<'a>,
    pub(crate) target: Target,
    pub(crate) area: vk::Rect2D,
    pub(crate) interruptions: Option<super::Interruptions<'p>>,
}

impl Pass<'_, '_> {
    /// The command buffer, for recording your own draws on the standalone path.
    pub fn command_buffer(&self) -> vk::CommandBuffer {
        self.frame.commands().raw
    }

    /// The size of its area, in pixels.
    pub(crate) fn size(&self) -> UVec2 {
        UVec2::new(self.area.extent.width, self.area.extent.height)
    }

    /// As [`Frame::scope`].
    #[track_caller]
    pub(crate) fn scope<T>(&mut self, name: &'static CStr, record: impl FnOnce(&mut Self) -> T) -> T {
        let scope = self.frame.open_scope(name, Location::caller());
        let result = record(self);
        self.frame.close_scope(scope);
        result
    }

    /// Binds a pipeline with all that it reads, and sets all its dynamic state, since the host may have changed any.
    /// Both faces are drawn until [`cull_back_faces`](Self::cull_back_faces).
    pub(crate) fn bind<T: Pod>(
        &mut self,
        program: &mut GraphicsProgram,
        variant: Variant,
        view: &View,
        light: &Light,
        constants: &T,
        bindings: Option<&Bindings>,
    ) -> Result<()> {
        const { assert!(size_of::<T>() <= MAX_CONSTANTS as usize) };
        self.frame.check_device(program.device())?;
        if view.depth() != self.target.depth {
            return Err(Error::Misuse("the view's projection and the target disagree on whether depth is reversed"));
        }
        let pipeline = program.pipeline(&self.target, variant)?;
        let host_set = match self.frame.gpu.device.host_shaders.of(&self.target)? {
            Some(host) => host.set()?.zip(Some(program.layout_for(&host)?)),
            None => None,
        };
        let shadows = self.frame.gpu.constants.sunlight.shadows.filter(|_| self.target.receives_shadows);
        let offsets = [
            self.write(&[ViewBlock::new(view, light)])?,
            self.write(std::slice::from_ref(constants))?,
            shadows.map_or(Ok(0), |shadows| self.write(&[shadows.seen_from(view.eye())]))?,
        ];
        let vk::Rect2D { offset, extent } = self.area;
        let viewport = vk::Viewport::default().x(offset.x as f32).y(offset.y as f32).max_depth(1.0);
        let front = if view.is_mirrored() { vk::FrontFace::CLOCKWISE } else { vk::FrontFace::COUNTER_CLOCKWISE };
        let (Commands { device, raw }, point) = (self.frame.commands(), vk::PipelineBindPoint::GRAPHICS);
        let constants = shadows.map_or(self.frame.gpu.constants.bindings.set, |shadows| shadows.set);
        let layout = program.layout.raw;
        // SAFETY: inside a scope that the pipeline was built for, and the sets have the program's layouts.
        unsafe {
            device.raw.cmd_bind_pipeline(raw, point, pipeline);
            device.raw.cmd_bind_descriptor_sets(raw, point, layout, 0, &[constants], &offsets);
            if let Some(bindings) = bindings {
                device.raw.cmd_bind_descriptor_sets(raw, point, layout, 1, &[bindings.set], &[]);
            }
            if let Some((set, layout)) = host_set {
                device.raw.cmd_bind_descriptor_sets(raw, point, layout, HOST_SET, &[set], &[]);
            }
            device.raw.cmd_set_viewport(raw, 0, &[viewport.width(extent.width as f32).height(extent.height as f32)]);
            device.raw.cmd_set_scissor(raw, 0, &[self.area]);
            device.raw.cmd_set_cull_mode(raw, vk::CullModeFlags::NONE);
            device.raw.cmd_set_front_face(raw, front);
        }
        Ok(())
    }

    pub(crate) fn cull_back_faces(&mut self) {
        let Commands { device, raw } = self.frame.commands();
        // SAFETY: recording, and the cull mode is dynamic in every pipeline.
        unsafe { device.raw.cmd_set_cull_mode(raw, vk::CullModeFlags::BACK) };
    }

    /// Binds `mesh`, whose 16-bit indices start at `index_offset`, as vertex binding 0, and `instances` as binding 1.
    pub(crate) fn bind_geometry<T: Pod>(&mut self, mesh: &Buffer, index_offset: u64, instances: &[T]) -> Result<()> {
        let offsets = [0, self.write(instances)?.into()];
        let Commands { device, raw } = self.frame.commands();
        // SAFETY: recording, and both buffers were created for vertices, the mesh for indices too.
        unsafe {
            device.raw.cmd_bind_vertex_buffers(raw, 0, &[mesh.raw(), self.frame.gpu.constants.buffer.raw()], &offsets);
            device.raw.cmd_bind_index_buffer(raw, mesh.raw(), index_offset, vk::IndexType::UINT16);
        }
        Ok(())
    }

    pub(crate) fn draw_indexed(&mut self, indices: Range<u32>, first_vertex: i32, instances: Range<u32>) {
        let (index_count, instance_count) = (indices.len() as u32, instances.len() as u32);
        let Commands { device, raw } = self.frame.commands();
        // SAFETY: a pipeline and geometry are bound, and callers take the ranges from what they bound.
        unsafe {
            device.raw.cmd_draw_indexed(raw, index_count, instance_count, indices.start, first_vertex, instances.start)
        };
        self.count(u64::from(index_count / 3) * u64::from(instance_count));
    }

    /// Draws the one triangle of `common/screen.glsl`, which covers the area.
    pub(crate) fn draw_screen(&mut self) {
        let Commands { device, raw } = self.frame.commands();
        // SAFETY: a pipeline without vertex input is bound.
        unsafe { device.raw.cmd_draw(raw, 3, 1, 0, 0) };
        self.count(1);
    }

    pub(crate) fn count(&mut self, triangles: u64) {
        self.frame.stats.draws += 1;
        self.frame.stats.triangles += triangles;
    }

    fn write<T: Pod>(&mut self, data: &[T]) -> Result<u32> {
        self.frame.write_constants(bytemuck::cast_slice(data))
    }
}
