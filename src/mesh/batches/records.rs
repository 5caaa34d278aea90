//! The storage of constants and instanced batches: a record for each instance, which shaders transform by.

use std::ops::Range;

use super::cull_buffers::CullBuffers;
use crate::error::Result;
use crate::gpu::{Bindings, Device, Frame, PatchedBuffer};
use crate::mesh::instances::clusters::InstanceSet;
use crate::mesh::layout::constants::WINDOW;
use crate::mesh::layout::options::Options;
use crate::mesh::layout::record::RECORD_BYTES;
use crate::mesh::layout::vertex::Stream;
use crate::mesh::model::shape::Shape;
use crate::mesh::model::surface::Surface;
use crate::mesh::resources::geometry::{Contents, Geometry};
use crate::mesh::resources::resident::Resident;
use crate::mesh::resources::shared::{BatchSet, Shared, WINDOW_BYTES};

/// A window starts on a multiple of this many records, which is 256 bytes and so suits every device.
pub(crate) const WINDOW_STEP: u32 = 4;

pub(crate) struct Records {
    pub records: PatchedBuffer,
    /// Copies of the geometry, for the constants method.
    pub copies: Option<Geometry>,
    pub culling: Option<CullBuffers>,
    pub bindings: Option<Bindings>,
}

/// As many as any window holds, while their indices fit 16 bits.
fn copies_of(surface: &Surface, capacity: u32) -> u32 {
    let short = ((1 << 16) / surface.vertex_count()).max(1) as u32;
    if surface.options.contains(Options::BLENDED) { 0 } else { short.min(WINDOW - WINDOW_STEP).min(capacity) }
}

impl Records {
    /// The device memory of the constants method for `capacity` slots.
    pub fn constants_bytes(device: &Device, shape: &Shape, capacity: u32) -> Option<u64> {
        let contents = Contents { streams: &Stream::ALL, copies: &|surface| copies_of(surface, capacity) };
        Some(contents.bytes(&shape.surfaces, device)? + u64::from(capacity) * RECORD_BYTES + WINDOW_BYTES)
    }

    pub fn for_constants(shared: &Shared, shape: &Shape, capacity: u32) -> Result<Self> {
        // A window's whole range must lie in the buffer, even at the last record.
        let records =
            PatchedBuffer::new(&shared.device, "instances", u64::from(capacity) * RECORD_BYTES + WINDOW_BYTES)?;
        let contents = Contents { streams: &Stream::ALL, copies: &|surface| copies_of(surface, capacity) };
        let copies = Geometry::new(&shared.device, "copies of a model", Vec::new(), &shape.surfaces, &contents)?;
        let bindings = shared.batch_bindings(&BatchSet { window: Some(&records.buffer), ..BatchSet::default() })?;
        Ok(Self { records, copies: Some(copies), culling: None, bindings: Some(bindings) })
    }

    /// It is culled on the GPU if room for clusters is asked for, and the device can address that much.
    pub fn for_instancing(shared: &Shared, model: &Resident, capacity: u32, clusters: Option<u32>) -> Result<Self> {
        let records = PatchedBuffer::new(&shared.device, "instances", u64::from(capacity) * RECORD_BYTES)?;
        let culling = clusters
            .filter(|clusters| CullBuffers::is_possible(&shared.device, &model.shape, &records.buffer, *clusters))
            .map(|clusters| CullBuffers::new(&shared.device, model, &records.buffer, clusters))
            .transpose()?;
        let bindings = culling.as_ref().map(|culling| {
            let (records, visible) = (Some(&records.buffer), Some(&culling.visible));
            shared.batch_bindings(&BatchSet { records, visible, texels: Some(&culling.texels), ..BatchSet::default() })
        });
        Ok(Self { bindings: bindings.transpose()?, records, copies: None, culling })
    }

    /// Sends what never changes. Returns whether all of it has arrived.
    pub fn upload(&mut self, frame: &mut Frame<'_>) -> Result<bool> {
        let Some(copies) = &mut self.copies else { return Ok(true) };
        copies.data.upload(frame).map(|()| copies.data.is_complete())
    }

    /// Queues the records of `slots`.
    pub fn write(&mut self, set: &InstanceSet, slots: Range<u32>) {
        let records = &set.records[slots.start as usize..slots.end as usize];
        self.records.write(u64::from(slots.start) * RECORD_BYTES, records);
    }

    pub fn memory_bytes(&self) -> u64 {
        self.records.buffer.handle.memory_bytes()
            + self.copies.as_ref().map_or(0, |copies| copies.buffer().handle.memory_bytes())
            + self.culling.as_ref().map_or(0, CullBuffers::memory_bytes)
    }
}
