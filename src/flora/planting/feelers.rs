//! Shadow rays, which the chapter calls feelers. They run from each plant towards the sun, and are tested against the
//! terrain and against each tree's proxy: an ellipsoid on a cylinder.
//!
//! All the rays are parallel, so they need not march over the terrain one by one. One march from each point of a
//! coarse lattice finds how high above the ground the terrain's shadow reaches there. A ray that starts below that
//! height is in shadow.

use glam::{DVec2, DVec3, IVec2, Vec2, Vec2Swizzles, Vec3, Vec3Swizzles};

use super::Plant;
use super::scatter::Scatterer;
use crate::flora::constants::{HIGH_FEELER, LOW_FEELER, RANKS};
use crate::flora::ground::{GroundError, HeightCache};
use crate::flora::{Feelers, LayerKind, Proxy};
use crate::terrain::Region;

/// Where rays start, across the sun's bearing and along it.
const OFFSETS: [Vec2; 5] = [Vec2::ZERO, Vec2::X, Vec2::NEG_X, Vec2::Y, Vec2::NEG_Y];
/// The heights that rays start at, as shares of a plant's.
const HEIGHTS: [f32; 2] = [LOW_FEELER, HIGH_FEELER];
/// Each step of a march is this share of the distance covered so far. The terrain is read at a level whose samples
/// are about half a step apart.
const STRIDE: f64 = 1.0 / 14.0;
const FURTHEST_TERRAIN: f64 = 40_000.0;
/// Trees are looked for this many metres away, but through no more than this many of their squares.
const FURTHEST_TREE: f64 = 150.0;
const MAX_SQUARES: f64 = 48.0;

/// A tree's proxy, scaled to its size and placed relative to the corner of the cell.
struct Caster {
    root: Vec3,
    proxy: Proxy,
}

impl Caster {
    /// The share of light that passes along the ray.
    fn transmittance(&self, start: Vec3, sun: Vec3) -> f32 {
        let (Proxy { centre, radii, opacity, trunk }, from_root) = (self.proxy, start - self.root);
        let along = (-from_root.xz().dot(sun.xz()) / sun.xz().length_squared().max(1e-12)).max(0.0);
        let nearest = from_root + sun * along;
        if nearest.xz().length_squared() < trunk * trunk && (0.0..centre).contains(&nearest.y) {
            return 0.0;
        }
        let (start, direction) = ((from_root - Vec3::Y * centre) / radii.xyx(), sun / radii.xyx());
        let nearest = start + direction * (-start.dot(direction) / direction.length_squared()).max(0.0);
        if nearest.length_squared() < 1.0 { 1.0 - opacity } else { 1.0 }
    }
}

/// The plants of one cell of one layer, whose sunlight is wanted.
pub(super) struct Receivers<'a> {
    pub scatterer: &'a Scatterer,
    pub cell: IVec2,
    pub plants: &'a mut [Plant],
}

/// Traces the feelers of one cell at a time. Its lists are scratch space, which is kept to avoid allocating.
#[derive(Default)]
pub(in crate::flora) struct FeelerTracer {
    settings: Feelers,
    trees: Vec<Plant>,
    casters: Vec<Caster>,
    /// The samples of the terrain's level `lattice_level` that cover the cell.
    lattice: Region,
    lattice_level: u32,
    /// How far the shadow's top is above the ground at each point of the lattice; NaN until it is needed.
    depths: Vec<f32>,
}

impl FeelerTracer {
    pub fn new(settings: Feelers) -> Self {
        Self { settings, ..Self::default() }
    }

