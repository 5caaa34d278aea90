//! The settings of the built-in density function. Lengths are metres in the field's own frame, and a unit of density
//! moves the surface by about a metre.

use std::ops::RangeInclusive;
use std::sync::Arc;

use glam::DVec2;

use super::constants::{FIELD_MAX_FLAT_SPOTS, FIELD_MAX_OCTAVES, FIELD_MAX_SHELVES, FIELD_MAX_WARPS};
use crate::error::{Error, Result};
use crate::formats::Picture;

/// A shape, roughened by noise and then carved. The default is flat ground at a height of zero.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Procedural {
    /// What the noise is added to.
    pub ground: Ground,
    /// The seed of the noise.
    pub seed: u32,
    /// The noise that is added to the ground: up to 12 octaves. The three coarsest always count as shape. Of the rest,
    /// up to three of the finest count as roughness, which ambient occlusion ignores at a distance.
    pub octaves: Vec<Octave>,
    /// Up to 2 octaves of domain warping: each displaces the position, by up to its amplitude, before all else is
    /// evaluated.
    pub warps: Vec<Octave>,
    /// Winding passages.
    pub tunnels: Option<Tunnels>,
    /// Layers that stand out of the cliffs: up to 8.
    pub shelves: Vec<Shelf>,
    /// Ledges at every height.
    pub terraces: Option<Terraces>,
    /// All is rock below it, as if sediment had filled the hollows.
    pub floor: Option<Limit>,
    /// All is air above it, which makes mesas.
    pub ceiling: Option<Limit>,
    /// Varies the noise over the land.
    pub control_map: Option<ControlMap>,
    /// Areas of level ground: up to 16.
    pub flat_spots: Vec<FlatSpot>,
}

/// The shape that noise is added to.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Ground {
    /// Rock below a height of zero.
    #[default]
    Plain,
    /// A ball with its top at the origin.
    Planet {
        /// Its radius.
        radius: f64,
    },
    /// The same density everywhere, so that the noise makes endless caves.
    Rock {
        /// Above zero, there is more rock than air.
        bias: f64,
    },
    /// An arch along X, whose feet go down without end.
    Arch {
        /// The width of the opening.
        span: f64,
        /// The height of the opening.
        height: f64,
        /// The thickness of the rock at its top.
        thickness: f64,
    },
}

/// One frequency of noise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Octave {
    /// The distance between its random values. An octave finer than a quarter of a cell is left out.
    pub wavelength: f64,
    /// The most that it adds or takes away.
    pub amplitude: f64,
    /// Multiplies its vertical frequency: below 1 it makes walls and vertical grooves, and above 1 layers.
    pub squash: f64,
}

impl Octave {
    /// The same in every direction.
    pub const fn new(wavelength: f64, amplitude: f64) -> Self {
        Self { wavelength, amplitude, squash: 1.0 }
    }
}

/// Passages that wind through the rock in every direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tunnels {
    /// About how far apart they are.
    pub spacing: f64,
    /// About half their width.
    pub radius: f64,
}

/// A horizontal layer of harder rock, which stands out of the cliffs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shelf {
    /// The height of its middle.
    pub height: f64,
    /// From its underside to its top.
    pub thickness: f64,
    /// How far it stands out; negative for a notch.
    pub strength: f64,
}

/// Ledges that repeat with height.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Terraces {
    /// The rise from one to the next.
    pub spacing: f64,
    /// How far they stand out and fall back.
    pub strength: f64,
}

/// A level that the surface does not pass.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limit {
    /// The height of the floor or ceiling.
    pub height: f64,
    /// The width of the rounding where it meets the walls; zero for a sharp corner.
    pub softness: f64,
}

/// A painted picture laid over the land, top row north. In each channel 0 is none, 128 is the usual amount and 255 is
/// twice that: red is vertical squash, green is roughness, and blue is warp. Its edges go on for ever.
#[derive(Clone, Debug, PartialEq)]
pub struct ControlMap {
    /// Its bytes are used as they are, with no gamma.
    pub picture: Arc<Picture>,
    /// The x and z of its north-west corner.
    pub corner: DVec2,
    /// Its extent in x and z.
    pub size: DVec2,
}

