//! A picture in linear light that the frame is drawn into, and then developed from with its glow.

use ash::vk::{self, ImageUsageFlags as Usage};
use glam::UVec2;

use crate::error::Result;
use crate::gpu::{Frame, Gpu, Image, ImageShape, Target, Use};
use crate::sky::{Glow, GlowSettings};

pub(super) struct Film {
    pub image: Image,
    glow: Glow,
    finished: Target,
    last_use: Use,
}

impl Film {
    /// It has alpha, for the glow, and every device can draw to it, blend into it and filter it.
    pub const FORMAT: vk::Format = vk::Format::R16G16B16A16_SFLOAT;

    /// `format` is the finished picture's.
    pub fn new(gpu: &Gpu, size: UVec2, format: vk::Format, settings: &GlowSettings) -> Result<Self> {
        let shape = ImageShape::flat(Self::FORMAT, size);
        let image = Image::new(&gpu.device, "linear picture", shape, Usage::COLOR_ATTACHMENT | Usage::SAMPLED)?;
        let finished = Target::new(format, vk::Format::UNDEFINED);
        // SAFETY: the image has that size, retires with the glow, and is in `Use::Sampled` whenever that reads it.
        let glow = unsafe { Glow::new(gpu, &finished, image.view.raw, size, settings) }?;
        Ok(Self { image, glow, finished, last_use: Use::Nothing })
    }

    /// Returns the view to draw the frame into, in [`Use::ColorAttachment`].
    pub fn expose(&mut self, frame: &Frame<'_>) -> vk::ImageView {
        frame.commands().image_barrier(&self.image, self.last_use, Use::ColorAttachment);
        self.image.view.raw
    }

    /// Fills `picture`, which has this size and is in [`Use::ColorAttachment`]. It follows each `expose`.
    pub fn develop(&mut self, frame: &mut Frame<'_>, picture: vk::ImageView) -> Result<()> {
        self.last_use = Use::Sampled;
        frame.commands().image_barrier(&self.image, Use::ColorAttachment, Use::Sampled);
        self.glow.prepare(frame)?;
        // SAFETY: the frame's own scope has ended, and the picture has the format that the film was made for.
        unsafe { frame.render_into(&self.finished, picture, self.image.shape.size, |pass| self.glow.draw(pass)) }
    }
}
