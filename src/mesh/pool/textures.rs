//! The array of all pooled textures, which lets materials with different maps share a draw.

use std::collections::HashMap;

use ash::vk;

use crate::error::Result;
use crate::gpu::{Bindings, Use};
use crate::mesh::layout::constants::MAX_TEXTURES;
use crate::mesh::resources::shared::Shared;

#[derive(Default)]
pub(crate) struct TextureArray {
    /// `None` where a slot is free, or its texture has not arrived.
    slots: Vec<Option<vk::DescriptorImageInfo>>,
    free: Vec<u32>,
    /// `None` after a change, until the next upload. A set in flight is never written, but replaced.
    pub bindings: Option<Bindings>,
}

/// The slots that one model holds, by the view and the sampler of each.
pub(crate) type HeldTextures = HashMap<(vk::ImageView, vk::Sampler), u32>;

impl TextureArray {
    pub fn room(&self) -> usize {
        MAX_TEXTURES - self.slots.len() + self.free.len()
    }

    /// The slot of a model's texture. There is [`room`](Self::room) for it.
    pub fn hold(&mut self, held: &mut HeldTextures, texture: vk::DescriptorImageInfo) -> u32 {
        *held.entry((texture.image_view, texture.sampler)).or_insert_with(|| {
            self.free.pop().unwrap_or_else(|| {
                self.slots.push(None);
                self.slots.len() as u32 - 1
            })
        })
    }

    /// Fills the slots of a model whose textures have arrived.
    pub fn publish(&mut self, held: &HeldTextures) {
        let image_layout = Use::DrawSampled.layout();
        for (&(image_view, sampler), &slot) in held {
            self.slots[slot as usize] = Some(vk::DescriptorImageInfo { sampler, image_view, image_layout });
            self.bindings = None;
        }
    }

    pub fn release(&mut self, held: &HeldTextures) {
        for &slot in held.values() {
            self.slots[slot as usize] = None;
            self.free.push(slot);
            self.bindings = None;
        }
    }

    /// Makes the set again if that is needed.
    pub fn refresh(&mut self, shared: &Shared) -> Result<()> {
        if self.bindings.is_none() && self.room() < MAX_TEXTURES {
            self.bindings = Some(shared.texture_array_bindings(&self.slots)?);
        }
        Ok(())
    }
}
