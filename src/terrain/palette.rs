//! The colours of the ground, for every kind of terrain.

use bytemuck::{Pod, Zeroable};
use glam::{Vec3, Vec4};

/// Colours by height and slope. Heights are the source's, in metres, and colours are linear reflectances.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Palette {
    /// About where forest gives way to pasture.
    pub tree_line: f32,
    /// About where snow begins to lie.
    pub snow_line: f32,
    /// Ground at or under this height is coloured as water.
    pub sea_level: Option<f32>,
    /// Valley floors.
    pub grass: Vec3,
    /// Slopes under the tree line.
    pub forest: Vec3,
    /// Gentle ground above it.
    pub pasture: Vec3,
    /// Steep ground, and scree under the snow line.
    pub rock: Vec3,
    /// High ground that is not too steep to hold it.
    pub snow: Vec3,
    /// The sea.
    pub water: Vec3,
}

impl Default for Palette {
    /// The Alps in summer.
    fn default() -> Self {
        Self {
            tree_line: 1950.0,
            snow_line: 2900.0,
            sea_level: None,
            grass: Vec3::new(0.105, 0.150, 0.040),
            forest: Vec3::new(0.022, 0.048, 0.020),
            pasture: Vec3::new(0.135, 0.140, 0.055),
            rock: Vec3::new(0.185, 0.165, 0.148),
            snow: Vec3::new(0.86, 0.88, 0.92),
            water: Vec3::new(0.012, 0.050, 0.105),
        }
    }
}

/// `PaletteBlock` in `glsl/terrain/cover.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PaletteBlock {
    grass: Vec3,
    tree_line: f32,
    forest: Vec3,
    /// One over the rise from the tree line to the snow line.
    belts_per_metre: f32,
    pasture: Vec3,
    sea_level: f32,
    rock: [f32; 4],
    snow: [f32; 4],
    water: [f32; 4],
}

impl PaletteBlock {
    pub fn new(palette: &Palette) -> Self {
        let Palette { tree_line, snow_line, sea_level, grass, forest, pasture, rock, snow, water } = *palette;
        let [rock, snow, water] = [rock, snow, water].map(|color| Vec4::from((color, 0.0)).to_array());
        let (belts_per_metre, sea_level) = ((snow_line - tree_line).max(1e-3).recip(), sea_level.unwrap_or(-1e30));
        Self { grass, tree_line, forest, belts_per_metre, pasture, sea_level, rock, snow, water }
    }
}

#[cfg(test)]
mod tests {
    use super::PaletteBlock;
    use crate::gpu::shader_tests::assert_layout;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(PaletteBlock: grass, tree_line, forest, belts_per_metre, pasture, sea_level, rock, snow, water);
    }
}
