//! TIFF and GeoTIFF: the first band of the full-resolution image, less what its mask hides.
//!
//! The `tiff` crate reads the tags. Pixels are decoded here, because the crate decodes only whole strips, on one
//! thread, and has no sparse files, packed odd widths or 24-bit floats.

mod band;
mod codec;
mod keys;
mod row;
mod tags;

use tiff::tags::Tag;

use self::band::Band;
use self::tags::Tags;
use super::decoder::{Header, Opened, RowDecoder};
use super::input::Input;
use super::samples::ToMetres;
use super::{ImportSettings, sidecar};
use crate::formats::FormatError;

/// Bits of the `NewSubfileType` tag.
const OVERVIEW: u64 = 1;
const MASK: u64 = 4;
/// How far the chain of directories is followed. It is twice the overviews of the largest raster, and ends a loop.
const MAX_DIRECTORIES: usize = 64;

struct TiffDecoder {
    heights: Band,
    units: ToMetres,
    /// The height of chunks that a sparse file leaves out.
    absent: f32,
    /// Zero where there is no data.
    mask: Option<Band>,
}

pub(super) fn open(input: Input, options: &ImportSettings) -> Result<Opened, FormatError> {
    let mut tags = Tags::open(input.clone())?;
    if !find_directory(&mut tags, 0)? {
        // An overview or a mask in a file of its own is still a grid.
        tags = Tags::open(input.clone())?;
    }
    let heights = Band::open(&mut tags, 0)?;
    let layout = &heights.layout;
    let mut header =
        Header::new(layout.size, format!("{}, {}", if tags.big { "BigTIFF" } else { "TIFF" }, layout.describe()));
    let alpha = inspect_bands(&mut tags, &mut header)?;

    // As in GDAL, an `.aux.xml` overrides the tags, and a world file only stands in for them.
    let (beside, own) = (sidecar::read(input.path())?, keys::read(&mut tags, &mut header)?);
    let crs = own.crs.clone();
    let mut metadata = beside.or(own);
    metadata.crs = crs.or(metadata.crs);
    if metadata.transform.is_none() {
        metadata.transform = sidecar::world_file(input.path(), ["tfw", "tifw"])?;
    }
    metadata.place(&input, &mut header, options)?;
    let units = metadata.units(&input, &mut header, options)?;
    let absent = if metadata.nodata.is_some() { f32::NAN } else { units.apply(0.0) };
    if layout.is_sparse() && !absent.is_nan() {
        header.notes.push("Blocks that the file leaves out hold 0; terrain.nodata=0 makes them voids.".into());
    }
    let units = if layout.format.is_single_precision() { units.single_precision() } else { units };
    header.warnings.extend(units.terrace_warning(layout.format.bits));

    let mask = match alpha {
        Some(alpha) => Some(Band::open(&mut tags, alpha)?),
        None => find_mask(tags)?,
    };
    if let Some(mask) = &mask {
        if mask.layout.size != layout.size {
            return Err(input.invalid(
                "its mask is not the size of its image; drop it with `gdal_translate -mask none IN OUT.tif`",
            ));
        }
        header.notes.push("Samples that the file's mask or alpha band hides are voids.".into());
    }
    Ok((header, Box::new(TiffDecoder { heights, units, absent, mask })))
}

/// Moves to the first directory, from the current one on, whose overview and mask bits are `kind`.
fn find_directory(tags: &mut Tags, kind: u64) -> Result<bool, FormatError> {
    for _ in 0..MAX_DIRECTORIES {
        if tags.integer(Tag::NewSubfileType)?.unwrap_or(0) & (OVERVIEW | MASK) == kind {
            return Ok(true);
        }
        if !tags.advance()? {
            break;
        }
    }
    Ok(false)
}

/// Notes what is ignored or suspect in the image's bands, and returns the index of its alpha band.
fn inspect_bands(tags: &mut Tags, header: &mut Header) -> Result<Option<usize>, FormatError> {
    let bands = tags.integer(Tag::SamplesPerPixel)?.unwrap_or(1) as usize;
    let has_alpha = bands > 1 && matches!(tags.integers(Tag::ExtraSamples)?.last(), Some(1 | 2));
    if bands - usize::from(has_alpha) > 1 {
        header.notes.push(format!("Heights are band 1 of {bands}; `gdal_translate -b N IN OUT.tif` picks another."));
    }
    match tags.integer(Tag::PhotometricInterpretation)? {
        Some(2 | 3) => {
            header.warnings.push("The file is marked as a colour picture, so its values may not be heights.".into())
        }
        Some(6) => return Err(tags.input.unsupported("is a YCbCr photograph, not heights; name an elevation file")),
        _ => {}
    }
    if tags.integer(Tag::Orientation)?.is_some_and(|orientation| orientation > 1) {
        header.warnings.push("The orientation tag is ignored, as in GDAL: the map may be mirrored or turned.".into());
    }
    Ok(has_alpha.then(|| bands - 1))
}

/// The mask that follows the current image, or the one in a `.msk` file beside it.
fn find_mask(mut tags: Tags) -> Result<Option<Band>, FormatError> {
    if find_directory(&mut tags, MASK)? {
        return Band::open(&mut tags, 0).map(Some);
    }
    let beside = sidecar::appended(tags.input.path(), "msk");
    beside.map(|path| Band::open(&mut Tags::open(Input::new(&path)?)?, 0)).transpose()
}

impl RowDecoder for TiffDecoder {
    fn read_rows(&mut self, first_row: usize, heights: &mut [f32]) -> Result<(), FormatError> {
        self.heights.read_rows(first_row, &self.units, self.absent, heights)?;
        if let Some(mask) = &mut self.mask {
            let mut shown = vec![0.0; heights.len()];
            mask.read_rows(first_row, &ToMetres::new(None, &ImportSettings::default()), 0.0, &mut shown)?;
            heights.iter_mut().zip(shown).filter(|(_, shown)| *shown == 0.0).for_each(|(height, _)| *height = f32::NAN);
        }
        Ok(())
    }
}
