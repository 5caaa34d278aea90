//! Tiles on one grid, joined into one raster. A lone file is a mosaic of one.

use std::ops::Range;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::ImportSettings;
use super::decoder::Header;
use super::limits::checked_size;
use super::placement::Placement;
use super::tile::Tile;
use crate::formats::{FormatError, RasterInfo};

/// How far, in cells, a tile's samples may lie from the mosaic's grid. Rounded headers stay well within it; mixing
/// corner and centre registration, which is half a cell, does not.
const GRID_TOLERANCE: f64 = 0.1;
/// Tiles each may have notes of their own; more than this many help nobody.
const MAX_REMARKS: usize = 16;

pub(super) struct Mosaic {
    columns: usize,
    /// Each with the column and row of its north-west sample. Where two have data, the earlier one wins.
    tiles: Vec<([usize; 2], Tile)>,
    options: ImportSettings,
}

/// A tile that a band of rows passes through. Columns and rows are the mosaic's.
struct CrossedTile<'a> {
    left: usize,
    top: usize,
    /// The rows of the band that lie in the tile.
    rows: Range<usize>,
    tile: &'a mut Tile,
}

impl Mosaic {
    /// Opens `files`, of which there is at least one. `name` stands for them all in errors.
    pub(super) fn open(
        name: &Path,
        files: &[PathBuf],
        options: &ImportSettings,
    ) -> Result<(Self, RasterInfo), FormatError> {
        let mut options = options.clone();
        let (first, mut whole) = Tile::open(&files[0], &options)?;
        // One guess serves for all: it saves decoding every tile, and no two can be read differently.
        options.encoding = options.encoding.or(whole.encoding);
        let tiles = match files {
            [_] => vec![([0, 0], first)],
            _ => join(name, first, &files[1..], &mut whole, &options)?,
        };
        let info = describe(name, whole, &options)?;
        Ok((Self { columns: info.size[0] as usize, tiles, options }, info))
    }

    pub(super) fn options(&self) -> &ImportSettings {
        &self.options
    }

    /// Fills `heights` with whole rows that exist.
    pub(super) fn read_rows(&mut self, first_row: usize, heights: &mut [f32]) -> Result<(), FormatError> {
        let Self { columns, tiles, options } = self;
        if let [(_, only)] = tiles.as_mut_slice() {
            return only.read_rows(first_row, heights, options);
        }
        let end_row = first_row + heights.len() / *columns;
        let mut crossed = Vec::new();
        for ([left, top], tile) in tiles {
            let rows = first_row.max(*top)..end_row.min(*top + tile.size[1]);
            if rows.is_empty() {
                tile.release()
            } else {
                crossed.push(CrossedTile { left: *left, top: *top, rows, tile })
            }
        }
        heights.fill(f32::NAN);
        // A tile for each thread at a time, so that many tiles over the same ground take no more memory than a few.
        for group in crossed.chunks_mut(rayon::current_num_threads()) {
            let parts = group.par_iter_mut().map(|CrossedTile { top, rows, tile, .. }| {
                let mut part = vec![0.0; rows.len() * tile.size[0]];
                tile.read_rows(rows.start - *top, &mut part, options).map(|()| part)
            });
            let parts: Vec<_> = parts.collect();
            for (CrossedTile { left, rows, tile, .. }, part) in group.iter().zip(parts) {
                for (row, from) in rows.clone().zip(part?.chunks_exact(tile.size[0])) {
                    let into = &mut heights[(row - first_row) * *columns + left..];
                    into.iter_mut().zip(from).for_each(|(old, &new)| *old = if old.is_nan() { new } else { *old });
                }
            }
        }
        Ok(())
    }
}

/// Places `first` and `others` on one grid, and turns `whole` from the first one's header into the mosaic's.
fn join(
    name: &Path,
    first: Tile,
    others: &[PathBuf],
    whole: &mut Header,
    options: &ImportSettings,
) -> Result<Vec<([usize; 2], Tile)>, FormatError> {
    let mut grid = placement_of(&first, whole)?.clone();
    let mut placed = vec![([0_i64; 2], first)];
    let mut mixed = false;
    for path in others {
        let (tile, header) = Tile::open(path, options)?;
        let corner = corner_on_grid(&tile, placement_of(&tile, &header)?, &grid, &placed[0].1.path)?;
        placed.push((corner, tile));
        mixed |= header.format != whole.format;
        for (all, own) in [(&mut whole.notes, header.notes), (&mut whole.warnings, header.warnings)] {
            for remark in own {
                if all.len() < MAX_REMARKS && !all.contains(&remark) {
                    all.push(remark);
                }
            }
        }
    }
    if let Some(turn) = grid.crs.full_turn() {
        wrap_longitudes(&mut placed, turn / grid.step[0]);
    }
    let start = [0, 1].map(|axis| placed.iter().map(|(corner, _)| corner[axis]).fold(i64::MAX, i64::min));
    let end = [0, 1]
        .map(|axis| placed.iter().map(|(corner, tile)| corner[axis] + tile.size[axis] as i64).fold(i64::MIN, i64::max));
    whole.size = checked_size(name, [0, 1].map(|axis| end[axis].abs_diff(start[axis])))?;
    grid.first_sample = [0, 1].map(|axis| grid.first_sample[axis] + start[axis] as f64 * grid.step[axis]);
    whole.placement = Some(grid);
    whole.format =
        format!("mosaic of {} tiles: {}{}", placed.len(), whole.format, if mixed { ", and others" } else { "" });

    let area = |[columns, rows]: [usize; 2]| columns as f64 * rows as f64;
    let covered = placed.iter().map(|(_, tile)| area(tile.size)).sum::<f64>() / area(whole.size);
    if covered < 1.0 {
        let remarks = if covered < 0.5 { &mut whole.warnings } else { &mut whole.notes };
        remarks.push(format!(
            "The tiles cover about {:.0}% of the mosaic; the gaps are voids.",
            (covered * 100.0).floor()
        ));
    }
    Ok(placed
        .into_iter()
        .map(|(corner, tile)| ([0, 1].map(|axis| (corner[axis] - start[axis]) as usize), tile))
        .collect())
}

