//! A picture in linear light with a high dynamic range. With glow on, the frame is drawn into it, and then
//! tone-mapped into the final picture.

use ash::vk::{self, ImageUsageFlags as Usage};
use glam::UVec2;

use crate::error::Result;
use crate::gpu::{Frame, Gpu, Image, ImageShape, Target, Use};
use crate::sky::{Glow, GlowSettings};

pub(super) struct HdrTarget {
    pub image: Image,
    glow: Glow,
    final_target: Target,
    last_use: Use,
}

impl HdrTarget {
    /// It has alpha, for the glow, and every device can draw to it, blend into it and filter it.
    pub const FORMAT: vk::Format = vk::Format::R16G16B16A16_SFLOAT;

    /// `format` is the finished picture's.
    pub fn new(gpu: &Gpu, size: UVec2, format: vk::Format, settings: &GlowSettings) -> Result<Self> {
        let shape = ImageShape::flat(Self::FORMAT, size);
        let image = Image::new(&gpu.device, "linear picture", shape, Usage::COLOR_ATTACHMENT | Usage::SAMPLED)?;
        let final_target = Target::new(format, vk::Format::UNDEFINED);
        // SAFETY: the image has that size, retires with the glow, and is in `Use::Sampled` whenever that reads it.
        let glow = unsafe { Glow::new(gpu, &final_target, image.view.raw, size, settings) }?;
        Ok(Self { image, glow, final_target, last_use: Use::Nothing })
    }

    /// Returns the view to draw the frame into, in [`Use::ColorAttachment`].
    pub fn begin(&mut self, frame: &Frame<'_>) -> vk::ImageView {
        frame.commands().image_barrier(&self.image, self.last_use, Use::ColorAttachment);
        self.image.view.raw
    }

    /// Fills `picture`, which has this size and is in [`Use::ColorAttachment`]. It follows each `begin`.
    pub fn composite(&mut self, frame: &mut Frame<'_>, picture: vk::ImageView) -> Result<()> {
        self.last_use = Use::Sampled;
        frame.commands().image_barrier(&self.image, Use::ColorAttachment, Use::Sampled);
        self.glow.prepare(frame)?;
        // SAFETY: the frame's own scope has ended, and the picture has the format that `new` was given.
        unsafe { frame.render_into(&self.final_target, picture, self.image.shape.size, |pass| self.glow.draw(pass)) }
    }
}
