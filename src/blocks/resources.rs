//! The buffers and textures that block terrain keeps on the device. They are uploaded once.

use std::sync::Arc;

use ash::vk;

use super::shadows::ShadowPass;
use super::{BlockMap, BlockSettings, shading};
use crate::error::Result;
use crate::formats::model::Wrap;
use crate::formats::{Picture, Texels};
use crate::gpu::{self, Binding, Bindings, ConstantBuffer, Device, Filter, Frame, Owned, Texture};
use crate::terrain::grain;
use crate::view::Light;

pub(super) struct MapResources {
    pub indices: ConstantBuffer,
    /// Four bytes a sample, row by row. Neighbouring blocks share their border.
    heights: ConstantBuffer,
    /// A bit a sample.
    holes: ConstantBuffer,
    shading: Texture,
    grain: Texture,
    drape: Option<Texture>,
    shadows: Option<ShadowPass>,
    pub bindings: Bindings,
    _samplers: [Owned<vk::Sampler>; 3],
}

impl MapResources {
    pub fn new(device: &Arc<Device>, map: &BlockMap, indices: &[u16], settings: &BlockSettings) -> Result<Self> {
        let buffer = |name, bytes: &[u8]| ConstantBuffer::new(device, name, bytes.to_vec());
        let word = |holes: &[bool]| holes.iter().rfold(0, |word, is_hole| word << 1 | u32::from(*is_hole));
        let holes = map.holes.as_ref().map_or(vec![0], |holes| holes.values.chunks(32).map(word).collect());
        let holes = buffer("block holes", bytemuck::cast_slice(&holes))?;
        let heights = buffer("block heights", bytemuck::cast_slice(&map.heights.values))?;
        let shadows = settings.shadows.then(|| ShadowPass::new(device, map, &heights.buffer)).transpose()?;

        let linear = vk::Format::R8G8B8A8_UNORM;
        let mipmaps = Picture::mipmaps(Arc::new(shading::picture(map)), Texels::Linear);
        let shading = Texture::with_levels(device, "block shading", linear, mipmaps)?;
        let grain = Texture::new(device, "block grain", linear, Arc::new(grain()), false)?;
        let draped = |picture| Texture::new(device, "drape", vk::Format::R8G8B8A8_SRGB, picture, true);
        let drape = settings.drape.clone().map(draped).transpose()?;

        let (wrapping, picture) =
            (gpu::sampler(device, "blocks", Filter::Wrapping)?, gpu::sampler(device, "blocks", Filter::Picture)?);
        let trilinear = gpu::sampler(device, "blocks", Filter::Trilinear([Wrap::Clamp; 2]))?;
        // Every descriptor must be written, so the grain stands in for what is absent and never read.
        let bindings = [
            Binding::VertexStorage(&heights.buffer, 0, heights.buffer.size),
            Binding::VertexStorage(&holes.buffer, 0, holes.buffer.size),
            Binding::Sampled(&shading.image, &trilinear),
            Binding::Sampled(&grain.image, &wrapping),
            Binding::Sampled(&drape.as_ref().unwrap_or(&grain).image, &picture),
            Binding::Sampled(shadows.as_ref().map_or(&grain.image, |shadows| &shadows.sunlight), &trilinear),
        ];
        Ok(Self {
            bindings: Bindings::new(device, "block draw", &bindings)?,
            indices: buffer("block strips", bytemuck::cast_slice(indices))?,
            heights,
            holes,
            shading,
            grain,
            drape,
            shadows,
            _samplers: [wrapping, picture, trilinear],
        })
    }

    /// Sends what there is room for. Once all has arrived, it keeps the shadows up to date, and returns true.
    pub fn prepare(&mut self, frame: &mut Frame<'_>, map: &BlockMap, light: &Light) -> Result<bool> {
        let mut is_complete = true;
        for buffer in [&mut self.indices, &mut self.heights, &mut self.holes] {
            buffer.upload(frame)?;
            is_complete &= buffer.is_complete();
        }
        for texture in [&mut self.shading, &mut self.grain].into_iter().chain(&mut self.drape) {
            texture.upload(frame)?;
            is_complete &= texture.is_complete();
        }
        if let Some(shadows) = self.shadows.as_mut().filter(|_| is_complete) {
            shadows.update(frame, map, &self.heights.buffer, light.towards_sun());
        }
        Ok(is_complete)
    }
}
