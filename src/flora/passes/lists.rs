//! Culling, in two steps. Once a frame, the cells and mesh plants in range of the eye are listed. Each view then tests
//! that list against its frustum, which gives the instances of its draws.

use glam::{DVec3, Vec3, Vec3Swizzles, Vec4};

use super::assets::{LayerAssets, Pieces};
use super::uniforms::piece;
use crate::clipmap::{DrawnSurface, SurfaceBlock};
use crate::flora::constants::{MAX_WIDENING, TRANSITION};
use crate::flora::ground::height_range;
use crate::flora::planting::{Cell, CellCache, DrawnRoots, MeshPlant};
use crate::view::{Bounds, View};

/// An axis-aligned box, relative to the eye of `prepare`.
#[derive(Clone, Copy)]
struct Aabb {
    centre: Vec3,
    half: Vec3,
}

/// A view's planes relative to the eye of `prepare`, each with the absolute value of its normal. `None` culls nothing.
#[derive(Clone, Copy)]
pub(super) struct CullPlanes(Option<[(Vec4, Vec3); 6]>);

impl CullPlanes {
    pub fn new(view: Option<&View>, eye: DVec3) -> Self {
        Self(view.map(|view| view.frustum.planes_from(eye).map(|plane| (plane, plane.truncate().abs()))))
    }

    fn may_see(&self, Aabb { centre, half }: &Aabb) -> bool {
        self.0.iter().flatten().all(|(plane, spread)| plane.dot(centre.extend(1.0)) + spread.dot(*half) >= 0.0)
    }
}

/// A plant that is near enough to be a mesh. While it changes level, two of its meshes show.
struct MeshInRange {
    bounds: Aabb,
    distance: f32,
    plant: u32,
    species: u8,
    opacities: [u8; 3],
}

struct CellInRange {
    bounds: Aabb,
    first_page: u32,
    /// Plants whose rank is below this can show at the cell's distance.
    ranks: u32,
}

/// All that the lists depend on. While it stays the same, they need not be made again.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct ListInputs {
    pub eye: DVec3,
    pub wind_strength: f32,
    /// How many uploads to the pool are complete.
    pub uploads: u64,
    /// Where the clipmap's rings stand, if roots follow them.
    pub rings: Option<SurfaceBlock>,
}

#[derive(Default)]
pub(super) struct DrawLists {
    /// Nearest first. A cell's pages are listed only for the views that may see it.
    cells: Vec<CellInRange>,
    near: Vec<MeshInRange>,
    seen_pages: Vec<u32>,
    seen_pieces: Vec<[u32; 2]>,
}

/// How much of each level of detail shows. The next level is fully opaque before the last begins to dissolve, so a
/// plant never looks transparent.
fn opacities(distance: f32, transitions: [f32; 3]) -> [u8; 3] {
    let past = transitions.map(|at| 2.0 * (distance - at) / (TRANSITION * at + 1e-6));
    let arrived = [1.0, past[0], past[1]];
    // A level whose span is empty is skipped.
    let is_used = [true, transitions[0] < transitions[1], transitions[1] < transitions[2]];
    [0, 1, 2].map(|at| if is_used[at] { (arrived[at].min(2.0 - past[at]).min(1.0) * 255.0 + 0.5) as u8 } else { 0 })
}

/// The heights between which the roots of `cell` are drawn, if they may not be where they were planted.
fn drawn_roots(cell: &mut Cell, size: f64, surface: Option<&DrawnSurface<'_>>) -> Option<[f64; 2]> {
    let (surface, ends) = (surface?, [cell.corner.xz(), cell.corner.xz() + size]);
    let level = Some(surface.coarsest_level(ends)).filter(|level| *level > 0)?;
    if cell.drawn.is_none_or(|drawn| drawn.level < level || drawn.level > level + 1) {
        let [low, high] = height_range(surface.terrain, ends, level);
        cell.drawn = Some(DrawnRoots { heights: [low.min(cell.roots[0]), high.max(cell.roots[1])], level });
    }
    cell.drawn.map(|drawn| drawn.heights)
}

impl DrawLists {
    pub fn new(cache: &CellCache) -> Self {
        let seen_pages = Vec::with_capacity(cache.page_count());
        // Room for a thick wood, so that walking into one does not grow them.
        let meshes = cache.mesh_plants.len().min(4096);
        let (near, seen_pieces) = (Vec::with_capacity(meshes), Vec::with_capacity(4 * meshes));
        Self { cells: Vec::with_capacity(cache.wanted.len()), near, seen_pages, seen_pieces }
    }

    pub fn mesh_plants(&self) -> usize {
        self.near.len()
    }

