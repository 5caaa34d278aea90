//! A layer's art on the device: its species' constants, their meshes cut into pieces, their sheets and impostors.

use std::f32::consts::FRAC_PI_2;
use std::ops::Range;
use std::sync::Arc;

use glam::Vec4;
use rayon::prelude::*;

use super::blocks::{self, MOST_GIRTH, SpeciesBlock};
use super::sheets::Sheets;
use crate::error::{Error, Result};
use crate::flora::art::{Impostor, Quad, mipmaps};
use crate::flora::{Layer, LayerKind, Species};
use crate::gpu::{ConstantBuffer, Device, Frame};

/// The block of species comes first in the geometry, in this many bytes.
pub(super) const SPECIES_BYTES: u64 = 16 * size_of::<SpeciesBlock>() as u64;
/// Larger pictures are scaled down, since every sheet of a layer has the size of its largest.
const LARGEST_SHEET: u32 = 1024;
/// As many as every device's smallest range of a storage buffer holds.
const MOST_QUADS: usize = 1 << 20;

/// The quads of a layer's meshes that are solid, or those that are foliage. Each is one draw.
pub(super) struct Pieces {
    /// The quads in a piece.
    pub size: u32,
    /// The quads of each species at each level, in whole pieces.
    pub quads: Vec<[Range<u32>; 3]>,
}

/// A ball that holds a plant of scale 1 however it leans.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    pub centre: f32,
    radius: f32,
    lean: f32,
    sway: f32,
}

impl Reach {
    fn of(species: &Species, kind: LayerKind) -> Self {
        let sphere = species.shape.sphere;
        let angle =
            if kind == LayerKind::Grass { 2.0 } else { species.tilt.to_radians() + species.follows_slope * FRAC_PI_2 };
        // An impostor's smallest mipmaps can spread a little past the mesh.
        Self {
            centre: sphere.centre,
            radius: 1.2 * MOST_GIRTH * sphere.radius,
            lean: angle.min(2.0),
            sway: species.sway,
        }
    }

    /// Its radius once thinning has widened it by `growth`, in a wind of `strength`.
    pub fn radius(&self, growth: f32, strength: f32) -> f32 {
        // A gust reaches 1, and flutter 0.35.
        self.radius * growth + self.centre * (growth * (1.0 + self.lean) - 1.0) + 1.4 * self.sway * strength
    }
}

pub(super) struct Look {
    /// The species' block, and then the vertices.
    pub geometry: ConstantBuffer,
    pub sheets: Sheets,
    /// `None` for grass.
    pub impostors: Option<Sheets>,
    /// Solid and then foliage.
    pub pieces: [Pieces; 2],
    pub reaches: Vec<Reach>,
    /// Whether the solids' back faces are drawn.
    pub is_two_sided: bool,
}

impl Look {
    pub fn new(device: &Arc<Device>, layer: &Layer) -> Result<Self> {
        let shapes = || layer.species.iter().map(|species| &*species.shape);
        let is_grass = layer.kind == LayerKind::Grass;
        let side = shapes().flat_map(|shape| &shape.sheets).map(|sheet| sheet.size().max_element()).fold(4, u32::max);
        let side = side.min(LARGEST_SHEET).next_power_of_two();
        let (mut sheets, mut impostors, mut species_blocks) = (Vec::new(), Vec::new(), [SpeciesBlock::default(); 16]);
        let bake = |Species { shape, .. }: &Species| {
            let sheets: Vec<_> = shape.sheets.par_iter().map(|sheet| mipmaps(sheet, side)).collect();
            let view_side = if layer.kind == LayerKind::Trees { 128 } else { 32 };
            ((!is_grass).then(|| Impostor::bake(shape, &sheets, view_side)), sheets)
        };
        let baked: Vec<_> = layer.species.par_iter().map(bake).collect();
        for ((species, block), (impostor, own_sheets)) in layer.species.iter().zip(&mut species_blocks).zip(baked) {
            let (shape, first) = (&species.shape, sheets.len());
            sheets.extend(own_sheets);
            block.size = Vec4::new(shape.radius, shape.height, shape.sphere.centre, species.sway);
            block.stance = Vec4::new(
                species.tilt.min(172.0).to_radians(),
                species.follows_slope,
                first as f32,
                shape.sheets.len() as f32,
            );
            if let Some(impostor) = impostor {
                (block.stance.w, block.cards) = (impostors.len() as f32, impostor.cards);
                impostors.extend(impostor.views);
            }
        }

        let mut vertices = Vec::new();
        let pieces = [false, true].map(|is_foliage| {
            let is_wanted = |quad: &&Quad| quad[0].is_foliage == is_foliage && !is_grass;
            let counts =
                shapes().flat_map(|shape| &shape.levels).map(|quads| quads.iter().filter(is_wanted).count() as u32);
            let size = counts.filter(|count| *count > 0).min().unwrap_or(0).next_power_of_two().clamp(16, 64);
            let of_species = |(species, block): (&Species, &SpeciesBlock)| {
                species.shape.levels.each_ref().map(|quads| {
                    let first = vertices.len() as u32 / 4;
                    vertices.extend(
                        quads.iter().filter(is_wanted).flatten().map(|at| blocks::vertex(at, block.stance.z as usize)),
                    );
                    let end = first + (vertices.len() as u32 / 4 - first).next_multiple_of(size);
                    vertices.resize(4 * end as usize, [0; 8]);
                    first..end
                })
            };
            Pieces { size, quads: layer.species.iter().zip(&species_blocks).map(of_species).collect() }
        });
        if vertices.len() > 4 * MOST_QUADS {
            return Err(Error::InvalidSetting(format!(
                "a layer's meshes have more than {MOST_QUADS} quads in all; simplify them"
            )));
        }
        // A descriptor cannot be empty.
        vertices.resize(vertices.len().max(1), [0; 8]);
        let bytes = [bytemuck::cast_slice(&species_blocks), bytemuck::cast_slice(&vertices)].concat();
        Ok(Self {
            geometry: ConstantBuffer::new(device, "flora meshes", bytes)?,
            sheets: Sheets::new(device, "flora sheets", sheets)?,
            impostors: (!is_grass).then(|| Sheets::new(device, "flora impostors", impostors)).transpose()?,
            pieces,
            reaches: layer.species.iter().map(|species| Reach::of(species, layer.kind)).collect(),
            is_two_sided: shapes().any(|shape| shape.is_two_sided),
        })
    }

    /// Sends as much as this frame has room for.
    pub fn upload(&mut self, frame: &mut Frame<'_>) -> Result<()> {
        self.geometry.upload(frame)?;
        self.impostors.iter_mut().chain([&mut self.sheets]).try_for_each(|sheets| sheets.upload(frame))
    }

    pub fn is_complete(&self) -> bool {
        self.geometry.is_complete() && self.impostors.iter().chain([&self.sheets]).all(Sheets::is_complete)
    }
}
