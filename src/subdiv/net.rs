//! One level of the control mesh, and Catmull and Clark's step to the next, with the semi-sharp creases of DeRose, Kass
//! and Truong (1998) as OpenSubdiv blends them. Past the first level, only what surrounds irregular faces is kept.

use super::stencils::Stencils;
use crate::formats::model::Cage;
use crate::formats::model::cage::{Adjacency, NO_TWIN};

const NOT_MADE: u32 = u32::MAX;

/// A control net: the control mesh at one level.
pub(super) struct Net {
    pub adjacency: Adjacency,
    /// Each corner's point among the stencils.
    pub points: Vec<u32>,
    /// The sharpness of each corner's point.
    pub point_sharpness: Vec<f32>,
}

/// The one-ring of a point: the faces and edges around it. Face `i` lies between spokes `i` and `i + 1`.
#[derive(Default)]
pub(super) struct Ring {
    pub centre: u32,
    pub point_sharpness: f32,
    pub corners: Vec<u32>,
    /// On a boundary there is one more than there are faces.
    pub spokes: Vec<Spoke>,
}

/// An edge that leaves the centre of a [`Ring`].
#[derive(Clone, Copy)]
pub(super) struct Spoke {
    /// The point at its far end.
    pub point: u32,
    pub sharpness: f32,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rule {
    Smooth,
    /// Along these two spokes.
    Crease([usize; 2]),
    Corner,
}

fn after_a_step(sharpness: f32) -> f32 {
    if sharpness >= Cage::SHARP { sharpness } else { (sharpness - 1.0).max(0.0) }
}

impl Ring {
    pub fn is_open(&self) -> bool {
        self.spokes.len() > self.corners.len()
    }

    pub fn rule(&self) -> Rule {
        self.rule_with(|sharpness| sharpness)
    }

    fn rule_with(&self, changed: fn(f32) -> f32) -> Rule {
        let mut sharp = (0..self.spokes.len()).filter(|spoke| changed(self.spokes[*spoke].sharpness) > 0.0);
        match [sharp.next(), sharp.next(), sharp.next()] {
            _ if changed(self.point_sharpness) > 0.0 => Rule::Corner,
            [_, None, _] => Rule::Smooth,
            [Some(one), Some(other), None] => Rule::Crease([one, other]),
            _ => Rule::Corner,
        }
    }
}

impl Net {
    pub fn new(cage: &Cage, adjacency: Adjacency) -> Self {
        let mut point_sharpness = vec![0.0; cage.points.len()];
        cage.sharp_points
            .iter()
            .for_each(|(point, sharpness)| point_sharpness[*point as usize] = sharpness.clamp(0.0, Cage::SHARP));
        let mut lasting = vec![0; cage.points.len()];
        for (corner, &point) in (0..).zip(&cage.corners) {
            let ends_a_fan = adjacency.anticlockwise(corner).is_none();
            let is_alone = ends_a_fan && adjacency.twin(corner).is_none();
            lasting[point as usize] +=
                u32::from(adjacency.sharpness[corner as usize] >= Cage::SHARP) + u32::from(ends_a_fan);
            // Three edges that stay sharp make a corner as well, and saying so lets its faces be regular.
            if lasting[point as usize] > 2 || (is_alone && !cage.round_corners) {
                point_sharpness[point as usize] = Cage::SHARP;
            }
        }
        let point_sharpness = cage.corners.iter().map(|point| point_sharpness[*point as usize]).collect();
        Self { adjacency, points: cage.corners.clone(), point_sharpness }
    }

    pub fn point(&self, corner: u32) -> u32 {
        self.points[corner as usize]
    }

    pub fn sharpness(&self, corner: u32) -> f32 {
        self.adjacency.sharpness[corner as usize]
    }

    /// The point across a quad from `corner`.
    pub fn opposite(&self, corner: u32) -> u32 {
        self.point(self.adjacency.next(self.adjacency.next(corner)))
    }

    pub fn ring(&self, corner: u32, ring: &mut Ring) {
        let adjacency = &self.adjacency;
        (ring.centre, ring.point_sharpness) = (self.point(corner), self.point_sharpness[corner as usize]);
        adjacency.ring(corner, &mut ring.corners);
        ring.spokes.clear();
        let spoke = |end: u32, sharpness| Spoke { point: self.point(end), sharpness };
        ring.spokes.extend(ring.corners.iter().map(|at| spoke(adjacency.next(*at), self.sharpness(*at))));
        let last = ring.corners.last().filter(|last| adjacency.anticlockwise(**last).is_none());
        ring.spokes.extend(last.map(|last| spoke(adjacency.previous(*last), Cage::SHARP)));
    }

