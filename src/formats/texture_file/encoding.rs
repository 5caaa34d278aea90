//! What KTX2 and DDS have in common: the encodings of their texels, and the errors of their headers.

use std::fmt::Display;

use glam::UVec2;

use crate::formats::blocks::mip_sizes;
use crate::formats::picture::MAX_FILE_SIDE;
use crate::formats::{BlockFormat, FormatErrorKind, Picture};

pub(super) type Result<T> = std::result::Result<T, FormatErrorKind>;

/// How a file stores its texels.
#[derive(Clone, Copy)]
pub(super) enum Encoding {
    Blocks(BlockFormat),
    /// Uncompressed, in `bytes` each, with red, green and blue at these offsets.
    Pixels {
        bytes: usize,
        color: [usize; 3],
        alpha: Option<usize>,
    },
}

impl Encoding {
    pub const RGBA: Self = Self::Pixels { bytes: 4, color: [0, 1, 2], alpha: Some(3) };
    pub const BGRA: Self = Self::Pixels { bytes: 4, color: [2, 1, 0], alpha: Some(3) };

    /// Checks a header's figures, and then asks `read_level` for each mip level in turn, giving its length in bytes.
    pub fn read(
        self,
        size: UVec2,
        level_count: u32,
        mut read_level: impl FnMut(usize) -> Result<Vec<u8>>,
    ) -> Result<Picture> {
        if size.max_element() > MAX_FILE_SIDE {
            return Err(FormatErrorKind::TooLarge(format!("is over {MAX_FILE_SIDE} pixels a side; scale it down")));
        }
        if size.min_element() == 0 {
            return Err(damaged("it has no pixels"));
        }
        if level_count as usize > mip_sizes(size).count() {
            return Err(damaged(format!("{} x {} pixels cannot have {level_count} mip levels", size.x, size.y)));
        }
        match self {
            Self::Blocks(format) => {
                let sizes = mip_sizes(size).take(level_count.max(1) as usize);
                let levels = sizes.map(|size| read_level(format.level_bytes(size) as usize)).collect::<Result<_>>()?;
                Picture::from_blocks(format, size, levels)
            }
            // Its mipmaps are made again, as those of any uncompressed picture are.
            Self::Pixels { bytes, color: [red, green, blue], alpha } => {
                let level = read_level(size.element_product() as usize * bytes)?;
                let pixel = |texel: &[u8]| [texel[red], texel[green], texel[blue], alpha.map_or(255, |at| texel[at])];
                Ok(Picture::whole(size, level.chunks(bytes).map(pixel).collect()))
            }
        }
    }
}

/// Refuses all but a single flat picture.
pub(super) fn check_flat(is_cube: bool, is_volume: bool, layers: u32) -> Result<()> {
    let kinds = [(is_cube, "a cube map"), (is_volume, "a volume"), (layers > 1, "an array of textures")];
    match kinds.into_iter().find(|(is_kind, _)| *is_kind) {
        Some((_, kind)) => Err(FormatErrorKind::Unsupported(format!("is {kind}; export a single 2D texture"))),
        None => Ok(()),
    }
}

pub(super) fn damaged(cause: impl Display) -> FormatErrorKind {
    FormatErrorKind::Invalid(format!("is damaged ({cause}); export it again"))
}

pub(super) fn cut_short() -> FormatErrorKind {
    FormatErrorKind::Invalid("ends early; copy it again".into())
}

pub(super) fn unknown_format(name: impl Display) -> FormatErrorKind {
    let known = "BC1, BC3, unsigned BC4 or BC5, BC7 or 8-bit RGBA";
    FormatErrorKind::Unsupported(format!("has the format {name}, which is not read; convert it to {known}"))
}

pub(super) fn premultiplied() -> FormatErrorKind {
    FormatErrorKind::Unsupported("has premultiplied alpha; export it with straight alpha".into())
}
