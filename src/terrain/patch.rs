//! A small rectangle of one level's heights. It is a fixed array, so that queries allocate nothing.

use glam::{IVec2, Vec2};

use super::range::range;
use super::subdivision::{four_point, four_point_rise, parents};
use super::{Region, SourceError, Terrain};

#[derive(Clone)]
pub(crate) struct Patch {
    pub level: u32,
    /// The part of what was asked for that lies on the map.
    pub region: Region,
    heights: [f32; Self::MAX_SIDE * Self::MAX_SIDE],
}

impl Patch {
    pub const MAX_SIDE: usize = 22;

    fn empty(terrain: &Terrain, level: u32, region: Region) -> Self {
        Self { level, region: terrain.clamp(level, region), heights: [0.0; _] }
    }

    /// Reads or synthesises `region` of `level`. It may block, as the source may.
    pub fn read(terrain: &Terrain, level: u32, region: Region) -> Result<Self, SourceError> {
        Self::read_knowing(terrain, level, region, &[])
    }

    /// The same, but synthesis starts from the finest of `known` that covers what it needs.
    pub fn read_knowing(
        terrain: &Terrain,
        level: u32,
        region: Region,
        known: &[Option<Self>],
    ) -> Result<Self, SourceError> {
        if level >= terrain.detail_levels() {
            let mut patch = Self::empty(terrain, level, region);
            terrain.read_data(level, patch.region, &mut patch.heights[..patch.region.len()])?;
            return Ok(patch);
        }
        let needed = terrain.clamp(level + 1, parents(terrain.clamp(level, region)));
        match known
            .iter()
            .flatten()
            .find(|patch| patch.level == level + 1 && patch.region.intersection(needed) == needed)
        {
            Some(parent) => Ok(parent.refine(terrain, region)),
            None => Ok(Self::read_knowing(terrain, level + 1, needed, known)?.refine(terrain, region)),
        }
    }

    /// Synthesises `region` of the next finer level, whose parents this patch holds.
    pub fn refine(&self, terrain: &Terrain, region: Region) -> Self {
        let mut finer = Self::empty(terrain, self.level - 1, region);
        let (synthesis, width) = (terrain.synthesis(finer.level as i32), self.region.size().x as usize);
        for (sample, height) in finer.region.samples().zip(&mut finer.heights) {
            let (odd_x, odd_y) = (sample.x & 1 == 1, sample.y & 1 == 1);
            let taps =
                [-1, 0, 1, 2].map(|tap| (self.region.nearest((sample >> 1) + tap) - self.region.start).as_usizevec2());
            let (mut heights, mut rises) = ([0.0; 4], [0.0; 4]);
            for ((tap, height), rise) in taps.iter().zip(&mut heights).zip(&mut rises) {
                let row = &self.heights[tap.y * width..];
                let row = [row[taps[0].x], row[taps[1].x], row[taps[2].x], row[taps[3].x]];
                (*height, *rise) = (four_point(row, odd_x), four_point_rise(row, odd_x));
            }
            let rise = Vec2::new(four_point(rises, odd_y), four_point_rise(heights, odd_y));
            *height = four_point(heights, odd_y) + synthesis.residual(sample, rise);
        }
        finer
    }

    /// The height of `sample`; past the map's edge, the edge's.
    pub fn at(&self, sample: IVec2) -> f32 {
        self.heights[self.region.index_of(self.region.nearest(sample))]
    }

    /// Every sample with its height.
    pub fn iter(&self) -> impl Iterator<Item = (IVec2, f32)> {
        self.region.samples().zip(self.heights.iter().copied())
    }

    /// Bounds of all that is synthesised between the samples of `region`. The patch holds two more on every side.
    pub fn synthesised_bounds(&self, terrain: &Terrain, region: Region) -> [f32; 2] {
        let [low, high] = range(region.samples().map(|sample| self.at(sample)));
        let bend = |sample: IVec2, step: IVec2| {
            (self.at(sample - step) - 2.0 * self.at(sample) + self.at(sample + step)).abs()
        };
        let bends = region.grown(1).samples().map(|sample| Vec2::new(bend(sample, IVec2::X), bend(sample, IVec2::Y)));
        // Each step leaves the chords by at most an eighth of the second difference, and halves it. So the limit stays
        // within a quarter along one axis, and filtering along the other raises that to a third.
        let slack = bends.fold(Vec2::ZERO, Vec2::max).element_sum() / 3.0 + terrain.synthesis_limit(self.level);
        [low - slack, high + slack]
    }
}
