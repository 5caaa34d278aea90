//! Rendering with no display.

use std::sync::Arc;

use ash::vk;
use glam::UVec2;

use super::instance::Instance;
use super::offscreen::Offscreen;
use super::queue::Queue;
use super::settings::Output;
use super::{Adapter, Canvas, StandaloneSettings, adapter};
use crate::error::Result;
use crate::formats::Picture;
use crate::gpu::{FrameStats, Gpu, Target, profile};

/// A device of its own, and an 8-bit sRGB picture to render into.
pub struct Headless {
    queue: Queue,
    picture: Offscreen,
    output: Output,
}

impl Headless {
    /// Opens a device and makes a picture of `size` pixels.
    pub fn new(size: UVec2, settings: &StandaloneSettings) -> Result<Self> {
        let output = settings.output(vk::Format::R8G8B8A8_SRGB)?;
        let instance = Arc::new(Instance::new(&[], settings.validation.as_ref())?);
        let adapters = adapter::list(&instance, &|_, _| true)?;
        let queue = Queue::new(instance, adapter::choose(&adapters, settings.device.as_deref())?, &[], settings, 1)?;
        Ok(Self { picture: Offscreen::new(&queue, output, size)?, queue, output })
    }

    /// What techniques are created from.
    pub fn gpu(&self) -> &Gpu {
        &self.queue.gpu
    }

    /// What techniques are created for.
    pub fn target(&self) -> &Target {
        &self.output.target
    }

    /// The device in use.
    pub fn adapter(&self) -> &Adapter {
        &self.queue.adapter
    }

    /// Replaces the picture with one of another size.
    pub fn resize(&mut self, size: UVec2) -> Result<()> {
        self.picture = Offscreen::new(&self.queue, self.output, size)?;
        Ok(())
    }

    /// Renders one frame and waits for it, so [`Gpu::gpu_times`] is this frame's when it returns.
    pub fn render(&mut self, record: impl FnOnce(&mut Canvas<'_, '_>) -> Result<()>) -> Result<FrameStats> {
        let stats = self.picture.render(&mut self.queue, record);
        self.queue.wait_for_all()?;
        profile::main_frame_finished();
        stats.map(|stats| self.queue.gpu.settle(stats))
    }

    /// The last frame's picture.
    ///
    /// The copy is submitted as a frame of its own, with no timed pass, and is waited for. So it uses up a frame
    /// number and leaves [`Gpu::gpu_times`] empty: read the times first.
    pub fn read_color(&mut self) -> Result<Picture> {
        self.picture.read_color(&mut self.queue)
    }

    /// The last frame's depth buffer, top row first. [`View::distance`](crate::view::View::distance) gives metres.
    /// It is an error with more than one sample a pixel.
    ///
    /// Like [`read_color`](Self::read_color), it uses up a frame number and leaves [`Gpu::gpu_times`] empty: read the
    /// times first.
    pub fn read_depth(&mut self) -> Result<Vec<f32>> {
        self.picture.read_depth(&mut self.queue)
    }

    /// Lets tests look inside a technique's textures.
    #[cfg(test)]
    pub(crate) fn read_texture(&mut self, image: &crate::gpu::Image, layer: u32) -> Result<Vec<u32>> {
        super::offscreen::read_image(&mut self.queue, image, layer, crate::gpu::Use::DrawSampled)
    }
}
