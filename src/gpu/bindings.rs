//! Descriptor sets that are written once, whole, when they are made.

use std::sync::Arc;

use ash::vk;

use super::{Buffer, Device, Image, Owned, TexelView, Use};
use crate::error::{Doing, Result};

/// One descriptor. Its binding number is its place in the list.
#[derive(Clone, Copy)]
pub(crate) enum Binding<'a> {
    /// A `sampler2D` or `sampler2DArray`, in [`Use::DrawSampled`].
    Sampled(&'a Image, &'a Owned<vk::Sampler>),
    /// The same, by a view that may be a host's.
    SampledView(vk::ImageView, &'a Owned<vk::Sampler>),
    /// An array of the same, for fragment shaders.
    SampledArray(&'a [vk::DescriptorImageInfo]),
    /// The same as `Sampled` for compute shaders, in [`Use::ComputeSampled`].
    ComputeSampled(&'a Image, &'a Owned<vk::Sampler>),
    /// A host's `sampler2D`, for any stage, in the layout of those two uses.
    HostSampled(vk::ImageView, &'a Owned<vk::Sampler>),
    /// An `image2D` or `image2DArray`, in [`Use::ComputeStorage`].
    Storage(&'a Image),
    /// A uniform block of at most this many bytes, at an offset given when the set is bound.
    Constants(&'a Buffer, u64),
    /// A uniform block at this offset and of this size, in [`Use::DrawInput`].
    Uniform(&'a Buffer, u64, u64),
    /// A storage buffer at this offset and of this size, which vertex shaders read in [`Use::DrawInput`].
    VertexStorage(&'a Buffer, u64, u64),
    /// A whole storage buffer, in [`Use::ComputeStorage`].
    ComputeStorage(&'a Buffer),
    /// A `usamplerBuffer`, in [`Use::ComputeInput`].
    Texels(&'a TexelView),
    /// The same, which vertex shaders read in [`Use::DrawInput`].
    VertexTexels(&'a TexelView),
}

impl Binding<'_> {
    fn kind(&self) -> (vk::DescriptorType, vk::ShaderStageFlags) {
        let draws = vk::ShaderStageFlags::VERTEX | vk::ShaderStageFlags::FRAGMENT;
        match self {
            Self::Sampled(..) | Self::SampledView(..) => (vk::DescriptorType::COMBINED_IMAGE_SAMPLER, draws),
            Self::SampledArray(_) => (vk::DescriptorType::COMBINED_IMAGE_SAMPLER, vk::ShaderStageFlags::FRAGMENT),
            Self::ComputeSampled(..) => (vk::DescriptorType::COMBINED_IMAGE_SAMPLER, vk::ShaderStageFlags::COMPUTE),
            Self::HostSampled(..) => {
                (vk::DescriptorType::COMBINED_IMAGE_SAMPLER, draws | vk::ShaderStageFlags::COMPUTE)
            }
            Self::Storage(_) => (vk::DescriptorType::STORAGE_IMAGE, vk::ShaderStageFlags::COMPUTE),
            Self::Constants(..) => (vk::DescriptorType::UNIFORM_BUFFER_DYNAMIC, draws),
            Self::Uniform(..) => (vk::DescriptorType::UNIFORM_BUFFER, draws),
            Self::VertexStorage(..) => (vk::DescriptorType::STORAGE_BUFFER, vk::ShaderStageFlags::VERTEX),
            Self::Texels(_) => (vk::DescriptorType::UNIFORM_TEXEL_BUFFER, vk::ShaderStageFlags::COMPUTE),
            Self::VertexTexels(_) => (vk::DescriptorType::UNIFORM_TEXEL_BUFFER, vk::ShaderStageFlags::VERTEX),
            Self::ComputeStorage(_) => (vk::DescriptorType::STORAGE_BUFFER, vk::ShaderStageFlags::COMPUTE),
        }
    }
}

/// A descriptor set with its own layout and pool. Whoever holds it also holds the resources that it names.
pub(crate) struct Bindings {
    pub set: vk::DescriptorSet,
    /// Shared with the programs that are built against it.
    pub(super) layout: Arc<Owned<vk::DescriptorSetLayout>>,
    _pool: Owned<vk::DescriptorPool>,
}

impl Bindings {
    pub fn new(device: &Arc<Device>, name: &str, bindings: &[Binding<'_>]) -> Result<Self> {
        Self::for_stages(device, name, None, bindings)
    }

    /// With `readers`, those stages see every descriptor, in place of the stages that its kind names.
    pub fn for_stages(
        device: &Arc<Device>,
        name: &str,
        readers: Option<vk::ShaderStageFlags>,
        bindings: &[Binding<'_>],
    ) -> Result<Self> {
        let (slots, sizes): (Vec<_>, Vec<_>) = (0..)
            .zip(bindings)
            .map(|(number, binding)| {
                let (ty, stages) = binding.kind();
                let descriptor_count = if let Binding::SampledArray(array) = binding { array.len() as u32 } else { 1 };
                let stages = readers.unwrap_or(stages);
                let slot = vk::DescriptorSetLayoutBinding::default().binding(number).descriptor_count(descriptor_count);
                (slot.descriptor_type(ty).stage_flags(stages), vk::DescriptorPoolSize { ty, descriptor_count })
            })
            .unzip();
        let layout = vk::DescriptorSetLayoutCreateInfo::default().bindings(&slots);
        let pool = vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes);
        // SAFETY: the pool is sized for exactly one set of this layout.
        let (layout, pool, set) = unsafe {
            let layout = Owned::new(device, name, device.raw.create_descriptor_set_layout(&layout, None))?;
            let pool = Owned::new(device, name, device.raw.create_descriptor_pool(&pool, None))?;
            let layouts = [layout.raw];
            let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool.raw).set_layouts(&layouts);
            (layout, pool, device.raw.allocate_descriptor_sets(&info).doing("allocate a descriptor set")?[0])
        };
        device.register(set, name);
        for (number, binding) in (0..).zip(bindings) {
            write(device, set, number, binding);
        }
        Ok(Self { set, layout: Arc::new(layout), _pool: pool })
    }
}

fn write(device: &Device, set: vk::DescriptorSet, number: u32, binding: &Binding<'_>) {
    let write = vk::WriteDescriptorSet::default().dst_set(set).dst_binding(number).descriptor_type(binding.kind().0);
    let described = |image: &Image, sampler: vk::Sampler, usage: Use| {
        [vk::DescriptorImageInfo { sampler, image_view: image.view.raw, image_layout: usage.layout() }]
    };
    let part = |buffer: &Buffer, offset, range| [vk::DescriptorBufferInfo { buffer: buffer.raw(), offset, range }];
    let (images, buffers);
    let write = match *binding {
        Binding::Sampled(image, sampler) | Binding::ComputeSampled(image, sampler) => {
            images = described(image, sampler.raw, Use::DrawSampled);
            write.image_info(&images)
        }
        Binding::SampledArray(array) => write.image_info(array),
        Binding::SampledView(image_view, sampler) | Binding::HostSampled(image_view, sampler) => {
            images =
                [vk::DescriptorImageInfo { sampler: sampler.raw, image_view, image_layout: Use::DrawSampled.layout() }];
            write.image_info(&images)
        }
        Binding::Texels(view) | Binding::VertexTexels(view) => {
            write.texel_buffer_view(std::slice::from_ref(&view.0.raw))
        }
        Binding::Storage(image) => {
            images = described(image, vk::Sampler::null(), Use::ComputeStorage);
            write.image_info(&images)
        }
        Binding::Constants(buffer, range) => {
            buffers = part(buffer, 0, range);
            write.buffer_info(&buffers)
        }
        Binding::Uniform(buffer, offset, range) | Binding::VertexStorage(buffer, offset, range) => {
            buffers = part(buffer, offset, range);
            write.buffer_info(&buffers)
        }
        Binding::ComputeStorage(buffer) => {
            buffers = part(buffer, 0, buffer.size);
            write.buffer_info(&buffers)
        }
    };
    // SAFETY: the set is new, so no command buffer uses it, and the write matches its layout.
    unsafe { device.raw.update_descriptor_sets(&[write], &[]) };
}
