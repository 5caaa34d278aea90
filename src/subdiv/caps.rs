//! Hermite patches for the quads that are still irregular at the last step. Their corners have the limit positions and
//! tangents of Halstead, Kass and DeRose (1993) and, beside creases, of Biermann, Levin and Zorin (2000).

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec4};

use super::net::{Net, Ring, Rule};
use super::patches::SLOTS;
use super::stencils::Stencils;
use super::uniforms::CagePatch;

/// The limit at one corner.
#[derive(Clone, Copy)]
struct LimitFrame {
    position: u32,
    /// Two vectors in the tangent plane.
    axes: [u32; 2],
    /// Along the edge that leaves the corner, and the one that arrives, as sums of those.
    tangents: [Vec2; 2],
}

pub(super) fn caps(net: &Net, quads: &[[u32; 4]], stencils: &mut Stencils) -> Vec<CagePatch> {
    if quads.is_empty() {
        return Vec::new();
    }
    let (mut frames, mut ring) = (vec![None; net.points.len()], Ring::default());
    for &corner in quads.as_flattened() {
        if frames[corner as usize].is_none() {
            net.ring(corner, &mut ring);
            frame_ring(net, &ring, stencils, &mut frames);
        }
    }
    let zero = stencils.finish_point();
    stencils.finish_tier();
    let cap = |corners: &[u32; 4]| {
        let mut rows = [zero; 16];
        for (frame, [own, past_leaving, past_arriving, _]) in
            corners.iter().filter_map(|at| frames[*at as usize]).zip(SLOTS)
        {
            rows[own] = frame.position;
            [rows[past_arriving], rows[past_leaving]] =
                frame.tangents.map(|sum| stencils.point(frame.axes.into_iter().zip(sum.to_array())));
        }
        CagePatch { rows, sharpness: Vec4::NEG_ONE }
    };
    let caps = quads.iter().map(cap).collect();
    stencils.finish_tier();
    caps
}

fn frame_ring(net: &Net, ring: &Ring, stencils: &mut Stencils, frames: &mut [Option<LimitFrame>]) {
    let (faces, position) = (ring.corners.len(), limit_position(net, ring, stencils));
    // Each run of faces that shares a tangent plane: its first spoke, and its length.
    let sectors = match ring.rule() {
        Rule::Smooth if faces > 2 => vec![(0, faces)],
        Rule::Crease([one, other]) => vec![(one, other - one), (other, faces + one - other)],
        _ => (0..faces).map(|face| (face, 1)).collect(),
    };
    for (first, length) in sectors.into_iter().filter(|(_, length)| *length > 0) {
        let sector = Sector { net, ring, first, length };
        let (axes, turn) = match ring.rule() {
            _ if length == 1 => {
                ([0, 1].map(|at| stencils.point([(sector.spoke(at), 1.0), (ring.centre, -1.0)])), 0.5 * PI)
            }
            Rule::Smooth => (sector.smooth_axes(stencils), TAU / length as f32),
            _ => (sector.crease_axes(stencils), PI / length as f32),
        };
        for face in 0..length {
            let tangents = [face, face + 1].map(|spoke| Vec2::from_angle(turn * spoke as f32).map(without_rounding));
            frames[sector.corner(face) as usize] = Some(LimitFrame { position, axes, tangents });
        }
    }
}

/// Right angles should give no terms of weight 1e-8.
fn without_rounding(weight: f32) -> f32 {
    if weight.abs() < 1e-6 { 0.0 } else { weight }
}

fn limit_position(net: &Net, ring: &Ring, stencils: &mut Stencils) -> u32 {
    match ring.rule() {
        Rule::Corner => ring.centre,
        // OpenSubdiv takes such a point as it stands. With each step it comes four times closer to its limit.
        Rule::Smooth if ring.spokes.len() == 2 => ring.centre,
        Rule::Crease([one, other]) => stencils.point([
            (ring.centre, 4.0 / 6.0),
            (ring.spokes[one].point, 1.0 / 6.0),
            (ring.spokes[other].point, 1.0 / 6.0),
        ]),
        Rule::Smooth => {
            let valence = ring.spokes.len() as f32;
            let each = (valence * (valence + 5.0)).recip();
            ring.spokes.iter().for_each(|spoke| stencils.add(spoke.point, 4.0 * each));
            ring.corners.iter().for_each(|corner| stencils.add(net.opposite(*corner), each));
            stencils.point([(ring.centre, valence * valence * each)])
        }
    }
}

/// Consecutive faces of a ring that share a tangent plane.
struct Sector<'a> {
    net: &'a Net,
    ring: &'a Ring,
    first: usize,
    length: usize,
}

impl Sector<'_> {
    fn spoke(&self, at: usize) -> u32 {
        self.ring.spokes[(self.first + at) % self.ring.spokes.len()].point
    }

    fn corner(&self, at: usize) -> u32 {
        self.ring.corners[(self.first + at) % self.ring.corners.len()]
    }

    /// Scaled to the length of a spoke where the ring is flat and even.
    fn smooth_axes(&self, stencils: &mut Stencils) -> [u32; 2] {
        let (valence, turn) = (self.length as f32, TAU / self.length as f32);
        let of_spokes = 1.0 + turn.cos() + (0.5 * turn).cos() * (2.0 * (9.0 + turn.cos())).sqrt();
        let scale = (valence * (0.5 * of_spokes + 1.0 + turn.cos())).recip();
        [f32::cos, f32::sin].map(|wave| {
            for at in 0..self.length {
                let [here, next] = [at, at + 1].map(|spoke| scale * without_rounding(wave(turn * spoke as f32)));
                stencils.add(self.spoke(at), of_spokes * here);
                stencils.add(self.net.opposite(self.corner(at)), here + next);
            }
            stencils.finish_point()
        })
    }

    /// Along the crease, and away from it.
    fn crease_axes(&self, stencils: &mut Stencils) -> [u32; 2] {
        let (ends, turn) = ([self.spoke(0), self.spoke(self.length)], PI / self.length as f32);
        let along = stencils.point([(ends[0], 0.5), (ends[1], -0.5)]);
        let scale = (self.length as f32 * (3.0 + turn.cos())).recip();
        let of_crease = scale * (1.0 + turn.cos()) / turn.sin();
        for at in 0..self.length {
            let [here, next] = [at, at + 1].map(|spoke| scale * (turn * spoke as f32).sin());
            stencils.add(self.spoke(at), 4.0 * here);
            stencils.add(self.net.opposite(self.corner(at)), here + next);
        }
        ends.into_iter().for_each(|end| stencils.add(end, -of_crease * (1.0 + 2.0 * turn.cos())));
        [along, stencils.point([(self.ring.centre, 4.0 * of_crease * (turn.cos() - 1.0))])]
    }
}
