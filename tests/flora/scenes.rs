//! The `[[flora]]` keys, with users' own files.

use std::path::Path;

use orogen::flora::Planter;
use orogen::glam::DVec2;
use orogen::scene::{Description, Pace, Scene};

use crate::common::on_device;
use crate::support::stripes;

const GROUND: &str = "[terrain]\nsource = 'flat.r32'\nspacing = [10.0, 10.0]\n";
/// Two squares of ten metres side by side, each of its own material.
const YARD: &str = "mtllib yard.mtl\nv 0 5 0\nv 0 5 10\nv 10 5 10\nv 10 5 0\nv 20 5 10\nv 20 5 0\n\
    usemtl lawn\nf 1 2 3 4\nusemtl paving\nf 4 3 5 6\n";

fn load(folder: &Path, text: &str) -> Result<Scene, String> {
    let path = folder.join("scene.toml");
    std::fs::write(&path, text).unwrap();
    Description::read(&[path], &[""; 0])
        .and_then(|description| Scene::load(&description))
        .map_err(|error| error.to_string())
}

fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    write("flat.r32", &[0; 4 * 11 * 11]);
    write("yard.obj", YARD.as_bytes());
    write("yard.mtl", b"newmtl lawn\nKd 0 1 0\nnewmtl paving\nKd 1 1 1\n");
    write("spike.obj", b"v -1 0 0\nv 1 0 1\nv 1 0 -1\nv 0 4 0\nf 1 2 4\nf 2 3 4\nf 3 1 4\n");
    stripes().write_png(folder.path().join("tuft.png")).unwrap();
    folder
}

#[test]
fn a_scene_plants_its_own_pictures_and_models_where_it_says() {
    let tables = "
        [camera]
        eye = [50.0, 3.0, 95.0]
        target = [50.0, 2.0, 80.0]

        [[mesh]]
        source = 'yard.obj'
        position = [100.0, 0.0, 0.0]

        [[clearing]]
        points = [[0.0, 50.0], [100.0, 50.0]]
        radius = 10.0
        kinds = ['grass']

        [[flora]]
        kind = 'grass'
        density = 3.0
        range = 30.0
        species = [{ source = 'tuft.png', variants = 2, size = [0.5, 0.4] }]
        on = ['terrain', 'mesh.0:lawn']

        [[flora]]
        kind = 'clutter'
        density = 2.0
        species = ['tuft.png']
        density_map = 'tuft.png'

        [[flora]]
        kind = 'trees'
        species = ['spike.obj']
        place = [{ position = [50.0, 85.0], scale = 2.0, transitions = [50.0, 60.0, 70.0] }, { position = [1.0, 7.0, 2.0] }]";
    let folder = folder();
    let scene = load(folder.path(), &format!("{GROUND}{tables}")).unwrap();
    let mut planter = Planter::new(scene.flora().unwrap()).unwrap();
    let mut found = |layer, west: f64, east: f64| {
        planter.plants_in(layer, [DVec2::new(west, 0.0), DVec2::new(east, 100.0)], None).unwrap()
    };
    let is_about = |plants: Vec<_>, expected: f64| (plants.len() as f64 / expected - 1.0).abs() < 0.05;
    assert!(
        is_about(found(0, 0.0, 100.0), 3.0 * 8000.0)
            && is_about(found(0, 100.0, 110.0), 300.0)
            && found(0, 110.0, 130.0).is_empty()
    );
    assert!(is_about(found(1, 0.0, 100.0), 2.0 * 10_000.0 * 0.375 * 60.0 / 64.0 * 370.0 / 765.0));
    let trees: Vec<_> = found(2, 0.0, 100.0).iter().map(|tree| (tree.position.to_array(), tree.scale)).collect();
    assert_eq!(trees, [([1.0, 7.0, 2.0], 1.0), ([50.0, 0.0, 85.0], 2.0)]);

    on_device(33, 25, |host| {
        let ((mut renderer, _), mut drawn) = (scene.renderer(host.gpu(), host.target(), Pace::Offline).unwrap(), None);
        let frame = host.render(|canvas| {
            let view = *drawn.insert(canvas.view(&scene.camera(0)));
            renderer.prepare(canvas.frame(), &view, scene.light())?;
            canvas.draw(|pass| renderer.draw(pass, &view))
        });
        let ahead = drawn.unwrap().distance(frame.and_then(|_| host.read_depth()).unwrap()[12 * 33 + 16]);
        assert!(renderer.is_complete() && (8.0..10.0).contains(&ahead), "{ahead}");
    });
}

#[test]
fn faults_name_the_file_and_the_key() {
    let folder = folder();
    for (keys, expected) in [
        ("densty = 1.0", "flora.0.densty: there is no such key; did you mean flora.0.density?"),
        ("kind = 'tree'", "flora.0.kind: unknown variant `tree`"),
        ("density = -1.0", "flora.0.density: -1 is out of range"),
        ("species = ['oak']", "flora.0.species.0: unknown variant `oak`"),
        ("species = [{ source = 'tuft.png', wieght = 1.0 }]", "did you mean flora.0.species.weight?"),
        ("species = [{ source = 'tuft.png', scale = [0.0, 1.0] }]", "flora.0: species 0: scale is 0"),
        ("species = ['spike.obj']", "flora.0: species 0: it is a mesh"),
        ("species = ['lost.png']", "lost.png"),
        ("species = ['tuft.png']\non = ['mesh.3']", "flora.0.on: \"mesh.3\" is no ground"),
        ("species = ['tuft.png']\nplace = [{ position = [1.0] }]", "flora.0.place.0.position"),
    ] {
        let Err(message) = load(folder.path(), &format!("{GROUND}[[flora]]\n{keys}")) else {
            panic!("{keys} was accepted")
        };
        assert!(message.contains(expected) && (message.contains("scene.toml") || expected == "lost.png"), "{message}");
    }
}
