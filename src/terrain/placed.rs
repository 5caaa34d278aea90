//! A height source placed in the world, with its synthesised levels.

use std::sync::Arc;

use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};

use super::fractal::{self, Fractal};
use super::subdivision::{HEIGHT_LIMIT, parents};
use super::synthesis::Synthesis;
use super::{HeightSource, Region, SourceError, Urgency};
use crate::error::{Error, Result};
use crate::hash::hash;

/// How far from the origin a terrain may reach, in finest cells. It leaves room in an `i32` for a window around the
/// edge, at twice the resolution.
const REACH: i32 = 1 << 28;
/// No four-point surface strays from zero by more than this many times its largest control point.
const FOUR_POINT_GAIN: f32 = 1.7;

/// Where a terrain stands, and what is added to its data.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TerrainSettings {
    /// Where column 0 of row 0 stands at a height of zero.
    pub origin: DVec3,
    /// Metres between columns (east) and between rows (south).
    pub spacing: DVec2,
    /// Synthesised levels finer than the data, each with half the spacing. The data's own samples keep their heights.
    pub detail_levels: u32,
    /// How rugged the synthesised levels are, from 0 (smooth) to 4. The default is 1.
    ///
    /// Normals are a level finer than the geometry, so with no detail levels it still roughens the shading of slopes.
    pub roughness: f32,
    /// Picks one of the possible noises.
    pub seed: u32,
}

impl Default for TerrainSettings {
    fn default() -> Self {
        Self { origin: DVec3::ZERO, spacing: DVec2::ONE, detail_levels: 0, roughness: 1.0, seed: 0 }
    }
}

/// Ground in the world: what a clipmap draws, and what height and ray queries answer for. Clones share the source.
#[derive(Clone)]
pub struct Terrain {
    source: Arc<dyn HeightSource>,
    settings: TerrainSettings,
    /// The samples of level 0.
    extent: Region,
    endless: bool,
    /// The spacing of level -1, which culling would otherwise divide for at every tile.
    half_cell: DVec2,
}

impl Terrain {
    /// The most synthesised levels.
    pub const MAX_DETAIL_LEVELS: u32 = 16;

    /// Places `source` in the world.
    pub fn new(source: Arc<dyn HeightSource>, settings: &TerrainSettings) -> Result<Self> {
        settings.check()?;
        let extent = match source.size() {
            None => Region::inclusive(IVec2::splat(-REACH), IVec2::splat(REACH)),
            Some(size) if size.min_element() == 0 => {
                return Err(Error::InvalidSetting("the height source has no samples".into()));
            }
            Some(size) if size.max_element() - 1 > REACH as u32 >> settings.detail_levels => {
                return Err(Error::InvalidSetting(format!(
                    "{} x {} samples with {} detail levels are more than 2^28 cells across; lower detail_levels",
                    size.x, size.y, settings.detail_levels
                )));
            }
            Some(size) => Region::new(IVec2::ZERO, size.as_ivec2()).finer(settings.detail_levels),
        };
        let half_cell = settings.spacing / f64::from(2 << settings.detail_levels);
        Ok(Self { half_cell, endless: source.size().is_none(), source, settings: *settings, extent })
    }

    /// Endless mountains, from about 800 to 4,500 metres times `height_scale`.
    ///
    /// Samples about 250 metres apart come from noise on the CPU, and all the rest is synthesised, down to
    /// `settings.spacing` and then `settings.detail_levels` further.
    pub fn fractal(settings: &TerrainSettings, height_scale: f64) -> Result<Self> {
        settings.check()?;
        if !(-1e3..=1e3).contains(&height_scale) {
            return Err(Error::InvalidSetting(format!(
                "height_scale is {height_scale}; keep it between -1000 and 1000"
            )));
        }
        let most = Self::MAX_DETAIL_LEVELS - settings.detail_levels;
        let levels = ((fractal::SPACING / settings.spacing.max_element()).log2().round() as u32).min(most);
        let spacing = settings.spacing * f64::from(1 << levels);
        let source = Arc::new(Fractal { spacing, height_scale, seed: settings.seed });
        Self::new(source, &TerrainSettings { spacing, detail_levels: settings.detail_levels + levels, ..*settings })
    }

    /// Where the heights come from.
    pub fn source(&self) -> &Arc<dyn HeightSource> {
        &self.source
    }

    /// How the source is placed.
    pub fn settings(&self) -> &TerrainSettings {
        &self.settings
    }

    pub(crate) fn detail_levels(&self) -> u32 {
        self.settings.detail_levels
    }

    pub(crate) fn is_endless(&self) -> bool {
        self.endless
    }

    /// The spacing of `level`, which may be -1.
    #[inline]
    pub(crate) fn cell_size(&self, level: i32) -> DVec2 {
        self.half_cell * f64::from(1 << (level + 1))
    }

    /// The samples of `level`, which may be -1.
    pub(crate) fn extent(&self, level: i32) -> Region {
        u32::try_from(level).map_or_else(|_| self.extent.finer(1), |level| self.extent.coarser(level))
    }