/// Level ground, open to the sky.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FlatSpot {
    /// Its x and z.
    pub centre: DVec2,
    /// The height of the ground there.
    pub height: f64,
    /// Within this distance of the centre it has its full weight.
    pub inner_radius: f64,
    /// Beyond this distance it has no effect.
    pub outer_radius: f64,
    /// How strongly it flattens, from 0 for not at all to 1 for perfectly flat.
    pub weight: f64,
}

const SIZE: RangeInclusive<f64> = 1e-6..=1e9;
const AMOUNT: RangeInclusive<f64> = -1e9..=1e9;

pub(super) fn check_range(name: &str, values: impl IntoIterator<Item = f64>, range: RangeInclusive<f64>) -> Result<()> {
    values.into_iter().find(|value| !range.contains(value)).map_or(Ok(()), |value| {
        Err(Error::InvalidSetting(format!("{name} is {value}; keep it from {} to {}", range.start(), range.end())))
    })
}

impl Procedural {
    pub(super) fn check(&self) -> Result<()> {
        let Self { octaves, warps, shelves, flat_spots, .. } = self;
        for (name, count, most) in [
            ("the number of octaves", octaves.len(), FIELD_MAX_OCTAVES),
            ("the number of warps", warps.len(), FIELD_MAX_WARPS),
            ("the number of shelves", shelves.len(), FIELD_MAX_SHELVES),
            ("the number of flat spots", flat_spots.len(), FIELD_MAX_FLAT_SPOTS),
        ] {
            check_range(name, [count as f64], 0.0..=most as f64)?;
        }
        match self.ground {
            Ground::Plain => {}
            Ground::Planet { radius } => check_range("the planet's radius", [radius], SIZE)?,
            Ground::Rock { bias } => check_range("the rock's bias", [bias], AMOUNT)?,
            Ground::Arch { span, height, thickness } => {
                check_range("a size of the arch", [span, height, thickness], SIZE)?
            }
        }
        for octave in octaves.iter().chain(warps) {
            check_range("an octave's wavelength", [octave.wavelength], SIZE)?;
            check_range("an octave's amplitude", [octave.amplitude], AMOUNT)?;
            check_range("an octave's squash", [octave.squash], 0.0..=100.0)?;
        }
        check_range("a size of the tunnels", self.tunnels.iter().flat_map(|all| [all.spacing, all.radius]), SIZE)?;
        check_range("a shelf's thickness", shelves.iter().map(|shelf| shelf.thickness), SIZE)?;
        check_range("a shelf's height or strength", shelves.iter().flat_map(|one| [one.height, one.strength]), AMOUNT)?;
        check_range("the terraces' spacing", self.terraces.map(|terraces| terraces.spacing), SIZE)?;
        check_range("the terraces' strength", self.terraces.map(|terraces| terraces.strength), AMOUNT)?;
        for limit in self.floor.iter().chain(&self.ceiling) {
            check_range("the height of the floor or ceiling", [limit.height], AMOUNT)?;
            check_range("the softness of the floor or ceiling", [limit.softness], 0.0..=1e9)?;
        }
        if let Some(map) = &self.control_map {
            check_range("the control map's corner", map.corner.to_array(), AMOUNT)?;
            check_range("the control map's size", map.size.to_array(), SIZE)?;
        }
        flat_spots.iter().try_for_each(|spot| {
            check_range("a flat spot's place", spot.centre.extend(spot.height).to_array(), AMOUNT)?;
            check_range("a flat spot's outer radius", [spot.outer_radius], SIZE)?;
            check_range("a flat spot's inner radius", [spot.inner_radius], 0.0..=spot.outer_radius)?;
            check_range("a flat spot's weight", [spot.weight], 0.0..=1.0)
        })
    }
}
