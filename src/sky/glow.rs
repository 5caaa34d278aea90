//! Bloom and tone mapping. What glows is downsampled and blurred, the blur is added to the picture, and the sum is
//! tone-mapped for the display.

use ash::vk::{self, ImageUsageFlags as Usage};
use bytemuck::{Pod, Zeroable};
use glam::{IVec2, UVec2, Vec2};

use super::constants::DOWNSAMPLING;
use crate::error::{Error, Result};
use crate::formats::model::Wrap;
use crate::gpu::{
    self, Binding, Bindings, ComputeProgram, DepthUse, Filter, Frame, Gpu, GraphicsProgram, GraphicsState, Image,
    ImageShape, Owned, Pass, Requirements, Target, Use, Variant, shader,
};
use crate::view::{Camera, Light};

const STATE: GraphicsState = GraphicsState {
    vertex: shader!("sky/composite.vert"),
    fragment: shader!("sky/composite.frag"),
    cutout: None,
    vertex_bindings: &[],
    vertex_attributes: &[],
    depth: DepthUse::Ignore,
    blend: false,
};

/// How a [`Glow`] looks. It may change at any time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GlowSettings {
    /// How much of what glows is added again as a blur, from 0 to 10. The default is 0.35.
    pub strength: f32,
    /// The share of all light that is diffused, as by gauze over the lens, from 0, the default, to 1.
    pub gauze: f32,
    /// The blur's standard deviation as a share of the picture's height, up to 0.1. The default is 0.015.
    pub radius: f32,
    /// What light is multiplied by before the tone curve, like [`Light::exposure`].
    pub exposure: f32,
}

impl Default for GlowSettings {
    fn default() -> Self {
        Self { strength: 0.35, gauze: 0.0, radius: 0.015, exposure: Light::default().exposure }
    }
}

impl GlowSettings {
    fn check(&self) -> Result<()> {
        let Self { strength, gauze, radius, exposure } = *self;
        let limits =
            [("strength", strength, 10.0), ("gauze", gauze, 1.0), ("radius", radius, 0.1), ("exposure", exposure, 1e6)];
        match limits.into_iter().find(|&(_, value, most)| !(0.0..=most).contains(&value)) {
            Some((name, value, most)) => {
                Err(Error::InvalidSetting(format!("the glow's {name} is {value}; keep it from 0 to {most}")))
            }
            None => Ok(()),
        }
    }
}

/// `GlowPush` in `glsl/sky/glow.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct GlowPush {
    /// The axis of this blur.
    axis: IVec2,
    /// In downsampled texels.
    deviation: f32,
    strength: f32,
    gauze: f32,
}

/// `CompositeBlock` in `glsl/sky/composite.frag`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct CompositeBlock {
    /// From the picture's coordinates to the blur's, which may overhang it.
    blur_scale: Vec2,
    /// The share of the light that is not blurred.
    sharp: f32,
    exposure: f32,
}

/// Adds bloom to a picture in linear light, and tone-maps it.
///
/// The picture's alpha says how much each pixel glows: not at all at 1, and fully at 0. Opaque techniques write 1,
/// and a [`Sky`](super::Sky) with [`feeds_glow`](super::SkySettings::feeds_glow) writes less.
pub struct Glow {
    settings: GlowSettings,
    size: UVec2,
    /// The blur goes from the first to the second, and back.
    blurs: [Image; 2],
    downsample: ComputeProgram,
    downsample_bindings: Bindings,
    blur: ComputeProgram,
    blur_bindings: Bindings,
    composite: GraphicsProgram,
    composite_bindings: Bindings,
    is_prepared: bool,
    _sampler: Owned<vk::Sampler>,
}

impl Glow {
    /// What it asks of the device.
    pub const REQUIREMENTS: Requirements = Requirements::BASE;

