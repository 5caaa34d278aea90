//! Dispatches and draws whose size an earlier pass may have decided.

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
        self.bind_compute(program, set);
        self.push_compute(program, push);
        match groups {
            Groups::Count(count) => self.dispatch_groups(count),
            Groups::At(arguments, offset) => self.dispatch_indirect(arguments, offset as u64),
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
