//! A surface's material, and the pass that draws it: one indirect draw.

use std::mem::offset_of;
use std::sync::Arc;

use ash::vk::{self, Format};
use glam::{Affine2, DMat4, Mat4, UVec2, Vec2, Vec3, Vec4};

use super::SubdivisionDiagnostics;
use super::blocks::{Shading, SubdivisionBlock};
use super::displacement::Sampler;
use super::pools::SITE_BYTES;
use super::surface::Surface;
use super::topology::Topology;
use crate::error::Result;
use crate::formats::model::{Material, TextureMap, Wrap};
use crate::formats::{Picture, Texels};
use crate::gpu::{
    self, Binding, Bindings, DepthUse, Device, Filter, Frame, Gpu, GraphicsProgram, GraphicsState, Owned, Pass, Target,
    Texture, Variant, VertexStream, shader, vertex_attribute,
};
use crate::view::{Light, View};

const fn stream(binding: u32, stride: usize) -> vk::VertexInputBindingDescription {
    vk::VertexInputBindingDescription { binding, stride: stride as u32, input_rate: vk::VertexInputRate::VERTEX }
}

const STATE: GraphicsState = GraphicsState {
    vertex: shader!("subdiv/draw.vert"),
    fragment: shader!("subdiv/draw.frag"),
    cutout: None,
    vertex_bindings: &[stream(0, size_of::<Vec3>()), stream(1, size_of::<Shading>()), stream(2, SITE_BYTES as usize)],
    vertex_attributes: &[
        vertex_attribute(0, 0, Format::R32G32B32_SFLOAT, 0),
        vertex_attribute(1, 1, Format::R32G32_SFLOAT, offset_of!(Shading, uv)),
        vertex_attribute(2, 1, Format::R16G16_SNORM, offset_of!(Shading, normal)),
        vertex_attribute(3, 1, Format::R16G16_SFLOAT, offset_of!(Shading, tangents)),
        vertex_attribute(4, 1, Format::R16G16_SFLOAT, offset_of!(Shading, tangents) + 4),
        vertex_attribute(5, 1, Format::R16G16_SFLOAT, offset_of!(Shading, tangents) + 8),
        vertex_attribute(6, 1, Format::R8G8B8A8_UNORM, offset_of!(Shading, color)),
        vertex_attribute(7, 2, Format::R32_UINT, 0),
    ],
    depth: DepthUse::Opaque,
    blend: false,
};

// The bits of `options` in `glsl/subdiv/draw.glsl`. The three below these say which maps there are.
const UNLIT: u32 = 8;
const COLOR_BY_LEVEL: u32 = 16;
const DEPTH_ONLY: u32 = 32;

/// A texture's format, its mipmaps, and how it is sampled.
type Map = (Format, Vec<Arc<Picture>>, Filter);

pub(super) struct Look {
    block: SubdivisionBlock,
    options: u32,
    is_two_sided: bool,
    /// Colours, normals and slopes. Every descriptor must be written, so one texel stands in for what is absent.
    maps: Vec<BoundMap>,
    bindings: Bindings,
}

impl Look {
    pub fn new(
        device: &Arc<Device>,
        material: &Material,
        heights: Option<Sampler<'_>>,
        topology: &Topology,
    ) -> Result<Self> {
        let picture = |map: &TextureMap, format, texels| {
            (
                format,
                Picture::mipmaps(map.picture.clone(), texels),
                Filter::Map { wrap: map.wrap, nearest: map.nearest },
            )
        };
        let slopes = |heights: Sampler<'_>| {
            let wrap = [if heights.repeats { Wrap::Repeat } else { Wrap::Clamp }; 2];
            (Format::R16G16_SFLOAT, heights.slope_maps(), Filter::Map { wrap, nearest: false })
        };
        let maps = [
            material.base_color_map.as_ref().map(|map| picture(map, Format::R8G8B8A8_SRGB, Texels::Opaque)),
            material.normal_map.as_ref().map(|map| picture(map, Format::R8G8B8A8_UNORM, Texels::Linear)),
            heights.map(slopes),
        ];
        let options = (0..).zip(&maps).map(|(bit, map)| u32::from(map.is_some()) << bit).sum::<u32>();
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
        Ok(Self { block, options: options + u32::from(material.unlit) * UNLIT, is_two_sided, maps, bindings })
    }

    /// Sends as much as this frame has room for. Returns whether the maps are whole.
    pub fn upload(&mut self, frame: &mut Frame<'_>) -> Result<bool> {
        self.maps.iter_mut().try_for_each(|(map, _)| map.upload(frame))?;
        Ok(self.is_complete())
    }

    fn is_complete(&self) -> bool {
        self.maps.iter().all(|(map, _)| map.is_complete())
    }

    pub fn variant(&self, target: &Target, diagnostics: SubdivisionDiagnostics) -> Variant {
        let shaded = self.options + u32::from(diagnostics.color_by_level) * COLOR_BY_LEVEL;
        let options = if target.has_color() { shaded } else { DEPTH_ONLY };
        Variant { options, wireframe: diagnostics.wireframe, ..Variant::default() }
    }
}

