//! Shapes from users' own pictures and models.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Affine3A, IVec2, UVec2, Vec2, Vec3};

use super::shape::{Shape, Vertex};
use crate::formats::Picture;
use crate::formats::model::{AlphaMode, Material, Model, Part, PoseScratch, Skeleton};
use crate::hash::hash;

/// Each instance costs this many triangles near the eye, and plants come in thousands.
const MOST_TRIANGLES: u64 = 1_000_000;
const MOST_TEXTURES: usize = 24;
/// The share of the triangles that each level aims to keep.
const KEPT: [f32; 3] = [1.0, 0.35, 0.12];
/// Foliage in fewer islands than this is simplified, since dropping islands would change its outline.
const FEWEST_ISLANDS: usize = 48;

pub(in crate::flora) fn from_atlas(picture: &Picture, variants: u32, size: Vec2) -> Shape {
    let (width, rows) = (picture.size().x as usize, picture.size().y);
    let texture = |variant: usize| {
        let columns = variant * width / variants as usize..(variant + 1) * width / variants as usize;
        let pixels = picture.pixels().chunks(width).flat_map(|row| &row[columns.clone()]).copied().collect();
        Picture::whole(UVec2::new(columns.len() as u32, rows), pixels)
    };
    Shape::card((0..variants as usize).map(texture).collect(), size)
}

pub(in crate::flora) fn from_model(model: &Model) -> Result<Shape, String> {
    model.check().map_err(|error| error.to_string())?;
    if !(1..=MOST_TRIANGLES).contains(&model.triangle_count()) {
        return Err(format!(
            "it has {} triangles, and a plant may have from 1 to {MOST_TRIANGLES}",
            model.triangle_count()
        ));
    }
    let mut rest = vec![Affine3A::IDENTITY; model.skeleton.as_ref().map_or(0, Skeleton::joint_count)];
    if let Some(skeleton) = &model.skeleton {
        skeleton.pose(None, 0.0, &mut PoseScratch::default(), &mut rest);
    }
    let (mut textures, mut keys, mut levels) = (Vec::new(), Vec::new(), [const { Vec::new() }; 3]);
    for (index, material) in model.materials.iter().enumerate() {
        let (mut vertices, mut indices) = (Vec::new(), Vec::new());
        for part in model.parts.iter().filter(|part| part.material == index) {
            append(part, material, &rest, &mut vertices, &mut indices);
        }
        if indices.is_empty() {
            continue;
        }
        let key = (material.base_color_map.as_ref().map(|map| Arc::as_ptr(&map.picture)), cutoff(material));
        let texture = keys.iter().position(|known| *known == key).unwrap_or_else(|| {
            keys.push(key);
            textures.push(texture(material));
            textures.len() - 1
        });
        if texture == MOST_TEXTURES {
            return Err(format!("it has more than {MOST_TEXTURES} textures; pack them into fewer"));
        }
        vertices.iter_mut().for_each(|vertex| vertex.texture = texture as u8);
        for (quads, kept) in levels.iter_mut().zip(KEPT) {
            let (vertices, indices) = reduced(&vertices, &indices, kept);
            quads.extend(quads_of(&indices).map(|quad| quad.map(|at| vertices[at as usize])));
        }
    }
    let is_two_sided = model.materials.iter().any(|material| material.double_sided && cutoff(material).is_none());
    let shape = Shape { is_two_sided, ..Shape::new(textures, levels) };
    match shape.sphere.radius <= 1000.0 {
        true => Ok(shape),
        false => {
            Err("it reaches more than 1000 metres from its origin; model it in metres, with its root there".into())
        }
    }
}

fn cutoff(material: &Material) -> Option<f32> {
    match material.alpha {
        AlphaMode::Opaque => None,
        AlphaMode::Mask(cutoff) => Some(cutoff),
        AlphaMode::Blend => Some(0.5),
    }
}

/// The material's picture, with its cutoff moved to a half.
fn texture(material: &Material) -> Picture {
    let Some(map) = &material.base_color_map else { return Picture::whole(UVec2::ONE, vec![[255; 4]]) };
    let gain = cutoff(material).filter(|cutoff| *cutoff > 0.0).map(|cutoff| 0.5 / cutoff);
    let moved = |alpha: u8| match gain {
        Some(gain) if gain < 1.0 => (255.0 - f32::from(255 - alpha) * gain / (2.0 * gain - 1.0).max(1e-3)) as u8,
        Some(gain) => (f32::from(alpha) * gain) as u8,
        None => 255,
    };
    let pixels = map.picture.pixels().iter().map(|&[red, green, blue, alpha]| [red, green, blue, moved(alpha)]);
    Picture::whole(map.picture.size(), pixels.collect())
}

