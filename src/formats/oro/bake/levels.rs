//! The rows of every level, in the order that the encoder needs them.
//!
//! Coarse tiles are coded first, but span far more rows of the source than fit in memory. So a first pass over the
//! source writes the coarse levels to a scratch file, and a second makes the fine ones as they are needed.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::{ControlFlow, RangeInclusive};
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::Progress;
use super::cascade::{Cascade, Row};
use crate::formats::oro::codec::{NO_RANGE, height_range, union};
use crate::formats::oro::layout::Layout;
use crate::formats::{FormatError, FormatErrorKind, Raster, RasterSummary};

/// Each level later would quarter the scratch file and double the rows in memory, now 1,024.
const FIRST_SPILLED_LEVEL: u32 = 3;
/// About this many samples are asked of the source at once, in no fewer than `FEWEST_ROWS` rows.
const BAND_SAMPLES: usize = 1 << 21;
const FEWEST_ROWS: usize = 16;

const NOTHING_READ: RasterSummary = RasterSummary { min: NO_RANGE[0], max: NO_RANGE[1], missing: 0 };

/// The source, read twice from north to south.
pub(super) struct Passes<'a> {
    source: &'a mut dyn Raster,
    progress: &'a mut dyn FnMut(Progress) -> ControlFlow<()>,
    output: &'a Path,
    rows_done: u64,
    band: Vec<f32>,
    /// Of the rows of this pass.
    pub summary: RasterSummary,
}

impl<'a> Passes<'a> {
    pub fn new(
        source: &'a mut dyn Raster,
        progress: &'a mut dyn FnMut(Progress) -> ControlFlow<()>,
        output: &'a Path,
    ) -> Self {
        Self { source, progress, output, rows_done: 0, band: Vec::new(), summary: NOTHING_READ }
    }

    pub fn report(&mut self) -> Result<(), FormatError> {
        let rows_total = 2 * u64::from(self.source.info().size[1]);
        match (self.progress)(Progress { rows_done: self.rows_done, rows_total }) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(FormatError::new(self.output, FormatErrorKind::Cancelled)),
        }
    }

    fn next_band(&mut self) -> Result<Vec<Row>, FormatError> {
        self.report()?;
        let [width, height] = self.source.info().size.map(|count| count as usize);
        let first = (self.rows_done % height as u64) as usize;
        let count = (BAND_SAMPLES / width).clamp(FEWEST_ROWS, 1024).min(height - first);
        self.band.resize(count * width, 0.0);
        self.source.read_rows(first as u32, &mut self.band)?;
        self.rows_done += count as u64;
        let rows = self.band.par_chunks(width).map(Row::from_source);
        let (ranges, rows): (Vec<_>, Vec<_>) = rows.map(|row| (height_range(&row.filled), row)).unzip();
        let summary = &mut self.summary;
        [summary.min, summary.max] = ranges.into_iter().fold([summary.min, summary.max], union);
        summary.missing += rows.iter().flat_map(|row| &row.voids).filter(|&&void| void).count() as u64;
        Ok(rows)
    }
}

/// The rows of one level that are in memory.
#[derive(Default)]
struct Window {
    first: u32,
    rows: VecDeque<Arc<Row>>,
}

pub(super) struct Levels<'a> {
    pub passes: Passes<'a>,
    spill: Spill,
    cascade: Cascade,
    windows: [Window; FIRST_SPILLED_LEVEL as usize],
}

impl<'a> Levels<'a> {
    /// Makes the first pass.
    pub fn survey(mut passes: Passes<'a>, layout: &Layout) -> Result<(Self, RasterSummary), FormatError> {
        let output = passes.output;
        let mut spill = Spill::beside(output, layout).map_err(|error| FormatError::io(output, error))?;
        let (mut cascade, mut finished) = (Cascade::new(layout, layout.top()), Vec::new());
        while passes.rows_done <= layout.last_sample(0).y.into() {
            passes.next_band()?.into_iter().for_each(|row| cascade.push(0, row, &mut finished));
            for (level, row) in finished.drain(..).filter(|(level, _)| *level >= FIRST_SPILLED_LEVEL) {
                spill.append(level, &row).map_err(|error| FormatError::io(output, error))?;
            }
        }
        let summary = std::mem::replace(&mut passes.summary, NOTHING_READ);
        let cascade = Cascade::new(layout, layout.top().min(FIRST_SPILLED_LEVEL - 1));
        Ok((Self { passes, spill, cascade, windows: Default::default() }, summary))
    }

