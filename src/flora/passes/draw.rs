//! The pass that draws a layer: one draw for grass, or one each for solids, foliage and impostors.

use std::f64::consts::TAU;
use std::sync::Arc;

use ash::vk;
use bytemuck::Pod;
use glam::{DVec2, DVec3, DVec4, IVec3, Vec3Swizzles};

use super::Resident;
use super::blocks::FloraBlock;
use super::lists::Sight;
use crate::error::Result;
use crate::flora::planting::Field;
use crate::flora::{FloraDiagnostics, Wind};
use crate::formats::model::Wrap;
use crate::gpu::{
    self, Bindings, ConstantBuffer, DepthUse, Device, Filter, Frame, Gpu, GraphicsProgram, GraphicsState, Owned, Pass,
    Shader, Target, Variant, shader, vertex_attribute,
};
use crate::view::{Light, View};

/// The most quads in an instance: a page of cards, or a piece of a mesh.
const MOST_QUADS: u16 = 128;
/// The wind's waves: metres from crest to crest, radians off the wind's direction, and seconds from crest to crest.
const WAVES: [(f64, f64, f64); 4] = [(47.0, 0.2, 7.3), (13.0, -0.5, 3.1), (5.3, 0.9, 1.9), (400.0, 0.0, 1.1)];

const fn state(vertex: Shader) -> GraphicsState {
    const fn instances(stride: u32) -> vk::VertexInputBindingDescription {
        vk::VertexInputBindingDescription { binding: 1, stride, input_rate: vk::VertexInputRate::INSTANCE }
    }
    GraphicsState {
        vertex,
        fragment: shader!("flora/plant.frag"),
        cutout: None,
        vertex_bindings: const { &[instances(4)] },
        vertex_attributes: const { &[vertex_attribute(0, 1, vk::Format::R32_UINT, 0)] },
        depth: DepthUse::Opaque,
        blend: false,
    }
}

const MESH: GraphicsState = GraphicsState {
    vertex_bindings: &[vk::VertexInputBindingDescription {
        binding: 1,
        stride: 8,
        input_rate: vk::VertexInputRate::INSTANCE,
    }],
    vertex_attributes: &[vertex_attribute(0, 1, vk::Format::R32G32_UINT, 0)],
    ..state(shader!("flora/mesh.vert"))
};

/// What a draw holds.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Grass,
    Solids,
    Foliage,
    Impostors,
}

impl Part {
    fn of(layer: &Resident) -> &'static [Self] {
        if layer.look.impostors.is_some() { &[Self::Solids, Self::Foliage, Self::Impostors] } else { &[Self::Grass] }
    }

    fn state(self) -> GraphicsState {
        match self {
            Self::Grass => state(shader!("flora/grass.vert")),
            Self::Solids | Self::Foliage => MESH,
            Self::Impostors => state(shader!("flora/impostor.vert")),
        }
    }

    fn variant(self, target: &Target, diagnostics: FloraDiagnostics) -> Variant {
        let alpha_to_coverage = target.has_color() && target.samples != vk::SampleCountFlags::TYPE_1;
        // The bits of `options` in `glsl/flora/options.glsl`.
        let options = [
            self == Self::Solids,
            self == Self::Impostors,
            !target.has_color(),
            alpha_to_coverage,
            diagnostics.color_by_level,
        ];
        let options = options.into_iter().rev().fold(0, |bits, is_set| bits << 1 | u32::from(is_set));
        Variant { options, discards: true, wireframe: diagnostics.wireframe, alpha_to_coverage, ..Variant::default() }
    }
}

/// What all the views of a frame share.
#[derive(Clone, Copy)]
pub(in crate::flora) struct Moment {
    pub eye: DVec3,
    pub time: f64,
    pub frame: u32,
    pub light: Light,
    pub wind: Wind,
}

/// Trilinear. Cards face the camera, so anisotropy would buy little.
pub(in crate::flora) struct Samplers {
    pub(super) clamping: Owned<vk::Sampler>,
    pub(super) tiling: Owned<vk::Sampler>,
}

pub(in crate::flora) struct Drawer {
    /// For each [`Part`] that any layer has: depth alone, and then colour.
    programs: [Option<[GraphicsProgram; 2]>; 4],
    indices: ConstantBuffer,
    pub samplers: Samplers,
    pub diagnostics: FloraDiagnostics,
}

