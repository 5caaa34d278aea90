//! Pictures to and from PNG and JPEG files.

use std::io::{BufWriter, Write};
use std::path::Path;

use glam::UVec2;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{DynamicImage, ExtendedColorType, ImageDecoder, ImageEncoder, ImageError, ImageReader, Limits};

use super::{AtomicFile, FormatError, Picture};

/// The largest texture of desktop GPUs.
const MAX_SIDE: u32 = 16_384;

impl Picture {
    /// Reads a PNG or JPEG of at most 16,384 pixels a side, whatever its name, and turns it upright.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FormatError> {
        let path = path.as_ref();
        let failed = |error: ImageError| match error {
            ImageError::IoError(error) => FormatError::io(path, error),
            ImageError::Limits(_) => {
                FormatError::too_large(path, format!("is over {MAX_SIDE} pixels a side; scale it down"))
            }
            ImageError::Unsupported(_) => {
                FormatError::unsupported(path, "is not a PNG or JPEG that can be read; convert it to one")
            }
            other => FormatError::invalid(path, format!("is damaged ({other}); export it again")),
        };
        // Opening a pipe could wait for ever.
        if !std::fs::metadata(path).map_err(|error| FormatError::io(path, error))?.is_file() {
            return Err(FormatError::invalid(path, "is a folder, pipe or device; name a PNG or JPEG file"));
        }
        let mut reader =
            ImageReader::open(path).and_then(ImageReader::with_guessed_format).map_err(|error| failed(error.into()))?;
        let mut limits = Limits::default();
        (limits.max_image_width, limits.max_image_height, limits.max_alloc) =
            (Some(MAX_SIDE), Some(MAX_SIDE), Some(2 << 30));
        reader.limits(limits);
        let mut decoder = reader.into_decoder().map_err(failed)?;
        let orientation = decoder.orientation().map_err(failed)?;
        let mut image = DynamicImage::from_decoder(decoder).map_err(failed)?;
        image.apply_orientation(orientation);
        let size = UVec2::new(image.width(), image.height());
        Self::new(size, image.into_rgba8().as_chunks().0.to_vec())
            .ok_or_else(|| FormatError::invalid(path, "has no pixels; export it again"))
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
