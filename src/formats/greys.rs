//! Pictures read as one number a pixel.

use std::path::Path;

use glam::UVec2;

use super::binary::read_whole;
use super::picture_file::MAX_BYTES;
use super::{FormatError, Picture, texture_file};

/// The size, and the stored values with white at 65,535. No gamma is applied, and colour is the mean of its channels.
pub(crate) fn read_greys(path: &Path) -> Result<(UVec2, Vec<u16>), FormatError> {
    fn means<T: Copy + Into<u32>>(values: &[T], channels: usize, scale: u32) -> Vec<u16> {
        let colors = if channels < 3 { 1 } else { 3 };
        let mean = |pixel: &[T]| pixel[..colors].iter().map(|&value| value.into() * scale).sum::<u32>() / colors as u32;
        values.chunks(channels).map(|pixel| mean(pixel) as u16).collect()
    }
    let bytes = read_whole(path, MAX_BYTES)?;
    if let Some(texture) = texture_file::decode(&bytes, false) {
        let picture = texture.map_err(|kind| FormatError::new(path, kind))?;
        return Ok((picture.size(), means(picture.pixels().as_flattened(), 4, 257)));
    }
    let image = Picture::decode_as_stored(&bytes, path, false)?;
    let (size, channels) = (UVec2::new(image.width(), image.height()), image.color().channel_count().into());
    let greys = match (image.as_flat_samples_u8(), image.as_flat_samples_u16()) {
        (Some(bytes), _) => means(bytes.samples, channels, 257),
        (_, Some(words)) => means(words.samples, channels, 1),
        _ => Vec::new(),
    };
    if greys.is_empty() {
        return Err(FormatError::invalid(path, "has no pixels of 8 or 16 bits; export it again"));
    }
    Ok((size, greys))
}
