//! An OBJ's polygons as a control mesh, with the `t` lines of OpenSubdiv's shapes.

use std::path::Path;

use glam::{Vec2, Vec3};

use super::library;
use super::polygons::{Corner, Polygons};
use super::statements::{number, split_word, statements, without_comment};
use crate::formats::model::cage::Names;
use crate::formats::model::warnings::warn;
use crate::formats::model::{Cage, CageFile};
use crate::formats::{FormatError, text};

pub(in crate::formats::model) fn read_cage(path: &Path, bytes: &[u8]) -> Result<CageFile, FormatError> {
    let (text, _) = text::decode(bytes);
    let (mut file, invalid) = (CageFile::default(), |cause| FormatError::invalid(path, cause));
    let polygons = Polygons::parse(&text, &mut file.warnings).map_err(invalid)?;
    file.origin = polygons.origin();
    file.cage.points = polygons.positions.iter().map(|position| (position - file.origin).as_vec3()).collect();
    let (lines, materials) = add_faces(&polygons, &mut file);
    for (line, statement) in statements(&text) {
        if let ("t", tag) = split_word(without_comment(&statement)) {
            add_tag(tag, &mut file).map_err(|cause| invalid(format!("line {line} {cause}")))?;
        }
    }
    let names = Names {
        point: &|point| format!("vertex {}", u64::from(point) + 1),
        face: &|face| format!("the face on line {}", lines[face]),
    };
    file.cage.adjacency(&names).map_err(invalid)?;
    let names = polygons.materials.iter().map(String::as_str);
    let library = library::load(path, &polygons.libraries, names, &mut file.warnings);
    file.set_materials(&library, &materials);
    Ok(file)
}

/// Returns each face's line, and each corner's material.
fn add_faces(polygons: &Polygons, CageFile { cage, warnings, .. }: &mut CageFile) -> (Vec<usize>, Vec<usize>) {
    let (mut lines, mut materials, mut kept) = (Vec::new(), Vec::new(), Vec::<Corner>::new());
    for face in &polygons.faces {
        let (corners, start) = (polygons.corners_of(face), kept.len());
        // Some exporters write a triangle as a quad with one corner twice.
        let with_next = corners.iter().zip(corners.iter().cycle().skip(1));
        kept.extend(with_next.filter(|(corner, next)| corner.position != next.position).map(|(corner, _)| corner));
        if kept.len() < start + 3 {
            kept.truncate(start);
            warn(warnings, "its faces with fewer than three corners are not drawn");
            continue;
        }
        cage.face_sizes.push((kept.len() - start) as u32);
        lines.push(face.line);
        materials.resize(kept.len(), face.material);
    }
    cage.corners = kept.iter().map(|corner| corner.position).collect();
    if kept.iter().any(|corner| corner.uv.is_some()) {
        let uvs = kept.iter().map(|corner| corner.uv.map_or(Vec2::ZERO, |uv| polygons.uvs[uv as usize]));
        cage.uvs = uvs.map(|uv| Vec2::new(uv.x, 1.0 - uv.y)).collect();
    }
    if !polygons.colors.is_empty() {
        let colors = kept.iter().map(|corner| polygons.colors.get(corner.position as usize).copied().flatten());
        cage.colors = colors.map(|color| color.map_or(Vec3::ONE, |color| color.truncate())).collect();
    }
    (lines, materials)
}

/// A tag is its name, its counts of integers, numbers and words as in `2/1/0`, and then those.
fn add_tag(tag: &str, CageFile { cage, warnings, .. }: &mut CageFile) -> Result<(), String> {
    let (name, arguments) = split_word(tag);
    if !["crease", "corner", "interpolateboundary"].contains(&name) {
        warn(warnings, format!("its {name:.40?} tags are ignored"));
        return Ok(());
    }
    let malformed = || format!("has a damaged {name} tag; one reads like `t crease 2/1/0 7 8 2.5`, counting from 0");
    let (integers, numbers) = arguments_of(arguments).ok_or_else(malformed)?;
    let sharpness =
        |index: usize| numbers.get(if numbers.len() == 1 { 0 } else { index }).copied().ok_or_else(malformed);
    match (name, &integers[..]) {
        // OpenSubdiv lists pairs. An odd number of points can only be RenderMan's chain.
        ("crease", [_, _, ..]) => {
            for (index, ends) in integers.windows(2).step_by(2 - integers.len() % 2).enumerate() {
                cage.creases.push(([ends[0], ends[1]], sharpness(index)?));
            }
        }
        ("corner", [_, ..]) => {
            for (index, point) in integers.iter().enumerate() {
                cage.sharp_points.push((*point, sharpness(index)?));
            }
        }
        ("interpolateboundary", [0]) => warn(warnings, "its boundary is drawn sharp, although it asks for none"),
        ("interpolateboundary", [rule @ (1 | 2)]) => cage.round_corners = *rule == 2,
        _ => return Err(malformed()),
    }
    Ok(())
}

fn arguments_of(text: &str) -> Option<(Vec<u32>, Vec<f32>)> {
    let mut words = text.split_whitespace();
    let mut counts = words.next()?.split('/').map(str::parse::<usize>);
    let (integers, numbers) = (counts.next()?.ok()?, counts.next().unwrap_or(Ok(0)).ok()?);
    let integers = (0..integers).map(|_| words.next()?.parse().ok()).collect::<Option<_>>()?;
    let numbers =
        (0..numbers).map(|_| Some((number(words.next()?)? as f32).min(Cage::SHARP))).collect::<Option<_>>()?;
    Some((integers, numbers))
}
