//! Indexed triangles, written as Wavefront OBJ.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::WorldMesh;
use crate::formats::{AtomicFile, FormatError};

/// Writes `meshes` as the objects of one OBJ file, which appears whole or not at all.
pub fn write_obj(path: impl AsRef<Path>, meshes: &[WorldMesh]) -> Result<(), FormatError> {
    let path = path.as_ref();
    for (index, WorldMesh { positions, normals, triangles }) in meshes.iter().enumerate() {
        let has_stray = triangles.as_flattened().iter().any(|&vertex| vertex as usize >= positions.len());
        if has_stray || !(normals.is_empty() || normals.len() == positions.len()) {
            return Err(FormatError::invalid(path, format!("mesh {index} names a vertex or normal that it lacks")));
        }
    }
    let output = AtomicFile::create(path)?;
    write_objects(&mut BufWriter::new(output.file()), meshes).map_err(|error| FormatError::io(path, error))?;
    output.commit()
}

fn write_objects(file: &mut impl Write, meshes: &[WorldMesh]) -> io::Result<()> {
    // OBJ counts from 1, through the whole file.
    let (mut first_position, mut first_normal) = (1, 1);
    for (index, mesh) in meshes.iter().enumerate() {
        writeln!(file, "o mesh{index}")?;
        mesh.positions.iter().try_for_each(|at| writeln!(file, "v {} {} {}", at.x, at.y, at.z))?;
        mesh.normals.iter().try_for_each(|to| writeln!(file, "vn {} {} {}", to.x, to.y, to.z))?;
        for triangle in &mesh.triangles {
            write!(file, "f")?;
            for vertex in triangle.map(|vertex| vertex as usize) {
                match mesh.normals.is_empty() {
                    true => write!(file, " {}", first_position + vertex)?,
                    false => write!(file, " {}//{}", first_position + vertex, first_normal + vertex)?,
                }
            }
            writeln!(file)?;
        }
        first_position += mesh.positions.len();
        first_normal += mesh.normals.len();
    }
    file.flush()
}

#[cfg(test)]
mod tests {
    use glam::{DVec3, Vec3};

    use super::*;

    #[test]
    fn later_objects_count_on_from_earlier_ones_and_far_positions_keep_their_digits() {
        let positions = vec![DVec3::new(1e6 + 0.001, 0.0, 0.0), DVec3::Y, DVec3::Z];
        let bare = WorldMesh { positions, normals: vec![], triangles: vec![[0, 1, 2]] };
        let smooth = WorldMesh { normals: vec![Vec3::X; 3], ..bare.clone() };
        let mut text = Vec::new();
        write_objects(&mut text, &[bare.clone(), smooth]).unwrap();
        let text = String::from_utf8(text).unwrap();
        assert!(text.contains("v 1000000.001 0 0\n") && text.contains("f 1 2 3\n"), "{text}");
        assert!(text.ends_with("f 4//1 5//2 6//3\n"), "{text}");

        let stray = WorldMesh { triangles: vec![[0, 1, 3]], ..bare };
        assert!(write_obj("unwritten.obj", &[stray]).unwrap_err().to_string().contains("mesh 0 names a vertex"));
    }
}
