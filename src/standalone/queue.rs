//! The standalone host's device and its loop of frames in flight.

use std::ffi::CStr;
use std::sync::Arc;

use ash::vk;

use super::instance::{Instance, lists};
use super::slot::{Slot, Submission};
use super::{Adapter, StandaloneSettings};
use crate::error::{Doing, Error, Result};
use crate::gpu::{Features, Frame, FrameNumbers, FrameStats, Gpu, HostDevice, Requirements, Submit};

/// Destroys the device once the last object made from it is gone.
struct DeviceOwner {
    raw: ash::Device,
    instance: Arc<Instance>,
}

impl Drop for DeviceOwner {
    fn drop(&mut self) {
        // SAFETY: every object holds this through its `Device`, and `Queue` waited for its frames when it dropped.
        unsafe { self.raw.destroy_device(None) };
    }
}

fn device_extensions(
    features: Features,
    extra: &[&'static CStr],
    offered: impl Fn(&CStr) -> bool,
) -> Vec<&'static CStr> {
    // A device that offers the portability subset must have it enabled.
    let portability = Some(ash::khr::portability_subset::NAME).filter(|name| offered(name));
    features.device_extensions().chain(extra.iter().copied()).chain(portability).collect()
}

pub(super) struct Queue {
    pub gpu: Gpu,
    pub adapter: Adapter,
    pub raw: vk::Queue,
    slots: Vec<Slot>,
    next_frame: u64,
    /// Set from the start of recording until submission. If it is still set, a panic or a failed submit has left
    /// techniques believing in work that never ran.
    interrupted: bool,
}

impl Queue {
    pub fn new(
        instance: Arc<Instance>,
        adapter: &Adapter,
        extensions: &[&'static CStr],
        settings: &StandaloneSettings,
        frames_in_flight: usize,
    ) -> Result<Self> {
        let features = adapter.features - settings.masked_features;
        features.require(Requirements::BASE.required, "Orogen")?;
        // SAFETY: the adapter came from this instance.
        let offered = unsafe { instance.raw.enumerate_device_extension_properties(adapter.handle) };
        let offered = offered.doing("list device extensions")?;
        let extensions = device_extensions(features, extensions, |name| lists(&offered, name));
        let extensions: Vec<_> = extensions.iter().map(|name| name.as_ptr()).collect();
        let queues =
            [vk::DeviceQueueCreateInfo::default().queue_family_index(adapter.queue_family).queue_priorities(&[1.0])];
        let info = vk::DeviceCreateInfo::default().queue_create_infos(&queues).enabled_extension_names(&extensions);
        let mut structures = features.device_features();
        // SAFETY: only offered features are enabled, and `host` describes the device just made. The `Gpu` and all its
        // objects hold the owner, and this queue waits for its frames before it drops the `Gpu`.
        let (gpu, raw) = unsafe {
            let raw =
                instance.raw.create_device(adapter.handle, &structures.chain(info), None).doing("create a device")?;
            let owner = Arc::new(DeviceOwner { raw, instance });
            let host = HostDevice::new(&owner.instance.raw, adapter.handle, &owner.raw, adapter.queue_family, features);
            let gpu = Gpu::with_owner(host, &settings.gpu, Some(owner.clone()))?;
            (gpu, owner.raw.get_device_queue(adapter.queue_family, 0))
        };
        let slots = (0..frames_in_flight).map(|_| Slot::new(&gpu, adapter.queue_family)).collect::<Result<_>>()?;
        Ok(Self { gpu, adapter: adapter.clone(), raw, slots, next_frame: 0, interrupted: false })
    }

    /// Waits until the next frame's slot is free, and returns its index.
    pub fn wait_for_slot(&mut self) -> Result<usize> {
        let index = (self.next_frame % self.slots.len() as u64) as usize;
        self.wait_for(index).map(|()| index)
    }

    pub fn wait_for_all(&mut self) -> Result<()> {
        (0..self.slots.len()).try_for_each(|index| self.wait_for(index))
    }

    fn wait_for(&mut self, index: usize) -> Result<()> {
        let slot = &mut self.slots[index];
        let Some(frame) = slot.pending else { return Ok(()) };
        // SAFETY: the fence was submitted with that frame, and signals only after all earlier work on the queue.
        unsafe {
            self.gpu.device.raw.wait_for_fences(&[slot.fence.raw], true, u64::MAX).doing("wait for a frame")?;
            self.gpu.reclaim(frame);
        }
        slot.pending = None;
        Ok(())
    }

    /// Records and submits a frame. It is submitted even if `record` fails, since techniques count on what they recorded.
    /// `semaphores` are waited for before colour output, and signalled after it. `record` may submit in parts.
    pub fn submit(
        &mut self,
        semaphores: Option<[vk::Semaphore; 2]>,
        record: impl FnOnce(&mut Frame<'_>, &mut Submit<'_>) -> Result<()>,
    ) -> Result<FrameStats> {
        let index = self.wait_for_slot()?;
        if std::mem::replace(&mut self.interrupted, true) {
            return Err(Error::Misuse("an earlier frame was never submitted, so this device must be made again"));
        }
        let frames_in_flight = self.slots.len() as u64;
        let (slot, device) = (&mut self.slots[index], self.gpu.device.clone());
        let numbers =
            FrameNumbers { recording: self.next_frame, completed: self.next_frame.checked_sub(frames_in_flight) };
        // SAFETY: the slot's last frame has finished, and `&mut self` guards the queue.
        let (mut submission, commands) = unsafe { Submission::begin(slot, &device, self.raw, semaphores) }?;
        // SAFETY: the command buffer is recording and outside rendering, and is submitted below; `interrupted` refuses
        // all later frames if it is not.
        let frame = unsafe { self.gpu.begin_frame(commands, numbers) };
        let recorded = frame.and_then(|mut frame| {
            record(&mut frame, &mut |commands, fence| submission.submit_part(commands, fence)).map(|()| frame.finish())
        });
        submission.finish().doing("submit a frame")?;
        slot.pending = Some(self.next_frame);
        self.next_frame += 1;
        self.interrupted = false;
        recorded
    }
}

impl Drop for Queue {
    fn drop(&mut self) {
        // A lost device has finished its frames too, as far as destruction goes.
        let _ = self.wait_for_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_portability_subset_is_enabled_only_when_offered() {
        assert_eq!(device_extensions(Features::empty(), &[], |_| true), [ash::khr::portability_subset::NAME]);
        assert!(device_extensions(Features::empty(), &[], |_| false).is_empty());
    }
}
