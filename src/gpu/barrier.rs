//! The one table from a resource's use to its stage, access and layout. Barriers name two uses and nothing else.

use ash::vk::{self, AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stage};

use super::{Buffer, Commands, Image};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Use {
    /// Never used, so its contents are undefined.
    Nothing,
    Clear,
    CopySource,
    CopyDestination,
    /// Written by `Commands::update_buffer`.
    Update,
    /// Vertices, indices, uniform blocks or storage buffers that draws read.
    DrawInput,
    /// The arguments of indirect draws and dispatches.
    Indirect,
    /// Loaded from and stored to by compute shaders.
    ComputeStorage,
    /// Sampled by vertex or fragment shaders.
    DrawSampled,
    /// Sampled by compute shaders.
    ComputeSampled,
    /// Sampled by compute and fragment shaders.
    Sampled,
    /// Read by conditional rendering.
    Predicate,
    /// Written by transform feedback, counters included.
    Feedback,
    /// Read by the draws that feed transform feedback: as vertices, as their count, or by their shaders.
    FeedbackInput,
    /// Uniform blocks, texel buffers or storage buffers that compute shaders only read.
    ComputeInput,
    ColorAttachment,
    DepthAttachment,
    HostRead,
    /// A swapchain image whose acquire semaphore is waited for at the colour output stage.
    #[cfg(feature = "window")]
    Acquired,
    /// A swapchain image whose present semaphore is signalled at the colour output stage.
    #[cfg(feature = "window")]
    Present,
}

impl Use {
    fn scope(self) -> (Stage, Access, Layout) {
        match self {
            Self::Nothing => (Stage::NONE, Access::NONE, Layout::UNDEFINED),
            Self::Clear => (Stage::CLEAR, Access::TRANSFER_WRITE, Layout::TRANSFER_DST_OPTIMAL),
            Self::CopySource => (Stage::COPY, Access::TRANSFER_READ, Layout::TRANSFER_SRC_OPTIMAL),
            Self::CopyDestination => (Stage::COPY, Access::TRANSFER_WRITE, Layout::TRANSFER_DST_OPTIMAL),
            Self::Update => (Stage::ALL_TRANSFER, Access::TRANSFER_WRITE, Layout::UNDEFINED),
            Self::DrawInput => (
                Stage::INDEX_INPUT | Stage::VERTEX_ATTRIBUTE_INPUT | Stage::VERTEX_SHADER | Stage::FRAGMENT_SHADER,
                Access::INDEX_READ | Access::VERTEX_ATTRIBUTE_READ | Access::UNIFORM_READ | Access::SHADER_READ,
                Layout::UNDEFINED,
            ),
            Self::Indirect => (Stage::DRAW_INDIRECT, Access::INDIRECT_COMMAND_READ, Layout::UNDEFINED),
            Self::ComputeStorage => {
                (Stage::COMPUTE_SHADER, Access::SHADER_STORAGE_READ | Access::SHADER_STORAGE_WRITE, Layout::GENERAL)
            }
            Self::DrawSampled => (
                Stage::VERTEX_SHADER | Stage::FRAGMENT_SHADER,
                Access::SHADER_SAMPLED_READ,
                Layout::SHADER_READ_ONLY_OPTIMAL,
            ),
            Self::ComputeSampled => {
                (Stage::COMPUTE_SHADER, Access::SHADER_SAMPLED_READ, Layout::SHADER_READ_ONLY_OPTIMAL)
            }
            Self::Sampled => (
                Stage::COMPUTE_SHADER | Stage::FRAGMENT_SHADER,
                Access::SHADER_SAMPLED_READ,
                Layout::SHADER_READ_ONLY_OPTIMAL,
            ),
            Self::Predicate => {
                (Stage::CONDITIONAL_RENDERING_EXT, Access::CONDITIONAL_RENDERING_READ_EXT, Layout::UNDEFINED)
            }
            Self::ComputeInput => {
                (Stage::COMPUTE_SHADER, Access::UNIFORM_READ | Access::SHADER_READ, Layout::UNDEFINED)
            }
            Self::FeedbackInput => (
                Stage::DRAW_INDIRECT | Stage::VERTEX_ATTRIBUTE_INPUT | Stage::VERTEX_SHADER | Stage::GEOMETRY_SHADER,
                Access::TRANSFORM_FEEDBACK_COUNTER_READ_EXT
                    | Access::VERTEX_ATTRIBUTE_READ
                    | Access::UNIFORM_READ
                    | Access::SHADER_READ,
                Layout::SHADER_READ_ONLY_OPTIMAL,
            ),
            Self::Feedback => (
                Stage::TRANSFORM_FEEDBACK_EXT,
                Access::TRANSFORM_FEEDBACK_WRITE_EXT | Access::TRANSFORM_FEEDBACK_COUNTER_WRITE_EXT,
                Layout::UNDEFINED,
            ),
            Self::ColorAttachment => (
                Stage::COLOR_ATTACHMENT_OUTPUT,
                Access::COLOR_ATTACHMENT_READ | Access::COLOR_ATTACHMENT_WRITE,
                Layout::COLOR_ATTACHMENT_OPTIMAL,
            ),
            Self::DepthAttachment => (
                Stage::EARLY_FRAGMENT_TESTS | Stage::LATE_FRAGMENT_TESTS,
                Access::DEPTH_STENCIL_ATTACHMENT_READ | Access::DEPTH_STENCIL_ATTACHMENT_WRITE,
                Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
            ),
            Self::HostRead => (Stage::HOST, Access::HOST_READ, Layout::UNDEFINED),
            #[cfg(feature = "window")]
            Self::Acquired => (Stage::COLOR_ATTACHMENT_OUTPUT, Access::NONE, Layout::UNDEFINED),
            #[cfg(feature = "window")]
            Self::Present => (Stage::COLOR_ATTACHMENT_OUTPUT, Access::NONE, Layout::PRESENT_SRC_KHR),
        }
    }

