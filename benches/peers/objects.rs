//! A stage's objects at one frame, posed and placed on the CPU, for the floor to draw.

use orogen::formats::model::PoseScratch;
use orogen::glam::{Affine3A, Vec2, Vec3, Vec3Swizzles, Vec4};
use orogen::view::View;

use crate::convert::{self, unpack};
use crate::shared::{Group, Map, Outcome, Reader, Stage};

pub struct Object {
    /// In clip space, with a linear colour.
    pub vertices: Vec<(Vec4, Vec4)>,
    pub indices: Vec<u32>,
}

/// Those that may be in the frustum, near to far.
pub fn in_view(stage: &Stage, reader: &Reader, view: &View, banded: bool) -> Outcome<Vec<Object>> {
    let mut objects = Vec::new();
    for group in &stage.groups {
        add_instances(group, reader, view, &mut objects)?;
    }
    if let Some(map) = &stage.map {
        objects.extend(chunks(map, &reader.array(&map.heights)?, view, banded));
    }
    objects.sort_by(|a, b| a.vertices[0].0.w.total_cmp(&b.vertices[0].0.w));
    Ok(objects)
}

fn project(view: &View, position: Vec3) -> Vec4 {
    view.clip_from_relative() * (position - view.eye().as_vec3()).extend(1.0)
}

fn add_instances(group: &Group, reader: &Reader, view: &View, objects: &mut Vec<Object>) -> Outcome {
    let model = convert::model(group, reader.mesh(&group.mesh)?, false)?;
    let (mesh, mut scratch) = (&model.parts[0].mesh, PoseScratch::default());
    let mut pose = vec![Affine3A::IDENTITY; group.poses.first().map_or(0, Vec::len)];
    // With room for any pose.
    let radius = 1.5 * mesh.positions.iter().map(|position| position.length()).fold(0.0, f32::max);
    let [x, y, w] = [0, 1, 3].map(|row| view.clip_from_relative().row(row).truncate());
    let planes = [w + x, w - x, w + y, w - y].map(Vec3::normalize);

    for mut placement in reader.array(&group.placements)? {
        if group.hops {
            placement.translation[1] = placement.hopped(view.time());
        }
        let centre = Vec3::from(placement.translation) - view.eye().as_vec3();
        if planes.iter().any(|plane| plane.dot(centre) < -radius * Vec3::from(placement.scale).abs().max_element()) {
            continue;
        }
        if let Some(skeleton) = &model.skeleton {
            skeleton.pose(Some(0), placement.phase * group.loop_seconds + view.time() as f32, &mut scratch, &mut pose);
        }
        let (transform, dye) = (convert::transform(&placement), unpack(placement.color));
        let positions = mesh.posed_positions(&pose).map(|at| project(view, transform.transform_point3(at)));
        let vertices = positions.zip(mesh.colors.iter().map(|color| color * dye)).collect();
        objects.push(Object { vertices, indices: mesh.indices.clone() });
    }
    Ok(())
}

/// Each is as coarse as the default clipmap's ring at its middle. At full resolution they would be no floor at all.
fn chunks(map: &Map, heights: &[f32], view: &View, banded: bool) -> impl Iterator<Item = Object> {
    const CELLS: usize = 32;
    const RING_REACH: f32 = 127.0;
    let eye = view.eye().as_vec3().xz() / Vec2::from(map.spacing);
    map.chunks(CELLS).map(move |first| {
        let middle = Vec2::from(first.map(|at| (at + CELLS / 2) as f32));
        let stride = (((middle - eye).abs().max_element() / RING_REACH).ceil() as usize).next_power_of_two();
        let chunk = map.chunk(heights, first, CELLS, stride);
        let positions = chunk.positions.iter().map(|at| project(view, Vec3::from(*at)));
        let colors = chunk.colors.into_iter().map(|color| unpack(if banded { color } else { Map::PLAIN }));
        Object { vertices: positions.zip(colors).collect(), indices: chunk.indices }
    })
}
