//! A surface's material: its factors, its textures, and the shader options that follow from them.

use std::sync::Arc;

use ash::vk::{self, Format};
use glam::{Affine2, UVec2, Vec2, Vec3, Vec4};

use super::SubdivisionDiagnostics;
use super::displacement::HeightSampler;
use super::topology::Topology;
use super::uniforms::SubdivisionBlock;
use crate::error::Result;
use crate::formats::model::{Material, TextureMap, Wrap};
use crate::formats::{Picture, Texels};
use crate::gpu::{self, Binding, Bindings, Device, Filter, Frame, Owned, Target, Texture, Variant, shader_options};

shader_options! { "subdiv/options.glsl":
    struct Options { COLOR_MAP, NORMAL_MAP, DISPLACED, UNLIT, COLOR_BY_LEVEL, DEPTH_ONLY }
}

/// What a texture and its sampler are made from.
struct MapSource {
    format: Format,
    mipmaps: Vec<Arc<Picture>>,
    filter: Filter,
}

struct Map {
    texture: Texture,
    sampler: Owned<vk::Sampler>,
}

pub(super) struct SurfaceMaterial {
    /// With all but the transforms filled in.
    pub block: SubdivisionBlock,
    options: Options,
    pub is_two_sided: bool,
    /// Colours, normals and slopes. Every descriptor must be written, so one texel stands in for what is absent.
    maps: Vec<Map>,
    pub bindings: Bindings,
}

impl SurfaceMaterial {
    pub fn new(
        device: &Arc<Device>,
        material: &Material,
        heights: Option<HeightSampler<'_>>,
        topology: &Topology,
    ) -> Result<Self> {
        let picture = |map: &TextureMap, format, texels| MapSource {
            format,
            mipmaps: Picture::mipmaps(map.picture.clone(), texels),
            filter: Filter::Map { wrap: map.wrap, nearest: map.nearest },
        };
        let slopes = |heights: HeightSampler<'_>| {
            let wrap = [if heights.repeats { Wrap::Repeat } else { Wrap::Clamp }; 2];
            let filter = Filter::Map { wrap, nearest: false };
            MapSource { format: Format::R16G16_SFLOAT, mipmaps: heights.slope_maps(), filter }
        };
        let maps = [
            material.base_color_map.as_ref().map(|map| picture(map, Format::R8G8B8A8_SRGB, Texels::Opaque)),
            material.normal_map.as_ref().map(|map| picture(map, Format::R8G8B8A8_UNORM, Texels::Normals)),
            heights.map(slopes),
        ];
        let mut options = Options::empty();
        options.set(Options::COLOR_MAP, material.base_color_map.is_some());
        options.set(Options::NORMAL_MAP, material.normal_map.is_some());
        options.set(Options::DISPLACED, heights.is_some());
        options.set(Options::UNLIT, material.unlit);
        let (maps, bindings) = bind_maps(device, maps)?;
        let places = [&material.base_color_map, &material.normal_map]
            .map(|map| map.as_ref().map_or(Affine2::IDENTITY, |map| map.transform));
        let block = SubdivisionBlock {
            map_axes: places.map(|place| Vec4::from(place.matrix2.to_cols_array())),
            map_offsets: places.map(|place| place.translation),
            base_color: material.base_color.truncate().max(Vec3::ZERO),
            metallic: material.metallic.clamp(0.0, 1.0),
            // The factor of a map that is not drawn would light the whole surface.
            emissive: if material.emissive_map.is_some() { Vec3::ZERO } else { material.emissive.max(Vec3::ZERO) },
            roughness: material.roughness.clamp(0.0, 1.0),
            slope_scale: heights.map_or(Vec2::ZERO, |heights| heights.slope_scale() * topology.state.per_size),
            normal_scale: material.normal_scale,
            ..SubdivisionBlock::default()
        };
        let is_two_sided = material.double_sided || !topology.is_closed;
        Ok(Self { block, options, is_two_sided, maps, bindings })
    }

    /// Sends as much as this frame has room for. Returns whether the maps are whole.
    pub fn upload(&mut self, frame: &mut Frame<'_>) -> Result<bool> {
        self.maps.iter_mut().try_for_each(|map| map.texture.upload(frame))?;
        Ok(self.is_complete())
    }

    pub fn is_complete(&self) -> bool {
        self.maps.iter().all(|map| map.texture.is_complete())
    }

    pub fn variant(&self, target: &Target, diagnostics: SubdivisionDiagnostics) -> Variant {
        let mut shaded = self.options;
        shaded.set(Options::COLOR_BY_LEVEL, diagnostics.color_by_level);
        let options = if target.has_color() { shaded } else { Options::DEPTH_ONLY };
        Variant { options: options.bits(), wireframe: diagnostics.wireframe, ..Variant::default() }
    }
}

/// Descriptors with the layout of every material's, for creating the pipeline layout. They are never bound.
pub(super) fn layout_bindings(device: &Arc<Device>) -> Result<Bindings> {
    bind_maps(device, [None, None, None]).map(|(_, bindings)| bindings)
}

fn bind_maps(device: &Arc<Device>, maps: [Option<MapSource>; 3]) -> Result<(Vec<Map>, Bindings)> {
    let stand_in = || MapSource {
        format: Format::R8G8B8A8_UNORM,
        mipmaps: vec![Arc::new(Picture::whole(UVec2::ONE, vec![[0; 4]]))],
        filter: Filter::Nearest,
    };
    let create = |MapSource { format, mipmaps, filter }| {
        let texture = Texture::with_levels(device, "surface map", format, mipmaps)?;
        Ok(Map { texture, sampler: gpu::sampler(device, "surface map", filter)? })
    };
    let maps = maps.into_iter().map(|map| create(map.unwrap_or_else(stand_in))).collect::<Result<Vec<_>>>()?;
    let bindings: Vec<_> = maps.iter().map(|map| Binding::Sampled(&map.texture.image, &map.sampler)).collect();
    let bindings = Bindings::new(device, "surface maps", &bindings)?;
    Ok((maps, bindings))
}
