//! A view and its light, as shaders read them.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec3};

use super::{Light, View};

/// `ViewBlock` in `glsl/common/view.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct ViewBlock {
    pub clip_from_relative: Mat4,
    pub sun_direction: Vec3,
    pub exposure: f32,
    pub sun_color: Vec3,
    /// Per metre, at the haze's base.
    pub haze_density: f32,
    pub zenith_color: Vec3,
    /// Per metre of height.
    pub haze_falloff: f32,
    pub horizon_color: Vec3,
    /// The eye's height above the haze's base, times the falloff.
    pub eye_in_haze: f32,
    pub backward: Vec3,
    pub is_perspective: u32,
}

impl ViewBlock {
    pub fn new(view: &View, light: &Light) -> Self {
        let haze_falloff = light.haze_height.max(1e-3).recip();
        Self {
            clip_from_relative: view.clip_from_relative(),
            sun_direction: light.towards_sun(),
            exposure: light.exposure,
            sun_color: light.sun_color,
            haze_density: light.haze_distance.max(1e-3).recip(),
            zenith_color: light.zenith_color,
            haze_falloff,
            horizon_color: light.horizon_color,
            eye_in_haze: (view.eye().y - light.haze_base) as f32 * haze_falloff,
            backward: view.backward,
            is_perspective: view.is_perspective().into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::ViewBlock;
    use crate::gpu::shader_tests::assert_layout;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(ViewBlock: clip_from_relative, sun_direction, exposure, sun_color, haze_density, zenith_color,
            haze_falloff, horizon_color, eye_in_haze, backward, is_perspective);
    }
}
