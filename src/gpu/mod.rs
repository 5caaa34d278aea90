//! Vulkan plumbing, and the contract with a host that owns the device.
//!
//! A host asks for [`Requirements`], creates its device, and lends it to [`Gpu::new`]. Each frame it then calls
//! [`Gpu::begin_frame`], each technique's `prepare` with that [`Frame`], and, inside its own rendering scope, each
//! technique's `draw` with a [`Pass`]. Nothing here starts a thread, and nothing submits or waits unless the host
//! gives a [`Submit`] callback.

mod allocator;
mod barrier;
mod bindings;
mod buffer;
mod commands;
#[cfg(feature = "shaderc")]
mod compiler;
mod constant;
mod context;
mod counted;
mod device;
mod download;
mod features;
mod feedback;
mod frame;
#[cfg(feature = "shaderc")]
mod hot_reload;
mod image;
mod indirect;
mod interrupt;
mod labels;
mod owned;
mod pass;
mod patched;
mod pipeline;
mod predicate;
pub(crate) mod profile;
mod recent;
mod rendering;
mod ring;
mod shader;
#[cfg(test)]
pub(crate) mod shader_tests;
mod shading;
mod stats;
mod streams;
mod sunlight;
mod tally;
mod target;
mod texels;
mod timer;
mod upload;

pub use crate::features::Features;
pub use allocator::{Allocator, GpuAllocator, Memory, MemoryRequest, MemoryUse};
#[cfg(feature = "shaderc")]
pub use compiler::{ShaderError, compile_shaders};
pub use context::{FrameNumbers, Gpu, GpuSettings, HostDevice};
pub use features::{DeviceFeatures, Limits, Requirements};
pub use frame::Frame;
#[cfg(feature = "shaderc")]
pub use hot_reload::HotReload;
pub use interrupt::{DepthImage, Interruptions, Submit};
pub use pass::Pass;
pub use shading::Shading;
pub use stats::{FrameStats, GpuTimes, PassTime};
pub use target::{ColorOutput, Target};

pub(crate) use crate::shader_constants::{shader_constant, shader_constants, shader_options};
pub(crate) use barrier::Use;
pub(crate) use bindings::{Binding, Bindings};
pub(crate) use buffer::Buffer;
pub(crate) use commands::Commands;
#[cfg(feature = "shaderc")]
pub(crate) use compiler::{compile_with, stage as shader_stage};
pub(crate) use constant::{ConstantBuffer, Texture, unless_full};
pub(crate) use counted::FrameSerial;
pub(crate) use device::Device;
pub(crate) use download::Download;
pub(crate) use feedback::{Capture, FeedbackCommands, FeedbackPass, FeedbackProgram, Points, StreamedList};
pub(crate) use image::{Filter, Image, ImageShape, sampler};
pub(crate) use indirect::{CountedDraws, Groups};
pub(crate) use interrupt::SampledDepth;
pub(crate) use owned::Owned;
pub(crate) use patched::PatchedBuffer;
pub(crate) use pipeline::{ComputeProgram, DepthUse, GraphicsProgram, GraphicsState, Variant, vertex_attribute};
pub(crate) use predicate::{IndirectDraws, Predicates};
pub(crate) use shader::{Shader, Specialization, shader};
pub(crate) use streams::VertexStream;
pub(crate) use sunlight::{CastShadows, MAX_CASCADES, ShadowBlock};
pub(crate) use tally::{Counted, Tally};
pub(crate) use texels::TexelView;
pub(crate) use upload::Staged;
