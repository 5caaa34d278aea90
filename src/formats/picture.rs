//! A colour image in memory, and its mipmaps.

use std::sync::Arc;

use glam::{UVec2, Vec3, Vec4};

use crate::srgb::linear_from_srgb;

/// What a picture's bytes mean, and so how they are averaged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Texels {
    /// sRGB colour that counts only as far as alpha shows it.
    Translucent,
    /// sRGB colour that shows whatever its alpha.
    Opaque,
    /// Four plain numbers.
    Linear,
}

/// An sRGB image with straight alpha, top row first.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    size: UVec2,
    pixels: Vec<[u8; 4]>,
}

impl Picture {
    /// `None` unless there are exactly `size` pixels, and at least one.
    pub fn new(size: UVec2, pixels: Vec<[u8; 4]>) -> Option<Self> {
        (!pixels.is_empty() && pixels.len() as u64 == size.as_u64vec2().element_product())
            .then_some(Self { size, pixels })
    }

    /// For pixels that the library made itself.
    pub(crate) fn whole(size: UVec2, pixels: Vec<[u8; 4]>) -> Self {
        debug_assert_eq!(pixels.len() as u64, size.as_u64vec2().element_product());
        Self { size, pixels }
    }

    /// Columns and rows.
    pub fn size(&self) -> UVec2 {
        self.size
    }

    /// Red, green, blue and alpha of each pixel.
    pub fn pixels(&self) -> &[[u8; 4]] {
        &self.pixels
    }

    /// `picture` and each of its mipmaps, largest first.
    pub(crate) fn mipmaps(picture: Arc<Self>, texels: Texels) -> Vec<Arc<Self>> {
        std::iter::successors(Some(picture), |larger| larger.half(texels).map(Arc::new)).collect()
    }

    /// The next mipmap, averaged in linear light; `None` after the last.
    pub(crate) fn half(&self, texels: Texels) -> Option<Self> {
        if self.size == UVec2::ONE {
            return None;
        }
        let decode = |byte: f32| if texels == Texels::Linear { byte } else { linear_from_srgb(byte / 255.0) };
        let linear: [f32; 256] = std::array::from_fn(|byte| decode(byte as f32));
        let thresholds: [f32; 255] = std::array::from_fn(|byte| decode(byte as f32 + 0.5));
        let nearest = |value: f32| thresholds.partition_point(|threshold| *threshold <= value) as u8;
        let size = (self.size / 2).max(UVec2::ONE);
        // Where a side is odd, spans of three take up the spare row or column.
        let span =
            |at: u32, of: u32, within: u32| (at * within / of) as usize..((at + 1) * within).div_ceil(of) as usize;
        let mut pixels = Vec::with_capacity(size.element_product() as usize);
        for y in 0..size.y {
            for x in 0..size.x {
                let (columns, rows) = (span(x, size.x, self.size.x), span(y, size.y, self.size.y));
                let count = (columns.len() * rows.len()) as f32;
                let covered = rows.flat_map(|row| &self.pixels[row * self.size.x as usize..][columns.clone()]);
                let (mut sum, mut alpha) = (Vec4::ZERO, 0.0);
                for &[r, g, b, a] in covered {
                    let weight = if texels == Texels::Translucent { f32::from(a) } else { 1.0 };
                    sum += Vec3::from([r, g, b].map(|byte| linear[usize::from(byte)])).extend(1.0) * weight;
                    alpha += f32::from(a);
                }
                let [r, g, b] = (sum.truncate() / sum.w.max(1.0)).to_array().map(nearest);
                pixels.push([r, g, b, (alpha / count).round() as u8]);
            }
        }
        Some(Self { size, pixels })
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Picture({} x {})", self.size.x, self.size.y)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn half_as(texels: Texels, pixels: &[[u8; 4]]) -> Vec<[u8; 4]> {
        Picture::new(UVec2::new(pixels.len() as u32, 1), pixels.to_vec()).unwrap().half(texels).unwrap().pixels
    }

    #[test]
    fn alpha_hides_nothing_in_opaque_and_linear_pictures() {
        assert_eq!(half_as(Texels::Opaque, &[[255, 255, 255, 0], [0; 4]]), [[188, 188, 188, 0]]);
        assert_eq!(half_as(Texels::Linear, &[[200, 100, 0, 0], [0, 50, 0, 200]]), [[100, 75, 0, 100]]);
    }

    #[test]
    fn mipmaps_average_light_and_ignore_what_is_transparent() {
        let half = |pixels| half_as(Texels::Translucent, pixels);
        assert_eq!(half(&[[0, 0, 0, 255], [255; 4]]), [[188, 188, 188, 255]]);
        assert_eq!(half(&[[0, 0, 0, 0], [200, 100, 7, 255]]), [[200, 100, 7, 128]]);
        assert_eq!(half(&[[0, 0, 0, 255], [0, 0, 0, 255], [255; 4]]), [[156, 156, 156, 255]]);
    }
}
