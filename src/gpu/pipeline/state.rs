//! The fixed state of graphics pipelines.

use ash::vk;

use crate::gpu::{Shader, Target};
use crate::view::Depth;

/// What all the pipelines of a program share.
#[derive(Clone, Copy)]
pub(crate) struct GraphicsState {
    pub vertex: Shader,
    pub fragment: Shader,
    /// Takes the place of `fragment` in a depth-only pass, where all that is left to do is to discard.
    pub cutout: Option<Shader>,
    pub vertex_bindings: &'static [vk::VertexInputBindingDescription],
    pub vertex_attributes: &'static [vk::VertexInputAttributeDescription],
    pub depth: DepthUse,
    /// Blends premultiplied colour over the target.
    pub blend: bool,
}

impl GraphicsState {
    pub(super) fn fragment_for(&self, target: &Target) -> Shader {
        self.cutout.filter(|_| !target.has_color()).unwrap_or(self.fragment)
    }

    /// A host's shader gets only what is opaque. It cannot cut what ours would, so there a depth-only pass decides.
    pub(super) fn under(self, host_shades: bool, variant: Variant) -> Self {
        let depth = match self.depth {
            own if !host_shades => own,
            DepthUse::Opaque if variant.discards || variant.alpha_to_coverage => DepthUse::Equal,
            DepthUse::Opaque => DepthUse::Opaque,
            _ => DepthUse::Probe,
        };
        Self { depth, blend: self.blend && !host_shades, ..self }
    }
}

pub(crate) const fn vertex_attribute(
    location: u32,
    binding: u32,
    format: vk::Format,
    offset: usize,
) -> vk::VertexInputAttributeDescription {
    vk::VertexInputAttributeDescription { location, binding, format, offset: offset as u32 }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DepthUse {
    /// Tests and writes.
    Opaque,
    /// Shows only where nothing nearer was drawn, and writes nothing.
    Background,
    /// Tests, and writes neither depth nor colour: for occlusion queries.
    Probe,
    /// Shows only where it has already left its own depth.
    Equal,
    Ignore,
}

/// What sets one pipeline of a program apart, besides its target.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Variant {
    /// The shaders' specialisation constant 1. Constant 0 is the target's [`ColorOutput`](crate::gpu::ColorOutput).
    pub options: u32,
    /// Whether the fragment shader discards, and so must run in a depth-only pass too.
    pub discards: bool,
    pub wireframe: bool,
    /// Triangle strips, which the largest index restarts.
    pub strips: bool,
    /// Alpha decides the samples that are covered, and is not written. It needs a colour attachment.
    pub alpha_to_coverage: bool,
}

pub(super) fn depth_state(usage: DepthUse, depth: Depth) -> vk::PipelineDepthStencilStateCreateInfo<'static> {
    // Equal passes too, so that a background at the far plane and a draw after a depth-only pass both show.
    let nearer = match depth {
        _ if usage == DepthUse::Equal => vk::CompareOp::EQUAL,
        Depth::Reversed => vk::CompareOp::GREATER_OR_EQUAL,
        Depth::Forward => vk::CompareOp::LESS_OR_EQUAL,
    };
    vk::PipelineDepthStencilStateCreateInfo::default()
        .depth_test_enable(usage != DepthUse::Ignore)
        .depth_write_enable(usage == DepthUse::Opaque)
        .depth_compare_op(nearer)
}

pub(super) fn blend_state(state: &GraphicsState, variant: Variant) -> vk::PipelineColorBlendAttachmentState {
    use vk::ColorComponentFlags as Channels;
    let written = match state.depth {
        DepthUse::Probe => Channels::empty(),
        _ if variant.alpha_to_coverage => Channels::R | Channels::G | Channels::B,
        _ => Channels::RGBA,
    };
    vk::PipelineColorBlendAttachmentState::default()
        .color_write_mask(written)
        .blend_enable(state.blend)
        .src_color_blend_factor(vk::BlendFactor::ONE)
        .dst_color_blend_factor(vk::BlendFactor::ONE_MINUS_SRC_ALPHA)
        .src_alpha_blend_factor(vk::BlendFactor::ONE)
        .dst_alpha_blend_factor(vk::BlendFactor::ONE_MINUS_SRC_ALPHA)
}
