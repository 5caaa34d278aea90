//! KTX 2.0, plain or supercompressed with Zstandard.

use std::io::Read;

use glam::UVec2;
use ktx2::{Format, Header, KeyValueDataIterator, LevelIndex, SupercompressionScheme};

use super::encoding::{Encoding, Result, check_flat, cut_short, damaged, premultiplied, unknown_format};
use crate::formats::{BlockFormat, FormatErrorKind, Picture};

/// Where the data format descriptor has its flags, the lowest of which marks premultiplied alpha.
const FLAGS_OFFSET: usize = 15;

pub(super) fn decode(bytes: &[u8], turn_upright: bool) -> Result<Picture> {
    if bytes.starts_with(b"\xabKTX 11") {
        return Err(FormatErrorKind::Unsupported("is a KTX 1 file; convert it to KTX2".into()));
    }
    let (header, after_header) = bytes.split_first_chunk().ok_or_else(cut_short)?;
    let header = Header::from_bytes(header).map_err(damaged)?;
    check_flat(header.face_count > 1, header.pixel_depth > 1, header.layer_count)?;
    let (encoding, index) = (encoding(header.format)?, header.index);
    let section = |offset: u64, length: u64| {
        let (offset, length) = (usize::try_from(offset).ok()?, usize::try_from(length).ok()?);
        bytes.get(offset..)?.get(..length)
    };
    let descriptor = section(index.dfd_byte_offset.into(), index.dfd_byte_length.into()).ok_or_else(cut_short)?;
    if descriptor.get(FLAGS_OFFSET).is_some_and(|flags| flags & 1 != 0) {
        return Err(premultiplied());
    }
    let metadata = section(index.kvd_byte_offset.into(), index.kvd_byte_length.into()).ok_or_else(cut_short)?;
    let value_of =
        |wanted: &str| KeyValueDataIterator::new(metadata).find(|(key, _)| *key == wanted).map(|pair| pair.1);
    if let Some(swizzle) = value_of("KTXswizzle").and_then(<[u8]>::first_chunk) {
        check_swizzle(swizzle, encoding)?;
    }

    // A texture of one row may give no height.
    let size = UVec2::new(header.pixel_width, header.pixel_height.max(1));
    let mut levels = after_header.as_chunks().0.iter().map(LevelIndex::from_bytes);
    let picture = encoding.read(size, header.level_count, |length| {
        let stored = levels.next().and_then(|level| section(level.byte_offset, level.byte_length));
        unpack(stored.ok_or_else(cut_short)?, header.supercompression_scheme, length)
    })?;
    if turn_upright && value_of("KTXorientation").is_some_and(|axes| axes.get(1) == Some(&b'u')) {
        return Ok(Picture::whole(size, picture.pixels().rchunks(size.x as usize).flatten().copied().collect()));
    }
    Ok(picture)
}

fn encoding(format: Option<Format>) -> Result<Encoding> {
    let Some(format) = format else {
        let cause = "is compressed with Basis Universal, which is not read; transcode it to BC7";
        return Err(FormatErrorKind::Unsupported(cause.into()));
    };
    Ok(match format {
        Format::BC1_RGB_UNORM_BLOCK | Format::BC1_RGB_SRGB_BLOCK => Encoding::Blocks(BlockFormat::Bc1Rgb),
        Format::BC1_RGBA_UNORM_BLOCK | Format::BC1_RGBA_SRGB_BLOCK => Encoding::Blocks(BlockFormat::Bc1Rgba),
        Format::BC3_UNORM_BLOCK | Format::BC3_SRGB_BLOCK => Encoding::Blocks(BlockFormat::Bc3),
        Format::BC4_UNORM_BLOCK => Encoding::Blocks(BlockFormat::Bc4),
        Format::BC5_UNORM_BLOCK => Encoding::Blocks(BlockFormat::Bc5),
        Format::BC7_UNORM_BLOCK | Format::BC7_SRGB_BLOCK => Encoding::Blocks(BlockFormat::Bc7),
        Format::R8G8B8_UNORM | Format::R8G8B8_SRGB => Encoding::Pixels { bytes: 3, color: [0, 1, 2], alpha: None },
        Format::R8G8B8A8_UNORM | Format::R8G8B8A8_SRGB => Encoding::RGBA,
        Format::B8G8R8A8_UNORM | Format::B8G8R8A8_SRGB => Encoding::BGRA,
        other => return Err(unknown_format(format_args!("{other:?}"))),
    })
}

/// Channels are never rearranged, so a swizzle may only say what happens anyway.
fn check_swizzle(swizzle: &[u8; 4], encoding: Encoding) -> Result<()> {
    match (swizzle, encoding) {
        (b"rgba", _)
        | (b"rgb1", Encoding::Blocks(BlockFormat::Bc1Rgb) | Encoding::Pixels { alpha: None, .. })
        | (b"rrr1" | b"r001", Encoding::Blocks(BlockFormat::Bc4))
        | (b"rg01", Encoding::Blocks(BlockFormat::Bc5)) => Ok(()),
        _ => {
            let cause = format!("has the swizzle {}; export it with its channels in place", swizzle.escape_ascii());
            Err(FormatErrorKind::Unsupported(cause))
        }
    }
}

/// A mip level, which must come to `length` bytes.
fn unpack(stored: &[u8], scheme: Option<SupercompressionScheme>, length: usize) -> Result<Vec<u8>> {
    let mut level = Vec::new();
    match scheme {
        None => level.extend_from_slice(stored),
        Some(SupercompressionScheme::Zstandard) => {
            // Memory grows with what the stream really holds, whatever the header claims.
            let decoder = zstd::Decoder::with_buffer(stored).map_err(damaged)?;
            decoder.take(length as u64 + 1).read_to_end(&mut level).map_err(damaged)?;
            level.shrink_to_fit();
        }
        Some(other) => {
            let cause = format!("is supercompressed with {other:?}; export it with Zstandard or without");
            return Err(FormatErrorKind::Unsupported(cause));
        }
    }
    if level.len() != length {
        return Err(damaged(format!("a mip level does not have the {length} bytes that its size needs")));
    }
    Ok(level)
}
