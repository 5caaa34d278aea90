//! Heights held in memory.

mod bounds;
mod depths;
mod fill;
mod relief;
mod shared_height;
mod spline;

use std::fmt;
use std::sync::Mutex;

use glam::{IVec2, UVec2};

use self::bounds::BoundsPyramid;
use self::shared_height::SharedHeight;
use super::{HeightSource, Region, SourceError, Voids, last_sample};

/// A map that fits in memory, and that can be edited through a shared reference while it is drawn.
///
/// It takes under five bytes a sample. Reading never waits, not even for a [`write`](Self::write).
pub struct HeightGrid {
    size: UVec2,
    heights: Vec<SharedHeight>,
    bounds: BoundsPyramid,
    /// A bit for each sample; empty when there is no hole.
    holes: Vec<u64>,
    /// Two writers could each leave bounds that miss the other's heights.
    writer: Mutex<()>,
}

/// Why a [`HeightGrid`] could not be made or edited.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GridError {
    /// The heights do not fill the grid or region exactly.
    #[error("{actual} heights were given for {expected} samples; give one for each, row by row")]
    WrongLength {
        /// Columns times rows.
        expected: usize,
        /// The number of heights given.
        actual: usize,
    },
    /// The grid is empty, or all void.
    #[error("the grid has no valid sample; give it at least one finite height")]
    NoValidSample,
    /// The grid has more than [`HeightGrid::MAX_SAMPLES`] samples.
    #[error("{} x {} samples are more than the 2^30 that are held in memory; bake them into a pyramid", .0.x, .0.y)]
    TooLarge(UVec2),
    /// An edit reaches off the map.
    #[error("the samples from {} up to {} reach off the map; clip the region to it", .0.start, .0.end)]
    OffTheMap(Region),
    /// An edit holds NaN or an infinity.
    #[error("the new height of sample {0} is not finite; an edit cannot make a void")]
    NotFinite(IVec2),
}

impl HeightGrid {
    /// The most samples that a grid holds: 32,768 by 32,768.
    pub const MAX_SAMPLES: u64 = 1 << 30;

    /// A grid of `size` columns and rows from `heights` in metres, north row first. What is not finite is a void.
    ///
    /// Voids get heights that carry on the ground around them, within the range of the valid ones, whether or not they
    /// are drawn.
    pub fn new(size: UVec2, mut heights: Vec<f32>, voids: Voids) -> Result<Self, GridError> {
        check_length(sample_count(size)?, &heights)?;
        let valid = heights.iter().filter(|height| height.is_finite()).count();
        if valid == 0 {
            return Err(GridError::NoValidSample);
        }
        let mut holes = Vec::new();
        if valid < heights.len() {
            if voids == Voids::Holes {
                let pack = |run: &[f32]| run.iter().rfold(0, |bits, height| bits << 1 | u64::from(!height.is_finite()));
                holes = heights.chunks(64).map(pack).collect();
            }
            fill::fill_voids(size, &mut heights);
        }
        let heights: Vec<_> = heights.into_iter().map(SharedHeight::new).collect();
        let bounds = BoundsPyramid::new(size, &heights);
        Ok(Self { size, heights, bounds, holes, writer: Mutex::new(()) })
    }

    /// A grid whose heights are `height` of each column and row. Voids are filled.
    pub fn from_fn(size: UVec2, height: impl FnMut(IVec2) -> f32) -> Result<Self, GridError> {
        let count = sample_count(size)?;
        if count == 0 {
            return Err(GridError::NoValidSample);
        }
        let mut heights = Vec::with_capacity(count);
        heights.extend(Region::new(IVec2::ZERO, size.as_ivec2()).samples().map(height));
        Self::new(size, heights, Voids::Fill)
    }

    /// Replaces `region` with `heights`, row by row. Holes stay holes. On an error nothing has changed.
    ///
    /// A reader on another thread may see the edit half done, so mark the region as changed after this returns.
    pub fn write(&self, region: Region, heights: &[f32]) -> Result<(), GridError> {
        check_length(region.len(), heights)?;
        if region.is_empty() {
            return Ok(());
        }
        if region.intersection(Region::new(IVec2::ZERO, self.size.as_ivec2())) != region {
            return Err(GridError::OffTheMap(region));
        }
        if let Some((sample, _)) = region.samples().zip(heights).find(|(_, height)| !height.is_finite()) {
            return Err(GridError::NotFinite(sample));
        }
        let _alone = crate::sync::lock(&self.writer);
        for (sample, &height) in region.samples().zip(heights) {
            self.heights[sample.y as usize * self.size.x as usize + sample.x as usize].set(height);
        }
        self.bounds.refresh(region, &self.heights);
        Ok(())
    }

    /// Fills `values` with `value_at` the index in level 0 of each sample in `region` of `level`.
    fn gather<T>(
        &self,
        level: u32,
        region: Region,
        values: &mut [T],
        value_at: impl Fn(usize) -> T,
    ) -> Result<(), GridError> {
        check_length(region.len(), values)?;
        if region.is_empty() {
            return Ok(());
        }
        if region.intersection(Region::inclusive(IVec2::ZERO, last_sample(self.size, level))) != region {
            return Err(GridError::OffTheMap(region));
        }
        let finest = |sample: i32, count: u32| ((sample as u64) << level.min(32)).min(u64::from(count) - 1) as usize;
        for (y, row) in (region.start.y..).zip(values.chunks_exact_mut(region.size().x as usize)) {
            let row_start = finest(y, self.size.y) * self.size.x as usize;
            for (x, value) in (region.start.x..).zip(row) {
                *value = value_at(row_start + finest(x, self.size.x));
            }
        }
        Ok(())
    }
}

impl HeightSource for HeightGrid {
    fn size(&self) -> Option<UVec2> {
        Some(self.size)
    }

    fn read(&self, level: u32, region: Region, heights: &mut [f32]) -> Result<(), SourceError> {
        let all = self.heights.as_slice();
        Ok(self.gather(level, region, heights, |index| all[index].get())?)
    }

    fn bounds(&self, region: Region) -> [f32; 2] {
        // What lies off the map is answered by the nearest edge, so that the result is always finite.
        let edge = self.size.as_ivec2() - 1;
        let first = region.start.clamp(IVec2::ZERO, edge);
        let last = region.end.saturating_sub(IVec2::ONE).clamp(first, edge);
        self.bounds.of(Region::inclusive(first, last), &self.heights)
    }

    fn has_holes(&self) -> bool {
        !self.holes.is_empty()
    }

    fn read_holes(&self, level: u32, region: Region, holes: &mut [bool]) -> Result<(), SourceError> {
        let is_hole = |index: usize| self.holes.get(index / 64).is_some_and(|bits| bits >> (index % 64) & 1 == 1);
        Ok(self.gather(level, region, holes, is_hole)?)
    }
}

impl fmt::Debug for HeightGrid {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("HeightGrid").field("size", &self.size).finish_non_exhaustive()
    }
}

fn sample_count(size: UVec2) -> Result<usize, GridError> {
    let count = u64::from(size.x) * u64::from(size.y);
    if count > HeightGrid::MAX_SAMPLES { Err(GridError::TooLarge(size)) } else { Ok(count as usize) }
}

fn check_length<T>(expected: usize, values: &[T]) -> Result<(), GridError> {
    if values.len() == expected { Ok(()) } else { Err(GridError::WrongLength { expected, actual: values.len() }) }
}
