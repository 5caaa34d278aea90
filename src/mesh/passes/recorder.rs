//! The mesh pipelines, and the binding of state, which skips whatever is bound already.

use std::mem::offset_of;
use std::ops::Range;

use ash::vk::{self, CullModeFlags as Cull, Format};

use crate::error::Result;
use crate::gpu::{
    Bindings, Buffer, DepthUse, Gpu, GraphicsProgram, GraphicsState, Pass, Target, Variant, VertexStream, shader,
    vertex_attribute as attribute,
};
use crate::mesh::instances::detail::Detail;
use crate::mesh::layout::options::Options;
use crate::mesh::layout::record::{InstanceRecord, RECORD_BYTES, split, to_rows};
use crate::mesh::layout::uniforms::{DrawPush, MeshBlock};
use crate::mesh::layout::vertex::{Shading, Skin, Stream};
use crate::mesh::model::poses::Clock;
use crate::mesh::model::shape::Piece;
use crate::mesh::pool::culler::Views;
use crate::mesh::pool::surfaces::Group;
use crate::mesh::resources::geometry::{Geometry, Layout, StreamOffsets};
use crate::mesh::resources::resident::Resident;
use crate::mesh::resources::shared::{BatchSet, Shared};
use crate::mesh::{MeshDiagnostics, MeshStats};
use crate::view::{Frustum, Light, View};
use crate::visibility::Culling;

const BINDINGS: [vk::VertexInputBindingDescription; Stream::INSTANCES + 1] = {
    let instances = vk::VertexInputBindingDescription {
        binding: Stream::INSTANCES as u32,
        stride: RECORD_BYTES as u32,
        input_rate: vk::VertexInputRate::INSTANCE,
    };
    let (mut bindings, mut index) = ([instances; _], 0);
    while index < Stream::ALL.len() {
        let (stride, input_rate) = (Stream::ALL[index].stride() as u32, vk::VertexInputRate::VERTEX);
        bindings[index] = vk::VertexInputBindingDescription { binding: index as u32, stride, input_rate };
        index += 1;
    }
    bindings
};

const SOLID: GraphicsState = GraphicsState {
    vertex: shader!("mesh/draw.vert"),
    fragment: shader!("mesh/draw.frag"),
    cutout: Some(shader!("mesh/cutout.frag")),
    vertex_bindings: &BINDINGS,
    vertex_attributes: &[
        attribute(0, Stream::Positions as u32, Format::R32G32B32_SFLOAT, 0),
        attribute(1, Stream::Shading as u32, Format::R16G16_SNORM, offset_of!(Shading, normal)),
        attribute(2, Stream::Shading as u32, Format::R8G8B8A8_UNORM, offset_of!(Shading, color)),
        attribute(3, Stream::Uvs as u32, Format::R32G32_SFLOAT, 0),
        attribute(4, Stream::Tangents as u32, Format::R8G8B8A8_SNORM, 0),
        attribute(5, Stream::LightUvs as u32, Format::R32G32_SFLOAT, 0),
        attribute(6, Stream::Skin as u32, Format::R16G16B16A16_UINT, offset_of!(Skin, joints)),
        attribute(7, Stream::Skin as u32, Format::R16G16B16A16_UNORM, offset_of!(Skin, weights)),
        attribute(8, Stream::INSTANCES as u32, Format::R32G32B32A32_SFLOAT, 0),
        attribute(9, Stream::INSTANCES as u32, Format::R32G32B32A32_SFLOAT, 16),
        attribute(10, Stream::INSTANCES as u32, Format::R32G32B32A32_SFLOAT, 32),
        attribute(11, Stream::INSTANCES as u32, Format::R32G32B32A32_UINT, offset_of!(InstanceRecord, traits)),
    ],
    depth: DepthUse::Opaque,
    blend: false,
};
const BLENDED: GraphicsState = GraphicsState { depth: DepthUse::Background, blend: true, ..SOLID };

const INDEXED: GraphicsState = GraphicsState {
    fragment: shader!("mesh/draw_indexed.frag"),
    cutout: Some(shader!("mesh/cutout_indexed.frag")),
    ..SOLID
};

pub(crate) struct Programs {
    /// These two have the same layout.
    solid: GraphicsProgram,
    blended: GraphicsProgram,
    /// Its set 1 has the array of all textures too.
    indexed: Option<GraphicsProgram>,
    /// Set 2 for batches that need nothing in it.
    plain_batch: Bindings,
    /// Whether the latest light had no haze.
    pub is_air_clear: bool,
}

impl Programs {
    pub fn new(gpu: &Gpu, shared: &Shared) -> Result<Self> {
        let plain_batch = shared.batch_bindings(&BatchSet::default())?;
        let program = |state, material: &Bindings| GraphicsProgram::with_streams(gpu, state, &[material, &plain_batch]);
        let indexed =
            shared.indexes_textures.then(|| program(INDEXED, &shared.texture_array_bindings(&[])?)).transpose()?;
        let (solid, blended) = (program(SOLID, &shared.plain_material)?, program(BLENDED, &shared.plain_material)?);
        Ok(Self { solid, blended, indexed, plain_batch, is_air_clear: false })
    }

