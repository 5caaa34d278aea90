//! Large buffers that the vertices and indices of many models share, so that one command can draw them all.
//!
//! A slab never grows or moves, so adding a model copies nothing and waits for nothing. It goes with its last model.

use std::ops::Range;
use std::sync::{Arc, Mutex, Weak};

use ash::vk;

use super::geometry::{Layout, StreamOffsets};
use crate::error::{Error, Result};
use crate::gpu::{Buffer, Device, Frame, Use, unless_full};
use crate::mesh::layout::vertex::Stream;
use crate::mesh::model::surface::Surface;
use crate::ranges::RangeAllocator;
use crate::sync::lock;

/// Each has a section of the slab, so one vertex offset serves them all. The indices follow.
const STREAMS: [Stream; 4] = [Stream::Positions, Stream::Shading, Stream::Uvs, Stream::Tangents];

/// The vertices of the first slab, the second, and so on. Each slab costs draws, so they grow quickly.
const SLAB_VERTICES: [u32; 4] = [1 << 16, 1 << 18, 1 << 20, 1 << 21];
/// A closed mesh has six indices a vertex, and two of them fit a word.
const INDEX_WORDS_PER_VERTEX: u32 = 3;
/// A model with more vertices, or more words of indices, keeps a buffer of its own. This holds a slab under 4 GiB.
const MAX_LENGTH: u64 = 1 << 26;

pub(crate) struct Slab {
    pub buffer: Buffer,
    vertex_capacity: u32,
    room: Mutex<Room>,
}

struct Room {
    vertices: RangeAllocator,
    index_words: RangeAllocator,
}

/// Where the sections before that of `STREAMS[index]` end.
fn section_start(vertex_capacity: u32, index: usize) -> u64 {
    u64::from(vertex_capacity) * STREAMS[..index].iter().map(|stream| stream.stride()).sum::<u64>()
}

impl Slab {
    fn new(device: &Arc<Device>, vertices: u32, index_words: u32) -> Result<Self> {
        // Each section then starts on a multiple of 16 bytes.
        let vertex_capacity = vertices.next_multiple_of(4);
        let bytes = section_start(vertex_capacity, STREAMS.len()) + 4 * u64::from(index_words);
        let room = Room {
            vertices: RangeAllocator::new(vertex_capacity, 0),
            index_words: RangeAllocator::new(index_words, 0),
        };
        Ok(Self { buffer: Buffer::on_device(device, "mesh slab", bytes)?, vertex_capacity, room: Mutex::new(room) })
    }

    /// Where `vertex` lies in each stream.
    pub fn streams(&self, vertex: u32) -> StreamOffsets {
        let mut offsets = StreamOffsets::default();
        for (index, stream) in STREAMS.into_iter().enumerate() {
            offsets[stream as usize] =
                Some(section_start(self.vertex_capacity, index) + u64::from(vertex) * stream.stride());
        }
        offsets
    }

    pub fn used_vertices(&self) -> u32 {
        lock(&self.room).vertices.used()
    }

    fn allocate(self: Arc<Self>, vertices: u32, index_words: u32) -> Option<Allocation> {
        let mut room = lock(&self.room);
        let first_vertex = room.vertices.allocate(vertices)?;
        let vertices = first_vertex..first_vertex + vertices;
        let Some(first_word) = room.index_words.allocate(index_words) else {
            room.vertices.free(vertices);
            return None;
        };
        drop(room);
        Some(Allocation { slab: self, vertices, index_words: first_word..first_word + index_words })
    }
}

/// Its ranges are free as soon as it is dropped. Whoever fills them next waits for earlier draws with a barrier.
struct Allocation {
    slab: Arc<Slab>,
    vertices: Range<u32>,
    index_words: Range<u32>,
}

impl Drop for Allocation {
    fn drop(&mut self) {
        let mut room = lock(&self.slab.room);
        room.vertices.free(self.vertices.clone());
        room.index_words.free(self.index_words.clone());
    }
}

#[derive(Default)]
pub(crate) struct Slabs(Vec<Weak<Slab>>);

