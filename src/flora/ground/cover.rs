//! Which material covers the terrain at a point, so that plants grow where the ground is painted for them.
//!
//! It follows `glsl/terrain/cover.glsl`, but leaves out that shader's noise, which changes with distance and averages
//! zero.

use glam::Vec3;

use super::TerrainSample;
use crate::flora::Materials;
use crate::terrain::Palette;

#[derive(Clone, Copy)]
pub(in crate::flora) struct Cover {
    pub material: Materials,
    /// The colour that grass or forest has there.
    pub color: Vec3,
    /// Zero at the tree line and one at the snow line.
    pub altitude: f32,
}

fn ramp(from: f32, to: f32, value: f32) -> f32 {
    ((value - from) / (to - from)).clamp(0.0, 1.0)
}

impl Cover {
    /// Of ground that the palette does not paint.
    pub fn plain(palette: &Palette, material: Materials) -> Self {
        Self { material, color: palette.grass, altitude: -0.6 }
    }

    /// `jitter`, from -1 to 1, stands in for the shader's noise, so that borders are ragged.
    pub fn of_terrain(palette: &Palette, sample: &TerrainSample, jitter: f32) -> Self {
        let TerrainSample { height, normal, exposure } = *sample;
        let steep = 1.0 - normal.y;
        let altitude =
            (height - palette.tree_line) / (palette.snow_line - palette.tree_line).max(1e-3) - 0.22 * normal.z;
        let belt = 0.3 * exposure - 0.6 * altitude;
        let woods = (steep * 6.0 - 0.05 + 0.25 * exposure).min(belt);
        let bare = steep + 0.05 * exposure + 0.27 * (altitude - 0.12).clamp(-0.3, 1.0);
        let lying = (altitude - 1.0).min(0.35 + 0.35 * altitude) + 0.30 - 2.7 * steep - 0.5 * exposure;
        let material = match () {
            () if lying + 0.1 * jitter > 0.0 => Materials::SNOW,
            () if bare + 0.03 * jitter > 0.25 => Materials::ROCK,
            () if woods + 0.04 * jitter > 0.015 => Materials::FOREST,
            () if belt + 0.04 * jitter > 0.015 => Materials::MEADOW,
            () => Materials::PASTURE,
        };
        let open = palette.grass.lerp(palette.pasture, ramp(-0.8, 0.3, altitude + 0.6 * exposure));
        // The noise blurs the forest's edge to about this width.
        Self { material, color: open.lerp(palette.forest, ramp(-0.09, 0.12, woods)), altitude }
    }
}
