//! The assets of a layer's species on the device: their uniform block, meshes, textures and impostors.
//!
//! Each mesh is padded and cut into pieces that all have the same number of quads. A piece is one instance, so a
//! single instanced draw covers every species and every level of detail.

use std::f32::consts::FRAC_PI_2;
use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::texture_array::TextureArray;
use super::uniforms::{self, SpeciesBlock, SpeciesParams};
use crate::error::{Error, Result};
use crate::flora::art::{Impostor, Quad, mipmaps};
use crate::flora::constants::{MAX_SPECIES, MAX_WIDTH_SCALE};
use crate::flora::{Layer, LayerKind, Species};
use crate::gpu::{ConstantBuffer, Device, Frame};

/// The uniform block of species takes this many bytes at the start of the geometry buffer.
pub(super) const SPECIES_BYTES: u64 = size_of::<[SpeciesBlock; MAX_SPECIES]>() as u64;
/// Larger pictures are scaled down, since every texture in an array has the size of the largest.
const MAX_TEXTURE_SIDE: u32 = 1024;
/// As many as every device's smallest range of a storage buffer holds.
const MAX_QUADS: usize = 1 << 20;

/// The quads of a layer's meshes that are solid, or those that are foliage. Each is one draw.
pub(super) struct Pieces {
    /// The quads in a piece.
    pub size: u32,
    /// The quads of each species at each level, in whole pieces.
    pub quads: Vec<[Range<u32>; 3]>,
}

/// A sphere that holds a plant of scale 1 however it leans.
#[derive(Clone, Copy)]
pub(super) struct BoundingSphere {
    /// Metres above the root.
    pub centre: f32,
    radius: f32,
    lean: f32,
    sway: f32,
}

impl BoundingSphere {
    fn of(species: &Species, kind: LayerKind) -> Self {
        let sphere = species.shape.sphere;
        let angle =
            if kind == LayerKind::Grass { 2.0 } else { species.tilt.to_radians() + species.follows_slope * FRAC_PI_2 };
        // An impostor's smallest mipmaps can spread a little past the mesh.
        Self {
            centre: sphere.centre,
            radius: 1.2 * MAX_WIDTH_SCALE * sphere.radius,
            lean: angle.min(2.0),
            sway: species.sway,
        }
    }

    /// Its radius once thinning has widened it by `widening`, in a wind of `strength`.
    pub fn radius(&self, widening: f32, strength: f32) -> f32 {
        // A gust reaches 1, and flutter 0.35.
        self.radius * widening + self.centre * (widening * (1.0 + self.lean) - 1.0) + 1.4 * self.sway * strength
    }
}

pub(super) struct LayerAssets {
    /// The species' block, and then the vertices.
    pub geometry: ConstantBuffer,
    pub textures: TextureArray,
    /// `None` for grass.
    pub impostors: Option<TextureArray>,
    /// Solid and then foliage.
    pub pieces: [Pieces; 2],
    pub spheres: Vec<BoundingSphere>,
    /// Whether the solids' back faces are drawn.
    pub is_two_sided: bool,
}

impl LayerAssets {
    pub fn new(device: &Arc<Device>, layer: &Layer) -> Result<Self> {
        let shapes = || layer.species.iter().map(|species| &*species.shape);
        let is_grass = layer.kind == LayerKind::Grass;
        let side =
            shapes().flat_map(|shape| &shape.textures).map(|texture| texture.size().max_element()).fold(4, u32::max);
        let side = side.min(MAX_TEXTURE_SIDE).next_power_of_two();
        let (mut textures, mut impostors, mut species_blocks) =
            (Vec::new(), Vec::new(), [SpeciesBlock::default(); MAX_SPECIES]);
        let mut first_textures = Vec::new();
        let bake = |Species { shape, .. }: &Species| {
            let textures: Vec<_> = shape.textures.par_iter().map(|texture| mipmaps(texture, side)).collect();
            let view_side = if layer.kind == LayerKind::Trees { 128 } else { 32 };
            ((!is_grass).then(|| Impostor::bake(shape, &textures, view_side)), textures)
        };
        let baked: Vec<_> = layer.species.par_iter().map(bake).collect();
        for ((species, block), (impostor, own_textures)) in layer.species.iter().zip(&mut species_blocks).zip(baked) {
            let (shape, first) = (&species.shape, textures.len());
            textures.extend(own_textures);
            block.params = SpeciesParams {
                radius: shape.radius,
                height: shape.height,
                centre: shape.sphere.centre,
                sway: species.sway,
                tilt: species.tilt.min(172.0).to_radians(),
                follows_slope: species.follows_slope,
                first_card: if is_grass { first } else { impostors.len() } as f32,
                variants: shape.textures.len() as f32,
            };
            first_textures.push(first);
            if let Some(impostor) = impostor {
                block.cards = impostor.cards;
                impostors.extend(impostor.views);
            }
        }

        let mut vertices = Vec::new();
        let pieces = [false, true].map(|is_foliage| {
            let is_wanted = |quad: &&Quad| quad[0].is_foliage == is_foliage && !is_grass;
            let counts =
                shapes().flat_map(|shape| &shape.levels).map(|quads| quads.iter().filter(is_wanted).count() as u32);
            let size = counts.filter(|count| *count > 0).min().unwrap_or(0).next_power_of_two().clamp(16, 64);
            let of_species = |(species, &first_texture): (&Species, &usize)| {
                species.shape.levels.each_ref().map(|quads| {
                    let first = vertices.len() as u32 / 4;
                    vertices
                        .extend(quads.iter().filter(is_wanted).flatten().map(|at| uniforms::vertex(at, first_texture)));
                    let end = first + (vertices.len() as u32 / 4 - first).next_multiple_of(size);
                    vertices.resize(4 * end as usize, [0; 8]);
                    first..end
                })
            };
            Pieces { size, quads: layer.species.iter().zip(&first_textures).map(of_species).collect() }
        });
        if vertices.len() > 4 * MAX_QUADS {
            return Err(Error::InvalidSetting(format!(
                "a layer's meshes have more than {MAX_QUADS} quads in all; simplify them"
            )));
        }
        // A descriptor cannot be empty.
        vertices.resize(vertices.len().max(1), [0; 8]);
        let bytes = [bytemuck::cast_slice(&species_blocks), bytemuck::cast_slice(&vertices)].concat();
        Ok(Self {
            geometry: ConstantBuffer::new(device, "flora meshes", bytes)?,
            textures: TextureArray::new(device, "flora textures", textures)?,
            impostors: (!is_grass).then(|| TextureArray::new(device, "flora impostors", impostors)).transpose()?,
            pieces,
            spheres: layer.species.iter().map(|species| BoundingSphere::of(species, layer.kind)).collect(),
            is_two_sided: shapes().any(|shape| shape.is_two_sided),
        })
    }

    /// Sends as much as this frame has room for.
    pub fn upload(&mut self, frame: &mut Frame<'_>) -> Result<()> {
        self.geometry.upload(frame)?;
        self.impostors.iter_mut().chain([&mut self.textures]).try_for_each(|textures| textures.upload(frame))
    }

    pub fn is_complete(&self) -> bool {
        self.geometry.is_complete() && self.impostors.iter().chain([&self.textures]).all(TextureArray::is_complete)
    }
}