type BoundMap = (Texture, Owned<vk::Sampler>);

fn bind_maps(device: &Arc<Device>, maps: [Option<Map>; 3]) -> Result<(Vec<BoundMap>, Bindings)> {
    let stand_in =
        || (Format::R8G8B8A8_UNORM, vec![Arc::new(Picture::whole(UVec2::ONE, vec![[0; 4]]))], Filter::Nearest);
    let create = |(format, levels, filter): Map| {
        Ok((Texture::with_levels(device, "surface map", format, levels)?, gpu::sampler(device, "surface map", filter)?))
    };
    let maps = maps.into_iter().map(|map| create(map.unwrap_or_else(stand_in))).collect::<Result<Vec<_>>>()?;
    let bindings: Vec<_> = maps.iter().map(|(map, sampler)| Binding::Sampled(&map.image, sampler)).collect();
    let bindings = Bindings::new(device, "surface maps", &bindings)?;
    Ok((maps, bindings))
}

/// It has no pipeline yet.
pub(super) fn program(gpu: &Gpu) -> Result<GraphicsProgram> {
    GraphicsProgram::with_streams(gpu, STATE, &[&bind_maps(&gpu.device, [None, None, None])?.1])
}

pub(super) fn draw(
    pass: &mut Pass<'_, '_>,
    program: &mut GraphicsProgram,
    surface: &Surface,
    (view, light): (&View, &Light),
    diagnostics: SubdivisionDiagnostics,
) -> Result<()> {
    let Surface { look, pools, .. } = surface;
    if !(surface.is_refined() && look.is_complete() && (diagnostics.no_culling || surface.may_show_in(view))) {
        return Ok(());
    }
    let mut relative = surface.to_world();
    relative.translation -= view.eye();
    let volume = relative.matrix3.determinant();
    let block = SubdivisionBlock {
        relative_from_cage: DMat4::from(relative).as_mat4(),
        for_normals: Mat4::from_mat3((relative.matrix3.inverse().transpose() * volume.abs().cbrt()).as_mat3()),
        ..look.block
    };
    pass.bind(program, look.variant(&pass.target, diagnostics), (view, light), &block, Some(&look.bindings))?;
    let is_reversed = view.is_mirrored() != (volume < 0.0);
    pass.set_faces(
        if look.is_two_sided { vk::CullModeFlags::NONE } else { vk::CullModeFlags::BACK },
        if is_reversed { vk::FrontFace::CLOCKWISE } else { vk::FrontFace::COUNTER_CLOCKWISE },
    );
    pass.bind_streams([0, 1, 2].map(|binding| VertexStream {
        buffer: [&pools.positions, &pools.shading, &pools.sites][binding],
        offset: 0,
        stride: STATE.vertex_bindings[binding].stride.into(),
    }));
    pass.bind_indices(&pools.indices, vk::IndexType::UINT32);
    match surface.tally.filter(|tally| tally.belongs_to(pass.frame)) {
        Some(tally) => pass.draw_indirect(&pools.state, 0, (tally, 0), 1),
        None => pass.draw_uncounted(&pools.state),
    }
    Ok(())
}
