//! A colour image in memory, and its mipmaps.

use glam::{UVec2, Vec3, Vec4};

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

    /// The next mipmap, averaged in linear light and weighted by alpha; `None` after the last.
    pub(crate) fn half(&self) -> Option<Self> {
        if self.size == UVec2::ONE {
            return None;
        }
        let linear: [f32; 256] = std::array::from_fn(|byte| linear_from_srgb(byte as f32 / 255.0));
        let thresholds: [f32; 255] = std::array::from_fn(|byte| linear_from_srgb((byte as f32 + 0.5) / 255.0));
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
                let weighted = |&[r, g, b, a]: &[u8; 4]| {
                    Vec3::from([r, g, b].map(|byte| linear[usize::from(byte)])).extend(1.0) * f32::from(a)
                };
                let sum: Vec4 = covered.map(weighted).sum();
                let [r, g, b] = (sum.truncate() / sum.w.max(1.0)).to_array().map(nearest);
                pixels.push([r, g, b, (sum.w / count).round() as u8]);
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

pub(crate) fn linear_from_srgb(encoded: f32) -> f32 {
    if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn half(pixels: &[[u8; 4]]) -> Vec<[u8; 4]> {
        Picture::new(UVec2::new(pixels.len() as u32, 1), pixels.to_vec()).unwrap().half().unwrap().pixels
    }

    #[test]
    fn mipmaps_average_light_and_ignore_what_is_transparent() {
        assert_eq!(half(&[[0, 0, 0, 255], [255; 4]]), [[188, 188, 188, 255]]);
        assert_eq!(half(&[[0, 0, 0, 0], [200, 100, 7, 255]]), [[200, 100, 7, 128]]);
        assert_eq!(half(&[[0, 0, 0, 255], [0, 0, 0, 255], [255; 4]]), [[156, 156, 156, 255]]);
    }
}