    /// Lists the cells that are in range of the eye and are on the device, and the plants that are meshes.
    pub fn gather(
        &mut self,
        cache: &mut CellCache,
        assets: &LayerAssets,
        inputs: ListInputs,
        surface: Option<&DrawnSurface<'_>>,
    ) {
        let ListInputs { eye, wind_strength: wind, uploads, .. } = inputs;
        self.cells.clear();
        self.near.clear();
        let (grid, size) = (cache.grid, cache.grid.cell_size());
        let widening = ((grid.range / grid.thinning).sqrt() as f32).clamp(1.0, MAX_WIDENING);
        let reaches =
            assets.spheres.iter().map(|sphere| Vec3::splat(sphere.radius(widening, wind)) + Vec3::Y * sphere.centre);
        let reach = reaches.fold(Vec3::ZERO, Vec3::max);
        for index in 0..cache.wanted.len() {
            let slot = cache.slot(cache.centre + cache.wanted[index].offset);
            let cell = &mut cache.cells[slot];
            if cell.plants == 0 || cell.upload >= uploads {
                continue;
            }
            let drawn = drawn_roots(cell, size, surface);
            let (cell, [low, high]) = (&cache.cells[slot], drawn.unwrap_or(cache.cells[slot].roots));
            let roots = Bounds { min: cell.corner.with_y(low), max: (cell.corner + size).with_y(high) };
            let distance = roots.distance(eye);
            let ranks = grid.ranks_at(distance);
            if ranks == 0 {
                continue;
            }
            let half = (0.5 * (roots.max - roots.min)).as_vec3() + reach * cell.largest;
            let bounds = Aabb { centre: (roots.centre() - eye).as_vec3(), half };
            self.cells.push(CellInRange { bounds, first_page: cell.first_page, ranks });
            if distance >= f64::from(cell.mesh_range * (1.0 + TRANSITION)) {
                continue;
            }
            let corner = (cell.corner - eye).as_vec3();
            for (page, count) in cache.pages_of(cell, ranks) {
                let first = page * grid.page_plants;
                for (plant, mesh_plant) in (first..).zip(&cache.mesh_plants[first as usize..][..count as usize]) {
                    let MeshPlant { root, scale, transitions, species } = *mesh_plant;
                    let (root, distance) = (corner + root, (corner + root).length());
                    if distance < (transitions[2] * (1.0 + TRANSITION)).min(1.1 * grid.range as f32) {
                        let sphere = assets.spheres[usize::from(species)];
                        let widening = (distance / grid.thinning as f32).sqrt().clamp(1.0, MAX_WIDENING);
                        let mut bounds =
                            Aabb { centre: root, half: Vec3::splat(scale * sphere.radius(widening, wind)) };
                        let place = eye.xz() + root.xz().as_dvec2();
                        if drawn.is_some() && surface.is_some_and(|surface| surface.coarsest_level([place; 2]) > 0) {
                            bounds.centre.y = (roots.centre().y - eye.y) as f32;
                            bounds.half.y += 0.5 * (high - low) as f32;
                        }
                        bounds.centre.y += scale * sphere.centre;
                        self.near.push(MeshInRange {
                            bounds,
                            distance,
                            plant,
                            species,
                            opacities: opacities(distance, transitions),
                        });
                    }
                }
            }
        }
        self.near.sort_unstable_by_key(|near| (near.distance.to_bits(), near.bounds.centre.x.to_bits()));
    }

    /// The pages of the cells in `frustum`, nearest first.
    pub fn pages(&mut self, frustum: &CullPlanes, cache: &CellCache) -> &[u32] {
        self.seen_pages.clear();
        for cell in self.cells.iter().filter(|cell| frustum.may_see(&cell.bounds)) {
            self.seen_pages.extend(cache.pages_from(cell.first_page, cell.ranks).map(|(page, _)| page));
        }
        &self.seen_pages
    }

    /// The pieces of the meshes in `frustum`, nearest first.
    pub fn pieces(&mut self, frustum: &CullPlanes, pieces: &Pieces) -> &[[u32; 2]] {
        self.seen_pieces.clear();
        for near in &self.near {
            let levels = near.opacities.into_iter().zip(&pieces.quads[usize::from(near.species)]).enumerate();
            for (level, (opacity, quads)) in levels {
                if opacity > 0 && !quads.is_empty() && frustum.may_see(&near.bounds) {
                    let firsts = quads.clone().step_by(pieces.size as usize);
                    self.seen_pieces.extend(firsts.map(|first| piece(near.plant, first, level, opacity)));
                }
            }
        }
        &self.seen_pieces
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn some_mesh_is_whole_until_the_impostor_is() {
        for transitions in [[30.0, 60.0, 110.0], [0.0, 50.0, 52.0], [40.0, 40.0, 40.0], [20.0, 21.0, 22.0]] {
            let mut last = opacities(0.5, transitions);
            for distance in (50..14_000).map(|centimetres| centimetres as f32 / 100.0) {
                let now = opacities(distance, transitions);
                assert!(now.contains(&255) || distance > transitions[2] * (1.0 + 0.5 * TRANSITION), "{distance}");
                assert!(now.iter().zip(last).all(|(now, last)| now.abs_diff(last) <= 2), "{distance}");
                last = now;
            }
            assert_eq!(last, [0; 3]);
        }
    }
}
