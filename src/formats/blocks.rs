//! Block-compressed texels: the BC formats, the sizes of their mip levels, and decoding them.

use glam::UVec2;

/// Texels along each side of a block.
pub(crate) const BLOCK_SIDE: u32 = 4;

/// How blocks of 4 × 4 texels are compressed. Whether they are sRGB follows from the picture's use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BlockFormat {
    /// Opaque colour, in 8 bytes a block.
    Bc1Rgb,
    /// The same, but each texel is either opaque or clear black. Also called DXT1.
    Bc1Rgba,
    /// Colour and smooth alpha, in 16 bytes. Also called DXT5.
    Bc3,
    /// One unsigned channel, which is shown as grey, in 8 bytes.
    Bc4,
    /// Unsigned red and green, in 16 bytes. Blue is 0, but in a normal map Z is worked out from X and Y.
    Bc5,
    /// Colour and alpha of high quality, in 16 bytes.
    Bc7,
}

impl BlockFormat {
    pub(crate) fn block_bytes(self) -> usize {
        match self {
            Self::Bc1Rgb | Self::Bc1Rgba | Self::Bc4 => 8,
            Self::Bc3 | Self::Bc5 | Self::Bc7 => 16,
        }
    }

    /// The bytes of a mip level of `size` texels, whose edges take whole blocks.
    pub(crate) fn level_bytes(self, size: UVec2) -> u64 {
        let blocks = size.map(|side| side.div_ceil(BLOCK_SIDE)).as_u64vec2().element_product();
        blocks.saturating_mul(self.block_bytes() as u64)
    }

    /// The texels of one block, top row first.
    fn decode(self, block: &[u8]) -> [[u8; 4]; 16] {
        let mut texels = [[0; 4]; 16];
        match self {
            Self::Bc1Rgba => bcdec_rs::bc1(block, texels.as_flattened_mut(), 16),
            Self::Bc3 => bcdec_rs::bc3(block, texels.as_flattened_mut(), 16),
            Self::Bc7 => bcdec_rs::bc7(block, texels.as_flattened_mut(), 16),
            Self::Bc1Rgb => texels = Self::Bc1Rgba.decode(block).map(|[red, green, blue, _]| [red, green, blue, 255]),
            Self::Bc4 => {
                let mut greys = [0; 16];
                bcdec_rs::bc4(block, &mut greys, 4, false);
                texels = greys.map(|grey| [grey, grey, grey, 255]);
            }
            Self::Bc5 => {
                let mut pairs = [[0; 2]; 16];
                bcdec_rs::bc5(block, pairs.as_flattened_mut(), 8, false);
                texels = pairs.map(|[red, green]| [red, green, 0, 255]);
            }
        }
        texels
    }
}

/// The size of each mip level of a full chain, largest first.
pub(super) fn mip_sizes(size: UVec2) -> impl Iterator<Item = UVec2> {
    std::iter::successors(Some(size), |larger| (larger.max_element() > 1).then(|| (*larger / 2).max(UVec2::ONE)))
}

/// One mip level, which has as many bytes as its format and size need.
#[derive(PartialEq, Eq)]
pub(crate) struct BlockLevel {
    pub format: BlockFormat,
    pub size: UVec2,
    /// Rows of blocks, top row first.
    pub bytes: Vec<u8>,
}

impl BlockLevel {
    /// The bytes in a row of blocks.
    pub fn row_bytes(&self) -> usize {
        self.size.x.div_ceil(BLOCK_SIDE) as usize * self.format.block_bytes()
    }

    /// The pixels of each row of blocks in turn, without those past the picture's edges.
    pub fn decode_rows(&self) -> impl Iterator<Item = Vec<[u8; 4]>> {
        let (width, height, side) = (self.size.x as usize, self.size.y as usize, BLOCK_SIDE as usize);
        self.bytes.chunks(self.row_bytes()).enumerate().map(move |(row, blocks)| {
            let mut pixels = vec![[0; 4]; width * side.min(height - row * side)];
            for (column, block) in blocks.chunks(self.format.block_bytes()).enumerate() {
                let (texels, left) = (self.format.decode(block), column * side);
                let columns = side.min(width - left);
                for (line, texels) in pixels.chunks_mut(width).zip(texels.chunks(side)) {
                    line[left..][..columns].copy_from_slice(&texels[..columns]);
                }
            }
            pixels
        })
    }

    pub fn decode(&self) -> Vec<[u8; 4]> {
        let mut pixels = Vec::with_capacity(self.size.x as usize * self.size.y as usize);
        self.decode_rows().for_each(|row| pixels.extend_from_slice(&row));
        pixels
    }
}
