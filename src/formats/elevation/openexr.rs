//! OpenEXR height maps: one channel of the first part, at full resolution, in scan lines or tiles.

use std::io::Seek;
use std::panic::{self, AssertUnwindSafe};

use exr::block::UncompressedBlock;
use exr::block::chunk::Chunk;
use exr::compression::Compression;
use exr::math::Vec2;
use exr::meta::MetaData;
use exr::meta::attribute::{ChannelDescription, SampleType as ExrSample};
use rayon::prelude::*;

use super::decoder::{Header, Opened, RowDecoder};
use super::input::Input;
use super::limits::checked_size;
use super::samples::{ByteOrder, SampleType, ToMetres};
use super::{ImportSettings, sidecar};
use crate::formats::FormatError;

/// The channels that may hold heights, the likeliest first.
const CHANNEL_NAMES: [&str; 5] = ["height", "elevation", "Y", "R", "Z"];
/// A row of blocks is decoded whole. It may take this many bytes in any file, which is enough for flat ground.
const SMALL_BLOCK_ROW: u64 = 64 << 20;
/// Beyond that it may be this many times the file's length, up to the last figure.
const MAX_EXPANSION: u64 = 1024;
const MAX_BLOCK_ROW: u64 = 4 << 30;
const NATIVE_ORDER: ByteOrder = if cfg!(target_endian = "big") { ByteOrder::Big } else { ByteOrder::Little };

struct ExrDecoder {
    blocks: Blocks,
    /// The last row of blocks that was decoded, with its index, for the next band to finish.
    latest: Option<(usize, Vec<f32>)>,
}

struct Blocks {
    input: Input,
    meta: MetaData,
    size: [usize; 2],
    block_size: [usize; 2],
    /// Where the offsets of the blocks start. Those of full resolution come first, from the top left.
    table: u64,
    channel: usize,
    sample: SampleType,
    units: ToMetres,
}

pub(super) fn open(input: Input, options: &ImportSettings) -> Result<Opened, FormatError> {
    let mut reader = input.buffered();
    let meta = catching_panics(&input, || {
        let meta = MetaData::read_from_buffered(&mut reader, false)?;
        MetaData::validate(&meta.headers, false).map(|_| meta)
    })?;
    let table = reader.stream_position().map_err(|error| input.io(error))?;
    let Some(part) = meta.headers.first().filter(|part| !part.deep) else {
        return Err(input.unsupported("holds deep samples, or none; export a flat image"));
    };
    let size @ [columns, rows] = checked_size(input.path(), [part.layer_size.0 as u64, part.layer_size.1 as u64])?;
    let Vec2(block_columns, block_rows) = part.max_block_pixel_size();
    let block_size = checked_size(input.path(), [block_columns as u64, block_rows as u64])?;
    let pixel_bytes = part.channels.bytes_per_pixel.max(size_of::<f32>()) as u64;
    let block_row_bytes = (columns.max(block_columns) as u64 * block_rows as u64).saturating_mul(pixel_bytes);
    if block_row_bytes > MAX_BLOCK_ROW {
        let cause = "a row of its blocks is past the limit of 4 GiB; export it with smaller tiles or fewer channels";
        return Err(FormatError::too_large(input.path(), cause));
    }
    if part.chunk_count as u64 > input.len() / 8 || block_row_bytes > SMALL_BLOCK_ROW.max(input.len() * MAX_EXPANSION) {
        return Err(
            input.invalid(format!("{} bytes cannot hold {columns} x {rows} pixels; copy the file again", input.len()))
        );
    }
    let channels = part.channels.list.as_slice();
    let channel = height_channel(channels);
    let (sample, values) = match channels[channel].sample_type {
        ExrSample::F16 => (SampleType::F16, "16-bit floats"),
        ExrSample::F32 => (SampleType::F32, "32-bit floats"),
        ExrSample::U32 => (SampleType::U32, "unsigned 32-bit integers"),
    };
    let mut header = Header::new(size, format!("OpenEXR, {values}, {}", part.compression));
    if channels.len() > 1 || meta.headers.len() > 1 {
        header
            .notes
            .push(format!("Heights are channel {} of the first part; the rest is ignored.", channels[channel].name));
    }
    if matches!(part.compression, Compression::DWAA(_) | Compression::DWAB(_)) {
        header
            .warnings
            .push("DWA compression is lossy, by as much as 1% of a height; export with ZIP if you can.".into());
    }
    let metadata = sidecar::read(input.path())?;
    metadata.place(&input, &mut header, options)?;
    let units = metadata.units(&input, &mut header, options)?;
    let units = if sample == SampleType::U32 { units } else { units.single_precision() };
    let blocks = Blocks { input, meta, size, block_size, table, channel, sample, units };
    Ok((header, Box::new(ExrDecoder { blocks, latest: None })))
}

