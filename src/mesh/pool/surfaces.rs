//! The pool's table of surfaces: for each, its material, its bounds and the indices of its levels.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use ash::vk;
use bytemuck::Zeroable;
use glam::{DVec3, UVec4, Vec4};

use super::textures::{HeldTextures, TextureArray};
use crate::gpu::Device;
use crate::mesh::ModelId;
use crate::mesh::layout::constants::{MAP_COUNT, SURFACE_TEXELS};
use crate::mesh::layout::options::Options;
use crate::mesh::layout::record::InstanceRecord;
use crate::mesh::layout::uniforms::{MaterialBlock, PooledSurface};
use crate::mesh::model::levels::Levels;
use crate::mesh::model::shape::Piece;
use crate::mesh::resources::resident::Resident;
use crate::mesh::resources::shared::Shared;
use crate::mesh::resources::slabs::{Slab, SlabGeometry};
use crate::mesh::spatial::extent::{Extent, Extents};

/// What the objects of one multi-draw share.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct GroupKey {
    pub options: Options,
    pub double_sided: bool,
    pub index_type: vk::IndexType,
    slab: vk::Buffer,
    /// The material whose set holds the maps, unless there are none or they are in the array.
    pub maps: Option<(ModelId, usize)>,
}

pub(crate) struct Group {
    pub key: GroupKey,
    pub slab: Arc<Slab>,
    surfaces: usize,
}

/// A surface of a model, as the pool knows it.
#[derive(Clone, Copy)]
pub(crate) struct Placed {
    pub row: u32,
    pub group: u32,
}

struct PooledModel {
    batches: usize,
    /// By the model's surface. Blended ones are not pooled.
    surfaces: Vec<Option<Placed>>,
    textures: HeldTextures,
}

#[derive(Default)]
pub(crate) struct SurfaceTable {
    /// A row has no indices until its model is on the device.
    pub rows: Vec<PooledSurface>,
    free_rows: Vec<u32>,
    /// The rows that differ from the device's.
    pub unsent: Vec<u32>,
    groups: Vec<Option<Group>>,
    group_of_key: HashMap<GroupKey, u32>,
    models: HashMap<ModelId, PooledModel>,
    /// Those that have not arrived.
    waiting: Vec<ModelId>,
    pub textures: TextureArray,
}

impl SurfaceTable {
    /// Whether the table holds `model`, or has room for it.
    pub fn can_hold(&self, device: &Device, id: ModelId, model: &Resident) -> bool {
        let texels = device.limits.max_texel_buffer_elements.min(device.limits.max_storage_buffer_range / 16);
        // Half, since its buffer has room to grow.
        let rows = texels as usize / SURFACE_TEXELS / 2;
        self.models.contains_key(&id) || self.rows.len() - self.free_rows.len() + model.shape.surfaces.len() <= rows
    }

    pub fn placed(&self, id: ModelId) -> &[Option<Placed>] {
        self.models.get(&id).map_or(&[], |model| &model.surfaces)
    }

    pub fn group(&self, index: u32) -> Option<&Group> {
        self.groups.get(index as usize)?.as_ref()
    }

    pub fn groups(&self) -> impl Iterator<Item = &Group> {
        self.groups.iter().flatten()
    }

    /// Whether any model has not reached the device.
    pub fn is_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub fn row_of(&self, object: &InstanceRecord) -> &PooledSurface {
        &self.rows[object.surface() as usize]
    }

    /// Counts one more batch of a model that lies in a slab.
    pub fn hold(&mut self, shared: &Shared, id: ModelId, model: &Resident) {
        if let Some(known) = self.models.get_mut(&id) {
            return known.batches += 1;
        }
        let (mut textures, mut surfaces) = (HeldTextures::new(), Vec::new());
        let Some(geometry) = &model.in_slab else { return };
        for (index, surface) in model.shape.surfaces.iter().enumerate() {
            let is_pooled = !surface.options.contains(Options::BLENDED);
            surfaces.push(is_pooled.then(|| {
                let (key, maps) = self.sort_into_group(shared, id, model, index, &mut textures);
                Placed { row: self.add_row(row(model, geometry, index, maps)), group: self.join(key, geometry.slab()) }
            }));
        }
        self.models.insert(id, PooledModel { batches: 1, surfaces, textures });
        self.waiting.push(id);
    }

    pub fn release(&mut self, id: ModelId) {
        let Some(model) = self.models.get_mut(&id) else { return };
        model.batches -= 1;
        let Some(model) = (model.batches == 0).then(|| self.models.remove(&id)).flatten() else { return };
        self.textures.release(&model.textures);
        self.waiting.retain(|waiting| *waiting != id);
        for Placed { row, group } in model.surfaces.into_iter().flatten() {
            self.free_rows.push(row);
            let place = &mut self.groups[group as usize];
            place.iter_mut().for_each(|group| group.surfaces -= 1);
            if let Some(unused) = place.take_if(|group| group.surfaces == 0) {
                self.group_of_key.remove(&unused.key);
            }
        }
    }

    /// Copies the factors of one of a model's materials to the rows that have it.
    pub fn update_factors(&mut self, id: ModelId, model: &Resident, material: usize) {
        let Some(pooled) = self.models.get(&id) else { return };
        for (placed, surface) in pooled.surfaces.iter().zip(&model.shape.surfaces) {
            let Some(Placed { row, .. }) = placed.filter(|_| surface.material == material) else { continue };
            self.rows[row as usize].set_factors(&model.shape.materials[material].block);
            self.unsent.push(row);
        }
    }

