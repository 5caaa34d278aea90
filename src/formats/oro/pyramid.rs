//! An open `.oro` file.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::codec::{self, Tile, TileFrame};
use super::header::{Header, IndexEntry, PREAMBLE_BYTES, damaged, tile_checksum};
use super::layout::{Layout, TileKey};
use crate::formats::{FormatError, RasterInfo, RasterSummary};

/// An open `.oro` file. It holds the index, 16 bytes a tile, and reads tiles only when they are asked for.
///
/// Draw it through [`StreamedHeights`](crate::terrain::stream::StreamedHeights), or read it whole through
/// [`into_raster`](Self::into_raster).
pub struct Pyramid {
    path: PathBuf,
    file: File,
    header: Header,
    layout: Layout,
    index: Vec<IndexEntry>,
    corners: Tile,
}

impl Pyramid {
    /// Reads and checks the header and the index. Each tile is checked when it is read.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, FormatError> {
        let path = path.as_ref();
        let failed = |error| FormatError::io(path, error);
        // Asked before opening, which on a pipe would wait for a writer.
        if !fs::metadata(path).map_err(failed)?.is_file() {
            return Err(FormatError::invalid(path, "is a folder or a device; name an .oro file"));
        }
        let file = File::open(path).map_err(failed)?;
        let file_bytes = file.metadata().map_err(failed)?.len();

        let preamble = read_at(&file, 0, file_bytes.min(PREAMBLE_BYTES as u64) as usize).map_err(failed)?;
        let header_bytes = Header::length(path, &preamble)?;
        if header_bytes as u64 > file_bytes {
            return Err(failed(io::ErrorKind::UnexpectedEof.into()));
        }
        let header = Header::from_bytes(&read_at(&file, 0, header_bytes).map_err(failed)?);
        let header = header.ok_or_else(|| damaged(path, "the header"))?;
        let layout = Layout::new(header.info.size).ok_or_else(|| damaged(path, "the header"))?;
        if file_bytes < header.file_bytes {
            let cause = format!("the file ends after {file_bytes} of its {} bytes; copy it again", header.file_bytes);
            return Err(FormatError::invalid(path, cause));
        }
        let index = read_index(&file, &header, header_bytes as u64, layout.tile_count()).map_err(failed)?;
        let index = index.ok_or_else(|| damaged(path, "the index of tiles"))?;
        Ok(Self { path: path.to_owned(), file, corners: Tile::from_corners(header.corners), header, layout, index })
    }

    /// The path that it was opened by.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The size, spacing, georeference, notes and warnings of the raster that was baked.
    pub fn info(&self) -> &RasterInfo {
        &self.header.info
    }

    /// The range and the count of voids of the raster that was baked. No decoded height leaves the range.
    pub fn summary(&self) -> RasterSummary {
        self.header.summary
    }

    /// The bound that it was baked with, in metres; zero if it is lossless.
    pub fn max_error(&self) -> f64 {
        self.header.max_error
    }

    pub(crate) fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The lowest and highest decoded height of level 0 under a tile.
    pub(crate) fn tile_bounds(&self, key: TileKey) -> [f32; 2] {
        self.index[self.layout.number(key)].bounds
    }

    /// Reads and decodes a tile, given its decoded parent; the coarsest has none.
    pub(crate) fn decode(&self, key: TileKey, parent: Option<&Tile>) -> Result<Tile, FormatError> {
        let entry = self.index[self.layout.number(key)];
        let bytes = read_at(&self.file, entry.offset(), entry.length()).map_err(|error| {
            FormatError::io(&self.path, io::Error::other(format!("{key} could not be read: {error}")))
        })?;
        let range = [self.header.summary.min, self.header.summary.max];
        let frame = TileFrame::new(&self.layout, key, parent.unwrap_or(&self.corners), range);
        let checked = bytes.split_last_chunk().filter(|(body, checksum)| tile_checksum(key, body) == **checksum);
        checked.and_then(|(body, _)| codec::decode(body, &frame)).ok_or_else(|| damaged(&self.path, key))
    }
}

impl std::fmt::Debug for Pyramid {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Pyramid").field("path", &self.path).field("info", self.info()).finish_non_exhaustive()
    }
}

/// `None` if it is damaged. It is read in pieces, so that memory follows the sound entries that are really there.
fn read_index(file: &File, header: &Header, start: u64, count: usize) -> io::Result<Option<Vec<IndexEntry>>> {
    const PIECE: usize = 4096;
    let end = start + (count * IndexEntry::BYTES) as u64;
    if end > header.file_bytes {
        return Ok(None);
    }
    let is_sound = |entry: &IndexEntry| {
        let [low, high] = entry.bounds;
        (end..=header.file_bytes).contains(&entry.offset())
            && entry.offset() + entry.length() as u64 <= header.file_bytes
            && [header.summary.min, low, high, header.summary.max].is_sorted()
    };
    let (mut index, mut hasher) = (Vec::new(), crc32fast::Hasher::new());
    for first in (0..count).step_by(PIECE) {
        let offset = start + (first * IndexEntry::BYTES) as u64;
        let bytes = read_at(file, offset, PIECE.min(count - first) * IndexEntry::BYTES)?;
        hasher.update(&bytes);
        index.extend(bytes.as_chunks().0.iter().copied().map(IndexEntry::from_bytes));
        if !index[first..].iter().all(is_sound) {
            return Ok(None);
        }
    }
    index.shrink_to_fit();
    Ok((hasher.finalize() == header.index_checksum).then_some(index))
}

/// Reads without a shared cursor, so that threads need no lock.
fn read_at(file: &File, offset: u64, length: usize) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; length];
    let mut done = 0;
    while done < length {
        #[cfg(unix)]
        let read = std::os::unix::fs::FileExt::read_at(file, &mut bytes[done..], offset + done as u64);
        #[cfg(windows)]
        let read = std::os::windows::fs::FileExt::seek_read(file, &mut bytes[done..], offset + done as u64);
        match read {
            Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
            Ok(count) => done += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(bytes)
}
