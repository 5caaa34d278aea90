//! A host with a depth-only target, frames in flight, and an allocator that counts and can be made to fail.

#![allow(clippy::unwrap_used, reason = "the benchmark shares this file, and a lost device ends it as it ends a test")]

#[path = "../common/device_memory.rs"]
mod device_memory;

use std::sync::Arc;

use device_memory::{AllocationCounts, CountingAllocator};
use orogen::ash::vk;
use orogen::glam::UVec2;
use orogen::gpu::{FrameNumbers, FrameStats, Gpu, GpuAllocator, HostDevice, Target};
use orogen::mesh::Meshes;
use orogen::standalone::Headless;
use orogen::view::{Light, View};

use crate::engine::{DEPTH_FORMAT, Engine};

pub const FRAMES_IN_FLIGHT: u64 = 3;

/// It shares the device and queue of a [`Headless`], which it keeps idle by borrowing it.
pub struct DepthHost<'a> {
    /// First, so that it waits for the device before the rest drops.
    engine: Engine,
    pub gpu: Gpu,
    pub target: Target,
    pub counts: Arc<AllocationCounts>,
    _headless: &'a Headless,
}

impl<'a> DepthHost<'a> {
    pub fn new(headless: &'a Headless, size: UVec2) -> orogen::Result<Self> {
        let (handles @ (instance, physical, device), counts) =
            (headless.gpu().raw(), Arc::new(AllocationCounts::default()));
        // SAFETY: the borrowed device has these features and is otherwise idle, and the engine waits for it as it drops.
        unsafe {
            let mut engine = Engine::new(handles, size.to_array(), FRAMES_IN_FLIGHT as u32).unwrap();
            engine.depth_only = true;
            let mut host = HostDevice::new(instance, physical, device, engine.queue_family, headless.gpu().features());
            host.allocator = Some(Box::new(CountingAllocator {
                inner: GpuAllocator::new(engine.allocator.clone()),
                counts: counts.clone(),
            }));
            let target = Target::new(vk::Format::UNDEFINED, DEPTH_FORMAT);
            Ok(Self { engine, gpu: Gpu::new(host, &Default::default())?, target, counts, _headless: headless })
        }
    }

    /// Prepares for the first of `views` and draws them all, without waiting for more than a free slot.
    pub fn render(&mut self, meshes: &mut Meshes, views: &[View]) -> orogen::Result<FrameStats> {
        self.render_technique(meshes, views, Meshes::prepare, Meshes::draw)
    }

    /// The same for any technique.
    pub fn render_technique<T>(
        &mut self,
        technique: &mut T,
        views: &[View],
        prepare: fn(&mut T, &mut orogen::gpu::Frame<'_>, &View, &Light) -> orogen::Result<()>,
        draw: fn(&mut T, &mut orogen::gpu::Pass<'_, '_>, &View) -> orogen::Result<()>,
    ) -> orogen::Result<FrameStats> {
        let Self { engine, gpu, target, .. } = self;
        let (commands, completed) = engine.begin_frame().unwrap();
        // SAFETY: the engine has waited for `completed`, and the commands are submitted below whatever happens.
        let mut frame =
            unsafe { gpu.begin_frame(commands, FrameNumbers { recording: engine.frame, completed }) }.unwrap();
        let prepared = prepare(technique, &mut frame, &views[0], &Light::default());
        let drawn = engine.render(|| {
            // SAFETY: this is the engine's scope, which has that target.
            let mut pass = unsafe { frame.pass(target, engine.area()) };
            views.iter().try_for_each(|view| draw(technique, &mut pass, view))
        });
        engine.submit().unwrap();
        prepared.and(drawn).map(|()| frame.finish())
    }

    /// Waits for the last frame, and gives its metres along `view`.
    pub fn distances(&mut self, view: &View) -> Vec<f32> {
        self.engine.read_depth().unwrap().into_iter().map(|depth| view.distance(depth)).collect()
    }
}
