//! The arithmetic of a ring buffer whose space comes back a frame at a time.

use std::collections::VecDeque;

pub(super) struct Ring {
    capacity: u64,
    /// Bytes ever handed out and ever given back, padding included. Offsets are these modulo the capacity.
    head: u64,
    tail: u64,
    /// The serial of each frame that holds space, and the head after its last reservation.
    frames: VecDeque<(u64, u64)>,
}

impl Ring {
    /// No alignment in Vulkan is larger, so with a capacity that is a multiple of it, wrapping keeps alignment.
    pub const LARGEST_ALIGNMENT: u64 = 256;

    pub fn new(capacity: u64) -> Self {
        let capacity = capacity.max(1).next_multiple_of(Self::LARGEST_ALIGNMENT);
        Self { capacity, head: 0, tail: 0, frames: VecDeque::with_capacity(16) }
    }

    pub fn capacity(&self) -> u64 {
        self.capacity
    }

    /// The offset of `size` contiguous bytes that stay reserved until the frame `serial` is released.
    pub fn reserve(&mut self, serial: u64, size: u64, alignment: u64) -> Option<u64> {
        let mut start = self.head.next_multiple_of(alignment);
        if start % self.capacity + size > self.capacity {
            start = start.next_multiple_of(self.capacity);
        }
        if start + size - self.tail > self.capacity {
            return None;
        }
        self.head = start + size;
        match self.frames.back_mut() {
            Some((last, head)) if *last == serial => *head = self.head,
            _ => self.frames.push_back((serial, self.head)),
        }
        Some(start % self.capacity)
    }

    /// Takes back the space of every frame up to the serial `completed`.
    pub fn release(&mut self, completed: u64) {
        while let Some((_, head)) = self.frames.pop_front_if(|(serial, _)| *serial <= completed) {
            self.tail = head;
        }
        if self.frames.is_empty() {
            (self.head, self.tail) = (0, 0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn frames_in_flight_never_share_bytes() {
        for (frames_in_flight, alignment) in [(1, 4), (2, 256), (3, 16), (7, 256)] {
            let mut random = Random::new(frames_in_flight as u32);
            let mut ring = Ring::new(8000);
            let mut live: Vec<(u64, u64, u64)> = Vec::new();
            let mut granted = 0;
            for serial in frames_in_flight..2000 {
                ring.release(serial - frames_in_flight);
                live.retain(|(frame, ..)| *frame > serial - frames_in_flight);
                for _ in 0..3 {
                    let size = random.range(1.0, 900.0) as u64;
                    let Some(start) = ring.reserve(serial, size, alignment) else { continue };
                    assert!(start % alignment == 0 && start + size <= ring.capacity());
                    assert!(live.iter().all(|&(_, from, to)| start >= to || start + size <= from));
                    live.push((serial, start, start + size));
                    granted += 1;
                }
            }
            assert!(granted > 3000, "only {granted} reservations fitted");
        }
    }

    #[test]
    fn an_idle_ring_offers_its_whole_capacity() {
        let mut ring = Ring::new(1024);
        assert_eq!(ring.reserve(1, 100, 4), Some(0));
        assert_eq!(ring.reserve(2, 1024, 4), None);
        ring.release(1);
        assert_eq!(ring.reserve(2, 1024, 4), Some(0));
    }
}
