//! A model on the device: its vertices, its textures, and a descriptor set for each material.

use std::ops::Range;

use ash::vk;

use super::factors::FactorQueue;
use super::geometry::{Contents, Geometry, Layout, align};
use super::shared::{Map, MaterialSet, Shared};
use super::slabs::SlabGeometry;
use crate::error::{Error, Result};
use crate::formats::model::Material;
use crate::gpu::{Bindings, Buffer, Frame, TexelView, Texture};
use crate::mesh::layout::constants::MAP_COUNT;
use crate::mesh::layout::uniforms::MaterialBlock;
use crate::mesh::layout::vertex::Stream;
use crate::mesh::model::material::{FactorChange, MapKind, PackedMaterial, Pictures};
use crate::mesh::model::shape::Shape;

/// No device asks more of a descriptor's offset.
const BLOCK_ALIGNMENT: usize = 256;

pub(crate) struct Resident {
    /// Kept, since batches may copy or bake it at any time.
    pub shape: Shape,
    /// Its surfaces, if it can be pooled.
    pub in_slab: Option<SlabGeometry>,
    /// Its materials and poses, and otherwise its surfaces too.
    own: Geometry,
    /// By material.
    pub materials: Vec<Bindings>,
    factors: FactorQueue,
    textures: Vec<Texture>,
    /// The offset and size of each in its buffer.
    clips: Option<(u64, u64)>,
    bones: Option<(u64, u64)>,
    bone_texels: Option<TexelView>,
    is_complete: bool,
}

impl Resident {
    pub fn new(shared: &mut Shared, shape: Shape, pictures: Pictures) -> Result<Self> {
        let device = shared.device.clone();
        let contents = Contents { streams: &Stream::ALL, copies: &|_| 1 };
        if contents.bytes(&shape.surfaces, &device).is_none() {
            return Err(Error::Unsupported("a mesh has more vertices than the device can index; split it".into()));
        }
        let mut bytes = Vec::new();
        let mut append = |data: &[u8]| {
            let offset = align(&mut bytes, BLOCK_ALIGNMENT);
            bytes.extend_from_slice(data);
            (offset, data.len() as u64)
        };
        let blocks: Vec<_> =
            shape.materials.iter().map(|material| append(bytemuck::bytes_of(&material.block)).0).collect();
        let clips = shape.poses.as_ref().map(|poses| append(bytemuck::cast_slice(&poses.clips)));
        let bones = shape.poses.as_ref().map(|poses| append(bytemuck::cast_slice(&poses.matrices)));
        let is_pooled = shared.has_pool && shape.poses.is_none();
        let in_slab = if is_pooled { shared.slabs.add(&device, &shape.surfaces)? } else { None };
        let own =
            Geometry::new(&device, "model", bytes, if in_slab.is_some() { &[] } else { &shape.surfaces }, &contents)?;

        let textures = pictures
            .chains
            .into_iter()
            .map(|(format, levels)| Texture::with_levels(&device, "model's texture", format, levels));
        let textures = textures.collect::<Result<Vec<_>>>()?;
        let bone_texels =
            bones.map(|(offset, size)| TexelView::quads_in(&device, "poses", own.buffer(), offset..offset + size));
        let mut model = Self {
            bone_texels: bone_texels.transpose()?,
            shape,
            in_slab,
            own,
            materials: Vec::new(),
            factors: FactorQueue::new(blocks),
            textures,
            clips,
            bones,
            is_complete: false,
        };
        let materials = (0..model.shape.materials.len()).map(|material| model.bindings(shared, material));
        model.materials = materials.collect::<Result<_>>()?;
        Ok(model)
    }

    fn bindings(&self, shared: &mut Shared, material: usize) -> Result<Bindings> {
        let section = |(offset, size)| (self.own.buffer(), offset, size);
        shared.material_bindings(&MaterialSet {
            block: Some(section((self.factors.offsets[material], size_of::<MaterialBlock>() as u64))),
            maps: self.maps(material),
            clips: self.clips.map(section),
            bones: self.bones.map(section),
            bone_texels: self.bone_texels.as_ref(),
        })
    }

