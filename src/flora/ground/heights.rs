//! A cache of the terrain's pyramid in small tiles, so that a height costs a lookup and not a synthesis.

use glam::{DVec2, IVec2, Vec2, Vec3};

use super::{GroundPoint, TerrainSample};
use crate::terrain::{Patch, Region, SourceError, Terrain, Urgency, corners_around};

/// Cells along a tile. With its margins it fills a `Patch`, and holds the parents of its four children.
const SIDE: i32 = 16;
/// Each level keeps this many tiles each way, toroidally, so tiles that are near each other never share a slot.
const KEPT: i32 = 16;
crate::gpu::shader_constants! { "terrain/constants.glsl":
    const INHERITED_EXPOSURE: f32;
    const CURVATURE_GAIN: f32;
}
/// Levels with a wider spacing than this many metres add too little exposure to be read.
const WIDEST_SPACING: f64 = 2000.0;

/// How far each vertex of a tile is a crest, up to 127, or a gully.
type Exposures = [[i8; VERTICES]; VERTICES];
const VERTICES: usize = SIDE as usize + 1;

/// Why the terrain could not be read.
pub(in crate::flora) enum GroundError {
    /// The source is loading it.
    NotReady,
    /// The source has failed.
    Source(SourceError),
}

impl From<SourceError> for GroundError {
    fn from(error: SourceError) -> Self {
        Self::Source(error)
    }
}

pub(in crate::flora) struct HeightCache {
    pub terrain: Terrain,
    /// Whether to block on a source that is not ready.
    pub wait: bool,
    /// The tile in each slot: its column, row and level.
    keys: Vec<(IVec2, u32)>,
    patches: Vec<Option<Patch>>,
    exposures: Vec<Exposures>,
    pub top_level: u32,
    /// No ground is higher than this, in the source's metres.
    pub max_height: f32,
    /// The tiles read or synthesised so far, which is most of what planting costs where plants are few.
    pub tiles_made: u64,
}

/// Where a point lies in one level of the cache.
struct Location {
    /// The slot of the tile that holds it.
    slot: usize,
    cell: IVec2,
    /// From 0 to 1 across the cell.
    within: Vec2,
}

fn bilinear(within: Vec2, corner: impl Fn(IVec2) -> f32) -> f32 {
    let row = |y| corner(IVec2::new(0, y)) * (1.0 - within.x) + corner(IVec2::new(1, y)) * within.x;
    row(0) * (1.0 - within.y) + row(1) * within.y
}

impl HeightCache {
    pub fn new(terrain: Terrain) -> Self {
        let top_level = level_for(&terrain, WIDEST_SPACING).max(terrain.detail_levels());
        let slots = (top_level as usize + 1) * (KEPT * KEPT) as usize;
        let mut heights = Self {
            wait: true,
            keys: vec![Default::default(); slots],
            patches: vec![None; slots],
            exposures: vec![Exposures::default(); slots],
            top_level,
            max_height: 0.0,
            tiles_made: 0,
            terrain,
        };
        heights.forget();
        heights
    }

    /// For when the source has changed.
    pub fn forget(&mut self) {
        self.keys.fill((IVec2::ZERO, u32::MAX));
        self.max_height = self.terrain.bounds(0, self.terrain.extent(0))[1];
    }

    /// The coarsest level whose samples are at most `metres` apart, or else the finest.
    pub fn level_for(&self, metres: f64) -> u32 {
        level_for(&self.terrain, metres).min(self.top_level)
    }

    /// The slot of a tile that touches the map.
    #[inline]
    fn slot(&mut self, tile: IVec2, level: u32) -> Result<usize, GroundError> {
        let slot = ((level as i32 * KEPT + (tile.y & (KEPT - 1))) * KEPT + (tile.x & (KEPT - 1))) as usize;
        if self.keys[slot] != (tile, level) {
            self.make(slot, tile, level)?;
        }
        Ok(slot)
    }

