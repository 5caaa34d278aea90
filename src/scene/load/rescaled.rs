//! A pyramid's heights under a scene's scale and offset, which other files get as they are read.

use glam::UVec2;

use crate::formats::{FormatError, Raster, RasterInfo};
use crate::terrain::{HeightSource, Region, SourceError, Urgency};

#[derive(Clone, Copy, Debug)]
pub(in crate::scene) struct Rescale {
    pub scale: f64,
    pub offset: f64,
}

impl Rescale {
    fn apply(self, heights: &mut [f32]) {
        // Skipped when it would change nothing, so that the sign of a zero survives too.
        if (self.scale, self.offset) != (1.0, 0.0) {
            heights.iter_mut().for_each(|height| *height = (f64::from(*height) * self.scale + self.offset) as f32);
        }
    }

    pub fn range(self, mut range: [f32; 2]) -> [f32; 2] {
        self.apply(&mut range);
        [range[0].min(range[1]), range[0].max(range[1])]
    }
}

pub(in crate::scene) struct Rescaled<T> {
    pub inner: T,
    pub rescale: Rescale,
    /// The pyramid's, with the scene's spacing.
    pub info: RasterInfo,
}

impl<T: Raster> Raster for Rescaled<T> {
    fn info(&self) -> &RasterInfo {
        &self.info
    }

    fn read_rows(&mut self, first_row: u32, heights: &mut [f32]) -> Result<(), FormatError> {
        self.inner.read_rows(first_row, heights).map(|()| self.rescale.apply(heights))
    }
}

impl<T: HeightSource> HeightSource for Rescaled<T> {
    fn size(&self) -> Option<UVec2> {
        self.inner.size()
    }

    fn read(&self, level: u32, region: Region, heights: &mut [f32]) -> Result<(), SourceError> {
        self.inner.read(level, region, heights).map(|()| self.rescale.apply(heights))
    }

    fn bounds(&self, region: Region) -> [f32; 2] {
        self.rescale.range(self.inner.bounds(region))
    }

    fn has_holes(&self) -> bool {
        self.inner.has_holes()
    }

    fn read_holes(&self, level: u32, region: Region, holes: &mut [bool]) -> Result<(), SourceError> {
        self.inner.read_holes(level, region, holes)
    }

    fn request(&self, level: u32, region: Region, urgency: Urgency) -> bool {
        self.inner.request(level, region, urgency)
    }
}
