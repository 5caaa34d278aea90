//! The materials of a model whose factors have changed since the device got them.

use std::collections::VecDeque;

use crate::error::Result;
use crate::gpu::{Buffer, Frame, unless_full};
use crate::mesh::model::material::PackedMaterial;

/// It has room for every material from the start, so a change allocates nothing.
pub(crate) struct FactorQueue {
    /// By material, where its block lies in the model's buffer.
    pub offsets: Vec<u64>,
    is_queued: Vec<bool>,
    queued: VecDeque<usize>,
}

impl FactorQueue {
    pub fn new(offsets: Vec<u64>) -> Self {
        Self { is_queued: vec![false; offsets.len()], queued: VecDeque::with_capacity(offsets.len()), offsets }
    }

    pub fn push(&mut self, material: usize) {
        if !std::mem::replace(&mut self.is_queued[material], true) {
            self.queued.push_back(material);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.queued.is_empty()
    }

    /// Sends as many as this frame has room for to `buffer`, which is in `Use::CopyDestination`.
    pub fn send(&mut self, frame: &mut Frame<'_>, materials: &[PackedMaterial], buffer: &Buffer) -> Result<()> {
        while let Some(&material) = self.queued.front() {
            let staged = match frame.stage(bytemuck::bytes_of(&materials[material].block)) {
                Ok(staged) => staged,
                Err(error) => return unless_full(Err(error)),
            };
            frame.commands().copy_to_buffer(staged, buffer, self.offsets[material]);
            self.is_queued[material] = false;
            self.queued.pop_front();
        }
        Ok(())
    }
}
