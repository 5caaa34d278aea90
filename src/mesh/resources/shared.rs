//! What all models and batches share: samplers, the layouts of their sets, and stand-ins for what they lack.

use std::sync::Arc;

use ash::vk;
use glam::UVec2;

use crate::error::Result;
use crate::formats::Picture;
use crate::gpu::{
    self, Binding, Bindings, Buffer, ConstantBuffer, Device, Filter, Frame, Image, Owned, TexelView, Texture,
};
use crate::mesh::layout::constants::WINDOW;
use crate::mesh::layout::record::InstanceRecord;
use crate::mesh::layout::uniforms::MaterialBlock;

pub(crate) const WINDOW_BYTES: u64 = WINDOW as u64 * size_of::<InstanceRecord>() as u64;

/// A buffer, and the offset and size of a part of it.
pub(crate) type Section<'a> = (&'a Buffer, u64, u64);

/// Set 1. Shaders read only what their options name, but every descriptor must be written.
#[derive(Default)]
pub(crate) struct MaterialSet<'a> {
    pub block: Option<Section<'a>>,
    pub maps: [Option<(&'a Image, Filter)>; 5],
    pub clips: Option<Section<'a>>,
    pub bones: Option<Section<'a>>,
    pub bone_texels: Option<&'a TexelView>,
}

/// Set 2, likewise.
#[derive(Default)]
pub(crate) struct BatchSet<'a> {
    pub window: Option<&'a Buffer>,
    pub records: Option<&'a Buffer>,
    pub visible: Option<&'a Buffer>,
    /// The same two, as texels.
    pub texels: Option<&'a [TexelView; 2]>,
    pub light_atlas: Option<&'a Image>,
}

pub(crate) fn list_texels(device: &Arc<Device>, records: &Buffer, visible: &Buffer) -> Result<[TexelView; 2]> {
    Ok([TexelView::quads(device, "instances", records)?, TexelView::words(device, "visible instances", visible)?])
}

pub(crate) struct Shared {
    pub device: Arc<Device>,
    /// Stands in for absent streams and buffers.
    pub zeros: ConstantBuffer,
    zero_texels: [TexelView; 2],
    white: Texture,
    /// The first is for pictures.
    samplers: Vec<(Filter, Owned<vk::Sampler>)>,
}

impl Shared {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let white = Arc::new(Picture::whole(UVec2::ONE, vec![[255; 4]]));
        let zeros = ConstantBuffer::new(device, "mesh stand-in", vec![0; WINDOW_BYTES as usize])?;
        Ok(Self {
            device: device.clone(),
            zero_texels: list_texels(device, &zeros.buffer, &zeros.buffer)?,
            zeros,
            white: Texture::new(device, "mesh stand-in", vk::Format::R8G8B8A8_UNORM, white, false)?,
            samplers: vec![(Filter::Picture, gpu::sampler(device, "mesh", Filter::Picture)?)],
        })
    }

    pub fn upload(&mut self, frame: &mut Frame<'_>) -> Result<()> {
        self.zeros.upload(frame)?;
        self.white.upload(frame)
    }

    pub fn is_complete(&self) -> bool {
        self.zeros.is_complete() && self.white.is_complete()
    }

    pub fn material_bindings(&mut self, set: &MaterialSet<'_>) -> Result<Bindings> {
        for (_, filter) in set.maps.into_iter().flatten() {
            if self.samplers.iter().all(|(known, _)| *known != filter) {
                self.samplers.push((filter, gpu::sampler(&self.device, "mesh", filter)?));
            }
        }
        let stand_in = (&self.zeros.buffer, 0, size_of::<MaterialBlock>() as u64);
        let [block, clips, bones] = [set.block, set.clips, set.bones].map(|section| section.unwrap_or(stand_in));
        let mut bindings = vec![Binding::Uniform(block.0, block.1, block.2)];
        bindings.extend(set.maps.map(|map| self.sampled(map)));
        bindings.extend([clips, bones].map(|(buffer, offset, size)| Binding::VertexStorage(buffer, offset, size)));
        bindings.push(Binding::VertexTexels(set.bone_texels.unwrap_or(&self.zero_texels[0])));
        Bindings::new(&self.device, "material", &bindings)
    }

    pub fn batch_bindings(&self, set: &BatchSet<'_>) -> Result<Bindings> {
        let [window, records, visible] =
            [set.window, set.records, set.visible].map(|buffer| buffer.unwrap_or(&self.zeros.buffer));
        let [record_texels, visible_texels] = set.texels.unwrap_or(&self.zero_texels);
        let bindings = [
            Binding::Constants(window, WINDOW_BYTES),
            Binding::VertexStorage(records, 0, records.size),
            Binding::VertexStorage(visible, 0, visible.size),
            self.sampled(set.light_atlas.map(|image| (image, Filter::Picture))),
            Binding::VertexTexels(record_texels),
            Binding::VertexTexels(visible_texels),
        ];
        Bindings::new(&self.device, "batch", &bindings)
    }

    fn sampled<'a>(&'a self, map: Option<(&'a Image, Filter)>) -> Binding<'a> {
        let (image, filter) = map.unwrap_or((&self.white.image, Filter::Picture));
        let (_, sampler) = self.samplers.iter().find(|(known, _)| *known == filter).unwrap_or(&self.samplers[0]);
        Binding::Sampled(image, sampler)
    }
}
