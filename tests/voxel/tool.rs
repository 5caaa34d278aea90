//! Voxels in scene files, and on the command line.

use orogen::formats::model::WorldMesh;
use orogen::glam::{DVec3, UVec3, Vec3};
use orogen::scene::{Description, Scene};
use orogen::voxel::{Answer, Query};

use crate::support::measure_closed;
use crate::workspace::Workspace;

const SHAPE: UVec3 = UVec3::new(22, 26, 40);
const CENTRE: DVec3 = DVec3::new(10.0, 12.5, 28.0);

fn npy(descr: &str, is_fortran: bool, shape: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let header = format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': ({shape}), }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), &Vec::from_iter(data)].concat()
}

/// A ball of radius 8 in an array indexed `[x, y, z]`, saved in two ways, and a scene with cells of 2 m.
fn workspace() -> Workspace {
    let (workspace, samples) = (Workspace::new(), 0..SHAPE.element_product());
    let ball = |x: u32, y: u32, z: u32| f64::from((8.0 - UVec3::new(x, y, z).as_dvec3().distance(CENTRE)) as f32);
    let plain = samples.clone().flat_map(|at| (ball(at / (26 * 40), at / 40 % 26, at % 40) as f32).to_le_bytes());
    let unusual = samples.flat_map(|at| ball(at % 22, at / 22 % 26, at / (22 * 26)).to_be_bytes());
    workspace.write("in/ball.npy", npy("<f4", false, "22, 26, 40", plain));
    workspace.write("in/unusual.npy", npy(">f8", true, "22, 26, 40", unusual));
    workspace
        .write("in/ball.toml", "[voxels]\nvolume = 'ball.npy'\nvoxel_size = 2.0\nmethod = 'compute'\nlod_levels = 3\n");
    workspace
}

fn read_obj(bytes: &[u8]) -> WorldMesh {
    let mut mesh = WorldMesh::default();
    for line in std::str::from_utf8(bytes).unwrap().lines().skip(1) {
        let words: Vec<_> = line.split(' ').collect();
        let numbers = DVec3::from([1, 2, 3].map(|at| words[at].split('/').next().unwrap().parse().unwrap()));
        match words[0] {
            "v" => mesh.positions.push(numbers),
            "vn" => mesh.normals.push(numbers.as_vec3()),
            _ => mesh.triangles.push((numbers.as_uvec3() - 1).into()),
        }
    }
    mesh
}

#[test]
fn a_volume_is_exported_and_drawn_where_its_indices_say() {
    let workspace = workspace();
    workspace.run("export in/ball.toml -o ball.obj --validate");
    let mesh = read_obj(&workspace.read("ball.obj"));
    assert_eq!(measure_closed(&mesh).2, 2);
    assert!(mesh.positions.iter().all(|position| (position.distance(2.0 * CENTRE) - 16.0).abs() < 0.04));
    workspace.run("export in/ball.toml -o same.obj --set voxels.volume=unusual.npy");
    assert!(workspace.read("ball.obj") == workspace.read("same.obj"));

    workspace.run("render in/ball.toml --size=41x31 --eye 20,25,156 --target 20,25,56 --depth depth.npy");
    assert!((workspace.array("depth.npy", 31, 41)[15 * 41 + 20] - 84.0).abs() < 0.1);
}

#[test]
fn faults_name_the_file_or_the_key() {
    let workspace = workspace();
    let nan = [1.0, f32::NAN].repeat(4).into_iter().flat_map(f32::to_le_bytes);
    for (bytes, cause) in [
        (npy("<f4", false, "4, 4", [0; 64]), "has the shape (4,4); give three dimensions"),
        (npy("<f4", false, "2, 2, 2", [0; 31]), "has 31 bytes"),
        (npy("<f4", false, "2147483648, 2147483648, 2147483648", []), "has 0 bytes"),
        (npy("<f4", true, "0, 3, 3", []), "is 0 x 3 x 3"),
        (npy("<i4", false, "2, 2, 2", [0; 32]), "not float32"),
        (npy("<f4", false, "2, 2, 2", nan), "NaN at [0, 0, 1]"),
    ] {
        workspace.write("in/bad.npy", bytes);
        workspace.fails("export in/ball.toml -o out.obj --set voxels.volume=bad.npy", 1, &["bad.npy", cause]);
    }
    workspace.fails("render in/ball.toml --set voxels.voxelsize=1", 2, &["did you mean voxels.voxel_size"]);
    workspace.fails("render in/ball.toml --set voxels.preset=caves", 2, &["voxels.preset", "volume"]);
    workspace.fails("render in/ball.toml --set voxels.lod_levels=0", 2, &["voxels.lod_levels"]);
    workspace.write("shader.toml", "voxels.density = 'absent.glsl'");
    workspace.fails("render shader.toml", 1, &["absent.glsl"]);
}

#[test]
fn the_demos_balls_stay_out_of_the_rock_and_are_darker_under_it() {
    let scene = Scene::load(&Description::read(&["demo:caves"], &[""; 0]).unwrap()).unwrap();
    let (field, balls) = (scene.voxel_field().unwrap(), &scene.meshes()[0].instances);
    let (mut covered, mut open) = (Vec::new(), Vec::new());
    for ball in balls {
        let from = ball.transform.translation;
        assert!(field.density_at(from).unwrap() < 0.0);
        let is_open = field.answer(&Query::Ray { from, to: from + DVec3::Y * 40.0 }).unwrap() == Answer::Clear;
        (if is_open { &mut open } else { &mut covered }).push(Vec3::max_element(ball.color.truncate()));
    }
    let mean = |lights: &[f32]| lights.iter().sum::<f32>() / lights.len() as f32;
    assert!(mean(&covered) < 0.6 * mean(&open), "{covered:?} {open:?}");
}
