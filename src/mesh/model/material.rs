//! Materials as shaders take them, and their pictures with mipmaps.

use std::collections::HashMap;
use std::sync::Arc;

use bytemuck::Zeroable;
use glam::{Vec2, Vec3, Vec4};

use crate::formats::model::{AlphaMode, Material};
use crate::formats::{Picture, Texels};
use crate::gpu::Filter;
use crate::mesh::layout::constants::MAP_COUNT;
use crate::mesh::layout::options::Options;
use crate::mesh::layout::uniforms::{MapTransform, MaterialBlock};

pub(crate) struct PackedMaterial {
    pub block: MaterialBlock,
    pub options: Options,
    pub double_sided: bool,
    /// For each of [`Options::MAPS`], an index into the model's pictures and how to sample it.
    pub maps: [Option<(usize, Filter)>; MAP_COUNT],
}

/// The pictures of a model, each once.
#[derive(Default)]
pub(crate) struct Pictures {
    /// What each one's bytes mean, and its mipmaps, largest first.
    pub chains: Vec<(Texels, Vec<Arc<Picture>>)>,
    /// By address, which cannot be reused while a chain holds the picture.
    known: HashMap<(usize, Texels), usize>,
}

impl Pictures {
    fn index_of(&mut self, picture: &Arc<Picture>, texels: Texels) -> usize {
        *self.known.entry((Arc::as_ptr(picture).addr(), texels)).or_insert_with(|| {
            self.chains.push((texels, Picture::mipmaps(picture.clone(), texels)));
            self.chains.len() - 1
        })
    }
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
        self.maps == other.maps
            && bytemuck::bytes_of(&self.block.transforms) == bytemuck::bytes_of(&other.block.transforms)
    }

    pub fn new(material: &Material, pictures: &mut Pictures) -> Self {
        let (mut options, cutoff, base_texels) = match material.alpha {
            AlphaMode::Opaque => (Options::empty(), 0.0, Texels::Opaque),
            AlphaMode::Mask(cutoff) => (Options::MASKED, cutoff, Texels::Translucent),
            AlphaMode::Blend => (Options::BLENDED, 0.0, Texels::Translucent),
        };
        options.set(Options::UNLIT, material.unlit);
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
        let block = MaterialBlock {
            transforms,
            base_color: material.base_color.max(Vec4::ZERO),
            emissive: material.emissive.max(Vec3::ZERO),
            cutoff,
            metallic: material.metallic.clamp(0.0, 1.0),
            roughness: material.roughness.clamp(0.0, 1.0),
            normal_scale: material.normal_scale,
            _padding: 0,
        };
        Self { block, options, double_sided: material.double_sided, maps }
    }
}
