//! Timestamps around passes, read once their frame has completed, so never waited for.

use std::sync::Arc;
use std::time::Duration;

use ash::vk;

use super::profile::{GpuTimeline, GpuZone, Site};
use super::{Commands, Device, GpuTimes, Owned, PassTime};
use crate::error::Result;

/// The most passes that one frame can time.
const MAX_PASSES: usize = 128;

pub(super) struct Timer {
    /// One for each frame that has been in flight at once.
    slots: Vec<Slot>,
    recording: usize,
    /// The queue's valid timestamp bits; zero if it has none.
    tick_mask: u64,
    timeline: GpuTimeline,
    pub latest: GpuTimes,
    /// Most frames make no other call that could find this out.
    pub found_device_lost: bool,
}

struct Slot {
    pool: Owned<vk::QueryPool>,
    /// The serial and the host's number of the frame that holds it.
    frame: Option<(u64, u64)>,
    passes: Vec<(&'static str, GpuZone)>,
}

impl Timer {
    pub fn new(device: &Device, valid_bits: u32) -> Self {
        Self {
            slots: Vec::new(),
            recording: 0,
            tick_mask: u64::MAX.checked_shr(64 - valid_bits.min(64)).unwrap_or(0),
            timeline: GpuTimeline::new(device),
            latest: GpuTimes { frame: 0, passes: Vec::with_capacity(MAX_PASSES) },
            found_device_lost: false,
        }
    }

    pub fn begin_frame(&mut self, device: &Arc<Device>, commands: vk::CommandBuffer, frame: (u64, u64)) -> Result<()> {
        let queries = 2 * MAX_PASSES as u32;
        self.recording = self.slots.iter().position(|slot| slot.frame.is_none()).unwrap_or(self.slots.len());
        if self.recording == self.slots.len() {
            let info = vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::TIMESTAMP).query_count(queries);
            // SAFETY: timestamp pools need no feature.
            let pool = Owned::new(device, "timestamps", unsafe { device.raw.create_query_pool(&info, None) })?;
            self.slots.push(Slot { pool, frame: None, passes: Vec::with_capacity(MAX_PASSES) });
        }
        let slot = &mut self.slots[self.recording];
        slot.frame = Some(frame);
        // SAFETY: a frame begins outside rendering, and no frame in flight holds this pool.
        unsafe { device.raw.cmd_reset_query_pool(commands, slot.pool.raw, 0, queries) };
        Ok(())
    }

    /// Returns what [`end_pass`](Self::end_pass) needs, or `None` if this pass cannot be timed.
    pub fn begin_pass(&mut self, commands: Commands<'_>, name: &'static str, site: Site) -> Option<usize> {
        let slot = &mut self.slots[self.recording];
        let pass = slot.passes.len();
        if pass == MAX_PASSES || self.tick_mask == 0 {
            return None;
        }
        slot.passes.push((name, self.timeline.begin(name, site)));
        slot.stamp(commands, vk::PipelineStageFlags2::TOP_OF_PIPE, 2 * pass);
        Some(pass)
    }

    pub fn end_pass(&mut self, commands: Commands<'_>, pass: usize) {
        let slot = &mut self.slots[self.recording];
        slot.stamp(commands, vk::PipelineStageFlags2::BOTTOM_OF_PIPE, 2 * pass + 1);
        slot.passes[pass].1.end();
    }

    /// Reads the timestamps of every frame up to the serial `completed`, oldest first.
    pub fn collect(&mut self, device: &Device, completed: u64) {
        let done = |slot: &&mut Slot| slot.frame.is_some_and(|(serial, _)| serial <= completed);
        while let Some(slot) = self.slots.iter_mut().filter(done).min_by_key(|slot| slot.frame) {
            let mut ticks = [0_u64; 2 * MAX_PASSES];
            let ticks = &mut ticks[..2 * slot.passes.len()];
            // SAFETY: the frame that wrote these queries has completed, and the call does not wait.
            let read = (!ticks.is_empty()).then(|| unsafe {
                device.raw.get_query_pool_results(slot.pool.raw, 0, ticks, vk::QueryResultFlags::TYPE_64)
            });
            self.found_device_lost |= read == Some(Err(vk::Result::ERROR_DEVICE_LOST));
            self.latest.frame = slot.frame.take().map_or(0, |(_, number)| number);
            self.latest.passes.clear();
            for ((name, zone), &[start, end]) in
                slot.passes.drain(..).zip(ticks.as_chunks().0).filter(|_| read == Some(Ok(())))
            {
                self.timeline.finish(zone, start, end);
                let elapsed = end.wrapping_sub(start) & self.tick_mask;
                let time = Duration::from_nanos((elapsed as f64 * f64::from(device.limits.timestamp_period)) as u64);
                match self.latest.passes.iter_mut().find(|pass| pass.name == name) {
                    Some(pass) => pass.time += time,
                    None => self.latest.passes.push(PassTime { name, time }),
                }
            }
        }
    }
}

impl Slot {
    fn stamp(&self, commands: Commands<'_>, stage: vk::PipelineStageFlags2, query: usize) {
        // SAFETY: the pool was reset when the frame began, and each query is written once.
        unsafe { commands.device.raw.cmd_write_timestamp2(commands.raw, stage, self.pool.raw, query as u32) };
    }
}