    /// Gives a quad to every corner at the points of `wanted`. Returns them, and each corner's quad, whose first corner
    /// is the old point and whose first edge lies along the old one.
    pub fn step(&self, wanted: impl IntoIterator<Item = u32>, stencils: &mut Stencils) -> (Self, Vec<u32>) {
        let (adjacency, mut ring) = (&self.adjacency, Ring::default());
        let [mut quads, mut of_edges, mut of_faces] = [(); 3].map(|()| vec![NOT_MADE; self.points.len()]);
        let (mut parents, mut points) = (Vec::new(), Vec::new());
        for corner in wanted {
            if quads[corner as usize] != NOT_MADE {
                continue;
            }
            self.ring(corner, &mut ring);
            let moved = self.vertex_point(&ring, stencils);
            for &corner in &ring.corners {
                quads[corner as usize] = parents.len() as u32;
                parents.push(corner);
                let [leaving, arriving] = [corner, adjacency.previous(corner)].map(|edge| {
                    let shared = edge.min(adjacency.twins[edge as usize]);
                    once(&mut of_edges[shared as usize], || self.edge_point(edge, stencils))
                });
                let middle = once(&mut of_faces[adjacency.faces[corner as usize].start as usize], || {
                    self.add_face(corner, 1.0, stencils);
                    stencils.finish_point()
                });
                points.extend([moved, leaving, middle, arriving]);
            }
        }
        stencils.finish_tier();
        (self.children(&parents, &quads, points), quads)
    }

    fn children(&self, parents: &[u32], quads: &[u32], points: Vec<u32>) -> Self {
        let old = &self.adjacency;
        let twins = parents.iter().flat_map(|&at| {
            let beside = [
                (old.clockwise(at), 3),
                (Some(old.next(at)), 2),
                (Some(old.previous(at)), 1),
                (old.anticlockwise(at), 0),
            ];
            beside.map(|(corner, side)| {
                let quad = corner.map(|corner| quads[corner as usize]).filter(|quad| *quad != NOT_MADE);
                quad.map_or(NO_TWIN, |quad| 4 * quad + side)
            })
        });
        let sharpness = parents.iter().flat_map(|&at| [self.sharpness(at), 0.0, 0.0, self.sharpness(old.previous(at))]);
        let point_sharpness =
            parents.iter().flat_map(|&at| [after_a_step(self.point_sharpness[at as usize]), 0.0, 0.0, 0.0]).collect();
        let faces = (0..points.len() as u32).map(|corner| corner & !3..(corner | 3) + 1).collect();
        let adjacency = Adjacency { faces, twins: twins.collect(), sharpness: sharpness.map(after_a_step).collect() };
        Self { adjacency, points, point_sharpness }
    }

    fn add_face(&self, corner: u32, weight: f32, stencils: &mut Stencils) {
        let face = self.adjacency.faces[corner as usize].clone();
        let each = weight / face.len() as f32;
        face.for_each(|corner| stencils.add(self.point(corner), each));
    }

    fn edge_point(&self, edge: u32, stencils: &mut Stencils) -> u32 {
        let of_faces = 0.25 * (1.0 - self.sharpness(edge).min(1.0));
        self.adjacency.twin(edge).into_iter().chain([edge]).for_each(|side| self.add_face(side, of_faces, stencils));
        stencils.point([edge, self.adjacency.next(edge)].map(|end| (self.point(end), 0.5 - of_faces)))
    }

    fn vertex_point(&self, ring: &Ring, stencils: &mut Stencils) -> u32 {
        let (now, next) = (ring.rule(), ring.rule_with(after_a_step));
        // Where the rule changes, the old one counts for the mean sharpness of whatever runs out.
        let all = ring.spokes.iter().map(|spoke| spoke.sharpness).chain([ring.point_sharpness]);
        let ending = all.filter(|sharpness| *sharpness > 0.0 && *sharpness <= 1.0);
        let share = if now == next { 1.0 } else { ending.clone().sum::<f32>() / ending.count() as f32 };
        for (rule, weight) in [(now, share), (next, 1.0 - share)].into_iter().filter(|(_, weight)| *weight > 0.0) {
            match rule {
                Rule::Corner => stencils.add(ring.centre, weight),
                Rule::Crease(spokes) => {
                    stencils.add(ring.centre, 0.75 * weight);
                    spokes.into_iter().for_each(|spoke| stencils.add(ring.spokes[spoke].point, 0.125 * weight));
                }
                Rule::Smooth => {
                    let valence = ring.spokes.len() as f32;
                    let each = weight / (valence * valence);
                    stencils.add(ring.centre, weight * (valence - 2.0) / valence);
                    ring.spokes.iter().for_each(|spoke| stencils.add(spoke.point, each));
                    ring.corners.iter().for_each(|corner| self.add_face(*corner, each, stencils));
                }
            }
        }
        stencils.finish_point()
    }
}

fn once(slot: &mut u32, make: impl FnOnce() -> u32) -> u32 {
    if *slot == NOT_MADE {
        *slot = make();
    }
    *slot
}
