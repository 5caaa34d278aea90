//! What all models and batches share: slabs, samplers, the layouts of their sets, and stand-ins for what they lack.

use std::sync::Arc;

use ash::vk;
use glam::UVec2;

use super::slabs::Slabs;
use crate::error::Result;
use crate::formats::Picture;
use crate::gpu::{
    self, Binding, Bindings, Buffer, ConstantBuffer, Device, Features, Filter, Frame, Image, Owned, TexelView, Texture,
    Use,
};
use crate::mesh::layout::constants::{MAP_COUNT, MAX_TEXTURES, WINDOW};
use crate::mesh::layout::record::InstanceRecord;
use crate::mesh::layout::uniforms::MaterialBlock;

pub(crate) const WINDOW_BYTES: u64 = WINDOW as u64 * size_of::<InstanceRecord>() as u64;

/// A buffer, and the offset and size of a part of it.
pub(crate) type Section<'a> = (&'a Buffer, u64, u64);

/// An image, and how it is sampled.
pub(crate) type Map = (vk::ImageView, Filter);

/// Set 1. Shaders read only what their options name, but every descriptor must be written.
#[derive(Default)]
pub(crate) struct MaterialSet<'a> {
    pub block: Option<Section<'a>>,
    pub maps: [Option<Map>; MAP_COUNT],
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
    /// The pool's table.
    pub surfaces: Option<&'a TexelView>,
}

pub(crate) fn list_texels(device: &Arc<Device>, records: &Buffer, visible: &Buffer) -> Result<[TexelView; 2]> {
    Ok([TexelView::quads(device, "instances", records)?, TexelView::words(device, "visible instances", visible)?])
}

/// What the pool needs of a device.
pub(crate) const POOL_FEATURES: Features =
    Features::MULTI_DRAW_INDIRECT.union(Features::DRAW_INDIRECT_FIRST_INSTANCE).union(Features::DRAW_INDIRECT_COUNT);
const POOL_STORAGE_BUFFERS: u32 = 9;
/// Beside the array of textures, a pipeline has its own few descriptors, and those of a host's set.
const OTHER_DESCRIPTORS: usize = 256;

/// What descriptors name where a model or a batch has nothing.
pub(crate) struct StandIns {
    /// For absent streams and buffers.
    pub zeros: ConstantBuffer,
    zero_texels: [TexelView; 2],
    white: Texture,
}

pub(crate) struct Shared {
    pub device: Arc<Device>,
    /// Whether the device can draw the pool, and whether the pool's textures can be in one array.
    pub has_pool: bool,
    pub indexes_textures: bool,
    pub slabs: Slabs,
    pub stand_ins: StandIns,
    /// Set 1 for a material with no maps, whose factors come from the pool.
    pub plain_material: Bindings,
    /// The first is for pictures.
    samplers: Vec<(Filter, Owned<vk::Sampler>)>,
}

fn can_index_textures(device: &Device) -> bool {
    let limits = [
        device.limits.max_per_stage_descriptor_samplers,
        device.limits.max_per_stage_descriptor_sampled_images,
        device.limits.max_per_stage_resources,
        device.limits.max_descriptor_set_samplers,
        device.limits.max_descriptor_set_sampled_images,
    ];
    device.features.contains(Features::TEXTURE_INDEXING)
        && limits.iter().all(|limit| *limit as usize >= MAX_TEXTURES + OTHER_DESCRIPTORS)
}

impl StandIns {
    /// The descriptors of set 1, whose maps are already chosen.
    fn material<'a>(&'a self, set: &MaterialSet<'a>, maps: [Binding<'a>; MAP_COUNT]) -> Vec<Binding<'a>> {
        let stand_in = (&self.zeros.buffer, 0, size_of::<MaterialBlock>() as u64);
        let [block, clips, bones] = [set.block, set.clips, set.bones].map(|section| section.unwrap_or(stand_in));
        let mut bindings = vec![Binding::Uniform(block.0, block.1, block.2)];
        bindings.extend(maps);
        bindings.extend([clips, bones].map(|(buffer, offset, size)| Binding::VertexStorage(buffer, offset, size)));
        bindings.push(Binding::VertexTexels(set.bone_texels.unwrap_or(&self.zero_texels[0])));
        bindings
    }
}

