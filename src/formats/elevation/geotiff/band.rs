//! One band of a TIFF image, read in rows across its strips or tiles ("chunks"), which decode in parallel.

use std::io::{self, BufReader, Cursor, Read};

use rayon::prelude::*;
use tiff::tags::Tag;

use super::codec::{Codec, Stream};
use super::row::RowFormat;
use super::tags::Tags;
use crate::formats::FormatError;
use crate::formats::elevation::input::Input;
use crate::formats::elevation::limits::checked_size;
use crate::formats::elevation::samples::ToMetres;

/// A chunk up to this size is decompressed at once, because it takes less room than a paused decompressor.
const SMALL_CHUNK_BYTES: u64 = 1 << 20;
const READ_BUFFER_BYTES: u64 = 1 << 18;
/// One row of one chunk: the widest raster in four bands of 32 bits.
const MAX_ROW_BYTES: u64 = 64 << 20;
/// A row of tiles may be held at once: the widest raster in tiles of 256 x 256 floats.
const MAX_TILE_ROW_BYTES: u64 = 4 << 30;
/// A chunk that is left out costs no bytes, so without a limit a tiny file could take hours to read.
const MAX_SPARSE_CHUNK_SAMPLES: u64 = 1 << 26;
const RETILE: &str = "rewrite it with `gdal_translate -b 1 -co TILED=YES IN OUT.tif`";

pub(super) struct Band {
    pub(super) layout: Layout,
    /// For each column of chunks, where the last read stopped, if that was inside a chunk.
    paused: Vec<Option<Paused>>,
}

pub(super) struct Layout {
    input: Input,
    pub(super) size: [usize; 2],
    pub(super) format: RowFormat,
    codec: Codec,
    tiled: bool,
    chunk_size: [usize; 2],
    /// The offset and length of each chunk of this band, row by row. A length of zero is a chunk left out.
    chunks: Vec<[u64; 2]>,
}

struct Paused {
    chunk: usize,
    next_row: usize,
    stream: Stream,
}

/// The part of a read that lies in one chunk.
struct Job<'a> {
    chunk: usize,
    /// Counted from the chunk's top.
    first_row: usize,
    rows: Vec<&'a mut [f32]>,
    paused: Option<Paused>,
}

impl Band {
    /// Band `band`, from 0, of the image in the current directory.
    pub(super) fn open(tags: &mut Tags, band: usize) -> Result<Self, FormatError> {
        let layout = Layout::read(tags, band)?;
        layout.check()?;
        Ok(Self { paused: (0..layout.across()).map(|_| None).collect(), layout })
    }

    /// Fills `heights` with whole rows. Chunks that the file leaves out are `absent`.
    pub(super) fn read_rows(
        &mut self,
        first_row: usize,
        units: &ToMetres,
        absent: f32,
        heights: &mut [f32],
    ) -> Result<(), FormatError> {
        let (layout, across) = (&self.layout, self.layout.across());
        let [chunk_columns, chunk_rows] = layout.chunk_size;
        let mut jobs = Vec::new();
        for (row, heights) in (first_row..).zip(heights.chunks_exact_mut(layout.size[0])) {
            if row == first_row || row % chunk_rows == 0 {
                jobs.extend(self.paused.iter_mut().enumerate().map(|(column, paused)| Job {
                    chunk: row / chunk_rows * across + column,
                    first_row: row % chunk_rows,
                    rows: Vec::new(),
                    paused: paused.take(),
                }));
            }
            let current = jobs.len() - across;
            jobs[current..]
                .iter_mut()
                .zip(heights.chunks_mut(chunk_columns))
                .for_each(|(job, piece)| job.rows.push(piece));
        }
        jobs.par_iter_mut()
            .try_for_each(|job| layout.run(job, units, absent).map_err(|error| layout.chunk_error(job.chunk, error)))?;
        self.paused = jobs.drain(jobs.len() - across..).map(|job| job.paused).collect();
        Ok(())
    }
}

