//! The built-in reliefs, made in code.

mod grain;
mod ironwork;
mod paving;
mod plaque;
mod solids;
mod wall;

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3};
use rayon::prelude::*;
use serde::Deserialize;

use crate::error::Result;
use crate::formats::Picture;
use crate::relief::{DistanceMap, DistanceMapSettings, ReliefSurface};

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq, Hash)]
#[serde(rename_all = "kebab-case")]
pub(in crate::scene) enum Preset {
    Paving,
    Text,
    Grating,
    ChainMail,
    Wall,
}

/// A relief with no meshes yet.
#[derive(Clone)]
pub(in crate::scene) struct Carving {
    pub surface: ReliefSurface,
    /// The metres that the map is meant to cover.
    pub tile: Vec2,
}

impl Preset {
    pub fn build(self) -> Result<Carving> {
        match self {
            Self::Paving => paving::build(),
            Self::Text => plaque::build(),
            Self::Grating => ironwork::grating(),
            Self::ChainMail => ironwork::chain_mail(),
            Self::Wall => wall::build(),
        }
    }
}

/// From a linear colour, by the square root. That is near enough to sRGB for colours that were chosen through it.
fn pixel(color: Vec3) -> [u8; 4] {
    color.extend(1.0).to_array().map(|channel| (255.0 * channel.sqrt()) as u8)
}

fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// Bakes the height, from 0 to 1, and the colour that `at` gives for each point of `tile`, in metres.
fn carve(
    size: UVec2,
    tile: Vec2,
    depth: f32,
    repeats: bool,
    at: impl Fn(Vec2) -> (f32, Vec3) + Sync,
) -> Result<Carving> {
    let texel = |index: u32| {
        let (height, color) = at((UVec2::new(index % size.x, index / size.x).as_vec2() + 0.5) / size.as_vec2() * tile);
        ((height * f32::from(u16::MAX)) as u16, pixel(color))
    };
    let (heights, pixels) = (0..size.element_product()).into_par_iter().map(texel).unzip();
    let map = DistanceMap::from_heights(size, heights, &DistanceMapSettings { tile: [repeats; 2], cells: None })?;
    let color_maps = vec![Arc::new(Picture::whole(size, pixels))];
    Ok(Carving { surface: ReliefSurface { color_maps, ..ReliefSurface::new(map, Vec::new(), depth) }, tile })
}
