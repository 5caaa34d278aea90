//! A best-fit allocator of ranges within a buffer. Freed ranges merge with their free neighbours.

use std::ops::Range;

pub(crate) struct RangeAllocator {
    capacity: u32,
    used: u32,
    /// In order, and never touching.
    gaps: Vec<Range<u32>>,
}

impl RangeAllocator {
    /// With up to `max_allocations` ranges out at once, it never allocates again.
    pub fn new(capacity: u32, max_allocations: usize) -> Self {
        let mut gaps = Vec::with_capacity(max_allocations + 1);
        gaps.push(0..capacity);
        Self { capacity, used: 0, gaps }
    }

    pub fn capacity(&self) -> u32 {
        self.capacity
    }

    pub fn used(&self) -> u32 {
        self.used
    }

    /// The start of the smallest gap that holds `length`, which is above zero.
    pub fn allocate(&mut self, length: u32) -> Option<u32> {
        let fitting = self.gaps.iter_mut().enumerate().filter(|(_, gap)| gap.len() >= length as usize);
        let (index, gap) = fitting.min_by_key(|(_, gap)| gap.len())?;
        let start = gap.start;
        gap.start += length;
        if gap.start == gap.end {
            self.gaps.remove(index);
        }
        self.used += length;
        Some(start)
    }

    pub fn free(&mut self, mut range: Range<u32>) {
        self.used -= range.len() as u32;
        let index = self.gaps.partition_point(|gap| gap.start < range.start);
        if self.gaps.get(index).is_some_and(|after| after.start == range.end) {
            range.end = self.gaps.remove(index).end;
        }
        match self.gaps[..index].last_mut().filter(|before| before.end == range.start) {
            Some(before) => before.end = range.end,
            None => self.gaps.insert(index, range),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn held_ranges_never_overlap_and_all_joins_up_again() {
        let (mut ranges, mut random, mut held) =
            (RangeAllocator::new(1000, 0), Random::new(3), Vec::<Range<u32>>::new());
        for _ in 0..5000 {
            let length = random.range(1.0, 90.0) as u32;
            match ranges.allocate(length) {
                Some(start) => {
                    assert!(
                        start + length <= 1000 && held.iter().all(|to| to.end <= start || start + length <= to.start)
                    );
                    held.push(start..start + length);
                }
                None => {
                    let is_free = |start: u32| {
                        start + length <= 1000 && held.iter().all(|to| to.end <= start || start + length <= to.start)
                    };
                    assert!(!held.iter().map(|range| range.end).chain([0]).any(is_free), "{length} would have fitted");
                    ranges.free(held.swap_remove(random.range(0.0, held.len() as f64) as usize));
                }
            }
        }
        held.into_iter().for_each(|range| ranges.free(range));
        assert_eq!((ranges.used(), ranges.allocate(1000)), (0, Some(0)));
    }
}
