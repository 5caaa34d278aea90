//! Finds a camera that shows a terrain well: its highest peak, from across the lowest ground.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};

use crate::terrain::{Patch, Region, SourceError, Terrain};

/// How many directions are tried.
const BEARINGS: u32 = 24;
/// The camera stands this many times the relief from the peak, so that the mountain fills a third of the picture.
const DISTANCE_PER_RELIEF: f64 = 2.5;

/// An eye and a target. `range` is the source's lowest and highest height.
pub(super) fn frame(terrain: &Terrain, [low, high]: [f32; 2]) -> Result<[DVec3; 2], SourceError> {
    let settings = terrain.settings();
    let relief = f64::from(high - low);
    if terrain.is_endless() {
        let eye = terrain.to_world(IVec2::ZERO, high);
        return Ok([eye, eye + DVec3::new(1.0, -0.25, -1.0) * relief.max(1.0) * 2.0]);
    }
    let span = (terrain.extent(0).size() - 1).as_dvec2() * terrain.cell_size(0);
    // From much nearer than this, the grid would show more than the land.
    let distance = (DISTANCE_PER_RELIEF * relief).max(110.0 * settings.spacing.max_element());
    if span.min_element() < 2.2 * distance || relief < 0.03 * distance {
        return Ok(overview(terrain, span.extend(relief).length()));
    }

    let peak = highest_sample(terrain)?;
    // Coarse enough that a streamed source decodes only a tile or two.
    let level = terrain.detail_levels() + (distance / settings.spacing.max_element() / 48.0).log2().max(0.0) as u32;
    let ground = |at: DVec2| -> Result<Option<f64>, SourceError> {
        let Some(cells) = terrain.on_map(at) else { return Ok(None) };
        let cell = cells.as_ivec2() >> level;
        let patch = Patch::read(terrain, level, Region::inclusive(cell, cell + 1))?;
        Ok(Some(settings.origin.y + patch.iter().map(|(_, height)| f64::from(height)).fold(f64::MIN, f64::max)))
    };
    let mut best = (f64::MIN, DVec2::Y);
    for bearing in (0..BEARINGS).map(|step| DVec2::from_angle(TAU * f64::from(step) / f64::from(BEARINGS))) {
        let mut score = 0.0;
        for (along, aside) in
            (-4..=5).flat_map(|along| (-2..=2).map(move |aside| (f64::from(along) / 5.0, f64::from(aside))))
        {
            let at = peak.xz() + (bearing * along + bearing.perp() * aside * 0.3 * (1.0 - along)) * distance;
            // Low ground in front shows the mountain's height. The map's edge spoils the picture, most of all nearby.
            let edge = -relief * (1.0 + 2.0 * along).max(0.1);
            score += ground(at)?.map_or(edge, |height| (peak.y - height) * along.max(0.0));
        }
        best = if score > best.0 { (score, bearing) } else { best };
    }
    let stand = peak.xz() + best.1 * distance;
    let mut eye_height = peak.y - 0.30 * relief;
    for along in [1.0, 0.9, 0.8, 0.7] {
        eye_height =
            eye_height.max(ground(peak.xz().lerp(stand, along))?.map_or(f64::MIN, |height| height + 0.12 * relief));
    }
    Ok([DVec3::new(stand.x, eye_height, stand.y), peak - DVec3::Y * 0.60 * relief])
}

/// The whole of a small or flat map, from the south unless it slopes away from there.
fn overview(terrain: &Terrain, diagonal: f64) -> [DVec3; 2] {
    let (level, last) = (terrain.detail_levels(), terrain.extent(terrain.detail_levels() as i32).end - 1);
    let on_middle_column = |row: i32| {
        let sample = IVec2::new(last.x / 2, row);
        let [low, high] = terrain.source().bounds(Region::inclusive(sample, sample));
        terrain.to_world(terrain.finest_sample(level, sample), 0.5 * (low + high))
    };
    let [north, centre, south] = [0, last.y / 2, last.y].map(on_middle_column);
    let side = if south.y - north.y > 0.15 * (south.z - north.z) { -1.0 } else { 1.0 };
    let size = diagonal.max(terrain.settings().spacing.max_element());
    [centre + DVec3::new(0.15, 0.56, 0.70 * side) * size, centre + DVec3::Z * 0.11 * side * (south.z - north.z)]
}

/// Descends the source's bounds, which need no samples read, into the quarter that reaches highest.
fn highest_sample(terrain: &Terrain) -> Result<DVec3, SourceError> {
    let level = terrain.detail_levels();
    let mut region = terrain.extent(level as i32);
    while region.size().max_element() > Patch::MAX_SIDE as i32 {
        // A streamed source's bounds are tight only where it has decoded, so have it do that once the area is small.
        if region.size().max_element() <= 256 {
            terrain.read_data(level, region, &mut vec![0.0; region.len()])?;
        }
        let half = (region.size() + 1) / 2;
        let quarter = |corner: IVec2| {
            Region::new(region.start + corner * half, region.start + (corner + 1) * half).intersection(region)
        };
        let quarters =
            Region::new(IVec2::ZERO, IVec2::splat(2)).samples().map(quarter).filter(|quarter| !quarter.is_empty());
        region = quarters
            .max_by(|a, b| terrain.source().bounds(*a)[1].total_cmp(&terrain.source().bounds(*b)[1]))
            .unwrap_or(region);
    }
    let (sample, height) =
        Patch::read(terrain, level, region)?.iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    Ok(terrain.to_world(terrain.finest_sample(level, sample), height))
}
