//! Subdivision's settings, diagnostics and statistics.

use glam::DAffine3;

use super::Displacement;
use crate::error::{Error, Result};
use crate::formats::model::Material;

/// The settings that all surfaces of a [`Subdivision`](super::Subdivision) share.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SubdivisionSettings {
    /// The most subdivision steps that [`Refinement::Flatness`] may take; 10 by default. Each level costs two
    /// dispatches, even if no quad reaches it.
    pub max_level: u32,
}

impl SubdivisionSettings {
    /// The deepest level of either kind of [`Refinement`]: 12.
    pub const MAX_LEVEL: u32 = super::constants::MAX_LEVEL;

    pub(super) fn check(&self) -> Result<()> {
        let is_valid = (1..=Self::MAX_LEVEL).contains(&self.max_level);
        require(is_valid, || format!("max_level is {}; use 1 to {}", self.max_level, Self::MAX_LEVEL))
    }
}

impl Default for SubdivisionSettings {
    fn default() -> Self {
        Self { max_level: 10 }
    }
}

/// How finely a surface is divided. Either way its vertices lie on the limit surface.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Refinement {
    /// Adaptively, until the visible triangles are within this many pixels of the limit surface.
    Flatness(f32),
    /// Uniformly, by this many steps. As in OpenSubdiv, a crease whose sharpness outlasts the steps is left sharp.
    Level(u32),
}

impl Refinement {
    pub(super) fn check(self) -> Result<()> {
        let most = SubdivisionSettings::MAX_LEVEL;
        match self {
            Self::Flatness(pixels) => {
                require(pixels > 0.0 && pixels.is_finite(), || format!("the flatness is {pixels}; use pixels above 0"))
            }
            Self::Level(level) => require(level <= most, || format!("the level is {level}; use 0 to {most}")),
        }
    }
}

/// How one surface is refined, shaded and placed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SurfaceSettings {
    /// How finely it is divided. The default is a flatness of half a pixel.
    pub refinement: Refinement,
    /// The most triangles, each of which takes about 50 bytes of device memory. A surface that needs more is drawn
    /// coarser, down to level 0. By default, [`Refinement::Flatness`] gets half a million more than level 1 has, and
    /// [`Refinement::Level`] gets as many as it needs.
    pub max_triangles: Option<u32>,
    /// Moves the surface along its normals.
    pub displacement: Option<Displacement>,
    /// Its factors, its colour and normal maps, `unlit` and `double_sided` are used. Open cages show both sides anyway.
    pub material: Material,
    /// From the cage's space, displacement included, to the world.
    pub transform: DAffine3,
}

impl Default for SurfaceSettings {
    fn default() -> Self {
        let (refinement, material) = (Refinement::Flatness(0.5), Material::default());
        Self { refinement, max_triangles: None, displacement: None, material, transform: DAffine3::IDENTITY }
    }
}

/// Debug views of the surfaces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SubdivisionDiagnostics {
    /// Draws edges only. It needs [`Features::FILL_MODE_NON_SOLID`](crate::gpu::Features::FILL_MODE_NON_SOLID).
    pub wireframe: bool,
    /// Gives each level its own colour.
    pub color_by_level: bool,
    /// Draws surfaces that are out of view too. It does not refine them.
    pub no_culling: bool,
}

/// What the last `prepare` did. The counts that the GPU makes are those of the latest frame to have completed before
/// it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SubdivisionStats {
    /// The number of surfaces.
    pub surfaces: u32,
    /// How many were refined or evaluated again. The rest cost nothing.
    pub updated: u32,
    /// The triangles of them all.
    pub triangles: u64,
    /// Their vertices, with each face's own copies along the cage's edges.
    pub vertices: u64,
    /// How many are coarser than asked, to fit their budgets.
    pub over_budget: u32,
    /// False while something is still being uploaded.
    pub complete: bool,
}

pub(super) fn require(is_valid: bool, fault: impl FnOnce() -> String) -> Result<()> {
    if is_valid { Ok(()) } else { Err(Error::InvalidSetting(fault())) }
}
