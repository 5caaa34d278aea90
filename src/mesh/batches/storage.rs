//! What a batch keeps on the device, whichever its method.

use std::ops::Range;
use std::sync::Arc;

use super::baked::Baked;
use super::cull_buffers::CullBuffers;
use super::records::Records;
use crate::error::Result;
use crate::gpu::{Device, Frame, PatchedBuffer};
use crate::mesh::instances::clusters::InstanceSet;
use crate::mesh::layout::options::Options;
use crate::mesh::model::shape::Shape;
use crate::visibility::Pyramid;

pub(crate) enum Storage {
    /// Each instance travels with its draw, or is in the pool.
    Nothing,
    Baked(Box<Baked>),
    Records(Box<Records>),
}

impl Storage {
    pub fn is_something(&self) -> bool {
        !matches!(self, Self::Nothing)
    }

    pub fn culling(&self) -> Option<&CullBuffers> {
        if let Self::Records(records) = self { records.culling.as_ref() } else { None }
    }

    pub fn culling_mut(&mut self) -> Option<&mut CullBuffers> {
        if let Self::Records(records) = self { records.culling.as_mut() } else { None }
    }

    /// Makes ready for the late phase of culling on the GPU.
    pub fn attach(&mut self, device: &Arc<Device>, pyramid: &Pyramid) -> Result<()> {
        let Self::Records(all) = self else { return Ok(()) };
        all.culling.as_mut().map_or(Ok(()), |culling| culling.attach(device, &all.records.buffer, pyramid))
    }

    /// The pipeline that draws a piece with these options, from the list that the GPU culled or else from runs.
    pub fn options(&self, piece: Options, from_list: bool) -> Options {
        match self {
            Self::Nothing => piece,
            Self::Baked(baked) if baked.atlas.is_some() => {
                (piece - Options::SKINNED - Options::PLACED) | Options::LIGHT_MAP
            }
            Self::Baked(_) => piece - Options::SKINNED - Options::PLACED,
            Self::Records(records) if records.copies.is_some() => piece | Options::FROM_WINDOW,
            Self::Records(_) if from_list => piece | Options::FROM_LIST,
            Self::Records(_) => piece | Options::FROM_STREAM,
        }
    }

    /// The most slots to pass to one [`write`](Self::write).
    pub fn slots_at_once(&self) -> u32 {
        if let Self::Baked(baked) = self { baked.slots_at_once } else { u32::MAX }
    }

    /// Queues the instances in `slots`, and the bounds of `cluster`.
    pub fn write(&mut self, shape: &Shape, set: &InstanceSet, slots: Range<u32>, cluster: Option<usize>) {
        match self {
            Self::Nothing => {}
            Self::Baked(baked) => baked.write(shape, set, slots),
            Self::Records(records) => records.write(set, slots),
        }
        if let Some((culling, cluster)) = self.culling_mut().zip(cluster) {
            culling.write_cluster(set, cluster);
        }
    }

    /// Sends each queue that holds at least `least_bytes`. Returns false if the frame ran out of room.
    pub fn send(&mut self, frame: &mut Frame<'_>, least_bytes: usize) -> Result<bool> {
        let mut send = |buffer: &mut PatchedBuffer| {
            if buffer.queued_bytes() < least_bytes { Ok(true) } else { buffer.send(frame) }
        };
        match self {
            Self::Nothing => Ok(true),
            Self::Baked(baked) => send(&mut baked.vertices),
            Self::Records(records) => Ok(send(&mut records.records)?
                && records.culling.as_mut().map_or(Ok(true), |culling| send(&mut culling.clusters))?),
        }
    }

    pub fn memory_bytes(&self) -> u64 {
        match self {
            Self::Nothing => 0,
            Self::Baked(baked) => baked.memory_bytes(),
            Self::Records(records) => records.memory_bytes(),
        }
    }
}
