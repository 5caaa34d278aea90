//! The height of the drawn ground, on the CPU. It places and blends vertices as `glsl/clipmap/draw.vert` does.

use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};

use super::rings::{Rings, vertex_extent};
use crate::terrain::{Patch, Region, SourceError, TRIANGLES, Terrain, intersect};

impl Rings {
    /// The world height of the rings at `east_south`, holes aside. `known` saves synthesising what it holds.
    pub fn drawn_height(
        &self,
        terrain: &Terrain,
        east_south: DVec2,
        known: &[Option<Patch>],
    ) -> Result<Option<f64>, SourceError> {
        let Some(point) = terrain.on_map(east_south) else { return Ok(None) };
        let cell_at = |level: u32| point.floor().as_ivec2() >> level;
        let covers = |level: &u32| {
            let ring = self.layout.ring(*level, self.viewer);
            Region::new(ring.start, ring.end - 1).nearest(cell_at(*level)) == cell_at(*level)
        };
        let Some(level) = self.active().find(covers) else { return Ok(None) };
        // Vertices move sideways at the map's edge, so try all four cells of the coarser cell.
        let last_cell = (terrain.extent(level as i32 + 1).end - 2).max(IVec2::ZERO);
        let coarse_cell = cell_at(level + 1).min(last_cell);
        let coarse =
            Patch::read_knowing(terrain, level + 1, Region::inclusive(coarse_cell, coarse_cell + 1).grown(1), known)?;
        let samples = Region::inclusive(coarse_cell, coarse_cell + 1).finer(1);
        let fine = match level < terrain.detail_levels() {
            true => coarse.refine(terrain, samples),
            false => Patch::read(terrain, level, samples)?,
        };
        let position = |patch: &Patch, sample: IVec2| {
            terrain.to_world(terrain.finest_sample(patch.level, sample), patch.at(sample))
        };
        let vertex = |sample: IVec2| {
            let sample = vertex_extent(terrain, level).nearest(sample);
            let on_coarser = 0.5 * (position(&coarse, sample >> 1) + position(&coarse, (sample + 1) >> 1));
            position(&fine, sample).lerp(on_coarser, self.blend(level, terrain.finest_sample(level, sample)))
        };
        let start = (point * terrain.cell_size(0) + terrain.settings().origin.xz()).extend(0.0).xzy();
        let cells = Region::new(samples.start, samples.end - 1).samples();
        let mut triangles = cells.flat_map(|cell| TRIANGLES.map(|triangle| triangle.map(|corner| cell + corner)));
        Ok(triangles.find_map(|triangle| intersect(start, DVec3::Y, triangle.map(vertex))))
    }

    /// How far a vertex has moved to the coarser level: 0 inside the ring, rising to 1 at its edge.
    fn blend(&self, level: u32, finest_sample: IVec2) -> f64 {
        if level + 1 == self.levels() {
            return 0.0;
        }
        let distance = (finest_sample.as_dvec2() - self.viewer).abs().max_element() / f64::from(1 << level);
        let rising = (distance - f64::from(self.layout.reach())) / f64::from(self.layout.transition_width()) + 1.0;
        rising.max((self.finest - level as f32).into()).clamp(0.0, 1.0)
    }
}
