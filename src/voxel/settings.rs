//! The voxels' settings, materials, diagnostics and statistics.

use std::sync::Arc;

use glam::Vec3;

use super::procedural::check_range;
use crate::error::Result;
use crate::formats::Picture;

/// How a block's density becomes triangles. All give the same surface.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Compute shaders, on eight blocks at a time. It is the fastest, and needs no optional feature.
    #[default]
    Compute,
    /// The chapter's method 1: a geometry shader makes every vertex of every triangle of a cell.
    FeedbackCells,
    /// Its method 2: one pass lists the triangles, and a vertex shader makes the three vertices of each.
    FeedbackTriangles,
    /// Its method 3: passes list the cells and their vertices, make each vertex once, and index them.
    FeedbackIndexed,
}

/// What [`Voxels`](super::Voxels) are created with.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct VoxelSettings {
    /// How blocks are meshed.
    pub method: Method,
    /// The number of block sizes, each twice the last, from 1 to 10. The default is 3.
    pub levels: u32,
    /// A block splits into eight finer ones when the eye is within this many of its own widths, from 0.5 to 16. The
    /// default is 1.5.
    pub detail: f64,
    /// How far from the eye blocks are kept, in metres. By default, a bounded field of at most 8,192 of the largest
    /// blocks is kept whole. For any other field, the default is `2 * detail` widths of the largest block, and the most
    /// is 16.
    pub range: Option<f64>,
    /// The memory for meshes. When those in range take over three quarters of it, detail and then range shrink until
    /// they do not. The default is 64 MiB.
    pub pool_bytes: u64,
    /// The most blocks to start in one frame. `None` is as many as the workspace holds, about 50. The default is 8.
    pub budget: Option<u32>,
    /// The frames over which one level dissolves into another. The default is 12.
    pub fade_frames: u32,
    /// The most edits, at 100 bytes of device memory each. The default is 32,768.
    pub max_edits: u32,
    /// The colours.
    pub rock: Rock,
    /// Pictures in place of the built-in ones.
    pub textures: RockTextures,
}

impl Default for VoxelSettings {
    fn default() -> Self {
        Self {
            method: Method::Compute,
            levels: 3,
            detail: 1.5,
            range: None,
            pool_bytes: 64 << 20,
            budget: Some(8),
            fade_frames: 12,
            max_edits: 32_768,
            rock: Rock::default(),
            textures: RockTextures::default(),
        }
    }
}

impl VoxelSettings {
    pub(super) fn check(&self) -> Result<()> {
        check_range("the number of voxel levels", [self.levels.into()], 1.0..=10.0)?;
        check_range("the voxels' detail", [self.detail], 0.5..=16.0)?;
        check_range("the voxels' range", self.range, 1e-6..=1e12)?;
        check_range("the voxel pool's size", [self.pool_bytes as f64], 1024.0..=4_294_967_296.0)?;
        check_range("the voxels' budget", self.budget.map(f64::from), 1.0..=1e6)?;
        check_range("the frames of the voxels' fade", [self.fade_frames.into()], 0.0..=1000.0)?;
        check_range("the most voxel edits", [self.max_edits.into()], 0.0..=1_048_576.0)
    }
}

/// How rock is coloured. The default is red sandstone.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rock {
    /// Multiplies the textures on walls and ceilings; linear.
    pub color: Vec3,
    /// Multiplies the ground's texture where it is nearly level; linear.
    pub ground_color: Vec3,
    /// The metres that a texture covers. Striations repeat at eight times this, and noise follows it too.
    pub texture_size: f32,
    /// How strongly the striations show, from 0 to 1.
    pub striation: f32,
    /// The strength of the bump textures.
    pub bump: f32,
    /// The strength of the noise that roughens the normal.
    pub detail: f32,
    /// How strongly pale veins show, from 0 to 1.
    pub marble: f32,
    /// The strength of the sunlight that bounces off the rock into its own shade.
    pub bounce: f32,
}

impl Default for Rock {
    fn default() -> Self {
        Self {
            color: Vec3::new(0.50, 0.20, 0.095),
            ground_color: Vec3::new(0.62, 0.33, 0.15),
            texture_size: 7.0,
            striation: 0.8,
            bump: 0.8,
            detail: 0.4,
            marble: 0.0,
            bounce: 1.3,
        }
    }
}

/// Tiling textures for the rock, which is mapped by projection along the three axes. Each that is `None` is generated.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RockTextures {
    /// Projected along X and Z.
    pub wall_color: Option<Arc<Picture>>,
    /// Its normal map, with green pointing up the picture.
    pub wall_bump: Option<Arc<Picture>>,
    /// Projected along Y.
    pub ground_color: Option<Arc<Picture>>,
    /// Its normal map.
    pub ground_bump: Option<Arc<Picture>>,
    /// Tints for the rock's layers. Height runs down the picture, and the column drifts slowly over the land. A grey of
    /// 170 changes nothing.
    pub striations: Option<Arc<Picture>>,
}

/// Debug views of the voxels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct VoxelDiagnostics {
    /// Draws edges only. It needs `FILL_MODE_NON_SOLID`.
    pub wireframe: bool,
    /// Gives each level a colour of its own.
    pub color_by_level: bool,
    /// Draws the blocks outside the frustum too.
    pub no_culling: bool,
}

/// What the last `prepare` did and left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct VoxelStats {
    /// False while a block, an edit, a fade or a query waits for a later frame.
    pub complete: bool,
    /// Blocks that this frame started to mesh.
    pub started_blocks: u32,
    /// Blocks that wait for their turn or for the device.
    pub pending_blocks: u32,
    /// Blocks with a surface that are being shown.
    pub shown_blocks: u32,
    /// Their vertices, seams included.
    pub vertices: u64,
    /// Their triangles, likewise.
    pub triangles: u64,
    /// Blocks that are known to have no surface.
    pub empty_blocks: u32,
    /// The part of the pool that holds meshes, shown or kept in case the eye returns.
    pub pool_bytes_used: u64,
    /// Whether detail or range has been cut because the pool is too small.
    pub pool_full: bool,
    /// Meshes that have made way for others, since creation.
    pub evicted_blocks: u64,
    /// Blocks that overflowed their space and were meshed again, since creation.
    pub overflowed_blocks: u64,
    /// Blocks in which the density was NaN, since creation. Such samples count as air.
    pub nan_blocks: u64,
}
