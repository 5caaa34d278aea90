//! The start of a file: the header, and the index of tiles that follows it. `docs/oro-format.md` gives every byte.

use std::path::Path;

use super::codec::NO_RANGE;
use super::layout::TileKey;
use crate::formats::{FormatError, Georeference, RasterInfo, RasterSummary};

/// The first eight bytes of every `.oro` file.
pub const MAGIC: [u8; 8] = *b"\x89ORO\r\n\x1a\n";
/// The version of the format that is written, and the newest that is read.
pub const VERSION: u32 = 1;

/// The magic, the version and the header's length, which every version will keep.
pub(super) const PREAMBLE_BYTES: usize = 16;
pub(super) const MAX_HEADER_BYTES: usize = 16 << 20;
pub(super) const CHECKSUM_BYTES: usize = 4;

/// Everything in a file that is not about one tile.
#[derive(Clone, Debug)]
pub(super) struct Header {
    pub info: RasterInfo,
    pub summary: RasterSummary,
    pub max_error: f64,
    /// The decoded heights of the map's corners, from which the coarsest level is predicted.
    pub corners: [f32; 4],
    pub file_bytes: u64,
    pub index_checksum: u32,
}

impl Header {
    pub fn to_bytes(&self) -> Vec<u8> {
        let Self { info, summary, .. } = self;
        let mut out = MAGIC.to_vec();
        out.extend([VERSION, 0].map(u32::to_le_bytes).as_flattened());
        out.extend(self.file_bytes.to_le_bytes());
        out.extend(info.size.map(u32::to_le_bytes).as_flattened());
        out.extend([info.spacing[0], info.spacing[1], self.max_error].map(f64::to_le_bytes).as_flattened());
        out.extend(summary.missing.to_le_bytes());
        out.extend([summary.min, summary.max].map(f32::to_le_bytes).as_flattened());
        out.extend(self.corners.map(f32::to_le_bytes).as_flattened());
        out.extend([self.index_checksum, info.georeference.is_some().into()].map(u32::to_le_bytes).as_flattened());
        if let Some(place) = &info.georeference {
            out.extend([place.first_sample, place.step].as_flattened().iter().flat_map(|value| value.to_le_bytes()));
            [&place.crs, &place.unit].into_iter().for_each(|text| write_text(&mut out, text));
        }
        for sentences in [&info.notes, &info.warnings] {
            out.extend((sentences.len() as u32).to_le_bytes());
            sentences.iter().for_each(|text| write_text(&mut out, text));
        }
        let length = (out.len() + CHECKSUM_BYTES) as u32;
        out[12..PREAMBLE_BYTES].copy_from_slice(&length.to_le_bytes());
        out.extend(crc32fast::hash(&out).to_le_bytes());
        out
    }

    /// The header's length, from the first `PREAMBLE_BYTES` of a file, or all of a shorter one.
    pub fn length(path: &Path, preamble: &[u8]) -> Result<usize, FormatError> {
        let mut fields = Fields(preamble);
        if fields.take() != Some(MAGIC) {
            return Err(FormatError::invalid(path, "is not an .oro pyramid; make one with `orogen bake`"));
        }
        match (fields.u32(), fields.u32()) {
            (Some(version), _) if version > VERSION => {
                let cause = format!("is .oro version {version}, but this Orogen reads up to {VERSION}; upgrade Orogen");
                Err(FormatError::unsupported(path, cause))
            }
            (Some(VERSION), Some(length)) if length as usize <= MAX_HEADER_BYTES => Ok(length as usize),
            _ => Err(damaged(path, "the header")),
        }
    }

    /// `None` if the checksum or any field is wrong.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (body, checksum) = bytes.split_last_chunk()?;
        if crc32fast::hash(body) != u32::from_le_bytes(*checksum) {
            return None;
        }
        let mut fields = Fields(body.get(PREAMBLE_BYTES..)?);
        let file_bytes = fields.u64()?;
        let mut info = RasterInfo::new([fields.u32()?, fields.u32()?], [fields.f64()?, fields.f64()?]);
        let max_error = fields.f64()?;
        let summary = RasterSummary { missing: fields.u64()?, min: fields.f32()?, max: fields.f32()? };
        let corners = [fields.f32()?, fields.f32()?, fields.f32()?, fields.f32()?];
        let index_checksum = fields.u32()?;
        info.georeference = match fields.u32()? {
            0 => None,
            1 => Some(fields.georeference()?),
            _ => return None,
        };
        (info.notes, info.warnings) = (fields.sentences()?, fields.sentences()?);
        let accuracy = if max_error == 0.0 { "lossless".into() } else { format!("within {max_error} m") };
        info.format = format!("Orogen pyramid, version {VERSION}, {accuracy}");
        let header = Self { info, summary, max_error, corners, file_bytes, index_checksum };
        (fields.0.is_empty() && header.is_sound()).then_some(header)
    }

    fn is_sound(&self) -> bool {
        let RasterSummary { min, max, missing } = self.summary;
        is_usable_spacing(self.info.spacing)
            && is_usable_error(self.max_error)
            && min.is_finite()
            && max.is_finite()
            && self.corners.iter().all(|corner| (min..=max).contains(corner))
            && missing < u64::from(self.info.size[0]) * u64::from(self.info.size[1])
    }
}

