//! The `[[surface]]` keys, through the tool.

use orogen::formats::Picture;
use orogen::formats::model::{Cage, CageFile};
use orogen::glam::{UVec2, Vec3};

use crate::cages::{as_obj, cube};
use crate::workspace::Workspace;

fn with_cube(keys: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace.write("art/cube.obj", as_obj(&cube()));
    workspace.write("art/scene.toml", format!("[[surface]]\nsource = 'cube.obj'\n{keys}"));
    Picture::new(UVec2::ONE, vec![[255; 4]]).unwrap().write_png(workspace.path("art/white.png")).unwrap();
    workspace
}

/// Reading it as a cage also checks that it is manifold.
fn export(workspace: &Workspace, arguments: &str) -> Cage {
    workspace.run(&format!("export art/scene.toml -o out.obj --validate {arguments}"));
    let cage = CageFile::read(workspace.path("out.obj")).unwrap().cage;
    assert_eq!(cage.face_sizes.len(), 2 * cage.points.len() - 4, "it is not one closed surface");
    cage
}

#[test]
fn export_writes_either_refinement_in_the_world_with_displacement_in_metres() {
    let workspace = with_cube(
        "flatness = 0.5\nposition = [10, 20, 30]\nscale = [-4, 4, 4]\ndisplacement = 'white.png'\ndisplacement_scale = 0.3",
    );
    let uniform = export(&workspace, "--set surface.0.level=2");
    let corner = Vec3::new(10.0, 20.0, 30.0) + 2.0 + 0.3 / 3_f32.sqrt();
    assert!(uniform.face_sizes.len() == 192 && uniform.points.iter().any(|point| point.distance(corner) < 1e-4));
    let volume = |at: &[u32]| [0, 1, 2].map(|corner| uniform.points[at[corner] as usize]);
    assert!(uniform.corners.chunks(3).map(volume).map(|[a, b, c]| a.cross(b).dot(c)).sum::<f32>() > 0.0);
    assert!(export(&workspace, "--size 160x120").face_sizes.len() > 500);
}

#[test]
fn wrong_keys_are_named() {
    let cases = [
        ("flatnes = 1", "did you mean surface.0.flatness"),
        ("level = 40", "surface.0.level"),
        ("flatness = 0", "surface.0.flatness"),
        ("on_ground = true", "no terrain"),
        ("displacement = 'none.png'", "none.png"),
        ("[[surface]]\nsource = 'demo:statu'", "demo:statue"),
    ];
    for (keys, expected) in cases {
        let output = with_cube(keys).command("render art/scene.toml").output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && message.contains(expected), "{message}");
    }
}

#[test]
fn the_demo_moves_and_the_statue_stands_five_metres_tall() {
    let workspace = with_cube("");
    let [early, late] = [0, 2].map(|time| {
        workspace.run(&format!("export demo:subdivision --set surface.0.level=0 --time {time} -o {time}.obj"));
        CageFile::read(workspace.path(&format!("{time}.obj"))).unwrap().cage
    });
    assert!(early.corners == late.corners && early.points.iter().zip(&late.points).any(|(a, b)| a.distance(*b) > 0.3));
    workspace.run("export art/scene.toml --set surface.0.source=demo:statue --size 64x48 --validate -o statue.obj");
    let top =
        CageFile::read(workspace.path("statue.obj")).unwrap().cage.points.iter().map(|at| at.y).fold(0.0, f32::max);
    assert!((4.9..5.3).contains(&top), "{top}");
}
