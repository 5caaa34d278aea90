//! The pass that draws the blocks, nearest first.

use std::mem::offset_of;

use ash::vk;
use bytemuck::{Pod, Zeroable};
use glam::{DVec3, IVec3, IVec4, UVec2, Vec2, Vec3};

use super::block::{SampleBox, Vertex};
use super::constants::{EDGE_STEPS, FADE_SHIFT, FIELD_NOISE_SIDE, TEXTURE_PERIOD};
use super::draw_list::{DrawItem, Fade};
use super::streaming::Streamer;
use super::{Rock, VoxelDiagnostics, VoxelField, VoxelSettings, noise, textures};
use crate::error::Result;
use crate::formats::model::Wrap;
use crate::formats::{Picture, Texels};
use crate::gpu::{
    self, Binding, Bindings, DepthUse, Filter, Frame, Gpu, GraphicsProgram, GraphicsState, Image, ImageShape, Owned,
    Pass, Target, Texture, Use, Variant, shader, shader_options, vertex_attribute,
};
use crate::view::{Bounds, Light, View};

const STATE: GraphicsState = GraphicsState {
    vertex: shader!("voxel/draw.vert"),
    fragment: shader!("voxel/draw.frag"),
    cutout: Some(shader!("voxel/cutout.frag")),
    vertex_bindings: &[
        vk::VertexInputBindingDescription {
            binding: 0,
            stride: size_of::<Vertex>() as u32,
            input_rate: vk::VertexInputRate::VERTEX,
        },
        vk::VertexInputBindingDescription { binding: 1, stride: 16, input_rate: vk::VertexInputRate::INSTANCE },
    ],
    vertex_attributes: &[
        vertex_attribute(0, 0, vk::Format::R16G16B16A16_UINT, offset_of!(Vertex, steps)),
        vertex_attribute(1, 0, vk::Format::R16G16_SNORM, offset_of!(Vertex, normal)),
        vertex_attribute(2, 1, vk::Format::R32G32B32A32_SINT, 0),
    ],
    depth: DepthUse::Opaque,
    blend: false,
};

shader_options! { "voxel/options.glsl":
    struct Options { FADES, COLOR_BY_LEVEL, DEPTH_ONLY }
}

/// `VoxelBlock` in `glsl/voxel/draw.glsl`. The anchor is a lattice point near the eye.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct VoxelBlock {
    /// From the eye.
    anchor_position: Vec3,
    metres_per_step: f32,
    /// In the textures.
    anchor_in_texture: Vec3,
    tiles_per_step: f32,
    rock_color: Vec3,
    striation: f32,
    ground_color: Vec3,
    bump: f32,
    /// The field's X axis in the world's x and z.
    heading: Vec2,
    detail: f32,
    marble: f32,
    fade: f32,
    bounce: f32,
}

pub(super) struct DrawPass {
    program: GraphicsProgram,
    bindings: Bindings,
    noise: Image,
    is_noise_sent: bool,
    textures: Vec<Texture>,
    visible: Vec<DrawItem>,
    instances: Vec<IVec4>,
    pub rock: Rock,
    pub diagnostics: VoxelDiagnostics,
    _samplers: [Owned<vk::Sampler>; 2],
}

impl DrawPass {
    pub fn new(gpu: &Gpu, target: &Target, settings: &VoxelSettings) -> Result<Self> {
        let (device, given, side) = (&gpu.device, &settings.textures, FIELD_NOISE_SIDE as u32);
        let given = [&given.wall_color, &given.wall_bump, &given.ground_color, &given.ground_bump, &given.striations];
        let texture = |(index, texels): (usize, Texels)| {
            let format = if texels.is_srgb() { vk::Format::R8G8B8A8_SRGB } else { vk::Format::R8G8B8A8_UNORM };
            let levels = given[index].clone().map(|picture| Picture::mipmaps(picture, texels));
            Texture::with_levels(
                device,
                "rock texture",
                format,
                levels.unwrap_or_else(|| textures::BUILT_IN[index].clone()),
            )
        };
        let textures: Vec<_> = textures::TEXELS.into_iter().enumerate().map(texture).collect::<Result<_>>()?;
        let shape =
            ImageShape { slices: Some(side), ..ImageShape::flat(vk::Format::R8G8B8A8_UNORM, UVec2::splat(side)) };
        let noise =
            Image::new(device, "rock noise", shape, vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST)?;
        // Of three projections one is always nearly square on, so anisotropy would buy little.
        let trilinear = gpu::sampler(device, "rock", Filter::Trilinear([Wrap::Repeat; 2]))?;
        let wrapping = gpu::sampler(device, "rock noise", Filter::Wrapping)?;
        let mut bindings = vec![Binding::Sampled(&noise, &wrapping)];
        bindings.extend(textures.iter().map(|texture| Binding::Sampled(&texture.image, &trilinear)));
        let bindings = Bindings::new(device, "voxel draw", &bindings)?;

        let diagnostics = VoxelDiagnostics::default();
        let mut program =
            GraphicsProgram::new(gpu, STATE, Some(&bindings), target, variant(target, false, diagnostics))?;
        if settings.fade_frames > 0 && target.has_color() {
            program.pipeline(target, variant(target, true, diagnostics))?;
        }
        let depth_only = target.depth_only();
        program.pipeline(&depth_only, variant(&depth_only, true, diagnostics))?;
        Ok(Self {
            program,
            bindings,
            noise,
            is_noise_sent: false,
            textures,
            visible: Vec::with_capacity(8192),
            instances: Vec::with_capacity(8192),
            rock: settings.rock,
            diagnostics,
            _samplers: [trilinear, wrapping],
        })
    }