    /// Sets the sunlight of each receiver. The trees among `all_layers` and the terrain cast the shadows.
    pub(super) fn trace(
        &mut self,
        receivers: Receivers<'_>,
        all_layers: &[Scatterer],
        mut heights: Option<&mut HeightCache>,
        sun: Vec3,
    ) -> Result<(), GroundError> {
        let (Receivers { scatterer, cell, plants }, feelers) = (receivers, self.settings);
        let Some(first) = plants.first() else { return Ok(()) };
        let ends = scatterer.grid.ends(scatterer.grid.squares_of(cell));
        let spread =
            |plant: &Plant| feelers.softness + 0.5 * scatterer.layer.species[plant.species].shape.radius * plant.scale;
        let margin = f64::from(plants.iter().map(spread).fold(0.0, f32::max));
        let (ends, corner) = ([ends[0] - margin, ends[1] + margin], ends[0].extend(first.position.y).xzy());
        self.casters.clear();
        for trees in
            all_layers.iter().filter(|trees| scatterer.layer.shaded_by_trees && trees.layer.kind == LayerKind::Trees)
        {
            self.add_casters(trees, heights.as_deref_mut(), ends, corner, sun)?;
        }
        let level = heights.as_ref().map_or(0, |heights| heights.level_for((4.5 * scatterer.grid.spacing).min(32.0)));
        (self.lattice, self.lattice_level) = (Region::default(), level);
        if let Some(HeightCache { terrain, .. }) = heights.as_deref() {
            let [low, high] = ends.map(|end| terrain.nearest_on_map(terrain.to_cells(end)).floor().as_ivec2() >> level);
            // The cells of a layer with no density can be kilometres wide.
            self.lattice =
                Some(Region::inclusive(low, high + 1)).filter(|all| all.len() <= 1 << 16).unwrap_or_default();
        }
        self.depths.clear();
        self.depths.resize(self.lattice.len(), f32::NAN);

        let (bearing, offsets) = (sun.xz().normalize_or(Vec2::X), &OFFSETS[..feelers.rays as usize]);
        for plant in plants {
            let (root, spread) = ((plant.position - corner).as_vec3(), spread(plant));
            let rises = HEIGHTS.map(|share| share * scatterer.layer.species[plant.species].shape.height * plant.scale);
            let is_near = |caster: &&Caster| {
                let (offset, reach) = (caster.root.xz() - root.xz(), caster.proxy.radii.x.max(caster.proxy.trunk));
                offset.perp_dot(bearing).abs() < reach + spread && offset != Vec2::ZERO
            };
            let (mut past_terrain, mut past_trees) = (Vec2::ZERO, [[1.0; 2]; OFFSETS.len()]);
            let shifts = OFFSETS.map(|offset| bearing.perp().rotate(offset) * spread);
            for caster in self.casters.iter().filter(is_near) {
                for (shift, light) in shifts[..offsets.len()].iter().zip(&mut past_trees) {
                    *light =
                        [0, 1].map(|at| light[at] * caster.transmittance(root + shift.extend(rises[at]).xzy(), sun));
                }
            }
            for shift in &shifts[..offsets.len()] {
                let depth = match heights.as_deref_mut() {
                    Some(heights) => self.depth_over(heights, plant, shift.as_dvec2(), sun)?,
                    None => f32::MIN,
                };
                past_terrain += Vec2::from(rises.map(|rise| f32::from(rise > depth && sun.y > 0.0)));
            }
            let past_trees: Vec2 = past_trees[..offsets.len()].iter().copied().map(Vec2::from).sum();
            [plant.past_terrain, plant.past_trees] =
                [past_terrain, past_trees].map(|sum| (sum / offsets.len() as f32).into());
        }
        Ok(())
    }

