//! Counts the triangles of indirect draws. Their instance counts are copied back, and read once their frame has
//! completed, so never waited for.

use ash::vk;

use super::{Buffer, Commands, Frame, MemoryUse};
use crate::error::Result;

const COUNTS_IN_A_PAGE: usize = 1024;

/// What the words of a tally are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Counted {
    /// Instances that are drawn.
    Drawn,
    /// Instances that were found hidden.
    Hidden,
    /// Whether draws happen: anything but zero counts as one.
    Predicates,
}

/// Instance counts on their way back to the host.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tally {
    serial: u64,
    page: usize,
    first: usize,
}

impl Tally {
    /// The part of it from the count at `index` on.
    pub fn at(self, index: usize) -> Self {
        Self { first: self.first + index, ..self }
    }

    pub fn belongs_to(&self, frame: &Frame<'_>) -> bool {
        self.serial == frame.serial
    }
}

struct Page {
    counts: Buffer,
    /// For each count, the triangles of every instance counted. Empty while the page is free.
    triangles: Vec<(Counted, u64)>,
    serial: u64,
}

#[derive(Default)]
pub(super) struct Tallies {
    pages: Vec<Page>,
    /// Of the latest completed frame.
    pub latest_triangles: u64,
    /// Of the latest completed frame that counted any, since a host may have other frames between its pictures.
    pub latest_hidden: u64,
}

impl Tallies {
    /// # Safety
    /// The device has finished the frame `serial`.
    pub unsafe fn collect(&mut self, serial: u64) {
        self.latest_triangles = 0;
        let mut hidden = None;
        for page in self.pages.iter_mut().filter(|page| page.serial == serial) {
            // SAFETY: only that frame wrote to the page. A readback buffer is always mapped.
            let counts = unsafe { page.counts.mapped(0..4 * page.triangles.len() as u64) }.unwrap_or_default();
            let counts = counts.as_chunks().0.iter().map(|count| u64::from(u32::from_ne_bytes(*count)));
            for (count, (counted, each)) in counts.zip(page.triangles.drain(..)) {
                match counted {
                    Counted::Drawn => self.latest_triangles += count * each,
                    Counted::Hidden => *hidden.get_or_insert(0) += count * each,
                    Counted::Predicates => self.latest_triangles += count.min(1) * each,
                }
            }
        }
        self.latest_hidden = hidden.unwrap_or(self.latest_hidden);
    }
}

impl Frame<'_> {
    /// Notes `triangles` more for each instance in the first count of `tally`.
    pub(crate) fn weigh(&mut self, tally: Tally, triangles: u64) {
        self.gpu.tallies.pages[tally.page].triangles[tally.first].1 += triangles;
    }

    /// Copies back `length` instance counts from `offset` in `buffer`, which is in `Use::CopySource`.
    /// The caller follows it with a barrier from `Use::CopyDestination` to `Use::HostRead`.
    pub(crate) fn tally(&mut self, buffer: &Buffer, offset: u64, length: usize) -> Result<Tally> {
        self.tally_of(Counted::Drawn, buffer, offset, length)
    }

    /// The same for words of any kind.
    pub(crate) fn tally_of(&mut self, counted: Counted, buffer: &Buffer, offset: u64, length: usize) -> Result<Tally> {
        assert!(offset + 4 * length as u64 <= buffer.size, "a tally passes the end of its buffer");
        let (serial, pages) = (self.serial, &mut self.gpu.tallies.pages);
        let has_room = |page: &Page| 4 * (page.triangles.len() + length) as u64 <= page.counts.size;
        let found =
            pages.iter().position(|page| (page.serial == serial || page.triangles.is_empty()) && has_room(page));
        let index = found.unwrap_or(pages.len());
        if found.is_none() {
            let capacity = length.next_power_of_two().max(COUNTS_IN_A_PAGE);
            let (bytes, flags) = (4 * capacity as u64, vk::BufferUsageFlags::TRANSFER_DST);
            let counts = Buffer::new(&self.gpu.device, "instance counts", bytes, flags, MemoryUse::Readback)?;
            pages.push(Page { counts, triangles: Vec::with_capacity(capacity), serial });
        }
        let page = &mut pages[index];
        let (first, counts) = (page.triangles.len(), page.counts.raw());
        page.serial = serial;
        page.triangles.resize(first + length, (counted, 0));
        let copy = vk::BufferCopy { src_offset: offset, dst_offset: 4 * first as u64, size: 4 * length as u64 };
        let Commands { device, raw } = self.commands();
        // SAFETY: recording outside rendering, and both ranges were checked.
        unsafe { device.raw.cmd_copy_buffer(raw, buffer.raw(), counts, &[copy]) };
        Ok(Tally { serial, page: index, first })
    }
}
