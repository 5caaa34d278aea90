//! Rendering to a window.

use std::sync::Arc;

use ash::vk;
use glam::UVec2;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle};

use super::attachments::Attachments;
use super::offscreen::Offscreen;
use super::queue::Queue;
use super::settings::Output;
use super::surface::{Surface, swapchain_size};
use super::swapchain::{Swapchain, semaphore};
use super::{Adapter, Canvas, StandaloneSettings, adapter};
use crate::error::Result;
use crate::formats::Picture;
use crate::gpu::{FrameStats, Gpu, Owned, Target, Use, profile};

/// Enough to record one frame while the device draws another; more would only add latency.
const FRAMES_IN_FLIGHT: usize = 2;

/// A device of its own, presenting to any window that has raw handles.
pub struct Windowed {
    presenting: Option<(Swapchain, Attachments)>,
    queue: Queue,
    /// One for each frame in flight.
    acquired: Vec<Owned<vk::Semaphore>>,
    surface: Arc<Surface>,
    format: vk::SurfaceFormatKHR,
    output: Output,
    window_size: UVec2,
}

impl Windowed {
    /// Opens a device that can present to `window`, whose inside is `size` pixels.
    pub fn new<W>(window: Arc<W>, size: UVec2, settings: &StandaloneSettings) -> Result<Self>
    where
        W: HasDisplayHandle + HasWindowHandle + Send + Sync + 'static,
    {
        let surface = Arc::new(Surface::new(window, settings.validation.as_ref())?);
        let adapters = adapter::list(&surface.instance, &|device, family| surface.presents(device, family))?;
        let adapter = adapter::choose(&adapters, settings.device.as_deref())?;
        let format = surface.format(adapter.handle)?;
        let output = settings.output(format.format)?;
        let queue =
            Queue::new(surface.instance.clone(), adapter, &[ash::khr::swapchain::NAME], settings, FRAMES_IN_FLIGHT)?;
        let acquired =
            (0..FRAMES_IN_FLIGHT).map(|_| semaphore(&queue.gpu.device, "acquired")).collect::<Result<_>>()?;
        Ok(Self { presenting: None, queue, acquired, surface, format, output, window_size: size })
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

    /// Call it on every resize event. Some drivers never report a swapchain as out of date, so this alone rebuilds it.
    pub fn resize(&mut self, size: UVec2) {
        if let Some((swapchain, _)) = &mut self.presenting {
            swapchain.stale |= size != self.window_size;
        }
        self.window_size = size;
    }

    /// Renders and presents a frame, without waiting for it to finish.
    ///
    /// `None` means that the window cannot be drawn to just now, and `record` was not called. It may stay so for as
    /// long as the window is minimised, so sleep or wait for an event before trying again.
    pub fn render(&mut self, record: impl FnOnce(&mut Canvas<'_, '_>) -> Result<()>) -> Result<Option<FrameStats>> {
        if self.presenting.as_ref().is_none_or(|(swapchain, _)| swapchain.stale) {
            self.rebuild()?;
        }
        let Some((swapchain, attachments)) = &mut self.presenting else { return Ok(None) };
        let acquired = self.acquired[self.queue.wait_for_slot()?].raw;
        let Some(index) = swapchain.acquire(acquired)? else { return Ok(None) };
        let (image, whole) = (&swapchain.images[index as usize], swapchain.shape.whole());
        let submitted = self.queue.submit(Some([acquired, image.rendered.raw]), |frame, submit| {
            frame.commands().raw_image_barrier(image.raw, whole, Use::Acquired, Use::ColorAttachment);
            let recorded = Canvas::record(
                frame,
                attachments,
                image.view.raw,
                &mut |commands, fence| submit(commands, fence),
                record,
            );
            frame.commands().raw_image_barrier(image.raw, whole, Use::ColorAttachment, Use::Present);
            recorded
        });
        // A failed frame is not presented, and only a new swapchain gets its image back.
        let mut stats = submitted.inspect_err(|_| swapchain.stale = true)?;
        swapchain.present(index)?;
        profile::main_frame_finished();
        stats.gpu_memory_bytes -= attachments.memory_bytes();
        Ok(Some(stats))
    }

    /// Renders a frame of `size` pixels off screen, waits for it, and returns it.
    ///
    /// The copy to the CPU is a second frame with no timed pass, so [`Gpu::gpu_times`] is empty afterwards.
    pub fn capture(&mut self, size: UVec2, record: impl FnOnce(&mut Canvas<'_, '_>) -> Result<()>) -> Result<Picture> {
        let mut picture = Offscreen::new(&self.queue, self.output, size)?;
        picture.render(&mut self.queue, record)?;
        picture.read_color(&mut self.queue)
    }

    fn rebuild(&mut self) -> Result<()> {
        self.presenting = None;
        let capabilities = self.surface.capabilities(self.queue.adapter.handle)?;
        if let Some(size) = swapchain_size(&capabilities, self.window_size) {
            let attachments = Attachments::new(&self.queue.gpu, self.output, size)?;
            self.presenting =
                Some((Swapchain::new(&self.queue, &self.surface, &capabilities, self.format, size)?, attachments));
        }
        Ok(())
    }
}