    /// `region` with each sample that is off the map moved onto its edge.
    pub(crate) fn clamp(&self, level: u32, region: Region) -> Region {
        let extent = self.extent.coarser(level);
        Region::inclusive(extent.nearest(region.start), extent.nearest(region.end - 1))
    }

    /// The world's east and south, in cells of level 0.
    pub(crate) fn to_cells(&self, east_south: DVec2) -> DVec2 {
        (east_south - self.settings.origin.xz()) / self.cell_size(0)
    }

    /// The place on the map, in cells, that is nearest to `cells`.
    pub(crate) fn nearest_on_map(&self, cells: DVec2) -> DVec2 {
        cells.max(self.extent.start.as_dvec2()).min((self.extent.end - 1).as_dvec2())
    }

    /// The sample of level 0 at which `sample` of `level` stands. The last one of each level stands on the edge.
    #[inline]
    pub(crate) fn finest_sample(&self, level: u32, sample: IVec2) -> IVec2 {
        self.extent.nearest(sample << level)
    }

    #[inline]
    pub(crate) fn to_world(&self, finest_sample: IVec2, height: f32) -> DVec3 {
        let across = finest_sample.as_dvec2() * self.cell_size(0);
        self.settings.origin + DVec3::new(across.x, height.into(), across.y)
    }

    /// Reads a level that is not synthesised. One NaN from a host's source would spread down the whole pyramid.
    pub(crate) fn read_data(&self, level: u32, region: Region, heights: &mut [f32]) -> Result<(), SourceError> {
        let level = level - self.detail_levels();
        self.source.read(level, region, heights)?;
        match heights.iter().fold(true, |finite, height| finite & (height.abs() < HEIGHT_LIMIT)) {
            true => Ok(()),
            false => Err(format!(
                "the height source gave NaN or a height past {HEIGHT_LIMIT:e} near sample {} of level {level}",
                region.start
            )
            .into()),
        }
    }

    /// Asks the source for the data that `region` of `level` is, or is synthesised from.
    pub(crate) fn request(&self, level: u32, region: Region, urgency: Urgency) -> bool {
        let region = self.clamp(level, region);
        match level.checked_sub(self.detail_levels()) {
            Some(data_level) => self.source.request(data_level, region, urgency),
            None => self.request(level + 1, parents(region), urgency),
        }
    }

    /// Bounds of every level between the samples in `region` of `level`, from the source's own.
    pub(crate) fn bounds(&self, level: u32, region: Region) -> [f32; 2] {
        let detail = self.detail_levels();
        let data = self.clamp(0, self.clamp(level, region).finer(level)).coarser(detail);
        if detail == 0 {
            return self.source.bounds(data);
        }
        let [low, high] = self.source.bounds(self.clamp(detail, data.grown(2)));
        let slack = (high - low) * 0.5 * (FOUR_POINT_GAIN - 1.0) + self.synthesis_limit(detail);
        [low - slack, high + slack]
    }

    /// How `level` is synthesised. Level -1 feeds only the normals.
    pub(crate) fn synthesis(&self, level: i32) -> Synthesis {
        let cell = self.cell_size(level);
        let mean = cell.element_product().sqrt();
        let below_data = self.detail_levels() as i32 - level;
        let amplitude = self.settings.roughness * mean as f32;
        Synthesis {
            slope_per_rise: (0.5 / cell).as_vec2(),
            stretch: (cell / mean).as_vec2(),
            gully_depth: 0.7 * amplitude,
            // Data without detail levels is drawn as it is, so its lakes and plains must shade flat.
            deviation: if self.detail_levels() == 0 { 0.0 } else { 0.016 * amplitude },
            seed: hash(IVec2::splat(below_data), self.settings.seed),
            data_mask: (1 << below_data) - 1,
        }
    }

    /// The most that the residuals of all drawn levels finer than `level` can add up to.
    pub(crate) fn synthesis_limit(&self, level: u32) -> f32 {
        // Each level's limit is twice the next one's, so the sum is under twice the first.
        if level == 0 { 0.0 } else { 2.0 * FOUR_POINT_GAIN * self.synthesis(level as i32 - 1).limit() }
    }
}

impl TerrainSettings {
    fn check(&self) -> Result<()> {
        let Self { origin, spacing, detail_levels, roughness, .. } = *self;
        let problem = if !origin.to_array().iter().all(|metres| metres.abs() <= 1e12) {
            format!("origin is {origin}; keep each coordinate within 1e12 metres")
        } else if !spacing.to_array().iter().all(|metres| (1e-4..=1e7).contains(metres)) {
            format!("spacing is {spacing}; keep both from 0.0001 to 10,000,000 metres")
        } else if detail_levels > Terrain::MAX_DETAIL_LEVELS {
            format!("detail_levels is {detail_levels}; use at most {}", Terrain::MAX_DETAIL_LEVELS)
        } else if !(0.0..=4.0).contains(&roughness) {
            format!("roughness is {roughness}; keep it from 0 to 4")
        } else {
            return Ok(());
        };
        Err(Error::InvalidSetting(problem))
    }
}
