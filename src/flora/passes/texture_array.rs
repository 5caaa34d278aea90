//! The textures of a vegetation layer, as one texture array. Unlike an atlas, it lets no mipmap bleed into another
//! texture, and lets bark tile.

use std::sync::Arc;

use ash::vk;
use glam::UVec2;

use crate::error::{Error, Result};
use crate::flora::art::Mipmaps;
use crate::formats::model::Wrap;
use crate::gpu::{self, Device, Filter, Frame, Image, ImageShape, Owned, Use};

/// Both are trilinear. Cards face the camera, so anisotropic filtering would gain little.
pub(in crate::flora) struct Samplers {
    pub(super) clamping: Owned<vk::Sampler>,
    pub(super) tiling: Owned<vk::Sampler>,
}

impl Samplers {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let sampler = |wrap| gpu::sampler(device, "flora", Filter::Trilinear([wrap; 2]));
        Ok(Self { clamping: sampler(Wrap::Clamp)?, tiling: sampler(Wrap::Repeat)? })
    }
}

pub(super) struct TextureArray {
    pub image: Image,
    /// The array layers that are not yet on the device. The last goes first.
    unsent: Vec<Mipmaps>,
    /// How many rows of the last mipmap of the last layer have been sent.
    rows_sent: u32,
    last_use: Use,
}

impl TextureArray {
    /// There is at least one layer, and all are of one size.
    pub fn new(device: &Arc<Device>, name: &'static str, layers: Vec<Mipmaps>) -> Result<Self> {
        let flat = ImageShape::flat(vk::Format::R8G8B8A8_UNORM, layers[0][0].size());
        let shape = ImageShape { layers: Some(layers.len() as u32), mips: layers[0].len() as u32, ..flat };
        let image = Image::new(device, name, shape, vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST)?;
        Ok(Self { image, unsent: layers, rows_sent: 0, last_use: Use::Nothing })
    }

    /// Whether it is whole, and so in [`Use::DrawSampled`].
    pub fn is_complete(&self) -> bool {
        self.unsent.is_empty()
    }

    /// Sends as much as this frame has room for.
    pub fn upload(&mut self, frame: &mut Frame<'_>) -> Result<()> {
        if self.is_complete() {
            return Ok(());
        }
        frame.scope(c"flora art", |frame| {
            frame.commands().image_barrier(&self.image, self.last_use, Use::CopyDestination);
            let sent = self.send(frame);
            frame.commands().image_barrier(&self.image, Use::CopyDestination, Use::DrawSampled);
            self.last_use = Use::DrawSampled;
            if let Err(Error::BudgetFull { .. }) = sent { Ok(()) } else { sent }
        })
    }

    fn send(&mut self, frame: &mut Frame<'_>) -> Result<()> {
        while let Some(layer) = self.unsent.len().checked_sub(1) {
            while let [.., picture] = &self.unsent[layer][..] {
                let (side, mip) = (picture.size().x, self.unsent[layer].len() as u32 - 1);
                let rows = (frame.upload_piece_bytes() as u32 / (4 * side)).min(side - self.rows_sent);
                let staged =
                    frame.stage(&picture.pixels()[(self.rows_sent * side) as usize..][..(rows * side) as usize])?;
                let (start, size) = (UVec2::Y * self.rows_sent, UVec2::new(side, rows));
                frame.commands().copy_to_image(staged, &self.image, mip, layer as u32, start, size);
                self.rows_sent = (self.rows_sent + rows) % side;
                self.unsent[layer].pop_if(|_| self.rows_sent == 0);
            }
            self.unsent.pop();
        }
        Ok(())
    }
}
