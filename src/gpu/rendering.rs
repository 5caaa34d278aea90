//! A rendering scope of the library's own, on a single attachment.

use ash::vk;
use glam::UVec2;

use super::{Frame, Pass, Target, Use};
use crate::error::Result;

impl Frame<'_> {
    /// Lets `draw` fill `attachment`. Depth starts far; colour starts undefined, for passes that cover it whole.
    ///
    /// # Safety
    /// The frame is outside rendering. `attachment` is a view of `size` texels, and is all that `target` describes:
    /// its colour, in [`Use::ColorAttachment`], or if it has none its depth, in [`Use::DepthAttachment`].
    pub(crate) unsafe fn render_into(
        &mut self,
        target: &Target,
        attachment: vk::ImageView,
        size: UVec2,
        draw: impl FnOnce(&mut Pass<'_, '_>) -> Result<()>,
    ) -> Result<()> {
        // SAFETY: the same contract.
        unsafe { self.render(target, attachment, size, vk::AttachmentLoadOp::CLEAR, draw) }
    }

    /// The same, but depth starts as it was.
    ///
    /// # Safety
    /// As [`render_into`](Self::render_into).
    pub(crate) unsafe fn render_over(
        &mut self,
        target: &Target,
        attachment: vk::ImageView,
        size: UVec2,
        draw: impl FnOnce(&mut Pass<'_, '_>) -> Result<()>,
    ) -> Result<()> {
        // SAFETY: the same contract.
        unsafe { self.render(target, attachment, size, vk::AttachmentLoadOp::LOAD, draw) }
    }

    /// # Safety
    /// As [`render_into`](Self::render_into).
    unsafe fn render(
        &mut self,
        target: &Target,
        attachment: vk::ImageView,
        size: UVec2,
        depth_load: vk::AttachmentLoadOp,
        draw: impl FnOnce(&mut Pass<'_, '_>) -> Result<()>,
    ) -> Result<()> {
        let area = vk::Extent2D { width: size.x, height: size.y }.into();
        let stored =
            vk::RenderingAttachmentInfo::default().image_view(attachment).store_op(vk::AttachmentStoreOp::STORE);
        let color = [stored.image_layout(Use::ColorAttachment.layout()).load_op(vk::AttachmentLoadOp::DONT_CARE)];
        let far =
            vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth: target.depth.far(), stencil: 0 } };
        let depth = stored.image_layout(Use::DepthAttachment.layout()).load_op(depth_load).clear_value(far);
        let info = vk::RenderingInfo::default().render_area(area).layer_count(1);
        let info = if target.has_color() { info.color_attachments(&color) } else { info.depth_attachment(&depth) };
        // SAFETY: the caller vouches for the attachment, and the scope ends only after the pass is gone.
        unsafe {
            self.commands().device.raw.cmd_begin_rendering(self.commands().raw, &info);
            let drawn = draw(&mut self.pass(target, area));
            self.commands().device.raw.cmd_end_rendering(self.commands().raw);
            drawn
        }
    }
}
