//! Pictures to and from image files.

use std::io::{BufWriter, Cursor, Write};
use std::path::Path;

use glam::UVec2;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{
    DynamicImage, ExtendedColorType, ImageDecoder, ImageEncoder, ImageError, ImageFormat, ImageReader, Limits,
};

use super::binary::read_whole;
use super::picture::MAX_FILE_SIDE;
use super::{AtomicFile, FormatError, Picture, texture_file};

/// The largest picture, at 16 bits a channel.
pub(super) const MAX_BYTES: u64 = 2 << 30;

impl Picture {
    /// Reads a PNG, JPEG, BMP, TGA, KTX2 or DDS of at most 16,384 pixels a side, and turns it upright.
    /// Only a TGA needs the right extension. Compressed blocks stay so, unless they are stored bottom row first.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FormatError> {
        let path = path.as_ref();
        Self::decode(&read_whole(path, MAX_BYTES)?, path, true)
    }

    /// Reads an image that UVs address, and so leaves its rows as they are stored.
    pub(crate) fn read_texture(path: &Path) -> Result<Self, FormatError> {
        Self::decode(&read_whole(path, MAX_BYTES)?, path, false)
    }

    /// `path` is for errors, and for telling a TGA, which has no signature.
    pub(crate) fn decode(bytes: &[u8], path: &Path, turn_upright: bool) -> Result<Self, FormatError> {
        if let Some(texture) = texture_file::decode(bytes, turn_upright) {
            return texture.map_err(|kind| FormatError::new(path, kind));
        }
        let image = Self::decode_as_stored(bytes, path, turn_upright)?;
        let size = UVec2::new(image.width(), image.height());
        Self::new(size, image.into_rgba8().as_chunks().0.to_vec())
            .ok_or_else(|| FormatError::invalid(path, "has no pixels; export it again"))
    }

    /// The same, in the file's own channels and bit depth, for all but KTX2 and DDS.
    pub(super) fn decode_as_stored(bytes: &[u8], path: &Path, turn_upright: bool) -> Result<DynamicImage, FormatError> {
        let failed = |error: ImageError| match error {
            ImageError::Limits(_) => {
                FormatError::too_large(path, format!("is over {MAX_FILE_SIDE} pixels a side; scale it down"))
            }
            ImageError::Unsupported(_) => {
                FormatError::unsupported(path, "is not a KTX2, DDS, PNG or JPEG that can be read; convert it to one")
            }
            other => FormatError::invalid(path, format!("is damaged ({other}); export it again")),
        };
        let format = image::guess_format(bytes).or_else(|_| ImageFormat::from_path(path)).map_err(failed)?;
        let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
        let mut limits = Limits::default();
        (limits.max_image_width, limits.max_image_height, limits.max_alloc) =
            (Some(MAX_FILE_SIDE), Some(MAX_FILE_SIDE), Some(MAX_BYTES));
        reader.limits(limits);
        let mut decoder = reader.into_decoder().map_err(failed)?;
        let orientation = turn_upright.then(|| decoder.orientation()).transpose().map_err(failed)?;
        let mut image = DynamicImage::from_decoder(decoder).map_err(failed)?;
        if let Some(orientation) = orientation {
            image.apply_orientation(orientation);
        }
        Ok(image)
    }

    /// Writes it as an opaque PNG, which appears whole or not at all.
    pub fn write_png(&self, path: impl AsRef<Path>) -> Result<(), FormatError> {
        let path = path.as_ref();
        let rgb: Vec<u8> = self.pixels().iter().flat_map(|&[red, green, blue, _]| [red, green, blue]).collect();
        let output = AtomicFile::create(path)?;
        let mut writer = BufWriter::new(output.file());
        let encoder = PngEncoder::new_with_quality(&mut writer, CompressionType::Fast, FilterType::Adaptive);
        let encoded = encoder.write_image(&rgb, self.size().x, self.size().y, ExtendedColorType::Rgb8);
        encoded
            .map_err(std::io::Error::other)
            .and_then(|()| writer.flush())
            .map_err(|error| FormatError::io(path, error))?;
        drop(writer);
        output.commit()
    }
}
