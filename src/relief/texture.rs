//! Texture arrays and 3D textures. Each is uploaded over as many frames as the upload budget needs.

use std::sync::Arc;

use ash::vk;
use glam::{UVec2, UVec3};

use super::DistanceMap;
use super::map::Shape;
use crate::error::{Error, Result};
use crate::formats::{Picture, Texels};
use crate::gpu::{Device, Frame, Image, ImageShape, Use};

pub(super) struct LayeredTexture {
    pub image: Image,
    /// The bytes of each mipmap, layer after layer. They are sent from the end, so what is left says where to go on.
    unsent: Vec<Vec<u8>>,
    texel_bytes: usize,
    last_use: Use,
}

impl LayeredTexture {
    pub fn of_distances(device: &Arc<Device>, map: &DistanceMap) -> Result<Self> {
        let cells = map.cells();
        let shape = ImageShape { slices: Some(cells.z), ..ImageShape::flat(vk::Format::R8_UNORM, cells.truncate()) };
        Self::new(device, "relief distances", shape, vec![map.distances.clone()])
    }

    pub fn of_shape(device: &Arc<Device>, map: &DistanceMap) -> Result<Self> {
        match &map.shape {
            Shape::Voxels(voxels) => {
                Self::array(device, "relief voxels", vk::Format::R8_UNORM, map.size, vec![voxels.clone()])
            }
            Shape::Heights { heights, .. } => {
                let levels = std::iter::successors(Some((map.size.truncate(), heights.clone())), halve);
                let levels = levels.map(|(_, heights)| bytemuck::cast_slice(&heights).to_vec()).collect();
                Self::array(device, "relief heights", vk::Format::R16_UNORM, map.size, levels)
            }
        }
    }

    /// `pictures` are of one size, and there is at least one.
    pub fn of_pictures(device: &Arc<Device>, pictures: &[Arc<Picture>], texels: Texels) -> Result<Self> {
        let mut levels = Vec::new();
        for picture in pictures {
            let mipmaps = Picture::mipmaps(picture.clone(), texels);
            levels.resize(mipmaps.len(), Vec::new());
            levels.iter_mut().zip(mipmaps).for_each(|(level, mipmap)| level.extend(mipmap.pixels().as_flattened()));
        }
        let format = if texels.is_srgb() { vk::Format::R8G8B8A8_SRGB } else { vk::Format::R8G8B8A8_UNORM };
        Self::array(device, "relief picture", format, pictures[0].size().extend(pictures.len() as u32), levels)
    }

    fn array(
        device: &Arc<Device>,
        name: &'static str,
        format: vk::Format,
        size: UVec3,
        levels: Vec<Vec<u8>>,
    ) -> Result<Self> {
        let most = device.limits.max_image_array_layers;
        if size.z > most {
            return Err(Error::Unsupported(format!("the {name} would have {} layers; this device has {most}", size.z)));
        }
        let (layers, mips) = (Some(size.z), levels.len() as u32);
        Self::new(device, name, ImageShape { layers, mips, ..ImageShape::flat(format, size.truncate()) }, levels)
    }

    fn new(device: &Arc<Device>, name: &'static str, shape: ImageShape, levels: Vec<Vec<u8>>) -> Result<Self> {
        let image = Image::new(device, name, shape, vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST)?;
        let texel_bytes = levels[0].len()
            / shape.size.element_product() as usize
            / shape.layers.or(shape.slices).unwrap_or(1) as usize;
        Ok(Self { image, unsent: levels, texel_bytes, last_use: Use::Nothing })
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
        frame.scope(c"relief upload", |frame| {
            frame.commands().image_barrier(&self.image, self.last_use, Use::CopyDestination);
            self.last_use = Use::CopyDestination;
            match self.send_rows(frame) {
                Ok(()) => frame.commands().image_barrier(&self.image, Use::CopyDestination, Use::DrawSampled),
                Err(Error::BudgetFull { .. }) => {}
                Err(other) => return Err(other),
            }
            Ok(())
        })
    }

    fn send_rows(&mut self, frame: &mut Frame<'_>) -> Result<()> {
        while let [larger @ .., bytes] = &mut self.unsent[..] {
            let mip = larger.len() as u32;
            let size = (self.image.shape.size >> mip).max(UVec2::ONE);
            let row_bytes = size.x as usize * self.texel_bytes;
            let last = (bytes.len() / row_bytes) as u32 - 1;
            let (layer, end) = (last / size.y, last % size.y + 1);
            let rows = end.min((frame.upload_piece_bytes() / row_bytes).max(1) as u32);
            let kept = bytes.len() - rows as usize * row_bytes;
            let staged = frame.stage(&bytes[kept..])?;
            frame.commands().copy_to_image(staged, &self.image, mip, layer, UVec2::Y * (end - rows), size.with_y(rows));
            bytes.truncate(kept);
            self.unsent.pop_if(|bytes| bytes.is_empty());
        }
        Ok(())
    }
}

/// The next mipmap of heights; `None` after the last.
fn halve((size, heights): &(UVec2, Vec<u16>)) -> Option<(UVec2, Vec<u16>)> {
    let half = (*size != UVec2::ONE).then(|| (size / 2).max(UVec2::ONE))?;
    let mean = |at: UVec2| {
        let [start, end] = [at, at + 1].map(|at| at * size / half);
        let rows = (start.y..end.y).map(|y| &heights[(y * size.x) as usize..][start.x as usize..end.x as usize]);
        (rows.flatten().copied().map(u32::from).sum::<u32>() / (end - start).element_product()) as u16
    };
    Some((half, (0..half.y).flat_map(|y| (0..half.x).map(move |x| UVec2::new(x, y))).map(mean).collect()))
}
