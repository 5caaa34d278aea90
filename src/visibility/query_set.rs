//! The tests of one frame: their query pool, their proxies and their results. Each frame in flight has a set,
//! and results come back through a buffer, so that reading them never makes a driver wait.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use ash::vk::{self, BufferUsageFlags as Usage};

use super::history::Purpose;
use super::proxy::Proxy;
use crate::error::{Doing, Result};
use crate::gpu::{Bindings, Buffer, Commands, Device, Features, Frame, IndirectDraws, MemoryUse, Owned, Use};

/// Multiqueries have several proxies.
const PROXIES_PER_TEST: u64 = 4;
const PROXY_BYTES: u64 = size_of::<Proxy>() as u64;
/// The most submits of one frame that have not been waited for.
const FENCES: usize = 16;

pub(super) struct QuerySet {
    /// The frame that has it, or had it last.
    pub serial: u64,
    pub capacity: u32,
    pub pool: Owned<vk::QueryPool>,
    pub proxies: Buffer,
    proxy_count: u32,
    /// The samples of each test, on the device and as the CPU reads them.
    pub results: Buffer,
    answers: Buffer,
    /// One for each test.
    pub purposes: Vec<Purpose>,
    /// Tests that found no room.
    pub refused: u32,
    /// The most samples of something hidden.
    pub threshold: u32,
    /// The tests whose results are on their way to `answers`, and those known to be there.
    pub flushed: u32,
    answered: u32,
    fences: Vec<Owned<vk::Fence>>,
    /// For each submit that has not been seen to finish, its fence and what had been flushed by then.
    submitted: VecDeque<(usize, u32)>,
    pub indirect: Option<IndirectDraws>,
    pub indirect_bindings: Option<Bindings>,
    /// With the identity of the pyramid that it names.
    pub pyramid_set: Option<(u64, Bindings)>,
}

