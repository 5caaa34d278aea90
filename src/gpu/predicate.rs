//! Draws that happen only if a word in a buffer is not zero: by conditional rendering or, without it, as indirect
//! draws whose instance counts a compute pass zeroes.

use std::sync::Arc;

use ash::vk;
use bytemuck::{Pod, Zeroable};

use super::{Buffer, Commands, Device, Features, MemoryUse, Pass, Tally};
use crate::error::Result;

/// `PredicatedDraw` in `glsl/visibility/predicate.comp`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct PredicatedDraw {
    /// A `VkDrawIndexedIndirectCommand`.
    command: [u32; 5],
    predicate: u32,
}

const DRAW_BYTES: u64 = size_of::<PredicatedDraw>() as u64;

/// The indirect draws of one frame, in rounds.
///
/// The compute pass of a round is recorded before its draws are known, but runs only once the frame is submitted. So
/// a round starts with a place that is filled last, whose `predicate` is the number of its draws.
pub(crate) struct IndirectDraws {
    /// As the CPU wants them.
    pub wanted: Buffer,
    /// As the compute pass lets them through.
    pub allowed: Buffer,
    /// The places asked for, which may be more than there are.
    pub length: u32,
    round: u32,
}

impl IndirectDraws {
    pub fn new(device: &Arc<Device>, capacity: u32) -> Result<Self> {
        let (bytes, flags) = (u64::from(capacity) * DRAW_BYTES, vk::BufferUsageFlags::STORAGE_BUFFER);
        let wanted = Buffer::new(device, "predicated draws", bytes, flags, MemoryUse::Upload)?;
        Ok(Self { wanted, allowed: Buffer::on_device(device, "predicated draws", bytes)?, length: 0, round: 0 })
    }

    pub fn capacity(&self) -> u32 {
        (self.wanted.size / DRAW_BYTES) as u32
    }

    /// Where the round starts, if there is room for it.
    pub fn begin_round(&mut self) -> Option<u32> {
        self.round = self.length;
        self.length += 1;
        self.write(self.round, PredicatedDraw::zeroed())
    }

    fn push(&mut self, draw: PredicatedDraw) -> Option<u32> {
        self.length += 1;
        let place = self.write(self.length - 1, draw)?;
        self.write(self.round, PredicatedDraw { command: [0; 5], predicate: place - self.round })?;
        Some(place)
    }

    fn write(&mut self, place: u32, draw: PredicatedDraw) -> Option<u32> {
        let start = u64::from(place) * DRAW_BYTES;
        // SAFETY: only the frame being recorded uses the buffer, and it is submitted whole.
        let bytes = unsafe { self.wanted.mapped(start..start + DRAW_BYTES) }.ok()?;
        bytes.copy_from_slice(bytemuck::bytes_of(&draw));
        Some(place)
    }
}

/// The predicates that draws may depend on just now.
pub(crate) struct Predicates {
    /// It is in `Use::Predicate`, unless there are `indirect` draws.
    pub buffer: vk::Buffer,
    /// The index of the first, and a tally from there on.
    pub first: u32,
    pub tally: Tally,
    pub indirect: Option<IndirectDraws>,
    pub current: Option<u32>,
}

impl Pass<'_, '_> {
    /// Makes the draws of [`draw_object`](Self::draw_object) depend on a predicate, or on none.
    pub(crate) fn set_predicate(&mut self, predicate: Option<u32>) {
        let Some(predicates) = self.frame.predicates.as_mut().filter(|all| all.current != predicate) else { return };
        let (was, buffer) = (std::mem::replace(&mut predicates.current, predicate), predicates.buffer);
        let Some(functions) = &self.frame.gpu.conditional else { return };
        let raw = self.frame.command_buffer;
        // SAFETY: the extension is enabled, blocks do not nest, and the last ends before the rendering scope does.
        unsafe {
            if was.is_some() {
                (functions.fp().cmd_end_conditional_rendering_ext)(raw);
            }
            if let Some(index) = predicate {
                let info = vk::ConditionalRenderingBeginInfoEXT::default().buffer(buffer).offset(4 * u64::from(index));
                (functions.fp().cmd_begin_conditional_rendering_ext)(raw, &info);
            }
        }
    }

    /// Whether a draw can escape its predicate by starting at any instance but the first.
    pub(crate) fn needs_first_instance_zero(&self) -> bool {
        self.frame.predicates.as_ref().is_some_and(|predicates| predicates.indirect.is_some())
            && !self.frame.gpu.features().contains(Features::DRAW_INDIRECT_FIRST_INSTANCE)
    }

    /// Records an indexed draw of triangles from a draw callback of occlusion culling, and counts it in the frame's
    /// statistics.
    ///
    /// With conditional rendering, your own draw commands are culled just as well. Without it, only these are, by
    /// becoming indirect; a `first_instance` above zero then needs [`Features::DRAW_INDIRECT_FIRST_INSTANCE`].
    ///
    /// # Safety
    /// As for `vkCmdDrawIndexed` with these arguments.
    pub unsafe fn draw_object(&mut self, draw: vk::DrawIndexedIndirectCommand) {
        let vk::DrawIndexedIndirectCommand { index_count, instance_count, first_index, vertex_offset, first_instance } =
            draw;
        let command = [index_count, instance_count, first_index, vertex_offset as u32, first_instance];
        let can_be_indirect = first_instance == 0 || !self.needs_first_instance_zero();
        let (mut tallied, mut place) = (None, None);
        if let Some(Predicates { current: Some(predicate), indirect, tally, first, .. }) = &mut self.frame.predicates {
            place = indirect.as_mut().filter(|_| can_be_indirect).and_then(|draws| {
                Some((draws.allowed.raw(), draws.push(PredicatedDraw { command, predicate: *predicate })?))
            });
            tallied = (indirect.is_none() || place.is_some()).then_some(tally.at((*predicate - *first) as usize));
        }
        let Commands { device: Device { raw: device, .. }, raw } = self.frame.commands();
        // SAFETY: the caller vouches for the draw, and an indirect one is the same or has no instances.
        unsafe {
            match place {
                Some((draws, place)) => {
                    device.cmd_draw_indexed_indirect(raw, draws, u64::from(place) * DRAW_BYTES, 1, 0)
                }
                None => device.cmd_draw_indexed(
                    raw,
                    index_count,
                    instance_count,
                    first_index,
                    vertex_offset,
                    first_instance,
                ),
            }
        }
        let triangles = u64::from(index_count / 3) * u64::from(instance_count);
        match tallied {
            Some(count) => self.count_by_device(count, triangles),
            None => self.count(triangles),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::PredicatedDraw;
    use crate::gpu::shader_tests::assert_layout;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(PredicatedDraw: command, predicate);
    }
}
