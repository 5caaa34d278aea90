//! Forges the checksums of a changed pyramid, so that its reader gets further.

use std::ops::Range;

/// Finds the parts of a sound file, by `docs/oro-format.md`.
pub struct FileLayout {
    pub header: Range<usize>,
    pub index: Range<usize>,
    /// The level, column and row of each tile, and its bytes.
    pub tiles: Vec<([u32; 3], Range<usize>)>,
}

impl FileLayout {
    pub fn of(file: &[u8]) -> Self {
        let word = |at: usize| u32::from_le_bytes(*file[at..].first_chunk().unwrap());
        let (header_end, mut tiles) = (word(12) as usize, Vec::new());
        for level in 0.. {
            let last = [24, 28].map(|at| (word(at) - 1).div_ceil(1 << level));
            let [columns, rows] = last.map(|last| last.div_ceil(256).max(1));
            for number in 0..columns * rows {
                let place = u64::from_le_bytes(*file[header_end + 16 * tiles.len()..].first_chunk().unwrap()) as usize;
                let start = place >> 20;
                tiles.push(([level, number % columns, number / columns], start..start + place % (1 << 20)));
            }
            if last[0].max(last[1]) <= 2 {
                break;
            }
        }
        Self { header: 0..header_end, index: header_end..header_end + 16 * tiles.len(), tiles }
    }

    pub fn recompute_checksums(&self, file: &mut [u8]) {
        let seal = |part: &mut [u8], name: &[u8]| {
            let (body, checksum) = part.split_last_chunk_mut().unwrap();
            *checksum = crc32fast::hash(&[name, body].concat()).to_le_bytes();
        };
        for (name, bytes) in &self.tiles {
            seal(&mut file[bytes.clone()], name.map(u32::to_le_bytes).as_flattened());
        }
        let of_index = crc32fast::hash(&file[self.index.clone()]);
        file[88..92].copy_from_slice(&of_index.to_le_bytes());
        seal(&mut file[self.header.clone()], &[]);
    }
}
