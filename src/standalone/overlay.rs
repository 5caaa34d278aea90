//! A small picture over the frame's top left corner, for a viewer's text.

use ash::vk;
use glam::UVec2;

use crate::error::{Error, Result};
use crate::gpu::{
    self, Binding, Bindings, DepthUse, Filter, Frame, Gpu, GraphicsProgram, GraphicsState, Image, ImageShape, Owned,
    Pass, Target, Use, Variant, shader,
};
use crate::view::{Light, View};

const STATE: GraphicsState = GraphicsState {
    vertex: shader!("standalone/overlay.vert"),
    fragment: shader!("standalone/overlay.frag"),
    cutout: None,
    vertex_bindings: &[],
    vertex_attributes: &[],
    depth: DepthUse::Ignore,
    blend: true,
};

/// Pixels from the CPU, blended over the frame's top left corner.
#[doc(hidden)]
pub struct Overlay {
    image: Image,
    bindings: Bindings,
    program: GraphicsProgram,
    last_use: Use,
    _sampler: Owned<vk::Sampler>,
}

impl Overlay {
    /// An overlay of `size` pixels, which shows nothing until it is prepared.
    pub fn new(gpu: &Gpu, target: &Target, size: UVec2) -> Result<Self> {
        let usage = vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST;
        let image = Image::new(&gpu.device, "overlay", ImageShape::flat(vk::Format::R8G8B8A8_SRGB, size), usage)?;
        let sampler = gpu::sampler(&gpu.device, "overlay", Filter::Nearest)?;
        let bindings = Bindings::new(&gpu.device, "overlay", &[Binding::Sampled(&image, &sampler)])?;
        let program = GraphicsProgram::new(gpu, STATE, Some(&bindings), target, Variant::default())?;
        Ok(Self { image, bindings, program, last_use: Use::Nothing, _sampler: sampler })
    }

    /// Replaces the pixels: sRGB with straight alpha, top row first. Call it only when they have changed.
    pub fn prepare(&mut self, frame: &mut Frame<'_>, pixels: &[[u8; 4]]) -> Result<()> {
        frame.check_device(self.program.device())?;
        let size = self.image.shape.size;
        if pixels.len() != size.element_product() as usize {
            return Err(Error::Misuse("an overlay's pixels must fill the size that it was created with"));
        }
        frame.scope(c"overlay upload", |frame| {
            let staged = frame.stage(pixels)?;
            let commands = frame.commands();
            commands.image_barrier(&self.image, self.last_use, Use::CopyDestination);
            commands.copy_to_image(staged, &self.image, 0, 0, UVec2::ZERO, size);
            commands.image_barrier(&self.image, Use::CopyDestination, Use::DrawSampled);
            self.last_use = Use::DrawSampled;
            Ok(())
        })
    }

    /// Draws it, each of its pixels `scale` pixels wide.
    pub fn draw(&mut self, pass: &mut Pass<'_, '_>, view: &View, scale: u32) -> Result<()> {
        if self.last_use == Use::Nothing {
            return Ok(());
        }
        let (whole, size) = (pass.area, self.image.shape.size * scale.clamp(1, 16));
        pass.area.extent =
            vk::Extent2D { width: whole.extent.width.min(size.x), height: whole.extent.height.min(size.y) };
        let shown = UVec2::new(pass.area.extent.width, pass.area.extent.height).as_vec2() / size.as_vec2();
        let drawn = pass.scope(c"overlay", |pass| {
            pass.bind(&mut self.program, Variant::default(), view, &Light::default(), &shown, Some(&self.bindings))?;
            pass.draw_screen();
            Ok(())
        });
        pass.area = whole;
        drawn
    }
}
