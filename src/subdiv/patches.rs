//! The limit surface as bicubic patches (Niessner, Loop, Meyer and DeRose, 2012).
//!
//! A *regular* quad, one in an ordinary grid, is exactly a B-spline patch. Other faces are subdivided until their parts
//! are regular, which leaves ever smaller irregular quads around each irregular point. The last of those get the
//! approximate patches of `caps.rs`.

use glam::Vec4;

use super::caps::caps;
use super::constants::LEAF;
use super::net::{Net, Ring};
use super::stencils::Stencils;
use super::uniforms::CagePatch;
use crate::formats::model::Cage;

/// For each corner of a quad, where these go among its patch's sixteen points: the corner, what lies past the edge that
/// leaves it, what lies past the edge that arrives, and what lies past both.
pub(super) const SLOTS: [[usize; 4]; 4] = [[5, 1, 4, 0], [6, 7, 2, 3], [10, 14, 11, 15], [9, 8, 13, 12]];

/// How far irregular points are followed.
#[derive(Clone, Copy)]
pub(super) struct Isolation {
    pub levels: u32,
    /// It stops sooner if it would make more patches than this.
    pub max_patches: usize,
}

pub(super) struct Patches {
    /// A quadtree for each root. A word is a patch, or the first of four more in reading order.
    pub trees: Vec<u32>,
    pub patches: Vec<CagePatch>,
    pub stencils: Stencils,
}

/// A quad that has no patch yet.
struct PendingQuad {
    word: usize,
    /// Anticlockwise from the one nearest to its root's origin.
    corners: [u32; 4],
}

impl PendingQuad {
    /// `turn` is the place in that order of the quad's own first corner.
    fn new(word: usize, quad: u32, turn: u32) -> Self {
        Self { word, corners: [4, 5, 6, 7].map(|corner| 4 * quad + (corner - turn) % 4) }
    }
}

impl Patches {
    pub fn new(cage: &Net, points: usize, isolation: Isolation) -> Self {
        let (mut stencils, roots) = (Stencils::new(points), cage.points.len());
        let (mut net, quads) = cage.step(0..roots as u32, &mut stencils);
        let mut pending: Vec<_> =
            quads.iter().enumerate().map(|(root, quad)| PendingQuad::new(root, *quad, 0)).collect();
        let (mut all, mut ring) = (Self { trees: vec![0; roots], patches: Vec::new(), stencils }, Ring::default());
        for steps_left in (0..isolation.levels).rev() {
            pending.retain(|quad| {
                let is_regular = quad.corners.iter().all(|corner| is_regular(&net, *corner, &mut ring));
                if is_regular {
                    all.add(quad, regular_patch(&net, quad.corners, steps_left));
                }
                !is_regular
            });
            if steps_left == 0 || all.patches.len() + 4 * pending.len() > isolation.max_patches {
                break;
            }
            let (finer, quads) = net.step(pending.iter().flat_map(|quad| quad.corners), &mut all.stencils);
            (net, pending) = (finer, pending.iter().flat_map(|quad| all.split(quad, &quads)).collect());
        }
        let corners: Vec<_> = pending.iter().map(|quad| quad.corners).collect();
        pending.iter().zip(caps(&net, &corners, &mut all.stencils)).for_each(|(quad, cap)| all.add(quad, cap));
        all
    }

    fn add(&mut self, quad: &PendingQuad, patch: CagePatch) {
        self.trees[quad.word] = LEAF + self.patches.len() as u32;
        self.patches.push(patch);
    }

    fn split(&mut self, quad: &PendingQuad, quads: &[u32]) -> [PendingQuad; 4] {
        let first = self.trees.len();
        self.trees[quad.word] = first as u32;
        self.trees.extend([0; 4]);
        std::array::from_fn(|turn| {
            PendingQuad::new(first + [0, 1, 3, 2][turn], quads[quad.corners[turn] as usize], turn as u32)
        })
    }
}

/// Whether, at this corner, the surface is a product of two curves: any creases run straight through it.
fn is_regular(net: &Net, corner: u32, ring: &mut Ring) -> bool {
    let point_sharpness = net.point_sharpness[corner as usize];
    if point_sharpness > 0.0 {
        return point_sharpness.min(net.sharpness(corner)).min(net.sharpness(net.adjacency.previous(corner)))
            >= Cage::SHARP;
    }
    net.ring(corner, ring);
    match ring.spokes[..] {
        [_, _, _] => ring.is_open(),
        [a, b, c, d] if !ring.is_open() => {
            let [one, other, one_on, other_on] = [a, b, c, d].map(|spoke| spoke.sharpness);
            // Creases that cross and run out in the same step are blended by their mean, which is no product.
            let are_blended = one.ceil() == other.ceil() && (one.fract() > 0.0 || other.fract() > 0.0);
            one == one_on && other == other_on && !are_blended
        }
        _ => false,
    }
}

/// A crease that outlasts the last step stays sharp, as it does in OpenSubdiv's limit.
fn regular_patch(net: &Net, corners: [u32; 4], steps_left: u32) -> CagePatch {
    let (adjacency, mut rows) = (&net.adjacency, [0; 16]);
    for (corner, slots) in corners.into_iter().zip(SLOTS) {
        let (before, after) = (adjacency.clockwise(corner), adjacency.anticlockwise(corner));
        let around = [
            None,
            before.map(|before| net.point(adjacency.next(before))),
            after.map(|after| net.point(adjacency.previous(after))),
            after.and_then(|after| adjacency.anticlockwise(after)).map(|across| net.opposite(across)),
        ];
        // What lies past a boundary has no weight.
        slots.into_iter().zip(around).for_each(|(slot, point)| rows[slot] = point.unwrap_or(net.point(corner)));
    }
    let sharpness = Vec4::from([3, 1, 0, 2].map(|side| net.sharpness(corners[side])));
    CagePatch { rows, sharpness: sharpness.map(|steps| if steps > steps_left as f32 { Cage::SHARP } else { steps }) }
}