    /// Creates the passes that read `source`, of `size` pixels, and draw to `target`. After a resize, make a new one.
    ///
    /// # Safety
    /// `source` is a 2D view of this device with one sample a pixel and a colour format that can be filtered, and it
    /// outlives the frames that use this object. From `prepare` to the end of `draw` it is in
    /// `SHADER_READ_ONLY_OPTIMAL`, with its contents visible to compute and fragment shaders.
    pub unsafe fn new(
        gpu: &Gpu,
        target: &Target,
        source: vk::ImageView,
        size: UVec2,
        settings: &GlowSettings,
    ) -> Result<Self> {
        gpu.require("the glow", &Self::REQUIREMENTS)?;
        settings.check()?;
        let device = &gpu.device;
        let shape = ImageShape::flat(vk::Format::R16G16B16A16_SFLOAT, size.map(|side| side.div_ceil(DOWNSAMPLING)));
        let image = || Image::new(device, "glow", shape, Usage::STORAGE | Usage::SAMPLED);
        let (blurs, sampler) =
            ([image()?, image()?], gpu::sampler(device, "glow", Filter::Trilinear([Wrap::Clamp; 2]))?);
        let (source, [first, second]) =
            (Binding::HostSampled(source, &sampler), blurs.each_ref().map(Binding::Storage));
        let downsample_bindings = Bindings::new(device, "glow downsample", &[source, first])?;
        let blur_bindings = Bindings::new(device, "glow blur", &[first, second])?;
        let composite_bindings =
            Bindings::new(device, "glow composite", &[source, Binding::Sampled(&blurs[0], &sampler)])?;
        Ok(Self {
            settings: *settings,
            size,
            downsample: ComputeProgram::new(device, shader!("sky/downsample.comp"), &downsample_bindings)?,
            downsample_bindings,
            blur: ComputeProgram::new(device, shader!("sky/blur.comp"), &blur_bindings)?,
            blur_bindings,
            composite: GraphicsProgram::new(gpu, STATE, Some(&composite_bindings), target, Variant::default())?,
            composite_bindings,
            blurs,
            is_prepared: false,
            _sampler: sampler,
        })
    }

    /// The settings, which the next `prepare` checks.
    pub fn settings_mut(&mut self) -> &mut GlowSettings {
        &mut self.settings
    }

    /// Blurs what glows. Call it outside rendering, once the source is finished.
    pub fn prepare(&mut self, frame: &mut Frame<'_>) -> Result<()> {
        frame.check_device(self.composite.device())?;
        self.settings.check()?;
        let GlowSettings { strength, gauze, radius, .. } = self.settings;
        let push = GlowPush {
            axis: IVec2::ZERO,
            deviation: radius * self.size.y as f32 / DOWNSAMPLING as f32,
            strength,
            gauze,
        };
        let (was_prepared, [first, second]) = (std::mem::replace(&mut self.is_prepared, true), &self.blurs);
        let last = |usage| if was_prepared { usage } else { Use::Nothing };
        self.downsample.refresh();
        self.blur.refresh();
        frame.scope(c"glow blur", |frame| {
            frame.commands().image_barrier(first, last(Use::DrawSampled), Use::ComputeStorage);
            frame.bind_compute(&self.downsample, &self.downsample_bindings);
            frame.dispatch(&self.downsample, &push, first.shape.size);

            frame.bind_compute(&self.blur, &self.blur_bindings);
            for (axis, last_of_second) in [(IVec2::X, last(Use::ComputeStorage)), (IVec2::Y, Use::ComputeStorage)] {
                frame.commands().image_barrier(first, Use::ComputeStorage, Use::ComputeStorage);
                frame.commands().image_barrier(second, last_of_second, Use::ComputeStorage);
                frame.dispatch(&self.blur, &GlowPush { axis, ..push }, first.shape.size);
            }
            frame.commands().image_barrier(first, Use::ComputeStorage, Use::DrawSampled);
        });
        Ok(())
    }

    /// Fills the pass's area with the tone-mapped picture and its bloom. Before the first `prepare`, it draws nothing.
    pub fn draw(&mut self, pass: &mut Pass<'_, '_>) -> Result<()> {
        if !self.is_prepared || !pass.target.is_shaded_here() {
            return Ok(());
        }
        let blur_scale = self.size.as_vec2() / (self.blurs[0].shape.size * DOWNSAMPLING).as_vec2();
        let block = CompositeBlock { blur_scale, sharp: 1.0 - self.settings.gauze, exposure: self.settings.exposure };
        // Its shaders read neither.
        let (view, light) =
            (Camera::look_at(glam::DVec3::Z, glam::DVec3::ZERO).view(self.size, pass.target.depth), Light::default());
        pass.scope(c"glow develop", |pass| {
            pass.bind(&mut self.composite, Variant::default(), &view, &light, &block, Some(&self.composite_bindings))?;
            pass.draw_screen();
            Ok(())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::{CompositeBlock, GlowPush};
    use crate::gpu::shader_tests::assert_layout;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(GlowPush: axis, deviation, strength, gauze);
        assert_layout!(CompositeBlock: blur_scale, sharp, exposure);
    }
}
