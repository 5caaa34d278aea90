//! A colour image in memory, and its mipmaps.

use std::sync::{Arc, OnceLock};

use glam::{UVec2, Vec3, Vec4};

use super::FormatErrorKind;
use super::blocks::{BLOCK_SIDE, BlockFormat, BlockLevel, mip_sizes};
use crate::srgb::linear_from_srgb;

/// The longest side of a picture in a file: the largest texture of desktop GPUs.
#[cfg(feature = "model")]
pub(super) const MAX_FILE_SIDE: u32 = 16_384;

/// What a picture's bytes mean, and so how they are averaged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Texels {
    /// sRGB colour that counts only as far as alpha shows it.
    Translucent,
    /// sRGB colour that shows whatever its alpha.
    Opaque,
    /// Four plain numbers.
    Linear,
    /// The same, for a shader that needs all three components of a normal, even if only X and Y are stored.
    Normals,
}

impl Texels {
    pub fn is_srgb(self) -> bool {
        matches!(self, Self::Translucent | Self::Opaque)
    }
}

/// An sRGB image with straight alpha, top row first. It holds either pixels or compressed blocks.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    size: UVec2,
    storage: Storage,
}

#[derive(Clone, PartialEq, Eq)]
enum Storage {
    Pixels(Vec<[u8; 4]>),
    Blocks(Arc<Blocks>),
}

struct Blocks {
    /// At least one, largest first.
    levels: Vec<Arc<BlockLevel>>,
    /// The first level, once its pixels have been asked for.
    decoded: OnceLock<Vec<[u8; 4]>>,
}

impl PartialEq for Blocks {
    fn eq(&self, other: &Self) -> bool {
        self.levels == other.levels
    }
}

impl Eq for Blocks {}

/// One level of a texture, as it is uploaded.
pub(crate) enum MipLevel {
    Pixels(Arc<Picture>),
    Blocks(Arc<BlockLevel>),
}

impl MipLevel {
    pub fn size(&self) -> UVec2 {
        match self {
            Self::Pixels(picture) => picture.size,
            Self::Blocks(level) => level.size,
        }
    }

    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Pixels(picture) => picture.pixels().as_flattened(),
            Self::Blocks(level) => &level.bytes,
        }
    }

    /// The bytes in a row of pixels or of blocks, and its height in texels.
    pub fn row(&self) -> (usize, u32) {
        match self {
            Self::Pixels(picture) => (4 * picture.size.x as usize, 1),
            Self::Blocks(level) => (level.row_bytes(), BLOCK_SIDE),
        }
    }
}

impl From<Arc<Picture>> for MipLevel {
    fn from(picture: Arc<Picture>) -> Self {
        Self::Pixels(picture)
    }
}

impl Picture {
    /// `None` unless there are exactly `size` pixels, and at least one.
    pub fn new(size: UVec2, pixels: Vec<[u8; 4]>) -> Option<Self> {
        (!pixels.is_empty() && pixels.len() as u64 == size.as_u64vec2().element_product())
            .then_some(Self { size, storage: Storage::Pixels(pixels) })
    }

    /// A block-compressed picture of `size` texels. `levels` are its mip levels, largest first, from one to a full
    /// chain. Each is half the size of the last, rounded down, and holds rows of whole blocks with no gaps.
    pub fn from_blocks(format: BlockFormat, size: UVec2, levels: Vec<Vec<u8>>) -> Result<Self, FormatErrorKind> {
        let invalid =
            |cause: String| FormatErrorKind::Invalid(format!("{format:?} of {} x {} {cause}", size.x, size.y));
        let (count, most) = (levels.len(), mip_sizes(size).count());
        if size.min_element() == 0 {
            return Err(invalid("has no texels".into()));
        }
        if !(1..=most).contains(&count) {
            return Err(invalid(format!("needs from 1 to {most} mip levels, and has {count}")));
        }
        let level = |(index, (bytes, size)): (usize, (Vec<u8>, UVec2))| match format.level_bytes(size) {
            needed if needed == bytes.len() as u64 => Ok(Arc::new(BlockLevel { format, size, bytes })),
            needed => Err(invalid(format!("needs {needed} bytes in mip level {index}, and has {}", bytes.len()))),
        };
        let levels = levels.into_iter().zip(mip_sizes(size)).enumerate().map(level).collect::<Result<_, _>>()?;
        Ok(Self { size, storage: Storage::Blocks(Arc::new(Blocks { levels, decoded: OnceLock::new() })) })
    }

    /// For pixels that the library made itself.
    pub(crate) fn whole(size: UVec2, pixels: Vec<[u8; 4]>) -> Self {
        debug_assert_eq!(pixels.len() as u64, size.as_u64vec2().element_product());
        Self { size, storage: Storage::Pixels(pixels) }
    }

    /// Columns and rows.
    pub fn size(&self) -> UVec2 {
        self.size
    }

