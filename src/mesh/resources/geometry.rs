//! Surfaces laid out in a buffer, once or many times over.
//!
//! Copies lie end to end in each stream and in each level's indices, so any run of copies is one range of indices.

use std::ops::Range;
use std::sync::Arc;

use ash::vk;

use crate::error::Result;
use crate::gpu::{Buffer, ConstantBuffer, Device};
use crate::mesh::layout::vertex::Stream;
use crate::mesh::model::surface::Surface;

/// Keeps every index's place in a buffer within 32 bits.
const MAX_BYTES: u64 = 1 << 32;

/// Where each stream starts in a buffer, if it is there.
pub(crate) type StreamOffsets = [Option<u64>; Stream::ALL.len()];

/// Where the copies of one surface lie.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub streams: StreamOffsets,
    /// Counted from the start of the buffer, since lavapipe 22.3 ignores a bound offset in indirect draws.
    pub first_index: u32,
    pub index_type: vk::IndexType,
    pub copies: u32,
}

impl Layout {
    /// The indices of a range of copies at one level.
    pub fn indices(&self, surface: &Surface, level: usize, copies: Range<u32>) -> Range<u32> {
        let one = &surface.level(level).indices;
        let start_of = |copy: u32| self.first_index + one.start * self.copies + copy * one.len() as u32;
        start_of(copies.start)..start_of(copies.end)
    }
}

/// What a [`Geometry`] holds of each surface.
pub(crate) struct Contents<'a> {
    /// Of these, only the ones that some pass reads.
    pub streams: &'a [Stream],
    pub copies: &'a dyn Fn(&Surface) -> u32,
}

impl Contents<'_> {
    fn streams_of(&self, surface: &Surface) -> impl Iterator<Item = Stream> {
        let is_needed =
            |stream: &Stream| surface.options.reads(*stream, true) && !surface.vertices.bytes(*stream).is_empty();
        self.streams.iter().copied().filter(is_needed)
    }

    fn has_short_indices(&self, surface: &Surface) -> bool {
        surface.vertex_count() * u64::from((self.copies)(surface)) <= 1 << 16
    }

    /// What `surfaces` would take, or `None` if their indices could not be counted or drawn.
    pub fn bytes(&self, surfaces: &[Surface], device: &Device) -> Option<u64> {
        let of_surface = |surface: &Surface| {
            let (copies, indices) = (u64::from((self.copies)(surface)), surface.indices.len() as u64);
            let vertices: usize = self.streams_of(surface).map(|stream| surface.vertices.bytes(stream).len()).sum();
            let fits = copies * surface.vertex_count() <= device.limits.max_draw_indexed_index_value.into();
            let index_bytes = if self.has_short_indices(surface) { 2 } else { 4 };
            fits.then(|| copies * (vertices as u64 + indices * index_bytes))
        };
        surfaces.iter().map(of_surface).sum::<Option<u64>>().filter(|bytes| *bytes <= MAX_BYTES)
    }

    fn append(&self, surface: &Surface, bytes: &mut Vec<u8>) -> Layout {
        let (copies, mut streams) = ((self.copies)(surface), StreamOffsets::default());
        for stream in self.streams_of(surface) {
            streams[stream as usize] = Some(align(bytes, 16));
            (0..copies).for_each(|_| bytes.extend_from_slice(surface.vertices.bytes(stream)));
        }
        let is_short = self.has_short_indices(surface);
        let first_index = (align(bytes, 16) / if is_short { 2 } else { 4 }) as u32;
        for level in surface.levels() {
            let indices = &surface.indices[level.indices.start as usize..level.indices.end as usize];
            for first in (0..copies).map(|copy| copy * surface.vertex_count() as u32) {
                match is_short {
                    true => bytes.extend(indices.iter().flat_map(|index| ((first + index) as u16).to_ne_bytes())),
                    false => bytes.extend(indices.iter().flat_map(|index| (first + index).to_ne_bytes())),
                }
            }
        }
        let index_type = if is_short { vk::IndexType::UINT16 } else { vk::IndexType::UINT32 };
        Layout { streams, first_index, index_type, copies }
    }
}

/// Pads `bytes` to a multiple of `alignment`, and returns that length.
pub(crate) fn align(bytes: &mut Vec<u8>, alignment: usize) -> u64 {
    bytes.resize(bytes.len().next_multiple_of(alignment), 0);
    bytes.len() as u64
}

/// Vertices and indices that never change.
pub(crate) struct Geometry {
    pub data: ConstantBuffer,
    /// By surface.
    pub layouts: Vec<Layout>,
}

impl Geometry {
    /// The buffer starts with `bytes`.
    pub fn new(
        device: &Arc<Device>,
        name: &'static str,
        mut bytes: Vec<u8>,
        surfaces: &[Surface],
        contents: &Contents<'_>,
    ) -> Result<Self> {
        bytes.reserve(contents.bytes(surfaces, device).unwrap_or(0) as usize + 128 * surfaces.len());
        let layouts = surfaces.iter().map(|surface| contents.append(surface, &mut bytes)).collect();
        Ok(Self { data: ConstantBuffer::new(device, name, bytes)?, layouts })
    }

    pub fn buffer(&self) -> &Buffer {
        &self.data.buffer
    }
}
