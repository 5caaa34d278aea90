//! The attachments that stand behind any picture: depth, and multisampled colour.

use ash::vk::{self, ImageUsageFlags as Usage};
use glam::UVec2;

use crate::error::Result;
use crate::gpu::{Commands, Gpu, Image, ImageShape, Target, Use};

pub(super) struct Attachments {
    pub target: Target,
    pub depth: Image,
    /// Drawn into and then resolved to the picture.
    multisampled: Option<Image>,
    /// Whether they have left their undefined layout.
    pub used: bool,
}

impl Attachments {
    pub fn new(gpu: &Gpu, target: Target, size: UVec2) -> Result<Self> {
        let image = |name, format, usage| {
            Image::new(
                &gpu.device,
                name,
                ImageShape { samples: target.samples, ..ImageShape::flat(format, size) },
                usage,
            )
        };
        let depth = image("picture", target.depth_format, Usage::DEPTH_STENCIL_ATTACHMENT | Usage::TRANSFER_SRC)?;
        let multisampled = (target.samples != vk::SampleCountFlags::TYPE_1)
            .then(|| image("multisampled picture", target.color_format, Usage::COLOR_ATTACHMENT))
            .transpose()?;
        Ok(Self { target, depth, multisampled, used: false })
    }

    pub fn size(&self) -> UVec2 {
        self.depth.shape.size
    }

    pub fn area(&self) -> vk::Rect2D {
        vk::Extent2D { width: self.size().x, height: self.size().y }.into()
    }

    pub fn memory_bytes(&self) -> u64 {
        [Some(&self.depth), self.multisampled.as_ref()]
            .into_iter()
            .flatten()
            .map(|image| image.handle.memory_bytes())
            .sum()
    }

    /// Begins a cleared rendering scope that ends up in `picture`, which is in [`Use::ColorAttachment`].
    pub fn begin_rendering(&mut self, commands: Commands<'_>, picture: vk::ImageView) {
        let used = std::mem::replace(&mut self.used, true);
        let after_last_frame =
            |image, usage| commands.image_barrier(image, if used { usage } else { Use::Nothing }, usage);
        let cleared = |view, usage: Use, value| {
            let attachment = vk::RenderingAttachmentInfo::default().image_view(view).image_layout(usage.layout());
            attachment.load_op(vk::AttachmentLoadOp::CLEAR).clear_value(value).store_op(vk::AttachmentStoreOp::STORE)
        };
        let far = vk::ClearDepthStencilValue { depth: self.target.depth.far(), stencil: 0 };
        let black = vk::ClearColorValue { float32: [0.0, 0.0, 0.0, 1.0] };

        after_last_frame(&self.depth, Use::DepthAttachment);
        let depth = cleared(self.depth.view.raw, Use::DepthAttachment, vk::ClearValue { depth_stencil: far });
        let mut color = cleared(picture, Use::ColorAttachment, vk::ClearValue { color: black });
        if let Some(multisampled) = &self.multisampled {
            after_last_frame(multisampled, Use::ColorAttachment);
            color = color.image_view(multisampled.view.raw).store_op(vk::AttachmentStoreOp::DONT_CARE);
            color = color.resolve_mode(vk::ResolveModeFlags::AVERAGE).resolve_image_view(picture);
            color = color.resolve_image_layout(Use::ColorAttachment.layout());
        }
        let info = vk::RenderingInfo::default().render_area(self.area()).layer_count(1).depth_attachment(&depth);
        // SAFETY: recording outside rendering, and the attachments share a size and are in the layouts named.
        unsafe { commands.device.raw.cmd_begin_rendering(commands.raw, &info.color_attachments(&[color])) };
    }
}
