//! Materials as shaders take them, and their pictures with mipmaps.

use std::collections::HashMap;
use std::sync::Arc;

use ash::vk::{Format, ImageView};
use bytemuck::Zeroable;
use glam::{Vec2, Vec3, Vec4};

use crate::formats::model::{AlphaMode, Material};
use crate::formats::{BlockFormat, MipLevel, Picture, Texels};
use crate::gpu::Filter;
use crate::mesh::layout::constants::MAP_COUNT;
use crate::mesh::layout::options::Options;
use crate::mesh::layout::uniforms::{MapTransform, MaterialBlock};

/// One of the maps of a [`Material`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MapKind {
    /// [`Material::base_color_map`].
    BaseColor,
    /// [`Material::normal_map`].
    Normal,
    /// [`Material::metallic_roughness_map`].
    MetallicRoughness,
    /// [`Material::emissive_map`].
    Emissive,
    /// [`Material::occlusion_map`].
    Occlusion,
}

pub(crate) struct PackedMaterial {
    pub block: MaterialBlock,
    pub options: Options,
    pub double_sided: bool,
    /// By [`MapKind`], an index into the model's pictures and how to sample it.
    pub maps: [Option<(usize, Filter)>; MAP_COUNT],
    /// The host's views that are sampled in place of those pictures.
    pub lent: [Option<ImageView>; MAP_COUNT],
}

/// What new factors do to a material.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FactorChange {
    Shading,
    /// Its mask cuts out other parts, so its shadow changes too.
    Cutout,
}

/// The pictures of a model, each once.
pub(crate) struct Pictures {
    /// Each one's format on the device, and its mipmaps, largest first.
    pub chains: Vec<(Format, Vec<MipLevel>)>,
    /// By address, which cannot be reused while the model is borrowed.
    known: HashMap<(usize, Texels), usize>,
    /// Whether the device samples compressed blocks.
    keeps_blocks: bool,
}

impl Pictures {
    pub fn new(keeps_blocks: bool) -> Self {
        Self { chains: Vec::new(), known: HashMap::new(), keeps_blocks }
    }

    fn index_of(&mut self, picture: &Arc<Picture>, texels: Texels) -> usize {
        *self.known.entry((Arc::as_ptr(picture).addr(), texels)).or_insert_with(|| {
            self.chains.push(mip_chain(picture, texels, self.keeps_blocks));
            self.chains.len() - 1
        })
    }
}

/// A compressed picture has its own levels and no more, so that it looks the same whether or not it is decoded.
fn mip_chain(picture: &Arc<Picture>, texels: Texels, keeps_blocks: bool) -> (Format, Vec<MipLevel>) {
    let plain = if texels.is_srgb() { Format::R8G8B8A8_SRGB } else { Format::R8G8B8A8_UNORM };
    let Some(blocks) = picture.block_format() else {
        return (plain, Picture::mipmaps(picture.clone(), texels).into_iter().map(MipLevel::Pixels).collect());
    };
    match device_format(blocks, texels.is_srgb()).filter(|_| keeps_blocks) {
        Some(format) => (format, picture.block_levels().iter().cloned().map(MipLevel::Blocks).collect()),
        None => (plain, picture.decoded_levels(texels).map(MipLevel::Pixels).collect()),
    }
}

/// Vulkan has no sRGB form of BC4 or BC5.
fn device_format(blocks: BlockFormat, is_srgb: bool) -> Option<Format> {
    let (linear, srgb) = match blocks {
        BlockFormat::Bc1Rgb => (Format::BC1_RGB_UNORM_BLOCK, Some(Format::BC1_RGB_SRGB_BLOCK)),
        BlockFormat::Bc1Rgba => (Format::BC1_RGBA_UNORM_BLOCK, Some(Format::BC1_RGBA_SRGB_BLOCK)),
        BlockFormat::Bc3 => (Format::BC3_UNORM_BLOCK, Some(Format::BC3_SRGB_BLOCK)),
        BlockFormat::Bc4 => (Format::BC4_UNORM_BLOCK, None),
        BlockFormat::Bc5 => (Format::BC5_UNORM_BLOCK, None),
        BlockFormat::Bc7 => (Format::BC7_UNORM_BLOCK, Some(Format::BC7_SRGB_BLOCK)),
    };
    if is_srgb { srgb } else { Some(linear) }
}

