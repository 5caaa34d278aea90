//! Images with their memory and view, and samplers.

use std::sync::Arc;

use ash::vk;
use glam::UVec2;

use super::{Device, Features, MemoryRequest, MemoryUse, Owned};
use crate::error::{Doing, Error, Result};
use crate::formats::model::Wrap;

#[derive(Clone, Copy, Debug)]
pub(crate) struct ImageShape {
    pub format: vk::Format,
    pub size: UVec2,
    /// `Some` makes an array, even of one layer.
    pub layers: Option<u32>,
    /// `Some` makes a volume of this many slices, which has no layers.
    pub slices: Option<u32>,
    pub mips: u32,
    pub samples: vk::SampleCountFlags,
}

impl ImageShape {
    pub fn flat(format: vk::Format, size: UVec2) -> Self {
        Self { format, size, layers: None, slices: None, mips: 1, samples: vk::SampleCountFlags::TYPE_1 }
    }

    fn kind(&self) -> (vk::ImageType, vk::ImageViewType) {
        match (self.slices, self.layers) {
            (Some(_), _) => (vk::ImageType::TYPE_3D, vk::ImageViewType::TYPE_3D),
            (None, Some(_)) => (vk::ImageType::TYPE_2D, vk::ImageViewType::TYPE_2D_ARRAY),
            (None, None) => (vk::ImageType::TYPE_2D, vk::ImageViewType::TYPE_2D),
        }
    }

    pub fn aspect(&self) -> vk::ImageAspectFlags {
        match self.format {
            vk::Format::D16_UNORM | vk::Format::D32_SFLOAT => vk::ImageAspectFlags::DEPTH,
            _ => vk::ImageAspectFlags::COLOR,
        }
    }

    /// BC4 holds grey, which would otherwise be read as red.
    fn swizzle(&self) -> vk::ComponentMapping {
        let (identity, red) = (vk::ComponentMapping::default(), vk::ComponentSwizzle::R);
        if self.format == vk::Format::BC4_UNORM_BLOCK { identity.g(red).b(red) } else { identity }
    }

    pub fn whole(&self) -> vk::ImageSubresourceRange {
        let range = vk::ImageSubresourceRange::default().aspect_mask(self.aspect());
        range.level_count(self.mips).layer_count(self.layers.unwrap_or(1))
    }

    /// Creating an image that the device does not support is undefined, so ask first.
    fn check(&self, device: &Device, name: &str, usage: vk::ImageUsageFlags) -> Result<()> {
        let Self { format, size, samples, .. } = *self;
        // SAFETY: a query on the live physical device.
        let most = unsafe {
            let (kind, tiling) = (self.kind().0, vk::ImageTiling::OPTIMAL);
            let (instance, flags) = (&device.instance, vk::ImageCreateFlags::empty());
            instance.get_physical_device_image_format_properties(device.physical, format, kind, tiling, usage, flags)
        };
        let problem = match most {
            Err(_) => format!("the device does not support {format:?} for the {name}"),
            Ok(most) if size.min_element() == 0 || size.max_element() > most.max_extent.width => {
                format!("the {name} is {}x{}; keep each side from 1 to {}", size.x, size.y, most.max_extent.width)
            }
            Ok(most) if self.slices.is_some_and(|slices| !(1..=most.max_extent.depth).contains(&slices)) => {
                format!("the {name} must have from 1 to {} slices", most.max_extent.depth)
            }
            Ok(most) if !most.sample_counts.contains(samples) => {
                format!("the device cannot give the {name} {} samples a pixel; use 1 or 4", samples.as_raw())
            }
            Ok(_) => return Ok(()),
        };
        Err(Error::Unsupported(problem))
    }
}

/// An image in device memory, with one view of the whole.
pub(crate) struct Image {
    pub view: Owned<vk::ImageView>,
    pub handle: Owned<vk::Image>,
    pub shape: ImageShape,
}

impl Image {
    pub fn new(
        device: &Arc<Device>,
        name: &'static str,
        shape: ImageShape,
        usage: vk::ImageUsageFlags,
    ) -> Result<Self> {
        shape.check(device, name, usage)?;
        let info = vk::ImageCreateInfo::default()
            .image_type(shape.kind().0)
            .format(shape.format)
            .extent(vk::Extent3D { width: shape.size.x, height: shape.size.y, depth: shape.slices.unwrap_or(1) })
            .mip_levels(shape.mips)
            .array_layers(shape.layers.unwrap_or(1))
            .samples(shape.samples)
            .usage(usage);
        // SAFETY: the shape was checked, the image is new, and the allocator's memory meets its requirements.
        let handle = unsafe {
            let mut handle = Owned::new(device, name, device.raw.create_image(&info, None))?;
            let raw = handle.raw;
            let requirements = device.raw.get_image_memory_requirements(raw);
            let memory =
                handle.allocate(&MemoryRequest { name, requirements, usage: MemoryUse::Device, linear: false })?;
            device.raw.bind_image_memory(raw, memory.block, memory.offset).doing("bind an image's memory")?;
            handle
        };
        // SAFETY: the image is live and has this shape.
        let view = unsafe { Self::view_of(device, name, handle.raw, &shape) }?;
        Ok(Self { view, handle, shape })
    }

