//! The host's attachments, as far as pipelines need to know them.

use ash::vk;

use super::shader_constant;
use crate::view::Depth;

/// The attachments of a rendering scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Target {
    /// The format of the one colour attachment, or `UNDEFINED` for a depth-only pass.
    pub color_format: vk::Format,
    /// The format of the depth attachment.
    pub depth_format: vk::Format,
    /// The format of the stencil attachment, if the scope has one. It is neither tested nor written.
    pub stencil_format: vk::Format,
    /// Samples a pixel.
    pub samples: vk::SampleCountFlags,
    /// Which way depth runs.
    pub depth: Depth,
    /// What to write to the colour attachment.
    pub output: ColorOutput,
    /// Whether the frame has drawn the sun's shadows. `Frame::pass` sets it.
    pub(crate) receives_shadows: bool,
    /// The number of the host's [`Shading`](super::Shading), which then also gives the colour attachments.
    pub(crate) shading: Option<u64>,
}

impl Target {
    /// One sample a pixel, reversed depth, no stencil, and the output that suits `color_format`.
    pub fn new(color_format: vk::Format, depth_format: vk::Format) -> Self {
        Self {
            color_format,
            depth_format,
            stencil_format: vk::Format::UNDEFINED,
            samples: vk::SampleCountFlags::TYPE_1,
            depth: Depth::Reversed,
            output: ColorOutput::suited_to(color_format),
            receives_shadows: false,
            shading: None,
        }
    }

    /// The same attachments without colour.
    pub(crate) fn depth_only(&self) -> Self {
        Self { color_format: vk::Format::UNDEFINED, receives_shadows: false, shading: None, ..*self }
    }

    /// Whether the library's own fragment shaders give it its colour.
    pub(crate) fn is_shaded_here(&self) -> bool {
        self.has_color() && self.shading.is_none()
    }

    pub(crate) fn has_color(&self) -> bool {
        self.color_format != vk::Format::UNDEFINED
    }
}

/// What shaders write to the colour attachment. Shading itself is always in linear light.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColorOutput {
    /// Linear light, for a host that exposes and tone-maps by itself. The default for float formats.
    Linear = shader_constant!("common/constants.glsl", OUTPUT_LINEAR) as isize,
    /// Exposed and tone-mapped, still linear. The default for sRGB formats, which encode it as they store.
    ToneMapped = shader_constant!("common/constants.glsl", OUTPUT_TONE_MAPPED) as isize,
    /// Exposed, tone-mapped and sRGB-encoded. The default for other formats.
    Encoded = shader_constant!("common/constants.glsl", OUTPUT_ENCODED) as isize,
}

impl ColorOutput {
    fn suited_to(format: vk::Format) -> Self {
        use vk::Format as F;
        match format {
            F::R16G16B16A16_SFLOAT
            | F::R32G32B32A32_SFLOAT
            | F::B10G11R11_UFLOAT_PACK32
            | F::E5B9G9R9_UFLOAT_PACK32 => Self::Linear,
            F::R8G8B8A8_SRGB | F::B8G8R8A8_SRGB | F::A8B8G8R8_SRGB_PACK32 => Self::ToneMapped,
            _ => Self::Encoded,
        }
    }
}
