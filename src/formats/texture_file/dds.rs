//! DDS, with the legacy header alone or with that of DirectX 10 after it.

use ddsfile::{AlphaMode, Caps2, D3D10ResourceDimension, DxgiFormat, Header, Header10, MiscFlag, PixelFormat};
use glam::UVec2;

use super::encoding::{Encoding, Result, check_flat, cut_short, damaged, premultiplied, unknown_format};
use crate::formats::{BlockFormat, FormatErrorKind, Picture};

/// Where the header has its number of mip levels.
const LEVEL_COUNT_OFFSET: usize = 24;

/// `bytes` are what follows the signature.
pub(super) fn decode(bytes: &[u8]) -> Result<Picture> {
    let mut rest = bytes;
    let header = Header::read(&mut rest).map_err(bad_header)?;
    check_flat(header.caps2.contains(Caps2::CUBEMAP), header.caps2.contains(Caps2::VOLUME), 1)?;
    let encoding = match header.spf.fourcc.as_ref().map(|code| code.0.to_le_bytes()) {
        Some(code) if &code == b"DX10" => from_dx10(&Header10::read(&mut rest).map_err(bad_header)?)?,
        Some(code) => Encoding::Blocks(from_four_cc(code)?),
        None => from_masks(&header.spf).ok_or_else(|| unknown_format("of uncompressed pixels other than 8-bit RGB"))?,
    };
    // Some writers leave out the flag without which `Header` drops this number.
    let level_count = u32::from_le_bytes(std::array::from_fn(|byte| bytes[LEVEL_COUNT_OFFSET + byte]));
    encoding.read(UVec2::new(header.width, header.height), level_count, |length| {
        rest.split_off(..length).map(<[u8]>::to_vec).ok_or_else(cut_short)
    })
}

fn bad_header(error: ddsfile::Error) -> FormatErrorKind {
    if let ddsfile::Error::Io(_) = error { cut_short() } else { damaged(error) }
}

fn from_four_cc(code: [u8; 4]) -> Result<BlockFormat> {
    match &code {
        b"DXT1" => Ok(BlockFormat::Bc1Rgba),
        b"DXT5" => Ok(BlockFormat::Bc3),
        b"ATI1" | b"BC4U" => Ok(BlockFormat::Bc4),
        b"ATI2" | b"BC5U" => Ok(BlockFormat::Bc5),
        b"DXT2" | b"DXT4" => Err(premultiplied()),
        // Direct3D 9's formats of floats have small numbers in place of letters.
        [number, 0, 0, 0] => Err(unknown_format(format_args!("D3DFORMAT {number}"))),
        _ => Err(unknown_format(code.escape_ascii())),
    }
}

fn from_dx10(header: &Header10) -> Result<Encoding> {
    use DxgiFormat::*;
    let is_volume = header.resource_dimension == D3D10ResourceDimension::Texture3D;
    check_flat(header.misc_flag.contains(MiscFlag::TEXTURECUBE), is_volume, header.array_size)?;
    if header.alpha_mode == AlphaMode::PreMultiplied {
        return Err(premultiplied());
    }
    let bc1 = if header.alpha_mode == AlphaMode::Opaque { BlockFormat::Bc1Rgb } else { BlockFormat::Bc1Rgba };
    Ok(match header.dxgi_format {
        BC1_Typeless | BC1_UNorm | BC1_UNorm_sRGB => Encoding::Blocks(bc1),
        BC3_Typeless | BC3_UNorm | BC3_UNorm_sRGB => Encoding::Blocks(BlockFormat::Bc3),
        BC4_Typeless | BC4_UNorm => Encoding::Blocks(BlockFormat::Bc4),
        BC5_Typeless | BC5_UNorm => Encoding::Blocks(BlockFormat::Bc5),
        BC7_Typeless | BC7_UNorm | BC7_UNorm_sRGB => Encoding::Blocks(BlockFormat::Bc7),
        R8G8B8A8_UNorm | R8G8B8A8_UNorm_sRGB => Encoding::RGBA,
        B8G8R8A8_UNorm | B8G8R8A8_UNorm_sRGB => Encoding::BGRA,
        other => return Err(unknown_format(format_args!("{other:?}"))),
    })
}

/// `None` unless each channel is one whole byte of a pixel.
fn from_masks(format: &PixelFormat) -> Option<Encoding> {
    let bytes = format.rgb_bit_count.filter(|bits| matches!(bits, 24 | 32))? as usize / 8;
    let offset = |mask: Option<u32>| (0..bytes).find(|byte| mask == Some(0xff << (8 * byte)));
    let color = [offset(format.r_bit_mask)?, offset(format.g_bit_mask)?, offset(format.b_bit_mask)?];
    Some(Encoding::Pixels { bytes, color, alpha: offset(format.a_bit_mask) })
}