    fn make(&mut self, slot: usize, tile: IVec2, level: u32) -> Result<(), GroundError> {
        let parent = (level < self.top_level).then(|| self.slot(tile >> 1, level + 1)).transpose()?;
        let (terrain, region) = (&self.terrain, Region::inclusive(tile * SIDE - 2, (tile + 1) * SIDE + 3));
        if level >= terrain.detail_levels() && !self.wait && !terrain.request(level, region, Urgency::Now) {
            return Err(GroundError::NotReady);
        }
        let patch = Patch::read_knowing(terrain, level, region, parent.map_or(&[], |at| &self.patches[at..=at]))?;
        let exposures = exposures(terrain, &patch, tile, parent.map(|parent| &self.exposures[parent]));
        (self.keys[slot], self.patches[slot], self.exposures[slot]) = ((tile, level), Some(patch), exposures);
        self.tiles_made += 1;
        Ok(())
    }

    /// Finds `point` in `level`. It is on the map, and is given in cells of level 0.
    #[inline]
    fn locate(&mut self, point: DVec2, level: u32) -> Result<Location, GroundError> {
        let point = point / f64::from(1 << level);
        // Faster than `floor`, which is a library call on the baseline instruction set.
        let cell = (point + f64::from(1 << 29)).as_ivec2() - (1 << 29);
        Ok(Location {
            slot: self.slot(cell >> SIDE.ilog2(), level)?,
            cell,
            within: (point - cell.as_dvec2()).as_vec2(),
        })
    }

    /// The source's height at `point`, between the samples of `level`.
    #[inline]
    pub fn height(&mut self, point: DVec2, level: u32) -> Result<f32, GroundError> {
        let Location { slot, cell, within } = self.locate(point, level)?;
        Ok(self.patches[slot].as_ref().map_or(0.0, |patch| bilinear(within, |corner| patch.at(cell + corner))))
    }

    /// The terrain at `point`, as `level` has it.
    pub fn sample(&mut self, point: DVec2, level: u32) -> Result<TerrainSample, GroundError> {
        let height = self.height(point, level)?;
        let Location { slot, cell, within } = self.locate(point, level)?;
        let normal = self.patches[slot].as_ref().map_or(Vec3::Y, |patch| self.normal(patch, cell, within));
        let (exposures, local) = (&self.exposures[slot], cell & (SIDE - 1));
        let exposure = bilinear(within, |at| exposures[(local.y + at.y) as usize][(local.x + at.x) as usize].into());
        Ok(TerrainSample { height, normal, exposure: exposure / 127.0 })
    }

    /// The finest level at `point`, or `None` in a hole. It is synthesised from the tile of `level`, so plants that
    /// are far apart do not pay for the ground between them.
    pub fn ground_at(&mut self, point: DVec2, level: u32) -> Result<Option<GroundPoint>, GroundError> {
        let slot = self.locate(point, level)?.slot;
        let (terrain, corners) = (&self.terrain, corners_around(point));
        let (cell, read) = (corners[0].0, &mut None);
        let around = Region::inclusive(cell - 1, cell + 2);
        if level > terrain.detail_levels() && !self.wait && !terrain.request(0, around, Urgency::Now) {
            return Err(GroundError::NotReady);
        }
        if terrain.is_hole(point)? {
            return Ok(None);
        }
        let patch = match &self.patches[slot] {
            Some(patch) if level == 0 => patch,
            _ => read.insert(Patch::read_knowing(terrain, 0, around, &self.patches[slot..=slot])?),
        };
        let [first, side, last] = corners.map(|(sample, _)| patch.at(sample));
        let rise = Vec2::new(side - first, last - side);
        let rise = if corners[1].0.x > cell.x { rise } else { Vec2::new(rise.y, rise.x) };
        let height: f64 = corners.into_iter().map(|(sample, weight)| weight * f64::from(patch.at(sample))).sum();
        Ok(Some(GroundPoint {
            height: terrain.settings().origin.y + height,
            normal: self.normal(patch, cell, (point - cell.as_dvec2()).as_vec2()),
            flatness: (rise / terrain.cell_size(0).as_vec2()).extend(1.0).length_recip(),
        }))
    }

