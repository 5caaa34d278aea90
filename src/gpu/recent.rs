//! The uniform blocks that a frame wrote last. Occlusion culling binds the same few hundreds of times, and would
//! otherwise fill the ring with copies.

const BLOCKS: usize = 8;
const LARGEST: usize = 512;

/// It keeps copies, since mapped memory is slow to read.
pub(super) struct RecentBlocks {
    bytes: [[u8; LARGEST]; BLOCKS],
    /// The length of each, and its offset in the ring.
    places: [Option<(usize, u32)>; BLOCKS],
    oldest: usize,
}

impl RecentBlocks {
    pub const NONE: Self = Self { bytes: [[0; LARGEST]; BLOCKS], places: [None; BLOCKS], oldest: 0 };

    pub fn find(&self, block: &[u8]) -> Option<u32> {
        let mut known = self.places.iter().zip(&self.bytes);
        known.find_map(|(place, bytes)| place.filter(|(length, _)| bytes[..*length] == *block)).map(|(_, at)| at)
    }

    pub fn add(&mut self, block: &[u8], offset: u32) {
        if let Some(bytes) = self.bytes[self.oldest].get_mut(..block.len()) {
            bytes.copy_from_slice(block);
            self.places[self.oldest] = Some((block.len(), offset));
            self.oldest = (self.oldest + 1) % BLOCKS;
        }
    }
}
