//! The copy of a field in device memory: all that `glsl/voxel/density.glsl` reads.

use std::ops::Range;
use std::sync::Arc;

use super::batch::SCRATCH_BYTES;
use super::block::SampleBox;
use super::edit::EditBlock;
use super::params::FieldFeatures;
use super::{Method, VoxelField};
use crate::error::{Error, Result};
use crate::gpu::{Binding, Buffer, Commands, ConstantBuffer, Device, Frame, Specialization, TexelView, Use};

/// Room in the lists beyond the one that names every edit.
const SPARE_ENTRIES: usize = 16_384;

pub(super) struct GpuField {
    /// The field's block, its noise, and its volume or control map.
    constants: [ConstantBuffer; 3],
    noise: TexelView,
    source: TexelView,
    edits: Buffer,
    pub max_edits: usize,
    edits_sent: usize,
    edit_lists: Buffer,
    /// What the next `send_lists` puts there.
    entries: Vec<u32>,
    /// Every way in which shaders read it.
    pub readers: &'static [Use],
    pub method: Method,
    /// Whether texel buffers are too short for the source or the scratch memory.
    reads_storage: bool,
}

impl GpuField {
    pub fn new(device: &Arc<Device>, field: &VoxelField, method: Method, max_edits: usize) -> Result<Self> {
        let params = &field.params;
        if field.edits.len() > max_edits {
            return Err(too_many_edits(max_edits));
        }
        let source: &[u8] = match (&params.volume, &params.map) {
            (Some(volume), _) => bytemuck::cast_slice(volume.values()),
            (None, Some(map)) => map.pixels().as_flattened(),
            (None, None) => &[0; 4],
        };
        let (largest, limits) = (SCRATCH_BYTES.max(source.len() as u64), &device.limits);
        let reads_storage = largest > 4 * u64::from(limits.max_texel_buffer_elements);
        if reads_storage && largest > limits.max_storage_buffer_range.into() {
            let most = limits.max_storage_buffer_range;
            return Err(Error::Unsupported(format!("maxStorageBufferRange is {most}, and the volume needs {largest}")));
        }
        let constant = |name, bytes: &[u8]| ConstantBuffer::new(device, name, bytes.to_vec());
        let noise = constant("noise volumes", params.noise.0.as_flattened())?;
        let source = constant("voxel volume or control map", source)?;
        let most_entries = max_edits + SPARE_ENTRIES;
        Ok(Self {
            noise: TexelView::pairs(device, "noise volumes", &noise.buffer)?,
            source: TexelView::words(device, "voxel volume or control map", &source.buffer)?,
            constants: [constant("voxel field", bytemuck::bytes_of(&params.block))?, noise, source],
            edits: Buffer::on_device(device, "voxel edits", (max_edits.max(1) * size_of::<EditBlock>()) as u64)?,
            max_edits,
            edits_sent: 0,
            edit_lists: Buffer::on_device(device, "voxel edit lists", 4 * most_entries as u64)?,
            entries: Vec::with_capacity(most_entries),
            readers: if method == Method::Compute {
                &[Use::ComputeInput]
            } else {
                &[Use::ComputeInput, Use::FeedbackInput]
            },
            method,
            reads_storage,
        })
    }

    /// The first descriptors of every set that evaluates density.
    pub fn bindings(&self) -> [Binding<'_>; 6] {
        let block = &self.constants[0].buffer;
        [
            Binding::Uniform(block, 0, block.size),
            Binding::Texels(&self.noise),
            Binding::Texels(&self.source),
            Binding::ComputeStorage(&self.edits),
            Binding::ComputeStorage(&self.edit_lists),
            // Every descriptor must be written, so the block stands in for what is never read.
            Binding::ComputeStorage(if self.reads_storage { &self.constants[2].buffer } else { block }),
        ]
    }

    pub fn specialization(&self, field: &VoxelField) -> Specialization {
        #[cfg(feature = "shaderc")]
        let builds = field.settings.shader.as_ref().map(|shader| shader.builds.clone()).unwrap_or_default();
        #[cfg(not(feature = "shaderc"))]
        let builds = Arc::default();
        let mut features = FieldFeatures::empty();
        features.set(FieldFeatures::USES_FEEDBACK, self.method != Method::Compute);
        features.set(FieldFeatures::READS_STORAGE, self.reads_storage);
        Specialization { constants: field.params.specialization_constants(features), builds }
    }

    /// Sends what the device lacks, new edits included. Returns whether it has everything.
    pub fn upload(&mut self, frame: &mut Frame<'_>, field: &VoxelField) -> Result<bool> {
        for constant in self.constants.iter_mut().filter(|constant| !constant.is_complete()) {
            constant.upload(frame)?;
            frame.commands().buffers_barrier(&[Use::CopyDestination], self.readers);
        }
        if self.edits_sent < field.edits.len() {
            let offset = (self.edits_sent * size_of::<EditBlock>()) as u64;
            self.update(frame.commands(), &self.edits, offset, &field.edits[self.edits_sent..]);
            self.edits_sent = field.edits.len();
        }
        Ok(self.constants.iter().all(ConstantBuffer::is_complete))
    }

    /// Whether there is room for one more list of all the edits, and `more` entries besides.
    pub fn has_room(&self, edits: &[EditBlock], region: SampleBox, more: usize) -> bool {
        let room = self.max_edits + SPARE_ENTRIES - self.entries.len();
        edits.len() + more <= room
            || edits.iter().filter(|edit| edit.samples().intersects(region)).count() + more <= room
    }

    /// Lists the `edits` that meet `region`, or the `most` largest of them.
    pub fn list(&mut self, edits: &[EditBlock], region: SampleBox, most: usize) -> Range<u32> {
        let start = self.entries.len();
        let size = |number: &u32| {
            let SampleBox { low, high } = edits[*number as usize].samples();
            (-(high - low).element_sum(), *number)
        };
        for (number, _) in (0..).zip(edits).filter(|(_, edit)| edit.samples().intersects(region)) {
            if self.entries.len() - start < most {
                self.entries.push(number);
            } else if let Some(least) = self.entries[start..].iter_mut().max_by_key(|listed| size(listed)) {
                *least = std::cmp::min_by_key(*least, number, size);
            }
        }
        self.entries[start..].sort_unstable();
        start as u32..self.entries.len() as u32
    }

    /// Sends the lists that have been made since the last call.
    pub fn send_lists(&mut self, commands: Commands<'_>) {
        if !self.entries.is_empty() {
            self.update(commands, &self.edit_lists, 0, &self.entries);
            self.entries.clear();
        }
    }

    /// Changes a buffer that shaders read before and after.
    pub fn update<T: bytemuck::Pod>(&self, commands: Commands<'_>, buffer: &Buffer, offset: u64, data: &[T]) {
        commands.buffers_barrier(self.readers, &[Use::Update]);
        commands.update_buffer(buffer, offset, data);
        commands.buffers_barrier(&[Use::Update], self.readers);
    }
}

pub(super) fn too_many_edits(most: usize) -> Error {
    Error::InvalidSetting(format!("the voxels have room for {most} edits; raise VoxelSettings::max_edits"))
}
