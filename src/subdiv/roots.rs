//! The roots of refinement. The first subdivision step makes a quad at each corner of each face of the cage, and that
//! quad is the *root* of a quadtree. Its origin is the corner. U runs along the edge that leaves the corner, and V
//! along the edge that arrives there.

use std::collections::HashSet;
use std::f32::consts::TAU;
use std::ops::Range;

use glam::{Vec2, Vec3, Vec4};

use super::constants::{FIRST_OF_FACE, FIRST_OF_POINT, NEEDS_NO_CENTRE, STARTS_TRIANGLE};
use super::net::{Net, Ring};
use super::uniforms::CageRoot;
use crate::formats::model::Cage;
use crate::formats::model::cage::NO_TWIN;

/// Vertex `2 * root` is at a root's origin, the next is halfway along its edge, and the faces' centres follow them all.
pub(super) fn roots(cage: &Cage, net: &Net) -> Vec<CageRoot> {
    let (adjacency, mut ring) = (&net.adjacency, Ring::default());
    let mut roots = Vec::with_capacity(cage.corners.len());
    for (centre, face) in (2 * cage.corners.len() as u32..).zip(cage.faces()) {
        let uvs = at_corners(&face, |corner| uv(cage, &face, corner).extend(0.0));
        let color = |corner: u32| cage.colors.get(corner as usize).map_or(Vec3::ONE, |color| color.max(Vec3::ZERO));
        for ((corner, uvs), colors) in face.clone().zip(uvs).zip(at_corners(&face, color)) {
            let [leaving, arriving] = [corner, adjacency.previous(corner)].map(|edge| semi_sharp(net.sharpness(edge)));
            roots.push(CageRoot {
                us: Vec4::from(uvs.map(|uv| uv.x)),
                vs: Vec4::from(uvs.map(|uv| uv.y)),
                // Square roots keep dark colours apart in eight bits.
                colors: colors
                    .map(|color| color.sqrt().extend(1.0).to_array().map(|part| (255.0 * part).round() as u8)),
                below: adjacency.clockwise(corner).unwrap_or(NO_TWIN),
                previous: adjacency.previous(corner),
                left: adjacency.anticlockwise(corner).unwrap_or(NO_TWIN),
                next: adjacency.next(corner),
                centre,
                creases: Vec3::new(arriving, leaving, 0.0),
                flags: if corner == face.start { FIRST_OF_FACE } else { 0 },
                ..CageRoot::default()
            });
        }
    }
    let (mut seen, mut pinched) = (vec![false; cage.points.len()], HashSet::new());
    for (corner, &point) in (0..).zip(&cage.corners) {
        if !std::mem::replace(&mut seen[point as usize], true) {
            net.ring(corner, &mut ring);
            describe_point(&ring, &mut roots);
            pinched.extend(Some(point).filter(|_| ring.spokes.len() == 2 && ring.point_sharpness == 0.0));
        }
    }
    mark_plain_faces(cage, net, &pinched, &mut roots);
    roots
}

fn semi_sharp(sharpness: f32) -> f32 {
    if sharpness < Cage::SHARP { sharpness } else { 0.0 }
}

/// Without UVs, a quad takes the whole map, and any other face the polygon that fits in it.
fn uv(cage: &Cage, face: &Range<u32>, corner: u32) -> Vec2 {
    let (place, sides) = ((corner - face.start) as usize, face.len());
    cage.uvs.get(corner as usize).copied().unwrap_or_else(|| match sides {
        4 => [Vec2::Y, Vec2::ONE, Vec2::X, Vec2::ZERO][place],
        _ => 0.5 + 0.5 * Vec2::from_angle(-TAU * place as f32 / sides as f32),
    })
}

/// A value at the four corners of each of a face's roots, in reading order.
fn at_corners(face: &Range<u32>, value: impl Fn(u32) -> Vec3) -> impl Iterator<Item = [Vec3; 4]> {
    let values: Vec<_> = face.clone().map(value).collect();
    let (sides, mean) = (values.len(), values.iter().sum::<Vec3>() / values.len() as f32);
    (0..sides).map(move |at| {
        let towards = |other: usize| values[at].midpoint(values[other % sides]);
        [values[at], towards(at + 1), towards(at + sides - 1), mean]
    })
}

fn describe_point(ring: &Ring, roots: &mut [CageRoot]) {
    roots[ring.corners[0] as usize].flags |= FIRST_OF_POINT;
    let mut sharpest: Vec<_> = ring.spokes.iter().map(|spoke| spoke.sharpness).collect();
    sharpest.sort_by(|one, other| other.total_cmp(one));
    // A root with no crease of its own may still meet one at its corner.
    let through_point = semi_sharp(sharpest[1]).max(semi_sharp(ring.point_sharpness));
    for corner in &ring.corners {
        let creases = &mut roots[*corner as usize].creases;
        creases.z = if *creases == Vec3::ZERO { through_point } else { 0.0 };
    }
}

/// Finds the triangles and quads that can be drawn from their corners alone. A diagonal must be no other face's edge or
/// diagonal, and no corner may lie in line with its neighbours, as a smooth one of only two edges does.
fn mark_plain_faces(cage: &Cage, net: &Net, pinched: &HashSet<u32>, roots: &mut [CageRoot]) {
    let pair = |one: u32, other: u32| (net.point(one).min(net.point(other)), net.point(one).max(net.point(other)));
    let mut joined: HashSet<_> = (0..roots.len() as u32).map(|edge| pair(edge, net.adjacency.next(edge))).collect();
    for face in cage.faces().filter(|face| face.clone().all(|corner| !pinched.contains(&net.point(corner)))) {
        let is_quad = face.len() == 4;
        if face.len() == 3 || (is_quad && joined.insert(pair(face.start, face.start + 2))) {
            for (place, corner) in face.enumerate() {
                let starts = place == 0 || (is_quad && place == 2);
                roots[corner as usize].flags |= NEEDS_NO_CENTRE | if starts { STARTS_TRIANGLE } else { 0 };
            }
        }
    }
}
