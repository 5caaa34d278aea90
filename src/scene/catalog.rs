//! The table through which the loader finds what a scene names in place of a file, and what its rows give.
//!
//! The loader knows no name in it. The one table is in `src/demos/mod.rs`.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::path::Path;
use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3, Vec2, Vec3};

use super::MeshGroup;
use crate::error::Result;
use crate::formats::model::{Cage, InvalidModel, Material};
use crate::mesh::Instance;
use crate::relief::ReliefSurface;
use crate::subdiv::SurfaceSettings;
use crate::terrain::Terrain;
use crate::voxel::{FieldSettings, VoxelField};

/// Starts the name of a built-in scene, model, surface or camera path.
pub(super) const PREFIX: &str = "demo:";

pub(crate) struct Catalog {
    /// The scene that is shown when there is no input.
    pub default_scene: &'static str,
    /// The text of scene files that name no other file.
    pub scenes: Named<&'static str>,
    /// For `camera.path`.
    pub camera_paths: Named<BuildCameraPath>,
    /// For the `source` of a `[[mesh]]`.
    pub models: Named<BuildModels>,
    /// For the `source` of a `[[surface]]`.
    pub surfaces: Named<BuildSurfaces>,
    /// For the `preset` of a `[[relief]]`.
    pub reliefs: Named<ReliefPreset>,
    /// For `voxels.preset`.
    pub fields: Named<FieldPreset>,
    /// For `voxels.balls`.
    pub balls: ThrowBalls,
}

/// A `Description` prints its own keys, and not the text of every built-in scene.
impl fmt::Debug for Catalog {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Catalog").finish_non_exhaustive()
    }
}

/// Rows of a name and what it stands for.
pub(crate) struct Named<T: 'static>(pub &'static [(&'static str, T)]);

impl<T> Named<T> {
    pub(super) fn get(&self, name: impl AsRef<Path>) -> Option<&'static T> {
        self.0.iter().find(|(known, _)| Path::new(known) == name.as_ref()).map(|(_, row)| row)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'static str> {
        self.0.iter().map(|(name, _)| *name)
    }
}

/// Gives the eye and the target of each frame.
pub(crate) type BuildCameraPath = fn() -> Vec<[DVec3; 2]>;
pub(crate) type BuildModels = fn(&Placement<'_>) -> Result<BuiltModels, InvalidModel>;
/// Gives a figure, and then whatever it stands on. The figure stands on the origin and faces +Z.
pub(crate) type BuildSurfaces = fn() -> Vec<Shape>;
pub(crate) type ThrowBalls = fn(&VoxelField, &Throw) -> Result<BuiltModels>;

/// Where a built-in model is to stand.
pub(crate) struct Placement<'a> {
    /// It has an inverse.
    pub to_world: DAffine3,
    pub terrain: Option<&'a Terrain>,
    /// For a model that has its shadows baked in.
    pub towards_sun: Vec3,
}

/// How many balls are thrown, from where and how fast.
pub(crate) struct Throw {
    pub count: u32,
    pub from: DVec3,
    pub velocity: DVec3,
}

/// What a built-in source adds to a scene's meshes.
#[derive(Default)]
pub(crate) struct BuiltModels {
    pub groups: Vec<MeshGroup>,
    /// The ground that plants must leave to it.
    pub footprints: Vec<Footprint>,
    pub motion: Option<Arc<dyn Motion>>,
}

/// The ground within `radius` of a line of points in x and z.
pub(crate) struct Footprint {
    pub line: Vec<DVec2>,
    pub radius: f64,
}

/// One instance of a [`BuiltModels`].
#[derive(Clone, Copy, Default)]
pub(crate) struct InstanceIndex {
    pub group: usize,
    pub instance: usize,
}

/// Moves some instances of a [`BuiltModels`]. Its bounds are the auto traits that [`Animator`](super::Animator) has.
pub(crate) trait Motion: Send + Sync + RefUnwindSafe {
    /// Calls `set` with each instance that moves, as it is at `seconds`. It runs every frame, and must not allocate.
    fn at(&self, seconds: f64, set: &mut dyn FnMut(InstanceIndex, &Instance) -> Result<()>) -> Result<()>;
}

/// Moves a cage's points to where they are at a time in seconds.
pub(crate) type Pose = fn(f64, &mut [Vec3]);

/// A subdivision surface that is not yet on a device.
pub(crate) struct Shape {
    pub cage: Cage,
    pub settings: SurfaceSettings,
    pub pose: Option<Pose>,
}

impl Shape {
    pub fn new(cage: Cage, material: Material) -> Self {
        Self { cage, settings: SurfaceSettings { material, ..SurfaceSettings::default() }, pose: None }
    }
}

pub(crate) struct ReliefPreset {
    pub bake: fn() -> Result<BakedRelief>,
    /// Along U and V: whether it repeats at its own scale to fill a mesh. If not, it is stretched to fit.
    pub repeats: [bool; 2],
}

/// A relief with no meshes yet.
#[derive(Clone)]
pub(crate) struct BakedRelief {
    pub surface: ReliefSurface,
    /// The metres that the map is meant to cover.
    pub tile: Vec2,
}

pub(crate) struct FieldPreset {
    /// Takes `voxels.size`.
    pub settings: fn(Option<f64>) -> FieldSettings,
    /// Whether `voxels.size` means anything to it.
    pub has_size: bool,
    /// The default of `voxels.lod_detail`, if it is not the technique's own.
    pub lod_detail: Option<f64>,
    /// Whether a camera belongs inside the rock and not above it.
    pub is_underground: bool,
}

impl FieldPreset {
    /// An open landscape with no size.
    pub const fn new(settings: fn(Option<f64>) -> FieldSettings) -> Self {
        Self { settings, has_size: false, lod_detail: None, is_underground: false }
    }
}