fn append(part: &Part, material: &Material, rest: &[Affine3A], vertices: &mut Vec<Vertex>, indices: &mut Vec<u32>) {
    let mut mesh = (*part.mesh).clone();
    mesh.positions = part.mesh.posed_positions(rest).collect();
    if mesh.is_skinned() {
        mesh.generate_smooth_normals();
    } else if mesh.normals.is_empty() {
        mesh.generate_flat_normals();
    }
    for transform in &part.transforms {
        let (first, for_normals) = (vertices.len() as u32, transform.matrix3.inverse().transpose());
        vertices.extend(mesh.positions.iter().zip(&mesh.normals).enumerate().map(|(at, (position, normal))| {
            let uv = mesh.uvs.get(at).copied().unwrap_or_default();
            Vertex {
                position: transform.transform_point3(*position),
                normal: (for_normals * *normal).normalize_or(Vec3::Y),
                uv: material.base_color_map.as_ref().map_or(uv, |map| map.transform.transform_point2(uv)),
                color: material.base_color.truncate() * mesh.colors.get(at).map_or(Vec3::ONE, |color| color.truncate()),
                is_foliage: cutoff(material).is_some(),
                ..Vertex::default()
            }
        }));
        let order = if transform.matrix3.determinant() < 0.0 { [0, 2, 1] } else { [0, 1, 2] };
        indices.extend(mesh.indices.as_chunks::<3>().0.iter().flat_map(|corners| order.map(|at| first + corners[at])));
    }
}

/// About the share `kept` of the triangles.
fn reduced(vertices: &[Vertex], indices: &[u32], kept: f32) -> (Vec<Vertex>, Vec<u32>) {
    let mut vertices = vertices.to_vec();
    if kept == 1.0 {
        return (vertices, indices.to_vec());
    }
    let islands = islands(&vertices, indices);
    let mut centres = HashMap::<u32, glam::Vec4>::new();
    vertices
        .iter()
        .zip(&islands)
        .for_each(|(vertex, island)| *centres.entry(*island).or_default() += vertex.position.extend(1.0));
    if !vertices[0].is_foliage || centres.len() < FEWEST_ISLANDS {
        let positions: Vec<_> = vertices.iter().map(|vertex| vertex.position.to_array()).collect();
        let (wanted, options) = ((indices.len() as f32 * kept) as usize, meshopt::SimplifyOptions::Permissive);
        let simpler = meshopt::simplify_decoder(indices, &positions, wanted, 0.004 / kept, options, None);
        return (vertices, if simpler.is_empty() { indices.to_vec() } else { simpler });
    }
    // A few islands are kept, and grown to the area of all (Cook, Halstead, Planck and Ryu, 2007).
    for (vertex, island) in vertices.iter_mut().zip(&islands) {
        let centre = centres[island].truncate() / centres[island].w;
        vertex.position = centre + (vertex.position - centre) / kept.sqrt();
    }
    let stays = |corners: &&[u32; 3]| {
        (hash(IVec2::splat(islands[corners[0] as usize] as i32), 1) as f32) < kept * u32::MAX as f32
    };
    (vertices, indices.as_chunks().0.iter().filter(stays).flatten().copied().collect())
}

/// An island is the vertices that triangles or shared positions connect. This gives each vertex the number of one
/// vertex of its island, the same for all of them.
fn islands(vertices: &[Vertex], indices: &[u32]) -> Vec<u32> {
    fn root(parents: &mut [u32], mut at: u32) -> u32 {
        while parents[at as usize] != at {
            parents[at as usize] = parents[parents[at as usize] as usize];
            at = parents[at as usize];
        }
        at
    }
    let mut firsts = HashMap::new();
    let first =
        |(at, vertex): (u32, &Vertex)| *firsts.entry(vertex.position.to_array().map(f32::to_bits)).or_insert(at);
    let mut parents: Vec<u32> = (0..).zip(vertices).map(first).collect();
    for corners in indices.as_chunks::<3>().0 {
        let roots = corners.map(|at| root(&mut parents, at));
        roots.into_iter().for_each(|at| parents[at as usize] = roots[0]);
    }
    (0..vertices.len() as u32).map(|at| root(&mut parents, at)).collect()
}

/// Joins triangles that share an edge. One with no partner becomes a quad whose second half has no area.
fn quads_of(indices: &[u32]) -> impl Iterator<Item = [u32; 4]> {
    let triangles = indices.as_chunks::<3>().0;
    let turns = |[a, b, c]: [u32; 3]| [[a, b, c], [b, c, a], [c, a, b]];
    let edges =
        triangles.iter().enumerate().flat_map(|(index, corners)| turns(*corners).map(|[a, b, c]| ([a, b], (index, c))));
    let (edges, mut is_used): (HashMap<_, _>, _) = (edges.collect(), vec![false; triangles.len()]);
    triangles.iter().enumerate().filter_map(move |(index, &[a, b, c])| {
        if std::mem::replace(&mut is_used[index], true) {
            return None;
        }
        let joined = turns([a, b, c]).into_iter().find_map(|[a, b, c]| {
            let &(other, d) = edges.get(&[a, c])?;
            (!std::mem::replace(&mut is_used[other], true)).then_some([a, b, c, d])
        });
        Some(joined.unwrap_or([a, b, c, c]))
    })
}
