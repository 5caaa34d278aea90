//! What is in range of the eye, found once a frame, and the part of it that each view may see.

use glam::{DVec3, Vec3, Vec3Swizzles, Vec4};

use super::blocks::{MOST_GROWTH, TRANSITION, piece};
use super::look::{Look, Pieces};
use crate::clipmap::DrawnSurface;
use crate::flora::ground::height_range;
use crate::flora::planting::{Cell, Field, Standing};
use crate::view::{Bounds, View};

/// A box, from the eye of `prepare`.
#[derive(Clone, Copy)]
struct Extent {
    centre: Vec3,
    half: Vec3,
}

/// A view's frustum, from the eye of `prepare`; `None` sees everything.
#[derive(Clone, Copy)]
pub(super) struct Sight(Option<[(Vec4, Vec3); 6]>);

impl Sight {
    pub fn new(view: Option<&View>, eye: DVec3) -> Self {
        Self(view.map(|view| view.frustum.planes_from(eye).map(|plane| (plane, plane.truncate().abs()))))
    }

    fn may_see(&self, Extent { centre, half }: &Extent) -> bool {
        self.0.iter().flatten().all(|(plane, spread)| plane.dot(centre.extend(1.0)) + spread.dot(*half) >= 0.0)
    }
}

/// A plant that is a mesh, or two while it changes level.
struct Near {
    extent: Extent,
    distance: f32,
    plant: u32,
    species: u8,
    opacities: [u8; 3],
}

#[derive(Default)]
pub(super) struct Lists {
    /// Nearest first, each with its first page and the ranks that can show. Only those in sight have their pages walked.
    cells: Vec<(Extent, u32, u32)>,
    near: Vec<Near>,
    seen_pages: Vec<u32>,
    seen_pieces: Vec<[u32; 2]>,
}

/// How much of each level shows. The next is whole before the last begins to dissolve, so nothing is ever seen through.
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
    if cell.drawn.is_none_or(|(_, found)| found < level || found > level + 1) {
        let [low, high] = height_range(surface.terrain, ends, level);
        cell.drawn = Some(([low.min(cell.roots[0]), high.max(cell.roots[1])], level));
    }
    cell.drawn.map(|(range, _)| range)
}

impl Lists {
    pub fn new(field: &Field) -> Self {
        let seen_pages = Vec::with_capacity(field.page_count());
        // Room for a thick wood, so that walking into one does not grow them.
        let meshes = field.standing.len().min(4096);
        let (near, seen_pieces) = (Vec::with_capacity(meshes), Vec::with_capacity(4 * meshes));
        Self { cells: Vec::with_capacity(field.wanted.len()), near, seen_pages, seen_pieces }
    }

    pub fn mesh_plants(&self) -> usize {
        self.near.len()
    }

    /// Lists the cells that are in range of `eye` and whose upload is before `uploads`, and the plants that are meshes.
    pub fn gather(
        &mut self,
        (field, uploads, look): (&mut Field, u64, &Look),
        (eye, wind): (DVec3, f32),
        surface: Option<&DrawnSurface<'_>>,
    ) {
        self.cells.clear();
        self.near.clear();
        let (grid, size) = (field.grid, field.grid.cell_size());
        let growth = ((grid.range / grid.thinning).sqrt() as f32).clamp(1.0, MOST_GROWTH);
        let reaches = look.reaches.iter().map(|reach| Vec3::splat(reach.radius(growth, wind)) + Vec3::Y * reach.centre);
        let reach = reaches.fold(Vec3::ZERO, Vec3::max);
        for index in 0..field.wanted.len() {
            let slot = field.slot(field.centre + field.wanted[index].0);
            let cell = &mut field.cells[slot];
            if cell.plants == 0 || cell.upload >= uploads {
                continue;
            }
            let drawn = drawn_roots(cell, size, surface);
            let (cell, [low, high]) = (&field.cells[slot], drawn.unwrap_or(field.cells[slot].roots));
            let roots = Bounds { min: cell.corner.with_y(low), max: (cell.corner + size).with_y(high) };
            let distance = roots.distance(eye);
            let ranks = grid.ranks_at(distance);
            if ranks == 0 {
                continue;
            }
            let half = (0.5 * (roots.max - roots.min)).as_vec3() + reach * cell.largest;
            self.cells.push((Extent { centre: (roots.centre() - eye).as_vec3(), half }, cell.first_page, ranks));
            if distance >= f64::from(cell.mesh_range * (1.0 + TRANSITION)) {
                continue;
            }
            let corner = (cell.corner - eye).as_vec3();
            for (page, count) in field.pages_of(cell, ranks) {
                let first = page * grid.page_plants;
                for (plant, standing) in (first..).zip(&field.standing[first as usize..][..count as usize]) {
                    let Standing { root, scale, transitions, species } = *standing;
                    let (root, distance) = (corner + root, (corner + root).length());
                    if distance < (transitions[2] * (1.0 + TRANSITION)).min(1.1 * grid.range as f32) {
                        let reach = look.reaches[usize::from(species)];
                        let growth = (distance / grid.thinning as f32).sqrt().clamp(1.0, MOST_GROWTH);
                        let mut extent = Extent { centre: root, half: Vec3::splat(scale * reach.radius(growth, wind)) };
                        let place = eye.xz() + root.xz().as_dvec2();
                        if drawn.is_some() && surface.is_some_and(|surface| surface.coarsest_level([place; 2]) > 0) {
                            extent.centre.y = (roots.centre().y - eye.y) as f32;
                            extent.half.y += 0.5 * (high - low) as f32;
                        }
                        extent.centre.y += scale * reach.centre;
                        self.near.push(Near {
                            extent,
                            distance,
                            plant,
                            species,
                            opacities: opacities(distance, transitions),
                        });
                    }
                }
            }
        }
        self.near.sort_unstable_by_key(|near| (near.distance.to_bits(), near.extent.centre.x.to_bits()));
    }

    /// The pages of the cells in `sight`, nearest first.
    pub fn pages(&mut self, sight: &Sight, field: &Field) -> &[u32] {
        self.seen_pages.clear();
        for &(_, first, ranks) in self.cells.iter().filter(|(extent, ..)| sight.may_see(extent)) {
            self.seen_pages.extend(field.pages_from(first, ranks).map(|(page, _)| page));
        }
        &self.seen_pages
    }

    /// The pieces of the meshes in `sight`, nearest first.
    pub fn pieces(&mut self, sight: &Sight, pieces: &Pieces) -> &[[u32; 2]] {
        self.seen_pieces.clear();
        for near in &self.near {
            let levels = near.opacities.into_iter().zip(&pieces.quads[usize::from(near.species)]).enumerate();
            for (level, (opacity, quads)) in levels {
                if opacity > 0 && !quads.is_empty() && sight.may_see(&near.extent) {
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