    fn normal(&self, patch: &Patch, cell: IVec2, within: Vec2) -> Vec3 {
        let rise =
            |x, y| neighbours(patch, cell + IVec2::new(x, y), 1) - neighbours(patch, cell + IVec2::new(x, y), -1);
        let rise = rise(0, 0).lerp(rise(1, 0), within.x).lerp(rise(0, 1).lerp(rise(1, 1), within.x), within.y);
        let slope = rise / (2.0 * self.terrain.cell_size(patch.level as i32).as_vec2());
        Vec3::new(-slope.x, 1.0, -slope.y).normalize()
    }
}

/// As `glsl/clipmap/shading.comp` finds them: the tile's own curvature, and most of what its parent has.
fn exposures(terrain: &Terrain, patch: &Patch, tile: IVec2, parent: Option<&Exposures>) -> Exposures {
    let (first, in_parent) = (tile * SIDE, ((tile & 1) * SIDE).as_usizevec2());
    let mut heights = [[0.0; VERTICES + 2]; VERTICES + 2];
    for (y, row) in (-1..).zip(&mut heights) {
        (-1..).zip(row).for_each(|(x, height)| *height = patch.at(first + IVec2::new(x, y)));
    }
    let (per_metre, extent) =
        (terrain.cell_size(patch.level as i32).as_vec2().recip(), terrain.extent(patch.level as i32));
    let mut exposures = Exposures::default();
    for (y, row) in exposures.iter_mut().enumerate() {
        for (x, exposure) in row.iter_mut().enumerate() {
            let before = Vec2::new(heights[y + 1][x], heights[y][x + 1]);
            let after = Vec2::new(heights[y + 1][x + 2], heights[y + 2][x + 1]);
            let (slope, sample) = (0.5 * (after - before) * per_metre, first + IVec2::new(x as i32, y as i32));
            // At the map's edge a slope would look like a crest.
            let is_inner = sample.cmpgt(extent.start) & sample.cmplt(extent.end - 1);
            let bend = Vec2::select(is_inner, (2.0 * heights[y + 1][x + 1] - before - after) * per_metre, Vec2::ZERO);
            let mut sum = 127.0 * CURVATURE_GAIN * bend.element_sum() / (1.0 + slope.length_squared()).sqrt();
            if let Some(parent) = parent {
                let at = |right: usize, down: usize| {
                    f32::from(parent[(in_parent.y + y + down) / 2][(in_parent.x + x + right) / 2])
                };
                sum += INHERITED_EXPOSURE * 0.25 * (at(0, 0) + at(1, 0) + at(0, 1) + at(1, 1));
            }
            *exposure = (sum + 0.5_f32.copysign(sum)) as i8;
        }
    }
    exposures
}

/// The heights `step` samples east, and as many south.
fn neighbours(patch: &Patch, sample: IVec2, step: i32) -> Vec2 {
    Vec2::new(patch.at(sample + IVec2::X * step), patch.at(sample + IVec2::Y * step))
}

fn level_for(terrain: &Terrain, metres: f64) -> u32 {
    ((metres / terrain.cell_size(0).max_element()).log2() as u32).min(24)
}

/// World heights between which the terrain lies from `low` to `high`, whichever levels up to `level` it is drawn with.
/// It never blocks.
pub(in crate::flora) fn height_range(terrain: &Terrain, [low, high]: [DVec2; 2], level: u32) -> [f64; 2] {
    let [low, high] = [low, high].map(|place| terrain.nearest_on_map(terrain.to_cells(place)));
    let finest = Region::inclusive(low.floor().as_ivec2(), high.ceil().as_ivec2());
    let level = level.max((finest.size().max_element() as u32 / 4).next_power_of_two().ilog2());
    let (region, around) = (finest.coarser(level), finest.coarser(level).grown(2));
    // The source's own bounds are loose by the height of a hill where most levels are synthesised.
    let is_worth_reading = level < terrain.detail_levels() && terrain.request(level, around, Urgency::Ahead);
    let patch = is_worth_reading.then(|| Patch::read(terrain, level, around).ok()).flatten();
    let range = patch.map_or_else(|| terrain.bounds(level, region), |patch| patch.synthesised_bounds(terrain, region));
    range.map(|height| terrain.settings().origin.y + f64::from(height))
}