impl Layout {
    fn read(tags: &mut Tags, band: usize) -> Result<Self, FormatError> {
        let input = tags.input.clone();
        let claimed = [tags.integer(Tag::ImageWidth)?.unwrap_or(0), tags.integer(Tag::ImageLength)?.unwrap_or(0)];
        let size = checked_size(input.path(), claimed)?;
        let codec = Codec::from_tag(tags.integer(Tag::Compression)?.unwrap_or(1)).map_err(|name| {
            input.unsupported(format!(
                "{name} compression is not read; convert it with `gdal_translate -co COMPRESS=ZSTD IN OUT.tif`"
            ))
        })?;
        let bands = tags.integer(Tag::SamplesPerPixel)?.unwrap_or(1);
        if bands <= band as u64 || bands > u16::MAX.into() {
            return Err(input.damaged("TIFF", format!("it claims {bands} bands")));
        }
        let planar = tags.integer(Tag::PlanarConfiguration)? == Some(2);
        let (plane, interleaved, within) = if planar { (band, 1, 0) } else { (0, bands as usize, band) };
        let format = RowFormat::read(tags, codec, interleaved, within)?;

        let tile_columns = tags.integer(Tag::TileWidth)?;
        let chunk_size = match tile_columns {
            Some(columns) => [columns, tags.integer(Tag::TileLength)?.unwrap_or(0)],
            None => [
                claimed[0],
                tags.integer(Tag::RowsPerStrip)?.filter(|&rows| rows > 0).unwrap_or(u64::MAX).min(claimed[1]),
            ],
        };
        let chunk_size = checked_size(input.path(), chunk_size)
            .map_err(|_| input.damaged("TIFF", format!("its tiles are {} x {}", chunk_size[0], chunk_size[1])))?;
        // Some writers list tiles under the tags for strips.
        let mut either = |tiles, strips| match tags.integers(tiles)? {
            values if values.is_empty() => tags.integers(strips),
            values => Ok(values),
        };
        let offsets = either(Tag::TileOffsets, Tag::StripOffsets)?;
        let lengths = either(Tag::TileByteCounts, Tag::StripByteCounts)?;
        let count = size[0].div_ceil(chunk_size[0]) as u64 * size[1].div_ceil(chunk_size[1]) as u64;
        let needed = count * (plane as u64 + 1);
        if (offsets.len() as u64) < needed {
            let cause = format!(
                "{} x {} samples need {needed} strips or tiles, and it lists {}",
                size[0],
                size[1],
                offsets.len()
            );
            return Err(input.damaged("TIFF", cause));
        }
        let chunks = ((needed - count) as usize..needed as usize).map(|index| match offsets[index] {
            0 => [0, 0],
            // With no length given, a chunk may run to the end of the file.
            offset => [offset, lengths.get(index).copied().unwrap_or(input.len().saturating_sub(offset).max(1))],
        });
        let chunks = chunks.collect();
        Ok(Self { input, size, format, codec, tiled: tile_columns.is_some(), chunk_size, chunks })
    }

    /// Finds what can be found without decoding: a file cut short, and chunks past the limits.
    fn check(&self) -> Result<(), FormatError> {
        let [columns, rows] = self.chunk_size;
        let too_large = |what: &str| {
            Err(FormatError::too_large(self.input.path(), format!("its blocks of {columns} x {rows} {what}; {RETILE}")))
        };
        if self.row_bytes() > MAX_ROW_BYTES {
            return too_large("have rows past the limit of 64 MiB");
        }
        if self.across() > 1 && self.row_bytes() * self.rows_in(0) as u64 * self.across() as u64 > MAX_TILE_ROW_BYTES {
            return too_large("make a row of tiles past the limit of 4 GiB");
        }
        for (chunk, &[offset, length]) in self.chunks.iter().enumerate() {
            if length == 0 {
                if columns as u64 * rows as u64 > MAX_SPARSE_CHUNK_SAMPLES {
                    return too_large("are left out, and past the limit of 2^26 samples for that");
                }
                continue;
            }
            let end =
                offset.saturating_add(if self.codec == Codec::Uncompressed { self.bytes_in(chunk) } else { length });
            if end > self.input.len() {
                let cause = format!("the file ends early, at byte {} of at least {end}", self.input.len());
                return Err(self.input.invalid(format!("{cause}; copy it again")));
            }
        }
        Ok(())
    }

