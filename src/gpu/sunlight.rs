//! Where the sun's shadow map meets the techniques that receive it: set 0 of every graphics program.

use std::sync::Arc;

use ash::vk;
use bytemuck::{Pod, Zeroable};
use glam::{DVec3, UVec2, Vec3, Vec4};

use super::upload::set_zero;
use super::{Bindings, Commands, Device, Filter, Frame, Gpu, Image, ImageShape, Owned, Use, sampler};
use crate::error::Result;

super::shader_constants! { "common/constants.glsl":
    pub(crate) const MAX_CASCADES: usize;
}

/// `ShadowBlock` in `glsl/common/shadow.glsl`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct ShadowBlock {
    /// The map's axes; the third points at the sun.
    pub across: Vec3,
    /// One over the map's side.
    pub texel: f32,
    pub up: Vec3,
    pub count: i32,
    /// Each centre along those axes, from the eye, and one over its half width.
    pub cascades: [Vec4; MAX_CASCADES],
    /// Depth for each metre towards the sun.
    pub depth_scales: Vec4,
    /// The depth of each cascade's side that is furthest from the sun.
    pub depth_offsets: Vec4,
}

/// The shadows that a frame has drawn.
#[derive(Clone, Copy)]
pub(crate) struct CastShadows {
    /// A set 0 that names their map.
    pub set: vk::DescriptorSet,
    /// As seen from `eye`.
    pub block: ShadowBlock,
    pub eye: DVec3,
}

impl CastShadows {
    pub(super) fn seen_from(&self, eye: DVec3) -> ShadowBlock {
        let (ShadowBlock { across, up, .. }, moved) = (self.block, (eye - self.eye).as_vec3());
        let moved = Vec4::new(across.dot(moved), up.dot(moved), across.cross(up).dot(moved), 0.0);
        ShadowBlock { cascades: self.block.cascades.map(|cascade| cascade - moved), ..self.block }
    }
}

pub(super) struct Sunlight {
    /// Never read: every descriptor must name something, even in a frame without shadows.
    pub placeholder: Image,
    pub sampler: Owned<vk::Sampler>,
    is_placeholder_ready: bool,
    /// Those of the frame being recorded.
    pub shadows: Option<CastShadows>,
}

impl Sunlight {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let shape = ImageShape { layers: Some(1), ..ImageShape::flat(vk::Format::D16_UNORM, UVec2::ONE) };
        Ok(Self {
            placeholder: Image::new(device, "no shadows", shape, vk::ImageUsageFlags::SAMPLED)?,
            sampler: sampler(device, "shadows", Filter::Compare)?,
            is_placeholder_ready: false,
            shadows: None,
        })
    }

    pub fn begin_frame(&mut self, commands: Commands<'_>) {
        self.shadows = None;
        if !std::mem::replace(&mut self.is_placeholder_ready, true) {
            commands.image_barrier(&self.placeholder, Use::Nothing, Use::DrawSampled);
        }
    }
}

impl Gpu {
    /// A set 0 that names `map`, for [`CastShadows`].
    pub(crate) fn bindings_with_shadows(&self, map: &Image) -> Result<Bindings> {
        set_zero(&self.device, &self.constants.buffer, &self.constants.sunlight, map)
    }
}

impl Frame<'_> {
    /// Makes the rest of this frame's colour passes receive `shadows`.
    pub(crate) fn receive(&mut self, shadows: CastShadows) {
        self.gpu.constants.sunlight.shadows = Some(shadows);
    }
}

#[cfg(test)]
mod tests {
    use super::ShadowBlock;
    use crate::gpu::shader_tests::assert_layout;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(ShadowBlock: across, texel, up, count, cascades, depth_scales, depth_offsets);
    }
}
