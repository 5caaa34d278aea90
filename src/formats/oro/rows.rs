//! A pyramid read back as rows.

use glam::UVec2;
use rayon::prelude::*;

use super::Pyramid;
use super::codec::Tile;
use super::layout::TileKey;
use crate::formats::{FormatError, Raster, RasterInfo};

/// The finest level of a [`Pyramid`] as a [`Raster`], with NaN in voids.
///
/// It keeps one row of tiles of each level, about 2 KB for each column of the map, and decodes on the current rayon
/// pool.
pub struct PyramidRaster {
    pyramid: Pyramid,
    /// For each level, the row of tiles that was decoded last.
    bands: Vec<Band>,
}

#[derive(Default)]
struct Band {
    row: Option<u32>,
    tiles: Vec<Tile>,
}

impl Pyramid {
    /// Reads the finest level in rows, with NaN in voids.
    pub fn into_raster(self) -> PyramidRaster {
        PyramidRaster { bands: (0..=self.layout().top()).map(|_| Band::default()).collect(), pyramid: self }
    }
}

impl PyramidRaster {
    /// The file that is being read.
    pub fn pyramid(&self) -> &Pyramid {
        &self.pyramid
    }

    /// Decodes one row of level 0's tiles, and whichever rows above it are missing.
    fn load(&mut self, finest_row: u32) -> Result<(), FormatError> {
        for level in (0..self.bands.len()).rev() {
            let row = finest_row >> level;
            if self.bands[level].row == Some(row) {
                continue;
            }
            self.bands[level] = Band::default();
            let parents = self.bands.get(level + 1);
            let decode = |column: u32| {
                let parent = parents.map(|band| &band.tiles[column as usize / 2]);
                self.pyramid.decode(TileKey::new(level as u32, column, row), parent)
            };
            // Every result is gathered first, so that the error is the westernmost whichever thread is quicker.
            let tiles: Vec<_> = (0..self.pyramid.layout().tiles(level as u32).x).into_par_iter().map(decode).collect();
            self.bands[level] = Band { row: Some(row), tiles: tiles.into_iter().collect::<Result<_, _>>()? };
        }
        Ok(())
    }
}

impl Raster for PyramidRaster {
    fn info(&self) -> &RasterInfo {
        self.pyramid.info()
    }

    fn read_rows(&mut self, first_row: u32, heights: &mut [f32]) -> Result<(), FormatError> {
        let [columns, rows] = self.info().size;
        let (width, count) = (columns as usize, heights.len());
        if !count.is_multiple_of(width) || u64::from(first_row) + (count / width) as u64 > u64::from(rows) {
            let cause = format!("{count} heights from row {first_row} are not whole rows of its {columns} x {rows}");
            return Err(FormatError::invalid(self.pyramid.path(), cause));
        }
        for (mut out, row) in heights.chunks_exact_mut(width).zip(first_row..) {
            let first = self.pyramid.layout().owner(0, UVec2::new(0, row));
            self.load(first.at.y)?;
            let local_row = (row - first.first_sample().y) as usize;
            for (tile, column) in self.bands[0].tiles.iter().zip(0..) {
                let owned = self.pyramid.layout().owned_size(TileKey::new(0, column, first.at.y)).x as usize;
                let (part, rest) = out.split_at_mut(owned);
                part.copy_from_slice(&tile.row(local_row)[..owned]);
                let start = local_row * tile.width;
                tile.find_voids(start..start + owned, |place| part[place] = f32::NAN);
                out = rest;
            }
        }
        Ok(())
    }
}

impl std::fmt::Debug for PyramidRaster {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("PyramidRaster").field("pyramid", &self.pyramid).finish_non_exhaustive()
    }
}
