//! Dispatches and draws whose size an earlier pass may have decided.

use ash::vk;
use bytemuck::Pod;

use super::{Bindings, Buffer, Commands, ComputeProgram, Frame, Pass};

#[derive(Clone, Copy)]
pub(crate) enum Groups<'a> {
    Count(u32),
    /// As the arguments at this offset say, which are in `Use::Indirect`.
    At(&'a Buffer, usize),
}

impl Frame<'_> {
    pub(crate) fn run_groups<T: Pod>(
        &mut self,
        program: &ComputeProgram,
        set: &Bindings,
        push: &T,
        groups: Groups<'_>,
    ) {
        const { assert!(size_of::<T>() <= ComputeProgram::PUSH_BYTES as usize) };
        self.bind_compute(program, set);
        let (Commands { device, raw }, stage) = (self.commands(), vk::ShaderStageFlags::COMPUTE);
        // SAFETY: recording, and the constants fit the program's range.
        unsafe { device.raw.cmd_push_constants(raw, program.layout.raw, stage, 0, bytemuck::bytes_of(push)) };
        match groups {
            Groups::Count(count) => self.dispatch_groups(count),
            Groups::At(arguments, offset) => {
                // SAFETY: recording outside rendering with a program bound; callers keep the counts within the limits.
                unsafe { device.raw.cmd_dispatch_indirect(raw, arguments.raw(), offset as u64) };
                self.stats.dispatches += 1;
            }
        }
    }
}

impl Pass<'_, '_> {
    /// Draws the command at the start of `commands` in a frame that has no tally of it, and so counts no triangles.
    pub(crate) fn draw_uncounted(&mut self, commands: &Buffer) {
        let Commands { device, raw } = self.frame.commands();
        // SAFETY: a pipeline and geometry are bound, and callers keep the command's ranges within what they bound.
        unsafe { device.raw.cmd_draw_indexed_indirect(raw, commands.raw(), 0, 1, 0) };
        self.count(0);
    }
}
