//! Displacement maps, and the slopes that shade them.

use std::sync::Arc;

use glam::{IVec2, UVec2, Vec2};

use super::settings::require;
use crate::error::Result;
use crate::formats::Picture;

/// Slopes are stored times this, so that the gentlest are not subnormal half floats.
const SLOPE_GAIN: f32 = 256.0;

/// Heights along a surface's normals, filtered bilinearly. The map tiles if any UV lies outside 0 to 1.
#[derive(Clone)]
#[non_exhaustive]
pub struct Displacement {
    /// How much higher white is than black, in the cage's units. It may be negative.
    pub scale: f32,
    /// The height of black; 0 by default. With `-0.5 * scale`, mid grey lies on the surface.
    pub offset: f32,
    pub(super) size: UVec2,
    pub(super) heights: Arc<[u16]>,
}

impl Displacement {
    /// The most pixels in a map.
    pub const MAX_PIXELS: u64 = 1 << 26;

    /// `heights` has white at 65,535, and starts with the row at V = 0, which is a picture's top.
    pub fn new(size: UVec2, heights: impl Into<Arc<[u16]>>, scale: f32) -> Result<Self> {
        let (heights, pixels) = (heights.into(), size.as_u64vec2().element_product());
        require((1..=Self::MAX_PIXELS).contains(&pixels), || {
            format!("a displacement map is {}x{}; give it from 1 to {} pixels", size.x, size.y, Self::MAX_PIXELS)
        })?;
        require(heights.len() as u64 == pixels, || {
            format!("a displacement map of {}x{} has {} heights", size.x, size.y, heights.len())
        })?;
        Ok(Self::whole(size, heights, scale))
    }

    /// For heights that the library made itself.
    pub(crate) fn whole(size: UVec2, heights: Arc<[u16]>, scale: f32) -> Self {
        Self { scale, offset: 0.0, size, heights }
    }

    /// Reads a PNG, JPEG, BMP or TGA of 8 or 16 bits, with no gamma.
    #[cfg(feature = "model")]
    pub fn read(path: impl AsRef<std::path::Path>, scale: f32) -> Result<Self, crate::formats::FormatError> {
        let (size, heights) = crate::formats::read_greys(path.as_ref())?;
        Self::new(size, heights, scale).map_err(|error| crate::formats::FormatError::too_large(path, error.to_string()))
    }

    /// The furthest that it can move the surface.
    pub(crate) fn reach(&self) -> f32 {
        self.offset.abs().max((self.offset + self.scale).abs())
    }
}

impl std::fmt::Debug for Displacement {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Displacement({} x {}, {} from {})", self.size.x, self.size.y, self.scale, self.offset)
    }
}

/// A map as one surface reads it. Heights run from 0 to 1.
#[derive(Clone, Copy)]
pub(super) struct HeightSampler<'a> {
    pub map: &'a Displacement,
    pub repeats: bool,
}

impl HeightSampler<'_> {
    fn index(&self, x: i32, y: i32) -> usize {
        let (width, height) = (self.map.size.x as i32, self.map.size.y as i32);
        let inside = |at: i32, size: i32| if self.repeats { at.rem_euclid(size) } else { at.clamp(0, size - 1) };
        (inside(y, height) * width + inside(x, width)) as usize
    }

    fn texel(&self, x: i32, y: i32) -> f32 {
        f32::from(self.map.heights[self.index(x, y)]) / 65535.0
    }

    /// The four texels round `uv`, and the share of each. It matches `height_at` in `glsl/subdiv/height.glsl`.
    pub fn footprint(&self, uv: Vec2) -> [(usize, f32); 4] {
        let at = (uv * self.map.size.as_vec2() - 0.5).clamp(Vec2::splat(-1e9), Vec2::splat(1e9));
        let (IVec2 { x, y }, Vec2 { x: across, y: down }) = (at.floor().as_ivec2(), at.fract_gl());
        [
            (self.index(x, y), (1.0 - across) * (1.0 - down)),
            (self.index(x + 1, y), across * (1.0 - down)),
            (self.index(x, y + 1), (1.0 - across) * down),
            (self.index(x + 1, y + 1), across * down),
        ]
    }

    pub fn height(&self, footprint: &[(usize, f32); 4]) -> f32 {
        footprint.iter().map(|(texel, share)| f32::from(self.map.heights[*texel]) * share).sum::<f32>() / 65535.0
    }

    /// How much the slope changes at each texel, in any direction.
    pub fn slope_changes(&self) -> Vec<f32> {
        self.for_each_texel(|x, y| {
            let (here, right, below) = (self.texel(x, y), self.texel(x + 1, y), self.texel(x, y + 1));
            (self.texel(x - 1, y) - 2.0 * here + right).abs()
                + (self.texel(x, y - 1) - 2.0 * here + below).abs()
                + (here - right - below + self.texel(x + 1, y + 1)).abs()
        })
    }

    /// Two half floats a texel, and their mipmaps. Unlike normals, slopes average exactly.
    pub fn slope_maps(&self) -> Vec<Arc<Picture>> {
        let rise =
            |x, y| Vec2::new(self.texel(x + 1, y) - self.texel(x - 1, y), self.texel(x, y + 1) - self.texel(x, y - 1));
        let finest = (self.map.size, self.for_each_texel(|x, y| 0.5 * SLOPE_GAIN * rise(x, y)));
        let levels = std::iter::successors(Some(finest), |(size, slopes)| {
            let half = (*size / 2).max(UVec2::ONE);
            let mean = |at: u32| {
                let first = 2 * UVec2::new(at % half.x, at / half.x);
                let block = [UVec2::ZERO, UVec2::X, UVec2::Y, UVec2::ONE].map(|offset| (first + offset).min(size - 1));
                0.25 * block.iter().map(|at| slopes[(at.y * size.x + at.x) as usize]).sum::<Vec2>()
            };
            (*size != UVec2::ONE).then(|| (half, (0..half.element_product()).map(mean).collect()))
        });
        let packed = |slope: &Vec2| bytemuck::cast(slope.to_array().map(to_half));
        levels.map(|(size, slopes)| Arc::new(Picture::whole(size, slopes.iter().map(packed).collect()))).collect()
    }

    /// From the values of those maps to the cage's units for each unit of U and V.
    pub fn slope_scale(&self) -> Vec2 {
        self.map.size.as_vec2() * self.map.scale / SLOPE_GAIN
    }

    fn for_each_texel<T>(&self, value: impl Fn(i32, i32) -> T) -> Vec<T> {
        let IVec2 { x: width, y: height } = self.map.size.as_ivec2();
        (0..width * height).map(|at| value(at % width, at / width)).collect()
    }
}

/// Scaling by this gives a float a half float's exponent.
const HALF_BIAS: f32 = f32::from_bits((127 - 112) << 23);

/// For values within a half float's range.
fn to_half(value: f32) -> u16 {
    let bits = (value * HALF_BIAS).to_bits();
    (bits >> 16 & 0x8000 | (bits + 0x1000) >> 13 & 0x7fff) as u16
}

pub(super) fn from_half(half: u16) -> f32 {
    f32::from_bits(u32::from(half & 0x8000) << 16 | u32::from(half & 0x7fff) << 13) / HALF_BIAS
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_floats_have_their_standard_bits() {
        for (value, bits) in [(0.0, 0), (1.0, 0x3c00), (-2.0, 0xc000), (65504.0, 0x7bff), (2_f32.powi(-24), 1)] {
            assert_eq!((to_half(value), from_half(bits)), (bits, value));
        }
    }
}
