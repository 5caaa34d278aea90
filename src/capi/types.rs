//! The structures that cross the boundary. A field of zeros always means the default, so later ones can be added.

use std::ffi::{c_char, c_void};

use ash::vk::{
    CommandBuffer as VkCommandBuffer, Device as VkDevice, DeviceMemory as VkDeviceMemory, Fence as VkFence,
    Format as VkFormat, Image as VkImage, ImageLayout as VkImageLayout, ImageView as VkImageView,
    Instance as VkInstance, MemoryRequirements as VkMemoryRequirements, PhysicalDevice as VkPhysicalDevice,
    PipelineCache as VkPipelineCache, Rect2D as VkRect2D, Result as VkResult, SampleCountFlags as VkSampleCountFlags,
};

/// cbindgen:ignore
#[allow(non_camel_case_types, reason = "Vulkan's own name, which the header must use")]
pub type PFN_vkGetInstanceProcAddr = Option<ash::vk::PFN_vkGetInstanceProcAddr>;
/// cbindgen:ignore
type VkRenderingInfo = ash::vk::RenderingInfo<'static>;

/// The version of this header, for `OrogenDeviceInfo::header_version`.
pub const OROGEN_HEADER_VERSION: u32 = 1;

/// Required: `dynamicRendering`.
pub const OROGEN_FEATURE_DYNAMIC_RENDERING: u64 = 1;
/// Required: `synchronization2`.
pub const OROGEN_FEATURE_SYNCHRONIZATION_2: u64 = 1 << 1;
/// `fillModeNonSolid`, for wireframes.
pub const OROGEN_FEATURE_FILL_MODE_NON_SOLID: u64 = 1 << 2;
/// `samplerAnisotropy`.
pub const OROGEN_FEATURE_SAMPLER_ANISOTROPY: u64 = 1 << 3;
/// The instance extension `VK_EXT_debug_utils`, for names and labels.
pub const OROGEN_FEATURE_DEBUG_UTILS: u64 = 1 << 4;
/// `VK_EXT_calibrated_timestamps`, for Tracy.
pub const OROGEN_FEATURE_CALIBRATED_TIMESTAMPS: u64 = 1 << 5;
/// `occlusionQueryPrecise`.
pub const OROGEN_FEATURE_OCCLUSION_QUERY_PRECISE: u64 = 1 << 6;
/// `VK_EXT_conditional_rendering`, with its feature.
pub const OROGEN_FEATURE_CONDITIONAL_RENDERING: u64 = 1 << 7;
/// `VK_EXT_transform_feedback`, with its feature.
pub const OROGEN_FEATURE_TRANSFORM_FEEDBACK: u64 = 1 << 8;
/// `geometryShader`.
pub const OROGEN_FEATURE_GEOMETRY_SHADER: u64 = 1 << 9;
/// `multiDrawIndirect`.
pub const OROGEN_FEATURE_MULTI_DRAW_INDIRECT: u64 = 1 << 10;
/// `drawIndirectFirstInstance`.
pub const OROGEN_FEATURE_DRAW_INDIRECT_FIRST_INSTANCE: u64 = 1 << 11;
/// `drawIndirectCount`, for pooled meshes. `orogen_choose_features` does not give it: add it if you enable it.
pub const OROGEN_FEATURE_DRAW_INDIRECT_COUNT: u64 = 1 << 12;
/// `shaderSampledImageArrayNonUniformIndexing`, for their textures. Add it likewise.
pub const OROGEN_FEATURE_TEXTURE_INDEXING: u64 = 1 << 13;
/// `textureCompressionBC`, so that block-compressed maps stay compressed. Add it likewise.
pub const OROGEN_FEATURE_TEXTURE_COMPRESSION_BC: u64 = 1 << 14;

/// What an `OrogenAllocator` is asked for.
#[repr(C)]
pub struct OrogenMemoryRequest {
    pub requirements: VkMemoryRequirements,
    /// Either of these two means that it must be mapped and host-coherent.
    pub host_writes: bool,
    pub host_reads: bool,
    /// True for a buffer, false for an image with optimal tiling.
    pub linear: bool,
}

/// A range of device memory.
#[repr(C)]
pub struct OrogenMemory {
    pub block: VkDeviceMemory,
    pub offset: u64,
    /// The address of its first byte, or null.
    pub mapped: *mut c_void,
    /// Your own name for it.
    pub token: u64,
}

/// Your source of device memory. It is called only within calls on the renderer.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct OrogenAllocator {
    pub user: *mut c_void,
    pub allocate: Option<
        unsafe extern "C" fn(
            user: *mut c_void,
            request: *const OrogenMemoryRequest,
            memory: *mut OrogenMemory,
        ) -> VkResult,
    >,
    pub release: Option<unsafe extern "C" fn(user: *mut c_void, memory: *const OrogenMemory)>,
}

/// Your Vulkan 1.3 device, as it was created.
#[repr(C)]
pub struct OrogenDeviceInfo {
    /// `OROGEN_HEADER_VERSION`.
    pub header_version: u32,
    pub get_instance_proc_addr: PFN_vkGetInstanceProcAddr,
    pub instance: VkInstance,
    pub physical_device: VkPhysicalDevice,
    pub device: VkDevice,
    /// That of the queue which frames are submitted to. It has graphics and compute.
    pub queue_family: u32,
    /// The `OROGEN_FEATURE_` bits that you enabled. No other feature is used.
    pub features: u64,
    /// Optional.
    pub pipeline_cache: VkPipelineCache,
    /// With no callbacks, the library allocates for itself.
    pub allocator: OrogenAllocator,
    /// The rings of uniform blocks and of uploads, which the frames in flight share. Zero is the default.
    pub constant_bytes: u32,
    pub staging_bytes: u32,
}

