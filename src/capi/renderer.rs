//! What an `OrogenRenderer` holds, and the order of its calls.

use std::ffi::CString;
use std::ptr::NonNull;

use ash::vk;

use super::convert::handle;
use super::status::{Fault, OrogenStatus, Outcome, c_text, invalid};
use super::types::{OrogenFrameInfo, OrogenPassInfo, OrogenStats};
use crate::gpu::{DepthImage, Frame, FrameNumbers, Gpu, Interruptions, PassTime, Submit, Target};
use crate::renderer::Renderer;
use crate::scene::{Animator, Description, Pace, Scene};
use crate::terrain::stream::Workers;
use crate::view::View;

pub(super) struct Loaded {
    pub scene: Scene,
    pub warnings: Vec<CString>,
    renderer: Renderer,
    animator: Animator,
    _workers: Option<Workers>,
}

/// A scene on your device. Use it from one thread at a time.
pub struct OrogenRenderer {
    /// From a `Box`. It is touched only while there is no `frame`, which borrows it.
    gpu: NonNull<Gpu>,
    frame: Option<Frame<'static>>,
    pub(super) target: Target,
    loaded: Option<Loaded>,
    pub(super) stats: OrogenStats,
    pub(super) pass_times: Vec<PassTime>,
    /// Set during each call, so it stays set after a panic.
    is_busy: bool,
}

impl OrogenRenderer {
    pub(super) fn new(gpu: Gpu, target: Target) -> Self {
        let (gpu, stats) = (NonNull::from(Box::leak(Box::new(gpu))), OrogenStats::default());
        Self { gpu, frame: None, target, loaded: None, stats, pass_times: Vec::new(), is_busy: false }
    }

    pub(super) fn enter(&mut self, call: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        if std::mem::replace(&mut self.is_busy, true) {
            return Err(Fault(OrogenStatus::InternalError, "an earlier call panicked; destroy the renderer".into()));
        }
        let outcome = call(self);
        self.is_busy = false;
        outcome
    }

    fn idle_gpu(&mut self) -> Outcome<NonNull<Gpu>> {
        self.frame.is_none().then_some(self.gpu).ok_or_else(|| invalid("a frame is open; call orogen_finish first"))
    }

    pub(super) fn loaded(&self) -> Outcome<&Loaded> {
        self.loaded.as_ref().ok_or_else(no_scene)
    }

    pub(super) fn load(&mut self, description: &Description, pace: Pace) -> Outcome {
        // SAFETY: no frame borrows it.
        let gpu = unsafe { self.idle_gpu()?.as_ref() };
        let scene = Scene::load(description)?;
        let (renderer, animator) = scene.renderer(gpu, &self.target, pace)?;
        let workers = scene.stream().filter(|_| pace == Pace::Interactive).map(|stream| stream.spawn_workers(1));
        let workers = workers.transpose().map_err(|error| Fault(OrogenStatus::OutOfMemory, error.to_string()))?;
        let warnings = scene.warnings().map(c_text).collect();
        self.loaded = Some(Loaded { scene, warnings, renderer, animator, _workers: workers });
        Ok(())
    }

    /// # Safety
    /// As [`Gpu::begin_frame`].
    pub(super) unsafe fn prepare(&mut self, info: &OrogenFrameInfo, view: &View) -> Outcome {
        let (mut gpu, commands) = (self.idle_gpu()?, handle(info.commands, "commands")?);
        let Loaded { scene, renderer, animator, .. } = self.loaded.as_mut().ok_or_else(no_scene)?;
        if info.recording == 0 {
            return Err(invalid("frames are numbered from 1"));
        }
        let numbers = FrameNumbers { recording: info.recording, completed: Some(info.completed) };
        // SAFETY: no other frame borrows the `Gpu`, this one drops before it, and the caller vouches for the rest.
        let frame = self.frame.insert(unsafe { gpu.as_mut().begin_frame(commands, numbers) }?);
        animator.advance(renderer, view.time())?;
        renderer.prepare(frame, view, scene.light())?;
        renderer.take_source_error().map_or(Ok(()), |error| Err(Fault(OrogenStatus::BadFile, error.to_string())))
    }

    /// # Safety
    /// As [`Frame::interruptible_pass`].
    pub(super) unsafe fn draw(&mut self, info: &OrogenPassInfo, view: &View) -> Outcome {
        let open = self.frame.as_mut().zip(self.loaded.as_mut());
        let (frame, loaded) = open.ok_or_else(|| invalid("no frame is open; call orogen_prepare first"))?;
        if info.area.extent.width == 0 || info.area.extent.height == 0 {
            return Err(invalid("the pass's area is empty"));
        }
        let mut submit = info.submit.map(|submit| {
            // SAFETY: the pointer is live during the call, and the caller vouches for the callback.
            move |commands: &mut vk::CommandBuffer, fence| unsafe { submit(info.user, commands, fence) }.result()
        });
        let depth = DepthImage { image: info.depth_image, view: info.depth_view, layout: info.depth_layout };
        // SAFETY: the caller vouches for the scope, and for `resume` unless that is null.
        let mut pass = unsafe {
            match info.resume.as_ref() {
                Some(resume) => {
                    let submit = submit.as_mut().map(|submit| submit as &mut Submit<'_>);
                    let depth = Some(depth).filter(|depth| depth.view != vk::ImageView::null());
                    frame.interruptible_pass(&self.target, info.area, Interruptions { resume: *resume, submit, depth })
                }
                None => frame.pass(&self.target, info.area),
            }
        };
        Ok(loaded.renderer.draw(&mut pass, view)?)
    }

    pub(super) fn finish(&mut self) {
        let Some(stats) = self.frame.take().map(Frame::finish) else { return };
        self.stats = OrogenStats {
            cpu_ms: 1e3 * stats.cpu_time.as_secs_f64(),
            triangles: stats.triangles,
            uploaded_bytes: stats.uploaded_bytes,
            gpu_memory_bytes: stats.gpu_memory_bytes,
            draws: stats.draws,
            dispatches: stats.dispatches,
            queries: stats.queries,
            query_waits: stats.query_waits,
            complete: self.loaded.as_ref().is_some_and(|loaded| loaded.renderer.is_complete()),
        };
        // SAFETY: the frame that borrowed it is gone.
        self.pass_times.clone_from(&unsafe { self.gpu.as_ref() }.gpu_times().passes);
    }
}

fn no_scene() -> Fault {
    invalid("there is no scene; call orogen_load_scene first")
}

impl Drop for OrogenRenderer {
    fn drop(&mut self) {
        self.frame = None;
        // SAFETY: it came from a `Box`, and nothing borrows it any more.
        drop(unsafe { Box::from_raw(self.gpu.as_ptr()) });
    }
}