/// Moves the western tiles a `turn` of columns east if that closes a gap of over half the globe, so that neighbours
/// across the 180th meridian stand side by side.
fn wrap_longitudes(placed: &mut [([i64; 2], Tile)], turn: f64) {
    let mut spans: Vec<_> = placed.iter().map(|([left, _], tile)| (*left, left + tile.size[0] as i64)).collect();
    spans.sort_unstable();
    let mut reached = spans[0].1;
    let after_gap = spans.into_iter().find(|&(left, right)| {
        let gap = left - reached;
        reached = reached.max(right);
        gap as f64 > turn / 2.0
    });
    if let Some((split, _)) = after_gap.filter(|_| (turn - turn.round()).abs() <= GRID_TOLERANCE) {
        placed
            .iter_mut()
            .filter(|([left, _], _)| *left < split)
            .for_each(|([left, _], _)| *left += turn.round() as i64);
    }
}

fn placement_of<'a>(tile: &Tile, header: &'a Header) -> Result<&'a Placement, FormatError> {
    let cause = "does not say where it lies, so it cannot join a mosaic; open it alone, or give it a world file";
    header.placement.as_ref().ok_or_else(|| FormatError::invalid(&tile.path, cause))
}

/// The column and row of the north-west sample of `tile` on `grid`, which is that of the file `reference`.
fn corner_on_grid(tile: &Tile, own: &Placement, grid: &Placement, reference: &Path) -> Result<[i64; 2], FormatError> {
    let refuse = |fault: String| {
        let advice = "leave one out, or resample them together with `gdalwarp TILES... OUT.tif`";
        Err(FormatError::invalid(&tile.path, format!("{fault} of {}; {advice}", reference.display())))
    };
    if !own.crs.agrees_with(&grid.crs) {
        return refuse(format!("its coordinate system, {}, is not the {}", own.crs, grid.crs));
    }
    let drift = |axis: usize| (own.step[axis] / grid.step[axis] - 1.0).abs() * tile.size[axis] as f64;
    if !(0..2).all(|axis| drift(axis) <= GRID_TOLERANCE) {
        let cell = |placement: &Placement| format!("{} x {}", placement.step[0] as f32, -placement.step[1] as f32);
        return refuse(format!("its spacing, {}, is not the {}", cell(own), cell(grid)));
    }
    let cells = [0, 1].map(|axis| (own.first_sample[axis] - grid.first_sample[axis]) / grid.step[axis]);
    let [east, south] = cells.map(|cells| (cells - cells.round()).abs());
    if !(east <= GRID_TOLERANCE && south <= GRID_TOLERANCE) {
        return refuse(format!("its samples lie {east:.2} of a column and {south:.2} of a row off the grid"));
    }
    // Through i32, which saturates far past the size limit and leaves room to add.
    Ok(cells.map(|cells| i64::from(cells.round() as i32)))
}

fn describe(name: &Path, header: Header, options: &ImportSettings) -> Result<RasterInfo, FormatError> {
    let Header { size, format, placement, likely_spacing, mut notes, mut warnings, .. } = header;
    let spacing = match (options.spacing, &placement, likely_spacing) {
        (Some(spacing), ..) => {
            notes.push("Spacing is set by terrain.spacing.".into());
            spacing
        }
        (None, Some(placement), _) => placement.spacing(name, size[1], &mut notes)?,
        (None, None, Some(spacing)) => spacing,
        (None, None, None) => {
            notes.push("The file gives no spacing, so 1 m is assumed; terrain.spacing sets another.".into());
            [1.0; 2]
        }
    };
    let (scale, offset) = options.scale_and_offset();
    if (scale, offset) != (1.0, 0.0) {
        notes.push(format!(
            "Heights are multiplied by {scale} (terrain.height_scale) and raised by {offset} m (terrain.height_offset)."
        ));
    }
    let size = size.map(|count| count as u32);
    if options.size.is_some_and(|given| given != size) {
        warnings.push("terrain.size is ignored: it is for raw files, and this input has a size of its own.".into());
    }
    let georeference = placement.as_ref().map(Placement::georeference);
    Ok(RasterInfo { size, spacing, georeference, format, notes, warnings })
}