    /// # Safety
    /// `image` is a live image of `device` with that shape.
    pub unsafe fn view_of(
        device: &Arc<Device>,
        name: &str,
        image: vk::Image,
        shape: &ImageShape,
    ) -> Result<Owned<vk::ImageView>> {
        let info = vk::ImageViewCreateInfo::default().image(image).view_type(shape.kind().1).format(shape.format);
        let info = info.components(shape.swizzle()).subresource_range(shape.whole());
        // SAFETY: the caller vouches for the image.
        Owned::new(device, name, unsafe { device.raw.create_image_view(&info, None) })
    }

    /// A flat view of one layer of an array, to render into.
    pub fn layer_view(&self, device: &Arc<Device>, name: &str, layer: u32) -> Result<Owned<vk::ImageView>> {
        assert!(layer < self.shape.layers.unwrap_or(1), "a view passes the last layer of its image");
        let range = self.shape.whole().base_array_layer(layer).layer_count(1).level_count(1);
        let info = vk::ImageViewCreateInfo::default().image(self.raw()).view_type(vk::ImageViewType::TYPE_2D);
        let info = info.format(self.shape.format).subresource_range(range);
        // SAFETY: the image is live, and has that layer.
        Owned::new(device, name, unsafe { device.raw.create_image_view(&info, None) })
    }

    pub fn raw(&self) -> vk::Image {
        self.handle.raw
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Filter {
    /// For `texelFetch`, on formats that need not support filtering.
    Nearest,
    /// Bilinear and wrapping, as toroidal textures need.
    Wrapping,
    /// Bilinear comparisons with reversed depth, clamped to the edge.
    Compare,
    /// Trilinear and wrapping as told, for shaders that choose their own level.
    Trilinear([Wrap; 2]),
    /// Trilinear, clamped to the edge, and anisotropic where that is enabled.
    Picture,
    /// As a picture, but wrapping as told along each axis, and with square texels if `nearest`.
    Map { wrap: [Wrap; 2], nearest: bool },
}

pub(crate) fn sampler(device: &Arc<Device>, name: &str, filter: Filter) -> Result<Owned<vk::Sampler>> {
    use vk::SamplerAddressMode as Address;
    let texels = if filter == Filter::Nearest { vk::Filter::NEAREST } else { vk::Filter::LINEAR };
    let address = if filter == Filter::Wrapping { Address::REPEAT } else { Address::CLAMP_TO_EDGE };
    let mut info = vk::SamplerCreateInfo::default().mag_filter(texels).min_filter(texels);
    info = info.address_mode_u(address).address_mode_v(address).address_mode_w(address);
    info = info.compare_enable(filter == Filter::Compare).compare_op(vk::CompareOp::GREATER_OR_EQUAL);
    if let Filter::Map { wrap, .. } | Filter::Trilinear(wrap) = filter {
        [info.address_mode_u, info.address_mode_v] = wrap.map(|wrap| match wrap {
            Wrap::Repeat => Address::REPEAT,
            Wrap::Mirror => Address::MIRRORED_REPEAT,
            Wrap::Clamp => Address::CLAMP_TO_EDGE,
        });
        info = info.mipmap_mode(vk::SamplerMipmapMode::LINEAR).max_lod(vk::LOD_CLAMP_NONE);
    }
    if let Filter::Map { nearest: true, .. } = filter {
        info = info.mag_filter(vk::Filter::NEAREST);
    }
    if let Filter::Picture | Filter::Map { .. } = filter {
        info = info.mipmap_mode(vk::SamplerMipmapMode::LINEAR).max_lod(vk::LOD_CLAMP_NONE);
        // Drivers may smooth magnified texels when anisotropy is on.
        let smooth = info.mag_filter == vk::Filter::LINEAR;
        info = info.anisotropy_enable(smooth && device.features.contains(Features::SAMPLER_ANISOTROPY));
        info = info.max_anisotropy(device.limits.max_sampler_anisotropy.min(8.0));
    }
    // SAFETY: anisotropy is asked for only when enabled, and within its limit.
    Owned::new(device, name, unsafe { device.raw.create_sampler(&info, None) })
}
