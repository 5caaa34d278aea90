//! The pixels of a PNG, a row at a time, interlaced or not.

use std::io::BufReader;

use png::{BitDepth, ColorType, Decoder, DecodingError, Limits, Reader, Transformations};

use crate::formats::FormatError;
use crate::formats::elevation::input::Input;
use crate::formats::elevation::limits::checked_size;

/// No deflate stream expands by more than this.
const MAX_DEFLATE_RATIO: u64 = 1032;
/// For the decoder's own buffers; the widest row takes half.
const DECODER_BYTES: usize = 64 << 20;

/// The pixels that one pass over the image holds.
#[derive(Clone, Copy)]
struct PassGrid {
    /// The first column and row.
    first: [usize; 2],
    step: [usize; 2],
}

const PLAIN: &[PassGrid] = &[PassGrid { first: [0, 0], step: [1, 1] }];
const ADAM7: &[PassGrid] = &[
    PassGrid { first: [0, 0], step: [8, 8] },
    PassGrid { first: [4, 0], step: [8, 8] },
    PassGrid { first: [0, 4], step: [4, 8] },
    PassGrid { first: [2, 0], step: [4, 4] },
    PassGrid { first: [0, 2], step: [2, 4] },
    PassGrid { first: [1, 0], step: [2, 2] },
    PassGrid { first: [0, 1], step: [1, 2] },
];

/// Each pass of an interlaced file has a reader of its own. That decodes the file twice over, but never holds it.
struct Pass {
    grid: PassGrid,
    /// How many stored lines come before this pass.
    first_line: usize,
    /// The reader, once started, and its next stored line.
    reader: Option<(Reader<BufReader<Input>>, usize)>,
}

pub(super) struct Rows {
    pub(super) input: Input,
    pub(super) size: [usize; 2],
    /// Grey or RGB, with or without alpha: palettes and transparent colours are expanded.
    pub(super) color: ColorType,
    /// Whether a channel has two bytes, big-endian, and not one.
    pub(super) wide: bool,
    /// The bits of a channel in the file. Grey of fewer than eight is stretched to eight.
    pub(super) stored_bits: u32,
    passes: Vec<Pass>,
    row: Vec<u8>,
}

impl Rows {
    pub(super) fn open(input: Input) -> Result<Self, FormatError> {
        let mut decoder = decoder(&input);
        let info = decoder.read_header_info().map_err(|error| damaged(&input, error))?;
        let size @ [columns, rows] = checked_size(input.path(), [info.width.into(), info.height.into()])?;
        if columns as u64 * rows as u64 * info.bits_per_pixel() as u64 / 8 / MAX_DEFLATE_RATIO > input.len() {
            return Err(input
                .invalid(format!("{} bytes cannot hold {columns} x {rows} pixels; copy the file again", input.len())));
        }
        let stored_bits = if info.color_type == ColorType::Indexed { 8 } else { info.bit_depth as u32 };
        let mut passes = Vec::new();
        let mut first_line = 0;
        for &grid @ PassGrid { first: [x, y], step: [_, dy] } in if info.interlaced { ADAM7 } else { PLAIN } {
            if x < columns && y < rows {
                passes.push(Pass { grid, first_line, reader: None });
                first_line += (rows - y).div_ceil(dy);
            }
        }
        let reader = decoder.read_info().map_err(|error| damaged(&input, error))?;
        let (color, depth) = reader.output_color_type();
        passes[0].reader = Some((reader, 0));
        Ok(Self { input, size, color, wide: depth == BitDepth::Sixteen, stored_bits, passes, row: Vec::new() })
    }

    pub(super) fn pixel_bytes(&self) -> usize {
        self.color.samples() << usize::from(self.wide)
    }

    /// The pixels of `row`. Going back starts the file again.
    pub(super) fn read(&mut self, row: usize) -> Result<&[u8], FormatError> {
        let pixel_bytes = self.pixel_bytes();
        let failed = |error| damaged(&self.input, error);
        self.row.resize(self.size[0] * pixel_bytes, 0);
        for Pass { grid: PassGrid { first: [x, y], step: [dx, dy] }, first_line, reader } in &mut self.passes {
            if row % *dy != *y {
                continue;
            }
            let line = *first_line + row / *dy;
            let (reader, next_line) = match reader {
                Some(started) if started.1 <= line => started,
                _ => reader.insert((decoder(&self.input).read_info().map_err(failed)?, 0)),
            };
            for _ in *next_line..line {
                reader.next_row().map_err(failed)?;
            }
            *next_line = line + 1;
            let pixels = reader.next_row().map_err(failed)?.map_or(&[][..], |pixels| pixels.data());
            if pixels.len() != (self.size[0] - *x).div_ceil(*dx) * pixel_bytes {
                return Err(self.input.invalid(format!("row {row} is missing or short; export the file again")));
            }
            if *dx == 1 {
                self.row.copy_from_slice(pixels);
            } else {
                let places = self.row.chunks_exact_mut(pixel_bytes).skip(*x).step_by(*dx);
                places.zip(pixels.chunks_exact(pixel_bytes)).for_each(|(place, pixel)| place.copy_from_slice(pixel));
            }
        }
        if row + 1 == self.size[1] {
            // The checksum of the last pixels comes after them.
            if let Some((mut reader, _)) = self.passes.last_mut().and_then(|pass| pass.reader.take()) {
                reader.next_row().map_err(failed)?;
            }
        }
        Ok(&self.row)
    }
}

fn decoder(input: &Input) -> Decoder<BufReader<Input>> {
    let mut decoder = Decoder::new_with_limits(input.buffered(), Limits { bytes: DECODER_BYTES });
    decoder.set_transformations(Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    decoder
}

fn damaged(input: &Input, error: DecodingError) -> FormatError {
    match error {
        DecodingError::IoError(error) => input.io(error),
        error => input.damaged("PNG", error),
    }
}