    /// Builds a pipeline ahead of the frame in which it first comes into view.
    pub fn build(&mut self, target: &Target, options: Options) -> Result<()> {
        let (program, variant) = self.choose(target, options, false);
        program.pipeline(target, variant).map(|_| ())
    }

    fn choose(&mut self, target: &Target, mut options: Options, wireframe: bool) -> (&mut GraphicsProgram, Variant) {
        options.set(Options::CLEAR_AIR, self.is_air_clear);
        let mut options = options_for(target, options);
        options.set(Options::TEXELS, self.solid.device().has_long_texel_views());
        let variant =
            Variant { options: options.bits(), discards: options.is_masked(), wireframe, ..Variant::default() };
        (self.program(variant), variant)
    }

    fn program(&mut self, variant: Variant) -> &mut GraphicsProgram {
        let options = Options::from_bits_retain(variant.options);
        match &mut self.indexed {
            Some(indexed) if options.contains(Options::INDEXED) => indexed,
            _ if options.contains(Options::BLENDED) => &mut self.blended,
            _ => &mut self.solid,
        }
    }
}

fn options_for(target: &Target, options: Options) -> Options {
    if target.has_color() { options } else { options.for_depth() }
}

/// What the last `prepare` fixed for all the views of its frame.
#[derive(Clone, Copy)]
pub(crate) struct PreparedFrame {
    pub light: Light,
    pub detail: Detail,
    pub clock: Clock,
    /// What the GPU culled for. A batch's own passes take only the camera's.
    pub views: Views,
    /// Unless it tests occlusion, the GPU's lists hold all that is in the camera's frustum.
    pub method: Culling,
}

/// Where the vertices of a draw come from.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub buffer: &'a Buffer,
    /// By surface.
    pub layouts: &'a [Layout],
    /// Streams that take the place of the layout's.
    pub baked: Option<(&'a Buffer, &'a StreamOffsets)>,
    pub instances: Option<&'a Buffer>,
}

impl<'a> From<&'a Geometry> for Source<'a> {
    fn from(geometry: &'a Geometry) -> Self {
        Self { buffer: geometry.buffer(), layouts: &geometry.layouts, baked: None, instances: None }
    }
}

impl<'a> From<&'a Resident> for Source<'a> {
    fn from(model: &'a Resident) -> Self {
        Self { buffer: model.buffer(), layouts: model.layouts(), baked: None, instances: None }
    }
}

/// What is bound. Addresses only tell one object from another.
#[derive(Default)]
pub(crate) struct Bound {
    variant: Option<Variant>,
    material: Option<*const Bindings>,
    batch: Option<(*const Bindings, u32)>,
    faces: Option<(Cull, vk::FrontFace)>,
}

/// Records the draws of one view.
pub(crate) struct Recorder<'r, 'p, 'a> {
    pub pass: &'r mut Pass<'p, 'a>,
    pub programs: &'r mut Programs,
    pub shared: &'r Shared,
    pub view: &'r View,
    pub prepared: &'r PreparedFrame,
    pub diagnostics: MeshDiagnostics,
    pub stats: &'r mut MeshStats,
    pub bound: Bound,
}

