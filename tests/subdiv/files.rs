//! Cages from OBJ and glTF.

use orogen::formats::FormatError;
use orogen::formats::model::CageFile;
use orogen::glam::{Vec2, Vec3};
use serde_json::json;

use crate::cages::cube;
use crate::measure::open_edges;
use crate::with_tessellator;

const TWO_QUADS: &str = "v 0 0 0\nv 1 0 0\nv 2 0 0\nv 0 1 0\nv 1 1 0\nv 2 1 0\nf 1 2 5 4\nf 2 3 6 5\n";

fn read(files: &[(&str, &[u8])]) -> Result<CageFile, FormatError> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    CageFile::read(folder.path().join(files[0].0))
}

fn read_obj(extra: &str) -> Result<CageFile, FormatError> {
    read(&[("cage.obj", (TWO_QUADS.to_owned() + extra).as_bytes())])
}

#[test]
fn opensubdivs_tags_count_from_zero_and_others_only_warn() {
    let tags = "t crease 2/1/0 1 4 2.5 # the middle\r\nt crease 4/2/0 0 1 1 2 1 99\nt crease 3/1/0 3 4 5 0,5\n\
        t corner 2/1/0 1 4 3\nt interpolateboundary 1/0/0 2\nt hole 1/0/0 0\n";
    let CageFile { cage, warnings, .. } = read_obj(tags).unwrap();
    assert_eq!(cage.creases, [([1, 4], 2.5), ([0, 1], 1.0), ([1, 2], 10.0), ([3, 4], 0.5), ([4, 5], 0.5)]);
    assert!(cage.sharp_points == [(1, 3.0), (4, 3.0)] && cage.round_corners && cage.face_sizes == [4, 4]);
    assert!(matches!(&warnings[..], [warning] if warning.contains("cage.obj") && warning.contains("\"hole\"")));
}

#[test]
fn faults_in_an_obj_are_named_by_its_own_lines_and_numbers() {
    let cases = [
        (
            "v 1 0 1\nf 2 5 7\n",
            "the edge from vertex 2 to vertex 5 has more than two faces: the face on line 7, the face on line 8 and the face on line 10",
        ),
        ("v 3 1 0\nv 3 2 0\nf 6 7 8\n", "vertex 6 joins faces"),
        ("t crease 2/1/0 0 5 1\n", "from vertex 1 to vertex 6, which no face has"),
        ("t crease 2/1/0 1 4\n", "line 9 has a damaged crease tag"),
        ("t crease 99999999999/1/0 1 4 1\n", "line 9 has a damaged crease tag"),
        ("t corner 1/1/0 4294967295 1\n", "vertex 4294967296 is made sharp"),
    ];
    for (extra, expected) in cases {
        let error = read_obj(extra).unwrap_err().to_string();
        assert!(error.contains("cage.obj: ") && error.contains(expected), "{error}");
    }
}

#[test]
fn an_objs_materials_become_colours_and_its_repeated_corners_go() {
    let obj = format!("mtllib a.mtl\nusemtl red\n{TWO_QUADS}v 1 2 0\nvt 0.25 0.25\nusemtl blue\nf 4/1 5/1 7/1 7/1\n");
    let library = b"newmtl red\nKd 1 0 0\nnewmtl blue\nKd 0 0 1\n";
    let cage = read(&[("cage.obj", obj.as_bytes()), ("a.mtl", library)]).unwrap().cage;
    assert!(cage.face_sizes == [4, 4, 3] && cage.uvs[10] == Vec2::new(0.25, 0.75));
    assert_eq!(cage.colors, [&[Vec3::X; 8][..], &[Vec3::Z; 3]].concat());
}

#[test]
fn a_gltf_cube_of_24_vertices_is_one_closed_surface_that_keeps_its_uvs() {
    let cube = crate::cages::with_islands(cube());
    // Copies of a corner differ in their last digit, as some exporters' do.
    let positions =
        (0..).zip(&cube.corners).map(|(at, point)| cube.points[*point as usize] * (1.0 + 1.2e-7 * (at % 2) as f32));
    let floats = positions.flat_map(|at| at.to_array()).chain(cube.uvs.iter().flat_map(|uv| uv.to_array()));
    let indices = (0..6).flat_map(|face| [0, 1, 2, 0, 2, 3].map(|corner| 4 * face + corner));
    let bytes: Vec<u8> = floats.flat_map(f32::to_le_bytes).chain(indices).collect();
    let accessor = |offset, kind, count, shape| json!({"bufferView": 0, "byteOffset": offset, "componentType": kind, "count": count, "type": shape});
    let gltf = json!({
        "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0, "scale": [-2, 2, 2]}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "indices": 2}]}],
        "accessors": [accessor(0, 5126, 24, "VEC3"), accessor(288, 5126, 24, "VEC2"), accessor(480, 5121, 36, "SCALAR")],
        "bufferViews": [{"buffer": 0, "byteLength": 516}], "buffers": [{"uri": "cube.bin", "byteLength": 516}],
    });
    let cage = read(&[("cube.gltf", gltf.to_string().as_bytes()), ("cube.bin", &bytes)]).unwrap().cage;
    assert_eq!(cage.points.len(), 8);
    with_tessellator(|tessellator| {
        let ball = tessellator.at_level(&cage, 2);
        assert_eq!((open_edges(&ball), ball.welded().positions.len()), (0, 12 * 3 * 4 + 2));
        assert!(cube.uvs.iter().all(|uv| ball.mesh.uvs.contains(uv)));
        assert!(ball.mesh.uvs.iter().all(|uv| (uv.x + 1e-4) % 2.0 < 1.001), "a UV lies between two islands");
        assert!(ball.mesh.positions.iter().zip(&ball.mesh.normals).all(|(at, normal)| at.dot(*normal) > 1.0));
    });
}