    pub fn layout(self) -> Layout {
        self.scope().2
    }
}

/// A use of an image, and the layout that the image is in for it.
#[derive(Clone, Copy)]
pub(super) struct ImageUse {
    pub usage: Use,
    pub layout: Layout,
}

impl Commands<'_> {
    /// Makes the use `to` of `image` wait for the use `from`, keeping its contents.
    pub fn image_barrier(&self, image: &Image, from: Use, to: Use) {
        self.raw_image_barrier(image.raw(), image.shape.whole(), from, to);
    }

    /// The same for an image that the library does not own.
    pub fn raw_image_barrier(&self, image: vk::Image, range: vk::ImageSubresourceRange, from: Use, to: Use) {
        let [from, to] = [from, to].map(|usage| ImageUse { usage, layout: usage.layout() });
        self.barrier_in_layouts(image, range, from, to);
    }

    /// The same where the host chooses the layouts.
    pub(super) fn barrier_in_layouts(
        &self,
        image: vk::Image,
        range: vk::ImageSubresourceRange,
        from: ImageUse,
        to: ImageUse,
    ) {
        let ((src_stage, src_access, _), (dst_stage, dst_access, _)) = (from.usage.scope(), to.usage.scope());
        let barrier = vk::ImageMemoryBarrier2::default()
            .src_stage_mask(src_stage)
            .src_access_mask(src_access)
            .dst_stage_mask(dst_stage)
            .dst_access_mask(dst_access)
            .old_layout(from.layout)
            .new_layout(to.layout)
            .image(image)
            .subresource_range(range);
        self.barrier(&vk::DependencyInfo::default().image_memory_barriers(&[barrier]));
    }

    /// Makes the use `to` of `buffer` wait for the use `from`.
    pub fn buffer_barrier(&self, buffer: &Buffer, from: Use, to: Use) {
        let ((src_stage, src_access, _), (dst_stage, dst_access, _)) = (from.scope(), to.scope());
        let barrier = vk::BufferMemoryBarrier2::default()
            .src_stage_mask(src_stage)
            .src_access_mask(src_access)
            .dst_stage_mask(dst_stage)
            .dst_access_mask(dst_access)
            .buffer(buffer.raw())
            .size(vk::WHOLE_SIZE);
        self.barrier(&vk::DependencyInfo::default().buffer_memory_barriers(&[barrier]));
    }

    /// Makes the uses `to` of any buffer wait for the uses `from`, for passes that work on many buffers at once.
    pub fn buffers_barrier(&self, from: &[Use], to: &[Use]) {
        let joined = |uses: &[Use]| {
            let scopes = uses.iter().map(|usage| usage.scope());
            scopes.fold((Stage::NONE, Access::NONE), |all, (stage, access, _)| (all.0 | stage, all.1 | access))
        };
        let ((src_stage, src_access), (dst_stage, dst_access)) = (joined(from), joined(to));
        let barrier = vk::MemoryBarrier2::default()
            .src_stage_mask(src_stage)
            .src_access_mask(src_access)
            .dst_stage_mask(dst_stage)
            .dst_access_mask(dst_access);
        self.barrier(&vk::DependencyInfo::default().memory_barriers(&[barrier]));
    }

    fn barrier(&self, dependency: &vk::DependencyInfo<'_>) {
        // SAFETY: `Commands` is recording, and its callers place barriers outside rendering.
        unsafe { self.device.raw.cmd_pipeline_barrier2(self.raw, dependency) };
    }
}