    /// Rows of `level`. It forgets those before them, so each level must be read from north to south.
    pub fn rows(&mut self, level: u32, rows: RangeInclusive<u32>) -> Result<Vec<Arc<Row>>, FormatError> {
        if level >= FIRST_SPILLED_LEVEL {
            let rows: io::Result<_> = rows.map(|row| self.spill.read(level, row).map(Arc::new)).collect();
            return rows.map_err(|error| FormatError::io(self.passes.output, error));
        }
        self.release(level, *rows.start());
        let (count, mut finished) = (rows.count(), Vec::new());
        while self.windows[level as usize].rows.len() < count {
            self.passes.next_band()?.into_iter().for_each(|row| self.cascade.push(0, row, &mut finished));
            finished.drain(..).for_each(|(level, row)| self.windows[level as usize].rows.push_back(row));
        }
        Ok(self.windows[level as usize].rows.iter().take(count).cloned().collect())
    }

    /// Forgets the rows of `level` before `row`.
    pub fn release(&mut self, level: u32, row: u32) {
        if let Some(window) = self.windows.get_mut(level as usize) {
            window.rows.drain(..(row - window.first) as usize);
            window.first = row;
        }
    }
}

/// Whole levels in a file without a name, which goes away however the process ends.
struct Spill {
    file: File,
    levels: Vec<SpilledLevel>,
}

struct SpilledLevel {
    start: u64,
    width: usize,
    rows_written: u32,
}

impl SpilledLevel {
    /// A height and a void flag for each sample.
    fn offset(&self, row: u32) -> u64 {
        self.start + u64::from(row) * self.width as u64 * 5
    }
}

impl Spill {
    /// The output's own disk is the one known to have room; the system's temporary folder may be memory.
    fn beside(output: &Path, layout: &Layout) -> io::Result<Self> {
        let folder = output.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let file = tempfile::tempfile_in(folder).or_else(|_| tempfile::tempfile())?;
        let (mut levels, mut start) = (Vec::new(), 0);
        for size in (FIRST_SPILLED_LEVEL..=layout.top()).map(|level| layout.last_sample(level) + 1) {
            let level = SpilledLevel { start, width: size.x as usize, rows_written: 0 };
            start = level.offset(size.y);
            levels.push(level);
        }
        Ok(Self { file, levels })
    }

    fn append(&mut self, level: u32, row: &Row) -> io::Result<()> {
        let level = &mut self.levels[(level - FIRST_SPILLED_LEVEL) as usize];
        let mut bytes = bytemuck::cast_slice(&row.filled).to_vec();
        bytes.extend(row.voids.iter().map(|&void| u8::from(void)));
        bytes.resize(level.width * 5, 0);
        self.file.seek(SeekFrom::Start(level.offset(level.rows_written)))?;
        level.rows_written += 1;
        self.file.write_all(&bytes)
    }

    fn read(&mut self, level: u32, row: u32) -> io::Result<Row> {
        let level = &self.levels[(level - FIRST_SPILLED_LEVEL) as usize];
        let (mut filled, mut voids) = (vec![0.0; level.width], vec![0; level.width]);
        self.file.seek(SeekFrom::Start(level.offset(row)))?;
        self.file.read_exact(bytemuck::cast_slice_mut(&mut filled))?;
        self.file.read_exact(&mut voids)?;
        Ok(Row::new(filled, voids.into_iter().map(|void| void != 0).collect()))
    }
}
