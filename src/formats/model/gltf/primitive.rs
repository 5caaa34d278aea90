//! One primitive, as triangles with normals.

use glam::{Vec3, Vec4};

use super::accessor::Accessor;
use super::fault::{Fault, broken};
use super::materials::Needs;
use super::schema::{Attributes, Primitive};
use super::source::Source;
use crate::formats::model::MeshData;
use crate::formats::model::tangents::generate_tangents;
use crate::formats::model::warnings::warn;

const TRIANGLES: u32 = 4;
const STRIP: u32 = 5;
const FAN: u32 = 6;

/// What a primitive's node and material ask of it.
#[derive(Clone, Copy)]
pub(super) struct Variant<'a> {
    pub morph_weights: &'a [f32],
    pub is_skinned: bool,
    pub needs: Needs,
}

/// `None` if it has no triangles. Joints are still indices into the node's skin.
pub(super) fn read<'a>(
    source: &'a Source<'a>,
    primitive: &Primitive,
    variant: Variant,
    warnings: &mut Vec<String>,
) -> Result<Option<MeshData>, Fault> {
    let mode = primitive.mode.unwrap_or(TRIANGLES);
    if mode < TRIANGLES {
        warn(warnings, "its points and lines are not drawn");
        return Ok(None);
    }
    let Some(&positions) = primitive.attributes.get("POSITION") else {
        warn(warnings, "primitives with no POSITION are not drawn");
        return Ok(None);
    };
    let count = Accessor::open(source, positions, 3..=3)?.count;
    let mut indices = triangles(mode, corners(source, primitive.indices, count)?)?;
    if indices.is_empty() {
        return Ok(None);
    }
    let vertices = Vertices { source, count, used: compact(&mut indices, count) };

    let attributes = &primitive.attributes;
    let colors = vertices.open(attributes, "COLOR_0", 3..=4)?.map(Accessor::normalized);
    let mut mesh = MeshData {
        positions: vertices.read::<_, 3>(attributes, "POSITION")?,
        normals: vertices.read::<_, 3>(attributes, "NORMAL")?,
        colors: colors.map_or(Ok(Vec::new()), |colors| colors.gather::<_, 4>(&vertices.used))?,
        uvs: vertices.read::<_, 2>(attributes, &format!("TEXCOORD_{}", variant.needs.uv_set))?,
        tangents: vertices.read::<_, 4>(attributes, "TANGENT")?,
        indices,
        ..MeshData::default()
    };
    for (target, &weight) in primitive.targets.iter().zip(variant.morph_weights).filter(|(_, weight)| **weight != 0.0) {
        let moves = |name: &str| vertices.read::<Vec3, 3>(target, name);
        mesh.positions.iter_mut().zip(moves("POSITION")?).for_each(|(value, by)| *value += by * weight);
        mesh.normals.iter_mut().zip(moves("NORMAL")?).for_each(|(value, by)| *value += by * weight);
        mesh.tangents.iter_mut().zip(moves("TANGENT")?).for_each(|(value, by)| *value += by.extend(0.0) * weight);
    }
    if variant.is_skinned {
        (mesh.joints, mesh.weights) = influences(&vertices, attributes)?;
    }
    complete_frames(&mut mesh);
    mesh.check().map_err(broken)?;
    if variant.needs.tangents && mesh.tangents.is_empty() {
        generate_tangents(&mut mesh);
    }
    Ok(Some(mesh))
}

fn corners<'a>(source: &'a Source<'a>, indices: Option<usize>, vertex_count: usize) -> Result<Vec<u32>, Fault> {
    let Some(accessor) = indices else {
        source.spend(vertex_count)?;
        return Ok((0..=u32::MAX).take(vertex_count).collect());
    };
    let corners = Accessor::open(source, accessor, 1..=1)?.indices()?;
    match corners.iter().enumerate().find(|(_, vertex)| **vertex as usize >= vertex_count) {
        Some((at, vertex)) => Err(broken(format!(
            "index {at} of accessors[{accessor}] is {vertex}, and there are {vertex_count} vertices"
        ))),
        None => Ok(corners),
    }
}

