//! A host with a depth-only target, frames in flight, and an allocator that counts and can be made to fail.

#![allow(clippy::unwrap_used, reason = "the benchmark shares this file, and a lost device ends it as it ends a test")]

use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use orogen::ash::vk::{self, MemoryPropertyFlags as Property};
use orogen::ash::{self, prelude::VkResult};
use orogen::glam::UVec2;
use orogen::gpu::{Allocator, FrameNumbers, FrameStats, Gpu, HostDevice, Memory, MemoryRequest, MemoryUse, Target};
use orogen::mesh::Meshes;
use orogen::standalone::Headless;
use orogen::view::{Light, View};

use crate::engine::{DEPTH_FORMAT, Engine};

pub const FRAMES_IN_FLIGHT: u64 = 3;

#[derive(Default)]
pub struct Ledger {
    pub live: AtomicI64,
    /// Counts down with each request; the one that takes it from 1 to 0 fails.
    pub fails_in: AtomicI64,
}

struct Blocks {
    device: ash::Device,
    types: vk::PhysicalDeviceMemoryProperties,
    ledger: Arc<Ledger>,
}

impl Blocks {
    fn block(&self, needs: vk::MemoryRequirements, is_mapped: bool) -> VkResult<Memory> {
        let wanted = if is_mapped { Property::HOST_VISIBLE | Property::HOST_COHERENT } else { Property::DEVICE_LOCAL };
        let suits = |kind: &u32| {
            needs.memory_type_bits >> kind & 1 == 1
                && self.types.memory_types[*kind as usize].property_flags.contains(wanted)
        };
        let kind = (0..self.types.memory_type_count).find(suits).ok_or(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY)?;
        let info = vk::MemoryAllocateInfo::default().allocation_size(needs.size).memory_type_index(kind);
        // SAFETY: the type exists, and is mapped only if the host can see it.
        unsafe {
            let block = self.device.allocate_memory(&info, None)?;
            let mapped =
                is_mapped.then(|| self.device.map_memory(block, 0, needs.size, Default::default())).transpose()?;
            Ok(Memory { block, offset: 0, mapped: mapped.and_then(|start| NonNull::new(start.cast())), token: 0 })
        }
    }
}

// SAFETY: each allocation is a block of its own, of a type that meets the request.
unsafe impl Allocator for Blocks {
    fn allocate(&mut self, request: &MemoryRequest) -> Result<Memory, Box<dyn std::error::Error + Send + Sync>> {
        if self.ledger.fails_in.fetch_sub(1, Relaxed) == 1 {
            return Err("refused".into());
        }
        self.ledger.live.fetch_add(1, Relaxed);
        Ok(self.block(request.requirements, request.usage != MemoryUse::Device)?)
    }

    fn free(&mut self, memory: Memory) {
        self.ledger.live.fetch_sub(1, Relaxed);
        // SAFETY: the library has finished with it.
        unsafe { self.device.free_memory(memory.block, None) };
    }
}

/// It shares the device and queue of a [`Headless`], which it keeps idle by borrowing it.
pub struct DepthHost<'a> {
    /// First, so that it waits for the device before the rest drops.
    engine: Engine,
    pub gpu: Gpu,
    pub target: Target,
    pub ledger: Arc<Ledger>,
    _headless: &'a Headless,
}

impl<'a> DepthHost<'a> {
    pub fn new(headless: &'a Headless, size: UVec2) -> orogen::Result<Self> {
        let (handles @ (instance, physical, device), ledger) = (headless.gpu().raw(), Arc::new(Ledger::default()));
        // SAFETY: the borrowed device has these features and is otherwise idle, and the engine waits for it as it drops.
        unsafe {
            let mut engine = Engine::new(handles, size.to_array(), FRAMES_IN_FLIGHT as u32).unwrap();
            engine.depth_only = true;
            let types = instance.get_physical_device_memory_properties(physical);
            let mut host = HostDevice::new(instance, physical, device, engine.queue_family, headless.gpu().features());
            host.allocator = Some(Box::new(Blocks { device: device.clone(), types, ledger: ledger.clone() }));
            let target = Target::new(vk::Format::UNDEFINED, DEPTH_FORMAT);
            Ok(Self { engine, gpu: Gpu::new(host, &Default::default())?, target, ledger, _headless: headless })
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