    pub(super) fn describe(&self) -> String {
        let [columns, rows] = self.chunk_size;
        let chunks = if self.tiled { format!("tiles of {columns} x {rows}") } else { "strips".into() };
        format!("{}, {} {chunks}", self.format.describe(), self.codec.name())
    }

    pub(super) fn is_sparse(&self) -> bool {
        self.chunks.iter().any(|&[_, length]| length == 0)
    }

    fn across(&self) -> usize {
        self.size[0].div_ceil(self.chunk_size[0])
    }

    fn row_bytes(&self) -> u64 {
        self.format.row_bytes(self.chunk_size[0])
    }

    /// The rows of `chunk` that lie in the image.
    fn rows_in(&self, chunk: usize) -> usize {
        self.chunk_size[1].min(self.size[1] - chunk / self.across() * self.chunk_size[1])
    }

    fn bytes_in(&self, chunk: usize) -> u64 {
        self.row_bytes() * self.rows_in(chunk) as u64
    }

    fn run(&self, job: &mut Job, units: &ToMetres, absent: f32) -> io::Result<()> {
        let Job { chunk, first_row, .. } = *job;
        let resumed = job.paused.take().filter(|paused| paused.chunk == chunk && paused.next_row <= first_row);
        if self.chunks[chunk][1] == 0 {
            job.rows.iter_mut().for_each(|heights| heights.fill(absent));
            return Ok(());
        }
        let Paused { next_row, mut stream, .. } = resumed.map_or_else(|| self.start(chunk, first_row), Ok)?;
        let (mut row, mut scratch) = (vec![0; self.row_bytes() as usize], Vec::new());
        for _ in next_row..first_row {
            stream.read_exact(&mut row)?;
        }
        for heights in &mut job.rows {
            stream.read_exact(&mut row)?;
            self.format.decode(&mut row, &mut scratch, units, heights);
        }
        let next_row = first_row + job.rows.len();
        if next_row < self.rows_in(chunk) {
            job.paused = Some(Paused { chunk, next_row, stream });
            return Ok(());
        }
        self.finish(chunk, stream)
    }

    /// Opens `chunk` at its top, or at `row` if it can be entered there.
    fn start(&self, chunk: usize, row: usize) -> io::Result<Paused> {
        let (mut next_row, [mut offset, mut length]) = (0, self.chunks[chunk]);
        if self.codec == Codec::Uncompressed {
            // The stated length is not needed, and some writers get it wrong.
            let skipped = row as u64 * self.row_bytes();
            (next_row, offset, length) = (row, offset + skipped, self.bytes_in(chunk) - skipped);
        }
        let source =
            BufReader::with_capacity(length.min(READ_BUFFER_BYTES) as usize, self.input.at(offset).take(length));
        let mut stream = self.codec.decompress(source)?;
        if self.codec != Codec::Uncompressed && self.bytes_in(chunk) <= SMALL_CHUNK_BYTES {
            let mut bytes = vec![0; self.bytes_in(chunk) as usize];
            stream.read_exact(&mut bytes)?;
            self.finish(chunk, stream)?;
            stream = Box::new(Cursor::new(bytes));
        }
        Ok(Paused { chunk, next_row, stream })
    }

    /// Reads a Deflate stream past any rows of padding to its end, where the checksum is tested.
    fn finish(&self, chunk: usize, stream: Stream) -> io::Result<()> {
        if self.codec == Codec::Deflate {
            let padding = (self.chunk_size[1] - self.rows_in(chunk)) as u64 * self.row_bytes();
            io::copy(&mut stream.take(padding + 1), &mut io::sink())?;
        }
        Ok(())
    }

    fn chunk_error(&self, chunk: usize, error: io::Error) -> FormatError {
        if error.raw_os_error().is_some() {
            return self.input.io(error);
        }
        let [column, row] = [chunk % self.across() * self.chunk_size[0], chunk / self.across() * self.chunk_size[1]];
        let fault =
            if error.kind() == io::ErrorKind::UnexpectedEof { "it ends early".into() } else { error.to_string() };
        self.input.damaged("TIFF", format!("the {} block at column {column}, row {row}: {fault}", self.codec.name()))
    }
}
