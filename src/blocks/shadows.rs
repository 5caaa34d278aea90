//! The pass that finds the ground's shadow on itself, whenever the sun has moved.

use std::sync::Arc;

use ash::vk::{self, ImageUsageFlags as Usage};
use bytemuck::{Pod, Zeroable};
use glam::{IVec2, Vec2, Vec3, Vec3Swizzles};

use super::BlockMap;
use super::constants::SHADOW_GROUP;
use crate::error::Result;
use crate::gpu::{Binding, Bindings, Buffer, ComputeProgram, Device, Frame, Groups, Image, ImageShape, Use, shader};

/// The depth, in cells, over which a shadow reaches full strength. It also hides that beams pass between samples.
const PENUMBRA_CELLS: f32 = 0.6;

/// `BeamsPush` in `glsl/blocks/shadows.comp`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct BeamsPush {
    size: IVec2,
    /// Where the first beam starts, which may be off the map.
    start: IVec2,
    /// One step away from the sun, and the step from one beam to the next.
    forward: IVec2,
    sideways: IVec2,
    /// The cells that a beam moves sideways in a step, and the metres that it falls.
    drift: f32,
    fall: f32,
    per_penumbra: f32,
    steps: i32,
}

impl BeamsPush {
    /// With the number of beams.
    fn new(map: &BlockMap, towards_sun: Vec3) -> (Self, u32) {
        let (size, cell_size) = (map.heights.size, map.terrain().cell_size(0).as_vec2());
        let away = -towards_sun.xz() / cell_size;
        let (axis, sideways) = if away.x.abs() > away.y.abs() { (IVec2::X, IVec2::Y) } else { (IVec2::Y, IVec2::X) };
        let along = away.dot(axis.as_vec2());
        let per_step = along.abs().max(1e-20).recip();
        let (drift, steps) = (away.dot(sideways.as_vec2()) * per_step, size.dot(axis));
        let spare = (drift.abs() * steps as f32).ceil() as i32;
        let (forward, entry) = if along < 0.0 { (-axis, axis * (steps - 1)) } else { (axis, IVec2::ZERO) };
        let start = entry - sideways * if drift > 0.0 { spare } else { 0 };
        let per_penumbra = (PENUMBRA_CELLS * cell_size.dot(Vec2::splat(0.5))).recip();
        let push = Self { size, start, forward, sideways, drift, fall: towards_sun.y * per_step, per_penumbra, steps };
        (push, (size.dot(sideways) + spare) as u32)
    }
}

pub(super) struct ShadowPass {
    /// The share of the sun that reaches each sample. In [`Use::DrawSampled`] after the first update.
    pub sunlight: Image,
    program: ComputeProgram,
    bindings: Bindings,
    sun: Option<Vec3>,
}

impl ShadowPass {
    pub fn new(device: &Arc<Device>, map: &BlockMap, heights: &Buffer) -> Result<Self> {
        // The one small format that every device can both store and filter.
        let shape = ImageShape { layers: Some(1), ..ImageShape::flat(vk::Format::R8G8B8A8_UNORM, map.size()) };
        let sunlight = Image::new(device, "block sunlight", shape, Usage::STORAGE | Usage::SAMPLED)?;
        let bindings =
            Bindings::new(device, "block shadows", &[Binding::ComputeStorage(heights), Binding::Storage(&sunlight)])?;
        let program = ComputeProgram::new(device, shader!("blocks/shadows.comp"), &bindings)?;
        Ok(Self { sunlight, program, bindings, sun: None })
    }

    /// `heights` is whole, and in [`Use::DrawInput`].
    pub fn update(&mut self, frame: &mut Frame<'_>, map: &BlockMap, heights: &Buffer, towards_sun: Vec3) {
        let last_sun = self.sun.replace(towards_sun);
        if !self.program.refresh() && last_sun == self.sun {
            return;
        }
        frame.scope(c"block shadows", |frame| {
            let last_use = if last_sun.is_some() { Use::DrawSampled } else { Use::Nothing };
            frame.commands().buffer_barrier(heights, Use::DrawInput, Use::ComputeStorage);
            frame.commands().image_barrier(&self.sunlight, last_use, Use::ComputeStorage);
            let (push, beams) = BeamsPush::new(map, towards_sun);
            frame.run_groups(&self.program, &self.bindings, &push, Groups::Count(beams.div_ceil(SHADOW_GROUP)));
            frame.commands().image_barrier(&self.sunlight, Use::ComputeStorage, Use::DrawSampled);
            frame.commands().buffer_barrier(heights, Use::ComputeStorage, Use::DrawInput);
        });
    }
}

#[cfg(test)]
mod tests {
    use super::BeamsPush;
    use crate::gpu::shader_tests::assert_layout;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(BeamsPush: size, start, forward, sideways, drift, fall, per_penumbra, steps);
    }
}
