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
        self.bind_compute(program, set);
        self.push_compute(program, push);
        match groups {
            Groups::Count(count) => self.dispatch_groups(count),
            Groups::At(arguments, offset) => self.dispatch_indirect(arguments, offset as u64),
        }
    }
}

/// Indexed draws that an earlier pass has written and counted. Both buffers are in `Use::Indirect`.
#[derive(Clone, Copy)]
pub(crate) struct CountedDraws<'a> {
    pub commands: &'a Buffer,
    pub offset: u64,
    pub counts: &'a Buffer,
    pub count_offset: u64,
    pub most: u32,
}

impl Pass<'_, '_> {
    /// It needs `drawIndirectCount`, and is one draw in the statistics. The caller counts its triangles.
    pub(crate) fn draw_counted(&mut self, draws: CountedDraws<'_>) {
        self.record_counted(draws);
        self.frame.stats.indirect_draws += 1;
        self.count(0);
    }

    /// Follows the last of some counted draws, while their state is still bound. At `offset`, `buffer` holds the
    /// device's `maxDrawIndirectCount`.
    ///
    /// lavapipe applies the latest count to every later indirect draw too, so it is left with one that limits nothing.
    pub(crate) fn end_counted_draws(&mut self, buffer: &Buffer, offset: u64) {
        if self.frame.device().vendor == vk::VendorId::MESA.as_raw() as u32 {
            self.record_counted(CountedDraws {
                commands: buffer,
                offset: 0,
                counts: buffer,
                count_offset: offset,
                most: 0,
            });
        }
    }

    fn record_counted(&mut self, draws: CountedDraws<'_>) {
        let (Commands { device, raw }, stride) =
            (self.frame.commands(), size_of::<vk::DrawIndexedIndirectCommand>() as u32);
        let (CountedDraws { offset, count_offset, most, .. }, commands) = (draws, draws.commands.raw());
        assert!(
            offset + u64::from(most) * u64::from(stride) <= draws.commands.size,
            "draws pass the end of their buffer"
        );
        // SAFETY: a pipeline and geometry are bound, and callers keep each command's ranges within what they bound.
        unsafe {
            device.raw.cmd_draw_indexed_indirect_count(
                raw,
                commands,
                offset,
                draws.counts.raw(),
                count_offset,
                most,
                stride,
            )
        };
    }

    /// Draws the command at the start of `commands` in a frame that has no tally of it, and so counts no triangles.
    pub(crate) fn draw_uncounted(&mut self, commands: &Buffer) {
        let Commands { device, raw } = self.frame.commands();
        // SAFETY: a pipeline and geometry are bound, and callers keep the command's ranges within what they bound.
        unsafe { device.raw.cmd_draw_indexed_indirect(raw, commands.raw(), 0, 1, 0) };
        self.count(0);
    }
}
