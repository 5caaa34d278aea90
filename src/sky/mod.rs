//! The sky behind everything: a gradient, the sun and its halo, in the colours of the [`Light`].

use bytemuck::{Pod, Zeroable};
use glam::{DVec4, Vec4};

use crate::error::Result;
use crate::gpu::{DepthUse, Frame, Gpu, GraphicsProgram, GraphicsState, Pass, Requirements, Target, Variant, shader};
use crate::view::{Light, View};

const STATE: GraphicsState = GraphicsState {
    vertex: shader!("sky/sky.vert"),
    fragment: shader!("sky/sky.frag"),
    vertex_bindings: &[],
    vertex_attributes: &[],
    depth: DepthUse::Background,
    blend: false,
};

/// `SkyBlock` in `glsl/sky/sky.vert`: the ray through the picture's centre, and its change to the right and down.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct SkyBlock {
    /// Its fourth part is the depth of the far plane.
    centre: Vec4,
    right: Vec4,
    down: Vec4,
}

/// Fills what nothing else has drawn. Draw it after all that is opaque, so that it shades only what shows.
pub struct Sky {
    program: GraphicsProgram,
    light: Light,
}

impl Sky {
    /// What it asks of the device.
    pub const REQUIREMENTS: Requirements = Requirements::BASE;

    /// Creates the pipeline for `target`. Other targets get theirs when first drawn to.
    pub fn new(gpu: &Gpu, target: &Target) -> Result<Self> {
        gpu.require("the sky", &Self::REQUIREMENTS)?;
        Ok(Self {
            program: GraphicsProgram::new(gpu, STATE, None, target, Variant::default())?,
            light: Light::default(),
        })
    }

    /// Takes this frame's light.
    pub fn prepare(&mut self, frame: &mut Frame<'_>, _view: &View, light: &Light) -> Result<()> {
        self.light = *light;
        frame.check_device(self.program.device())
    }

    /// Draws it. A depth-only target gets nothing.
    pub fn draw(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
        if !pass.target.has_color() {
            return Ok(());
        }
        pass.scope(c"sky draw", |pass| {
            let (far, relative_from_clip) = (view.depth().far(), view.relative_from_clip());
            // From the near plane to halfway in depth, which is at a finite distance in every projection.
            let ray = |x: f64, y: f64| {
                let [near, middle] =
                    [1.0 - f64::from(far), 0.5].map(|depth| relative_from_clip * DVec4::new(x, y, depth, 1.0));
                (middle / middle.w - near / near.w).as_vec4()
            };
            let centre = ray(0.0, 0.0);
            let block =
                SkyBlock { centre: centre.with_w(far), right: ray(1.0, 0.0) - centre, down: ray(0.0, 1.0) - centre };
            pass.bind(&mut self.program, Variant::default(), (view, &self.light), &block, None)?;
            pass.draw_screen();
            Ok(())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::SkyBlock;
    use crate::gpu::shader_tests::assert_layout;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(SkyBlock: centre, right, down);
    }
}
