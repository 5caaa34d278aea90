//! Codes the pyramid from the top down, a row of tiles at a time, and writes it.

use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::cascade::{Row, any};
use super::levels::Levels;
use crate::formats::FormatError;
use crate::formats::oro::codec::{Deviation, Encoder, Patch, Tile, TileFrame, Tolerance, height_range, union};
use crate::formats::oro::header::{Header, IndexEntry, tile_checksum};
use crate::formats::oro::layout::{Layout, TileKey};

/// The share of the error bound that each level aims for; the last goes for all that are coarser. Coarse samples are
/// few and each predicts many, so keeping them closer lowers the rms error at little cost in size.
const ERROR_SHARES: [f64; 6] = [1.0, 0.9, 0.75, 0.6, 0.45, 0.3];

/// A tile on its way to the file.
struct Coded {
    bytes: Vec<u8>,
    outcome: Outcome,
}

enum Outcome {
    /// Its children are predicted from it.
    Parent(Tile),
    Leaf {
        bounds: [f32; 2],
        deviation: Deviation,
    },
}

pub(super) struct TileWriter<'a> {
    path: &'a Path,
    layout: &'a Layout,
    header: Header,
    out: BufWriter<&'a File>,
    index: Vec<IndexEntry>,
    /// Over the rows of level 0 that are written.
    pub deviation: Deviation,
}

impl<'a> TileWriter<'a> {
    /// Leaves room for the header and the index.
    pub fn new(path: &'a Path, mut file: &'a File, layout: &'a Layout, mut header: Header) -> io::Result<Self> {
        header.file_bytes = (header.to_bytes().len() + layout.tile_count() * IndexEntry::BYTES) as u64;
        file.seek(SeekFrom::Start(header.file_bytes))?;
        let (out, index) = (BufWriter::with_capacity(1 << 20, file), vec![IndexEntry::UNWRITTEN; layout.tile_count()]);
        Ok(Self { path, layout, header, out, index, deviation: Deviation::default() })
    }

    /// Writes a row of tiles and everything under it. Depth first, so only one row of each level is held.
    pub fn write(&mut self, levels: &mut Levels, level: u32, row: u32, parents: &[Tile]) -> Result<(), FormatError> {
        let west = TileKey::new(level, 0, row);
        let (first_row, last_row) = (west.first_sample().y, west.first_sample().y + self.layout.cells(west).y);
        let coded = self.encode_row(west, &levels.rows(level, first_row..=last_row)?, parents);
        levels.release(level, last_row);

        let mut decoded = Vec::new();
        for (Coded { bytes, outcome }, column) in coded.into_iter().zip(0..) {
            let key = TileKey::new(level, column, row);
            self.append(key, &bytes).map_err(|error| FormatError::io(self.path, error))?;
            match outcome {
                Outcome::Parent(tile) => decoded.push(tile),
                Outcome::Leaf { bounds, deviation } => {
                    self.deviation = self.deviation.merge(deviation);
                    self.widen_bounds(key, bounds);
                }
            }
        }
        let Some(finer) = level.checked_sub(1) else { return Ok(()) };
        (2 * row..self.layout.tiles(finer).y.min(2 * row + 2))
            .try_for_each(|row| self.write(levels, finer, row, &decoded))
    }

    /// Writes the header and the index, and returns the file's length.
    pub fn finish(mut self) -> io::Result<u64> {
        let mut hasher = crc32fast::Hasher::new();
        self.index.iter().for_each(|entry| hasher.update(&entry.to_bytes()));
        self.header.index_checksum = hasher.finalize();
        self.out.rewind()?;
        self.out.write_all(&self.header.to_bytes())?;
        self.index.iter().try_for_each(|entry| self.out.write_all(&entry.to_bytes()))?;
        self.out.flush()?;
        Ok(self.header.file_bytes)
    }

    fn encode_row(&self, west: TileKey, rows: &[Arc<Row>], parents: &[Tile]) -> Vec<Coded> {
        let (layout, range) = (self.layout, [self.header.summary.min, self.header.summary.max]);
        let share = ERROR_SHARES[(west.level as usize).min(ERROR_SHARES.len() - 1)];
        let tolerance = Tolerance { max_error: round_down(self.header.max_error), share };
        let encode = |(encoder, patch): &mut (Encoder, Patch), column: u32| {
            let key = TileKey::new(west.level, column, west.at.y);
            gather(layout, key, rows, patch);
            let frame = TileFrame::new(layout, key, &parents[column as usize / 2], range);
            let (bytes, tile) = encoder.encode(patch, &frame, tolerance);
            Coded {
                bytes,
                outcome: if key.level > 0 { Outcome::Parent(tile) } else { measure(layout, key, &tile, patch) },
            }
        };
        (0..layout.tiles(west.level).x).into_par_iter().map_init(Default::default, encode).collect()
    }

    fn append(&mut self, key: TileKey, bytes: &[u8]) -> io::Result<()> {
        let checksum = tile_checksum(key, bytes);
        let length = bytes.len() + checksum.len();
        self.index[self.layout.number(key)].set_place(self.header.file_bytes, length);
        self.header.file_bytes += length as u64;
        self.out.write_all(bytes)?;
        self.out.write_all(&checksum)
    }

    fn widen_bounds(&mut self, leaf: TileKey, leaf_bounds: [f32; 2]) {
        for key in std::iter::successors(Some(leaf), |&key| self.layout.parent(key)) {
            let bounds = &mut self.index[self.layout.number(key)].bounds;
            *bounds = union(*bounds, leaf_bounds);
        }
    }
}

/// The largest `f32` that is no greater, so that the bound holds whichever precision checks it.
fn round_down(value: f64) -> f32 {
    let nearest = value as f32;
    if f64::from(nearest) > value { nearest.next_down() } else { nearest }
}

/// Copies a tile's samples out of `rows`, repeating the map's edge up to the stored size.
fn gather(layout: &Layout, key: TileKey, rows: &[Arc<Row>], patch: &mut Patch) {
    let (size, first) = (layout.stored_size(key), key.first_sample().x as usize);
    let (width, last) = (size.x as usize, first + layout.cells(key).x as usize);
    let stored_rows = || (0..size.y as usize).map(|row| &rows[row.min(rows.len() - 1)]);
    patch.heights.clear();
    patch.filled.clear();
    for (row, count) in stored_rows().zip(1..) {
        patch.heights.extend_from_slice(&row.filled[first..=last]);
        patch.heights.resize(count * width, row.filled[last]);
    }
    let has_voids = |row: &Row| row.voids.get(first..=last).is_some_and(any);
    if rows.iter().any(|row| has_voids(row)) {
        patch.filled.extend_from_slice(&patch.heights);
        for (heights, row) in patch.heights.chunks_mut(width).zip(stored_rows()).filter(|(_, row)| has_voids(row)) {
            let voids = heights.iter_mut().zip(first..).filter(|(_, column)| row.voids[last.min(*column)]);
            voids.for_each(|(height, _)| *height = f32::NAN);
        }
    }
}

fn measure(layout: &Layout, key: TileKey, tile: &Tile, patch: &Patch) -> Outcome {
    let deviation = Deviation::of(tile, patch, layout.owned_size(key).to_array().map(|count| count as usize));
    Outcome::Leaf { bounds: height_range(&tile.heights), deviation }
}
