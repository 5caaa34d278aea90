//! Line-of-sight tests from one point: whether an eye is above the ground, and whether the ground hides a box from it.
//!
//! All occlusion by the ground rests on one fact. A ray that starts above the surface and is later under it has hit the
//! surface in between, unless it went through a hole.

use glam::{DVec2, DVec3, DVec4, IVec2, Vec3Swizzles};

use super::BlockMap;
use super::constants::BLOCK_SHIFT;
use super::levels::LodTolerance;
use super::map::{Holes, surface};
use crate::terrain::Region;
use crate::view::{Bounds, Depth, View};

/// A near plane over more cells than this is taken to cut the ground, unless it is higher than all of the map.
const MAX_CELLS_UNDER_NEAR_PLANE: usize = 256;
/// A sight line is tested at steps of this fraction of the distance so far, or of a cell.
const STRIDE: f64 = 1.0 / 32.0;

/// The box, relative to the eye, of all that lies between the eye and the near plane. `None` unless every ray of the
/// view starts at the eye.
fn near_volume(view: &View) -> Option<Bounds> {
    let eye_in_clip = view.clip_from_relative().w_axis;
    if [eye_in_clip.x, eye_in_clip.y, eye_in_clip.w] != [0.0; 3] {
        return None;
    }
    let (relative_from_clip, near) = (view.relative_from_clip(), f64::from(view.depth() == Depth::Reversed));
    let corners = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
    corners.into_iter().try_fold(Bounds { min: DVec3::ZERO, max: DVec3::ZERO }, |volume, [x, y]| {
        let corner = relative_from_clip * DVec4::new(x, y, near, 1.0);
        let point = corner.truncate() / corner.w;
        (corner.w > 0.0 && point.is_finite()).then(|| volume.union(Bounds { min: point, max: point }))
    })
}

impl BlockMap {
    /// Whether a point at `eye` may see any part of the box from `min` to `max`, as far as this ground is concerned.
    /// It is false only if the ground hides all of the box, so a host can cull its own objects by it, or ask whether
    /// one place may see another. From under the ground or off the map, everything may be seen.
    ///
    /// It holds at any height, and needs no [`VisibleSets`](super::VisibleSets). For a camera, whose near plane can cut
    /// the ground open, [`Blocks::may_show`](super::Blocks::may_show) is exact.
    pub fn may_see(&self, eye: DVec3, min: DVec3, max: DVec3) -> bool {
        let point = Bounds { min: DVec3::ZERO, max: DVec3::ZERO };
        !(self.is_above_ground(eye, &point, &LodTolerance::default()) && self.hides(eye, &Bounds { min, max }))
    }

    /// Heights nearer than this to one another may come out in either order on the device.
    pub(super) fn height_epsilon(&self) -> f32 {
        let [low, high] = self.range();
        1e-6 * low.abs().max(high.abs()) + 1e-4 * (high - low)
    }

    /// Whether every ray of `view`, if it stood at `eye`, would start over the ground as drawn.
    pub(super) fn starts_above_ground(&self, view: &View, eye: DVec3, tolerance: &LodTolerance) -> bool {
        near_volume(view).is_some_and(|volume| self.is_above_ground(eye, &volume, tolerance))
    }

    /// Whether `eye` is over the map, and `volume` around it is wholly above the ground as drawn.
    fn is_above_ground(&self, eye: DVec3, volume: &Bounds, tolerance: &LodTolerance) -> bool {
        if !self.contains(self.to_cells(eye.xz())) {
            return false;
        }
        let height = eye.y - self.terrain().settings().origin.y;
        let bottom = height + volume.min.y - 1e-6 * (height.abs() + self.terrain().cell_size(0).max_element());
        if bottom > self.range()[1].into() {
            return true;
        }
        let [from, to] = [volume.min, volume.max]
            .map(|corner| self.to_cells(eye.xz() + corner.xz()).max(DVec2::ZERO).min(self.last().as_dvec2()));
        let cells = Region::inclusive(from.as_ivec2().min(self.last() - 1), to.as_ivec2().min(self.last() - 1));
        cells.len() <= MAX_CELLS_UNDER_NEAR_PLANE
            && cells.samples().all(|cell| {
                let (level, corner) = (tolerance.level(self, cell >> BLOCK_SHIFT), cell.as_dvec2());
                let (from, to) = ((from - corner).max(DVec2::ZERO), (to - corner).min(DVec2::ONE));
                // The highest point is a corner of the rectangle, or where the cell's diagonal crosses its border.
                let [enters, leaves] =
                    [from.max_element(), to.min_element()].map(|at| DVec2::splat(at).max(from).min(to));
                [from, to, from.with_x(to.x), from.with_y(to.y), enters, leaves]
                    .into_iter()
                    .all(|within| surface(&self.heights, level, corner + within) < bottom)
            })
    }

    /// Whether the ground hides all of `target` from `eye`, which is above it.
    ///
    /// At a given fraction of their length, the sight lines all pass through one box. They are blocked if its top is
    /// lower than the lowest ground under it.
    pub(super) fn hides(&self, eye: DVec3, target: &Bounds) -> bool {
        if !(target.min.is_finite() && target.max.is_finite()) {
            return false;
        }
        let start = self.to_cells(eye.xz());
        let [near, far] = [target.min.min(target.max), target.min.max(target.max)];
        let (to_first, to_last) = (self.to_cells(near.xz()) - start, self.to_cells(far.xz()) - start);
        let height = eye.y - self.terrain().settings().origin.y + f64::from(self.height_epsilon());
        let length = to_first.abs().max(to_last.abs()).max_element();
        let mut travelled = 1.0;
        while travelled < length {
            let fraction = travelled / length;
            let (first, last) = (start + to_first * fraction, start + to_last * fraction);
            if !(self.contains(first) && self.contains(last)) {
                return false;
            }
            if height + (far.y - eye.y) * fraction < self.min_height_in(first, last).into() {
                let passed = Region::inclusive(self.block_at(first.min(start)), self.block_at(last.max(start)));
                return self.holes.is_none() || passed.samples().all(|block| self.block_holes[block] == Holes::None);
            }
            travelled += (travelled * STRIDE).max(1.0);
        }
        false
    }

    /// A height that the ground reaches everywhere in a rectangle of cells.
    fn min_height_in(&self, first: DVec2, last: DVec2) -> f32 {
        let (first, last): (IVec2, IVec2) = (first.as_ivec2(), last.as_ivec2());
        // Three to five values a side: few to read, and not much wider than the rectangle.
        match ((last - first).max_element() as u32 / 2).checked_ilog2().unwrap_or(0) {
            0 => self.lowest().fold(first, last + 1, f32::min),
            shift => self.min_heights[shift as usize - 1].fold(first >> shift, last >> shift, f32::min),
        }
    }
}
