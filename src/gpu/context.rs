//! The library's hold on a host's device, and the two frame numbers from which all reuse follows.

use std::any::Any;
use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use ash::vk;

use super::tally::Tallies;
use super::timer::Timer;
use super::upload::{Constants, Staging};
use super::{Allocator, Commands, Device, Features, Frame, FrameStats, GpuTimes, Requirements};
use crate::error::{Error, Result};

/// The host's device, as it was created.
#[non_exhaustive]
pub struct HostDevice<'a> {
    /// An instance for Vulkan 1.3 or later.
    pub instance: &'a ash::Instance,
    /// The device's physical device.
    pub physical_device: vk::PhysicalDevice,
    /// The device.
    pub device: &'a ash::Device,
    /// The family of the queue that frames are submitted to. It has graphics and compute.
    pub queue_family: u32,
    /// What the host enabled.
    pub features: Features,
    /// Where memory comes from. With `None`, the library makes a gpu-allocator of its own.
    pub allocator: Option<Box<dyn Allocator>>,
    /// A cache that every pipeline is built through, for you to save and load. It may be null, as by default;
    /// otherwise it is not externally synchronized, and lives as long as the device must.
    pub pipeline_cache: vk::PipelineCache,
}

impl<'a> HostDevice<'a> {
    /// A device with the default allocator.
    pub fn new(
        instance: &'a ash::Instance,
        physical_device: vk::PhysicalDevice,
        device: &'a ash::Device,
        queue_family: u32,
        features: Features,
    ) -> Self {
        Self {
            instance,
            physical_device,
            device,
            queue_family,
            features,
            allocator: None,
            pipeline_cache: vk::PipelineCache::null(),
        }
    }
}

/// Budgets of host-visible memory, each shared by all the frames in flight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GpuSettings {
    /// The ring for uniform blocks and lists of visible pieces; a view of terrain takes about 12 KiB.
    /// When it is full, `draw` returns [`Error::BudgetFull`]. The default is 256 KiB.
    pub constant_bytes: u32,
    /// The ring through which data is copied to device memory. It is at least 128 KiB; the default is 2 MiB.
    pub staging_bytes: u32,
    /// The most in short-lived buffers for uploads that do not fit that ring. When it is used up, streamed data
    /// arrives over later frames. The default is 256 MiB.
    pub burst_bytes: u64,
    /// Aligns every offset in both rings to 256 bytes, as the strictest GPUs require, to try that on any device.
    pub strictest_alignment: bool,
}

impl Default for GpuSettings {
    fn default() -> Self {
        Self { constant_bytes: 256 << 10, staging_bytes: 2 << 20, burst_bytes: 256 << 20, strictest_alignment: false }
    }
}

/// Where the host's frame loop stands. It may count from any number, and skip numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FrameNumbers {
    /// The frame about to be recorded; larger each time.
    pub recording: u64,
    /// The latest frame that the device has finished, along with all before it.
    pub completed: Option<u64>,
}

/// The library's state for one device. Techniques are created from it, and it begins their frames.
pub struct Gpu {
    pub(crate) device: Arc<Device>,
    pub(super) constants: Constants,
    pub(super) staging: Staging,
    pub(super) timer: Timer,
    pub(super) tallies: Tallies,
    /// Only if the host enabled it.
    pub(super) conditional: Option<ash::ext::conditional_rendering::Device>,
    /// The host's number and the serial of each frame that has not completed.
    in_flight: VecDeque<(u64, u64)>,
    last_recorded: Option<u64>,
}

impl Gpu {
    /// Borrows the host's device.
    ///
    /// # Safety
    /// - `host` tells the truth: the handles are live and belong together, its features were enabled, and its
    ///   allocator serves this device.
    /// - The instance and device outlive this `Gpu` and everything created from it.
    /// - The device has finished every frame, or is lost, before the last of those objects drops. Until then they may
    ///   drop at any time and in any order.
    pub unsafe fn new(host: HostDevice<'_>, settings: &GpuSettings) -> Result<Self> {
        // SAFETY: the same contract.
        unsafe { Self::with_owner(host, settings, None) }
    }