impl Drawer {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let sampler = |wrap| gpu::sampler(device, "flora", Filter::Trilinear([wrap; 2]));
        let indices = (0..MOST_QUADS).flat_map(|quad| [0, 1, 2, 0, 2, 3].map(|corner| 4 * quad + corner));
        Ok(Self {
            programs: Default::default(),
            indices: ConstantBuffer::new(device, "flora quads", indices.flat_map(u16::to_ne_bytes).collect())?,
            samplers: Samplers { clamping: sampler(Wrap::Clamp)?, tiling: sampler(Wrap::Repeat)? },
            diagnostics: FloraDiagnostics::default(),
        })
    }

    /// Builds the pipelines that `layer` needs and no earlier one did. All layers' sets have one layout.
    pub fn provide_for(&mut self, gpu: &Gpu, target: &Target, layer: &Resident) -> Result<()> {
        for &part in Part::of(layer) {
            if let program @ None = &mut self.programs[part as usize] {
                let cutout = GraphicsState { fragment: shader!("flora/cutout.frag"), ..part.state() };
                let depth_only = Target::new(vk::Format::UNDEFINED, target.depth_format);
                let [depth, color] =
                    [(cutout, &depth_only), (part.state(), if target.has_color() { target } else { &depth_only })].map(
                        |(state, target)| {
                            GraphicsProgram::new(
                                gpu,
                                state,
                                Some(&layer.cards),
                                target,
                                part.variant(target, self.diagnostics),
                            )
                        },
                    );
                *program = Some([depth?, color?]);
            }
        }
        Ok(())
    }

    /// Returns whether all has arrived.
    pub fn upload(&mut self, frame: &mut Frame<'_>) -> Result<bool> {
        self.indices.upload(frame).map(|()| self.indices.is_complete())
    }

    pub fn draw(&mut self, pass: &mut Pass<'_, '_>, view: &View, moment: &Moment, layer: &mut Resident) -> Result<()> {
        let is_shadow = !pass.target.has_color() && !view.is_perspective();
        if (is_shadow && !layer.casts_shadows) || !layer.look.is_complete() || !self.indices.is_complete() {
            return Ok(());
        }
        let sight = Sight::new((!self.diagnostics.no_culling).then_some(view), moment.eye);
        let block = constants(&layer.field, view, moment);
        let (parts, seen) = (Part::of(layer), (view, &moment.light, &block));
        let Resident { field, look, lists, cards, meshes, .. } = layer;
        for &part in parts {
            if let Part::Solids | Part::Foliage = part {
                let pieces = &look.pieces[usize::from(part == Part::Foliage)];
                let is_one_sided = part == Part::Solids && !look.is_two_sided;
                self.quads(pass, (part, is_one_sided), seen, meshes, (lists.pieces(&sight, pieces), pieces.size))?;
            } else {
                self.quads(pass, (part, false), seen, cards, (lists.pages(&sight, field), field.grid.page_plants))?;
            }
        }
        Ok(())
    }

    fn quads<T: Pod>(
        &mut self,
        pass: &mut Pass<'_, '_>,
        (part, is_one_sided): (Part, bool),
        (view, light, block): (&View, &Light, &FloraBlock),
        bindings: &Bindings,
        (instances, quads_in_each): (&[T], u32),
    ) -> Result<()> {
        let Some(programs) = self.programs[part as usize].as_mut().filter(|_| !instances.is_empty()) else {
            return Ok(());
        };
        let program = &mut programs[usize::from(pass.target.has_color())];
        pass.bind(program, part.variant(&pass.target, self.diagnostics), (view, light), block, Some(bindings))?;
        pass.bind_geometry(&self.indices.buffer, 0, instances)?;
        if is_one_sided {
            pass.cull_back_faces();
        }
        pass.draw_indexed(0..6 * quads_in_each, 0, 0..instances.len() as u32);
        Ok(())
    }
}

fn constants(field: &Field, view: &View, moment: &Moment) -> FloraBlock {
    let (grid, eye) = (&field.grid, view.eye());
    let floor = (moment.eye.y - grid.origin.y).clamp(-1e9, 1e9) as i32;
    // Bearings run clockwise from north, which is -Z, and the wind goes the other way.
    let downwind = DVec2::from_angle(f64::from(moment.wind.bearing + 90.0).to_radians());
    let waves = WAVES.map(|(length, angle, _)| downwind.rotate(DVec2::from_angle(angle)) * TAU / length);
    let phases =
        [0, 1, 2, 3].map(|at| (waves[at].dot((eye - grid.origin).xz()) - TAU * moment.time / WAVES[at].2) % TAU);
    FloraBlock {
        corner: (grid.corner(field.centre).extend(grid.origin.y + f64::from(floor)).xzy() - eye).as_vec3(),
        cell_size: grid.cell_size() as f32,
        viewer: (moment.eye - eye).as_vec3(),
        range: grid.range as f32,
        centre: IVec3::new(field.centre.x, floor, field.centre.y),
        page_shift: grid.page_plants.ilog2(),
        waves_x: DVec4::from(waves.map(|wave| wave.x)).as_vec4(),
        waves_z: DVec4::from(waves.map(|wave| wave.y)).as_vec4(),
        phases: DVec4::from(phases).as_vec4(),
        wind: downwind.as_vec2() * moment.wind.strength,
        thinning: grid.thinning.min(1e9) as f32,
        frame: moment.frame,
    }
}