    /// Where its vertices and indices are.
    pub fn buffer(&self) -> &Buffer {
        self.in_slab.as_ref().map_or(self.own.buffer(), |geometry| &geometry.slab().buffer)
    }

    /// By surface.
    pub fn layouts(&self) -> &[Layout] {
        self.in_slab.as_ref().map_or(&self.own.layouts, |geometry| &geometry.layouts)
    }

    pub fn maps(&self, material: usize) -> [Option<Map>; MAP_COUNT] {
        let PackedMaterial { maps, lent, .. } = &self.shape.materials[material];
        std::array::from_fn(|kind| {
            maps[kind].map(|(picture, filter)| (lent[kind].unwrap_or(self.textures[picture].image.view.raw), filter))
        })
    }

    /// The indices of a surface at one level.
    pub fn indices(&self, surface: usize, level: usize) -> Range<u32> {
        self.layouts()[surface].indices(&self.shape.surfaces[surface], level, 0..1)
    }

    /// Sends as much as this frame has room for.
    pub fn upload(&mut self, frame: &mut Frame<'_>) -> Result<()> {
        if !self.is_complete {
            self.own.data.upload(frame)?;
            self.in_slab.as_mut().map_or(Ok(()), |geometry| geometry.upload(frame))?;
            self.textures.iter_mut().try_for_each(|texture| texture.upload(frame))?;
            self.is_complete = self.own.data.is_complete()
                && self.in_slab.as_ref().is_none_or(SlabGeometry::is_complete)
                && self.textures.iter().all(Texture::is_complete);
        }
        Ok(())
    }

    fn packed_index(&self, index: usize) -> Result<Option<usize>> {
        self.shape.packed_indices.get(index).copied().ok_or(Error::Misuse("the model has no such material"))
    }

    /// Makes a map of the source model's material `index` sample `view`, or else its own picture.
    /// Returns whether that changes what is drawn.
    pub fn set_view(
        &mut self,
        shared: &mut Shared,
        index: usize,
        map: MapKind,
        view: Option<vk::ImageView>,
    ) -> Result<bool> {
        let Some(packed) = self.packed_index(index)? else { return Ok(false) };
        let material = &mut self.shape.materials[packed];
        if material.maps[map as usize].is_none() {
            return Err(Error::Misuse("a view can only take the place of a map that the material is drawn with"));
        }
        let old = std::mem::replace(&mut material.lent[map as usize], view);
        if old != view {
            let bindings = self.bindings(shared, packed);
            self.materials[packed] = bindings.inspect_err(|_| self.shape.materials[packed].lent[map as usize] = old)?;
        }
        Ok(old != view)
    }

    /// Gives the factors of `material` to the source model's material `index`.
    /// Returns its place in the shape's materials, unless nothing that is drawn has changed.
    pub fn set_factors(&mut self, index: usize, material: &Material) -> Result<Option<(usize, FactorChange)>> {
        let packed = self.packed_index(index)?;
        if !material.is_finite() {
            return Err(Error::Misuse("a material has a number that is not finite"));
        }
        let Some(packed) = packed else { return Ok(None) };
        if !self.shape.materials[packed].has_modes_of(material) {
            return Err(Error::Misuse("only `replace_model` changes an alpha mode, `double_sided` or `unlit`"));
        }
        let Some(change) = self.shape.materials[packed].set_factors(material) else { return Ok(None) };
        self.factors.push(packed);
        Ok(Some((packed, change)))
    }

    /// Changed factors wait for the first upload, which would overwrite them.
    pub fn has_unsent_factors(&self) -> bool {
        self.own.data.is_complete() && !self.factors.is_empty()
    }

    /// Sends as many changed factors as this frame has room for. Its buffer is in `Use::CopyDestination`.
    pub fn send_factors(&mut self, frame: &mut Frame<'_>) -> Result<()> {
        self.factors.send(frame, &self.shape.materials, self.own.buffer())
    }

    pub fn is_complete(&self) -> bool {
        self.is_complete
    }
}
