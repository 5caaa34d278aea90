//! A frame being recorded: scopes, uploads and compute, outside rendering.

use std::ffi::CStr;
use std::panic::Location;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ash::vk;
use bytemuck::{NoUninit, Pod};
use glam::UVec2;

use super::labels::Labels;
use super::profile::{self, CpuZone, Site};
use super::recent::RecentBlocks;
use super::{Bindings, Buffer, Commands, ComputeProgram, Device, FrameStats, Gpu, Pass, Predicates, Staged, Target};
use crate::error::{Error, Result};

/// A frame being recorded into the host's command buffer. Techniques `prepare` with it.
pub struct Frame<'a> {
    pub(super) gpu: &'a mut Gpu,
    pub(super) command_buffer: vk::CommandBuffer,
    pub(crate) serial: u64,
    pub(crate) stats: FrameStats,
    /// Time inside the open scopes that was spent waiting, or in the host's submits.
    pub(crate) idle: Duration,
    pub(crate) predicates: Option<Predicates>,
    pub(super) labels: Labels,
    recent: RecentBlocks,
    objects_before: u64,
    open_scopes: u32,
}

/// An open scope: its Tracy zone, its share of the frame's CPU time and, for a pass, its label and timestamp.
pub(super) struct Scope {
    started: Instant,
    labelled: bool,
    timed: Option<usize>,
    _zone: CpuZone,
}

impl<'a> Frame<'a> {
    pub(super) fn new(
        gpu: &'a mut Gpu,
        command_buffer: vk::CommandBuffer,
        serial: u64,
        objects_before: u64,
        cpu_time: Duration,
    ) -> Self {
        let stats = FrameStats { cpu_time, ..FrameStats::default() };
        let (idle, predicates, labels, recent) = (Duration::ZERO, None, Labels::default(), RecentBlocks::NONE);
        Self { gpu, command_buffer, serial, stats, idle, predicates, labels, recent, objects_before, open_scopes: 0 }
    }

    /// Lets techniques `draw` into `area` of the rendering scope that the host has begun.
    ///
    /// The host may record its own draws before, between and after theirs. Theirs change the bound pipeline,
    /// descriptor sets, push constants, vertex and index buffers, viewport, scissor, cull mode and front face.
    ///
    /// # Safety
    /// While the [`Pass`] is used, the command buffer is inside `vkCmdBeginRendering` with no view mask, the
    /// attachments are those that `target` describes, and `area` lies inside the render area and is not empty.
    pub unsafe fn pass(&mut self, target: &Target, area: vk::Rect2D) -> Pass<'_, 'a> {
        let receives_shadows = target.is_shaded_here() && self.gpu.constants.sunlight.shadows.is_some();
        Pass { frame: self, target: Target { receives_shadows, ..*target }, area, interruptions: None }
    }

    /// Ends the library's part of the frame. The host then ends and submits the command buffer.
    pub fn finish(mut self) -> FrameStats {
        self.stats.gpu_memory_bytes = self.gpu.device.memory_bytes();
        self.stats.objects_created = (self.gpu.device.objects_created() - self.objects_before) as u32;
        if self.stats.indirect_draws > 0 {
            self.stats = self.gpu.settle(self.stats);
        }
        profile::frame_finished(&self.stats);
        self.stats
    }