impl Shared {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let white = Arc::new(Picture::whole(UVec2::ONE, vec![[255; 4]]));
        let zeros = ConstantBuffer::new(device, "mesh stand-in", vec![0; WINDOW_BYTES as usize])?;
        let stand_ins = StandIns {
            zero_texels: list_texels(device, &zeros.buffer, &zeros.buffer)?,
            zeros,
            white: Texture::new(device, "mesh stand-in", vk::Format::R8G8B8A8_UNORM, white, false)?,
        };
        let sampler = gpu::sampler(device, "mesh", Filter::Picture)?;
        let plain =
            stand_ins.material(&MaterialSet::default(), [Binding::Sampled(&stand_ins.white.image, &sampler); _]);
        let has_pool = device.features.contains(POOL_FEATURES)
            && device.limits.max_per_stage_descriptor_storage_buffers >= POOL_STORAGE_BUFFERS;
        Ok(Self {
            device: device.clone(),
            has_pool,
            indexes_textures: has_pool && can_index_textures(device),
            slabs: Slabs::default(),
            plain_material: Bindings::new(device, "material", &plain)?,
            stand_ins,
            samplers: vec![(Filter::Picture, sampler)],
        })
    }

    pub fn upload(&mut self, frame: &mut Frame<'_>) -> Result<()> {
        self.stand_ins.zeros.upload(frame)?;
        self.stand_ins.white.upload(frame)
    }

    pub fn is_complete(&self) -> bool {
        self.stand_ins.zeros.is_complete() && self.stand_ins.white.is_complete()
    }

    pub fn material_bindings(&mut self, set: &MaterialSet<'_>) -> Result<Bindings> {
        for (_, filter) in set.maps.into_iter().flatten() {
            if self.samplers.iter().all(|(known, _)| *known != filter) {
                self.samplers.push((filter, gpu::sampler(&self.device, "mesh", filter)?));
            }
        }
        Bindings::new(&self.device, "material", &self.stand_ins.material(set, set.maps.map(|map| self.sampled(map))))
    }

    /// Set 1 with the array of all textures. A slot that is not given is white.
    pub fn texture_array_bindings(&self, slots: &[Option<vk::DescriptorImageInfo>]) -> Result<Bindings> {
        let white = self.descriptor(self.white());
        let mut array: Vec<_> = slots.iter().map(|slot| slot.unwrap_or(white)).collect();
        array.resize(MAX_TEXTURES, white);
        let mut bindings = self.stand_ins.material(&MaterialSet::default(), [self.sampled(None); _]);
        bindings.push(Binding::SampledArray(&array));
        Bindings::new(&self.device, "all textures", &bindings)
    }

    pub fn batch_bindings(&self, set: &BatchSet<'_>) -> Result<Bindings> {
        let [window, records, visible] =
            [set.window, set.records, set.visible].map(|buffer| buffer.unwrap_or(&self.stand_ins.zeros.buffer));
        let [record_texels, visible_texels] = set.texels.unwrap_or(&self.stand_ins.zero_texels);
        let bindings = [
            Binding::Constants(window, WINDOW_BYTES),
            Binding::VertexStorage(records, 0, records.size),
            Binding::VertexStorage(visible, 0, visible.size),
            self.sampled(set.light_atlas.map(|image| (image.view.raw, Filter::Picture))),
            Binding::VertexTexels(record_texels),
            Binding::VertexTexels(visible_texels),
            Binding::VertexTexels(set.surfaces.unwrap_or(&self.stand_ins.zero_texels[0])),
        ];
        Bindings::new(&self.device, "batch", &bindings)
    }

    fn white(&self) -> Map {
        (self.stand_ins.white.image.view.raw, Filter::Picture)
    }

    fn sampled(&self, map: Option<Map>) -> Binding<'_> {
        let (view, filter) = map.unwrap_or(self.white());
        Binding::SampledView(view, self.sampler(filter))
    }

    /// The descriptor of a map that a material's set has already been made with.
    pub fn descriptor(&self, (image_view, filter): Map) -> vk::DescriptorImageInfo {
        let (sampler, image_layout) = (self.sampler(filter).raw, Use::DrawSampled.layout());
        vk::DescriptorImageInfo { sampler, image_view, image_layout }
    }

    fn sampler(&self, filter: Filter) -> &Owned<vk::Sampler> {
        &self.samplers.iter().find(|(known, _)| *known == filter).unwrap_or(&self.samplers[0]).1
    }
}
