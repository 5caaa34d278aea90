//! An elevation map, and its chunks for those who draw it as meshes.

use serde::{Deserialize, Serialize};

use super::Geometry;
use super::stage::Array;

/// Its first sample is at the origin; columns run east (+X) and rows south (+Z).
#[derive(Serialize, Deserialize)]
pub struct Map {
    pub size: [usize; 2],
    pub spacing: [f32; 2],
    pub heights: Array<f32>,
}

impl Map {
    /// The linear colour of plain ground.
    pub const PLAIN: [u8; 4] = [70, 110, 40, 255];

    /// That of banded ground. It comes round every 1,200 m, so a wrong height shows as a wrong colour.
    pub fn color(height: f32) -> [u8; 4] {
        let wave = |shift: f32| (60.0 + 280.0 * ((height / 1200.0 + shift).rem_euclid(1.0) - 0.5).abs()) as u8;
        [wave(0.0), wave(0.25), wave(0.6), 255]
    }

    /// The first sample of each chunk of `cells` a side.
    pub fn chunks(&self, cells: usize) -> impl Iterator<Item = [usize; 2]> {
        let starts = move |axis: usize| (0..self.size[axis] - 1).step_by(cells);
        starts(1).flat_map(move |row| starts(0).map(move |column| [column, row]))
    }

    /// A chunk in world space, of every `stride`th sample. Its triangles are in bands that fit a vertex cache.
    pub fn chunk(&self, heights: &[f32], first: [usize; 2], cells: usize, stride: usize) -> Geometry {
        const BAND: usize = 8;
        let last = self.size.map(|samples| samples - 1);
        let [columns, rows]: [Vec<_>; 2] = [0, 1].map(|axis| {
            let end = (first[axis] + cells).min(last[axis]);
            (first[axis]..end).step_by(stride).chain([end]).collect()
        });
        let height = |column: usize, row: usize| heights[row.min(last[1]) * self.size[0] + column.min(last[0])];
        let mut chunk = Geometry::default();
        for (column, row) in rows.iter().flat_map(|row| columns.iter().map(|column| (*column, *row))) {
            let east = (height(column.saturating_sub(1), row) - height(column + 1, row)) / self.spacing[0];
            let south = (height(column, row.saturating_sub(1)) - height(column, row + 1)) / self.spacing[1];
            let length = (east * east + 4.0 + south * south).sqrt();
            chunk.positions.push([column as f32 * self.spacing[0], height(column, row), row as f32 * self.spacing[1]]);
            chunk.normals.push([east, 2.0, south].map(|part| part / length));
            chunk.colors.push(Self::color(height(column, row)));
        }
        let across = columns.len();
        for band in (0..across - 1).step_by(BAND) {
            for row in 0..rows.len() - 1 {
                for corner in (band..(band + BAND).min(across - 1)).map(|column| row * across + column) {
                    chunk.indices.extend([0, across, across + 1, 0, across + 1, 1].map(|step| (corner + step) as u32));
                }
            }
        }
        chunk
    }
}