impl<'r> Recorder<'r, '_, '_> {
    pub fn frustum(&self) -> Option<&'r Frustum> {
        (!self.diagnostics.no_culling).then_some(&self.view.frustum)
    }

    /// What is left of `options` in this pass.
    pub fn options_in_pass(&self, options: Options) -> Options {
        options_for(&self.pass.target, options)
    }

    /// Binds a pipeline and set 1. Returns the options that the pipeline has.
    fn bind_pipeline(&mut self, options: Options, material: &Bindings) -> Result<Options> {
        let (program, variant) = self.programs.choose(&self.pass.target, options, self.diagnostics.wireframe);
        // Sets stay bound only while the layout stays the same.
        let keeps_layout = |bound: Variant| (bound.options ^ variant.options) & Options::INDEXED.bits() == 0;
        if !self.bound.variant.is_some_and(keeps_layout) {
            self.bound = Bound::default();
            self.pass.bind(
                program,
                variant,
                self.view,
                &self.prepared.light,
                &constants(self.view, self.prepared),
                None,
            )?;
        } else if self.bound.variant != Some(variant) {
            self.pass.switch_pipeline(program, variant)?;
        }
        self.stats.pipeline_binds += u32::from(self.bound.variant.replace(variant) != Some(variant));
        if self.bound.material.replace(material) != Some(material) {
            self.pass.bind_set(program, 1, material, &[]);
            self.stats.material_binds += 1;
        }
        Ok(Options::from_bits_retain(variant.options))
    }

    /// Binds all that a group of the pool is drawn with, but for set 2.
    pub fn bind_slab(&mut self, group: &Group, maps: &Bindings, objects: &Buffer) -> Result<()> {
        let (options, has_color) = (self.bind_pipeline(group.key.options, maps)?, self.pass.target.has_color());
        let (buffer, offsets) = (&group.slab.buffer, group.slab.streams(0));
        let mut streams = self.no_streams();
        for stream in Stream::ALL.into_iter().filter(|stream| options.reads(*stream, has_color)) {
            if let Some(offset) = offsets[stream as usize] {
                streams[stream as usize] = VertexStream { buffer, offset, stride: stream.stride() };
                self.stats.vertex_bytes_bound += stream.stride() * u64::from(group.slab.used_vertices());
            }
        }
        streams[Stream::INSTANCES] = VertexStream { buffer: objects, offset: 0, stride: RECORD_BYTES };
        self.pass.bind_streams(streams);
        self.pass.bind_indices(buffer, group.key.index_type);
        self.push(&bytemuck::Zeroable::zeroed());
        Ok(())
    }

    fn no_streams(&self) -> [VertexStream<'r>; BINDINGS.len()] {
        [VertexStream { buffer: &self.shared.stand_ins.zeros.buffer, offset: 0, stride: 0 }; _]
    }

    /// Binds all that `piece` is drawn with, but for its batch's set. Returns its push constants, still to be pushed.
    pub fn bind(&mut self, model: &Resident, piece: &Piece, options: Options, source: Source<'_>) -> Result<DrawPush> {
        let surface = &model.shape.surfaces[piece.surface];
        let options = self.bind_pipeline(options, &model.materials[surface.material])?;
        let (layout, buffer, has_color) = (&source.layouts[piece.surface], source.buffer, self.pass.target.has_color());
        let mut streams = self.no_streams();
        for stream in Stream::ALL.into_iter().filter(|stream| options.reads(*stream, has_color)) {
            let baked = source.baked.and_then(|(buffer, offsets)| Some((buffer, offsets[stream as usize]?)));
            if let Some((buffer, offset)) = baked.or(layout.streams[stream as usize].map(|offset| (buffer, offset))) {
                streams[stream as usize] = VertexStream { buffer, offset, stride: stream.stride() };
                self.stats.vertex_bytes_bound += stream.stride() * surface.vertex_count() * u64::from(layout.copies);
            }
        }
        if let Some(buffer) = source.instances {
            streams[Stream::INSTANCES] = VertexStream { buffer, offset: 0, stride: RECORD_BYTES };
        }
        self.pass.bind_streams(streams);
        self.pass.bind_indices(buffer, layout.index_type);
        let (piece_rows, vertices_per_copy) = (to_rows(&piece.transform), surface.vertex_count() as u32);
        Ok(DrawPush { piece_rows, vertices_per_copy, ..bytemuck::Zeroable::zeroed() })
    }

    /// `window` is the first record of the uniform buffer.
    pub fn bind_batch(&mut self, bindings: Option<&Bindings>, window: u32) {
        let Programs { solid, indexed, plain_batch, .. } = &*self.programs;
        let bindings = bindings.unwrap_or(plain_batch);
        if self.bound.batch.replace((bindings, window)) != Some((bindings, window)) {
            let is_indexed = self.bound.variant.is_some_and(|bound| bound.options & Options::INDEXED.bits() != 0);
            let program = indexed.as_ref().filter(|_| is_indexed).unwrap_or(solid);
            self.pass.bind_set(program, 2, bindings, &[window * RECORD_BYTES as u32]);
        }
    }

    pub fn set_faces(&mut self, culled: Cull, is_mirrored: bool) {
        let is_clockwise = is_mirrored != self.view.is_mirrored();
        let front = if is_clockwise { vk::FrontFace::CLOCKWISE } else { vk::FrontFace::COUNTER_CLOCKWISE };
        if self.bound.faces.replace((culled, front)) != Some((culled, front)) {
            self.pass.set_faces(culled, front);
        }
    }

    /// Draws `indices` for each of `instances`, under the predicate in force.
    pub fn draw(&mut self, indices: Range<u32>, instances: Range<u32>) {
        let draw = vk::DrawIndexedIndirectCommand {
            index_count: indices.len() as u32,
            instance_count: instances.len() as u32,
            first_index: indices.start,
            vertex_offset: 0,
            first_instance: instances.start,
        };
        // SAFETY: a pipeline and geometry are bound, and callers take the ranges from what they bound.
        unsafe { self.pass.draw_object(draw) }
    }

    pub fn push(&mut self, push: &DrawPush) {
        self.pass.push(&self.programs.solid, push);
    }
}

fn constants(view: &View, prepared: &PreparedFrame) -> MeshBlock {
    let ((eye_cell, eye_offset), Clock { seconds, fraction }) = (split(view.eye()), prepared.clock);
    MeshBlock { eye_cell: eye_cell.as_ivec3(), seconds, eye_offset, fraction }
}
