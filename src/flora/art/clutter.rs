//! What lies about: rocks, ferns and fallen wood.

use std::f32::consts::TAU;

use glam::{IVec2, Vec2, Vec3, Vec3Swizzles};

use super::shape::{Quad, Shape, Vertex, add_tube, curve};
use super::{bark, leaves};
use crate::random::Random;
use crate::terrain::Region;

/// A ball of these radii with slabs split off it, centred a little over its root. It has `cells` along each edge of
/// the cube that it is made from, at each level.
pub(in crate::flora) fn rock(radii: Vec3, cells: [i32; 3], seed: u32) -> Shape {
    let random = &mut Random::new(seed);
    let mut direction = || Vec3::from([(); 3].map(|()| random.range(-1.0, 1.0))).normalize_or(Vec3::Y);
    let cuts: Vec<_> = (0..17_u8).map(|cut| direction() / (0.52 + 0.02 * f32::from(cut))).collect();
    let waves: Vec<_> = (0..6).map(|_| direction() * 8.0).collect();
    let surface = |direction: Vec3| {
        let direction = direction.normalize();
        // A high power rounds the edges between the cuts only a little.
        let inverse = cuts.iter().map(|cut| cut.dot(direction).max(0.0).powi(28)).sum::<f32>() + 1.0;
        let ripple: f32 = waves.iter().map(|wave| (wave.dot(direction) + wave.x).sin()).sum();
        direction * radii * 1.45 * inverse.powf(-1.0 / 28.0) * (1.0 + 0.009 * ripple)
    };
    let level = |cells: i32| {
        let faces = Vec3::AXES.into_iter().flat_map(|axis| [(axis, axis.zxy()), (-axis, axis.yzx())]);
        let quads = faces.flat_map(|(out, right)| {
            let (up, step) = (out.cross(right), 0.45 / cells as f32);
            let corner = move |at: IVec2| {
                let uv = at.as_vec2() / cells as f32;
                let direction = out + right * (2.0 * uv.x - 1.0) + up * (2.0 * uv.y - 1.0);
                let (across, along) = direction.normalize().any_orthonormal_pair();
                let [across, along] =
                    [across, along].map(|way| surface(direction + way * step) - surface(direction - way * step));
                let (position, normal) = (surface(direction), across.cross(along).normalize());
                // Worn edges are pale, and the foot is damp and mossy.
                let moss = (0.35 - 0.8 * position.y / radii.y + 0.4 * (5.0 * direction.x + 3.0 * direction.z).sin())
                    .clamp(0.0, 1.0);
                let color =
                    Vec3::ONE.lerp(Vec3::new(0.48, 0.6, 0.3), moss) * (0.2 + 0.75 * (position / radii).length());
                let uv = uv * radii.x.sqrt() * 1.3 + out.dot(Vec3::new(0.13, 0.29, 0.41));
                Vertex { position: position + Vec3::Y * 0.3 * radii.y, normal, uv, color, ..Vertex::default() }
            };
            let grid = Region::new(IVec2::ZERO, IVec2::splat(cells)).samples();
            grid.map(move |at| [IVec2::ZERO, IVec2::X, IVec2::ONE, IVec2::Y].map(|step| corner(at + step)))
        });
        quads.collect()
    };
    Shape::new(vec![bark::stone()], cells.map(level))
}

pub(in crate::flora) fn fern() -> Shape {
    let level = |fronds: u8, joints: u8| {
        let (random, mut quads) = (&mut Random::new(5), Vec::<Quad>::new());
        for frond in 0..fronds {
            let outwards = Vec2::from_angle(2.4 * f32::from(frond)).extend(0.0).xzy();
            let (age, length) = (f32::from(frond) / f32::from(fronds), random.range(0.8, 1.1));
            let at = |out: f32, rise: f32| (outwards * out + Vec3::Y * rise) * length;
            let spine = [Vec3::ZERO, at(0.1 + 0.25 * age, 0.75 - 0.2 * age), at(0.42 + 0.42 * age, 0.85 - 0.55 * age)];
            let across = (outwards.cross(Vec3::Y) + Vec3::Y * random.range(-0.4, 0.4))
                * 0.16
                * (16.0 / f32::from(fronds)).sqrt();
            let corner = |joint: u8, side: f32| {
                let along = f32::from(joint) / f32::from(joints);
                Vertex {
                    position: curve(spine, along) + across * side,
                    uv: Vec2::new(0.5 + 0.5 * side, 1.0 - along),
                    normal: (Vec3::Y + outwards * (along - 0.3)).normalize(),
                    color: Vec3::splat(0.6 + 0.55 * along),
                    is_foliage: true,
                    ..Vertex::default()
                }
            };
            quads.extend(
                (0..joints).map(|at| [corner(at, -1.0), corner(at, 1.0), corner(at + 1, 1.0), corner(at + 1, -1.0)]),
            );
        }
        quads
    };
    let texture = leaves::frond(Vec3::new(0.06, 0.125, 0.028), &mut Random::new(4));
    Shape::new(vec![texture], [level(16, 4), level(16, 2), level(8, 2)])
}

/// A fallen trunk with the stubs of its branches.
pub(in crate::flora) fn log() -> Shape {
    let level = |sides: usize, stubs: u8| {
        let (random, mut quads) = (&mut Random::new(9), Vec::new());
        let paint = |at: Vec3| Vertex { color: Vec3::splat(0.75 + 1.5 * at.y.min(0.3)), ..Vertex::default() };
        let axis = [Vec3::new(-1.4, 0.12, 0.0), Vec3::new(0.0, 0.1, 0.2), Vec3::new(1.4, 0.16, -0.05)];
        let rings = [(0.0, 0.0), (0.01, 0.19), (0.35, 0.16), (0.7, 0.14), (0.96, 0.12), (1.0, 0.0)];
        add_tube(&mut quads, &rings.map(|(along, radius)| (curve(axis, along), radius)), sides, paint);
        for stub in 0..stubs {
            let root = curve(axis, 0.3 + 0.15 * f32::from(stub));
            let out = Vec2::from_angle(random.range(0.05, 0.45) * TAU).extend(0.4).zyx() * random.range(0.3, 0.6);
            add_tube(&mut quads, &[(root, 0.045), (root + out, 0.008)], 4, paint);
        }
        quads
    };
    Shape::new(vec![bark::furrowed(Vec3::new(0.15, 0.115, 0.085), 1.0)], [level(9, 4), level(4, 3), level(3, 0)])
}