    /// Red, green, blue and alpha of each pixel. The first call decodes a compressed picture, which keeps the result.
    pub fn pixels(&self) -> &[[u8; 4]] {
        match &self.storage {
            Storage::Pixels(pixels) => pixels,
            Storage::Blocks(blocks) => blocks.decoded.get_or_init(|| blocks.levels[0].decode()),
        }
    }

    /// How it is compressed, if it is.
    pub fn block_format(&self) -> Option<BlockFormat> {
        self.block_levels().first().map(|level| level.format)
    }

    /// Its own mip levels, largest first; none unless it is compressed.
    pub(crate) fn block_levels(&self) -> &[Arc<BlockLevel>] {
        match &self.storage {
            Storage::Pixels(_) => &[],
            Storage::Blocks(blocks) => &blocks.levels,
        }
    }

    /// Those levels as pixels, which it does not keep.
    pub(crate) fn decoded_levels(&self, texels: Texels) -> impl Iterator<Item = Arc<Self>> {
        self.block_levels().iter().map(move |level| {
            let mut pixels = level.decode();
            if (texels, level.format) == (Texels::Normals, BlockFormat::Bc5) {
                pixels.iter_mut().for_each(rebuild_z);
            }
            Arc::new(Self::whole(level.size, pixels))
        })
    }

    /// Whether any pixel passes `test`. Blocks are decoded only until one does, and the pixels are not kept.
    #[cfg(feature = "model")]
    pub(crate) fn any_pixel(&self, test: impl Fn(&[u8; 4]) -> bool) -> bool {
        match self.block_levels().first() {
            Some(level) => level.decode_rows().any(|row| row.iter().any(&test)),
            None => self.pixels().iter().any(test),
        }
    }

    /// A full chain of uncompressed mip levels, largest first. Those that `picture` lacks are made.
    pub(crate) fn mipmaps(picture: Arc<Self>, texels: Texels) -> Vec<Arc<Self>> {
        let mut levels: Vec<_> = picture.decoded_levels(texels).collect();
        let smallest = levels.pop().unwrap_or(picture);
        levels.extend(std::iter::successors(Some(smallest), |larger| larger.half(texels).map(Arc::new)));
        levels
    }

    /// The next mipmap, averaged in linear light; `None` after the last.
    pub(crate) fn half(&self, texels: Texels) -> Option<Self> {
        if self.size == UVec2::ONE {
            return None;
        }
        let decode = |byte: f32| if texels.is_srgb() { linear_from_srgb(byte / 255.0) } else { byte };
        let linear: [f32; 256] = std::array::from_fn(|byte| decode(byte as f32));
        let thresholds: [f32; 255] = std::array::from_fn(|byte| decode(byte as f32 + 0.5));
        let nearest = |value: f32| thresholds.partition_point(|threshold| *threshold <= value) as u8;
        let size = (self.size / 2).max(UVec2::ONE);
        // Where a side is odd, spans of three take up the spare row or column.
        let span =
            |at: u32, of: u32, within: u32| (at * within / of) as usize..((at + 1) * within).div_ceil(of) as usize;
        let (larger, mut pixels) = (self.pixels(), Vec::with_capacity(size.element_product() as usize));
        for y in 0..size.y {
            for x in 0..size.x {
                let (columns, rows) = (span(x, size.x, self.size.x), span(y, size.y, self.size.y));
                let count = (columns.len() * rows.len()) as f32;
                let covered = rows.flat_map(|row| &larger[row * self.size.x as usize..][columns.clone()]);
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
        Some(Self::whole(size, pixels))
    }
}

/// Sets blue so that the pixel is a unit normal that points out of the surface.
fn rebuild_z(pixel: &mut [u8; 4]) {
    let [x, y] = [pixel[0], pixel[1]].map(|byte| f32::from(byte) / 127.5 - 1.0);
    pixel[2] = ((1.0 - x * x - y * y).max(0.0).sqrt() * 127.5 + 127.5).round() as u8;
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
        let picture = Picture::new(UVec2::new(pixels.len() as u32, 1), pixels.to_vec()).unwrap();
        picture.half(texels).unwrap().pixels().to_vec()
    }

    #[test]
    fn a_compressed_chain_is_decoded_completed_and_given_z_only_as_normals() {
        let block = |x: u8| [[x, x, 0, 0, 0, 0, 0, 0], [128, 128, 0, 0, 0, 0, 0, 0]].concat();
        let picture =
            Arc::new(Picture::from_blocks(BlockFormat::Bc5, UVec2::splat(4), vec![block(128), block(204)]).unwrap());
        let first_pixels = |texels| -> Vec<_> {
            Picture::mipmaps(picture.clone(), texels).iter().map(|level| level.pixels()[0]).collect()
        };
        // 204 stands for 0.6, and 229 for 0.8.
        assert_eq!(first_pixels(Texels::Normals), [[128, 128, 255, 255], [204, 128, 229, 255], [204, 128, 229, 255]]);
        assert_eq!(first_pixels(Texels::Linear), [[128, 128, 0, 255], [204, 128, 0, 255], [204, 128, 0, 255]]);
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
