//! The parameters of the flatness test: a view, transformed into a cage's own space.

use glam::{DAffine3, DMat4, DVec4};

use super::constants::ADAPTIVE;
use super::uniforms::RefineBlock;
use crate::view::{Depth, View};

/// `flatness` is the tolerance in pixels.
pub(super) fn flatness_test(view: &View, to_world: &DAffine3, flatness: f32) -> RefineBlock {
    let linear = DMat4::from_mat3(to_world.matrix3).transpose();
    let in_cage = |plane: DVec4| (linear * plane).as_vec4();
    let [planes @ .., _, _] = view.frustum.planes_from(to_world.translation).map(|plane| in_cage(plane.as_dvec4()));

    // The largest row sum bounds the largest eigenvalue, and equals it unless the transform shears.
    let squares = (to_world.matrix3.transpose() * to_world.matrix3).abs();
    let most = (squares.x_axis + squares.y_axis + squares.z_axis).max_element().sqrt();
    let [across, up] = [0, 1].map(|axis| {
        let row = view.clip_from_relative().row(axis).truncate().reject_from_normalized(view.backward);
        0.5 * view.size()[axis] as f32 * row.length()
    });
    let per_unit = across.max(up) * most as f32 / flatness;
    let block = RefineBlock {
        mode: ADAPTIVE,
        planes,
        depth: DVec4::W.as_vec4(),
        per_unit,
        secant: 1.0,
        ..RefineBlock::default()
    };
    if !view.is_perspective() {
        return block;
    }
    let forward = -view.backward.as_dvec3();
    RefineBlock {
        depth: in_cage(forward.extend(forward.dot(to_world.translation - view.eye()))),
        eye: to_world.inverse().transform_point3(view.eye()).as_vec3(),
        near: view.distance(if view.depth() == Depth::Reversed { 1.0 } else { 0.0 }),
        secant: view.half_diagonal(1.0).hypot(1.0) as f32,
        most_stretch: most as f32,
        least_stretch: (to_world.matrix3.determinant().abs() / (most * most)) as f32,
        ..block
    }
}
