//! Height and ray queries against the triangles of the finest level.

use glam::{DVec2, DVec3, IVec2};

use super::{Patch, Region, SourceError, Terrain};

/// A cell's two triangles, counter-clockwise from above. The diagonal runs from north-west to south-east.
pub(crate) const TRIANGLES: [[IVec2; 3]; 2] =
    [[IVec2::ZERO, IVec2::Y, IVec2::ONE], [IVec2::ZERO, IVec2::ONE, IVec2::X]];

/// Where a ray meets the ground.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RayHit {
    /// Metres from the ray's start.
    pub distance: f64,
    /// The point in the world.
    pub position: DVec3,
    /// The triangle's unit normal, on its upper side.
    pub normal: DVec3,
}

/// How far along the line the triangle is met, from either side (Möller and Trumbore, 1997).
pub(crate) fn intersect(start: DVec3, direction: DVec3, [a, b, c]: [DVec3; 3]) -> Option<f64> {
    // Triangles overlap by this fraction, so that no ray slips between two.
    const OVERLAP: f64 = 1e-9;
    let (first, second, from_corner) = (b - a, c - a, start - a);
    let (across, along) = (direction.cross(second), from_corner.cross(first));
    let determinant = first.dot(across);
    let (u, v) = (from_corner.dot(across) / determinant, direction.dot(along) / determinant);
    (u >= -OVERLAP && v >= -OVERLAP && u + v <= 1.0 + OVERLAP).then(|| second.dot(along) / determinant)
}

/// The corners of the triangle that holds `point`, given in cells, each with its weight.
pub(crate) fn corners_around(point: DVec2) -> [(IVec2, f64); 3] {
    let (cell, within) = (point.floor().as_ivec2(), point - point.floor());
    let (more, less) = (within.max_element(), within.min_element());
    let side = if within.x > within.y { IVec2::X } else { IVec2::Y };
    [(cell, 1.0 - more), (cell + side, more - less), (cell + 1, less)]
}

impl Terrain {
    /// The world height of the finest level at `x` east and `z` south, or `None` over a hole or off the map.
    ///
    /// It reads the source, so it blocks if the source does.
    pub fn height_at(&self, x: f64, z: f64) -> Result<Option<f64>, SourceError> {
        let Some(point) = self.on_map(DVec2::new(x, z)) else { return Ok(None) };
        if self.is_hole(point)? {
            return Ok(None);
        }
        let corners = corners_around(point);
        let patch = Patch::read(self, 0, Region::inclusive(corners[0].0, corners[2].0))?;
        let height: f64 = corners.into_iter().map(|(sample, weight)| weight * f64::from(patch.at(sample))).sum();
        Ok(Some(self.settings().origin.y + height))
    }

    /// The first point of the finest level, seen from above or below, within `max_distance` metres along a ray.
    /// On endless terrain, keep that finite: a ray that skims the peaks is followed all the way.
    ///
    /// It reads the source, so it blocks if the source does.
    pub fn raycast(&self, start: DVec3, direction: DVec3, max_distance: f64) -> Result<Option<RayHit>, SourceError> {
        let Some(direction) = direction.try_normalize().filter(|_| start.is_finite() && max_distance >= 0.0) else {
            return Ok(None);
        };
        let mut ray = Ray { terrain: self, start, direction, reach: max_distance, hit: None };
        // The first level with at most one cell on each side of the origin.
        let top =
            (self.extent(0).end - 1).as_uvec2().max_element().next_power_of_two().ilog2().max(self.detail_levels());
        let samples = self.extent(top as i32);
        for cell in Region::new(samples.start, samples.end - 1).samples() {
            ray.visit(top, cell, None)?;
        }
        Ok(ray.hit)
    }

    /// `east_south` in cells, if it is on the map.
    pub(crate) fn on_map(&self, east_south: DVec2) -> Option<DVec2> {
        // A caller who works out where the edge is should not miss it by rounding.
        let point = self.to_cells(east_south);
        let nearest = self.nearest_on_map(point);
        (nearest.abs_diff_eq(point, 1e-6) && self.extent(0).size().min_element() > 1).then_some(nearest)
    }