impl Slabs {
    /// Finds room for a model's surfaces, which have no skins. `None` if it is empty, or too large to share a buffer.
    pub fn add(&mut self, device: &Arc<Device>, surfaces: &[Surface]) -> Result<Option<SlabGeometry>> {
        let vertices: u64 = surfaces.iter().map(Surface::vertex_count).sum();
        let index_words: u64 = surfaces.iter().map(|surface| index_bytes(surface).div_ceil(4)).sum();
        if vertices == 0 || vertices.max(index_words) > MAX_LENGTH {
            return Ok(None);
        }
        let (vertices, index_words) = (vertices as u32, index_words as u32);
        self.0.retain(|slab| slab.strong_count() > 0);
        let allocation = match self.0.iter().find_map(|slab| slab.upgrade()?.allocate(vertices, index_words)) {
            Some(allocation) => allocation,
            None => {
                let usual = SLAB_VERTICES[self.0.len().min(SLAB_VERTICES.len() - 1)];
                let slab =
                    Arc::new(Slab::new(device, vertices.max(usual), index_words.max(INDEX_WORDS_PER_VERTEX * usual))?);
                self.0.push(Arc::downgrade(&slab));
                slab.allocate(vertices, index_words).ok_or(Error::Misuse("a new slab had no room for its model"))?
            }
        };
        Ok(Some(SlabGeometry::new(allocation, surfaces)))
    }
}

fn has_short_indices(surface: &Surface) -> bool {
    surface.vertex_count() <= 1 << 16
}

fn index_bytes(surface: &Surface) -> u64 {
    surface.indices.len() as u64 * if has_short_indices(surface) { 2 } else { 4 }
}

/// The surfaces of one model, in a slab.
pub(crate) struct SlabGeometry {
    allocation: Allocation,
    /// By surface, each as if it had the buffer to itself.
    pub layouts: Vec<Layout>,
    /// By surface, for draws that bind the whole slab.
    pub first_vertices: Vec<u32>,
    /// Offsets in the slab, and the bytes that still have to go there.
    unsent: Vec<(u64, Vec<u8>)>,
}

impl SlabGeometry {
    fn new(allocation: Allocation, surfaces: &[Surface]) -> Self {
        let (slab, mut vertex) = (&allocation.slab, allocation.vertices.start);
        let index_start =
            section_start(slab.vertex_capacity, STREAMS.len()) + 4 * u64::from(allocation.index_words.start);
        let (mut layouts, mut first_vertices, mut indices) = (Vec::new(), Vec::new(), Vec::new());
        let mut pieces: [Vec<(u64, Vec<u8>)>; Stream::ALL.len()] = Default::default();
        for surface in surfaces {
            let mut streams = slab.streams(vertex);
            for stream in STREAMS {
                let Some(offset) = streams[stream as usize].take_if(|_| surface.options.reads(stream, true)) else {
                    streams[stream as usize] = None;
                    continue;
                };
                streams[stream as usize] = Some(offset);
                let pieces = &mut pieces[stream as usize];
                let bytes = match pieces.last_mut().filter(|(start, bytes)| start + bytes.len() as u64 == offset) {
                    Some((_, bytes)) => bytes,
                    None => &mut pieces.push_mut((offset, Vec::new())).1,
                };
                // A map on a mesh without UVs reads zeros.
                let length = bytes.len() + (surface.vertex_count() * stream.stride()) as usize;
                bytes.extend_from_slice(surface.vertices.bytes(stream));
                bytes.resize(length, 0);
            }
            let (start, is_short) = (index_start + indices.len() as u64, has_short_indices(surface));
            match is_short {
                true => indices.extend(surface.indices.iter().flat_map(|index| (*index as u16).to_ne_bytes())),
                false => indices.extend_from_slice(bytemuck::cast_slice(&surface.indices)),
            }
            indices.resize(indices.len().next_multiple_of(4), 0);
            let (index_type, size) = if is_short { (vk::IndexType::UINT16, 2) } else { (vk::IndexType::UINT32, 4) };
            layouts.push(Layout { streams, first_index: (start / size) as u32, index_type, copies: 1 });
            first_vertices.push(vertex);
            vertex += surface.vertex_count() as u32;
        }
        let unsent = pieces.into_iter().flatten().chain([(index_start, indices)]).collect();
        Self { allocation, layouts, first_vertices, unsent }
    }

    pub fn slab(&self) -> &Arc<Slab> {
        &self.allocation.slab
    }

    /// Whether it is whole, and so in [`Use::DrawInput`].
    pub fn is_complete(&self) -> bool {
        self.unsent.is_empty()
    }

    /// Sends as much as this frame has room for.
    pub fn upload(&mut self, frame: &mut Frame<'_>) -> Result<()> {
        if self.is_complete() {
            return Ok(());
        }
        let buffer = &self.allocation.slab.buffer;
        frame.commands().buffers_barrier(&[Use::DrawInput, Use::CopyDestination], &[Use::CopyDestination]);
        let sent = self.unsent.iter_mut().try_for_each(|(offset, bytes)| frame.drain_into(bytes, buffer, *offset));
        self.unsent.retain(|(_, bytes)| !bytes.is_empty());
        frame.commands().buffer_barrier(buffer, Use::CopyDestination, Use::DrawInput);
        unless_full(sent)
    }
}