impl QuerySet {
    pub fn new(device: &Arc<Device>, capacity: u32) -> Result<Self> {
        let info = vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::OCCLUSION).query_count(capacity);
        let (words, proxies) = (4 * u64::from(capacity), PROXIES_PER_TEST * PROXY_BYTES * u64::from(capacity));
        let mut results = Usage::TRANSFER_DST | Usage::TRANSFER_SRC | Usage::STORAGE_BUFFER;
        if device.features.contains(Features::CONDITIONAL_RENDERING) {
            results |= Usage::CONDITIONAL_RENDERING_EXT;
        }
        let read = Usage::VERTEX_BUFFER | Usage::STORAGE_BUFFER;
        Ok(Self {
            serial: 0,
            capacity,
            // SAFETY: occlusion queries need no feature.
            pool: Owned::new(device, "occlusion queries", unsafe { device.raw.create_query_pool(&info, None) })?,
            proxies: Buffer::new(device, "proxies", proxies, read, MemoryUse::Upload)?,
            proxy_count: 0,
            results: Buffer::new(device, "occlusion results", words, results, MemoryUse::Device)?,
            answers: Buffer::new(device, "occlusion answers", words, Usage::TRANSFER_DST, MemoryUse::Readback)?,
            purposes: Vec::with_capacity(capacity as usize),
            refused: 0,
            threshold: 0,
            flushed: 0,
            answered: 0,
            fences: Vec::new(),
            submitted: VecDeque::with_capacity(FENCES),
            indirect: None,
            indirect_bindings: None,
            pyramid_set: None,
        })
    }

    /// Gives up the answers that were left for a later frame, and empties the query set. Its frame has completed.
    pub fn recycle(&mut self, answers: &mut Vec<(Purpose, bool)>) {
        self.answered = self.flushed;
        for test in 0..self.flushed {
            let purpose = self.purposes[test as usize];
            answers.extend((purpose != Purpose::Decision).then(|| (purpose, self.samples(test) > self.threshold)));
        }
        (self.flushed, self.answered, self.proxy_count, self.refused, self.threshold) = (0, 0, 0, 0, 0);
        self.purposes.clear();
        self.submitted.clear();
        self.indirect.iter_mut().for_each(|draws| draws.length = 0);
    }

    pub fn reset_queries(&self, Commands { device, raw }: Commands<'_>) {
        // SAFETY: recording outside rendering, and no frame in flight holds the pool.
        unsafe { device.raw.cmd_reset_query_pool(raw, self.pool.raw, 0, self.capacity) };
    }

    /// The number of a new test, and where its proxies lie, if there is room for both.
    pub fn add_test(&mut self, proxies: &[Proxy], purpose: Purpose) -> Option<(u32, Range<u32>)> {
        let (test, range) = (self.purposes.len() as u32, self.proxy_count..self.proxy_count + proxies.len() as u32);
        let [start, end] = [range.start, range.end].map(|proxy| u64::from(proxy) * PROXY_BYTES);
        if test == self.capacity || end > self.proxies.size {
            self.refused += 1;
            return None;
        }
        // SAFETY: no command has named these bytes since the query set's last frame completed.
        unsafe { self.proxies.mapped(start..end) }.ok()?.copy_from_slice(bytemuck::cast_slice(proxies));
        self.proxy_count = range.end;
        self.purposes.push(purpose);
        Some((test, range))
    }

    /// The tests and indirect draws that found no room.
    pub fn overflows(&self) -> u32 {
        self.refused + self.indirect.as_ref().map_or(0, |draws| draws.length.saturating_sub(draws.capacity()))
    }

    /// The tests that have not been flushed.
    pub fn fresh(&self) -> Range<u32> {
        self.flushed..self.purposes.len() as u32
    }

    /// Copies the fresh queries to `results`, and leaves that in `Use::CopyDestination`. The device waits for them,
    /// and the CPU does not.
    pub fn copy_queries(&self, commands: Commands<'_>) {
        let (fresh, Commands { device, raw }) = (self.fresh(), commands);
        commands.buffers_barrier(&[Use::ComputeStorage, Use::CopySource], &[Use::CopyDestination]);
        let (offset, count, wait) = (4 * u64::from(fresh.start), fresh.len() as u32, vk::QueryResultFlags::WAIT);
        // SAFETY: recording outside rendering, each of these queries has ended, and `results` has a word for each.
        unsafe {
            let (pool, results) = (self.pool.raw, self.results.raw());
            device.raw.cmd_copy_query_pool_results(raw, pool, fresh.start, count, results, offset, 4, wait);
        }
    }

    /// Sends the fresh results, which are in `Use::CopySource`, to the CPU. Tallies before it go with them.
    pub fn send_answers(&mut self, commands: Commands<'_>) {
        let fresh = self.fresh();
        let (offset, size) = (4 * u64::from(fresh.start), 4 * fresh.len() as u64);
        commands.copy_in_place(&self.results, &self.answers, offset, size);
        commands.buffers_barrier(&[Use::CopyDestination], &[Use::HostRead]);
        self.flushed = fresh.end;
    }

    /// A fence that is not signalled, for a submit that will flush the fresh tests.
    pub fn next_fence(&mut self, frame: &mut Frame<'_>, device: &Arc<Device>) -> Result<vk::Fence> {
        while self.fences.len() < FENCES {
            // SAFETY: plain creation on a live device.
            let fence = unsafe { device.raw.create_fence(&vk::FenceCreateInfo::default(), None) };
            self.fences.push(Owned::new(device, "occlusion queries", fence)?);
        }
        if self.submitted.len() == FENCES {
            self.is_answered(frame, self.submitted[FENCES / 2].1 - 1, true)?;
        }
        let index = self.submitted.back().map_or(0, |(last, _)| (last + 1) % FENCES);
        // SAFETY: the last submit with this fence has finished.
        unsafe { device.raw.reset_fences(&[self.fences[index].raw]) }.doing("reset a fence")?;
        self.submitted.push_back((index, self.fresh().end));
        Ok(self.fences[index].raw)
    }

    /// Whether the submit that flushed `test` has finished. With `wait` it will have, and a real wait is counted.
    pub fn is_answered(&mut self, frame: &mut Frame<'_>, test: u32, wait: bool) -> Result<bool> {
        let Some(last) =
            self.submitted.iter().position(|(_, flushed)| test < *flushed).filter(|_| test >= self.answered)
        else {
            return Ok(test < self.answered);
        };
        let (device, mut fences) = (&frame.commands().device.raw, [vk::Fence::null(); FENCES]);
        fences.iter_mut().zip(&self.submitted).for_each(|(fence, (index, _))| *fence = self.fences[*index].raw);
        let started = Instant::now();
        // SAFETY: all these fences have been submitted.
        let is_ready = unsafe {
            let is_ready = device.get_fence_status(fences[last]).doing("ask about a fence")?;
            if !is_ready && !wait {
                return Ok(false);
            }
            device.wait_for_fences(&fences[..=last], true, u64::MAX).doing("wait for occlusion queries")?;
            is_ready
        };
        frame.idle += started.elapsed();
        frame.stats.query_waits += u32::from(!is_ready);
        self.answered = self.submitted[last].1;
        self.submitted.drain(..=last);
        Ok(true)
    }

    /// What a test counted. One that has not been answered counts as visible.
    pub fn samples(&mut self, test: u32) -> u32 {
        let start = 4 * u64::from(test);
        // SAFETY: the copy of this word has finished, and no other writes it.
        let bytes = (test < self.answered).then(|| unsafe { self.answers.mapped(start..start + 4) }.ok()).flatten();
        bytes.map_or(u32::MAX, |bytes| bytemuck::pod_read_unaligned(bytes))
    }
}