    /// Gives indices to the rows of the models that `ready` finds on the device.
    pub fn publish<'a>(&mut self, ready: impl Fn(ModelId) -> Option<&'a Resident>) {
        self.waiting.retain(|id| {
            let Some((model, pooled)) = ready(*id).zip(self.models.get(id)) else { return true };
            for (surface, placed) in pooled.surfaces.iter().enumerate() {
                let Some(Placed { row, .. }) = *placed else { continue };
                let entry = &mut self.rows[row as usize];
                for level in 0..entry.level_count as usize {
                    let indices = model.indices(surface, level);
                    (entry.first_indices[level], entry.index_counts[level]) = (indices.start, indices.len() as u32);
                }
                self.unsent.push(row);
            }
            self.textures.publish(&pooled.textures);
            false
        });
    }

    /// The group of a surface, and the slots of its maps if they go in the array.
    fn sort_into_group(
        &mut self,
        shared: &Shared,
        id: ModelId,
        model: &Resident,
        surface: usize,
        held: &mut HeldTextures,
    ) -> (GroupKey, [u32; MAP_COUNT]) {
        let (index, materials) = (model.shape.surfaces[surface].material, &model.shape.materials);
        let mut options = model.shape.surfaces[surface].options | Options::POOLED | Options::FROM_STREAM;
        let (material, mut slots, mut maps) = (&materials[index], [0; MAP_COUNT], None);
        let has_maps = material.maps.iter().any(Option::is_some);
        if has_maps && shared.indexes_textures && !material.transforms_maps() && self.textures.room() >= MAP_COUNT {
            options |= Options::INDEXED;
            slots = model.maps(index).map(|map| map.map_or(0, |map| self.textures.hold(held, shared.descriptor(map))));
        } else if has_maps {
            maps = materials.iter().position(|other| other.has_same_maps(material)).map(|first| (id, first));
        }
        let (index_type, slab) = (model.layouts()[surface].index_type, model.buffer().raw());
        (GroupKey { options, double_sided: material.double_sided, index_type, slab, maps }, slots)
    }

    fn add_row(&mut self, entry: PooledSurface) -> u32 {
        let row = self.free_rows.pop().unwrap_or(self.rows.len() as u32);
        self.rows.resize(self.rows.len().max(row as usize + 1), entry);
        self.rows[row as usize] = entry;
        self.unsent.push(row);
        row
    }

    fn join(&mut self, key: GroupKey, slab: &Arc<Slab>) -> u32 {
        let index = *self.group_of_key.entry(key).or_insert_with(|| {
            let index = self.groups.iter().position(Option::is_none).unwrap_or(self.groups.len());
            self.groups.resize_with(self.groups.len().max(index + 1), || None);
            index as u32
        });
        self.groups[index as usize].get_or_insert_with(|| Group { key, slab: slab.clone(), surfaces: 0 }).surfaces += 1;
        index
    }
}

fn row(model: &Resident, geometry: &SlabGeometry, index: usize, maps: [u32; MAP_COUNT]) -> PooledSurface {
    let (shape, mut row) = (&model.shape, PooledSurface::zeroed());
    let surface = &shape.surfaces[index];
    row.set_factors(&shape.materials[surface.material].block);
    row.maps = UVec4::new(maps[0] | maps[1] << 16, maps[2] | maps[3] << 16, maps[4], 0);
    (row.centre, row.half_size) = (surface.extent.centre, surface.extent.half_size);
    row.vertex_offset = geometry.first_vertices[index] as i32;
    // Surfaces change level together, as under every other method, unless they are nodes or have a space of their own.
    let is_placed = |piece: &Piece| piece.surface == index && piece.placement().is_some();
    let is_alone = shape.has_nodes || shape.solid_pieces().iter().any(is_placed);
    let own_errors: Vec<_> = surface.levels().iter().map(|level| level.error).collect();
    let levels = if is_alone { Levels::new(&own_errors, surface.extent) } else { shape.levels() };
    (row.detail_centre, row.detail_radius) = (levels.centre, levels.radius);
    row.level_count = levels.errors.len() as u32;
    row.errors[..levels.errors.len()].copy_from_slice(levels.errors);
    row
}

impl PooledSurface {
    fn set_factors(&mut self, block: &MaterialBlock) {
        (self.base_color, self.emissive, self.cutoff) = (block.base_color, block.emissive, block.cutoff);
        self.factors = Vec4::new(block.metallic, block.roughness, block.normal_scale, 0.0);
    }

    pub(crate) fn levels(&self) -> Levels<'_> {
        let errors = &self.errors[..self.level_count as usize];
        Levels { errors, centre: self.detail_centre, radius: self.detail_radius }
    }

    pub(crate) fn indices(&self, level: usize) -> Range<u32> {
        self.first_indices[level]..self.first_indices[level] + self.index_counts[level]
    }
}

impl Extents for SurfaceTable {
    #[inline]
    fn of(&self, object: &InstanceRecord) -> Extent {
        let row = self.row_of(object);
        Extent { centre: row.centre, half_size: row.half_size }
    }

    fn mesh(&self, object: &InstanceRecord) -> u32 {
        object.surface()
    }

    /// The nodes of a level may all stand at its origin, with their vertices far from there.
    fn anchor(&self, object: &InstanceRecord) -> DVec3 {
        self.in_world(object).centre()
    }
}