    /// Adds the trees of a layer that stand between the sun and a rectangle, as casters relative to `corner`.
    fn add_casters(
        &mut self,
        trees: &Scatterer,
        heights: Option<&mut HeightCache>,
        [low, high]: [DVec2; 2],
        corner: DVec3,
        sun: Vec3,
    ) -> Result<(), GroundError> {
        let Some(size) = trees.largest_proxy.map(|size| size.as_dvec2()) else { return Ok(()) };
        // Twice the length on level ground, for trees that stand uphill.
        let length = (2.0 * size.y * f64::from(sun.xz().length() / sun.y.max(1e-3))).min(FURTHEST_TREE);
        let [length, radius] = [length, size.x].map(|metres| metres.min(MAX_SQUARES * trees.grid.spacing));
        let bearing = sun.xz().normalize_or(Vec2::X).as_dvec2();
        let (sweep, width) = (bearing * length, 0.5 * (high - low).dot(bearing.perp().abs()) + radius);
        let [first, last] =
            [low.min(low + sweep) - radius, high.max(high + sweep) + radius].map(|end| trees.grid.square_at(end));
        let is_in_line = |place: DVec2| (place - low.midpoint(high)).perp_dot(bearing).abs() < width;
        self.trees.clear();
        trees.scatter(heights, Region::inclusive(first, last), RANKS, is_in_line, &mut self.trees)?;
        self.casters.extend(self.trees.iter().filter_map(|tree| {
            let Proxy { centre, radii, opacity, trunk } = trees.layer.species[tree.species].proxy?;
            let proxy =
                Proxy { centre: centre * tree.scale, radii: radii * tree.scale, opacity, trunk: trunk * tree.scale };
            Some(Caster { root: (tree.position - corner).as_vec3(), proxy })
        }));
        Ok(())
    }

    /// How far over the root of `plant` the terrain's shadow reaches, `shift` away from it.
    fn depth_over(
        &mut self,
        heights: &mut HeightCache,
        plant: &Plant,
        shift: DVec2,
        sun: Vec3,
    ) -> Result<f32, GroundError> {
        let (terrain, level) = (&heights.terrain, self.lattice_level);
        let (point, floor) =
            (terrain.nearest_on_map(terrain.to_cells(plant.position.xz() + shift)), terrain.settings().origin.y);
        let scaled = point / f64::from(1 << level);
        let cell = scaled.floor();
        let (within, mut depth) = ((scaled - cell).as_vec2(), 0.0);
        for corner in [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE] {
            let sample = cell.as_ivec2() + corner;
            let index = (!self.lattice.is_empty() && self.lattice.nearest(sample) == sample)
                .then(|| self.lattice.index_of(sample));
            let known = index.map(|index| self.depths[index]).filter(|depth| !depth.is_nan());
            let found = known.map_or_else(|| shadow_depth(heights, level, sample, sun), Ok)?;
            index.into_iter().for_each(|index| self.depths[index] = found);
            depth += found * (1.0 - corner.as_vec2() - within).abs().element_product();
        }
        let ground = if plant.on_terrain { plant.position.y } else { floor + f64::from(heights.height(point, level)?) };
        Ok(depth + (ground - plant.position.y) as f32)
    }
}

/// How far over `sample` of `level` a ray to the sun must start, to clear the ground. It is negative in the sun.
fn shadow_depth(heights: &mut HeightCache, level: u32, sample: IVec2, sun: Vec3) -> Result<f32, GroundError> {
    let terrain = &heights.terrain;
    let (start, spacing) = (terrain.finest_sample(level, sample).as_dvec2(), terrain.cell_size(0).max_element());
    let per_metre = sun.xz().normalize_or(Vec2::X).as_dvec2() / terrain.cell_size(0);
    let climb = sun.y.max(0.0) / sun.xz().length().max(1e-3);
    let (ground, shortest) = (heights.height(start, level)?, spacing * f64::from(1 << level));
    let (mut top, mut gone, mut level) = (ground - climb * shortest as f32 - 100.0, shortest, level);
    while gone < FURTHEST_TERRAIN && heights.max_height - climb * gone as f32 > top {
        let point = start + per_metre * gone;
        if heights.terrain.nearest_on_map(point) != point {
            break;
        }
        while level < heights.top_level && spacing * f64::from(2 << level) < gone * STRIDE {
            level += 1;
        }
        top = top.max(heights.height(point, level)? - climb * gone as f32);
        gone += shortest.max(gone * STRIDE);
    }
    Ok(top - ground)
}
