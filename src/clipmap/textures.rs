//! The toroidal textures: one layer for each level.

use std::sync::Arc;

use ash::vk::{self, ImageUsageFlags as Usage};
use glam::UVec2;

use super::layout::Layout;
use crate::error::Result;
use crate::gpu::{Commands, Device, Image, ImageShape, Use};
use crate::terrain::Terrain;

/// Between updates, all are in [`Use::DrawSampled`].
pub(super) struct Textures {
    /// Metres. Layer 0 is level -1, which only normals are made from.
    pub heights: Image,
    /// A normal, how exposed the ground is, and how much sun reaches it.
    pub shading: Image,
    /// The height under which each vertex is in shadow.
    pub shadows: Option<Image>,
    /// Nonzero for a hole. Layer 0 is the source's finest level.
    pub holes: Option<Image>,
}

impl Textures {
    pub fn new(device: &Arc<Device>, terrain: &Terrain, layout: Layout, levels: u32, shadows: bool) -> Result<Self> {
        let side = layout.texture_side() as u32;
        let inspected = if cfg!(test) { Usage::TRANSFER_SRC } else { Usage::empty() };
        let array = |name, format, side, layers, usage| {
            let shape = ImageShape { layers: Some(layers), ..ImageShape::flat(format, UVec2::splat(side)) };
            Image::new(device, name, shape, usage | Usage::SAMPLED | Usage::TRANSFER_DST | inspected)
        };
        let holes =
            || array("clipmap holes", vk::Format::R8_UNORM, side, levels - terrain.detail_levels(), Usage::empty());
        Ok(Self {
            heights: array("clipmap heights", vk::Format::R32_SFLOAT, side, levels + 1, Usage::STORAGE)?,
            shading: array("clipmap shading", vk::Format::R8G8B8A8_UNORM, side, levels, Usage::STORAGE)?,
            shadows: shadows
                .then(|| array("clipmap shadows", vk::Format::R32_SFLOAT, side / 2, levels, Usage::STORAGE))
                .transpose()?,
            holes: terrain.source().has_holes().then(holes).transpose()?,
        })
    }

    /// The texels that updates compute.
    pub fn texels(&self) -> u64 {
        let texels = |image: &Image| u64::from(image.shape.size.element_product() * image.shape.layers.unwrap_or(1));
        texels(&self.heights) + texels(&self.shading) + self.shadows.as_ref().map_or(0, texels)
    }

    /// Filtering at the map's edge can touch a texel that no update writes, so all start as level, sunlit ground.
    pub fn record_clear(&self, commands: Commands<'_>) {
        commands.image_barrier(&self.shading, Use::Nothing, Use::Clear);
        commands.clear_image(&self.shading, [127.0 / 255.0, 127.0 / 255.0, 127.0 / 255.0, 1.0]);
        commands.image_barrier(&self.shading, Use::Clear, Use::DrawSampled);
        for image in [Some(&self.heights), self.shadows.as_ref(), self.holes.as_ref()].into_iter().flatten() {
            commands.image_barrier(image, Use::Nothing, Use::DrawSampled);
        }
    }
}
