//! The command buffers of one frame in flight, and their submission in one part or several.

use ash::prelude::VkResult;
use ash::vk;

use crate::error::{Doing, Result};
use crate::gpu::{Device, Gpu, Owned};

pub(super) struct Slot {
    pool: Owned<vk::CommandPool>,
    /// As many as a frame has had parts.
    commands: Vec<vk::CommandBuffer>,
    pub fence: Owned<vk::Fence>,
    /// The frame that was submitted from it and has not been waited for.
    pub pending: Option<u64>,
}

impl Slot {
    pub fn new(gpu: &Gpu, family: u32) -> Result<Self> {
        let device = &gpu.device;
        let pool = vk::CommandPoolCreateInfo::default()
            .flags(vk::CommandPoolCreateFlags::TRANSIENT)
            .queue_family_index(family);
        // SAFETY: plain creation on a live device, for the family of its queue.
        unsafe {
            let pool = Owned::new(device, "frame", device.raw.create_command_pool(&pool, None))?;
            let fence = Owned::new(device, "frame", device.raw.create_fence(&vk::FenceCreateInfo::default(), None))?;
            Ok(Self { pool, commands: Vec::new(), fence, pending: None })
        }
    }

    fn begin_part(&mut self, device: &Device, part: usize) -> VkResult<vk::CommandBuffer> {
        // Enough at a time that a frame with a part more than the last seldom allocates.
        const AT_A_TIME: u32 = 16;
        let more = vk::CommandBufferAllocateInfo::default().command_pool(self.pool.raw).command_buffer_count(AT_A_TIME);
        let once = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: `&mut self` guards the pool, and this part has not been begun since that was reset.
        unsafe {
            if part == self.commands.len() {
                self.commands.extend(device.raw.allocate_command_buffers(&more)?);
                self.commands[part..].iter().for_each(|commands| device.register(*commands, "frame"));
            }
            device.raw.begin_command_buffer(self.commands[part], &once).map(|()| self.commands[part])
        }
    }
}

/// A frame on its way to the queue.
pub(super) struct Submission<'a> {
    slot: &'a mut Slot,
    device: &'a Device,
    queue: vk::Queue,
    /// For the first part to wait for, and the last to signal.
    semaphores: Option<[vk::Semaphore; 2]>,
    recording: usize,
    /// Once a part has failed, no later one may run.
    state: VkResult<()>,
    is_finished: bool,
}

impl<'a> Submission<'a> {
    /// Also returns the first command buffer, which is recording.
    ///
    /// # Safety
    /// The slot's last frame has finished, and nothing else uses `queue` while this lives.
    pub unsafe fn begin(
        slot: &'a mut Slot,
        device: &'a Device,
        queue: vk::Queue,
        semaphores: Option<[vk::Semaphore; 2]>,
    ) -> Result<(Self, vk::CommandBuffer)> {
        // SAFETY: the caller vouches that neither is in use.
        unsafe {
            device.raw.reset_command_pool(slot.pool.raw, vk::CommandPoolResetFlags::empty()).doing("reset commands")?;
            device.raw.reset_fences(&[slot.fence.raw]).doing("reset a fence")?;
        }
        let commands = slot.begin_part(device, 0).doing("begin commands")?;
        Ok((Self { slot, device, queue, semaphores, recording: 0, state: Ok(()), is_finished: false }, commands))
    }

    /// A [`Submit`](crate::gpu::Submit). The next part is begun first, so that one is recording whatever fails.
    pub fn submit_part(&mut self, commands: &mut vk::CommandBuffer, fence: vk::Fence) -> VkResult<()> {
        *commands = self.slot.begin_part(self.device, self.recording + 1)?;
        self.state = self.state.and_then(|()| self.submit(fence, false));
        self.recording += 1;
        self.state
    }

    pub fn finish(mut self) -> VkResult<()> {
        self.state.and_then(|()| self.submit(self.slot.fence.raw, true)).inspect(|()| self.is_finished = true)
    }

    fn submit(&self, fence: vk::Fence, is_last: bool) -> VkResult<()> {
        let raw = self.slot.commands[self.recording];
        let commands = [vk::CommandBufferSubmitInfo::default().command_buffer(raw)];
        let at_output = vk::SemaphoreSubmitInfo::default().stage_mask(vk::PipelineStageFlags2::COLOR_ATTACHMENT_OUTPUT);
        let semaphores = self.semaphores.map(|pair| pair.map(|semaphore| [at_output.semaphore(semaphore)]));
        let mut submit = vk::SubmitInfo2::default().command_buffer_infos(&commands);
        if let Some([wait, signal]) = &semaphores {
            submit = submit.wait_semaphore_infos(&wait[..usize::from(self.recording == 0)]);
            submit = submit.signal_semaphore_infos(&signal[..usize::from(is_last)]);
        }
        // SAFETY: recording is outside rendering, the fence is not in use, and `begin` was promised the queue.
        unsafe {
            self.device.raw.end_command_buffer(raw)?;
            self.device.raw.queue_submit2(self.queue, &[submit], fence)
        }
    }
}

impl Drop for Submission<'_> {
    fn drop(&mut self) {
        // After a panic or a failure, no fence of the slot's follows the parts that have gone.
        if !self.is_finished && self.recording > 0 {
            // SAFETY: `begin` was promised the queue.
            let _ = unsafe { self.device.raw.queue_wait_idle(self.queue) };
        }
    }
}
