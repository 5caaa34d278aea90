//! An OBJ's faces as they are written: any number of sides, with positions shared across seams.

use std::collections::HashMap;
use std::ops::Range;

use glam::{DVec3, DVec4, Vec2, Vec4};

use super::statements::{number, split_word, statements, without_comment};
use crate::formats::model::warnings::warn;
use crate::srgb::linear_from_srgb;

/// Indices from 0, all in range.
#[derive(Clone, Copy)]
pub(crate) struct Corner {
    pub position: u32,
    pub uv: Option<u32>,
    pub normal: Option<u32>,
}

pub(crate) struct Face {
    /// At least three of [`Polygons::corners`].
    pub corners: Range<usize>,
    pub material: usize,
    /// Faces of one group share normals. Group 0 is flat.
    pub smoothing: u32,
    pub line: usize,
}

#[derive(Default)]
pub(crate) struct Polygons {
    pub positions: Vec<DVec3>,
    /// Linear. It ends at the last position that has a colour.
    pub colors: Vec<Option<Vec4>>,
    /// V runs up.
    pub uvs: Vec<Vec2>,
    pub normals: Vec<DVec3>,
    pub corners: Vec<Corner>,
    pub faces: Vec<Face>,
    /// The first is empty, for faces before any `usemtl`.
    pub materials: Vec<String>,
    /// What follows each `mtllib`.
    pub libraries: Vec<String>,
}

impl Polygons {
    pub fn parse(text: &str, warnings: &mut Vec<String>) -> Result<Self, String> {
        let mut polygons = Self { materials: vec![String::new()], ..Self::default() };
        let (mut material, mut smoothing, mut material_of) = (0, 0, HashMap::new());
        for (line, statement) in statements(text) {
            let (keyword, rest) = split_word(&statement);
            let (arguments, at_line) = (without_comment(rest), |cause| format!("line {line} {cause}"));
            match keyword {
                "v" | "V" => polygons.add_position(arguments).map_err(at_line)?,
                "vt" | "VT" => {
                    let ([u, v], _) = numbers(arguments, 1).map_err(at_line)?;
                    polygons.uvs.push(Vec2::new(u as f32, v as f32));
                }
                // Exporters write NaN at faces with no area. Such a normal counts as missing.
                "vn" | "VN" => polygons.normals.push(numbers(arguments, 3).map_or(DVec3::ZERO, |(xyz, _)| xyz.into())),
                "f" | "F" | "fo" => match polygons.add_corners(arguments).map_err(at_line)? {
                    corners if corners.len() >= 3 => polygons.faces.push(Face { corners, material, smoothing, line }),
                    corners => {
                        polygons.corners.truncate(corners.start);
                        warn(warnings, "its faces with fewer than three corners are not drawn");
                    }
                },
                "s" => smoothing = arguments.parse().unwrap_or(arguments.eq_ignore_ascii_case("on").into()),
                "usemtl" => {
                    material = *material_of.entry(rest.to_owned()).or_insert_with(|| {
                        polygons.materials.push(rest.to_owned());
                        polygons.materials.len() - 1
                    });
                }
                "mtllib" => polygons.libraries.push(rest.to_owned()),
                "p" | "l" => warn(warnings, "its points and lines are not drawn"),
                "curv" | "surf" => warn(warnings, "its free-form curves and surfaces are not drawn"),
                // Skipping a vertex whose space has been lost would shift every index after it.
                _ if is_joined_to_number(keyword) => {
                    return Err(at_line(format!("starts with {keyword:.20?}; separate its fields with spaces")));
                }
                _ => {}
            }
        }
        polygons.check_indices()?;
        polygons.linearise_colors();
        Ok(polygons)
    }

    pub fn corners_of(&self, face: &Face) -> &[Corner] {
        &self.corners[face.corners.clone()]
    }

    pub fn position(&self, corner: &Corner) -> DVec3 {
        self.positions[corner.position as usize]
    }

    /// Of unit length, if the file gives one.
    pub fn normal(&self, corner: &Corner) -> Option<DVec3> {
        self.normals[corner.normal? as usize].try_normalize()
    }

