//! The storage of static, dynamic and segment batches: every instance's vertices, transformed by the CPU.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use ash::vk;
use glam::{Vec2, Vec4};

use super::atlas::{self, Tiles};
use crate::error::{Error, Result};
use crate::formats::Picture;
use crate::gpu::{Bindings, Device, Frame, PatchedBuffer, Texture};
use crate::mesh::instances::clusters::InstanceSet;
use crate::mesh::layout::options::Options;
use crate::mesh::layout::vertex::{Stream, Vertices};
use crate::mesh::model::poses::Clock;
use crate::mesh::model::shape::Shape;
use crate::mesh::model::surface::Surface;
use crate::mesh::model::transform::bake;
use crate::mesh::resources::geometry::{Contents, Geometry, StreamOffsets};
use crate::mesh::resources::shared::{BatchSet, Shared};

/// The streams that differ from one instance to the next. UVs are only copied.
const BAKED_STREAMS: [Stream; 4] = [Stream::Positions, Stream::Shading, Stream::Tangents, Stream::LightUvs];
/// An atlas of this side is 256 MiB.
const LARGEST_ATLAS: u32 = 8192;

pub(crate) struct Atlas {
    texture: Texture,
    tiles: Tiles,
    pub bindings: Bindings,
}

pub(crate) struct Baked {
    /// Indices and UVs for every slot.
    pub copies: Geometry,
    pub vertices: PatchedBuffer,
    /// For each solid piece, where its streams start in `vertices`.
    pub offsets: Vec<StreamOffsets>,
    pub atlas: Option<Atlas>,
    /// The time that instances are being posed for.
    pub clock: Clock,
    /// The slots that are baked before any is sent, and the room that they are baked in.
    pub slots_at_once: u32,
    scratch: Vertices,
    pose: Vec<[Vec4; 3]>,
}

/// Where each piece's streams lie, and the size of them all.
fn lay_out(shape: &Shape, capacity: u32, has_light_maps: bool) -> (Vec<StreamOffsets>, u64) {
    let light_map = if has_light_maps { Options::LIGHT_MAP } else { Options::empty() };
    let mut end: u64 = 0;
    let offsets = shape.solid_pieces().iter().map(|piece| {
        let mut offsets = StreamOffsets::default();
        for stream in BAKED_STREAMS.into_iter().filter(|stream| (piece.options | light_map).reads(*stream, true)) {
            offsets[stream as usize] = Some(end);
            end = end
                .saturating_add(u64::from(capacity) * shape.surfaces[piece.surface].vertex_count() * stream.stride());
        }
        offsets
    });
    (offsets.collect(), end)
}

fn copies_of(surface: &Surface, capacity: u32) -> u32 {
    if surface.options.contains(Options::BLENDED) { 0 } else { capacity }
}

impl Baked {
    /// The device memory for `capacity` slots, the atlas aside; `None` if they could not be drawn at all.
    pub fn bytes(device: &Device, shape: &Shape, capacity: u32, has_light_maps: bool) -> Option<u64> {
        let contents = Contents { streams: &[Stream::Uvs], copies: &|surface| copies_of(surface, capacity) };
        contents.bytes(&shape.surfaces, device)?.checked_add(lay_out(shape, capacity, has_light_maps).1)
    }

    pub fn new(
        shared: &Shared,
        shape: &Shape,
        capacity: u32,
        light_maps: &BTreeMap<u32, Arc<Picture>>,
    ) -> Result<Self> {
        let (offsets, size) = lay_out(shape, capacity, !light_maps.is_empty());
        let contents = Contents { streams: &[Stream::Uvs], copies: &|surface| copies_of(surface, capacity) };
        Ok(Self {
            vertices: PatchedBuffer::new(&shared.device, "baked vertices", size)?,
            copies: Geometry::new(&shared.device, "baked indices", Vec::new(), &shape.surfaces, &contents)?,
            offsets,
            atlas: (!light_maps.is_empty()).then(|| Atlas::new(shared, light_maps)).transpose()?,
            clock: Clock::default(),
            // Enough to make long writes, and few enough to stay in the cache.
            slots_at_once: ((128 << 10) * u64::from(capacity) / size.max(1)).clamp(1, u32::MAX.into()) as u32,
            scratch: Vertices::default(),
            pose: Vec::new(),
        })
    }

    /// Sends what never changes. Returns whether all of it has arrived.
    pub fn upload(&mut self, frame: &mut Frame<'_>) -> Result<bool> {
        self.copies.data.upload(frame)?;
        self.atlas.iter_mut().try_for_each(|atlas| atlas.texture.upload(frame))?;
        Ok(self.copies.data.is_complete() && self.atlas.iter().all(|atlas| atlas.texture.is_complete()))
    }

    /// Queues the vertices of `slots`.
    pub fn write(&mut self, shape: &Shape, set: &InstanceSet, slots: Range<u32>) {
        let Self { scratch, pose, .. } = self;
        for (piece, offsets) in shape.solid_pieces().iter().zip(&self.offsets) {
            let source = &shape.surfaces[piece.surface].vertices;
            scratch.positions.clear();
            scratch.shading.clear();
            scratch.tangents.clear();
            scratch.light_uvs.clear();
            for slot in slots.start as usize..slots.end as usize {
                let record = &set.records[slot];
                if let Some(poses) = shape.poses.as_ref().filter(|_| !source.skin.is_empty()) {
                    poses.blend(record, self.clock, pose);
                }
                bake(source, Some(pose), record.in_cell() * piece.transform, record.traits.color, scratch);
                if let Some(atlas) = &self.atlas {
                    let tile = atlas.tiles.of(set.owners[slot]);
                    scratch.light_uvs.extend(source.uvs.iter().map(|uv| tile.place(*uv)));
                    // Without UVs, the middle of the map lights all of it.
                    scratch.light_uvs.resize(scratch.positions.len(), tile.place(Vec2::splat(0.5)));
                }
            }
            for stream in BAKED_STREAMS {
                let Some(offset) = offsets[stream as usize] else { continue };
                let before = u64::from(slots.start) * source.positions.len() as u64 * stream.stride();
                self.vertices.write(offset + before, scratch.bytes(stream));
            }
        }
    }

    pub fn memory_bytes(&self) -> u64 {
        let atlas = self.atlas.as_ref().map_or(0, |atlas| atlas.texture.image.handle.memory_bytes());
        self.copies.buffer().handle.memory_bytes() + self.vertices.buffer.handle.memory_bytes() + atlas
    }
}

impl Atlas {
    fn new(shared: &Shared, light_maps: &BTreeMap<u32, Arc<Picture>>) -> Result<Self> {
        let side = shared.device.limits.max_image_dimension2_d.min(LARGEST_ATLAS);
        let too_many = || Error::Unsupported(format!("{} light maps do not fit one atlas", light_maps.len()));
        let (picture, tiles) = atlas::pack(light_maps, side).ok_or_else(too_many)?;
        let texture = Texture::new(&shared.device, "light atlas", vk::Format::R8G8B8A8_SRGB, Arc::new(picture), false)?;
        let bindings = shared.batch_bindings(&BatchSet { light_atlas: Some(&texture.image), ..BatchSet::default() })?;
        Ok(Self { texture, tiles, bindings })
    }
}
