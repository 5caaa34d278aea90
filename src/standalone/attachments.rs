//! The attachments that a frame needs besides its final picture: depth, and multisampled or HDR colour if asked for.

use std::slice::from_ref;
use std::sync::Arc;

use ash::vk::{self, ImageUsageFlags as Usage};
use glam::UVec2;

use super::hdr::HdrTarget;
use super::settings::Output;
use crate::error::Result;
use crate::gpu::{DepthImage, Device, Frame, Gpu, Image, ImageShape, Interruptions, Pass, Submit, Target, Use};

pub(super) struct Attachments {
    pub target: Target,
    pub depth: Image,
    /// Drawn into and then resolved to the picture.
    multisampled: Option<Image>,
    hdr: Option<HdrTarget>,
    /// Whether they have left their undefined layout.
    pub used: bool,
    /// Whether the last frame left its rendering scope and came back.
    was_interrupted: bool,
    device: Arc<Device>,
}

impl Attachments {
    pub fn new(gpu: &Gpu, Output { target, format, glow }: Output, size: UVec2) -> Result<Self> {
        let image = |name, format, usage| {
            Image::new(
                &gpu.device,
                name,
                ImageShape { samples: target.samples, ..ImageShape::flat(format, size) },
                usage,
            )
        };
        let read = Usage::TRANSFER_SRC | Usage::SAMPLED;
        let depth = image("picture", target.depth_format, Usage::DEPTH_STENCIL_ATTACHMENT | read)?;
        let multisampled = (target.samples != vk::SampleCountFlags::TYPE_1)
            .then(|| image("multisampled picture", target.color_format, Usage::COLOR_ATTACHMENT))
            .transpose()?;
        let hdr = glow.map(|glow| HdrTarget::new(gpu, size, format, &glow)).transpose()?;
        Ok(Self { target, depth, multisampled, hdr, used: false, was_interrupted: false, device: gpu.device.clone() })
    }

    pub fn size(&self) -> UVec2 {
        self.depth.shape.size
    }

    pub fn area(&self) -> vk::Rect2D {
        vk::Extent2D { width: self.size().x, height: self.size().y }.into()
    }

    pub fn memory_bytes(&self) -> u64 {
        [Some(&self.depth), self.multisampled.as_ref(), self.hdr.as_ref().map(|hdr| &hdr.image)]
            .into_iter()
            .flatten()
            .map(|image| image.handle.memory_bytes())
            .sum()
    }

    /// Clears them and calls `draw`. The result ends up in `picture`, which is in [`Use::ColorAttachment`].
    pub fn render(
        &mut self,
        frame: &mut Frame<'_>,
        picture: vk::ImageView,
        submit: &mut Submit<'_>,
        draw: impl FnOnce(&mut Pass<'_, '_>) -> Result<()>,
    ) -> Result<()> {
        let color_target = self.hdr.as_mut().map_or(picture, |hdr| hdr.begin(frame));
        let drawn = self.render_scope(frame, color_target, submit, draw);
        drawn.and(self.hdr.as_mut().map_or(Ok(()), |hdr| hdr.composite(frame, picture)))
    }

    fn render_scope(
        &mut self,
        frame: &mut Frame<'_>,
        picture: vk::ImageView,
        submit: &mut Submit<'_>,
        draw: impl FnOnce(&mut Pass<'_, '_>) -> Result<()>,
    ) -> Result<()> {
        let used = std::mem::replace(&mut self.used, true);
        let multisampled = self.multisampled.iter().map(|image| (image, Use::ColorAttachment));
        for (image, usage) in multisampled.chain([(&self.depth, Use::DepthAttachment)]) {
            frame.commands().image_barrier(image, if used { usage } else { Use::Nothing }, usage);
        }
        let kept = |view, usage: Use| {
            let attachment = vk::RenderingAttachmentInfo::default().image_view(view).image_layout(usage.layout());
            attachment.load_op(vk::AttachmentLoadOp::LOAD).store_op(vk::AttachmentStoreOp::STORE)
        };
        let color = kept(self.multisampled.as_ref().map_or(picture, |image| image.view.raw), Use::ColorAttachment);
        let depth = kept(self.depth.view.raw, Use::DepthAttachment);
        let resolved = color.resolve_mode(vk::ResolveModeFlags::AVERAGE).resolve_image_view(picture);
        let resolved = resolved.resolve_image_layout(Use::ColorAttachment.layout());
        let scope = vk::RenderingInfo::default().render_area(self.area()).layer_count(1);

        // Samples are resolved once: by the first scope if that is expected to be the only one, or else by one of its own.
        let resolves_at_once = self.multisampled.is_some() && !self.was_interrupted;
        let far = vk::ClearDepthStencilValue { depth: self.target.depth.far(), stencil: 0 };
        let black = vk::ClearColorValue { float32: [0.0, 0.0, 0.0, 1.0] };
        let [first_color, first_depth] = [
            (if resolves_at_once { resolved } else { color }, vk::ClearValue { color: black }),
            (depth, vk::ClearValue { depth_stencil: far }),
        ]
        .map(|(attachment, value)| attachment.load_op(vk::AttachmentLoadOp::CLEAR).clear_value(value));

        let (image, view, layout) = (self.depth.raw(), depth.image_view, depth.image_layout);
        let submit = &mut |commands: &mut vk::CommandBuffer, fence| submit(commands, fence);
        let interruptions = Interruptions {
            resume: scope.color_attachments(from_ref(&color)).depth_attachment(&depth),
            submit: Some(submit),
            depth: Some(DepthImage { image, view, layout }),
        };
        let (device, before) = (&self.device, frame.stats.interruptions);
        // SAFETY: recording outside rendering. The attachments share a size, are in the layouts named, and are those of
        // the target; each scope ends only after the pass is gone.
        unsafe {
            let first = scope.color_attachments(from_ref(&first_color)).depth_attachment(&first_depth);
            device.raw.cmd_begin_rendering(frame.commands().raw, &first);
            let drawn = draw(&mut frame.interruptible_pass(&self.target, self.area(), interruptions));
            device.raw.cmd_end_rendering(frame.commands().raw);

            self.was_interrupted = frame.stats.interruptions > before;
            if self.multisampled.is_some() && (self.was_interrupted || !resolves_at_once) {
                frame.commands().buffers_barrier(&[Use::ColorAttachment], &[Use::ColorAttachment]);
                device.raw.cmd_begin_rendering(frame.commands().raw, &scope.color_attachments(from_ref(&resolved)));
                device.raw.cmd_end_rendering(frame.commands().raw);
            }
            drawn
        }
    }
}