    /// Whether `point`, in cells of level 0, lies in a triangle of the data that has a hole at a corner.
    pub(crate) fn is_hole(&self, point: DVec2) -> Result<bool, SourceError> {
        if !self.source().has_holes() {
            return Ok(false);
        }
        let corners = corners_around(point / f64::from(1 << self.detail_levels()));
        let region = self.clamp(self.detail_levels(), Region::inclusive(corners[0].0, corners[2].0));
        let mut holes = [false; 4];
        self.source().read_holes(0, region, &mut holes[..region.len()])?;
        Ok(corners.into_iter().any(|(sample, weight)| weight > 0.0 && holes[region.index_of(region.nearest(sample))]))
    }
}

/// A descent through the pyramid, nearest cells first.
struct Ray<'a> {
    terrain: &'a Terrain,
    start: DVec3,
    direction: DVec3,
    /// Shrinks to the nearest hit so far.
    reach: f64,
    hit: Option<RayHit>,
}

impl Ray<'_> {
    /// `parent` holds the samples around the enclosing cell, once the descent is below the data.
    fn visit(&mut self, level: u32, cell: IVec2, parent: Option<&Patch>) -> Result<(), SourceError> {
        let terrain = self.terrain;
        let corners = Region::inclusive(cell, cell + 1);
        if terrain.clamp(level, corners) != corners || !self.enters(level, cell, [f32::MIN, f32::MAX]) {
            return Ok(());
        }
        let around = if level == 0 { corners } else { corners.grown(2) };
        let patch = match parent {
            Some(parent) => Some(parent.refine(terrain, around)),
            // Asking for bounds first spares a streamed source from loading what the ray only passes over.
            None if !self.enters(level, cell, terrain.bounds(level, corners)) => return Ok(()),
            None if level == terrain.detail_levels() => Some(Patch::read(terrain, level, around)?),
            None => None,
        };
        match &patch {
            Some(patch) if level == 0 => return self.hit_cell(cell, patch),
            Some(patch) if !self.enters(level, cell, patch.synthesised_bounds(terrain, corners)) => return Ok(()),
            _ => {}
        }
        let nearest = IVec2::new((self.direction.x < 0.0).into(), (self.direction.z < 0.0).into());
        [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE]
            .into_iter()
            .try_for_each(|child| self.visit(level - 1, cell * 2 + (child ^ nearest), patch.as_ref()))
    }

    fn enters(&self, level: u32, cell: IVec2, [low, high]: [f32; 2]) -> bool {
        // Padded so that a ray along a face, or over level ground, never divides zero by zero or misses by rounding.
        let padding = 1e-6 * self.terrain.cell_size(0).max_element();
        let corner = |sample: IVec2, height: f32| {
            self.terrain.to_world(self.terrain.finest_sample(level, sample), height) - self.start
        };
        let (from, to) =
            ((corner(cell, low) - padding) / self.direction, (corner(cell + 1, high) + padding) / self.direction);
        from.min(to).max_element().max(0.0) <= from.max(to).min_element().min(self.reach)
    }

    fn hit_cell(&mut self, cell: IVec2, patch: &Patch) -> Result<(), SourceError> {
        for triangle in TRIANGLES {
            let [a, b, c] = triangle.map(|corner| self.terrain.to_world(cell + corner, patch.at(cell + corner)));
            let distance =
                intersect(self.start, self.direction, [a, b, c]).filter(|at| (0.0..=self.reach).contains(at));
            let centre = cell.as_dvec2() + triangle.iter().sum::<IVec2>().as_dvec2() / 3.0;
            if let Some(distance) = distance
                && !self.terrain.is_hole(centre)?
            {
                let position = self.start + self.direction * distance;
                self.hit = Some(RayHit { distance, position, normal: (b - a).cross(c - a).normalize() });
                self.reach = distance;
            }
        }
        Ok(())
    }
}
