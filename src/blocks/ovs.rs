//! Visible sets as bytes: the `.ovs` format, which `docs/blocks.md` describes.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use glam::UVec2;

use super::grid::Grid;
use super::sets::{BANDS, Layout, MAX_SET_BYTES, are_valid_heights, is_valid_side};
use super::{BlockMap, VisibleSets};
use crate::formats::FormatError;

const MAGIC: &[u8; 8] = b"OROGENVS";
const VERSION: u32 = 1;
/// The sets, the tops of the smallest squares of the largest map, and room for the header.
const MAX_BYTES: u64 = MAX_SET_BYTES as u64 + BlockMap::MAX_SAMPLES as u64 + (1 << 20);

/// 64-bit FNV-1a over words, with the high half folded down after each so that a sign bit reaches every other.
pub(super) struct Digest(pub u64);

impl Digest {
    pub fn new() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }

    #[inline]
    pub fn add(&mut self, word: u32) {
        self.0 = (self.0 ^ u64::from(word)).wrapping_mul(0x0100_0000_01b3);
        self.0 ^= self.0 >> 32;
    }
}

fn checksum(words: &[[u8; 4]]) -> [u8; 8] {
    let mut digest = Digest::new();
    words.iter().for_each(|word| digest.add(u32::from_le_bytes(*word)));
    digest.0.to_le_bytes()
}

impl VisibleSets {
    /// The contents of an `.ovs` file. They are the same on every machine.
    pub fn to_bytes(&self) -> Vec<u8> {
        let Layout { samples, square_side, .. } = self.layout;
        let (low, high) = (self.fingerprint as u32, (self.fingerprint >> 32) as u32);
        let header = [VERSION, low, high, samples.x as u32, samples.y as u32, square_side as u32];
        let heights = self.eye_heights.iter().chain(&self.tops.values).map(|height| height.to_bits());
        let mut bytes = MAGIC.to_vec();
        bytes.extend(header.into_iter().chain(heights).chain(self.words.iter().copied()).flat_map(u32::to_le_bytes));
        bytes.extend(checksum(bytes.as_chunks().0));
        bytes
    }

    /// Reads an `.ovs` file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FormatError> {
        let (path, mut bytes) = (path.as_ref(), Vec::new());
        let failed = |error| FormatError::io(path, error);
        // Opening a pipe would wait for a writer.
        if !path.metadata().map_err(failed)?.is_file() {
            return Err(FormatError::invalid(path, "is a folder or a device; name a file of visible sets"));
        }
        File::open(path).and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes)).map_err(failed)?;
        Self::from_bytes(path, &bytes)
    }

    /// Reads what [`to_bytes`](Self::to_bytes) gave. Errors call it `name`.
    pub fn from_bytes(name: impl AsRef<Path>, bytes: &[u8]) -> Result<Self, FormatError> {
        let Some(rest) = bytes.strip_prefix(MAGIC) else {
            return Err(FormatError::invalid(name, "is not a file of visible sets"));
        };
        if let Some(version) =
            rest.first_chunk().map(|word| u32::from_le_bytes(*word)).filter(|found| *found != VERSION)
        {
            let cause = format!(
                "has version {version} of visible sets, and this Orogen reads {VERSION}; delete it and bake again"
            );
            return Err(FormatError::unsupported(name, cause));
        }
        Self::decode(bytes)
            .ok_or_else(|| FormatError::invalid(name, "is damaged or cut short; delete it and bake again"))
    }

    fn decode(bytes: &[u8]) -> Option<Self> {
        let (body, sum) = bytes.split_last_chunk()?;
        let (words, []) = body.as_chunks() else { return None };
        let (header, rest) = words.split_first_chunk::<8>().filter(|_| checksum(words) == *sum)?;
        let [_, _, _, low, high, columns, rows, side] = header.map(u32::from_le_bytes);
        let (eye_heights, rest) = rest.split_first_chunk::<BANDS>()?;
        let (samples, eye_heights) = (UVec2::new(columns, rows), eye_heights.map(f32::from_le_bytes));
        let is_map = samples.min_element() >= 2 && samples.max_element() <= BlockMap::MAX_SIDE;
        if !(is_map && is_valid_side(side) && are_valid_heights(eye_heights)) {
            return None;
        }
        let layout = Layout::new(samples.as_ivec2(), side as i32);
        let (tops, sets) = rest.split_at_checked(layout.squares().len())?;
        (sets.len() == layout.words()).then(|| Self {
            fingerprint: u64::from(high) << 32 | u64::from(low),
            layout,
            eye_heights,
            tops: Grid { size: layout.squares().end, values: tops.iter().copied().map(f32::from_le_bytes).collect() },
            words: sets.iter().copied().map(u32::from_le_bytes).collect(),
        })
    }
}
