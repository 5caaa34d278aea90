//! The sky: a gradient, the sun and clouds in the colours of the [`Light`], or a picture.

use std::sync::Arc;

use ash::vk;
use bytemuck::{Pod, Zeroable};
use glam::{DVec2, DVec4, Vec2, Vec3Swizzles, Vec4};

use super::clouds::cloud_noise;
use super::constants::CLOUD_TILE;
use crate::error::{Error, Result};
use crate::formats::model::Wrap;
use crate::formats::{Picture, Texels};
use crate::gpu::{
    self, Binding, Bindings, DepthUse, Filter, Frame, Gpu, GraphicsProgram, GraphicsState, Owned, Pass, Requirements,
    Target, Texture, Variant, shader, shader_options,
};
use crate::view::{Light, View};

const STATE: GraphicsState = GraphicsState {
    vertex: shader!("sky/sky.vert"),
    fragment: shader!("sky/sky.frag"),
    cutout: None,
    vertex_bindings: &[],
    vertex_attributes: &[],
    depth: DepthUse::Background,
    blend: false,
};

shader_options! { "sky/options.glsl":
    struct Options { HAS_CLOUDS, HAS_PICTURE, FEEDS_GLOW }
}

/// How a [`Sky`] is built.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SkySettings {
    /// The share of the sky overhead that clouds cover, from 0, the default, to 1.
    pub clouds: f32,
    /// How fast they drift east and south, in metres a second.
    pub wind: Vec2,
    /// A panorama in the place of the gradient, the sun and the clouds. North is at its left edge, east a quarter of the
    /// way along, and its rows run from the zenith to the nadir. Its alpha says how much each texel
    /// glows.
    pub picture: Option<Arc<Picture>>,
    /// Writes one minus its glow to the target's alpha, for [`Glow`](super::Glow). By default it writes 1.
    pub feeds_glow: bool,
}

impl Default for SkySettings {
    fn default() -> Self {
        Self { clouds: 0.0, wind: Vec2::new(12.0, -4.0), picture: None, feeds_glow: false }
    }
}

/// What the last `prepare` did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SkyStats {
    /// False until its picture or its clouds have been uploaded. Until then it shows a clear sky.
    pub complete: bool,
}

/// `SkyBlock` in `glsl/sky/sky.glsl`: the ray through the picture's centre, and its change to the right and down.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct SkyBlock {
    /// Its fourth part is the depth of the far plane.
    centre: Vec4,
    right: Vec4,
    down: Vec4,
    /// Where the eye stands under the clouds, in tiles.
    drift: Vec2,
    cover: f32,
    /// The angle of a pixel, in radians.
    pixel: f32,
}

/// Fills what nothing else has drawn. Draw it after all that is opaque, so that it shades only what shows.
pub struct Sky {
    program: GraphicsProgram,
    /// The picture, or the clouds' noise, or one unread texel.
    texture: Texture,
    bindings: Bindings,
    options: Options,
    cover: f32,
    wind: DVec2,
    light: Light,
    time: f64,
    _sampler: Owned<vk::Sampler>,
}

impl Sky {
    /// What it asks of the device.
    pub const REQUIREMENTS: Requirements = Requirements::BASE;

    /// Creates the pipeline for `target`. Other targets get theirs when first drawn to.
    pub fn new(gpu: &Gpu, target: &Target, settings: &SkySettings) -> Result<Self> {
        gpu.require("the sky", &Self::REQUIREMENTS)?;
        let SkySettings { clouds, wind, ref picture, feeds_glow } = *settings;
        if !(0.0..=1.0).contains(&clouds) || !wind.is_finite() {
            return Err(Error::InvalidSetting(format!(
                "clouds are {clouds} in a wind of {wind}; keep them from 0 to 1"
            )));
        }
        let (mut options, format, levels) = match picture {
            Some(picture) => {
                (Options::HAS_PICTURE, vk::Format::R8G8B8A8_SRGB, Picture::mipmaps(picture.clone(), Texels::Opaque))
            }
            None if clouds > 0.0 => (
                Options::HAS_CLOUDS,
                vk::Format::R8G8B8A8_UNORM,
                Picture::mipmaps(Arc::new(cloud_noise()), Texels::Linear),
            ),
            None => (
                Options::empty(),
                vk::Format::R8G8B8A8_UNORM,
                vec![Arc::new(Picture::whole(glam::UVec2::ONE, vec![[0; 4]]))],
            ),
        };
        let texture = Texture::with_levels(&gpu.device, "sky", format, levels)?;
        let wrap = [Wrap::Repeat, if picture.is_some() { Wrap::Clamp } else { Wrap::Repeat }];
        let sampler = gpu::sampler(&gpu.device, "sky", Filter::Trilinear(wrap))?;
        let bindings = Bindings::new(&gpu.device, "sky", &[Binding::Sampled(&texture.image, &sampler)])?;
        options.set(Options::FEEDS_GLOW, feeds_glow);
        let variant = Variant { options: options.bits(), ..Variant::default() };
        Ok(Self {
            program: GraphicsProgram::new(gpu, STATE, Some(&bindings), target, variant)?,
            texture,
            bindings,
            options,
            cover: clouds,
            wind: wind.as_dvec2(),
            light: Light::default(),
            time: 0.0,
            _sampler: sampler,
        })
    }

    /// Takes this frame's light and time, and uploads what has not yet arrived.
    pub fn prepare(&mut self, frame: &mut Frame<'_>, view: &View, light: &Light) -> Result<()> {
        frame.check_device(self.program.device())?;
        (self.light, self.time) = (*light, view.time());
        self.texture.upload(frame)
    }

    /// What the last `prepare` did.
    pub fn stats(&self) -> SkyStats {
        SkyStats { complete: self.texture.is_complete() }
    }

    /// Draws it. A depth-only target gets nothing, and so does any target before the first `prepare`.
    pub fn draw(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
        if !pass.target.is_shaded_here() || !self.texture.is_started() {
            return Ok(());
        }
        let options = if self.texture.is_complete() { self.options } else { self.options & Options::FEEDS_GLOW };
        pass.scope(c"sky draw", |pass| {
            let (variant, block) = (Variant { options: options.bits(), ..Variant::default() }, self.block(view));
            pass.bind(&mut self.program, variant, view, &self.light, &block, Some(&self.bindings))?;
            pass.draw_screen();
            Ok(())
        })
    }

    fn block(&self, view: &View) -> SkyBlock {
        let (far, relative_from_clip) = (view.depth().far(), view.relative_from_clip());
        // From the near plane to halfway in depth, which is at a finite distance in every projection.
        let ray = |x: f64, y: f64| {
            let [near, middle] =
                [1.0 - f64::from(far), 0.5].map(|depth| relative_from_clip * DVec4::new(x, y, depth, 1.0));
            (middle / middle.w - near / near.w).as_vec4()
        };
        let centre = ray(0.0, 0.0);
        SkyBlock {
            centre: centre.with_w(far),
            right: ray(1.0, 0.0) - centre,
            down: ray(0.0, 1.0) - centre,
            drift: ((view.eye().xz() - self.wind * self.time) / CLOUD_TILE).rem_euclid(DVec2::ONE).as_vec2(),
            cover: self.cover,
            pixel: if view.is_perspective() { view.pixels_per_metre().recip() } else { 1e-3 },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::SkyBlock;
    use crate::gpu::shader_tests::assert_layout;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(SkyBlock: centre, right, down, drift, cover, pixel);
    }
}
