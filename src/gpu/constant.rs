//! Buffers and images that are filled once from the CPU, over as many frames as the upload budgets need.

use std::sync::Arc;

use ash::vk;
use glam::UVec2;

use super::{Buffer, Device, Frame, Image, ImageShape, Use};
use crate::error::{Error, Result};
use crate::formats::{MipLevel, Picture, Texels};

/// A full budget only means that the rest goes in a later frame.
pub(crate) fn unless_full(sent: Result<()>) -> Result<()> {
    if let Err(Error::BudgetFull { .. }) = sent { Ok(()) } else { sent }
}

impl Frame<'_> {
    /// Copies `bytes` to `offset` in `buffer`, which is in `Use::CopyDestination`. It works from their end and drops
    /// what has gone, so after a full budget they are what is left.
    pub(crate) fn drain_into(&mut self, bytes: &mut Vec<u8>, buffer: &Buffer, offset: u64) -> Result<()> {
        while !bytes.is_empty() {
            let start = bytes.len().saturating_sub(self.upload_piece_bytes());
            let staged = self.stage(&bytes[start..])?;
            self.commands().copy_to_buffer(staged, buffer, offset + start as u64);
            bytes.truncate(start);
        }
        bytes.shrink_to_fit();
        Ok(())
    }
}

/// What draws read, in device memory.
pub(crate) struct ConstantBuffer {
    pub buffer: Buffer,
    unsent: Vec<u8>,
}

impl ConstantBuffer {
    pub fn new(device: &Arc<Device>, name: &'static str, bytes: Vec<u8>) -> Result<Self> {
        Ok(Self { buffer: Buffer::on_device(device, name, bytes.len() as u64)?, unsent: bytes })
    }

    /// Whether it is whole, and so in [`Use::DrawInput`].
    pub fn is_complete(&self) -> bool {
        self.unsent.is_empty()
    }

    /// Sends as much as this frame has room for.
    pub fn upload(&mut self, frame: &mut Frame<'_>) -> Result<()> {
        if self.is_complete() {
            return Ok(());
        }
        unless_full(frame.scope(c"buffer upload", |frame| {
            frame.drain_into(&mut self.unsent, &self.buffer, 0)?;
            frame.commands().buffer_barrier(&self.buffer, Use::CopyDestination, Use::DrawInput);
            Ok(())
        }))
    }
}

/// A sampled array of one layer.
pub(crate) struct Texture {
    pub image: Image,
    /// The mipmaps that have not been sent whole, smallest last.
    unsent: Vec<MipLevel>,
    /// How many rows of texels of the last of those have been.
    rows_sent: u32,
    last_use: Use,
}

impl Texture {
    /// `format` has four bytes a texel. `mipmaps` are made as for an sRGB picture.
    pub fn new(
        device: &Arc<Device>,
        name: &'static str,
        format: vk::Format,
        picture: Arc<Picture>,
        mipmaps: bool,
    ) -> Result<Self> {
        let levels = if mipmaps { Picture::mipmaps(picture, Texels::Translucent) } else { vec![picture] };
        Self::with_levels(device, name, format, levels)
    }

    /// The same with mipmaps that are already made, largest first. They may be blocks, if `format` is theirs.
    pub fn with_levels(
        device: &Arc<Device>,
        name: &'static str,
        format: vk::Format,
        levels: Vec<impl Into<MipLevel>>,
    ) -> Result<Self> {
        let levels: Vec<MipLevel> = levels.into_iter().map(Into::into).collect();
        let size = levels.first().map_or(UVec2::ZERO, MipLevel::size);
        let shape = ImageShape { layers: Some(1), mips: levels.len() as u32, ..ImageShape::flat(format, size) };
        let image = Image::new(device, name, shape, vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST)?;
        Ok(Self { image, unsent: levels, rows_sent: 0, last_use: Use::Nothing })
    }

    /// Whether it is in [`Use::DrawSampled`], and so may be bound, whole or not.
    pub fn is_started(&self) -> bool {
        self.last_use == Use::DrawSampled
    }

    pub fn is_complete(&self) -> bool {
        self.unsent.is_empty()
    }

    /// Sends as much as this frame has room for.
    pub fn upload(&mut self, frame: &mut Frame<'_>) -> Result<()> {
        if self.is_complete() {
            return Ok(());
        }
        unless_full(frame.scope(c"texture upload", |frame| {
            frame.commands().image_barrier(&self.image, self.last_use, Use::CopyDestination);
            let sent = self.send_rows(frame);
            frame.commands().image_barrier(&self.image, Use::CopyDestination, Use::DrawSampled);
            self.last_use = Use::DrawSampled;
            sent
        }))
    }

    fn send_rows(&mut self, frame: &mut Frame<'_>) -> Result<()> {
        while let Some(level) = self.unsent.last() {
            let (size, mip, (row_bytes, row_height)) = (level.size(), self.unsent.len() as u32 - 1, level.row());
            let rest = &level.bytes()[(self.rows_sent / row_height) as usize * row_bytes..];
            let rows = (frame.upload_piece_bytes() / row_bytes).clamp(1, rest.len() / row_bytes);
            let staged = frame.stage(&rest[..rows * row_bytes])?;
            // The last row of blocks may pass the edge, and the copy must not.
            let height = (rows as u32 * row_height).min(size.y - self.rows_sent);
            frame.commands().copy_to_image(staged, &self.image, mip, 0, UVec2::Y * self.rows_sent, size.with_y(height));
            self.rows_sent = (self.rows_sent + height) % size.y;
            if self.rows_sent == 0 {
                self.unsent.pop();
            }
        }
        Ok(())
    }
}