    pub(crate) fn commands(&self) -> Commands<'_> {
        Commands { device: &self.gpu.device, raw: self.command_buffer }
    }

    /// The serial of the latest frame that has completed.
    pub(crate) fn completed_serial(&self) -> u64 {
        self.gpu.completed_serial().min(self.serial - 1)
    }

    /// The triangles that the device found hidden in the latest completed frame that looked for any.
    pub(crate) fn hidden_triangles(&self) -> u64 {
        self.gpu.tallies.latest_hidden
    }

    /// Returns the offset of `bytes` in the ring of constants.
    pub(super) fn write_constants(&mut self, bytes: &[u8]) -> Result<u32> {
        if let Some(offset) = self.recent.find(bytes) {
            return Ok(offset);
        }
        self.stats.constant_bytes += bytes.len() as u64;
        self.gpu.constants.write(self.serial, bytes).inspect(|offset| self.recent.add(bytes, *offset))
    }

    pub(crate) fn device(&self) -> &Arc<Device> {
        &self.gpu.device
    }

    /// Keeps safe code from mixing up two devices.
    pub(crate) fn check_device(&self, device: &Arc<Device>) -> Result<()> {
        let same = Arc::ptr_eq(&self.gpu.device, device);
        if same { Ok(()) } else { Err(Error::Misuse("a technique was given a frame of another Gpu")) }
    }

    /// Runs CPU work under a Tracy zone, and counts it in the frame's CPU time.
    #[track_caller]
    pub(crate) fn cpu_scope<T>(&mut self, name: &'static str, work: impl FnOnce(&mut Self) -> T) -> T {
        let scope = self.open_cpu_scope(name, Location::caller());
        let result = work(self);
        self.close_scope(scope);
        result
    }

    /// Records a pass. Its one name gives its debug label, its timestamps and its Tracy zones.
    #[track_caller]
    pub(crate) fn scope<T>(&mut self, name: &'static CStr, record: impl FnOnce(&mut Self) -> T) -> T {
        let scope = self.open_scope(name, Location::caller());
        let result = record(self);
        self.close_scope(scope);
        result
    }

    fn open_cpu_scope(&mut self, name: &'static str, site: Site) -> Scope {
        self.open_scopes += 1;
        Scope { started: Instant::now(), labelled: false, timed: None, _zone: CpuZone::begin(name, site) }
    }

    pub(super) fn open_scope(&mut self, label: &'static CStr, site: Site) -> Scope {
        let name = label.to_str().unwrap_or_default();
        let scope = self.open_cpu_scope(name, site);
        let commands = Commands { device: &self.gpu.device, raw: self.command_buffer };
        self.labels.push(commands, label);
        let timed = self.gpu.timer.begin_pass(commands, name, site);
        self.stats.untimed_passes += u32::from(timed.is_none());
        Scope { labelled: true, timed, ..scope }
    }

    pub(super) fn close_scope(&mut self, scope: Scope) {
        let commands = Commands { device: &self.gpu.device, raw: self.command_buffer };
        if let Some(pass) = scope.timed {
            self.gpu.timer.end_pass(commands, pass);
        }
        if scope.labelled {
            self.labels.pop(commands);
        }
        self.open_scopes -= 1;
        if self.open_scopes == 0 {
            self.stats.cpu_time += scope.started.elapsed().saturating_sub(std::mem::take(&mut self.idle));
        }
    }

    /// Large uploads are cut into pieces of this many bytes, which fit the staging ring once it has drained.
    pub(crate) fn upload_piece_bytes(&self) -> usize {
        (self.gpu.staging.ring_bytes() / 2).min(256 << 10) as usize
    }

    /// Puts `data` where a copy in this frame can read it.
    pub(crate) fn stage<T: NoUninit>(&mut self, data: &[T]) -> Result<Staged> {
        let (staged, burst) = self.gpu.staging.write(&self.gpu.device, self.serial, bytemuck::cast_slice(data))?;
        self.stats.uploaded_bytes += staged.size;
        self.stats.upload_bursts += u32::from(burst);
        Ok(staged)
    }

    pub(crate) fn bind_compute(&mut self, program: &ComputeProgram, bindings: &Bindings) {
        let (Commands { device, raw }, point) = (self.commands(), vk::PipelineBindPoint::COMPUTE);
        // SAFETY: recording outside rendering, and the program was built against these bindings' layout.
        unsafe {
            device.raw.cmd_bind_pipeline(raw, point, program.pipeline.raw);
            device.raw.cmd_bind_descriptor_sets(raw, point, program.layout.raw, 0, &[bindings.set], &[]);
        }
    }

    /// Sets the push constants of the bound `program`.
    pub(crate) fn push_compute<T: Pod>(&mut self, program: &ComputeProgram, push: &T) {
        const { assert!(size_of::<T>() <= ComputeProgram::PUSH_BYTES as usize) };
        let (Commands { device, raw }, stage) = (self.commands(), vk::ShaderStageFlags::COMPUTE);
        // SAFETY: recording, and the constants fit the program's range.
        unsafe { device.raw.cmd_push_constants(raw, program.layout.raw, stage, 0, bytemuck::bytes_of(push)) };
    }

    /// Runs the bound `program` once for each of `size` texels, rounded up to whole groups.
    pub(crate) fn dispatch<T: Pod>(&mut self, program: &ComputeProgram, push: &T, size: UVec2) {
        self.push_compute(program, push);
        let Commands { device, raw } = self.commands();
        let groups = size.map(|texels| texels.div_ceil(ComputeProgram::GROUP_SIDE));
        // SAFETY: recording outside rendering with `program` bound.
        unsafe { device.raw.cmd_dispatch(raw, groups.x, groups.y, 1) };
        self.stats.dispatches += 1;
    }

    /// Runs a row of `count` groups of the bound program.
    pub(crate) fn dispatch_groups(&mut self, count: u32) {
        self.dispatch_grid(UVec2::new(count, 1));
    }

    /// Runs a rectangle of groups of the bound program.
    pub(crate) fn dispatch_grid(&mut self, groups: UVec2) {
        let Commands { device, raw } = self.commands();
        let [most_x, most_y, _] = device.limits.max_compute_work_group_count;
        assert!(groups.x <= most_x && groups.y <= most_y, "a dispatch passes the device's limit");
        // SAFETY: recording outside rendering with a program bound, and the counts were checked.
        unsafe { device.raw.cmd_dispatch(raw, groups.x, groups.y, 1) };
        self.stats.dispatches += 1;
    }

    /// Runs as many groups as `arguments` says at `offset`. It is in `Use::Indirect`.
    pub(crate) fn dispatch_indirect(&mut self, arguments: &Buffer, offset: u64) {
        let Commands { device, raw } = self.commands();
        // SAFETY: recording outside rendering with a program bound, and callers keep the counts within the limits.
        unsafe { device.raw.cmd_dispatch_indirect(raw, arguments.raw(), offset) };
        self.stats.dispatches += 1;
    }
}