impl PackedMaterial {
    /// Whether any map is moved, turned or scaled.
    pub fn transforms_maps(&self) -> bool {
        let is_plain = |transform: &MapTransform| {
            transform.axes == Vec4::new(1.0, 0.0, 0.0, 1.0) && transform.offset == Vec2::ZERO
        };
        self.maps.iter().zip(&self.block.transforms).any(|(map, transform)| map.is_some() && !is_plain(transform))
    }

    /// Whether one descriptor set serves both, given that their factors come from elsewhere.
    pub fn has_same_maps(&self, other: &Self) -> bool {
        (self.maps, self.lent) == (other.maps, other.lent)
            && bytemuck::bytes_of(&self.block.transforms) == bytemuck::bytes_of(&other.block.transforms)
    }

    /// Whether its mask comes from an image that the host may change at any time.
    pub fn has_lent_mask(&self) -> bool {
        self.options.contains(Options::MASKED) && self.lent[MapKind::BaseColor as usize].is_some()
    }

    /// Whether `material` is drawn as this is, apart from its factors and maps.
    pub fn has_modes_of(&self, material: &Material) -> bool {
        self.options & (Options::MASKED | Options::BLENDED | Options::UNLIT) == modes(material)
            && self.double_sided == material.double_sided
    }

    /// Takes the factors of `material`. Returns `None` if it had them already.
    pub fn set_factors(&mut self, material: &Material) -> Option<FactorChange> {
        let new = block(material, self.block.transforms);
        let old = std::mem::replace(&mut self.block, new);
        if self.options.contains(Options::MASKED) && (old.base_color.w, old.cutoff) != (new.base_color.w, new.cutoff) {
            return Some(FactorChange::Cutout);
        }
        (bytemuck::bytes_of(&old) != bytemuck::bytes_of(&new)).then_some(FactorChange::Shading)
    }

    pub fn new(material: &Material, pictures: &mut Pictures) -> Self {
        let mut options = modes(material);
        let base_texels = if let AlphaMode::Opaque = material.alpha { Texels::Opaque } else { Texels::Translucent };
        let sources = [
            (&material.base_color_map, base_texels),
            (&material.normal_map, Texels::Linear),
            (&material.metallic_roughness_map, Texels::Linear),
            (&material.emissive_map, Texels::Opaque),
            (&material.occlusion_map, Texels::Linear),
        ];
        let (mut maps, mut transforms) = ([None; MAP_COUNT], [MapTransform::zeroed(); MAP_COUNT]);
        // Without lighting, only the base colour shows.
        for (slot, (map, texels)) in sources.into_iter().enumerate().take(if material.unlit { 1 } else { MAP_COUNT }) {
            let Some(map) = map else { continue };
            options |= Options::MAPS[slot];
            let filter = Filter::Map { wrap: map.wrap, nearest: map.nearest };
            maps[slot] = Some((pictures.index_of(&map.picture, texels), filter));
            let axes = Vec4::from(map.transform.matrix2.to_cols_array());
            transforms[slot] = MapTransform { axes, offset: map.transform.translation, _padding: Vec2::ZERO };
        }
        let normals = material.normal_map.as_ref().filter(|_| options.contains(Options::NORMAL_MAP));
        options
            .set(Options::XY_NORMALS, normals.is_some_and(|map| map.picture.block_format() == Some(BlockFormat::Bc5)));
        Self { block: block(material, transforms), options, double_sided: material.double_sided, maps, lent: [None; _] }
    }
}

/// The options that do not depend on maps.
fn modes(material: &Material) -> Options {
    let mut options = match material.alpha {
        AlphaMode::Opaque => Options::empty(),
        AlphaMode::Mask(_) => Options::MASKED,
        AlphaMode::Blend => Options::BLENDED,
    };
    options.set(Options::UNLIT, material.unlit);
    options
}

fn block(material: &Material, transforms: [MapTransform; MAP_COUNT]) -> MaterialBlock {
    MaterialBlock {
        transforms,
        base_color: material.base_color.max(Vec4::ZERO),
        emissive: material.emissive.max(Vec3::ZERO),
        cutoff: if let AlphaMode::Mask(cutoff) = material.alpha { cutoff } else { 0.0 },
        metallic: material.metallic.clamp(0.0, 1.0),
        roughness: material.roughness.clamp(0.0, 1.0),
        normal_scale: material.normal_scale,
        _padding: 0,
    }
}
