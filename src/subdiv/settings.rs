//! What a host chooses, and what it is told.

use glam::DAffine3;

use super::Displacement;
use crate::error::{Error, Result};
use crate::formats::model::Material;

/// What all surfaces share.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SubdivisionSettings {
    /// The most steps that flatness may ask for; 10 by default. Each costs two dispatches, even if nothing takes it.
    pub max_level: u32,
}

impl SubdivisionSettings {
    /// The deepest level of either kind of [`Refinement`].
    pub const MAX_LEVEL: u32 = 12;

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
    /// Until what shows of its triangles is within this many pixels of the surface.
    Flatness(f32),
    /// By this many steps everywhere. As in OpenSubdiv, a crease that outlasts them is left sharp.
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
    /// Half a pixel by default.
    pub refinement: Refinement,
    /// The output budget, at about 50 bytes a triangle. Past it the surface is coarser, though never than level 0.
    /// By default, flatness may add half a million to those of level 1, and a level takes what it needs.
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

/// Ways to see how surfaces are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SubdivisionDiagnostics {
    /// Draws edges only. It needs [`Features::FILL_MODE_NON_SOLID`](crate::gpu::Features::FILL_MODE_NON_SOLID).
    pub wireframe: bool,
    /// Gives each level its own colour.
    pub color_by_level: bool,
    /// Draws surfaces that are out of view too. They are no finer for it.
    pub no_culling: bool,
}

/// What the last `prepare` did. The counts that the GPU makes are those of the latest frame to have completed before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SubdivisionStats {
    /// How many there are.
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