fn triangles(mode: u32, corners: Vec<u32>) -> Result<Vec<u32>, Fault> {
    let triangle = |(at, &[a, b, c]): (usize, &[u32; 3])| match mode {
        FAN => [b, c, corners[0]],
        _ if at % 2 == 1 => [a, c, b],
        _ => [a, b, c],
    };
    match mode {
        TRIANGLES if corners.len().is_multiple_of(3) => Ok(corners),
        TRIANGLES => Err(broken(format!("its {} corners are not whole triangles", corners.len()))),
        // Strips are joined by triangles that repeat a vertex.
        STRIP | FAN => {
            let all = corners.array_windows().enumerate().map(triangle);
            Ok(all.filter(|[a, b, c]| a != b && b != c && c != a).flatten().collect())
        }
        _ => Err(broken(format!("{mode} is not a mode"))),
    }
}

/// The vertices that `indices` use, in order, which `indices` then count. Primitives often share one large accessor.
fn compact(indices: &mut [u32], vertex_count: usize) -> Vec<u32> {
    let mut used = indices.to_vec();
    used.sort_unstable();
    used.dedup();
    if used.len() < vertex_count {
        indices.iter_mut().for_each(|index| *index = used.partition_point(|vertex| vertex < index) as u32);
    }
    used
}

struct Vertices<'a> {
    source: &'a Source<'a>,
    count: usize,
    used: Vec<u32>,
}

impl<'a> Vertices<'a> {
    fn open(
        &self,
        attributes: &Attributes,
        name: &str,
        widths: std::ops::RangeInclusive<usize>,
    ) -> Result<Option<Accessor<'a>>, Fault> {
        let Some(&index) = attributes.get(name) else { return Ok(None) };
        let accessor = Accessor::open(self.source, index, widths)?;
        if accessor.count != self.count {
            return Err(broken(format!("{name} has {} elements for {} vertices", accessor.count, self.count)));
        }
        Ok(Some(accessor))
    }

    /// Empty if there is no such attribute.
    fn read<T: From<[f32; N]>, const N: usize>(&self, attributes: &Attributes, name: &str) -> Result<Vec<T>, Fault> {
        self.open(attributes, name, N..=N)?.map_or(Ok(Vec::new()), |accessor| accessor.gather(&self.used))
    }
}

type Influences = (Vec<[u16; 4]>, Vec<[f32; 4]>);

/// The four strongest joints of each vertex, from all its sets, with weights that sum to 1.
fn influences(vertices: &Vertices, attributes: &Attributes) -> Result<Influences, Fault> {
    let mut sets: Vec<[Vec<[f32; 4]>; 2]> = Vec::new();
    while let Some(joints) = vertices.open(attributes, &format!("JOINTS_{}", sets.len()), 4..=4)? {
        let name = format!("WEIGHTS_{}", sets.len());
        let weights = vertices.open(attributes, &name, 4..=4)?.ok_or_else(|| broken(format!("it has no {name}")))?;
        sets.push([joints.gather(&vertices.used)?, weights.normalized().gather(&vertices.used)?]);
    }
    let mut all = Vec::new();
    let strongest = |vertex: usize| {
        all.clear();
        for [joints, weights] in &sets {
            all.extend(joints[vertex].into_iter().zip(weights[vertex]).map(|(joint, weight)| (joint, weight.max(0.0))));
        }
        all.sort_by(|a, b| b.1.total_cmp(&a.1));
        let weights = Vec4::from_array(std::array::from_fn(|slot| all[slot].1));
        let weights = if weights.x > 0.0 { weights / weights.element_sum() } else { Vec4::X };
        // A slot with no weight may name any joint, even one that does not exist.
        let joints = std::array::from_fn(|slot| all[if weights[slot] > 0.0 { slot } else { 0 }].0 as u16);
        (joints, weights.to_array())
    };
    Ok((0..vertices.used.len()).map(strongest).unzip())
}

/// Makes normals and tangents unit vectors. Exporters write zero or NaN at triangles with no area.
fn complete_frames(mesh: &mut MeshData) {
    let given: Vec<_> = mesh.normals.iter().map(|normal| normal.try_normalize()).collect();
    if given.iter().all(Option::is_none) {
        (mesh.normals, mesh.tangents) = Default::default();
        return mesh.generate_flat_normals();
    }
    if given.contains(&None) {
        mesh.generate_smooth_normals();
    }
    mesh.normals.iter_mut().zip(given).for_each(|(normal, given)| *normal = given.unwrap_or(*normal));
    for (tangent, normal) in mesh.tangents.iter_mut().zip(&mesh.normals) {
        let along = tangent.truncate().try_normalize().unwrap_or_else(|| normal.any_orthonormal_vector());
        *tangent = along.extend(if tangent.w < 0.0 { -1.0 } else { 1.0 });
    }
}
