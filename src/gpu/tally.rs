//! Counts the triangles of indirect draws. Their instance counts are copied back, and read once their frame has
//! completed, so never waited for.

use ash::vk;

use super::{Buffer, Commands, Frame, MemoryUse};
use crate::error::Result;

const COUNTS_IN_A_PAGE: usize = 1024;

/// Instance counts on their way back to the host.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tally {
    serial: u64,
    page: usize,
    first: usize,
}

impl Tally {
    pub fn belongs_to(&self, frame: &Frame<'_>) -> bool {
        self.serial == frame.serial
    }
}

struct Page {
    counts: Buffer,
    /// For each count, the triangles that the frame draws of every instance counted. Empty while the page is free.
    triangles: Vec<u64>,
    serial: u64,
}

#[derive(Default)]
pub(super) struct Tallies {
    pages: Vec<Page>,
    /// Of the latest completed frame.
    pub latest_triangles: u64,
}

impl Tallies {
    /// Notes a draw of `triangles` for each instance in the count at `index` of `tally`.
    pub fn add(&mut self, tally: Tally, index: usize, triangles: u64) {
        self.pages[tally.page].triangles[tally.first + index] += triangles;
    }

    /// # Safety
    /// The device has finished the frame `serial`.
    pub unsafe fn collect(&mut self, serial: u64) {
        self.latest_triangles = 0;
        for page in self.pages.iter_mut().filter(|page| page.serial == serial) {
            // SAFETY: only that frame wrote to the page. A readback buffer is always mapped.
            let counts = unsafe { page.counts.mapped(0..4 * page.triangles.len() as u64) }.unwrap_or_default();
            let counts = counts.as_chunks().0.iter().map(|count| u64::from(u32::from_ne_bytes(*count)));
            self.latest_triangles +=
                counts.zip(page.triangles.drain(..)).map(|(count, each)| count * each).sum::<u64>();
        }
    }
}

impl Frame<'_> {
    /// Copies back `length` instance counts from `offset` in `buffer`, which is in `Use::CopySource`.
    /// The caller follows it with a barrier from `Use::CopyDestination` to `Use::HostRead`.
    pub(crate) fn tally(&mut self, buffer: &Buffer, offset: u64, length: usize) -> Result<Tally> {
        assert!(length <= COUNTS_IN_A_PAGE && offset + 4 * length as u64 <= buffer.size, "a tally does not fit");
        let (serial, pages) = (self.serial, &mut self.gpu.tallies.pages);
        let has_room = |page: &Page| page.serial == serial && page.triangles.len() + length <= COUNTS_IN_A_PAGE;
        let found = pages.iter().position(has_room).or_else(|| pages.iter().position(|page| page.triangles.is_empty()));
        let index = found.unwrap_or(pages.len());
        if found.is_none() {
            let (bytes, flags) = (4 * COUNTS_IN_A_PAGE as u64, vk::BufferUsageFlags::TRANSFER_DST);
            let counts = Buffer::new(&self.gpu.device, "instance counts", bytes, flags, MemoryUse::Readback)?;
            pages.push(Page { counts, triangles: Vec::with_capacity(COUNTS_IN_A_PAGE), serial });
        }
        let page = &mut pages[index];
        let (first, counts) = (page.triangles.len(), page.counts.raw());
        page.serial = serial;
        page.triangles.resize(first + length, 0);
        let copy = vk::BufferCopy { src_offset: offset, dst_offset: 4 * first as u64, size: 4 * length as u64 };
        let Commands { device, raw } = self.commands();
        // SAFETY: recording outside rendering, and both ranges were checked.
        unsafe { device.raw.cmd_copy_buffer(raw, buffer.raw(), counts, &[copy]) };
        Ok(Tally { serial, page: index, first })
    }
}