pub(super) fn is_usable_spacing(spacing: [f64; 2]) -> bool {
    spacing.iter().all(|&metres| metres.is_finite() && metres > 0.0)
}

pub(super) fn is_usable_error(max_error: f64) -> bool {
    max_error.is_finite() && max_error >= 0.0
}

pub(super) fn damaged(path: &Path, part: impl std::fmt::Display) -> FormatError {
    FormatError::invalid(path, format!("{part} is damaged; copy or bake the file again"))
}

fn write_text(out: &mut Vec<u8>, text: &str) {
    out.extend((text.len() as u32).to_le_bytes());
    out.extend(text.as_bytes());
}

/// The bytes that are still to be read.
struct Fields<'a>(&'a [u8]);

impl Fields<'_> {
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.0.split_off(..N)?.try_into().ok()
    }

    fn u32(&mut self) -> Option<u32> {
        self.take().map(u32::from_le_bytes)
    }

    fn u64(&mut self) -> Option<u64> {
        self.take().map(u64::from_le_bytes)
    }

    fn f32(&mut self) -> Option<f32> {
        self.take().map(f32::from_le_bytes)
    }

    fn f64(&mut self) -> Option<f64> {
        self.take().map(f64::from_le_bytes)
    }

    fn text(&mut self) -> Option<String> {
        let length = self.u32()? as usize;
        str::from_utf8(self.0.split_off(..length)?).ok().map(str::to_owned)
    }

    fn sentences(&mut self) -> Option<Vec<String>> {
        (0..self.u32()?).map(|_| self.text()).collect()
    }

    fn georeference(&mut self) -> Option<Georeference> {
        let (first_sample, step) = ([self.f64()?, self.f64()?], [self.f64()?, self.f64()?]);
        Some(Georeference { first_sample, step, crs: self.text()?, unit: self.text()? })
    }
}

/// A tile's line in the index.
#[derive(Clone, Copy, Debug)]
pub(super) struct IndexEntry {
    /// The offset in the file, above `LENGTH_BITS` of length.
    place: u64,
    /// No decoded sample of level 0 that this tile or its descendants own passes these.
    pub bounds: [f32; 2],
}

impl IndexEntry {
    pub const BYTES: usize = 16;
    pub const UNWRITTEN: Self = Self { place: 0, bounds: NO_RANGE };
    /// Holds any tile: at worst 49,408 residuals, as many corrections and 66,050 runs, at five bytes each.
    const LENGTH_BITS: u32 = 20;

    pub fn set_place(&mut self, offset: u64, length: usize) {
        self.place = offset << Self::LENGTH_BITS | length as u64;
    }

    pub fn offset(self) -> u64 {
        self.place >> Self::LENGTH_BITS
    }

    pub fn length(self) -> usize {
        (self.place % (1 << Self::LENGTH_BITS)) as usize
    }

    pub fn to_bytes(self) -> [u8; Self::BYTES] {
        let [low, high] = self.bounds.map(|bound| u128::from(bound.to_bits()));
        (u128::from(self.place) | low << 64 | high << 96).to_le_bytes()
    }

    pub fn from_bytes(bytes: [u8; Self::BYTES]) -> Self {
        let entry = u128::from_le_bytes(bytes);
        Self { place: entry as u64, bounds: [64, 96].map(|shift| f32::from_bits((entry >> shift) as u32)) }
    }
}

/// It covers the tile's name too, so a sound tile in the wrong place is caught.
pub(super) fn tile_checksum(key: TileKey, bytes: &[u8]) -> [u8; CHECKSUM_BYTES] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update([key.level, key.at.x, key.at.y].map(u32::to_le_bytes).as_flattened());
    hasher.update(bytes);
    hasher.finalize().to_le_bytes()
}