/// The attachments of your rendering scope.
#[repr(C)]
pub struct OrogenTarget {
    pub color_format: VkFormat,
    pub depth_format: VkFormat,
    pub stencil_format: VkFormat,
    /// Zero is one.
    pub samples: VkSampleCountFlags,
    /// True if you clear depth to 1. By default it is reversed, and cleared to 0.
    pub forward_depth: bool,
}

/// What to load. Text is UTF-8.
#[repr(C)]
pub struct OrogenSceneInfo {
    /// A scene file, an elevation file, a model or a `demo:` name.
    pub input: *const c_char,
    /// Each is `KEY=VALUE`.
    pub overrides: *const *const c_char,
    pub override_count: u32,
    /// Lets frames lack detail in order to be on time. A streamed terrain then gets one thread to decode on.
    pub interactive: bool,
}

/// One view of the world.
#[repr(C)]
pub struct OrogenView {
    /// In metres, with +Y up.
    pub eye: [f64; 3],
    /// A quaternion as x, y, z, w. It turns a camera that looks along -Z.
    pub orientation: [f64; 4],
    /// Column by column, to Vulkan's clip space.
    pub projection: [f32; 16],
    /// In pixels.
    pub width: u32,
    pub height: u32,
    /// The moment of animation.
    pub seconds: f64,
}

/// Where your frame loop stands.
#[repr(C)]
pub struct OrogenFrameInfo {
    /// A primary command buffer that is recording, outside rendering.
    pub commands: VkCommandBuffer,
    /// This frame's number: at least 1, and larger each time.
    pub recording: u64,
    /// The latest frame that the device has finished along with all before it, or 0.
    pub completed: u64,
}

/// A part of your rendering scope. All but `area` is optional, and lets occlusion culling run.
#[repr(C)]
pub struct OrogenPassInfo {
    pub area: VkRect2D,
    /// Lets the library end your scope and begin it again with this: the same attachments, each loaded and stored.
    pub resume: *const VkRenderingInfo,
    /// With `resume`, for `hiz`: the depth attachment, which can be sampled, a view of its depth, and its layout.
    pub depth_image: VkImage,
    pub depth_view: VkImageView,
    pub depth_layout: VkImageLayout,
    /// With `resume`, for `chc`: ends `*commands`, submits it with `fence`, and puts one that is recording in its place.
    pub submit:
        Option<unsafe extern "C" fn(user: *mut c_void, commands: *mut VkCommandBuffer, fence: VkFence) -> VkResult>,
    pub user: *mut c_void,
}

/// What the last finished frame cost.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct OrogenStats {
    pub cpu_ms: f64,
    pub triangles: u64,
    pub uploaded_bytes: u64,
    pub gpu_memory_bytes: u64,
    pub draws: u32,
    pub dispatches: u32,
    pub queries: u32,
    pub query_waits: u32,
    /// False if something was left for later frames to load or compute.
    pub complete: bool,
}

/// The device's time for one pass.
#[repr(C)]
pub struct OrogenPassTime {
    pub name: [c_char; 32],
    pub milliseconds: f64,
}

/// cbindgen:ignore
const _: () = {
    use crate::gpu::Features;
    assert!(OROGEN_FEATURE_DRAW_INDIRECT_COUNT == Features::DRAW_INDIRECT_COUNT.bits());
    assert!(OROGEN_FEATURE_TEXTURE_INDEXING == Features::TEXTURE_INDEXING.bits());
    assert!(OROGEN_FEATURE_TEXTURE_COMPRESSION_BC == Features::TEXTURE_COMPRESSION_BC.bits());
    assert!(OROGEN_FEATURE_DYNAMIC_RENDERING == Features::DYNAMIC_RENDERING.bits());
    assert!(OROGEN_FEATURE_SYNCHRONIZATION_2 == Features::SYNCHRONIZATION_2.bits());
    assert!(OROGEN_FEATURE_FILL_MODE_NON_SOLID == Features::FILL_MODE_NON_SOLID.bits());
    assert!(OROGEN_FEATURE_SAMPLER_ANISOTROPY == Features::SAMPLER_ANISOTROPY.bits());
    assert!(OROGEN_FEATURE_DEBUG_UTILS == Features::DEBUG_UTILS.bits());
    assert!(OROGEN_FEATURE_CALIBRATED_TIMESTAMPS == Features::CALIBRATED_TIMESTAMPS.bits());
    assert!(OROGEN_FEATURE_OCCLUSION_QUERY_PRECISE == Features::OCCLUSION_QUERY_PRECISE.bits());
    assert!(OROGEN_FEATURE_CONDITIONAL_RENDERING == Features::CONDITIONAL_RENDERING.bits());
    assert!(OROGEN_FEATURE_TRANSFORM_FEEDBACK == Features::TRANSFORM_FEEDBACK.bits());
    assert!(OROGEN_FEATURE_GEOMETRY_SHADER == Features::GEOMETRY_SHADER.bits());
    assert!(OROGEN_FEATURE_MULTI_DRAW_INDIRECT == Features::MULTI_DRAW_INDIRECT.bits());
    assert!(OROGEN_FEATURE_DRAW_INDIRECT_FIRST_INSTANCE == Features::DRAW_INDIRECT_FIRST_INSTANCE.bits());
    assert!(Features::all().bits() < 2 * OROGEN_FEATURE_TEXTURE_COMPRESSION_BC);
};
