//! Buffers and images that are filled once from the CPU, over as many frames as the upload budgets need.

use std::sync::Arc;

use ash::vk;
use glam::UVec2;

use super::{Buffer, Device, Frame, Image, ImageShape, MemoryUse, Use};
use crate::error::{Error, Result};
use crate::formats::Picture;

/// A full budget only means that the rest goes in a later frame.
fn unless_full(sent: Result<()>) -> Result<()> {
    if let Err(Error::BudgetFull { .. }) = sent { Ok(()) } else { sent }
}

/// Vertices and indices in device memory.
pub(crate) struct ConstantBuffer {
    pub buffer: Buffer,
    /// Sent from the end, so that its length is where the next piece stops.
    unsent: Vec<u8>,
}

impl ConstantBuffer {
    pub fn new(device: &Arc<Device>, name: &'static str, bytes: Vec<u8>) -> Result<Self> {
        use vk::BufferUsageFlags as Usage;
        let usage = Usage::VERTEX_BUFFER | Usage::INDEX_BUFFER | Usage::TRANSFER_DST;
        Ok(Self { buffer: Buffer::new(device, name, bytes.len() as u64, usage, MemoryUse::Device)?, unsent: bytes })
    }

    /// Whether it is whole, and so in [`Use::VertexInput`].
    pub fn is_complete(&self) -> bool {
        self.unsent.is_empty()
    }

    /// Sends as much as this frame has room for.
    pub fn upload(&mut self, frame: &mut Frame<'_>) -> Result<()> {
        if self.is_complete() {
            return Ok(());
        }
        unless_full(frame.scope(c"buffer upload", |frame| {
            while !self.is_complete() {
                let start = self.unsent.len().saturating_sub(frame.upload_piece_bytes());
                let staged = frame.stage(&self.unsent[start..])?;
                frame.commands().copy_to_buffer(staged, &self.buffer, start as u64);
                self.unsent.truncate(start);
            }
            self.unsent.shrink_to_fit();
            frame.commands().buffer_barrier(&self.buffer, Use::CopyDestination, Use::VertexInput);
            Ok(())
        }))
    }
}

/// A sampled array of one layer.
pub(crate) struct Texture {
    pub image: Image,
    /// The mipmaps that have not been sent whole, smallest last.
    unsent: Vec<Arc<Picture>>,
    /// How many rows of the last of those have been.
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
        let mips = if mipmaps { picture.size().max_element().ilog2() + 1 } else { 1 };
        let shape = ImageShape { layers: Some(1), mips, ..ImageShape::flat(format, picture.size()) };
        let image = Image::new(device, name, shape, vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST)?;
        let halve = |larger: &Arc<Picture>| mipmaps.then(|| larger.half()).flatten().map(Arc::new);
        Ok(Self {
            image,
            unsent: std::iter::successors(Some(picture), halve).collect(),
            rows_sent: 0,
            last_use: Use::Nothing,
        })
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
        while let Some(picture) = self.unsent.last() {
            let (size, mip) = (picture.size(), self.unsent.len() as u32 - 1);
            let (width, first) = (size.x as usize, self.rows_sent as usize);
            let rows = (frame.upload_piece_bytes() / (4 * width)).clamp(1, size.y as usize - first);
            let staged = frame.stage(&picture.pixels()[first * width..][..rows * width])?;
            frame.commands().copy_to_image(
                staged,
                &self.image,
                mip,
                0,
                UVec2::new(0, self.rows_sent),
                size.with_y(rows as u32),
            );
            self.rows_sent = (self.rows_sent + rows as u32) % size.y;
            if self.rows_sent == 0 {
                self.unsent.pop();
            }
        }
        Ok(())
    }
}