fn height_channel(channels: &[ChannelDescription]) -> usize {
    // Renderers put the layer first, as in `ViewLayer.Combined.R`.
    let is = |channel: &ChannelDescription, name: &str| {
        channel.name.to_string().rsplit('.').next().is_some_and(|last| last.eq_ignore_ascii_case(name))
    };
    let named = CHANNEL_NAMES.iter().find_map(|name| channels.iter().position(|channel| is(channel, name)));
    named.or_else(|| channels.iter().position(|channel| !is(channel, "A"))).unwrap_or(0)
}

/// Runs the `exr` crate, whose decompressors index and assert on what the file says.
fn catching_panics<T>(input: &Input, decode: impl FnOnce() -> exr::error::Result<T>) -> Result<T, FormatError> {
    match panic::catch_unwind(AssertUnwindSafe(decode)) {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(exr::error::Error::Io(error))) => Err(input.io(error)),
        Ok(Err(exr::error::Error::NotSupported(what))) => {
            Err(input.unsupported(format!("uses what is not read ({what}); export it with ZIP compression")))
        }
        // The crate reports a scheme newer than itself as a missing attribute.
        Ok(Err(error)) if error.to_string().contains("compression attribute") => {
            Err(input.unsupported("its compression is missing or unknown; export it with ZIP compression"))
        }
        Ok(Err(error)) => Err(input.damaged("EXR", error)),
        Err(_) => Err(input.damaged("EXR", "a block contradicts its header")),
    }
}

impl Blocks {
    /// The heights in row `index` of blocks.
    fn decode_row(&self, index: usize) -> Result<Vec<f32>, FormatError> {
        let ([columns, rows], [block_columns, block_rows]) = (self.size, self.block_size);
        let across = columns.div_ceil(block_columns);
        let mut offsets = vec![[0; 8]; across];
        self.input.read_at(self.table + index as u64 * across as u64 * 8, offsets.as_flattened_mut())?;
        let top = index * block_rows;
        let height = block_rows.min(rows - top);
        let blocks = offsets.par_iter().enumerate().map(|(column, &offset)| {
            let block = catching_panics(&self.input, || {
                let chunk = Chunk::read(&mut self.input.at(u64::from_le_bytes(offset)), &self.meta)?;
                UncompressedBlock::decompress_chunk(chunk, &self.meta, false)
            })?;
            let (left, found) = (column * block_columns, block.index);
            let expected = (0, Vec2(0, 0), Vec2(left, top), Vec2(block_columns.min(columns - left), height));
            if (found.layer, found.level, found.pixel_position, found.pixel_size) != expected {
                return Err(self.input.damaged("EXR", format!("the block at column {left}, row {top} is misplaced")));
            }
            Ok(block)
        });
        let blocks: Vec<_> = blocks.collect::<Result<_, _>>()?;
        let mut heights = vec![0.0; height * columns];
        let lines = blocks.iter().flat_map(|block| block.lines(&self.meta.headers[0].channels));
        for line in lines.filter(|line| line.location.channel == self.channel) {
            let Vec2(x, y) = line.location.position;
            let into = &mut heights[(y - top) * columns + x..][..line.location.sample_count];
            self.sample.decode(line.value, NATIVE_ORDER, 1, &self.units, into);
        }
        Ok(heights)
    }
}

impl RowDecoder for ExrDecoder {
    fn read_rows(&mut self, first_row: usize, mut heights: &mut [f32]) -> Result<(), FormatError> {
        let (columns, block_rows) = (self.blocks.size[0], self.blocks.block_size[1]);
        let mut jobs = Vec::new();
        let mut row = first_row;
        while !heights.is_empty() {
            let (index, skipped) = (row / block_rows, row % block_rows);
            let (piece, rest) = heights.split_at_mut(heights.len().min((block_rows - skipped) * columns));
            row += piece.len() / columns;
            jobs.push((index, skipped, self.latest.take_if(|(kept, _)| *kept == index), piece, rest.is_empty()));
            heights = rest;
        }
        let kept = jobs.into_par_iter().map(|(index, skipped, decoded, piece, is_last)| {
            let decoded = decoded.map_or_else(|| self.blocks.decode_row(index), |(_, decoded)| Ok(decoded))?;
            piece.copy_from_slice(&decoded[skipped * columns..][..piece.len()]);
            Ok(is_last.then_some((index, decoded)))
        });
        self.latest = kept.try_reduce(|| None, |earlier, later| Ok::<_, FormatError>(later.or(earlier)))?;
        Ok(())
    }
}
