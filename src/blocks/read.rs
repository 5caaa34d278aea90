//! Whole regions of a terrain's finest level: its heights, synthesis included, and its holes.

use glam::{IVec2, Vec2};

use super::grid::Grid;
use crate::terrain::subdivision::{four_point, four_point_rise, parents};
use crate::terrain::{Region, SourceError, Terrain, corners_around};

/// Sources are asked for this many rows at a time, so that a streamed one needs only a band of its tiles at once.
const BAND_ROWS: i32 = 64;

fn read_bands<T: Copy + Default>(
    region: Region,
    read: impl Fn(Region, &mut [T]) -> Result<(), SourceError>,
) -> Result<Grid<T>, SourceError> {
    let mut values = vec![T::default(); region.len()];
    let bands = values.chunks_mut((BAND_ROWS * region.size().x) as usize);
    for (y, values) in (region.start.y..).step_by(BAND_ROWS as usize).zip(bands) {
        read(Region::new(region.start.with_y(y), region.end.with_y(y + BAND_ROWS)).intersection(region), values)?;
    }
    Ok(Grid { size: region.size(), values })
}

/// `region` of `level`, which lies on the map.
pub(super) fn heights(terrain: &Terrain, level: u32, region: Region) -> Result<Grid<f32>, SourceError> {
    if level >= terrain.detail_levels() {
        return read_bands(region, |band, heights| terrain.read_data(level, band, heights));
    }
    let above = terrain.clamp(level + 1, parents(region));
    Ok(refine(terrain, &heights(terrain, level + 1, above)?, above.start, level as i32, region))
}

/// Synthesises `region` of `level`, which may be -1, from the level above, whose first sample is `coarse_start`.
/// It gives the same bits as `Patch::refine`, but filters each row once.
pub(super) fn refine(
    terrain: &Terrain,
    coarse: &Grid<f32>,
    coarse_start: IVec2,
    level: i32,
    region: Region,
) -> Grid<f32> {
    let filtered = Grid::from_fn(coarse.size.with_x(region.size().x), |at| {
        let x = region.start.x + at.x;
        let taps = [-1, 0, 1, 2].map(|tap| coarse.nearest(at.with_x((x >> 1) + tap - coarse_start.x)));
        (four_point(taps, x & 1 == 1), four_point_rise(taps, x & 1 == 1))
    });
    let synthesis = terrain.synthesis(level);
    let is_smooth = synthesis.limit() == 0.0;
    Grid::from_fn(region.size(), |at| {
        let sample = region.start + at;
        let taps = [-1, 0, 1, 2].map(|tap| filtered.nearest(at.with_y((sample.y >> 1) + tap - coarse_start.y)));
        let (heights, rises, odd) = (taps.map(|tap| tap.0), taps.map(|tap| tap.1), sample.y & 1 == 1);
        let rise = Vec2::new(four_point(rises, odd), four_point_rise(heights, odd));
        four_point(heights, odd) + if is_smooth { 0.0 } else { synthesis.residual(sample, rise) }
    })
}

/// The samples of `region` whose triangles are not drawn, if there are any. Synthesised levels keep the outline that
/// holes have in the data.
pub(super) fn holes(terrain: &Terrain, region: Region) -> Result<Option<Grid<bool>>, SourceError> {
    if !terrain.source().has_holes() {
        return Ok(None);
    }
    let above = region.coarser(terrain.detail_levels());
    let data = read_bands(above, |band, holes| terrain.source().read_holes(0, band, holes))?;
    let per_cell = f64::from(1 << terrain.detail_levels()).recip();
    let holes = Grid::from_fn(region.size(), |at| {
        let corners = corners_around((region.start + at).as_dvec2() * per_cell);
        corners.into_iter().any(|(sample, weight)| weight > 0.0 && data.nearest(sample - above.start))
    });
    Ok(holes.values.contains(&true).then_some(holes))
}
