//! The programs that draw boxes: as proxies in queries, and as outlines of the classification.

use std::mem::offset_of;
use std::ops::Range;

use ash::vk::{self, Format};

use super::proxy::Proxy;
use crate::error::Result;
use crate::gpu::{
    Buffer, DepthUse, Gpu, GraphicsProgram, GraphicsState, Pass, Target, Variant, VertexStream, shader,
    vertex_attribute as attribute,
};
use crate::view::{Depth, Light, View};

const STRIP_VERTICES: u32 = 14;
const STRIDE: u32 = size_of::<Proxy>() as u32;
const ATTRIBUTES: [vk::VertexInputAttributeDescription; 3] = [
    attribute(0, 0, Format::R32G32B32_SFLOAT, offset_of!(Proxy, low)),
    attribute(1, 0, Format::R32G32B32_SFLOAT, offset_of!(Proxy, high)),
    attribute(2, 0, Format::R8G8B8A8_UNORM, offset_of!(Proxy, color)),
];
const OUTLINES: GraphicsState = GraphicsState {
    vertex: shader!("visibility/outline.vert"),
    fragment: shader!("visibility/outline.frag"),
    cutout: None,
    vertex_bindings: &[vk::VertexInputBindingDescription {
        binding: 0,
        stride: STRIDE,
        input_rate: vk::VertexInputRate::INSTANCE,
    }],
    vertex_attributes: &ATTRIBUTES,
    depth: DepthUse::Background,
    blend: true,
};
const PROXIES: GraphicsState = GraphicsState {
    vertex: shader!("visibility/proxy.vert"),
    vertex_attributes: ATTRIBUTES.split_at(2).0,
    depth: DepthUse::Probe,
    blend: false,
    ..OUTLINES
};

/// How much nearer than a box a test takes it to be: a few steps of the depth buffer. Reversed float depth in
/// perspective is precise in proportion to distance, which a proxy's margin covers.
pub(super) fn depth_bias(target: &Target, view: &View) -> f32 {
    match target.depth_format {
        Format::D16_UNORM | Format::D16_UNORM_S8_UINT => 3.0 / 65_535.0,
        Format::D32_SFLOAT | Format::D32_SFLOAT_S8_UINT if target.depth == Depth::Reversed && view.is_perspective() => {
            0.0
        }
        _ => 6e-7,
    }
}

/// What depth is multiplied by to grow towards the eye.
pub(super) fn nearness_sign(target: &Target) -> f32 {
    1.0 - 2.0 * target.depth.far()
}

pub(super) struct BoxProgram(GraphicsProgram);

impl BoxProgram {
    /// Its pipeline for `target` is built now.
    pub fn for_proxies(gpu: &Gpu, target: &Target) -> Result<Self> {
        let mut program = GraphicsProgram::with_streams(gpu, PROXIES, &[])?;
        program.pipeline(target, strips())?;
        Ok(Self(program))
    }

    pub fn for_outlines(gpu: &Gpu) -> Result<Self> {
        GraphicsProgram::with_streams(gpu, OUTLINES, &[]).map(Self)
    }

    pub fn bind(&mut self, pass: &mut Pass<'_, '_>, view: &View, boxes: &Buffer) -> Result<()> {
        let bias = depth_bias(&pass.target, view) * nearness_sign(&pass.target);
        pass.bind(&mut self.0, strips(), view, &Light::default(), &bias, None)?;
        pass.cull_back_faces();
        pass.bind_streams([VertexStream { buffer: boxes, offset: 0, stride: STRIDE.into() }]);
        Ok(())
    }

    pub fn draw(&self, pass: &mut Pass<'_, '_>, boxes: Range<u32>) {
        pass.draw_strips(STRIP_VERTICES, boxes);
    }
}

fn strips() -> Variant {
    Variant { strips: true, ..Variant::default() }
}
