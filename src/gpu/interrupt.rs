//! Leaving the host's rendering scope and coming back, which occlusion culling has to: results are copied, depth is
//! read and commands are submitted only outside rendering.

use std::time::Instant;

use ash::prelude::VkResult;
use ash::vk;

use super::barrier::ImageUse;
use super::{Commands, Frame, Pass, Target, Use};
use crate::error::{Doing, Error, Result};

/// The host's way to submit a frame in parts.
///
/// It ends the command buffer, which is outside rendering, and submits it to the frames' queue with the fence, which
/// is the library's. It then puts another in its place, which is recording. The frame goes on in that one, and the
/// host ends with it. It must leave one that is recording even if it fails.
pub type Submit<'h> = dyn FnMut(&mut vk::CommandBuffer, vk::Fence) -> VkResult<()> + 'h;

/// The host's depth attachment, which was created with `SAMPLED` usage.
#[derive(Clone, Copy, Debug)]
pub struct DepthImage {
    /// The image. Its first level and layer are the attachment.
    pub image: vk::Image,
    /// A 2D view of its depth alone.
    pub view: vk::ImageView,
    /// The layout that it is rendered in, and is returned to.
    pub layout: vk::ImageLayout,
}

/// The depth attachment, while compute shaders may sample it.
#[derive(Clone, Copy)]
pub(crate) struct SampledDepth {
    pub view: vk::ImageView,
    pub layout: vk::ImageLayout,
    pub samples: vk::SampleCountFlags,
}

/// What a host lets the library do in the middle of its rendering scope. See [`Frame::interruptible_pass`].
#[non_exhaustive]
pub struct Interruptions<'h> {
    /// Begins the scope again: the same attachments, each loaded and stored. Leave out any resolve, and do that once
    /// at the end.
    pub resume: vk::RenderingInfo<'h>,
    /// For the methods that read queries within a frame.
    pub submit: Option<&'h mut Submit<'h>>,
    /// For the method that builds a depth pyramid.
    pub depth: Option<DepthImage>,
}

impl<'h> Interruptions<'h> {
    /// With no submits, and no reading of depth.
    pub fn new(resume: vk::RenderingInfo<'h>) -> Self {
        Self { resume, submit: None, depth: None }
    }
}

impl<'a> Frame<'a> {
    /// Like [`pass`](Self::pass), but occlusion culling may end the rendering scope and begin it again. Whenever a
    /// `draw` returns, the scope is open, in [`Pass::command_buffer`].
    ///
    /// # Safety
    /// - As for `pass`. The scope stores its attachments, and no query or conditional rendering of the host's is active.
    /// - Each field of `interruptions` is what its documentation says.
    pub unsafe fn interruptible_pass<'p>(
        &'p mut self,
        target: &Target,
        area: vk::Rect2D,
        interruptions: Interruptions<'p>,
    ) -> Pass<'p, 'a> {
        // SAFETY: the same contract.
        Pass { interruptions: Some(interruptions), ..unsafe { self.pass(target, area) } }
    }
}

impl<'a> Pass<'_, 'a> {
    /// The attachments that are being drawn to. A draw callback sees no colour format in a depth-only pass.
    pub fn target(&self) -> &Target {
        &self.target
    }

    /// Does `work` outside rendering. The scope is open again afterwards, whether or not that fails.
    pub(crate) fn interrupt<T>(&mut self, work: impl FnOnce(&mut Frame<'a>) -> Result<T>) -> Result<T> {
        self.outside(|frame, _| work(frame))
    }

    /// Does `work` outside rendering, and has the host submit all that has been recorded, with `fence`.
    pub(crate) fn submit(&mut self, fence: vk::Fence, work: impl FnOnce(&mut Frame<'a>)) -> Result<()> {
        self.outside(|frame, interruptions| {
            let submit = interruptions.submit.as_mut().ok_or(Error::Misuse("this pass has no way to submit"))?;
            work(frame);
            frame.stats.submits += 1;
            frame.labels.suspend(frame.commands());
            let started = Instant::now();
            let submitted = submit(&mut frame.command_buffer, fence);
            frame.idle += started.elapsed();
            frame.labels.resume(frame.commands());
            submitted.doing("submit part of a frame")
        })
    }

    /// Does `work` outside rendering, while compute shaders may sample the depth attachment.
    pub(crate) fn read_depth<T>(&mut self, work: impl FnOnce(&mut Frame<'a>, SampledDepth) -> Result<T>) -> Result<T> {
        let Target { depth_format, samples, .. } = self.target;
        self.outside(|frame, interruptions| {
            let depth = interruptions.depth.ok_or(Error::Misuse("this pass has no depth that can be read"))?;
            let is_general = depth.layout == vk::ImageLayout::GENERAL;
            let layout = if is_general { depth.layout } else { Use::ComputeSampled.layout() };
            let sampled = ImageUse { usage: Use::ComputeSampled, layout };
            let attached = ImageUse { usage: Use::DepthAttachment, layout: depth.layout };
            let range = first_layer(depth_format);
            frame.commands().barrier_in_layouts(depth.image, range, attached, sampled);
            let result = work(frame, SampledDepth { view: depth.view, layout, samples });
            frame.commands().barrier_in_layouts(depth.image, range, sampled, attached);
            result
        })
    }

    /// Lets `draw` fill the depth attachment alone.
    pub(crate) fn depth_only(&mut self, draw: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let whole = self.target;
        self.target = whole.depth_only();
        let drawn = self.interrupt(|_| Ok(())).and_then(|()| draw(self));
        self.target = whole;
        drawn.and(self.interrupt(|_| Ok(())))
    }

    fn outside<T>(&mut self, work: impl FnOnce(&mut Frame<'a>, &mut Interruptions<'_>) -> Result<T>) -> Result<T> {
        let interruptions = self.interruptions.as_mut().ok_or(Error::Misuse("this pass cannot be interrupted"))?;
        let Commands { device, raw } = self.frame.commands();
        // SAFETY: a pass is inside rendering, and its host allowed this.
        unsafe { device.raw.cmd_end_rendering(raw) };
        self.frame.stats.interruptions += 1;
        let result = work(self.frame, interruptions);

        let (commands, mut resume) = (self.frame.commands(), interruptions.resume);
        const ATTACHMENTS: &[Use] = &[Use::ColorAttachment, Use::DepthAttachment];
        commands.buffers_barrier(ATTACHMENTS, ATTACHMENTS);
        if !self.target.has_color() {
            resume.color_attachment_count = 0;
        }
        // SAFETY: recording outside rendering, and the host vouches for the attachments.
        unsafe { commands.device.raw.cmd_begin_rendering(commands.raw, &resume) };
        result
    }
}

/// A layout changes for depth and stencil together.
fn first_layer(format: vk::Format) -> vk::ImageSubresourceRange {
    use vk::{Format as F, ImageAspectFlags as Aspect};
    let has_stencil = matches!(format, F::D16_UNORM_S8_UINT | F::D24_UNORM_S8_UINT | F::D32_SFLOAT_S8_UINT);
    let aspect = if has_stencil { Aspect::DEPTH | Aspect::STENCIL } else { Aspect::DEPTH };
    vk::ImageSubresourceRange::default().aspect_mask(aspect).level_count(1).layer_count(1)
}
