//! One frame of the standalone host, as its caller sees it.

use ash::vk;

use super::attachments::Attachments;
use crate::error::{Error, Result};
use crate::gpu::{Frame, Pass, Submit};
use crate::view::{Camera, View};

/// A frame to `prepare` in, and a picture to `draw` into.
pub struct Canvas<'c, 'a> {
    frame: &'c mut Frame<'a>,
    attachments: &'c mut Attachments,
    submit: &'c mut Submit<'c>,
    /// Taken by the frame's one `draw`.
    picture: Option<vk::ImageView>,
}

impl<'c, 'a> Canvas<'c, 'a> {
    /// Lets `record` fill `picture`, which is in `Use::ColorAttachment`. If it draws nothing, that is cleared.
    pub(super) fn record(
        frame: &'c mut Frame<'a>,
        attachments: &'c mut Attachments,
        picture: vk::ImageView,
        submit: &'c mut Submit<'c>,
        record: impl FnOnce(&mut Canvas<'_, '_>) -> Result<()>,
    ) -> Result<()> {
        let mut canvas = Self { frame, attachments, submit, picture: Some(picture) };
        let recorded = record(&mut canvas);
        if canvas.picture.is_some() {
            canvas.draw(|_| Ok(()))?;
        }
        recorded
    }

    /// The view of `camera` at this picture's size and depth convention.
    pub fn view(&self, camera: &Camera) -> View {
        camera.view(self.attachments.size(), self.attachments.target.depth)
    }

    /// The frame, for each technique's `prepare`.
    pub fn frame(&mut self) -> &mut Frame<'a> {
        self.frame
    }

    /// Clears the picture and lets techniques `draw` into it. A frame has one such call. The pass can be
    /// interrupted in every way, so all the methods of occlusion culling work in it.
    pub fn draw(&mut self, draw: impl FnOnce(&mut Pass<'_, '_>) -> Result<()>) -> Result<()> {
        let picture = self.picture.take().ok_or(Error::Misuse("Canvas::draw can be called once a frame"))?;
        self.attachments.render(self.frame, picture, self.submit, draw)
    }
}