    /// Surveys come in map coordinates, where `f32` has steps of half a metre. Such a mesh is kept relative to a point of
    /// its own, one that `f32` holds exactly.
    pub fn origin(&self) -> DVec3 {
        const FAR: f64 = 10_000.0;
        let first = self.corners.first().map_or(DVec3::ZERO, |corner| self.position(corner));
        if first.abs().max_element() > FAR { first.as_vec3().as_dvec3() } else { DVec3::ZERO }
    }

    /// `x y z`, then a weight that only curves use, or a colour with or without alpha.
    fn add_position(&mut self, arguments: &str) -> Result<(), String> {
        let ([x, y, z, red, green, blue, alpha], count) = numbers(arguments, 3)?;
        if count >= 6 {
            self.colors.resize(self.positions.len(), None);
            let alpha = if count == 7 { alpha } else { f64::INFINITY };
            self.colors.push(Some(DVec4::new(red, green, blue, alpha).as_vec4()));
        }
        self.positions.push(DVec3::new(x, y, z));
        Ok(())
    }

    fn add_corners(&mut self, arguments: &str) -> Result<Range<usize>, String> {
        let start = self.corners.len();
        for word in arguments.split_whitespace() {
            let malformed = || format!("has the corner {word:.40?}; write v, v/vt, v//vn or v/vt/vn, counting from 1");
            let mut fields = word.split('/');
            let mut index = |count: usize| match fields.next().filter(|field| !field.is_empty()).map(str::parse::<i64>)
            {
                // Some exporters write 0 for an absent UV or normal.
                None | Some(Ok(0)) => Ok(None),
                Some(Ok(index)) => u32::try_from(if index < 0 { count as i64 + index } else { index - 1 })
                    .map(Some)
                    .map_err(|_| format!("has the index {index}, with {count} to choose from; export it again")),
                Some(Err(_)) => Err(malformed()),
            };
            let position = index(self.positions.len())?.ok_or_else(malformed)?;
            self.corners.push(Corner { position, uv: index(self.uvs.len())?, normal: index(self.normals.len())? });
        }
        Ok(start..self.corners.len())
    }

    /// Left to the end, since a face may come before its vertices.
    fn check_indices(&mut self) -> Result<(), String> {
        let counts = [("vertex", self.positions.len()), ("UV", self.uvs.len()), ("normal", self.normals.len())];
        for face in &self.faces {
            for corner in &mut self.corners[face.corners.clone()] {
                // Tools that strip all UVs or normals leave their indices behind.
                corner.uv = corner.uv.filter(|_| !self.uvs.is_empty());
                corner.normal = corner.normal.filter(|_| !self.normals.is_empty());
                for (index, (name, count)) in [Some(corner.position), corner.uv, corner.normal].into_iter().zip(counts)
                {
                    if let Some(index) = index.filter(|index| *index as usize >= count) {
                        let (line, number) = (face.line, u64::from(index) + 1);
                        return Err(format!(
                            "line {line} uses {name} {number}, and there are {count}; export it again"
                        ));
                    }
                }
            }
        }
        Ok(())
    }

    /// Scanners write sRGB, from 0 to 1 or from 0 to 255.
    fn linearise_colors(&mut self) {
        let is_bytes = self.colors.iter().flatten().any(|color| color.truncate().max_element() >= 2.0);
        for color in self.colors.iter_mut().flatten() {
            let unit = (*color / if is_bytes { 255.0 } else { 1.0 }).clamp(Vec4::ZERO, Vec4::ONE);
            *color = unit.truncate().map(linear_from_srgb).extend(unit.w);
        }
    }
}

/// The first `N` numbers, padded with zeros, and how many there were.
fn numbers<const N: usize>(arguments: &str, at_least: usize) -> Result<([f64; N], usize), String> {
    let (mut values, mut count) = ([0.0; N], 0);
    for (value, word) in values.iter_mut().zip(arguments.split_whitespace()) {
        *value = number(word).ok_or_else(|| format!("has {word:.40?}; write a finite number"))?;
        count += 1;
    }
    if count < at_least { Err(format!("has {count} numbers; give {at_least}")) } else { Ok((values, count)) }
}

fn is_joined_to_number(keyword: &str) -> bool {
    let mut tails = ["v", "vt", "vn", "f"].into_iter().filter_map(|known| keyword.strip_prefix(known));
    tails.any(|tail| tail.starts_with(|c: char| c.is_ascii_digit() || "-+.,;".contains(c)))
}