    /// Sends the textures, until all of them have arrived. Returns whether they have.
    pub fn upload(&mut self, frame: &mut Frame<'_>) -> Result<bool> {
        if !self.is_noise_sent {
            let side = FIELD_NOISE_SIDE;
            let texel = |index: i32| [0, 1, 2, 3].map(|volume| noise::random_byte(noise::texel_at(index), volume, 77));
            let staged = frame.stage(&Vec::from_iter((0..side.pow(3)).map(texel)))?;
            let (commands, side) = (frame.commands(), side as u32);
            commands.image_barrier(&self.noise, Use::Nothing, Use::CopyDestination);
            for slice in 0..side {
                let rows = staged.rows_from(4 * side * side * slice, side);
                commands.copy_to_image(rows, &self.noise, 0, slice, UVec2::ZERO, UVec2::splat(side));
            }
            commands.image_barrier(&self.noise, Use::CopyDestination, Use::DrawSampled);
            self.is_noise_sent = true;
        }
        self.textures.iter_mut().try_for_each(|texture| texture.upload(frame))?;
        Ok(self.textures.iter().all(Texture::is_complete))
    }

    pub fn draw(
        &mut self,
        pass: &mut Pass<'_, '_>,
        view: &View,
        light: &Light,
        field: &VoxelField,
        streamer: &Streamer,
    ) -> Result<()> {
        let (draw_list, pool) = (&streamer.draw_list, &streamer.cache.pool);
        let in_view = |item: &&DrawItem| {
            self.diagnostics.no_culling
                || view.frustum.may_see(&field.to_world_box(item.block.samples().intersection(field.extent)))
        };
        self.visible.clear();
        self.visible.extend(draw_list.items.iter().filter(in_view));
        let Some(nearest) = self.visible.first() else { return Ok(()) };
        // Within the nearest block, so that steps from it fit 32 bits wherever the eye is.
        let (eye, Bounds { min, max }) = (field.to_cells(view.eye()), nearest.block.samples().grown(1 << 14).bounds());
        let anchor = SampleBox::around(Bounds { min: eye.clamp(min, max), max }).low;
        let instance = |DrawItem { block, fade, .. }: &DrawItem| {
            (block.samples().low - anchor)
                .saturating_mul(IVec3::splat(EDGE_STEPS))
                .extend(block.level as i32 | (*fade as i32) << FADE_SHIFT)
        };
        self.instances.clear();
        self.instances.extend(self.visible.iter().map(instance));

        let uniforms = uniforms(field, anchor, view, &self.rock, draw_list.fade_progress());
        // The draws that do not fade come first, with a pipeline that has no discard to hinder the early depth test.
        for fades in [false, true] {
            let mut items = (0..).zip(&self.visible).filter(|(_, item)| (item.fade != Fade::None) == fades).peekable();
            if items.peek().is_none() {
                continue;
            }
            let variant = variant(&pass.target, fades, self.diagnostics);
            pass.bind(&mut self.program, variant, view, light, &uniforms, Some(&self.bindings))?;
            pass.bind_geometry(pool, 0, &self.instances)?;
            pass.bind_indices(pool, vk::IndexType::UINT32);
            pass.cull_back_faces();
            for (instance, &DrawItem { first_vertex, first_triangle, triangles, .. }) in items {
                match first_triangle {
                    Some(first) => pass.draw_indexed(
                        3 * first..3 * (first + triangles),
                        first_vertex as i32,
                        instance..instance + 1,
                    ),
                    None => pass.draw_unindexed(first_vertex..first_vertex + 3 * triangles, instance),
                }
            }
        }
        Ok(())
    }
}

fn variant(target: &Target, fades: bool, diagnostics: VoxelDiagnostics) -> Variant {
    let mut options = Options::empty();
    options.set(Options::FADES, fades);
    options.set(Options::COLOR_BY_LEVEL, diagnostics.color_by_level && target.has_color());
    options.set(Options::DEPTH_ONLY, !target.has_color());
    Variant { options: options.bits(), discards: fades, wireframe: diagnostics.wireframe, ..Variant::default() }
}

fn uniforms(field: &VoxelField, anchor: IVec3, view: &View, rock: &Rock, fade: f32) -> VoxelBlock {
    let (cell_size, x_axis) = (field.settings.cell_size, field.to_world_axes.x_axis.as_vec3());
    let tiles_per_cell = cell_size / f64::from(rock.texture_size.max(1e-6));
    let place = anchor.as_dvec3() * tiles_per_cell + 0.5 * TEXTURE_PERIOD;
    VoxelBlock {
        anchor_position: (field.to_world(anchor.as_dvec3()) - view.eye()).as_vec3(),
        metres_per_step: (cell_size / f64::from(EDGE_STEPS)) as f32,
        anchor_in_texture: (place.rem_euclid(DVec3::splat(TEXTURE_PERIOD)) - 0.5 * TEXTURE_PERIOD).as_vec3(),
        tiles_per_step: (tiles_per_cell / f64::from(EDGE_STEPS)) as f32,
        rock_color: rock.color,
        striation: rock.striation,
        ground_color: rock.ground_color,
        bump: rock.bump,
        heading: Vec2::new(x_axis.x, x_axis.z),
        detail: rock.detail,
        marble: rock.marble,
        fade,
        bounce: rock.bounce,
    }
}

#[cfg(test)]
mod tests {
    use super::VoxelBlock;
    use crate::gpu::shader_tests::assert_layout;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(VoxelBlock: anchor_position, metres_per_step, anchor_in_texture, tiles_per_step, rock_color,
            striation, ground_color, bump, heading, detail, marble, fade, bounce);
    }
}