    /// # Safety
    /// As [`new`](Self::new), except that holding `owner` may be what keeps the device alive.
    pub(crate) unsafe fn with_owner(
        host: HostDevice<'_>,
        settings: &GpuSettings,
        owner: Option<Arc<dyn Any + Send + Sync>>,
    ) -> Result<Self> {
        host.features.require(Requirements::BASE.required, "Orogen")?;
        // SAFETY: the caller vouches for the handles.
        let families = unsafe { host.instance.get_physical_device_queue_family_properties(host.physical_device) };
        let family = families.get(host.queue_family as usize);
        let family =
            family.filter(|family| family.queue_flags.contains(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE));
        let family = family.ok_or(Error::Misuse("HostDevice::queue_family must have graphics and compute"))?;
        // SAFETY: the same contract.
        let device = unsafe { Device::new(host, owner) }?;
        Ok(Self {
            constants: Constants::new(&device, settings)?,
            staging: Staging::new(&device, settings)?,
            timer: Timer::new(&device, family.timestamp_valid_bits),
            tallies: Tallies::default(),
            conditional: (device.features.contains(Features::CONDITIONAL_RENDERING))
                .then(|| ash::ext::conditional_rendering::Device::new(&device.instance, &device.raw)),
            in_flight: VecDeque::with_capacity(16),
            last_recorded: None,
            device,
        })
    }

    /// Starts recording a frame into `commands`, and reclaims what completed frames held.
    ///
    /// # Safety
    /// - `commands` is a primary command buffer of the host's queue family, recording and outside rendering. It stays
    ///   so while the [`Frame`] is used, except around its passes, and no other thread uses its pool meanwhile.
    /// - The host submits it once, to the same queue as the other frames and in their order, even after an error.
    /// - `numbers.completed` is true.
    pub unsafe fn begin_frame(&mut self, commands: vk::CommandBuffer, numbers: FrameNumbers) -> Result<Frame<'_>> {
        let started = Instant::now();
        if Some(numbers.recording) <= self.last_recorded.max(numbers.completed) {
            return Err(Error::Misuse("FrameNumbers::recording must be above `completed` and every earlier frame"));
        }
        if let Some(completed) = numbers.completed {
            // SAFETY: the caller vouches for the number.
            unsafe { self.reclaim(completed) };
        }
        if self.timer.found_device_lost {
            return Err(Error::DeviceLost);
        }
        let objects_before = self.device.objects_created();
        let serial = self.device.next_serial();
        self.last_recorded = Some(numbers.recording);
        self.in_flight.push_back((numbers.recording, serial));
        self.constants.sunlight.begin_frame(Commands { device: &self.device, raw: commands });
        self.timer.begin_frame(&self.device, commands, (serial, numbers.recording))?;
        Ok(Frame::new(self, commands, serial, objects_before, started.elapsed()))
    }

    /// Reclaims what frames up to `completed` held and reads their times, without starting a frame.
    ///
    /// # Safety
    /// The device has finished that frame and all before it.
    pub unsafe fn reclaim(&mut self, completed: u64) {
        while let Some((_, serial)) = self.in_flight.pop_front_if(|(number, _)| *number <= completed) {
            // SAFETY: the caller vouches that this frame has finished.
            unsafe { self.tallies.collect(serial) };
        }
        let serial = self.completed_serial();
        self.timer.collect(&self.device, serial);
        self.constants.release(serial);
        self.staging.release(serial);
        // SAFETY: no frame up to that serial is in flight, and `&mut self` means that none is being recorded.
        unsafe { self.device.destroy_retired(serial) };
    }

    /// No frame up to this serial is in flight.
    pub(super) fn completed_serial(&self) -> u64 {
        self.in_flight.front().map_or(u64::MAX, |(_, oldest)| oldest - 1)
    }

    /// The device's time for each pass of the latest completed frame. Empty if the queue has no timestamps.
    pub fn gpu_times(&self) -> &GpuTimes {
        &self.timer.latest
    }

    /// Corrects the `stats` of the latest completed frame with the triangles that its indirect draws really sent.
    pub fn settle(&self, stats: FrameStats) -> FrameStats {
        let indirect_triangles = self.tallies.latest_triangles;
        let triangles = stats.triangles.saturating_sub(stats.indirect_triangles) + indirect_triangles;
        FrameStats { triangles, indirect_triangles, ..stats }
    }

    /// The features that the library was told it may use.
    pub fn features(&self) -> Features {
        self.device.features
    }

    /// The Vulkan handles, for recording your own commands on the standalone path.
    pub fn raw(&self) -> (&ash::Instance, vk::PhysicalDevice, &ash::Device) {
        (&self.device.instance, self.device.physical, &self.device.raw)
    }

    /// Checks that the device can run the technique `name`.
    pub(crate) fn require(&self, name: &'static str, requirements: &Requirements) -> Result<()> {
        self.device.features.require(requirements.required, name)?;
        requirements.limits.check(&self.device.limits)
    }
}
