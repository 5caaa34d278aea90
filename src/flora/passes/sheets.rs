//! A layer's atlas. It is an array with a sheet in each layer, so no mipmap can bleed into a neighbour.

use std::sync::Arc;

use ash::vk;
use glam::UVec2;

use crate::error::{Error, Result};
use crate::flora::art::Mipmaps;
use crate::gpu::{Device, Frame, Image, ImageShape, Use};

pub(super) struct Sheets {
    pub image: Image,
    /// Sent from the end.
    unsent: Vec<Mipmaps>,
    /// How many rows of the last mipmap of the last sheet have gone.
    rows_sent: u32,
    last_use: Use,
}

impl Sheets {
    /// There is at least one sheet, and all are of one size.
    pub fn new(device: &Arc<Device>, name: &'static str, sheets: Vec<Mipmaps>) -> Result<Self> {
        let flat = ImageShape::flat(vk::Format::R8G8B8A8_UNORM, sheets[0][0].size());
        let shape = ImageShape { layers: Some(sheets.len() as u32), mips: sheets[0].len() as u32, ..flat };
        let image = Image::new(device, name, shape, vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST)?;
        Ok(Self { image, unsent: sheets, rows_sent: 0, last_use: Use::Nothing })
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
